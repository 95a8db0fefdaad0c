"""The Lagrangian relaxation of a multiple-choice knapsack.

Any multipliers that are not negative give a true lower bound, so nothing here needs to be exact. Good ones
come from column generation: a simplex with one row for each limit, whose columns are whole designs. It is
written out because a general solver's absolute tolerances cannot tell hazards of 1e-12 apart.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from operator import mul
from typing import NamedTuple

import numpy as np

from redga.exact.budget import Deadline
from redga.exact.pareto import Array

_SLACK, _ARTIFICIAL, _DESIGN = range(3)
_EPSILON = 1e-9


@dataclass
class Knapsack:
    """Pick one row for each subsystem, to minimise column 0 and keep the other columns within `caps`."""

    values: Array
    owners: Array  # each row's subsystem, in rising order
    caps: Array

    @cached_property
    def starts(self) -> Array:
        changes = (self.owners[1:] != self.owners[:-1]).nonzero()[0]
        return np.asarray(np.concatenate([[0], changes + 1])[: len(self.owners)])

    @cached_property
    def spreads(self) -> Array:
        """How far each column's total can vary."""
        return np.asarray((np.maximum.reduceat(self.values, self.starts) - self.least(self.values)).sum(axis=0))

    def least(self, values: Array) -> Array:
        """Each subsystem's least of these values, which have a row for each option."""
        return np.minimum.reduceat(values, self.starts)

    def cheapest(self, weights: Array) -> Array:
        priced = self.values @ weights
        ties = (priced == self.least(priced).take(self.owners)).nonzero()[0]
        return np.asarray(ties[ties.searchsorted(self.starts)])


class Relaxation(NamedTuple):
    weights: Array  # 1 for the objective, then a multiplier for each limit
    bound: float  # infinite if not even a blend of designs meets the limits
    picks: Array | None  # the best design met on the way that is within the caps


def relax(knapsack: Knapsack, deadline: Deadline) -> Relaxation:
    weights = np.eye(1 + len(knapsack.caps))[0]
    picks = knapsack.cheapest(weights)
    totals = knapsack.values[picks].sum(axis=0)
    best = Relaxation(weights, totals[0], None)
    if (totals[1:] <= knapsack.caps).all():
        return best._replace(picks=picks)
    master, least_feasible = _Master(knapsack, totals.tolist()), np.inf
    for _ in range(60 * len(weights)):
        weights = master.prices()
        picks = knapsack.cheapest(weights)
        sums = knapsack.values[picks].sum(axis=0).tolist()
        excess = [total - cap for total, cap in zip(sums[1:], master.caps, strict=True)]
        bound = _dot(weights.tolist(), [sums[0], *excess])
        if not master.is_feasible and bound > _EPSILON * np.abs(sums) @ weights:
            return Relaxation(weights, np.inf, None)
        if master.is_feasible and bound > best.bound:
            best = Relaxation(weights, bound, best.picks)
        if sums[0] < least_feasible and max(excess) <= 0:
            best, least_feasible = best._replace(picks=picks), sums[0]
        if not deadline.remaining or not master.add_design(sums):
            break
    return best


class _Master:
    """The best blend of the designs met so far. Until one meets the limits, it minimises their excess.

    It has a handful of rows, so it is quicker in plain lists than in arrays.
    """

    def __init__(self, knapsack: Knapsack, totals: list[float]) -> None:
        limits = len(knapsack.caps)
        self.caps: list[float] = knapsack.caps.tolist()
        self.scales = [spread or 1.0 for spread in knapsack.spreads[1:].tolist()]
        # Each row of the basis's inverse, followed by the level of that row's variable.
        levels = [*[_EPSILON] * limits, 1.0]
        self.rows = [[*unit, level] for unit, level in zip(np.eye(limits + 1).tolist(), levels, strict=True)]
        self.kinds, self.costs, self.duals = [_SLACK] * len(levels), [0.0] * len(levels), [0.0] * len(levels)
        self._pivot(self._column(totals), limits, _DESIGN, totals[0])
        lowest = min(range(limits), key=lambda row: self.rows[row][-1])
        if self.rows[lowest][-1] < 0:
            self._pivot([*[-1.0] * limits, 0.0], lowest, _ARTIFICIAL, 0.0)

    @property
    def is_feasible(self) -> bool:
        return _ARTIFICIAL not in self.kinds

    def prices(self) -> Array:
        """The weights for pricing designs. The objective's is 0 while the blend is infeasible."""
        for _ in range(4 * len(self.kinds)):
            costs = self.costs if self.is_feasible else [float(kind == _ARTIFICIAL) for kind in self.kinds]
            self.duals = [_dot(costs, column) for column in zip(*self.rows, strict=True)][:-1]
            highest = max(self.duals[:-1])
            if highest <= _EPSILON * max(map(abs, self.duals)):
                break
            self._enter([row[self.duals.index(highest)] for row in self.rows], _SLACK, 0.0)
        multipliers = (max(0.0, -dual) / scale for dual, scale in zip(self.duals, self.scales, strict=False))
        return np.array([float(self.is_feasible), *multipliers])

    def add_design(self, totals: list[float]) -> bool:
        """Whether it improves the blend."""
        column, cost = self._column(totals), totals[0] if self.is_feasible else 0.0
        credit = _dot(self.duals, column)
        improves = cost - credit < -1e-13 * abs(credit)
        return improves and self._enter([_dot(row, column) for row in self.rows], _DESIGN, totals[0])

    def _column(self, totals: list[float]) -> list[float]:
        return [
            *((total - cap) / scale for total, cap, scale in zip(totals[1:], self.caps, self.scales, strict=True)),
            1.0,
        ]

    def _enter(self, direction: list[float], kind: int, cost: float) -> bool:
        ratios = [(self.rows[row][-1] / rate, row) for row, rate in enumerate(direction) if rate > 1e-11]
        if ratios:
            self._pivot(direction, min(ratios)[1], kind, cost)
        return bool(ratios)

    def _pivot(self, direction: list[float], leaving: int, kind: int, cost: float) -> None:
        pivot = [value / direction[leaving] for value in self.rows[leaving]]
        self.rows = [
            [value - rate * change for value, change in zip(row, pivot, strict=True)]
            for row, rate in zip(self.rows, direction, strict=True)
        ]
        self.rows[leaving], self.kinds[leaving], self.costs[leaving] = pivot, kind, cost


def _dot(one: Iterable[float], other: Iterable[float]) -> float:
    """Over the length of the shorter."""
    return float(sum(map(mul, one, other)))
