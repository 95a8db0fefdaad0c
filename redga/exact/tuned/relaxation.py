"""A part of the search as a knapsack, whose options are the corners of its cells.

Each *row*, the objective's first and then the limits', is a sum over the subsystems that is nowhere above the truth.
"""

import math
from dataclasses import dataclass, replace
from functools import reduce
from typing import NamedTuple

import numpy as np

from redga.exact.budget import Deadline
from redga.exact.criteria import ROUNDING
from redga.exact.formulas.linear import COLUMNS, CONSTANT, UNRELIABILITY, system_forms
from redga.exact.formulas.planes import Enclosure, Undefined, curved_columns
from redga.exact.knapsack.multipliers import Knapsack
from redga.exact.pareto import Array
from redga.exact.tuned.cells import HUGE, VAST, Cells
from redga.exact.tuned.fillings import Fillings
from redga.exact.tuned.network import Condensation
from redga.model.arithmetic import CERTAIN_FAILURE, add, operate
from redga.model.evaluation import Evaluation
from redga.model.ledger import FIRST_RESOURCE, HAZARD
from redga.model.problem import Problem

# Well above `LEAST_CHANCE`, so that a design that cannot fail meets a limit of 0.
_AS_GOOD_AS_0 = 1e-280
_FIRST_REFERENCE = math.log(0.01)


class Box(NamedTuple):
    """Of the system's totals, by column."""

    lows: Array
    highs: Array


@dataclass(frozen=True)
class Node:
    """The designs that take one of these cells in each subsystem, and whose totals are within the box."""

    bound: float
    cells: Array  # in the order of their fillings
    box: Box
    reference: Array | None = None  # in a network; see `Condensation`
    visits: int = 0  # since it was last divided
    depth: int = 0  # all visits to it and its ancestors
    width: int = 0  # of its next `Shortlist`; 0 if it is to have none


@dataclass(frozen=True)
class Rows:
    cells: Array
    values: Array  # by cell, corner and row
    caps: Array  # of the limits' rows
    offset: float  # of the objective's
    floor: float  # the least that the objective can be, by the columns' ranges alone
    slopes: Array  # by column and row
    looseness: Array  # by row: how far apart the planes are that hold a formula that is not linear
    totals: Box
    condensation: Condensation | None

    def only(self, kept: Array) -> "Rows":
        return replace(self, cells=self.cells[kept], values=self.values[kept])

    def knapsack(self, store: Cells, margins: Array | float = 0.0) -> Knapsack:
        owners = store.owners(self.cells).repeat(len(store.corners))
        return Knapsack(self.values.reshape(len(owners), -1), owners, self.caps - margins)

    def errors(self, store: Cells, cells: Array) -> Array:
        """By cell and row: how far the truth may be above the planes."""
        thickness = store.thickness(cells)
        if self.condensation:
            thickness[:, HAZARD] *= self.condensation.sensitivities[store.owners(cells)]
        return np.asarray(np.minimum(thickness @ np.abs(self.slopes), VAST))


class Linearizer:
    def __init__(self, problem: Problem, deadline: Deadline) -> None:
        self.problem = problem
        self.store = Cells(Fillings(problem, deadline), deadline)
        self.network = self.store.fillings.network
        ledger = problem.ledger
        self.is_peak = np.array(ledger.takes_max)
        self.root_box = Box(np.full(ledger.columns, -math.inf), np.full(ledger.columns, math.inf))
        self.ceilings = []
        for ceiling in problem.ceilings:
            if ceiling.slot < ledger.columns and self.is_peak[ceiling.slot]:
                self.root_box.highs[ceiling.slot] = min(self.root_box.highs[ceiling.slot], ceiling.most)
            elif math.isfinite(ceiling.most):
                self.ceilings.append(ceiling._replace(most=ceiling.most + _AS_GOOD_AS_0))
        self.slots = [problem.objective_slot, *(ceiling.slot for ceiling in self.ceilings)]
        self.forms = {slot: form for slot, form in system_forms(ledger).items() if not form[UNRELIABILITY]}
        # Even a formula without a limit matters, where it is undefined.
        formulas = {ledger.slot_of[name] for name in problem.formulas}
        nonlinear = {slot for slot in formulas - self.forms.keys() if slot >= ledger.columns or slot == self.slots[0]}
        self.curved = curved_columns(ledger, nonlinear)
        self.needs_planes = bool(nonlinear)

    def rows(self, node: Node, cutoff: float) -> Rows | None:
        """Without the cells that cannot be in a feasible design below the cutoff. None if there is no such design."""
        store, cells = self.store, node.cells
        if self.is_peak.any():
            cells = cells[(store.spans[cells, : store.columns] <= node.box.highs)[:, self.is_peak].all(axis=1)]
        owners = store.owners(cells)
        starts = starts_of(owners)
        if len(starts) < len(self.problem.subsystems):
            return None
        least, most = np.hsplit(np.minimum.reduceat(store.spans[cells], starts), 2)
        totals = self._totals(least, -most, node.box)
        if not (totals.lows <= totals.highs).all() or self._is_undefined(least, -most):
            return None
        try:
            slopes, offsets, looseness, floor = self._planes(totals)
        except Undefined:
            return None
        caps = np.array([cutoff, *(ceiling.most for ceiling in self.ceilings)]) - offsets
        caps += ROUNDING * np.abs(offsets)
        slopes, caps = self._with_box(slopes, caps, node.box)
        looseness = np.append(looseness, np.zeros(len(caps) - len(looseness)))

        planes, condensation = store.planes[cells], None
        if self.network.nodes:
            reference = np.full(len(starts), _FIRST_REFERENCE) if node.reference is None else node.reference
            reference = reference.clip(least[:, HAZARD], -most[:, HAZARD])
            condensation = Condensation(self.network, reference, self._deciding_hazard(cutoff))
            planes[..., HAZARD] = condensation.terms(owners[:, None], planes[..., HAZARD])
            planes[..., store.columns + HAZARD] = -totals.highs[HAZARD] / len(starts)
        values = _at_corners(planes, slopes, caps, starts)
        rows = Rows(cells, values, caps[1:].clip(max=HUGE), offsets[0], floor, slopes, looseness, totals, condensation)
        fits = _fits(values, owners, starts, caps)
        return rows.only(fits) if len(starts_of(owners[fits])) == len(starts) else None

    def overruns(self, evaluation: Evaluation, limits: int) -> Array:
        """How far a design is over each of so many limits' rows."""
        overruns = np.zeros(limits)
        for row, (name, slot, most) in enumerate(self.ceilings):
            overruns[row] = (evaluation.hazard if slot == HAZARD else evaluation.resources[name]) - most
        return np.asarray(np.fmax(overruns, 0.0))

    def _totals(self, least: Array, most: Array, box: Box) -> Box:
        lows = np.where(self.is_peak, least.max(axis=0), least.sum(axis=0) - ROUNDING * np.abs(least).sum(axis=0))
        highs = np.where(self.is_peak, most.max(axis=0), most.sum(axis=0) + ROUNDING * np.abs(most).sum(axis=0))
        if self.network.nodes:
            lows[HAZARD] = self.network.system_hazard(least[:, HAZARD]) * (1 - ROUNDING)
            highs[HAZARD] = self.network.system_hazard(most[:, HAZARD]) * (1 + ROUNDING)
        lows[HAZARD] = min(lows[HAZARD], CERTAIN_FAILURE)
        for _, slot, cap in self.ceilings:
            if slot < len(highs):
                highs[slot] = min(highs[slot], cap)
        return Box(np.maximum(lows, box.lows), np.minimum(highs, box.highs))

    def _is_undefined(self, least: Array, most: Array) -> bool:
        """By the totals that no longer vary. Planes allow for rounding, so they cannot tell log(0) from log(1e-14)."""
        if not self.needs_planes:
            return False
        ledger = self.problem.ledger
        known = {slot: value for slot, value in enumerate(ledger.blank) if slot >= ledger.columns}
        for column in range(FIRST_RESOURCE, ledger.columns):
            if (least[:, column] == most[:, column]).all():
                known[column] = reduce(max if self.is_peak[column] else add, least[:, column].tolist())
        for operation, target, left, right in ledger.system_steps:
            known.pop(target)
            if left in known and right in known:
                known[target] = operate(operation, known[left], known[right])
        return any(map(math.isnan, known.values()))

    def _planes(self, totals: Box) -> tuple[Array, Array, Array, float]:
        """Each row's slopes, offset and looseness, and the objective's floor."""
        enclosure = Enclosure(self.problem.ledger, *totals) if self.needs_planes else None
        slopes, lows, highs = [], [], []
        for slot in self.slots:
            if enclosure and slot not in self.forms:
                plane = enclosure.planes[slot]
                if not plane.high - plane.low < VAST:  # its slopes would swamp every sum
                    plane = plane._replace(slopes=0 * plane.slopes, low=plane.span.low, high=plane.span.high)
                slope, low, high = plane.slopes, max(plane.low, -HUGE), min(plane.high, HUGE)
            else:
                slope, low, high = self.forms[slot][COLUMNS], self.forms[slot][CONSTANT], self.forms[slot][CONSTANT]
            slopes.append(slope)
            lows.append(low)
            highs.append(high)
        floor = lows[0] + slopes[0] @ np.where(slopes[0] < 0, totals.highs, totals.lows)
        if enclosure:
            floor = max(floor, enclosure.planes[self.slots[0]].span.low)
        return np.array(slopes).T, np.array(lows), np.subtract(highs, lows).clip(max=VAST), float(floor)

    def _with_box(self, slopes: Array, caps: Array, box: Box) -> tuple[Array, Array]:
        """A further row for each side of the box that a division has set."""
        if not self.needs_planes:
            return slopes, caps
        unit, sides = np.eye(len(slopes)), np.append(box.highs, -box.lows)
        is_set = np.isfinite(sides) & ~np.tile(self.is_peak, 2)
        sides = sides[is_set]
        return np.hstack([slopes, np.hstack([unit, -unit])[:, is_set]]), np.append(caps, sides + ROUNDING * abs(sides))

    def _deciding_hazard(self, cutoff: float) -> float:
        """The network's hazard past which no design is wanted. Infinite if that turns on more than the network."""
        if self.problem.ledger.formulas_use_hazard or not self.network.is_member.all():
            return math.inf
        caps = [ceiling.most for ceiling in self.ceilings if ceiling.slot == HAZARD]
        return min([*caps, cutoff if self.problem.maximizes_reliability else math.inf])


def starts_of(owners: Array) -> Array:
    return np.flatnonzero(np.diff(owners, prepend=-1))


def _at_corners(planes: Array, slopes: Array, caps: Array, starts: Array) -> Array:
    """By cell, corner and row. A row takes a column from below if it rises with it, and otherwise from above."""
    values = planes.reshape(-1, 2 * len(slopes)) @ np.maximum(np.vstack([slopes, -slopes]), 0.0)
    values = values.clip(-HUGE, VAST).reshape(*planes.shape[:2], -1)
    if values.min() < -VAST:  # such a cell meets a limit whatever the others use, and a finite value says so too
        enough = np.minimum(caps - np.maximum.reduceat(values.max(axis=1).clip(0.0), starts).sum(axis=0), 0.0)
        values[..., 1:] = np.where((values < -VAST).any(axis=1, keepdims=True), enough, values)[..., 1:]
    return np.asarray(values)


def _fits(values: Array, owners: Array, starts: Array, caps: Array) -> Array:
    """The cells that keep every row within its cap when all the other subsystems use their least."""
    lowest = np.minimum.reduce(list(values.swapaxes(0, 1)))
    least = np.minimum.reduceat(lowest, starts)
    spare = caps - least.sum(axis=0) + ROUNDING * np.abs(least).sum(axis=0)
    return np.asarray((lowest <= (least + spare)[owners]).all(axis=1))
