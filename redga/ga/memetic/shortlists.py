"""Each module's best fillings so far, and what each would do to the design last surveyed."""

from typing import NamedTuple

import numpy as np

from redga.compiler import inline
from redga.ga.arrays import Floats, Indices, Ints
from redga.ga.memetic.modules import Modules, copy_module
from redga.ga.memetic.neighbourhood import Neighbourhood
from redga.ga.memetic.penalty import FAULTY
from redga.ga.sorting import new_keys, rank_key, sort_labels

_SHORT = 32
_LONG = 64
MANY_PARTS = 12
_FEW_LIMITS = 2


class Shortlists(NamedTuple):
    modules: Modules
    lengths: Ints  # by module
    options: Indices  # by rank, then subsystem, so that its rows read as designs
    effects: Floats  # by module and rank: the change in the design's outcome
    # For renewing one.
    former: Indices  # rows of `options`, for the candidates that change several subsystems
    keys: Ints
    order: Indices


def shortlist_length(parts: int, limits: int) -> int:
    """For modules of up to this many parts. With many parts or limits, many fillings are nearly as good as the best."""
    return _LONG if parts > MANY_PARTS or limits > _FEW_LIMITS else _SHORT


def new_shortlists(modules: Modules, options: Indices, limits: int, most_candidates: int) -> Shortlists:
    count = len(modules.starts) - 1
    return Shortlists(
        modules=modules,
        lengths=np.zeros(count, np.int64),
        options=options,
        effects=np.zeros((count, len(options), limits + 1)),
        former=np.zeros_like(options),
        keys=new_keys(most_candidates),
        order=np.zeros(most_candidates, np.uint32),
    )


def renew_shortlist(
    shortlists: Shortlists, module: int, near: Neighbourhood, design: Indices, origin: Floats, formers: int
) -> None:
    """Keep the candidates of least penalised cost that no other one beats on the score and every limit.

    The first `formers` candidates are the rows of `former`. Each of the rest changes one subsystem of the design,
    whose own outcome is `origin`.
    """
    tried, effects = near.counts.tried, shortlists.effects[module]
    for place in range(tried):
        shortlists.keys[place] = rank_key(near.costs[place], place)
    sort_labels(shortlists.keys, tried, shortlists.order)
    kept = 0
    for rank in range(tried):
        place = shortlists.order[rank]
        if kept == len(effects) or near.costs[place] >= FAULTY:
            break
        for entry in range(len(origin)):
            effects[kept, entry] = near.outcomes[place, entry] - origin[entry]
        if _is_dominated(effects, kept):
            continue
        filling = shortlists.options[kept]
        if place < formers:
            copy_module(shortlists.modules, module, shortlists.former[place], filling)
        else:
            copy_module(shortlists.modules, module, design, filling)
            filling[near.subsystems[place]] = near.options[place]
        kept += 1
    shortlists.lengths[module] = kept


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
