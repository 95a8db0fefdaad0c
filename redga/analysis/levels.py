"""Values of the objective, and how far apart two of them are."""

import math
from typing import NamedTuple

from redga.model.arithmetic import is_better, probabilities_of
from redga.model.problem import Problem

# Where reliabilities are chosen too, a proof closes its gap only this far, as a share of the loss.
TUNED_TOLERANCE = 1e-6


class Level(NamedTuple):
    """A value of the objective, with its loss: the unreliability, the total that is minimised, or minus the life."""

    objective: float
    loss: float


class Levels(NamedTuple):
    """What a case's trials reached, and what they are measured against. Each is None where there is none."""

    best: Level | None
    mean: Level | None
    worst: Level | None
    optimum: Level | None
    baseline: Level | None
    published_best: Level | None


def level_at(problem: Problem, score: float) -> Level:
    """From the score of a stored design."""
    if problem.maximizes_reliability:
        return Level(*probabilities_of(score))
    return Level(-score if problem.maximizes_life else score, score)


def falls_short(problem: Problem, score: float, target: float) -> bool:
    """Whether a score is worse than the target's by more than rounding, or a proof's tolerance, can explain."""
    if problem.is_tuned and math.isfinite(score):
        return percent_above(level_at(problem, score).loss, level_at(problem, target).loss) > 100 * TUNED_TOLERANCE
    return is_better(target, score)


def percent_above(loss: float, least: float) -> float:
    """How far a loss is above `least`, in percent of it. It is negative if below, and 0 if they tie."""
    if not is_better(least, loss) and not is_better(loss, least):
        return 0.0
    return 100 * (loss - least) / abs(least) if least else math.copysign(math.inf, loss)
