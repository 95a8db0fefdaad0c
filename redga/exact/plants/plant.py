"""Subsystems and blocks in series, by column generation. A block has too many designs to list them all.

The multipliers come from the designs met so far. Each block's cheapest designs under those multipliers join them,
until none is cheaper. That gives the Lagrangian bound of the whole plant. Then, as `knapsack.core` explains, only the
designs of a block whose reduced cost is within the gap need to be listed, and the rest is the knapsack.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from redga.exact.budget import Deadline, OutOfTime
from redga.exact.criteria import ROUNDING, Criteria
from redga.exact.knapsack.core import Abandoned
from redga.exact.knapsack.proof import Judge
from redga.exact.knapsack.steps import common_step, cutoff_below
from redga.exact.pareto import Array
from redga.exact.plants.enumeration import Enumerator, Room
from redga.exact.plants.groups import Groups, Linear
from redga.exact.plants.hulls import Prices
from redga.exact.plants.priced_block import PricedBlock
from redga.exact.subsystems.options import Designs, have_designs
from redga.model.arithmetic import CERTAIN_FAILURE
from redga.model.decomposition import decomposed, series_members
from redga.model.ledger import HAZARD
from redga.model.problem import Problem

_MOST_ROUNDS = 60
# Shares of one subsystem's mean cost: the gain that is worth another round, and the first budget for listing.
_LEAST_GAIN = 1e-4
_FIRST_BUDGET = 0.03
# The budget grows faster while the blocks list fewer designs than this, on average.
_FEW_DESIGNS = 30
_FAST_GROWTH, _SLOW_GROWTH = 2.5, 1.5


class Dual(NamedTuple):
    """Multipliers, and what they show."""

    weights: Array  # of the objective, then of each limit
    prices: Prices
    least_costs: Array  # of each lone subsystem, then of each block
    bound: float  # infinite if no design is feasible
    size: float  # of the terms that make up the bound


class Plant:
    """Every option of `subsystems` fits in the `room`, and no goal or limit rewards failure."""

    def __init__(
        self, problem: Problem, criteria: Criteria, subsystems: Sequence[Designs], room: Room, deadline: Deadline
    ) -> None:
        self.problem = problem
        self.criteria = criteria
        self.subsystems = subsystems
        self.room = room
        self.deadline = deadline
        members = series_members(decomposed(problem.blocks))
        self.lone = [subsystems[member] for member in members if isinstance(member, int)]
        self.blocks = [PricedBlock(member, subsystems, deadline) for member in members if not isinstance(member, int)]
        self.as_series = Groups(subsystems, deadline)

    def hazard_range(self) -> tuple[float, float]:
        """No structure is less reliable than its subsystems in series."""
        return sum(float(lone.hazards.min()) for lone in self.lone), self.as_series.hazard_range()[1]

    def lower_bound(self, linear: Linear) -> float:
        return self.dual(linear).bound

    def prove(self, linear: Linear, judge: Judge[Designs]) -> None:
        def report(bound: float) -> None:
            judge.raise_bound(bound + judge.offset)

        def offer_first_designs() -> None:
            if self._has_pools:
                self._pools().offer_first_designs(linear, judge)

        try:
            dual = self.dual(linear, report, offer_first_designs)
        except OutOfTime:
            with suppress(Abandoned):
                offer_first_designs()
            raise
        objectives = self.as_series.knapsack(linear)
        step = 0.0 if linear.weights[0, HAZARD] else common_step(objectives.values[:, 0])
        dearest = objectives.most(objectives.values[:, 0]).sum() + linear.weights[0, HAZARD] * CERTAIN_FAILURE

        def gap() -> float:
            cutoff = cutoff_below(judge.score - judge.offset, judge.offset, step)
            return float(min(cutoff, dearest + ROUNDING * abs(dearest)) - dual.bound)

        # The larger a block, the faster its listing grows with the budget.
        longest = max((len(block.steps) for block in self.blocks), default=1)
        budget = _FIRST_BUDGET * dual.size / len(self.subsystems) / longest or math.inf
        cleared = -math.ulp(0.0)  # every design whose reduced costs add up to no more has been considered
        while cleared < gap():
            budget = min(budget, gap())
            groups = self.listing(dual, budget)
            if have_designs(groups):
                Groups(groups, self.deadline).prove(linear, judge, dual.bound + budget + judge.offset)
            cleared = budget
            report(dual.bound + min(cleared, gap()))
            listed = sum(len(group.picks) for group in groups[len(self.lone) :])
            budget *= _FAST_GROWTH if listed < _FEW_DESIGNS * len(self.blocks) else _SLOW_GROWTH

    def listing(self, dual: Dual, budget: float) -> list[Designs]:
        """For each group, the designs that matter among those whose reduced cost is within the budget."""
        budget += ROUNDING * dual.size
        enumerator = Enumerator(self.problem, self.criteria, self.room, self.deadline)
        least_costs = iter(dual.least_costs.tolist())
        groups = [lone.only(dual.prices.costs(lone.columns) <= next(least_costs) + budget) for lone in self.lone]
        return groups + [block.listing(dual.prices, next(least_costs), budget, enumerator) for block in self.blocks]

    def dual(
        self,
        linear: Linear,
        report: Callable[[float], None] = lambda bound: None,
        before_long_search: Callable[[], None] = lambda: None,
    ) -> Dual:
        """Any multipliers give a true bound, so it does not matter that the rounds may end early."""
        objective_alone = np.eye(len(linear.weights))[0]
        weights = (self._pools() if self._has_pools else self.as_series).relax(linear).weights
        best, best_estimate = objective_alone, -math.inf
        for _ in range(_MOST_ROUNDS):
            dual = self._priced(linear, weights, exactly=False)
            if dual.bound == math.inf:
                return dual
            pools = self._pools()
            relaxation = pools.relax(linear)
            if weights[0]:
                report(dual.bound)
                # The bound, were the cheapest designs so far the cheapest of all.
                knapsack = pools.knapsack(linear)
                estimate = knapsack.least(knapsack.values @ weights).sum() - weights[1:] @ linear.caps
                if estimate > best_estimate:
                    best, best_estimate = weights, estimate
            is_close = relaxation.bound - best_estimate <= _LEAST_GAIN * dual.size / len(self.subsystems)
            if is_close or np.array_equal(weights, relaxation.weights):
                break
            weights = relaxation.weights
        before_long_search()
        if not weights[0] and (phase_1 := self._priced(linear, weights, exactly=True)).bound == math.inf:
            return phase_1
        if best is not dual.weights or any(block.is_searched for block in self.blocks):
            dual = self._priced(linear, best, exactly=True)
        report(dual.bound)
        return dual

    def _priced(self, linear: Linear, weights: Array, exactly: bool) -> Dual:
        prices = Prices.of(weights @ linear.weights)
        least_costs = [float(prices.costs(lone.columns).min()) for lone in self.lone]
        for block in self.blocks:
            self.deadline.check()
            least_costs.append(block.least_cost(prices, exactly))
        size = math.fsum(map(abs, least_costs)) + float(weights[1:] @ np.abs(linear.caps))
        bound = math.fsum(least_costs) - float(weights[1:] @ linear.caps) - ROUNDING * size
        if not weights[0]:
            # Without the objective, a positive bound means that every design overruns this blend of the limits.
            bound = math.inf if bound > 0 else -math.inf
        return Dual(weights, prices, np.array(least_costs), bound, size)

    @property
    def _has_pools(self) -> bool:
        return all(block.pool is not None for block in self.blocks)

    def _pools(self) -> Groups:
        return Groups([*self.lone, *(block.pool for block in self.blocks if block.pool is not None)], self.deadline)


def plant_of(problem: Problem, criteria: Criteria, subsystems: Sequence[Designs], deadline: Deadline) -> Plant | None:
    """None if some subsystem has no option that fits the limits."""
    room = Room.for_resources(subsystems, criteria)
    fitting = list(map(room.fitting, subsystems))
    return Plant(problem, criteria, fitting, room, deadline) if have_designs(fitting) else None
