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
from redga.ga.rng import random_factor
from redga.ga.scoring import Scoring, excess, faults, score
from redga.model.ledger import HAZARD
from redga.model.problem import Problem

# The cost of each fault, above that of any design without one.
FAULTY = 1e200
# As shares of a limit, over the root of the number of subsystems.
_RESOURCE_MARGIN = 0.5
_HAZARD_MARGIN = 1.0
# The most that a multiplier moves: in a step, on a log scale; toward an estimate, as a factor; and in all.
_STEP = 0.3
_LEAP = 3.0
_RANGE = 1e9
_TINY_HAZARD = 1e-300
# How far `perturb` goes, on a log scale.
_MARGIN_NOISE = 2.0
_WEIGHT_NOISE = 1.0
_STRAIGHT_MARGIN = 32.0


class PenaltyManager(NamedTuple):
    # By limit.
    initial_multipliers: Floats
    multipliers: Floats
    usual_margins: Floats
    margins: Floats
    weights: Floats  # by subsystem: what the score counts for in its moves
    logarithmic: bool  # hazards span many orders of magnitude, so the cost takes their logarithm


def new_penalty_manager(problem: Problem, scoring: Scoring, severity: float) -> PenaltyManager:
    typical = typical_sizes(problem)
    sizes = limit_sizes(scoring, typical)
    multipliers = severity * (1.0 if problem.maximizes else typical[scoring.objective]) / sizes
    shares = np.where(scoring.limited == HAZARD, _HAZARD_MARGIN, _RESOURCE_MARGIN)
    margins = shares * sizes / math.sqrt(len(problem.subsystems))
    return PenaltyManager(
        initial_multipliers=multipliers,
        multipliers=multipliers.copy(),
        usual_margins=margins,
        margins=margins.copy(),
        weights=np.ones(len(problem.subsystems)),
        logarithmic=problem.maximizes,
    )


def perturb(penalty: PenaltyManager, rng: Words) -> None:
    """Stiffer and softer penalties, and favouring some subsystems over others, lead to different local optima."""
    for limit in range(len(penalty.margins)):
        penalty.margins[limit] = penalty.usual_margins[limit] * random_factor(rng, _MARGIN_NOISE)
    for subsystem in range(len(penalty.weights)):
        penalty.weights[subsystem] = random_factor(rng, _WEIGHT_NOISE)


def straighten(penalty: PenaltyManager) -> None:
    """Make the penalty nearly linear, for judging a large change that an exchange move could make up for."""
    for limit in range(len(penalty.margins)):
        penalty.margins[limit] = penalty.usual_margins[limit] * _STRAIGHT_MARGIN
    for subsystem in range(len(penalty.weights)):
        penalty.weights[subsystem] = 1.0


@inline
def penalised_cost(penalty: PenaltyManager, scoring: Scoring, subsystem: int) -> float:
    """Of what was last scored, as a move in this subsystem. Lower is better."""
    fault_count = faults(scoring)
    if fault_count:
        return FAULTY * fault_count
    cost = math.log(max(score(scoring), _TINY_HAZARD)) if penalty.logarithmic else score(scoring)
    weight: float = penalty.weights[subsystem]
    cost *= weight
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
def multiplier_in_score_units(penalty: PenaltyManager, near_score: float, limit: int) -> float:
    """What one more unit of a limited quantity is worth, near a design of this score."""
    multiplier: float = penalty.multipliers[limit]
    return multiplier * near_score if penalty.logarithmic else multiplier


def update_multipliers(penalty: PenaltyManager, scoring: Scoring) -> None:
    """A subgradient step, from the design last scored."""
    if faults(scoring):
        return
    for limit in range(len(penalty.multipliers)):
        direction = max(-1.0, min(excess(scoring, limit) / penalty.margins[limit], 1.0))
        _scale_multiplier(penalty, limit, math.exp(_STEP * direction))


def move_multiplier(penalty: PenaltyManager, near_score: float, limit: int, estimate: float) -> None:
    """Toward an estimate in the units of `multiplier_in_score_units`."""
    current = multiplier_in_score_units(penalty, near_score, limit)
    if current > 0.0:
        _scale_multiplier(penalty, limit, max(1.0 / _LEAP, min(estimate / current, _LEAP)))


def _scale_multiplier(penalty: PenaltyManager, limit: int, factor: float) -> None:
    initial = penalty.initial_multipliers[limit]
    penalty.multipliers[limit] = max(initial / _RANGE, min(penalty.multipliers[limit] * factor, initial * _RANGE))
