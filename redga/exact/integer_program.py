"""A knapsack's core as an integer program for HiGHS, for when the dynamic program runs out of room."""

from collections.abc import Callable
from typing import Any

import numpy as np

from redga.exact.budget import Deadline, OutOfTime, TooLarge
from redga.exact.multipliers import Knapsack
from redga.exact.pareto import Array

# HiGHS's tolerances are absolute, so rows are scaled until those are finer than the model's own.
_OBJECTIVE_SIZE = 1e6
_LIMIT_SIZE = 1e3
_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.0,
    "mip_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
}


def solve_core(core: Knapsack, target: float, accept: Callable[[Array], bool], deadline: Deadline) -> None:
    """Offer `accept` the best design that reaches the target, if there is one.

    The limits are loosened a little, so that no design is lost to a tolerance. One that `accept` turns
    down is then cut off, and the program solved again.
    """
    import highspy

    status = highspy.HighsModelStatus
    solver = _program(highspy.Highs(), core, target)
    solver.changeColsIntegrality(len(core.owners), np.arange(len(core.owners)), np.ones(len(core.owners), np.uint8))
    solver.HandleKeyboardInterrupt = True
    while True:
        solver.setOptionValue("time_limit", deadline.remaining)
        solver.solve()
        outcome, solution = solver.getModelStatus(), solver.getSolution()
        picks = np.flatnonzero(np.array(solution.col_value) > 0.5)
        accepted = solution.value_valid and len(picks) == len(core.starts) and accept(picks)
        if outcome == status.kTimeLimit:
            raise OutOfTime
        if outcome == status.kInterrupt:
            raise KeyboardInterrupt
        if outcome in (status.kInfeasible, status.kObjectiveBound) or (outcome == status.kOptimal and accepted):
            return
        if outcome != status.kOptimal:
            raise TooLarge(f"HiGHS stopped with the status '{solver.modelStatusToString(outcome)}'")
        solver.addRow(-np.inf, len(picks) - 1, len(picks), picks, np.ones(len(picks)))


def _program(solver: Any, core: Knapsack, target: float) -> Any:
    for name, value in _OPTIONS.items():
        solver.setOptionValue(name, value)
    anchors = core.values[core.starts]
    changes, count = core.values - anchors[core.owners], len(core.owners)
    every = np.arange(count)
    sizes = np.abs(changes).max(axis=0)
    sizes[sizes == 0] = 1.0
    changes = changes / sizes
    room = (np.append(target, core.caps) - anchors.sum(axis=0)) / sizes
    solver.addVars(count, np.zeros(count), np.ones(count))
    solver.changeColsCost(count, every, _OBJECTIVE_SIZE * changes[:, 0])
    solver.setOptionValue("objective_bound", _OBJECTIVE_SIZE * (room[0] + 1e-9))
    ones = np.ones(len(core.starts))
    solver.addRows(len(ones), ones, ones, count, core.starts, every, np.ones(count))
    for column in range(1, len(room)):
        solver.addRow(-np.inf, _LIMIT_SIZE * (room[column] + 1e-10), count, every, _LIMIT_SIZE * changes[:, column])
    return solver
