"""The front of reliability against one quantity, where enumerating every partial design would take too long.

The *budget* for that quantity falls from the most reliable design's to the least that is feasible. Near each budget,
the multipliers of the knapsack price the quantity, and only designs with small reduced costs are enumerated.

The designs found so far make a staircase. One that is missing from it would lie inside a corner between two steps,
and so cost less than that corner does. Each corner that costs no more than was enumerated is therefore settled.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from redga.exact.budget import Deadline
from redga.exact.criteria import ROUNDING, Criteria
from redga.exact.pareto import Array, non_dominated
from redga.exact.plants.enumeration import Enumerator, Room
from redga.exact.plants.groups import Linear
from redga.exact.plants.plant import Dual, Plant, plant_of
from redga.exact.subsystems.options import Designs, have_designs, stacked
from redga.model.ledger import HAZARD
from redga.model.problem import Problem

# The first margin above the bound, as a share of one subsystem's mean cost.
_FIRST_MARGIN = 0.01
# The margin is steered toward this much work for each subsystem: less is mostly overhead, and more grows too fast.
_PAIRS_AIMED_AT = 10_000
_GROWTH = 1.25
# Each other limit's multiplier is also scaled by these, for further bounds on partial designs.
_PERTURBATIONS = (0.0, 0.7, 0.9, 1.1, 1.4)


def swept_designs(
    problem: Problem, criteria: Criteria, subsystems: Sequence[Designs], deadline: Deadline
) -> list[Designs]:
    """The criteria's goals are the hazard and the quantity. The list holds the front, or is empty."""
    enumerator = Enumerator(problem, criteria, Room.for_resources(subsystems, criteria), deadline)
    subsystems = list(map(enumerator.pruned, subsystems))
    plant = plant_of(problem, criteria, subsystems, deadline) if have_designs(subsystems) else None
    if plant is None:
        return []
    ends = [_optimum(plant, Linear(np.vstack([goal, criteria.limits]), criteria.caps)) for goal in criteria.goals]
    if not all(ends):
        return []
    return [_Sweep(plant, stacked([_in_order(design) for end in ends for design in end])).run()]


class _Cheapest:
    """A judge that keeps the design of least total."""

    offset = 0.0

    def __init__(self, weights: Array) -> None:
        self.weights = weights
        self.score = math.inf
        self.best: list[Designs] = []

    def accepts(self, design: Designs) -> bool:
        if (total := float(design.columns[0] @ self.weights)) < self.score:
            self.score, self.best = total, [design]
        return True

    def raise_bound(self, bound: float) -> None:
        pass


def _optimum(plant: Plant, linear: Linear) -> list[Designs]:
    judge = _Cheapest(linear.weights[0])
    plant.prove(linear, judge)
    return judge.best


def _in_order(designs: Designs) -> Designs:
    order = np.argsort(designs.subsystems)
    return Designs(tuple(range(len(order))), designs.picks[:, order], designs.columns)


class _Sweep:
    def __init__(self, plant: Plant, ends: Designs) -> None:
        self.plant = plant
        self.criteria = plant.criteria
        self.hazard, self.quantity = plant.criteria.goals
        is_resource = self.criteria.limits[:, HAZARD] == 0
        is_resource &= (self.criteria.limits != self.quantity).any(axis=1)  # the budget stands for its own limit
        self.limits, self.caps = self.criteria.limits[is_resource], self.criteria.caps[is_resource]
        self.most_hazard = float(ends.hazards.max()) * (1 + ROUNDING)
        self.staircase = self._staircase(ends)
        self.least, self.most = (self.staircase.columns[[0, -1]] @ self.quantity).tolist()

    def run(self) -> Designs:
        settled = []
        budget, stride = self.most, 0.0
        share = _FIRST_MARGIN / len(self.plant.subsystems)
        while len(self.staircase.picks) > 1:
            self.plant.deadline.stage = f"{(self.most - budget) / (self.most - self.least):.0%} of the range"
            # Multipliers from the middle of the next stretch serve it best.
            dual = self._dual(max(budget - stride / 2, (budget + self.least) / 2))
            # The most that the hazard and the priced quantity of an enumerated design add up to.
            margin = share * (dual.size or self.most_hazard)
            reach = dual.least_costs.sum() + margin - dual.weights[2:] @ self.caps
            pairs = self._enumerate(dual, margin, reach, budget)

            amounts = self.staircase.columns @ self.quantity
            corners = self.staircase.hazards[:-1] + dual.weights[1] * amounts[1:]
            unsettled = np.flatnonzero(corners > reach)
            top = unsettled[-1] + 1 if len(unsettled) else 0
            settled.append(self.staircase.only(slice(top + 1, None)))
            self.staircase = self.staircase.only(slice(top + 1))
            stride, budget = budget - amounts[top], float(amounts[top])
            if not len(settled[-1].picks):
                share *= _GROWTH**2
            else:
                share *= _GROWTH if pairs < _PAIRS_AIMED_AT * len(self.plant.subsystems) else 1 / _GROWTH
        return stacked([*settled, self.staircase])

    def _dual(self, budget: float) -> Dual:
        weights = np.vstack([self.hazard, self.quantity, self.limits])
        return self.plant.dual(Linear(weights, np.append(budget + ROUNDING * abs(budget), self.caps)))

    def _enumerate(self, dual: Dual, margin: float, reach: float, budget: float) -> int:
        """Add the designs within the reach and the budget to the staircase. Returns the work that it took."""
        groups = self.plant.listing(dual, margin)
        if not have_designs(groups):
            return 0
        # A limit without a price seldom matters, and without it far more partial designs are dominated.
        heeded = dual.weights[2:] > 0
        while True:
            found, pairs = self._within_reach(groups, dual, reach, budget, heeded)
            broken = (found.columns @ self.limits.T > self.caps).any(axis=0)
            if not (broken & ~heeded).any():
                self.staircase = self._staircase(stacked([self.staircase, _in_order(found)]))
                return pairs
            heeded |= broken

    def _within_reach(
        self, groups: list[Designs], dual: Dual, reach: float, budget: float, heeded: Array
    ) -> tuple[Designs, int]:
        """The staircase of those within the limits that are heeded, and the work that it took."""
        limits, caps, multipliers = self.limits[heeded], self.caps[heeded], dual.weights[2:][heeded]
        # A feasible design within the reach is within it still when its overruns are priced, at any multipliers.
        scalings = [np.where(alone, factor, 1.0) for alone in np.diag(multipliers > 0) for factor in _PERTURBATIONS]
        perturbed = np.array([multipliers, *(multipliers * scaling for scaling in scalings)])
        priced = self.hazard + dual.weights[1] * self.quantity + perturbed @ limits
        most_priced = reach + perturbed @ caps + ROUNDING * dual.size
        room = Room(groups, np.vstack([priced, self.quantity, limits]), np.concatenate([most_priced, [budget], caps]))
        enumerator = Enumerator(self.plant.problem, self._criteria_with(limits), room, self.plant.deadline)
        found = enumerator.series(sorted(groups, key=lambda group: len(group.picks)))
        return self._staircase(room.fitting(found)), enumerator.total_pairs

    def _criteria_with(self, limits: Array) -> Criteria:
        return replace(self.criteria, limits=limits, limit_unreliability=np.zeros(len(limits)))

    def _staircase(self, designs: Designs) -> Designs:
        """The non-dominated ones that are reliable enough, least reliable first."""
        designs = designs.only(designs.hazards <= self.most_hazard)
        points = designs.columns @ self.criteria.goals.T
        rows = non_dominated(points, self.plant.deadline)
        return designs.only(rows[np.argsort(points[rows, 1])])
