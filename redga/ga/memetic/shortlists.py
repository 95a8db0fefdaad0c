"""Each subsystem's best options so far, and what each would do to the design last surveyed."""

from typing import NamedTuple

import numpy as np

from redga.compiler import inline
from redga.ga.arrays import Floats, Indices, Ints
from redga.ga.memetic.neighbourhood import Neighbourhood
from redga.ga.memetic.penalty import FAULTY

SHORTLIST = 24


class Shortlists(NamedTuple):
    lengths: Ints  # by subsystem
    options: Indices  # by rank, then subsystem, so that its rows read as designs
    effects: Floats  # by subsystem and rank: the change in the design's outcome
    order: Ints  # scratch space


def new_shortlists(options: Indices, limits: int, most_candidates: int) -> Shortlists:
    ranks, subsystems = options.shape
    effects = np.zeros((subsystems, ranks, limits + 1))
    return Shortlists(np.zeros(subsystems, np.int64), options, effects, np.zeros(most_candidates, np.int64))


def renew_shortlist(shortlists: Shortlists, subsystem: int, near: Neighbourhood, tried: int) -> None:
    """Keep the candidates of least penalised cost that no other one beats on the score and every limit."""
    order, effects = shortlists.order, shortlists.effects[subsystem]
    for place in range(tried):  # an insertion sort
        hole = place
        while hole > 0 and near.costs[order[hole - 1]] > near.costs[place]:
            order[hole] = order[hole - 1]
            hole -= 1
        order[hole] = place
    kept = 0
    for rank in range(tried):
        place = order[rank]
        if kept == len(effects) or near.costs[place] >= FAULTY:
            break
        for entry in range(effects.shape[1]):
            effects[kept, entry] = near.outcomes[place, entry] - near.outcomes[0, entry]
        if not _is_dominated(effects, kept):
            shortlists.options[kept, subsystem] = near.options[place]
            kept += 1
    shortlists.lengths[subsystem] = kept


@inline
def _is_dominated(effects: Floats, row: int) -> bool:
    """By an earlier row."""
    for other in range(row):
        no_worse = True
        for entry in range(effects.shape[1]):
            no_worse &= effects[other, entry] <= effects[row, entry]
        if no_worse:
            return True
    return False
