"""Formulas that are not linear, by branch and bound on boxes of the system's totals.

Over a box, a plane lies below each formula. With the planes in their place the problem is a plain knapsack that loses
no design of the box, and overstates none. Its Lagrangian bound may rule the box out. Otherwise every design that the
planes let beat the best so far is offered to the model, and where those are many, the box is split.
"""

import heapq
import itertools
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from redga.exact.budget import Deadline, TooLarge
from redga.exact.criteria import ROUNDING, Criteria
from redga.exact.formulas.planes import Enclosure, Planes, Undefined, curved_columns
from redga.exact.incumbent import Incumbent
from redga.exact.knapsack.core import Abandoned
from redga.exact.pareto import Array
from redga.exact.plants.groups import Groups, Linear
from redga.exact.plants.plant import Plant
from redga.exact.plants.series import Series
from redga.exact.subsystems.options import Designs
from redga.model.arithmetic import is_better, run_steps
from redga.model.evaluation import system_slots
from redga.model.ledger import HAZARD

MAX_BOXES = 1500
# Each cap on a peak needs pools of its own.
_MOST_POOLS = 1500
# Designs that a box's planes may understate before it is split, beside those wanted.
# One that is this deep is not split for that.
_PATIENCE = 30
_DEEPEST = 100
MAX_UNDERSTATED = 20_000
# A range whose ends are further apart than this factor is cut on a logarithmic scale.
_VAST = 16.0
# Relative: far beyond the tolerance within which scores tie.
_MARGIN = 1e-9


class _Box(NamedTuple):
    lows: Array  # by column
    highs: Array
    depth: int = 0

    def halves(self, column: int, cut: float) -> tuple["_Box", "_Box"]:
        lows, highs = self.lows.copy(), self.highs.copy()
        lows[column] = highs[column] = cut
        return _Box(self.lows, highs, self.depth + 1), _Box(lows, self.highs, self.depth + 1)

    def middle(self, column: int) -> float:
        low, high = float(self.lows[column]), float(self.highs[column])
        if low >= 0 and high > _VAST * low:
            return max(math.sqrt(low * high), high / _VAST**2) if low else high / _VAST
        return (low + high) / 2


class _Node(NamedTuple):
    """A box's knapsack. A design's score is at least its total in the first row, plus `offset`."""

    box: _Box
    series: Series
    linear: Linear
    offset: float
    ceiling: float  # above every score in the box
    error: float  # how far the planes may be out, as the multipliers price it


class BoxSearch:
    def __init__(self, incumbent: Incumbent, criteria: Criteria, deadline: Deadline, may_generate: bool) -> None:
        self.incumbent = incumbent
        self.problem = problem = incumbent.problem
        self.ledger = ledger = problem.ledger
        self.criteria = criteria
        self.deadline = deadline
        self.may_generate = may_generate
        limits = [(slot, most) for _, slot, most in problem.ceilings if slot >= ledger.columns]
        self.limits = [(slot, most) for slot, most in limits if curved_columns(ledger, [slot])]
        self.slots = [problem.objective_slot, *(slot for slot, _ in self.limits)]
        self.formulas = sorted({*self.slots, *(ledger.slot_of[name] for name in problem.formulas)})
        # A formula that is not judged matters only where it may become undefined.
        may_matter = [
            column for column in curved_columns(ledger, self.formulas) if criteria.directions[:, column].any()
        ]
        self.columns = sorted({*curved_columns(ledger, self.slots), *may_matter})
        self.peaks = [column for column in self.columns if ledger.takes_max[column]]
        self.by_peaks: dict[bytes, Series] = {}
        self.open: list[tuple[float, int, _Node]] = []  # a heap, by bound
        self.numbers = itertools.count()
        self.understated = 0

    def prove(self) -> None:
        series = self._series(self.criteria.peak_caps)
        if series.groups is None:
            return
        self.whole = self._whole_box(series.groups)
        self._add(self.whole, -math.inf)
        for boxes in itertools.count():
            if not (self.open and self._may_improve(self.open[0][0])):
                return
            if boxes > MAX_BOXES:
                raise too_many_boxes()
            self.deadline.check()
            bound, _, node = heapq.heappop(self.open)
            self.incumbent.raise_bound(bound)
            self._explore(node, bound)

    def _may_improve(self, bound: float) -> bool:
        return bound < math.inf and is_better(bound, self.incumbent.score)

    def _explore(self, node: _Node, bound: float) -> None:
        judge = _Judge(self, node, bound)
        is_close = node.error < math.inf and node.error <= (self.incumbent.score - bound) / 2
        if node.series.groups and (is_close or self.peaks or not judge.may_split):
            try:
                node.series.groups.prove(node.linear, judge)
                return
            except Abandoned:
                pass
        for half in node.box.halves(*(judge.cut or self._cut(node.box))):
            self._add(half, judge.bound)

    def _series(self, peak_caps: Array) -> Series:
        if (key := peak_caps.tobytes()) not in self.by_peaks:
            if sum(len(series.pools) for series in self.by_peaks.values()) > _MOST_POOLS:
                raise too_many_boxes()
            criteria = replace(self.criteria, peak_caps=peak_caps)
            self.by_peaks[key] = Series(self.problem, criteria, self.deadline, self.may_generate)
        return self.by_peaks[key]

    def _whole_box(self, groups: Groups | Plant) -> _Box:
        outlines = groups if isinstance(groups, Groups) else groups.outlines
        least = np.minimum.reduceat(outlines.columns, outlines.starts)
        most = np.maximum.reduceat(outlines.columns, outlines.starts)
        lows = np.where(self.ledger.takes_max, least.max(axis=0), least.sum(axis=0))
        highs = np.where(self.ledger.takes_max, most.max(axis=0), most.sum(axis=0))
        lows[HAZARD], highs[HAZARD] = groups.hazard_range()
        for _, slot, ceiling in self.problem.ceilings:
            if slot < self.ledger.columns:
                highs[slot] = max(lows[slot], min(highs[slot], ceiling))
        # The size of the terms that may cancel in a total.
        self.cancelled = np.minimum(np.maximum(-least, 0.0).sum(axis=0), np.maximum(most, 0.0).sum(axis=0))
        return _Box(lows, highs)

    def _widened(self, box: _Box) -> tuple[Array, Array]:
        """The model's totals are rounded otherwise than those here."""
        lows, highs = box.lows, box.highs
        return lows - ROUNDING * (np.abs(lows) + self.cancelled), highs + ROUNDING * (np.abs(highs) + self.cancelled)

    def _add(self, box: _Box, bound: float) -> None:
        """Open the box, unless it has no design that is wanted."""
        try:
            planes = Enclosure(self.ledger, *self._widened(box)).planes
        except Undefined:
            return
        bound = max(bound, planes[self.slots[0]].span.low)
        if not self._may_improve(bound) or any(planes[slot].span.low > most for slot, most in self.limits):
            return
        peak_caps = self.criteria.peak_caps.copy()
        for peak in self.peaks:
            if box.highs[peak] < self.whole.highs[peak]:
                peak_caps[peak] = box.highs[peak]
        series = self._series(peak_caps)
        if series.groups is None:
            return
        rows = [self._priceable(planes[slot], box) for slot in self.slots]
        linear = self._linear(box, rows)
        relaxed, multipliers = series.groups.bound_and_multipliers(linear)
        if relaxed == math.inf:
            return
        widths = [row.high - row.low for row in rows]
        error = sum(width * price for width, price in zip(widths, multipliers.tolist(), strict=False) if price)
        if math.isinf(max(widths)):
            error = math.inf
        highest = rows[0].span.high
        ceiling = highest + _MARGIN * (abs(highest) + abs(rows[0].low)) + np.finfo(float).tiny
        node = _Node(box, series, linear, rows[0].low, ceiling, error)
        heapq.heappush(self.open, (max(bound, relaxed + node.offset), next(self.numbers), node))

    def _priceable(self, planes: Planes, box: _Box) -> Planes:
        """A plane may fall with the hazard where its formula does not. Pricing needs it level."""
        slope = planes.slopes[HAZARD]
        if slope >= 0 or not self.criteria.may_price:
            return planes
        lows, highs = self._widened(box)
        level = np.where(np.arange(len(lows)) == HAZARD, 0.0, planes.slopes)
        return Planes(level, planes.low + slope * highs[HAZARD], planes.high + slope * lows[HAZARD], planes.span)

    def _linear(self, box: _Box, planes: list[Planes]) -> Linear:
        """The planes, the linear limits, and the sides of the box. Leaving any row out only admits more designs."""
        rows = [
            (row.slopes, most - row.low) if row.low > -math.inf else (0 * row.slopes, 0.0)
            for row, (_, most) in zip(planes[1:], self.limits, strict=True)
        ]
        rows += zip(self.criteria.limits, self.criteria.caps, strict=True)
        lows, highs = self._widened(box)
        for column in self.columns:
            unit = np.eye(len(lows))[column]
            if column in self.peaks:
                continue
            if box.highs[column] < self.whole.highs[column]:
                rows.append((unit, highs[column]))
            if box.lows[column] > self.whole.lows[column]:
                may_cap = column != HAZARD or not self.criteria.may_price
                rows += [(-unit, -lows[column])] if may_cap else self._at_least_hazard(planes, lows[HAZARD])
        weights = np.array([planes[0].slopes, *(row for row, _ in rows)])
        return Linear(weights, np.array([cap + ROUNDING * abs(cap) for _, cap in rows]))

    def _at_least_hazard(self, planes: list[Planes], hazard: float) -> list[tuple[Array, float]]:
        """A floor on the hazard would reward failure. Instead, each plane must hold with the hazard at that floor."""
        rows = []
        for row, most in zip(planes, [self.incumbent.score, *(most for _, most in self.limits)], strict=True):
            level = np.where(np.arange(len(row.slopes)) == HAZARD, 0.0, row.slopes)
            if row.slopes[HAZARD] and level.any() and math.isfinite(most - row.low):
                rows.append((level, most - row.low - row.slopes[HAZARD] * hazard))
        return rows

    def _cut(self, box: _Box) -> tuple[int, float]:
        """Across the column that moves the formulas most, as a share of what all of them do."""
        middles = [box.middle(column) for column in range(len(box.lows))]
        formulas = self.formulas
        values = np.empty((len(self.columns), 3, len(formulas)))
        for place, column in enumerate(self.columns):
            for end, total in enumerate((box.lows[column], middles[column], box.highs[column])):
                slots = [*middles, *self.ledger.blank[len(middles) :]]
                slots[column] = float(total)
                run_steps(self.ledger.system_steps, slots)
                values[place, end] = [slots[slot] for slot in formulas]
        is_undefined = np.isnan(values)
        moves = np.ptp(np.where(is_undefined | ~np.isin(formulas, self.slots), 0.0, values), axis=1)
        shares = moves / np.maximum(moves.sum(axis=0), np.finfo(float).tiny)
        shares = (shares + (is_undefined.any(axis=1) & ~is_undefined.all(axis=1))).sum(axis=1)
        # In turn now and then, since the middle can hide what a column does elsewhere.
        is_turn = box.depth % 5 == 4 or not shares.any()
        column = self.columns[box.depth // 5 % len(self.columns) if is_turn else shares.argmax()]
        return column, middles[column]


def too_many_boxes() -> TooLarge:
    return TooLarge("a formula is not a sum over the subsystems, and too many designs are nearly as good as the best")


class _Judge:
    """Of one box's knapsack."""

    def __init__(self, search: BoxSearch, node: _Node, bound: float) -> None:
        self.search = search
        self.node = node
        self.bound = bound
        self.offset = node.offset
        self.may_split = bool(search.columns) and node.box.depth < _DEEPEST
        self.understated: set[bytes] = set()  # a knapsack's proof may bring a design more than once
        self.cut: tuple[int, float] | None = None

    @property
    def score(self) -> float:
        return min(self.search.incumbent.score, self.node.ceiling)

    def accepts(self, designs: Designs) -> bool:
        incumbent, design = self.search.incumbent, self.node.series.design(designs)
        incumbent.offer(design)
        if not is_better(float(self.node.linear.weights[0] @ designs.columns[0]) + self.offset, self.score):
            return True
        self.understated.add(designs.picks.tobytes())
        self.search.understated += 1
        if self.search.understated > MAX_UNDERSTATED:
            raise too_many_boxes()
        if self.search.peaks and self.may_split:
            self._cut_at_peak(system_slots(incumbent.problem, incumbent.evaluator.evaluate(design).subsystems, design))
        if self.cut or (self.may_split and len(self.understated) >= _PATIENCE + incumbent.wanted):
            raise Abandoned
        return False

    def _cut_at_peak(self, totals: list[float]) -> None:
        """Just below the design's, so that the upper half's planes are exact there. Every other cut halves instead."""
        box = self.node.box
        for peak in self.search.peaks:
            below = totals[peak] - ROUNDING * abs(totals[peak])
            if box.lows[peak] + ROUNDING * abs(below) < below < box.highs[peak]:
                self.cut = peak, (box.lows[peak] + below) / 2 if box.depth % 2 else below

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)
        others = [bound for bound, _, _ in self.search.open[:1]]
        self.search.incumbent.raise_bound(min(self.bound, self.score, *others))
