"""The adaptive penalty, an augmented Lagrangian.

Each limit's penalty is a parabola that starts one *margin* inside the limit, and whose slope at the limit is the
limit's multiplier. So using a resource always costs something, and subsystems compete for it. A multiplier rises
while local optima break its limit, and falls while they leave slack.
"""

import math
from typing import NamedTuple

import numpy as np

from redga.compiler import inline
from redga.ga.arrays import Floats, Words
from redga.ga.limit_sizes import limit_sizes, typical_sizes
from redga.ga.rng import uniform
from redga.ga.scoring import Scoring, excess, faults, score
from redga.model.ledger import HAZARD
from redga.model.problem import Problem

# The cost of each fault, above that of any design without one.
FAULTY = 1e200
# As shares of a limit, over the root of the number of subsystems.
_RESOURCE_MARGIN = 0.5
_HAZARD_MARGIN = 1.0
# The most that a multiplier moves at once, on a log scale, and in all.
_STEP = 0.3
_RANGE = 1e9
_TINY_HAZARD = 1e-300


class PenaltyManager(NamedTuple):
    # By limit.
    initial_multipliers: Floats
    multipliers: Floats
    usual_margins: Floats
    margins: Floats
    logarithmic: bool  # hazards span many orders of magnitude, so the cost takes their logarithm


def new_penalty_manager(problem: Problem, scoring: Scoring, severity: float) -> PenaltyManager:
    typical = typical_sizes(problem)
    sizes = limit_sizes(scoring, typical)
    multipliers = severity * (1.0 if problem.maximizes_reliability else typical[scoring.objective]) / sizes
    shares = np.where(scoring.limited == HAZARD, _HAZARD_MARGIN, _RESOURCE_MARGIN)
    margins = shares * sizes / math.sqrt(len(problem.subsystems))
    return PenaltyManager(multipliers, multipliers.copy(), margins, margins.copy(), problem.maximizes_reliability)


def vary_margins(penalty: PenaltyManager, rng: Words) -> None:
    """Stiffer and softer penalties lead to different local optima."""
    for limit in range(len(penalty.margins)):
        penalty.margins[limit] = penalty.usual_margins[limit] * math.exp(2.0 * uniform(rng) - 1.0)


def scale_margins(penalty: PenaltyManager, factor: float) -> None:
    for limit in range(len(penalty.margins)):
        penalty.margins[limit] *= factor


@inline
def penalised_cost(penalty: PenaltyManager, scoring: Scoring) -> float:
    """Of what was last scored. Lower is better."""
    fault_count = faults(scoring)
    if fault_count:
        return FAULTY * fault_count
    cost = math.log(max(score(scoring), _TINY_HAZARD)) if penalty.logarithmic else score(scoring)
    for limit in range(len(penalty.multipliers)):
        depth = max(0.0, excess(scoring, limit) + penalty.margins[limit])
        cost += 0.5 * penalty.multipliers[limit] / penalty.margins[limit] * depth * depth
    return cost


def violation(penalty: PenaltyManager, scoring: Scoring) -> float:
    """How far from feasible the design last scored is, whatever the multipliers."""
    total = FAULTY * faults(scoring)
    if total == 0.0:
        for limit in range(len(penalty.usual_margins)):
            total += max(0.0, excess(scoring, limit)) / penalty.usual_margins[limit]
    return total


@inline
def multiplier_in_score_units(penalty: PenaltyManager, scoring: Scoring, limit: int) -> float:
    """What one more unit of a limited quantity is worth, near the design last scored."""
    multiplier: float = penalty.multipliers[limit]
    return multiplier * score(scoring) if penalty.logarithmic else multiplier


def update_multipliers(penalty: PenaltyManager, scoring: Scoring) -> None:
    """A subgradient step, from the design last scored."""
    if faults(scoring):
        return
    for limit in range(len(penalty.multipliers)):
        direction = max(-1.0, min(excess(scoring, limit) / penalty.margins[limit], 1.0))
        moved = penalty.multipliers[limit] * math.exp(_STEP * direction)
        initial = penalty.initial_multipliers[limit]
        penalty.multipliers[limit] = max(initial / _RANGE, min(moved, initial * _RANGE))
