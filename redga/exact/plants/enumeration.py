"""All the designs of a block that matter, built up one junction at a time."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from redga.exact.budget import Deadline, TooLarge
from redga.exact.criteria import ROUNDING, Criteria
from redga.exact.pareto import Array, is_quick_to_filter
from redga.exact.plants.junctions import Diagram, Step, joint_hazards, joint_outages, steps_of
from redga.exact.subsystems.options import Designs, with_formulas, worth_keeping
from redga.model.ledger import HAZARD
from redga.model.problem import Problem
from redga.model.structures.decomposition import decomposed, series_members

MAX_PARTIAL_DESIGNS = 300_000
# Pairs of a partial design and an option, at one junction and in all.
MAX_PAIRS = 50_000_000
MAX_TOTAL_PAIRS = 300_000_000
_PAIRS_AT_ONCE = 500_000
_MOST_COMPARISONS = 1e12  # about half a minute's

# Given a step's place and the columns of some of its designs, which of those to keep.
Screen = Callable[[int, Array], Array]


class Room:
    """Linear limits, and how much of each some subsystems may use when all the others use their least."""

    def __init__(self, groups: Sequence[Designs], limits: Array, caps: Array) -> None:
        self.limits = limits
        self.least = np.zeros((sum(len(group.subsystems) for group in groups), len(caps)))
        for group in groups:
            self.least[group.subsystems[0]] = (group.columns @ limits.T).min(axis=0)
        self.spare = caps - self.least.sum(axis=0) + ROUNDING * (np.abs(self.least).sum(axis=0) + np.abs(caps))

    @classmethod
    def for_resources(cls, subsystems: Sequence[Designs], criteria: Criteria) -> "Room":
        """Without the limit on reliability, as hazards add up only in series."""
        rows = criteria.limits[:, HAZARD] == 0
        return cls(subsystems, criteria.limits[rows], criteria.caps[rows])

    def allowance(self, subsystems: Sequence[int]) -> Array:
        return np.asarray(self.spare + self.least[list(subsystems)].sum(axis=0))

    def fitting(self, designs: Designs) -> Designs:
        fits = designs.columns @ self.limits.T <= self.allowance(designs.subsystems)
        return designs.only(np.flatnonzero(fits.all(axis=1)))


class Combinations(NamedTuple):
    """Of one design from each of some members."""

    rows: Array  # a column for each member
    columns: Array  # the totals, as if the members were in series

    def only(self, rows: Array | slice) -> "Combinations":
        return Combinations(self.rows[rows], self.columns[rows])

    @classmethod
    def of_one(cls, member: Designs) -> "Combinations":
        return cls(np.arange(len(member.picks))[:, None], member.columns.copy())

    def as_designs(self, members: Sequence[Designs]) -> Designs:
        subsystems = tuple(subsystem for member in members for subsystem in member.subsystems)
        picks = [member.picks.take(rows, axis=0) for member, rows in zip(members, self.rows.T, strict=True)]
        return Designs(subsystems, np.hstack(picks), self.columns)


def extended(problem: Problem, begun: Combinations, member: Designs, limits: Array, allowance: Array) -> Combinations:
    """Each combination with each design of the next member, where that stays within the allowance."""
    fits = np.ones((len(begun.rows), len(member.picks)), bool)
    for weights, most in zip(limits, allowance, strict=True):
        fits &= member.columns @ weights <= (most - begun.columns @ weights)[:, None]
    parents, rows = np.nonzero(fits)
    before, added = begun.columns.take(parents, axis=0), member.columns.take(rows, axis=0)
    columns = before + added
    if any(problem.ledger.takes_max):
        columns = np.where(problem.ledger.takes_max, np.maximum(before, added), columns)
    return Combinations(np.column_stack([begun.rows.take(parents, axis=0), rows]), columns)


class Enumerator:
    """Joins blocks, dropping the designs that are dominated or cannot fit. Its work is limited."""

    def __init__(
        self, problem: Problem, criteria: Criteria, room: Room, deadline: Deadline, pairs: int = MAX_TOTAL_PAIRS
    ) -> None:
        self.problem = problem
        self.most_pairs = pairs
        self.criteria = criteria
        self.room = room
        self.deadline = deadline
        self.total_pairs = 0
        self.pairs_left = 0.0

    def block(
        self,
        steps: Sequence[Step],
        subsystems: Sequence[Designs],
        screen: Screen | None = None,
        network_pairs: float = MAX_PAIRS,
    ) -> Designs:
        """`network_pairs` limits the work at a junction of more than two members."""
        designs: dict[int, Designs] = {}
        for place, step in enumerate(steps):
            keep = partial(screen, place) if screen else None
            if isinstance(step, int):
                options = subsystems[step]
                designs[place] = self.pruned(options.only(keep(options.columns)) if keep else options)
            else:
                members = [designs.pop(member) for member in step.members]
                most_pairs = network_pairs if len(members) > 2 else MAX_PAIRS
                designs[place] = self._joined(members, step.diagram, keep, most_pairs)
        return designs[len(steps) - 1]

    def series(self, groups: Sequence[Designs]) -> Designs:
        designs = groups[0]
        for done, group in enumerate(groups[1:], 1):
            self.deadline.detail = f"block {done} of {len(groups)}, {len(designs.picks):,} partial designs"
            # The partial designs seldom grow fewer until late, so most refusals can be foreseen.
            pairs_to_come = len(designs.picks) * len(group.picks) * (len(groups) - done) / 2
            if pairs_to_come > self.most_pairs:
                raise self._too_many()
            if pairs_to_come * len(designs.picks) > _MOST_COMPARISONS and self._is_slow_to_compare(designs):
                raise self._too_many()
            designs = self._joined([designs, group], None, None, MAX_PAIRS)
        return designs

    def _is_slow_to_compare(self, designs: Designs) -> bool:
        """Whether each pair must be compared with each design that is kept."""
        return self.criteria.is_monotone and not is_quick_to_filter(self.criteria.dominance_keys(designs.columns))

    def pruned(self, designs: Designs) -> Designs:
        designs = self.room.fitting(designs)
        return designs.only(worth_keeping(designs.columns, self.criteria, self.deadline))

    def _joined(
        self,
        members: Sequence[Designs],
        diagram: Diagram | None,
        keep: Callable[[Array], Array] | None,
        most_pairs: float,
    ) -> Designs:
        self.pairs_left = min(most_pairs, self.most_pairs - self.total_pairs)
        kept = Combinations(np.zeros((0, len(members)), np.intp), members[0].columns[:0])
        pending: list[Combinations] = []
        for batch in self._completions(Combinations.of_one(members[0]), members):
            hazards = [member.hazards[rows] for member, rows in zip(members, batch.rows.T, strict=True)]
            batch.columns[:, HAZARD] = joint_hazards(diagram, hazards)
            if diagram and (column := self.problem.ledger.outage_column) is not None:
                rates = [member.columns[rows, column] for member, rows in zip(members, batch.rows.T, strict=True)]
                batch.columns[:, column] = joint_outages(diagram, hazards, rates)
            pending.append(batch if keep is None else batch.only(keep(batch.columns)))
            if sum(len(batch.rows) for batch in pending) > _PAIRS_AT_ONCE // 2:
                kept, pending = self._undominated([kept, *pending]), []
        return (self._undominated([kept, *pending]) if pending else kept).as_designs(members)

    def _undominated(self, batches: Sequence[Combinations]) -> Combinations:
        every = Combinations(*map(np.vstack, zip(*batches, strict=True)))
        kept = every.only(worth_keeping(every.columns, self.criteria, self.deadline))
        if len(kept.rows) > MAX_PARTIAL_DESIGNS:
            raise self._too_many()
        return kept

    def _completions(self, begun: Combinations, members: Sequence[Designs]) -> Iterator[Combinations]:
        """Depth first, a batch at a time."""
        depth = begun.rows.shape[1]
        if depth == len(members):
            yield begun
            return
        member = members[depth]
        self._spend(len(begun.rows) * len(member.picks))
        allowance = self.room.allowance([index for joined in members[: depth + 1] for index in joined.subsystems])
        size = math.ceil(_PAIRS_AT_ONCE / max(1, len(member.picks)))
        for start in range(0, len(begun.rows), size):
            self.deadline.check()
            batch = begun.only(slice(start, start + size))
            yield from self._completions(extended(self.problem, batch, member, self.room.limits, allowance), members)

    def _spend(self, pairs: int) -> None:
        self.total_pairs += pairs
        self.pairs_left -= pairs
        if self.pairs_left < 0:
            raise self._too_many()

    def _too_many(self) -> TooLarge:
        if self.criteria.separable:
            return TooLarge("too many partial designs are non-dominated")
        subject = "a formula is" if self.problem.formulas else "outages are"
        return TooLarge(f"{subject} not a sum over the subsystems, and the designs are too many to enumerate")


def designs_by_block(
    problem: Problem,
    criteria: Criteria,
    subsystems: Sequence[Designs],
    deadline: Deadline,
    pairs: int = MAX_TOTAL_PAIRS,
) -> list[Designs]:
    """For each of the blocks that are in series, all of its designs that matter."""
    enumerator = Enumerator(problem, criteria, Room.for_resources(subsystems, criteria), deadline, pairs)
    return [enumerator.block(steps_of(block), subsystems) for block in series_members(decomposed(problem.blocks))]


def feasible_slots(problem: Problem, designs: Designs) -> tuple[Designs, Array]:
    """The whole designs that meet every limit, give or take rounding, and their ledgers."""
    ledger = problem.ledger
    slots = np.tile(ledger.blank, (len(designs.picks), 1))
    slots[:, : ledger.columns] = designs.columns
    if ledger.system_steps:
        slots = with_formulas(ledger.system_steps, slots)
    feasible = np.isfinite(slots).all(axis=1)
    for _, slot, most in problem.ceilings:
        feasible &= slots[:, slot] <= most + ROUNDING * abs(most)
    return designs.only(feasible), slots[feasible]
