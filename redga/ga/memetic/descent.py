"""Local search, one subsystem at a time, under the current prices."""

from typing import NamedTuple

from redga.compiler import inline
from redga.ga.memetic.neighbourhood import SHORTLIST, Neighbourhood, add_candidate, add_neighbours, try_candidates
from redga.ga.memetic.prices import FAULTY, Prices, adjust_prices, scale_reach
from redga.ga.options import NO_OPTION, make_room, random_option
from redga.ga.rng import Array, below
from redga.ga.scoring import adopt, focus, start_sweep
from redga.ga.search import Search, can_afford, evaluate

_MAX_SWEEPS = 30
# How much of a shortlist a descent tries, besides the neighbours.
_FAVOURITES = 4
_SURVEY_REACH = 16.0


class LocalSearch(NamedTuple):
    prices: Prices
    near: Neighbourhood
    held: Array  # every option in use: the rows of `shortlists` and of the population's designs
    shortlists: Array  # by rank, then subsystem: the best options met so far
    outcomes: Array  # of the shortlisted options, in the design last surveyed
    order: Array


def descend(search: Search, local: LocalSearch, design: Array) -> None:
    """Give each subsystem in turn its best neighbouring option, until none changes."""
    for _ in range(_MAX_SWEEPS):
        start_sweep(search.scoring, search.options, design)
        changes = 0
        _shuffle(local.order, search.rng)
        for subsystem in local.order:
            if not can_afford(search, 2):
                return
            count = _explore(search, local, design, subsystem, False)
            best = 0
            for place in range(1, count):
                if local.near.merits[place] < local.near.merits[best]:
                    best = place
            adopt(search.scoring, search.options, design, subsystem, local.near.candidates[best])
            changes += best > 0
        if not can_afford(search, 1):
            return
        evaluate(search, design)
        adjust_prices(local.prices, search.scoring)
        if not changes:
            return


@inline
def _shuffle(order: Array, rng: Array) -> None:
    for placed in range(len(order)):
        pick = below(rng, placed + 1)
        order[placed] = order[pick]
        order[pick] = placed


def survey(search: Search, local: LocalSearch, design: Array) -> None:
    """Renew each subsystem's shortlist, and note what each entry would do to this design."""
    start_sweep(search.scoring, search.options, design)
    # A trade can make up for a large change, so the shortlists are judged on a nearly straight penalty.
    scale_reach(local.prices, _SURVEY_REACH)
    for subsystem in range(len(design)):
        count = _explore(search, local, design, subsystem, True) if can_afford(search, 2) else 0
        _renew_shortlist(local, subsystem, count)
    scale_reach(local.prices, 1 / _SURVEY_REACH)


def _explore(search: Search, local: LocalSearch, design: Array, subsystem: int, widely: bool) -> int:
    """Try the subsystem's own option first, then its neighbours and its shortlist. Returns the count."""
    options, near = search.options, local.near
    make_room(options, local.held, len(near.candidates))
    count = add_candidate(options, near, 0, design[subsystem])
    count = add_neighbours(options, near, count, subsystem, design[subsystem])
    for rank in range(SHORTLIST if widely else _FAVOURITES):
        count = add_candidate(options, near, count, local.shortlists[rank, subsystem])
    if widely:
        # Good options can lie far apart, so look also around another on the shortlist, or one of like parts.
        remote = local.shortlists[below(search.rng, SHORTLIST), subsystem]
        if remote == NO_OPTION or below(search.rng, 2):
            remote = random_option(options, subsystem, search.rng, True)
        count = add_neighbours(options, near, count, subsystem, remote)
    focus(search.scoring, options, design, subsystem)
    return try_candidates(search, local.prices, near, count, design, subsystem)


@inline
def _renew_shortlist(local: LocalSearch, subsystem: int, count: int) -> None:
    """Keep the candidates of best merit that no other one beats on the score and every limit."""
    near, kept = local.near, 0
    order = near.order
    for place in range(count):
        hole = place
        while hole > 0 and near.merits[order[hole - 1]] > near.merits[place]:
            order[hole] = order[hole - 1]
            hole -= 1
        order[hole] = place
    for place in order[:count]:
        if (
            kept < SHORTLIST
            and near.merits[place] < FAULTY
            and not _is_dominated(near.outcomes[place], local.outcomes[subsystem], kept)
        ):
            local.shortlists[kept, subsystem] = near.candidates[place]
            for entry in range(near.outcomes.shape[1]):
                local.outcomes[subsystem, kept, entry] = near.outcomes[place, entry]
            kept += 1
    for rank in range(kept, SHORTLIST):
        local.shortlists[rank, subsystem] = NO_OPTION


@inline
def _is_dominated(outcome: Array, others: Array, count: int) -> bool:
    for other in range(count):
        no_worse = True
        for entry in range(len(outcome)):
            no_worse &= others[other, entry] <= outcome[entry]
        if no_worse:
            return True
    return False
