"""Search a knapsack's core as an integer program, with HiGHS: the last resort, and the best for repeated groups."""

import threading
from contextlib import suppress
from typing import TYPE_CHECKING

import numpy as np

from redga.exact.budget import Deadline, OutOfTime, TooLarge
from redga.exact.criteria import ROUNDING
from redga.exact.knapsack.core import Abandoned, Core, Finds
from redga.exact.pareto import Array

if TYPE_CHECKING:
    from highspy import Highs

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
_SECONDS_BETWEEN_CHECKS = 0.05


def alike_groups(core: Core) -> list[list[int]]:
    """The groups, in families that have the same options."""
    families: dict[bytes, list[int]] = {}
    for group, values in enumerate(np.split(core.values, core.starts[1:])):
        families.setdefault(values.tobytes(), []).append(group)
    return list(families.values())


def solve_core(core: Core, target: float, finds: Finds, deadline: Deadline) -> None:
    """Offer the best design that reaches the target, if there is one.

    Groups that are alike share their variables, which spares HiGHS their permutations. The limits are
    loosened a little, so that no design is lost to a tolerance. One that is turned down is cut off, which
    needs a variable for each group's option, and the program is solved again.
    """
    if _Program(core, alike_groups(core), target).rejected_optimum(finds, deadline) is None:
        return
    program = _Program(core, [[group] for group in range(len(core.starts))], target)
    while (picks := program.rejected_optimum(finds, deadline)) is not None:
        program.solver.addRow(-np.inf, len(picks) - 1, len(picks), picks, np.ones(len(picks)))


class _Program:
    """A variable counts the groups of a family that take one option."""

    def __init__(self, core: Core, families: list[list[int]], target: float) -> None:
        import highspy

        self.core = core
        self.families = families
        self.solver = highspy.Highs()
        for name, value in _OPTIONS.items():
            self.solver.setOptionValue(name, value)
        first_members = [family[0] for family in families]
        options = np.flatnonzero(np.isin(core.owners, first_members))
        self.starts = options.searchsorted(core.starts[first_members])
        best = core.values[core.starts]
        changes = core.values[options] - best[core.owners[options]]
        room = np.append(target, core.caps) - best.sum(axis=0)
        room += ROUNDING * np.abs(best).sum(axis=0)
        scales = np.abs(changes).max(axis=0)
        scales[scales == 0] = 1.0
        self._add_rows(changes / scales, room / scales)

    def _add_rows(self, changes: Array, room: Array) -> None:
        solver = self.solver
        count = len(changes)
        every = np.arange(count)
        members = np.array([len(family) for family in self.families], float)
        solver.addVars(count, np.zeros(count), np.repeat(members, np.diff(self.starts, append=count)))
        solver.changeColsIntegrality(count, every, np.ones(count, np.uint8))
        solver.changeColsCost(count, every, _OBJECTIVE_SIZE * changes[:, 0])
        solver.setOptionValue("objective_bound", _OBJECTIVE_SIZE * (room[0] + 1e-9))
        solver.addRows(len(members), members, members, count, self.starts, every, np.ones(count))
        for column in range(1, len(room)):
            solver.addRow(-np.inf, _LIMIT_SIZE * (room[column] + 1e-10), count, every, _LIMIT_SIZE * changes[:, column])

    def rejected_optimum(self, finds: Finds, deadline: Deadline) -> Array | None:
        """None once the program is settled."""
        from highspy import HighsModelStatus as Status

        self.solver.setOptionValue("time_limit", deadline.remaining)
        try:
            _run(self.solver, deadline)
        except (OutOfTime, KeyboardInterrupt):
            if (picks := self._picks()) is not None:
                with suppress(Abandoned):
                    finds.offer(self.core.rows[picks])
            raise
        picks = self._picks()
        accepted = picks is not None and finds.offer(self.core.rows[picks])
        status = self.solver.getModelStatus()
        if status == Status.kTimeLimit:
            raise OutOfTime
        if status in (Status.kInfeasible, Status.kObjectiveBound):
            return None
        if status != Status.kOptimal or picks is None:
            raise TooLarge(f"HiGHS stopped with the status '{self.solver.modelStatusToString(status)}'")
        return None if accepted else picks

    def _picks(self) -> Array | None:
        """The best design that HiGHS has found, as rows of the core."""
        solution = self.solver.getSolution()
        if not solution.value_valid:
            return None
        counts = np.rint(solution.col_value).astype(int)
        picks = self.core.starts.copy()
        for family, taken in zip(self.families, np.split(counts, self.starts[1:]), strict=True):
            if taken.min() < 0 or taken.sum() != len(family):
                return None
            picks[family] += np.repeat(np.arange(len(taken)), taken)
        return picks


def _run(solver: "Highs", deadline: Deadline) -> None:
    """Solve in a thread of its own, while this one hears the deadline and Ctrl-C. HiGHS has stopped on return.

    highspy's own way to do so shares its locks among all solvers, and prints on stdout. A new thread also gets a
    new scheduler from HiGHS, so the caller's own use of HiGHS keeps its number of threads, and this keeps one.
    """
    stopped = threading.Event()
    end_scheduler = getattr(solver, "resetThreadScheduler", None) or solver.resetGlobalScheduler  # its older name

    def work() -> None:
        try:
            solver.run()
            end_scheduler(False)  # as highspy does, or the thread may never end on Windows
        finally:
            stopped.set()

    solver.HandleUserInterrupt = True
    threading.Thread(target=work, name="HiGHS").start()
    try:
        while not stopped.wait(_SECONDS_BETWEEN_CHECKS):
            deadline.check()
    except BaseException:
        solver.cancelSolve()
        stopped.wait()
        raise
