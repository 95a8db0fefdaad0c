"""Lagrangian bounds on what the shortlists can still achieve.

Take any multipliers of 0 or more. A feasible design has no positive excess, so its score is at least its
*Lagrangian value*: its score plus the multipliers times its excesses. Where effects add up, that value is least when
each module takes its filling of least value, which bounds every way to complete a partial design. No one vector of
multipliers suits all partial designs, so a bound is the highest under several, scattered around the best.
"""

import math
from typing import NamedTuple

import numpy as np

from redga.compiler import inline
from redga.ga.arrays import Floats, Indices, Words, add_to, copy
from redga.ga.memetic.shortlists import Shortlists
from redga.ga.rng import random_factor

# Vector 0 is the centre. The scattered ones follow, each at its own distance on a log scale.
_SCATTERED = 14
_NEAREST, _FARTHEST = 0.02, 1.5
# A multiplier this many times too high tells whether its limit can still be met at all.
_PROHIBITIVE = 1e6
# The subgradient steps shrink by this much in all, on a log scale.
_FIRST_STEP = 0.5
_STEP_DECAY = 4.0
# In `rigidity`, what the size of a change counts for beside its reduced cost.
_SIZE_WEIGHT = 0.02


class Multipliers(NamedTuple):
    vectors: Floats  # each has a multiplier for each limit, then 1 for the score
    spreads: Floats  # of the scattered vectors
    completions: Floats  # by stage, then vector: the least that the modules from that stage on can add
    # Scratch space.
    trial: Floats
    outcome: Floats


def new_multipliers(modules: int, limits: int) -> Multipliers:
    count = 1 + _SCATTERED + limits + 1
    vectors = np.zeros((count, limits + 1))
    vectors[:, limits] = 1.0
    spreads = np.geomspace(_NEAREST, _FARTHEST, _SCATTERED).round(3)  # rounded, to be the same on every platform
    return Multipliers(vectors, spreads, np.zeros((modules + 1, count)), np.zeros(limits + 1), np.zeros(limits + 1))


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
            vectors[1 + vector, limit] = centre * random_factor(rng, multipliers.spreads[vector])
        vectors[1 + len(multipliers.spreads) + limit, limit] = centre * _PROHIBITIVE


def tabulate_completions(multipliers: Multipliers, shortlists: Shortlists, order: Indices, stages: int) -> None:
    """For the first `stages` modules of this order."""
    completions = multipliers.completions
    for vector in range(len(multipliers.vectors)):
        completions[stages, vector] = 0.0
        for stage in range(stages - 1, -1, -1):
            least, _ = _favourite(multipliers.vectors[vector], shortlists, order[stage])
            completions[stage, vector] = completions[stage + 1, vector] + least


@inline
def _favourite(vector: Floats, shortlists: Shortlists, module: int) -> tuple[float, int]:
    """The least Lagrangian value on a module's shortlist, and its rank."""
    least, favourite = math.inf, 0
    for rank in range(shortlists.lengths[module]):
        value = lagrangian_value(vector, shortlists.effects[module, rank])
        if value < least:
            least, favourite = value, rank
    return least, favourite


def rigidity(multipliers: Multipliers, shortlists: Shortlists, module: int) -> float:
    """How little it can cost to leave the module's favourite: a reduced cost, plus a share of the change's size."""
    centre, effects = multipliers.vectors[0], shortlists.effects[module]
    least, favourite = _favourite(centre, shortlists, module)
    cheapest = math.inf
    for rank in range(shortlists.lengths[module]):
        if rank != favourite:
            size = 0.0
            for limit in range(len(centre) - 1):
                size += centre[limit] * abs(effects[rank, limit] - effects[favourite, limit])
            reduced_cost = lagrangian_value(centre, effects[rank]) - least
            cheapest = min(cheapest, reduced_cost + _SIZE_WEIGHT * size)
    return cheapest


def optimise(
    multipliers: Multipliers, shortlists: Shortlists, order: Indices, stages: int, origin: Floats, steps: int
) -> int:
    """Subgradient optimisation: move the centre to where it gives a design with this outcome the highest bound.

    The subgradient is the excess that the modules' favourites would have together. Steps are on a log scale.
    Returns how many were taken, each of which computes one bound.
    """
    centre, trial, outcome = multipliers.vectors[0], multipliers.trial, multipliers.outcome
    limits = len(centre) - 1
    copy(centre, trial)
    highest = -math.inf
    for step in range(steps):
        copy(origin, outcome)
        for stage in range(stages):
            _, favourite = _favourite(trial, shortlists, order[stage])
            add_to(outcome, shortlists.effects[order[stage], favourite])
        bound = lagrangian_value(trial, outcome)
        if bound > highest:
            highest = bound
            copy(trial, centre)
        norm = 0.0
        for limit in range(limits):
            norm += abs(trial[limit] * outcome[limit])
        if not 0.0 < norm < math.inf:
            return step + 1
        length = _FIRST_STEP * math.exp(-_STEP_DECAY * step / steps)
        for limit in range(limits):
            trial[limit] *= math.exp(length * trial[limit] * outcome[limit] / norm)
    return steps


@inline
def bound_of(multipliers: Multipliers, outcome: Floats, stage: int, cutoff: float) -> float:
    """On a partial design whose modules from `stage` on are still open. It need not be exact past `cutoff`."""
    bound = -math.inf
    for vector in range(len(multipliers.vectors)):
        bound = max(
            bound, lagrangian_value(multipliers.vectors[vector], outcome) + multipliers.completions[stage, vector]
        )
        if bound >= cutoff:
            break
    return bound
