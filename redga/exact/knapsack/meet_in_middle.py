"""Search a knapsack's core by meeting in the middle, after Horowitz and Sahni.

The groups are split into two halves. In a design within the budget, the half with the lower reduced cost has
at most half of the budget, and such partial designs are few enough for a table. Each partial design of the other
half is looked up in it, and then the halves change places. The work is near the square root of the number of
designs, and it does not rest on dominance, which fails with three limits or more.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from redga.compiler import compiled
from redga.exact.budget import Deadline
from redga.exact.criteria import ROUNDING
from redga.exact.knapsack.core import Core, Finds
from redga.exact.knapsack.matching import (
    Axis,
    Choices,
    Exchanges,
    PartialDesigns,
    Path,
    Search,
    Table,
    find_match,
    list_designs,
    position,
)
from redga.exact.pareto import Array

_MOST_ENTRIES = 2_000_000
# The table's room, as a multiple of the estimated number of partial designs.
_SPARE_ROOM = 4
_CELLS_PER_ENTRY = 4
_MOST_CELLS_IN_GAP = 8
_STEPS_AT_ONCE = 500_000  # about 20 ms
_MOST_STEPS_EACH = 50  # for each partial design
_SPARE_STEPS = 10_000_000
# So few partial designs are walked in plain Python, which spares a small problem the first compile.
_FEW = 300
_BINS = 64


class Halves(NamedTuple):
    near_ties: Array  # groups
    others: Array
    size: float  # roughly, the partial designs of both that are within the budget


def halves_of(core: Core) -> Halves:
    """The split that leaves the fewest partial designs. Near ties stay together, as most of their sets are needed."""
    groups = core.free_groups
    bins = np.rint(core.reduced_costs / (core.budget or 1.0) * _BINS).astype(int)
    histograms = np.bincount(core.owners * (_BINS + 1) + bins, minlength=len(core.starts) * (_BINS + 1))
    histograms = histograms.reshape(-1, _BINS + 1)[groups, ::-1].astype(float)
    before = _running_counts(histograms)
    after = _running_counts(histograms[::-1])[::-1]
    split = int(np.argmin(before + after))
    return Halves(groups[:split], groups[split:], before[split] + after[split])


def _running_counts(histograms: Array) -> Array:
    """How many partial designs of the first 0, 1, 2... groups are within the budget.

    Each group has a histogram of its reduced costs, dearest first.
    """
    counts = np.full(len(histograms) + 1, math.inf)
    within = np.ones(_BINS + 1)  # by the reduced cost that they may have
    counts[0] = 1.0
    for number, histogram in enumerate(histograms, 1):
        within = np.correlate(within, histogram, "full")[: _BINS + 1]
        counts[number] = count = within[-1]
        if count > 1e30:
            break
    return counts


class MeetInMiddle:
    def __init__(self, core: Core, halves: Halves, target: float, finds: Finds, deadline: Deadline) -> None:
        self.core = core
        self.halves = halves
        self.target = target
        self.finds = finds
        self.deadline = deadline
        # Everything is measured from the design that has each group's best option.
        best = core.values[core.starts]
        self.changes = np.ascontiguousarray(core.values - best[core.owners])
        self.objective = best[:, 0].sum()
        rounding = ROUNDING * (np.abs(best).sum(axis=0) + np.abs(np.append(target, core.caps)))
        self.room = np.append(0.0, core.caps - best[:, 1:].sum(axis=0) + rounding[1:])
        self.priced_room = core.weights @ (self.room + rounding)
        # Where many designs nearly fit, the grid tells too few of them apart, and another method does better.
        self.steps_left = _MOST_STEPS_EACH * halves.size + _SPARE_STEPS

    def search(self) -> bool:
        """Offer the best design within the core's budget that reaches the target. False if it had to give up."""
        near_ties, others, _ = self.halves
        return self._match(near_ties, others) and self._match(others, near_ties)

    @property
    def _gap(self) -> float:
        target = min(self.target, self.finds.cutoff)
        return float(self.core.weights[0] * (target - self.objective) + self.priced_room)

    @property
    def _budget(self) -> float:
        return min(self.core.budget, self._gap)

    def _match(self, walked: Array, tabled: Array) -> bool:
        self.deadline.check()
        if self._gap < 0:
            return True
        designs, left_out = self._partial_designs(tabled, self._budget / 2)
        # Groups that the table has no room for are walked too. That only raises the walked half's reduced cost.
        walked = np.append(walked, left_out)
        table, design_of_entry = self._table(designs)
        options = self._options(walked)
        exchanges = Exchanges(self.core.reduced_costs[options], self.changes[options], self.core.owners[options])
        path = self._empty_path(len(walked))
        search = Search()
        run = self._bound(find_match, exchanges, table, path, search, title="the solver")
        while not search.finished and self._gap >= 0:
            self.deadline.check()
            if self.steps_left <= 0:
                return False
            search.budget = self._budget
            search.gap = self._gap
            search.cutoff = self.finds.cutoff - self.objective
            search.steps_left = _STEPS_AT_ONCE
            run()
            self.steps_left -= _STEPS_AT_ONCE - search.steps_left
            if search.matched:
                from_table = _options_of(designs, design_of_entry[search.next_entry - 1])
                self._offer([*options[path.exchanges[: search.depth]], *from_table])
        return True

    def _bound(self, kernel: Callable[..., None], *arguments: object, title: str) -> Callable[[], None]:
        if self.halves.size < _FEW:
            return partial(kernel, *arguments)
        with self.deadline.paused():
            return compiled(kernel, *arguments, title=title)

    def _offer(self, options: list[int]) -> None:
        picks = self.core.starts.copy()
        picks[self.core.owners[options]] = options
        self.finds.offer(self.core.rows[picks])

    def _options(self, groups: Array) -> Array:
        """The groups' options other than their best, in rising reduced cost."""
        is_walked = np.zeros(len(self.core.starts), bool)
        is_walked[groups] = True
        is_wanted = is_walked[self.core.owners]
        is_wanted[self.core.starts] = False
        options = np.flatnonzero(is_wanted)
        return options[np.argsort(self.core.reduced_costs[options], kind="stable")]

    def _empty_path(self, groups: int) -> Path:
        return Path(
            exchanges=np.zeros(groups + 1, np.int64),
            reduced_costs=np.zeros(groups + 1),
            room=np.tile(self.room, (groups + 1, 1)),
            is_exchanged=np.zeros(len(self.core.starts), bool),
        )

    def _partial_designs(self, groups: Array, budget: float) -> tuple[PartialDesigns, Array]:
        """Those within the budget, of as many of these groups as there is room for; and the other groups."""
        core, groups = self.core, groups[::-1].copy()
        room = int(min(_MOST_ENTRIES, _SPARE_ROOM * self.halves.size))
        links = np.empty((2, room), np.int64)
        designs = PartialDesigns(np.empty(room), np.empty((room, len(self.room))), links[0], links[1])
        designs.reduced_costs[0] = designs.changes[0] = 0.0
        ends = np.empty(len(groups), np.int64)
        choices = Choices(core.starts, core.sizes, core.reduced_costs, self.changes)
        self._bound(list_designs, choices, groups, budget, designs, ends, title="the solver's tables")()
        count = ends.max(initial=1)
        return PartialDesigns(*(column[:count] for column in designs)), groups[ends < 0]

    def _table(self, designs: PartialDesigns) -> tuple[Table, Array]:
        """The designs on a grid, and which of them each entry is."""
        axes, cell_price = _grid(designs.changes, self.core.weights, self._gap)
        cells = np.zeros(len(designs.changes), np.int64)
        for axis in axes:
            cells = cells * axis.cells + position(axis, designs.changes[:, axis.column]).astype(np.int64)
        order = _by_cell_then_cost(cells, designs.reduced_costs)
        counts = np.bincount(cells, minlength=math.prod(axis.cells for axis in axes))
        cell_starts = np.append(0, counts.cumsum()).astype(np.int32)
        x, y, z = axes
        changes = designs.changes.take(order, axis=0)
        return Table(designs.reduced_costs[order], changes, cell_starts, x, y, z, cell_price), order


def _options_of(designs: PartialDesigns, design: int) -> list[int]:
    options = []
    while design:
        options.append(designs.options[design])
        design = designs.parents[design]
    return options


def _by_cell_then_cost(cells: Array, reduced_costs: Array) -> Array:
    """`np.lexsort`'s order, several times sooner: its stable sorts are slow."""
    by_cost = np.argsort(reduced_costs)
    keys = cells[by_cost] * len(cells) + np.arange(len(cells))
    return np.asarray(by_cost[np.sort(keys) % len(cells)])


def _grid(changes: Array, weights: Array, gap: float) -> tuple[list[Axis], float]:
    """Axes along the three limits whose priced totals vary most, and the price of a cell's width."""
    by_column = np.ascontiguousarray(changes.T)
    lows, highs = by_column.min(axis=1), by_column.max(axis=1)
    priced_spans = ((highs - lows) * weights).tolist()
    priced = [column for column in range(1, len(weights)) if weights[column]]
    columns = sorted(priced, key=priced_spans.__getitem__, reverse=True)[:3]
    spans = [priced_spans[column] for column in columns]
    cell_price = max(gap / _MOST_CELLS_IN_GAP, max(spans, default=0.0) * 1e-7) or 1.0
    while math.prod([span // cell_price + 1 for span in spans]) > _CELLS_PER_ENTRY * len(changes):
        cell_price *= 1.2
    axes = [Axis(column, float(lows[column]), float(weights[column] / cell_price), 0) for column in columns]
    axes = [axis._replace(cells=int(position(axis, highs[axis.column])) + 1) for axis in axes]
    # With fewer than three priced limits, the other axes have one cell, which holds everything.
    axes += [Axis(0, 0.0, 0.0, 1)] * (3 - len(axes))
    return axes, float(cell_price)
