"""Search a knapsack's core by meeting in the middle, after Horowitz and Sahni.

The groups are split into two halves. In a design within the budget, the half with the lower reduced cost has
at most half of the budget, and such partial designs are few enough for a table. Each partial design of the other
half is looked up in it, and then the halves change places. The work is near the square root of the number of
designs, and it does not rest on dominance, which fails with three limits or more.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from redga.compiler import compiled
from redga.exact.budget import Deadline
from redga.exact.criteria import ROUNDING
from redga.exact.knapsack.core import Core, Finds
from redga.exact.knapsack.matching import Axis, Exchanges, Path, Search, Table, find_match, position
from redga.exact.pareto import Array

_MOST_ENTRIES = 2_000_000
_CELLS_PER_ENTRY = 4
_MOST_CELLS_IN_GAP = 8
_STEPS_AT_ONCE = 500_000  # about 20 ms
_MOST_STEPS_EACH = 50  # for each partial design
_SPARE_STEPS = 10_000_000
# Plain Python walks this many partial designs in less time than the compiled loop takes to load.
_FEW = 200
_BINS = 64


class Halves(NamedTuple):
    near_ties: Array  # groups
    others: Array
    size: float  # roughly, the partial designs of both that are within the budget


class _PartialDesigns(NamedTuple):
    """Each but the first, which has no exchange, is an earlier one with one more."""

    reduced_costs: Array
    changes: Array
    parents: Array
    options: Array  # the row of the core that is exchanged in
    groups_left_out: Array

    def options_of(self, design: int) -> list[int]:
        options = []
        while design:
            options.append(self.options[design])
            design = self.parents[design]
        return options


def halves_of(core: Core) -> Halves:
    """The split that leaves the fewest partial designs. Near ties stay together, as most of their sets are needed."""
    groups = core.free_groups
    histograms = np.zeros((len(core.starts), _BINS + 1))
    bins = np.rint(core.reduced_costs / (core.budget or 1.0) * _BINS).astype(int)
    np.add.at(histograms, (core.owners, bins), 1.0)
    before = _running_counts(histograms[groups])
    after = _running_counts(histograms[groups[::-1]])[::-1]
    split = int(np.argmin(before + after))
    return Halves(groups[:split], groups[split:], before[split] + after[split])


def _running_counts(histograms: Array) -> Array:
    """How many partial designs of the first 0, 1, 2... groups are within the budget, from their reduced costs."""
    counts = np.full(len(histograms) + 1, math.inf)
    sums = np.ones(1)
    counts[0] = 1.0
    for number, histogram in enumerate(histograms, 1):
        sums = np.convolve(sums, histogram)[: _BINS + 1]
        counts[number] = sums.sum()
        if counts[number] > 1e30:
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
        self.changes = core.values - best[core.owners]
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
        if self._gap < 0:
            return True
        designs = self._partial_designs(tabled, self._budget / 2)
        # Groups that the table has no room for are walked too. That only raises the walked half's reduced cost.
        walked = np.append(walked, designs.groups_left_out)
        table, design_of_entry = self._table(designs)
        options = self._options(walked)
        exchanges = Exchanges(self.core.reduced_costs[options], self.changes[options], self.core.owners[options])
        path = self._empty_path(len(walked))
        search = Search()
        arguments = exchanges, table, path, search
        is_small = self.halves.size < _FEW
        run = partial(find_match, *arguments) if is_small else compiled(find_match, *arguments, title="the solver")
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
                from_table = designs.options_of(design_of_entry[search.next_entry - 1])
                self._offer([*options[path.exchanges[: search.depth]], *from_table])
        return True

    def _offer(self, options: list[int]) -> None:
        picks = self.core.starts.copy()
        picks[self.core.owners[options]] = options
        self.finds.offer(self.core.rows[picks])

    def _options(self, groups: Array) -> Array:
        """The groups' options other than their best, in rising reduced cost."""
        is_wanted = np.isin(self.core.owners, groups)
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

    def _partial_designs(self, groups: Array, budget: float) -> _PartialDesigns:
        """Those within the budget, of as many of these groups as there is room for."""
        core = self.core
        reduced_costs = np.zeros(1)
        parents, options = [np.zeros(1, np.int64)], [np.zeros(1, np.int64)]
        left_out = []
        for group in groups[::-1].tolist():
            self.deadline.check()
            second = core.starts[group] + 1
            costs = core.reduced_costs[second : core.starts[group] + core.sizes[group]]
            if costs[0] > budget:
                continue
            extended = [np.flatnonzero(reduced_costs <= budget - cost) for cost in costs[costs <= budget]]
            sizes = list(map(len, extended))
            if len(reduced_costs) + sum(sizes) > _MOST_ENTRIES:
                left_out.append(group)
                continue
            parents.append(np.concatenate(extended))
            options.append(np.repeat(second + np.arange(len(sizes)), sizes))
            reduced_costs = np.append(reduced_costs, reduced_costs[parents[-1]] + core.reduced_costs[options[-1]])

        changes = np.zeros((len(reduced_costs), len(self.room)))
        filled = 1
        for earlier, added in zip(parents[1:], options[1:], strict=True):
            changes[filled : filled + len(added)] = changes.take(earlier, axis=0) + self.changes.take(added, axis=0)
            filled += len(added)
        links = np.concatenate(parents), np.concatenate(options)
        return _PartialDesigns(reduced_costs, changes, *links, np.array(left_out, np.int64))

    def _table(self, designs: _PartialDesigns) -> tuple[Table, Array]:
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


def _by_cell_then_cost(cells: Array, reduced_costs: Array) -> Array:
    """`np.lexsort`'s order, several times sooner: its stable sorts are slow."""
    by_cost = np.argsort(reduced_costs)
    keys = cells[by_cost] * len(cells) + np.arange(len(cells))
    return np.asarray(by_cost[np.sort(keys) % len(cells)])


def _grid(changes: Array, weights: Array, gap: float) -> tuple[list[Axis], float]:
    """Axes along the three limits whose priced totals vary most, and the price of a cell's width."""
    sample = changes[:: len(changes) // 1000 + 1]
    variation = sample.std(axis=0) * weights
    columns = [column for column in np.argsort(-variation).tolist() if column and weights[column]][:3]
    lows = [float(changes[:, column].min()) for column in columns]
    spans = np.array([changes[:, column].max() for column in columns]) - lows
    cell_price = max(gap / _MOST_CELLS_IN_GAP, np.max(spans * weights[columns], initial=0.0) * 1e-7) or 1.0
    while np.prod(spans * weights[columns] // cell_price + 1) > _CELLS_PER_ENTRY * len(changes):
        cell_price *= 1.2
    axes = []
    for column, low, span in zip(columns, lows, spans, strict=True):
        cells_per_unit = float(weights[column] / cell_price)
        axes.append(Axis(column, low, cells_per_unit, int(span * cells_per_unit) + 1))
    # With fewer than three priced limits, the other axes have one cell, which holds everything.
    axes += [Axis(0, 0.0, 0.0, 1)] * (3 - len(axes))
    return axes, float(cell_price)
