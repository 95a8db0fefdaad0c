"""The designs of a problem with a formula that is not separable, by enumeration, which needs no bound on it."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate

import numpy as np

from redga.exact.budget import Deadline, TooLarge
from redga.exact.criteria import ROUNDING, Criteria
from redga.exact.incumbent import Incumbent
from redga.exact.pareto import Array
from redga.exact.plants.enumeration import (
    MAX_TOTAL_PAIRS,
    Combinations,
    Enumerator,
    Room,
    designs_by_block,
    extended,
    feasible_slots,
)
from redga.exact.plants.junctions import diagram_of, joint_hazards
from redga.exact.subsystems.options import Designs, design_of, have_designs, list_options, one_subsystem_each
from redga.model.ledger import HAZARD
from redga.model.problem import Problem

MAX_SUBSYSTEMS = 20
MAX_NODES = 5000
# Partial designs bounded, each counted once for every subsystem, diagram node and formula step.
MAX_WORK = 300_000_000
_BATCH_WORK = 500_000
# A step of a formula runs in Python, and costs about this many array operations.
_FORMULA_STEP_WORK = 120
_PIECE = 1000
_CAUSE = "a formula is not a sum over the subsystems, and the network"


def offer_all(incumbent: Incumbent, criteria: Criteria, deadline: Deadline, effort: float = 1.0) -> None:
    """Raises TooLarge past this share of the usual work."""
    problem = incumbent.problem
    options = list_options(problem, criteria, deadline)
    subsystems = one_subsystem_each(options)
    if not have_designs(subsystems):
        return

    def hazard_to_beat() -> float:
        return incumbent.score if problem.maximizes_reliability else math.inf

    for batch in candidates(problem, criteria, subsystems, deadline, hazard_to_beat, effort):
        for designs, row in _feasible_best_first(problem, batch, deadline):
            if incumbent.offer(design_of(options, designs, row)):
                break


def _feasible_best_first(problem: Problem, batch: Designs, deadline: Deadline) -> Iterator[tuple[Designs, int]]:
    """Formulas are slow to work out, so where the score needs none, they are left until a design is reached."""
    slot = problem.objective_slot
    pieces = [batch]
    if slot < problem.ledger.columns:
        order = np.argsort(batch.columns[:, slot], kind="stable")
        pieces = [batch.only(order[start : start + _PIECE]) for start in range(0, len(order), _PIECE)]
    for piece in pieces:
        deadline.check()
        designs, slots = feasible_slots(problem, piece)
        for row in np.argsort(slots[:, slot], kind="stable").tolist():
            yield designs, row


def candidates(
    problem: Problem,
    criteria: Criteria,
    subsystems: Sequence[Designs],
    deadline: Deadline,
    hazard_to_beat: Callable[[], float] = lambda: math.inf,
    effort: float = 1.0,
) -> Iterator[Designs]:
    """Batches of whole designs. One left out is infeasible, dominated, or has no less than `hazard_to_beat()`."""
    pairs = int(effort * MAX_TOTAL_PAIRS)
    if problem.judges_outages and not problem.is_series:  # they pass through a block only junction by junction
        subsystems = designs_by_block(problem, criteria, subsystems, deadline, pairs)
        if not have_designs(subsystems):
            return
    in_series = problem.is_series or problem.judges_outages
    room = Room(subsystems, criteria.limits, criteria.caps) if in_series else Room.for_resources(subsystems, criteria)
    enumerator = Enumerator(problem, criteria, room, deadline, pairs)
    subsystems = list(map(enumerator.pruned, subsystems))
    if not have_designs(subsystems):
        return
    if in_series:
        yield enumerator.series(subsystems)
    else:
        search = _NetworkSearch(problem, subsystems, room, deadline, hazard_to_beat, effort * MAX_WORK)
        yield from search.below(Combinations.of_one(subsystems[0]))


class _NetworkSearch:
    """Branch and bound, depth first, a batch of partial designs at a time.

    A partial design is bounded by giving each open subsystem the best option that it alone could afford.
    """

    def __init__(
        self,
        problem: Problem,
        subsystems: Sequence[Designs],
        room: Room,
        deadline: Deadline,
        hazard_to_beat: Callable[[], float],
        most_work: float,
    ) -> None:
        self.problem = problem
        self.subsystems = subsystems
        self.limits = room.limits
        self.deadline = deadline
        self.hazard_to_beat = hazard_to_beat
        self.diagram = diagram_of(problem.blocks)
        if len(subsystems) > MAX_SUBSYSTEMS or len(self.diagram) > MAX_NODES:
            raise TooLarge(f"{_CAUSE} has more than {MAX_SUBSYSTEMS} subsystems or {MAX_NODES:,} diagram nodes")
        # For each subsystem, how much of each limit it and those before it may use.
        self.allowances = list(map(room.allowance, accumulate(options.subsystems for options in subsystems)))
        self.affordable = [[_Affordable(options, weights) for weights in room.limits] for options in subsystems]
        self.most_hazard = min((most for _, slot, most in problem.ceilings if slot == HAZARD), default=math.inf)
        self.unit_work = len(subsystems) + len(self.diagram) + _FORMULA_STEP_WORK * len(problem.ledger.system_steps)
        self.work_left = most_work

    def below(self, partial: Combinations) -> Iterator[Designs]:
        self.deadline.check()
        self.work_left -= len(partial.rows) * self.unit_work
        if self.work_left < 0:
            raise TooLarge(f"{_CAUSE} has too many designs to enumerate")
        depth = partial.rows.shape[1]
        hazards = self._least_hazards(partial)
        partial.columns[:, HAZARD] = hazards
        open_rows = np.flatnonzero(hazards <= self.most_hazard * (1 + ROUNDING))
        open_rows = open_rows[np.argsort(hazards[open_rows], kind="stable")]
        following = self.subsystems[min(depth, len(self.subsystems) - 1)]
        size = _BATCH_WORK // (self.unit_work * len(following.picks)) + 1
        for start in range(0, len(open_rows), size):
            rows = open_rows[start : start + size]
            batch = partial.only(rows[hazards[rows] < self.hazard_to_beat()])
            if not len(batch.rows):
                return
            if depth == len(self.subsystems):
                yield batch.as_designs(self.subsystems)
            else:
                yield from self.below(extended(self.problem, batch, following, self.limits, self.allowances[depth]))

    def _least_hazards(self, partial: Combinations) -> Array:
        depth = partial.rows.shape[1]
        rows = list(partial.rows.T)
        spare = self.allowances[depth - 1] - partial.columns @ self.limits.T
        for by_limit in self.affordable[depth:]:
            best = np.zeros(len(spare), np.intp)
            for amounts, affordable in zip(spare.T, by_limit, strict=True):
                best = np.maximum(best, affordable.best_within(amounts))
            rows.append(best)
        hazards = [options.hazards[row] for options, row in zip(self.subsystems, rows, strict=True)]
        return joint_hazards(self.diagram, hazards)


class _Affordable:
    """A subsystem's options, which come most reliable first, against one limit."""

    def __init__(self, options: Designs, weights: Array) -> None:
        used = options.columns @ weights
        order = np.argsort(used, kind="stable")
        self.extras = used[order] - used.min()
        self.best = np.minimum.accumulate(order)

    def best_within(self, extras: Array) -> Array:
        """The most reliable option that uses no more than each of these amounts beyond the least."""
        return np.asarray(self.best[self.extras.searchsorted(np.maximum(extras, 0.0), "right") - 1])
