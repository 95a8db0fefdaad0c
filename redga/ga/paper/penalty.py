"""The squared penalty that rises with the generation: the paper's section 3.3.

    fitness = score + severity * scale * (1 + growth * generation)**2 * sum(weight * (excess / limit)**2)

`scale` is the best feasible score so far, so the penalty is in the objective's units whatever they are.
"""

import math
from typing import NamedTuple

import numpy as np

from redga.compiler import inline
from redga.ga.limit_sizes import limit_sizes, typical_sizes
from redga.ga.rng import Array
from redga.ga.scoring import Scoring, excess, faults
from redga.ga.search import GENERATION, Search
from redga.model.ledger import HAZARD
from redga.model.problem import Problem

_GROWTH = 0.005
# One part is a smaller share of a larger system's limit, so the weight grows with the subsystems.
_WEIGHT_PER_SUBSYSTEM = 0.5
# One part changes a hazard by a far larger share than it changes a resource.
_HAZARD_DISCOUNT = 0.15
# Ranks a design with a fault behind any that merely breaks limits.
_FAULT = 1e150


class Penalty(NamedTuple):
    weights: Array
    least_scale: float


def new_penalty(problem: Problem, scoring: Scoring, severity: float) -> Penalty:
    typical = typical_sizes(problem)
    discounts = np.where(scoring.limited == HAZARD, _HAZARD_DISCOUNT, 1.0)
    weights = severity * _WEIGHT_PER_SUBSYSTEM * len(problem.subsystems) * discounts
    least_scale = 1e-100 if problem.maximizes_reliability else typical[scoring.objective] / 10
    return Penalty(weights / limit_sizes(scoring, typical) ** 2, least_scale)


@inline
def score_and_violation(penalty: Penalty, scoring: Scoring) -> tuple[float, float]:
    """Of the design last scored."""
    if faults(scoring):
        return _FAULT * faults(scoring), 1.0
    violation = 0.0
    for limit in range(len(penalty.weights)):
        violation += penalty.weights[limit] * max(0.0, excess(scoring, limit)) ** 2
    return scoring.slots[scoring.objective], violation


@inline
def pressure(penalty: Penalty, search: Search, leader_score: float) -> float:
    """What one unit of violation costs in this generation."""
    score = search.best_score[0] if math.isfinite(search.best_score[0]) else leader_score
    rise: float = 1.0 + _GROWTH * search.counters[GENERATION]
    return max(abs(score), penalty.least_scale) * rise * rise
