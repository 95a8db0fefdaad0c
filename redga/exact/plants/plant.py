"""Subsystems and blocks in series, by column generation. A block has too many designs to list them all.

The multipliers come from the designs met so far. Each block's cheapest designs under those multipliers join them,
until none is cheaper. That gives the Lagrangian bound of the whole plant. Then, as `knapsack.core` explains, only the
designs of a block whose reduced cost is within the gap need to be listed, and the rest is the knapsack.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from redga.exact.budget import Deadline, OutOfTime
from redga.exact.criteria import ROUNDING, Criteria
from redga.exact.knapsack.core import Abandoned
from redga.exact.knapsack.proof import Judge
from redga.exact.knapsack.steps import common_step, cutoff_below
from redga.exact.pareto import Array
from redga.exact.plants.enumeration import Enumerator, Room
from redga.exact.plants.groups import Groups, Linear
from redga.exact.plants.priced_block import PricedBlock
from redga.exact.subsystems.options import Designs, Prices, have_designs
from redga.model.arithmetic import CERTAIN_FAILURE
from redga.model.ledger import HAZARD
from redga.model.problem import Problem
from redga.model.structures.decomposition import decomposed, series_members

if TYPE_CHECKING:
    from redga.exact.subsystems.pool import Pool

_MOST_ROUNDS = 60
# Shares of one subsystem's mean cost: the gain that is worth another round, and the first budget for listing.
_LEAST_GAIN = 2e-3
_FIRST_BUDGET = 0.03
# The whole cost is usually a few times the price of the limits.
_PRICE_SCALE = 4.0
# The budget grows faster while the blocks list fewer designs than this, on average.
_FEW_DESIGNS = 30
_FAST_GROWTH, _SLOW_GROWTH = 2.5, 1.5
# After a round that listed nothing new.
_IDLE_GROWTH = 4.0
# A pool first lists about this many options at the most, and so many times more whenever that was too few.
_FIRST_LISTING, _LISTING_GROWTH = 100, 5


class Dual(NamedTuple):
    """Multipliers, and what they show."""

    weights: Array  # of the objective, then of each limit
    prices: Prices
    least_costs: Array  # of each lone subsystem, then of each block
    bound: float  # infinite if no design is feasible
    size: float  # of the terms that make up the bound


class Plant:
    """No goal or limit rewards failure. A subsystem has a pool, or else has all its options that fit in the `room`."""

    def __init__(
        self,
        problem: Problem,
        criteria: Criteria,
        subsystems: Sequence[Designs],
        room: Room,
        deadline: Deadline,
        pools: "Mapping[int, Pool]",
    ) -> None:
        self.problem = problem
        self.criteria = criteria
        self.subsystems = list(subsystems)  # the blocks share this list, and so see the pools grow
        self.room = room
        self.deadline = deadline
        self.pools = pools
        members = series_members(decomposed(problem.blocks))
        self.lone_indices = dict.fromkeys(member for member in members if isinstance(member, int))
        self.blocks = [PricedBlock(block, self.subsystems, deadline) for block in members if not isinstance(block, int)]
        self.outlines = Groups(_outlines(subsystems, pools), deadline)

    @property
    def lone(self) -> list[Designs]:
        return [self.subsystems[index] for index in self.lone_indices]

    def hazard_range(self) -> tuple[float, float]:
        """No structure is less reliable than its subsystems in series."""
        least = sum(float(self.outlines.groups[index].hazards.min()) for index in self.lone_indices)
        return least, self.outlines.hazard_range()[1]

    def bound_and_multipliers(self, linear: Linear) -> tuple[float, Array]:
        dual = self.dual(linear)
        return dual.bound, dual.weights

    def lower_bound(self, linear: Linear) -> float:
        return self.dual(linear).bound

    def prove(self, linear: Linear, judge: Judge[Designs]) -> None:
        def report(bound: float) -> None:
            judge.raise_bound(bound + judge.offset)

        def offer_first_designs() -> None:
            if self._has_met_designs:
                self._designs_met().offer_first_designs(linear, judge)

        try:
            dual = self.dual(linear, report, offer_first_designs)
        except OutOfTime:
            with suppress(Abandoned):
                offer_first_designs()
            raise
        objectives = self.outlines.knapsack(linear)
        step = 0.0 if linear.weights[0, HAZARD] else common_step(objectives.values[:, 0])
        dearest = objectives.most(objectives.values[:, 0]).sum() + linear.weights[0, HAZARD] * CERTAIN_FAILURE
        # Under a limit on the objective itself, no feasible design lies beyond that limit.
        dearest = linear.caps[(linear.weights[1:] == linear.weights[0]).all(axis=1)].min(initial=dearest)

        def cutoff() -> float:
            return min(cutoff_below(judge.score - judge.offset, judge.offset, step), dearest + ROUNDING * abs(dearest))

        def gap() -> float:
            return float(cutoff() - dual.bound)

        # The larger a block, the faster its listing grows with the budget.
        longest = max((len(block.steps) for block in self.blocks), default=1)
        budget = _FIRST_BUDGET * dual.size / len(self.subsystems) / longest or math.inf
        cleared = -math.ulp(0.0)  # every design whose reduced costs add up to no more has been considered
        most = _FIRST_LISTING
        searched: list[bytes] = []
        while cleared < gap():
            budget = min(budget, gap())
            reached = self._fill_pools(dual, budget, linear.with_cutoff(cutoff()), most)
            groups = self.listing(dual, max(reached, 0.0))
            contents = [group.picks.tobytes() for group in groups]
            is_new, searched = contents != searched, contents
            if is_new and have_designs(groups):
                Groups(groups, self.deadline).prove(linear, judge, dual.bound + max(reached, 0.0) + judge.offset)
            cleared = max(cleared, reached)
            report(dual.bound + min(cleared, gap()))
            if reached < budget:
                most *= _LISTING_GROWTH
                continue
            budget *= self._growth(groups) if is_new else _IDLE_GROWTH

    def _growth(self, groups: list[Designs]) -> float:
        listed = sum(len(group.picks) for group in groups[len(self.lone_indices) :])
        return _FAST_GROWTH if listed < _FEW_DESIGNS * len(self.blocks) else _SLOW_GROWTH

    def _fill_pools(self, dual: Dual, budget: float, capped: Linear, most: int) -> float:
        """Add the options that a design within the budget and the caps may hold. Returns the budget, perhaps cut."""
        if not self.pools:
            return budget
        rounding = ROUNDING * dual.size
        reached = budget + 2 * rounding
        caps = self.outlines.caps_of_each(capped, dual.weights)
        for index, pool in self.pools.items():
            self.deadline.check()
            if index in self.lone_indices:
                reached = pool.add_near_cheapest(dual.prices, reached, caps[index], most)
            else:
                reached = pool.add_near_hull(dual.prices, reached, caps[index]._replace(hazard=math.inf), most)
            self.subsystems[index] = pool.designs
        return budget if reached == budget + 2 * rounding else reached - 2 * rounding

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
        weights = (
            (self._designs_met() if self._has_met_designs else Groups(self.subsystems, self.deadline))
            .relax(linear)
            .weights
        )
        best, best_estimate = objective_alone, -math.inf
        for _ in range(_MOST_ROUNDS):
            dual = self._priced(linear, weights, exactly=False)
            if dual.bound == math.inf:
                return dual
            met = self._designs_met()
            relaxation = met.relax(linear)
            if weights[0]:
                report(dual.bound)
                # The bound, were the cheapest designs so far the cheapest of all.
                knapsack = met.knapsack(linear)
                estimate = knapsack.least(knapsack.values @ weights).sum() - weights[1:] @ linear.caps
                if estimate > best_estimate:
                    best, best_estimate = weights, estimate
            # Where the limits barely bind, their small price is all that keeps a listing short, so it sets the scale.
            scale = min(dual.size, _PRICE_SCALE * relaxation.weights[1:] @ np.abs(linear.caps) or math.inf)
            is_close = relaxation.bound - best_estimate <= _LEAST_GAIN * scale / len(self.subsystems)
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
        for index, pool in self.pools.items():
            self.deadline.check()
            (pool.add_cheapest if index in self.lone_indices else pool.add_hull)(prices)
            self.subsystems[index] = pool.designs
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
    def _has_met_designs(self) -> bool:
        return all(block.pool is not None for block in self.blocks)

    def _designs_met(self) -> Groups:
        return Groups([*self.lone, *(block.pool for block in self.blocks if block.pool is not None)], self.deadline)


def plant_of(
    problem: Problem,
    criteria: Criteria,
    subsystems: Sequence[Designs],
    deadline: Deadline,
    pools: "Mapping[int, Pool] | None" = None,
) -> Plant | None:
    """None if some subsystem has no option that fits the limits."""
    pools = pools or {}
    room = Room.for_resources(_outlines(subsystems, pools), criteria)
    fitting = [options if index in pools else room.fitting(options) for index, options in enumerate(subsystems)]
    return Plant(problem, criteria, fitting, room, deadline, pools) if have_designs(fitting) else None


def _outlines(subsystems: Sequence[Designs], pools: "Mapping[int, Pool]") -> list[Designs]:
    return [pools[index].outline if index in pools else options for index, options in enumerate(subsystems)]
