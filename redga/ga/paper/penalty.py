"""The squared penalty that rises with the generation: the paper's section 3.3.

    fitness = score + severity * scale * (1 + growth * generation)**2 * sum(weight * (excess / limit)**2)

`scale` is the best feasible score so far, so the penalty is in the objective's units whatever they are.
"""

import math
from typing import NamedTuple

import numpy as np

from redga.compiler import inline
from redga.ga.arrays import Floats
from redga.ga.limit_sizes import limit_sizes, typical_sizes
from redga.ga.scoring import Scoring, excess, faults, score
from redga.ga.search import Progress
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
    weights: Floats
    least_scale: float


def new_penalty(problem: Problem, scoring: Scoring, severity: float) -> Penalty:
    typical = typical_sizes(problem)
    discounts = np.where(scoring.limited == HAZARD, _HAZARD_DISCOUNT, 1.0)
    weights = severity * _WEIGHT_PER_SUBSYSTEM * len(problem.subsystems) * discounts
    least_scale = 1e-100 if problem.maximizes else typical[scoring.objective] / 10
    return Penalty(weights / limit_sizes(scoring, typical) ** 2, least_scale)


@inline
def score_and_violation(penalty: Penalty, scoring: Scoring) -> tuple[float, float]:
    """Of the design last scored."""
    fault_count = faults(scoring)
    if fault_count:
        return _FAULT * fault_count, 1.0
    violation = 0.0
    for limit in range(len(penalty.weights)):
        over = max(0.0, excess(scoring, limit))
        violation += penalty.weights[limit] * (over * over)
    return score(scoring), violation


@inline
def penalty_weight(penalty: Penalty, progress: Progress, leader_score: float) -> float:
    """What one unit of violation costs in this generation."""
    scale = progress.best_score if math.isfinite(progress.best_score) else leader_score
    rise = 1.0 + _GROWTH * progress.generation
    return max(abs(scale), penalty.least_scale) * rise * rise
