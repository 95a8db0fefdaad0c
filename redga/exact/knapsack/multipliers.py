"""The multiple-choice knapsack, and its Lagrangian relaxation.

Put a price, or *multiplier*, on each limit, and let every group take its cheapest option. That design's objective
plus the price of its overrun is a lower bound, since a feasible design costs no less and has no overrun to pay for.
Any multipliers that are not negative will do, so nothing here needs to be exact.

The best ones are the duals of the linear relaxation, found by Dantzig-Wolfe column generation. The simplex is
written out because a general solver's absolute tolerances cannot tell hazards of 1e-12 apart.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from operator import le, mul, sub
from typing import NamedTuple

import numpy as np

from redga.exact.budget import Deadline
from redga.exact.pareto import Array

_EPSILON = 1e-9
_LEAST_GAIN = 1e-13
_LEAST_PIVOT = 1e-11
_ROUNDS_PER_COLUMN = 60


@dataclass
class Knapsack:
    """Pick one row, or *option*, from each group, to minimise column 0 and keep the other columns within `caps`."""

    values: Array
    owners: Array  # each row's group, in rising order
    caps: Array

    @cached_property
    def starts(self) -> Array:
        """Each group's first row."""
        changes = (self.owners[1:] != self.owners[:-1]).nonzero()[0]
        return np.asarray(np.concatenate([[0], changes + 1])[: len(self.owners)])

    @cached_property
    def sizes(self) -> Array:
        return np.bincount(self.owners)

    @cached_property
    def spreads(self) -> Array:
        """How far each column's total can vary."""
        return np.asarray((self.most(self.values) - self.least(self.values)).sum(axis=0))

    def least(self, values: Array) -> Array:
        """Each group's least of these values, which have a row for each option."""
        return np.minimum.reduceat(values, self.starts)

    def most(self, values: Array) -> Array:
        return np.maximum.reduceat(values, self.starts)

    def cheapest(self, weights: Array) -> Array:
        """Each group's first row of least weighted sum."""
        priced = self.values @ weights
        ties = (priced == self.least(priced).repeat(self.sizes)).nonzero()[0]
        return np.asarray(ties[ties.searchsorted(self.starts)])


class Relaxation(NamedTuple):
    weights: Array  # 1 for the objective, then a multiplier for each limit
    bound: float  # infinite if not even a blend of designs meets the limits; then the objective's weight is 0
    picks: Array | None  # the best design met on the way that is within the caps
    # The best blend: each design's share and picks. It is empty if none meets the limits.
    blend: tuple[tuple[float, Array], ...] = ()


def relax(knapsack: Knapsack, deadline: Deadline) -> Relaxation:
    """When the time is up, it returns the best so far."""
    caps = knapsack.caps.tolist()
    weights = np.eye(1 + len(caps))[0]
    picks = knapsack.cheapest(weights)
    totals = knapsack.values[picks].sum(axis=0).tolist()
    if all(map(le, totals[1:], caps)):
        return Relaxation(weights, totals[0], picks, ((1.0, picks),))

    best = Relaxation(weights, totals[0], None)
    least_feasible = math.inf
    master = _MasterProblem(knapsack, totals, picks)
    has_gained = False
    for _ in range(_ROUNDS_PER_COLUMN * len(weights)):
        # The master's prices swing widely, and designs found halfway to the best so far settle them sooner (Wentges).
        is_damped = has_gained and master.is_feasible and best.weights[1:].any()
        weights = (master.prices() + best.weights) / 2 if is_damped else master.prices()
        picks = knapsack.cheapest(weights)
        totals = knapsack.values[picks].sum(axis=0).tolist()
        overruns = list(map(sub, totals[1:], caps))
        bound = _dot(weights.tolist(), [totals[0], *overruns])
        if master.is_feasible:
            if bound > best.bound:
                best = Relaxation(weights, bound, best.picks)
        elif bound > _EPSILON * np.abs(totals) @ weights:
            # Even the design that overruns this blend of the limits least overruns it.
            return Relaxation(weights, math.inf, None)
        if totals[0] < least_feasible and max(overruns) <= 0:
            least_feasible = totals[0]
            best = best._replace(picks=picks)
        has_gained = master.add_design(totals, picks)
        if not deadline.remaining or not (has_gained or is_damped):
            break
    return best._replace(blend=master.blend())


class _Variable(Enum):
    SLACK = auto()
    ARTIFICIAL = auto()
    DESIGN = auto()


class _MasterProblem:
    """The best blend of the designs met so far, by the revised simplex method.

    It has a row for each limit, and a last one that makes the shares add up to 1. Until a blend meets the limits,
    it minimises an artificial variable that eases them all (phase 1). So few rows are quicker in lists than in arrays.
    """

    def __init__(self, knapsack: Knapsack, totals: list[float], picks: Array) -> None:
        limits = len(knapsack.caps)
        self.caps: list[float] = knapsack.caps.tolist()
        self.scales = [spread or 1.0 for spread in knapsack.spreads[1:].tolist()]
        # Slacks a little above 0 keep the first pivots from being degenerate.
        levels = [*[_EPSILON] * limits, 1.0]
        # Each row of the basis's inverse, followed by the level of that row's variable.
        self.rows = [[*unit, level] for unit, level in zip(np.eye(limits + 1).tolist(), levels, strict=True)]
        self.basis = [_Variable.SLACK] * len(levels)
        self.costs = [0.0] * len(levels)
        self.designs: list[Array | None] = [None] * len(levels)
        self.duals = [0.0] * len(levels)
        self.is_feasible = True
        self._pivot(self._column(totals), limits, _Variable.DESIGN, totals[0], picks)
        most_overrun = min(range(limits), key=lambda row: self.rows[row][-1])
        if self.rows[most_overrun][-1] < 0:
            self._pivot([*[-1.0] * limits, 0.0], most_overrun, _Variable.ARTIFICIAL, 0.0)

    def prices(self) -> Array:
        """The weights under which to seek the next design. The objective's is 0 in phase 1."""
        for _ in range(4 * len(self.basis)):
            costs = self.costs if self.is_feasible else [float(kind is _Variable.ARTIFICIAL) for kind in self.basis]
            *inverse_columns, _levels = zip(*self.rows, strict=True)
            self.duals = [_dot(costs, column) for column in inverse_columns]
            highest = max(self.duals[:-1])
            if highest <= _EPSILON * max(map(abs, self.duals)):
                break
            # A positive dual means that the blend gains by leaving that limit slack.
            self._enter(list(inverse_columns[self.duals.index(highest)]), _Variable.SLACK, 0.0)
        multipliers = [max(0.0, -dual) / scale for dual, scale in zip(self.duals[:-1], self.scales, strict=True)]
        return np.array([float(self.is_feasible), *multipliers])

    def add_design(self, totals: list[float], picks: Array) -> bool:
        """Whether it improves the blend."""
        column = self._column(totals)
        cost = totals[0] if self.is_feasible else 0.0
        credit = _dot(self.duals, column)
        if cost - credit >= -_LEAST_GAIN * abs(credit):
            return False
        return self._enter([_dot(row, column) for row in self.rows], _Variable.DESIGN, totals[0], picks)

    def blend(self) -> tuple[tuple[float, Array], ...]:
        pairs = zip(self.rows, self.designs, strict=True) if self.is_feasible else ()
        return tuple((row[-1], picks) for row, picks in pairs if picks is not None and row[-1] > 0)

    def _column(self, totals: list[float]) -> list[float]:
        limits = zip(totals[1:], self.caps, self.scales, strict=True)
        return [*[(total - cap) / scale for total, cap, scale in limits], 1.0]

    def _enter(self, direction: list[float], kind: _Variable, cost: float, picks: Array | None = None) -> bool:
        """The ratio test: bring a variable into the basis, in place of the first that it drives to 0."""
        ratios = [(self.rows[row][-1] / rate, row) for row, rate in enumerate(direction) if rate > _LEAST_PIVOT]
        if not ratios:
            return False
        _, leaving = min(ratios)
        self._pivot(direction, leaving, kind, cost, picks)
        return True

    def _pivot(
        self, direction: list[float], leaving: int, kind: _Variable, cost: float, picks: Array | None = None
    ) -> None:
        pivot_row = [value / direction[leaving] for value in self.rows[leaving]]
        self.rows = [
            [value - rate * change for value, change in zip(row, pivot_row, strict=True)]
            for row, rate in zip(self.rows, direction, strict=True)
        ]
        self.rows[leaving] = pivot_row
        self.basis[leaving] = kind
        self.costs[leaving] = cost
        self.designs[leaving] = picks
        self.is_feasible = _Variable.ARTIFICIAL not in self.basis


def _dot(one: Iterable[float], other: Iterable[float]) -> float:
    """Over the length of the shorter."""
    return float(sum(map(mul, one, other)))
