"""The options that a wanted design can hold, under prices on some planes.

An option's *reduced cost* is its price less the least in its group. A design that keeps every plane within its cap
also keeps their priced sum within the priced caps, so its reduced costs add up to no more than a *budget*.
"""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from redga.exact.budget import TooLarge
from redga.exact.criteria import ROUNDING
from redga.exact.pareto import Array
from redga.exact.situations.planes import Box, Planes
from redga.exact.situations.requirements import Requirements
from redga.exact.situations.sweep import Partials, totals_of
from redga.exact.situations.work import Work
from redga.exact.subsystems.options import Designs

_GOLDEN = 0.6180339887498949
_LEAST_LOG_SHARE, _SECTIONS = -30.0, 12
_CELLS = 256
_MOST_TABLE_ENTRIES = 10_000_000
_FEWEST_WORTH_COMPARING = 200


class Core:
    """`groups` is empty if the budget is below 0. Otherwise their options rise in reduced cost, from 0."""

    def __init__(self, groups: Sequence[Designs], planes: Planes, multipliers: Array, caps: Array) -> None:
        self.planes = planes
        self.multipliers = multipliers
        self.prices = multipliers @ planes.slopes
        priced = [group.columns @ self.prices for group in groups]
        cheapest = np.array([group.columns[prices.argmin()] for group, prices in zip(groups, priced, strict=True)])
        self.least_prices = cheapest @ self.prices
        self.rounding = ROUNDING * float(np.abs(cheapest).sum(axis=0) @ (multipliers @ np.abs(planes.slopes)))
        self.budget = self.budget_under(caps)
        if not math.isfinite(self.budget):
            raise TooLarge("some amounts are too large to be priced")
        self.groups: list[Designs] = []
        self.costs: list[Array] = []
        for group, prices in zip(groups, priced, strict=True) if self.budget >= 0 else ():
            costs = prices - prices.min()
            rows = np.argsort(costs, kind="stable")[: np.count_nonzero(costs <= self.budget)]
            self.groups.append(group.only(rows))
            self.costs.append(costs[rows])

    def budget_under(self, caps: Array) -> float:
        priced = self.multipliers > 0
        rooms = (caps[priced] - self.planes.intercepts[priced]) * self.multipliers[priced]
        return float(rooms.sum() - self.least_prices.sum() + self.rounding + ROUNDING * np.abs(rooms).sum())

    def completions(self, weights: Array, order: Sequence[int], cells: int, work: Work) -> Iterator[Array]:
        """Tables for the last 0, 1, 2... of these groups. Each has a row for every share of the budget, in `cells`.

        An entry is the least that those groups can add to a row of weights within that share. Reduced costs are
        rounded down to whole cells, so no completion is missed.
        """
        table = np.zeros((cells + 1, len(weights)))
        yield table
        for index in reversed(order):
            places = self.cells_of(self.costs[index] * (1 - 1e-9), cells)
            starts = np.flatnonzero(np.diff(places, prepend=-1))
            least = np.minimum.reduceat(self.groups[index].columns @ weights.T, starts)
            work.spend(len(starts) * (table.size + 2000) + 20_000)
            rest, table = table, table + least[0]
            for place, values in zip(places[starts[1:]].tolist(), least[1:], strict=True):
                np.minimum(table[place:], rest[: len(rest) - place] + values, out=table[place:])
            yield table

    def cells_of(self, costs: Array, cells: int) -> Array:
        return np.asarray(np.clip(costs / (self.budget or 1.0), 0.0, 1.0) * cells).astype(np.intp)

    def narrowed(self, box: Box, takes_max: Array, work: Work) -> Box:
        """To the least and the most that each column can be within the budget."""
        extent, columns = extent_of(self.groups, takes_max), np.vstack([group.columns for group in self.groups])
        low, minus_high = np.split(self._least_within_budget(np.hstack([columns, -columns]), work), 2)
        low, high = np.where(takes_max, extent, [low, -minus_high])
        return Box(np.max([box.low, extent.low, low], axis=0), np.min([box.high, extent.high, high], axis=0))

    def _least_within_budget(self, values: Array, work: Work) -> Array:
        """A Lagrangian bound on each column's total. Any multiplier gives one; golden sections find the best."""
        starts = np.cumsum([0, *map(len, self.costs[:-1])])
        shares = np.concatenate(self.costs)[:, None] / (self.budget or 1.0)
        # No multiplier is worth more than this.
        most = (values[starts] - np.minimum.reduceat(values, starts)).sum(axis=0)

        def bound(log_share: Array) -> Array:
            work.spend(2 * values.size + 10_000)
            multipliers = most * np.exp(log_share)
            least = np.minimum.reduceat(values + shares * multipliers, starts)
            return np.asarray(least.sum(axis=0) - multipliers - ROUNDING * (np.abs(least).sum(axis=0) + multipliers))

        near, far = np.full(len(most), _LEAST_LOG_SHARE), np.zeros(len(most))
        inner = near + _GOLDEN * (far - near)
        best = bound(inner)
        for _ in range(_SECTIONS):
            probe = near + far - inner
            value = bound(probe)
            is_better = (value > best) | ((value == best) & (probe > inner))
            inner, other, best = np.where(is_better, [probe, inner, value], [inner, probe, best])
            near, far = np.where(other < inner, other, near), np.where(other < inner, far, other)
        return best


def extent_of(groups: Sequence[Designs], takes_max: Array) -> Box:
    """The box that holds every design."""
    least = np.array([group.columns.min(axis=0) for group in groups])
    most = np.array([group.columns.max(axis=0) for group in groups])
    low = totals_of(least, takes_max) - ROUNDING * np.abs(least).sum(axis=0)
    return Box(low, totals_of(most, takes_max) + ROUNDING * np.abs(most).sum(axis=0))


class CoreGuide:
    """Keeps the partial designs whose best completions, within what is left of the budget, meet every requirement."""

    def __init__(self, core: Core, box: Box, requirements: Requirements, caps: Callable[[], Array], work: Work) -> None:
        self.core, self.box, self.requirements, self.caps, self.work = core, box, requirements, caps, work
        # The groups with the nearest ties come last, so that the partial designs stay few for as long as they can.
        order = sorted(range(len(core.groups)), key=lambda index: -np.append(core.costs[index], np.inf)[1])
        self.groups = [core.groups[index] for index in order]
        self.costs = [core.costs[index] for index in order]
        self.least_so_far = np.append(0.0, core.least_prices[order].cumsum())
        self.weights = np.vstack([core.planes.slopes, np.diag(~requirements.takes_max)])
        self.cells = min(_CELLS, 1 + _MOST_TABLE_ENTRIES // (len(order) * len(self.weights)))
        self.tables = list(core.completions(self.weights, order, self.cells, work))[::-1]
        extent = sum(np.abs(np.minimum(group.columns.min(axis=0), 0.0)) for group in self.groups)
        self.cancelled = np.asarray(extent)

    def _left(self, partials: Partials) -> Array:
        """Of the budget."""
        spent = partials.columns @ self.core.prices - self.least_so_far[partials.depth] if partials.depth else 0.0
        return np.full(len(partials.rows), self.core.budget_under(self.caps()) - spent)

    def reach(self, partials: Partials) -> Array:
        return np.asarray(self.costs[partials.depth].searchsorted(self._left(partials), "right"))

    def kept(self, partials: Partials) -> Partials:
        caps, planes, left = self.caps(), self.core.planes, self._left(partials)
        rest = self.tables[partials.depth][self.core.cells_of(left, self.cells)]
        rest_of_planes, rest_of_columns = rest[:, : len(caps)], rest[:, len(caps) :]
        least = partials.columns + rest_of_columns
        rounding = ROUNDING * (np.abs(least) + self.cancelled)
        totals = partials.columns @ planes.slopes.T + rest_of_planes - rounding @ np.abs(planes.slopes).T
        least -= rounding
        rows = np.flatnonzero((totals + planes.intercepts <= caps).all(axis=1) & (least <= self.box.high).all(axis=1))
        corners = self.requirements.least_totals(np.maximum(least[rows], self.box.low), self.box.high)
        rows = rows[(corners <= caps).all(axis=1)]
        if partials.depth < len(self.groups) and len(rows) > _FEWEST_WORTH_COMPARING:
            rows = rows[self.work.best_rows(partials.columns[rows], self.requirements)]
        return partials.only(rows[np.argsort(-left[rows], kind="stable")])
