"""Lagrangian bounds on what the shortlists can still achieve.

Take any multipliers of 0 or more. A feasible design has no positive excess, so its score is at least its
*Lagrangian value*: its score plus the multipliers times its excesses. Where effects add up, that value is least when
each subsystem takes its option of least value, which bounds every way to complete a partial design. No one vector of
multipliers suits all partial designs, so a bound is the highest under several, scattered around the best.
"""

import math
from typing import NamedTuple

import numpy as np

from redga.compiler import inline
from redga.ga.arrays import Floats, Ints, Words, copy
from redga.ga.memetic.shortlists import Shortlists
from redga.ga.rng import uniform

# Vector 0 is the centre. The scattered ones follow, each at its own distance on a log scale.
_SCATTERED = 14
_NEAREST, _FARTHEST = 0.02, 1.5
# A multiplier this many times too high tells whether its limit can still be met at all.
_PROHIBITIVE = 1e6


class Multipliers(NamedTuple):
    vectors: Floats  # each has a multiplier for each limit, then 1 for the score
    spreads: Floats  # of the scattered vectors
    completions: Floats  # by stage, then vector: the least that the subsystems from that stage on can add


def new_multipliers(subsystems: int, limits: int) -> Multipliers:
    count = 1 + _SCATTERED + limits + 1
    vectors = np.zeros((count, limits + 1))
    vectors[:, limits] = 1.0
    spreads = np.geomspace(_NEAREST, _FARTHEST, _SCATTERED).round(3)  # rounded, to be the same on every platform
    return Multipliers(vectors, spreads, np.zeros((subsystems + 1, count)))


@inline
def lagrangian_value(vector: Floats, outcome: Floats) -> float:
    value = 0.0
    for entry in range(len(vector)):
        value += vector[entry] * outcome[entry]
    return value


def scatter(multipliers: Multipliers, rng: Words) -> None:
    """Draw the vectors around the centre. After them comes a prohibitive one for each limit, and last one of zeros."""
    vectors = multipliers.vectors
    for limit in range(vectors.shape[1] - 1):
        centre = vectors[0, limit]
        for vector in range(len(multipliers.spreads)):
            vectors[1 + vector, limit] = centre * math.exp(multipliers.spreads[vector] * (2.0 * uniform(rng) - 1.0))
        vectors[1 + len(multipliers.spreads) + limit, limit] = centre * _PROHIBITIVE


def tabulate_completions(multipliers: Multipliers, shortlists: Shortlists, order: Ints, stages: int) -> None:
    """For the first `stages` subsystems of this order."""
    completions = multipliers.completions
    for vector in range(len(multipliers.vectors)):
        completions[stages, vector] = 0.0
        for stage in range(stages - 1, -1, -1):
            least = least_value(multipliers.vectors[vector], shortlists, order[stage])
            completions[stage, vector] = completions[stage + 1, vector] + least


@inline
def least_value(vector: Floats, shortlists: Shortlists, subsystem: int) -> float:
    least = math.inf
    for rank in range(shortlists.lengths[subsystem]):
        least = min(least, lagrangian_value(vector, shortlists.effects[subsystem, rank]))
    return least


def recentre(multipliers: Multipliers, origin: Floats) -> None:
    """A step of dual ascent: move the centre to the vector that gives this outcome the highest bound."""
    best, highest = 0, -math.inf
    for vector in range(1 + len(multipliers.spreads)):
        bound = lagrangian_value(multipliers.vectors[vector], origin) + multipliers.completions[0, vector]
        if bound > highest:
            best, highest = vector, bound
    copy(multipliers.vectors[best], multipliers.vectors[0])


@inline
def bound_of(multipliers: Multipliers, outcome: Floats, stage: int, cutoff: float) -> float:
    """On a partial design whose subsystems from `stage` on are still open. It need not be exact past `cutoff`."""
    bound = -math.inf
    for vector in range(len(multipliers.vectors)):
        bound = max(
            bound, lagrangian_value(multipliers.vectors[vector], outcome) + multipliers.completions[stage, vector]
        )
        if bound >= cutoff:
            break
    return bound
