"""The adaptive penalty: a price on each limit, in the manner of an augmented Lagrangian.

Each limit's penalty is a parabola that starts one `reach` inside the limit, and whose slope at the limit is
the price. So using a resource always costs something, and subsystems bid for it against one another.
A price rises while local optima break the limit, and falls while they leave slack.
"""

import math
from typing import NamedTuple

import numpy as np

from redga.compiler import inline
from redga.ga.limit_sizes import limit_sizes, typical_sizes
from redga.ga.rng import Array, uniform
from redga.ga.scoring import Scoring, excess, faults
from redga.model.ledger import HAZARD
from redga.model.problem import Problem

# As shares of a limit, over the root of the number of subsystems.
_RESOURCE_REACH = 0.5
_HAZARD_REACH = 1.0
# The most that a price moves at once, on a log scale.
_PRICE_STEP = 0.3
FAULTY = 1e200
_PRICE_RANGE = 1e9
_TINY_HAZARD = 1e-300


class Prices(NamedTuple):
    opening: Array
    usual_reach: Array
    current: Array
    reach: Array
    logarithmic: bool  # hazards span many orders of magnitude, so merit takes their logarithm


def new_prices(problem: Problem, scoring: Scoring, severity: float) -> Prices:
    typical = typical_sizes(problem)
    sizes = limit_sizes(scoring, typical)
    opening = severity * (1.0 if problem.maximizes_reliability else typical[scoring.objective]) / sizes
    shares = np.where(scoring.limited == HAZARD, _HAZARD_REACH, _RESOURCE_REACH)
    reach = shares * sizes / math.sqrt(len(problem.subsystems))
    return Prices(opening, reach, opening.copy(), reach.copy(), problem.maximizes_reliability)


@inline
def reset_prices(prices: Prices) -> None:
    for limit in range(len(prices.current)):
        prices.current[limit] = prices.opening[limit]


@inline
def vary_reach(prices: Prices, rng: Array) -> None:
    """Stiffer and softer penalties lead to different local optima."""
    for limit in range(len(prices.reach)):
        prices.reach[limit] = prices.usual_reach[limit] * math.exp(2.0 * uniform(rng) - 1.0)


@inline
def scale_reach(prices: Prices, factor: float) -> None:
    for limit in range(len(prices.reach)):
        prices.reach[limit] *= factor


@inline
def merit(prices: Prices, scoring: Scoring) -> float:
    """The penalised score of what was last scored. Lower is better."""
    if faults(scoring):
        return FAULTY * faults(scoring)
    value: float = scoring.slots[scoring.objective]
    if prices.logarithmic:
        value = math.log(max(value, _TINY_HAZARD))
    for limit in range(len(prices.current)):
        depth = max(0.0, excess(scoring, limit) + prices.reach[limit])
        value += 0.5 * prices.current[limit] / prices.reach[limit] * depth * depth
    return value


@inline
def violation(prices: Prices, scoring: Scoring) -> float:
    """How far from feasible the design last scored is, whatever the prices."""
    if faults(scoring):
        return FAULTY * faults(scoring)
    total = 0.0
    for limit in range(len(prices.usual_reach)):
        total += max(0.0, excess(scoring, limit)) / prices.usual_reach[limit]
    return total


@inline
def marginal_price(prices: Prices, scoring: Scoring, limit: int) -> float:
    """What one more unit of a limited quantity is worth at the design last scored, in units of its score."""
    slope: float = prices.current[limit] * max(0.0, 1.0 + excess(scoring, limit) / prices.reach[limit])
    return slope * scoring.slots[scoring.objective] if prices.logarithmic else slope


def adjust_prices(prices: Prices, scoring: Scoring) -> None:
    if faults(scoring):
        return
    for limit in range(len(prices.current)):
        pull = max(-1.0, min(excess(scoring, limit) / prices.reach[limit], 1.0))
        price, opening = prices.current[limit] * math.exp(_PRICE_STEP * pull), prices.opening[limit]
        prices.current[limit] = max(opening / _PRICE_RANGE, min(price, opening * _PRICE_RANGE))
