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
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.0,
    "mip_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
}


def alike_subsystems(core: Knapsack) -> list[list[int]]:
    """The subsystems, grouped by their options."""
    groups: dict[bytes, list[int]] = {}
    for subsystem, values in enumerate(np.split(core.values, core.starts[1:])):
        groups.setdefault(values.tobytes(), []).append(subsystem)
    return list(groups.values())


def solve_core(core: Knapsack, target: float, accept: Callable[[Array], bool], deadline: Deadline) -> None:
    """Offer `accept` the best design that reaches the target, if there is one.

    Subsystems that are alike share their variables, which spares HiGHS their permutations. The limits are
    loosened a little, so that no design is lost to a tolerance. One that `accept` turns down is cut off, which
    needs a variable for each subsystem's option, and the program is solved again.
    """
    if _Program(core, alike_subsystems(core), target).rejected_optimum(accept, deadline) is None:
        return
    program = _Program(core, [[subsystem] for subsystem in range(len(core.starts))], target)
    while (picks := program.rejected_optimum(accept, deadline)) is not None:
        program.solver.addRow(-np.inf, len(picks) - 1, len(picks), picks, np.ones(len(picks)))


class _Program:
    """A variable counts the subsystems of a group that take one option."""

    def __init__(self, core: Knapsack, groups: list[list[int]], target: float) -> None:
        import highspy

        self.core, self.groups, self.status = core, groups, highspy.HighsModelStatus
        self.solver: Any = highspy.Highs()
        self.solver.HandleKeyboardInterrupt = True
        for name, value in _OPTIONS.items():
            self.solver.setOptionValue(name, value)
        rows = np.flatnonzero(np.isin(core.owners, [group[0] for group in groups]))
        self.starts = rows.searchsorted([core.starts[group[0]] for group in groups])
        anchors = core.values[core.starts]
        changes = core.values[rows] - anchors[core.owners[rows]]
        sizes = np.abs(changes).max(axis=0)
        sizes[sizes == 0] = 1.0
        self._add_rows(changes / sizes, (np.append(target, core.caps) - anchors.sum(axis=0)) / sizes)

    def _add_rows(self, changes: Array, room: Array) -> None:
        solver, count, every = self.solver, len(changes), np.arange(len(changes))
        members = np.array([len(group) for group in self.groups], float)
        solver.addVars(count, np.zeros(count), np.repeat(members, np.diff(self.starts, append=count)))
        solver.changeColsIntegrality(count, every, np.ones(count, np.uint8))
        solver.changeColsCost(count, every, _OBJECTIVE_SIZE * changes[:, 0])
        solver.setOptionValue("objective_bound", _OBJECTIVE_SIZE * (room[0] + 1e-9))
        solver.addRows(len(members), members, members, count, self.starts, every, np.ones(count))
        for column in range(1, len(room)):
            solver.addRow(-np.inf, _LIMIT_SIZE * (room[column] + 1e-10), count, every, _LIMIT_SIZE * changes[:, column])

    def rejected_optimum(self, accept: Callable[[Array], bool], deadline: Deadline) -> Array | None:
        """None once the program is settled."""
        self.solver.setOptionValue("time_limit", deadline.remaining)
        self.solver.solve()
        outcome, solution = self.solver.getModelStatus(), self.solver.getSolution()
        picks = self._picks(np.rint(solution.col_value).astype(int)) if solution.value_valid else None
        accepted = picks is not None and accept(picks)
        if outcome == self.status.kTimeLimit:
            raise OutOfTime
        if outcome == self.status.kInterrupt:
            raise KeyboardInterrupt
        if outcome in (self.status.kInfeasible, self.status.kObjectiveBound):
            return None
        if outcome != self.status.kOptimal or picks is None:
            raise TooLarge(f"HiGHS stopped with the status '{self.solver.modelStatusToString(outcome)}'")
        return None if accepted else picks

    def _picks(self, counts: Array) -> Array | None:
        picks = self.core.starts.copy()
        for group, taken in zip(self.groups, np.split(counts, self.starts[1:]), strict=True):
            if taken.min() < 0 or taken.sum() != len(group):
                return None
            picks[group] += np.repeat(np.arange(len(taken)), taken)
        return picks
