"""The Lagrangian relaxation of a multiple-choice knapsack.

Any multipliers that are not negative give a true lower bound, so nothing here needs to be exact. Good ones
come from column generation: a simplex with one row for each limit, whose columns are whole designs. It is
written out because a general solver's absolute tolerances cannot tell hazards of 1e-12 apart.
"""

from dataclasses import dataclass
from functools import cached_property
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
        return np.flatnonzero(np.diff(self.owners, prepend=-1))

    def least(self, values: Array) -> Array:
        """Each subsystem's least of these values, which have a row for each option."""
        return np.minimum.reduceat(values, self.starts)

    def cheapest(self, weights: Array) -> Array:
        priced = self.values @ weights
        ties = np.flatnonzero(priced == self.least(priced).take(self.owners))
        return ties[ties.searchsorted(self.starts)]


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
    master, least_feasible = _Master(knapsack, totals), np.inf
    for _ in range(60 * len(weights)):
        weights = master.prices()
        picks = knapsack.cheapest(weights)
        totals = knapsack.values[picks].sum(axis=0)
        bound = totals @ weights - knapsack.caps @ weights[1:]
        if not weights[0] and bound > _EPSILON * np.abs(totals) @ weights:
            return Relaxation(weights, np.inf, None)
        if weights[0] and bound > best.bound:
            best = Relaxation(weights, bound, best.picks)
        if totals[0] < least_feasible and (totals[1:] <= knapsack.caps).all():
            best, least_feasible = best._replace(picks=picks), totals[0]
        if not deadline.remaining or not master.add_design(totals):
            break
    return best


class _Master:
    """The best blend of the designs met so far. Until one meets the limits, it minimises their excess."""

    def __init__(self, knapsack: Knapsack, totals: Array) -> None:
        limits = len(knapsack.caps)
        self.caps = knapsack.caps
        self.scales = -knapsack.least(-knapsack.values[:, 1:]).sum(axis=0) - knapsack.least(knapsack.values[:, 1:]).sum(
            axis=0
        )
        self.scales[self.scales == 0] = 1.0
        self.inverse = np.eye(limits + 1)
        self.levels = np.append(np.full(limits, _EPSILON), 1.0)
        self.kinds = np.full(limits + 1, _SLACK)
        self.costs = np.zeros(limits + 1)
        self.duals = np.zeros(limits + 1)
        self._pivot(self._column(totals), limits, _DESIGN, totals[0])
        if self.levels.min() < 0:
            self._pivot(self.inverse @ np.append(-np.ones(limits), 0.0), int(self.levels.argmin()), _ARTIFICIAL, 0.0)

    @property
    def is_feasible(self) -> bool:
        return _ARTIFICIAL not in self.kinds

    def prices(self) -> Array:
        """The weights for pricing designs. The objective's is 0 while the blend is infeasible."""
        for _ in range(4 * len(self.kinds)):
            self.duals = (self.costs if self.is_feasible else self.kinds == _ARTIFICIAL) @ self.inverse
            limit = int(self.duals[:-1].argmax())
            if self.duals[limit] <= _EPSILON * np.abs(self.duals).max():
                break
            self._enter(self.inverse[:, limit].copy(), _SLACK, 0.0)
        return np.append(float(self.is_feasible), np.maximum(0.0, -self.duals[:-1]) / self.scales)

    def add_design(self, totals: Array) -> bool:
        """Whether it improves the blend."""
        column, cost = self._column(totals), totals[0] if self.is_feasible else 0.0
        credit = self.duals @ column
        return bool(cost - credit < -1e-13 * abs(credit)) and self._enter(self.inverse @ column, _DESIGN, totals[0])

    def _column(self, totals: Array) -> Array:
        return np.append((totals[1:] - self.caps) / self.scales, 1.0)

    def _enter(self, direction: Array, kind: int, cost: float) -> bool:
        rows = np.flatnonzero(direction > 1e-11)
        if len(rows):
            self._pivot(direction, rows[(self.levels[rows] / direction[rows]).argmin()], kind, cost)
        return len(rows) > 0

    def _pivot(self, direction: Array, row: int, kind: int, cost: float) -> None:
        inverse_row, level = self.inverse[row] / direction[row], self.levels[row] / direction[row]
        self.inverse -= direction[:, None] * inverse_row
        self.levels -= direction * level
        self.inverse[row], self.levels[row], self.kinds[row], self.costs[row] = inverse_row, level, kind, cost
