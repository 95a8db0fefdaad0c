"""Prices at which the subsystems' favourite options together just use up the limits.

The penalty's own prices wander. These come from a survey instead, and make the margin of a deep trade as
narrow as it can be.
"""

import math

from redga.ga.memetic.descent import LocalSearch
from redga.ga.memetic.neighbourhood import SHORTLIST
from redga.ga.options import NO_OPTION
from redga.ga.rng import Array, uniform

_STEPS = 300
_FIRST_STEP, _SHRINK = 0.4, 0.985


def clear_market(local: LocalSearch, prices: Array, origin: Array, design: Array, rng: Array) -> None:
    """Climb to the prices of highest bound, and give each subsystem of the design its favourite at those.

    `origin` is the surveyed design's outcome. Both it and `prices` have an entry for each limit, then the score's.
    """
    limits, proposal, step = len(prices) - 1, local.near.outcomes[0], _FIRST_STEP
    highest, proposal[limits] = _take_favourites(local, prices, origin, design), 1.0
    for _ in range(_STEPS):
        for limit in range(limits):
            proposal[limit] = prices[limit] * math.exp(step * (2.0 * uniform(rng) - 1.0))
        bound = _take_favourites(local, proposal, origin, design)
        if bound > highest:
            highest = bound
            for limit in range(limits):
                prices[limit] = proposal[limit]
        step *= _SHRINK
    _take_favourites(local, prices, origin, design)


def _take_favourites(local: LocalSearch, prices: Array, origin: Array, design: Array) -> float:
    """Returns the priced outcome predicted for the design, which no trade can score below."""
    start = 0.0
    for entry in range(len(origin)):
        start += prices[entry] * origin[entry]
    bound = start
    for subsystem in range(len(design)):
        least = math.inf
        for rank in range(SHORTLIST):
            if local.shortlists[rank, subsystem] != NO_OPTION:
                priced = 0.0
                for entry in range(len(origin)):
                    priced += prices[entry] * local.outcomes[subsystem, rank, entry]
                if priced < least:
                    least, design[subsystem] = priced, local.shortlists[rank, subsystem]
        bound += least - start
    return bound
