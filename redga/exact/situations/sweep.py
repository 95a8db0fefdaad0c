"""Partial designs, extended by one group's options at a time. A *group* is a subsystem or a whole block."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from redga.exact.budget import TooLarge
from redga.exact.pareto import Array
from redga.exact.situations.requirements import Requirements
from redga.exact.situations.work import Work
from redga.exact.subsystems.options import Designs

_MAX_CELLS_HELD = 60_000_000
_STEPS_FOR_EACH_CELL = 12


class Partials(NamedTuple):
    rows: Array  # a column for each group so far
    columns: Array  # the totals, as if the groups were in series

    def only(self, rows: Array | slice) -> "Partials":
        return Partials(self.rows[rows], self.columns[rows])

    @property
    def depth(self) -> int:
        return int(self.rows.shape[1])


class Guide(Protocol):
    def reach(self, partials: Partials) -> Array:
        """For each, how many of the next group's first options may follow it."""

    def kept(self, partials: Partials) -> Partials:
        """Those that may yet become a wanted design, the most promising first."""


class Sweep:
    """Yields the whole designs that the guide keeps. It is breadth first for as long as a step has at most `pairs`.

    Beyond that it goes depth first or, as a *beam*, leaves the less promising partial designs out.
    """

    def __init__(self, groups: Sequence[Designs], guide: Guide, requirements: Requirements, work: Work) -> None:
        self.groups = groups
        self.guide = guide
        self.requirements = requirements
        self.work = work
        self.is_whole = True

    def run(self, pairs: int, as_beam: bool = False) -> Iterator[Designs]:
        self.is_whole = True
        start = np.where(self.requirements.takes_max, -np.inf, 0.0)
        waiting = [Partials(np.zeros((1, 0), np.int32), start[None])]
        while waiting:
            partials = waiting.pop()
            reach = self.guide.reach(partials)
            taken = max(1, int(reach.cumsum().searchsorted(pairs, "right")))
            if taken < len(reach) and as_beam:
                self.is_whole = False
            elif taken < len(reach):
                waiting.append(partials.only(np.arange(taken, len(reach))))
                if sum(held.columns.size + held.rows.size for held in waiting) > _MAX_CELLS_HELD:
                    raise TooLarge("too many designs are nearly as good as the best")
            partials = self.guide.kept(self._extended(partials, reach[:taken]))
            if len(partials.rows) and partials.depth < len(self.groups):
                waiting.append(partials)
            elif len(partials.rows):
                yield as_designs(self.groups, partials)

    def _extended(self, partials: Partials, reach: Array) -> Partials:
        parents = np.repeat(np.arange(len(reach)), reach)
        rows = (np.arange(len(parents)) - (reach.cumsum() - reach)[parents]).astype(np.int32)
        self.work.spend((len(rows) + 500) * (self.requirements.width + partials.depth) * _STEPS_FOR_EACH_CELL)
        before, added = partials.columns[parents], self.groups[partials.depth].columns[rows]
        takes_max = self.requirements.takes_max
        columns = np.where(takes_max, np.maximum(before, added), before + added) if takes_max.any() else before + added
        return Partials(np.column_stack([partials.rows[parents], rows]), columns)


def as_designs(groups: Sequence[Designs], partials: Partials) -> Designs:
    subsystems = tuple(subsystem for group in groups for subsystem in group.subsystems)
    picks = [group.picks[rows] for group, rows in zip(groups, partials.rows.T, strict=True)]
    return Designs(subsystems, np.hstack(picks), partials.columns)


def totals_of(rows: Array, takes_max: Array) -> Array:
    """Of a row of columns for each group."""
    return np.asarray(np.where(takes_max, rows.max(axis=0), rows.sum(axis=0)))
