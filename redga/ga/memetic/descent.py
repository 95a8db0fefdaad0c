"""Local search, one subsystem at a time, under the adaptive penalty."""

from typing import NamedTuple

from redga.ga.arrays import Indices
from redga.ga.memetic.exchange import Exchange
from redga.ga.memetic.neighbourhood import (
    Neighbourhood,
    add_candidate,
    add_neighbours,
    clear_candidates,
    try_candidates,
)
from redga.ga.memetic.penalty import PenaltyManager, scale_margins, update_multipliers
from redga.ga.memetic.shortlists import Shortlists, renew_shortlist
from redga.ga.memetic.sweep import Sweep, adopt, focus, start_sweep
from redga.ga.options import make_room, random_option
from redga.ga.rng import below
from redga.ga.search import Search, can_afford, evaluate
from redga.model.ledger import SHORTFALL

_MAX_SWEEPS = 30
# How much of a shortlist a descent tries, besides the neighbours.
_FAVOURITES = 4
# An exchange can make up for a large change, so a survey judges options on a nearly straight penalty.
_SURVEY_MARGIN = 16.0


class LocalSearch(NamedTuple):
    penalty: PenaltyManager
    sweep: Sweep
    near: Neighbourhood
    shortlists: Shortlists
    exchange: Exchange
    held: Indices  # every option in use: the rows of the shortlists and of the population's designs


def descend(search: Search, local: LocalSearch, design: Indices) -> None:
    """Give each subsystem in turn its best neighbouring option, until none changes."""
    sweep, near = local.sweep, local.near
    for _ in range(_MAX_SWEEPS):
        start_sweep(sweep, search.scoring, search.options, design, search.rng)
        changed = False
        for turn in range(len(design)):
            subsystem = sweep.order[turn]
            best = 0
            for place in range(_explore(search, local, design, subsystem, False)):
                if near.costs[place] < near.costs[best]:
                    best = place
            if best:
                adopt(sweep, search.scoring, search.options, design, subsystem, near.options[best])
                changed = True
        if not can_afford(search, 1):
            return
        evaluate(search, design)
        update_multipliers(local.penalty, search.scoring)
        if not changed:
            return


def survey(search: Search, local: LocalSearch, design: Indices) -> None:
    """Renew each subsystem's shortlist, and note what each entry would do to this design."""
    start_sweep(local.sweep, search.scoring, search.options, design, search.rng)
    scale_margins(local.penalty, _SURVEY_MARGIN)
    for level in range(len(design)):
        subsystem = local.sweep.conditioning.top_down[level]
        tried = _explore(search, local, design, subsystem, True)
        renew_shortlist(local.shortlists, subsystem, local.near, tried)
    scale_margins(local.penalty, 1 / _SURVEY_MARGIN)


def _explore(search: Search, local: LocalSearch, design: Indices, subsystem: int, widely: bool) -> int:
    """Try the subsystem's own option first, then its neighbours and its shortlist. Returns how many were tried."""
    options, near, shortlists, rng = search.options, local.near, local.shortlists, search.rng
    if not can_afford(search, 2):
        return 0
    clear_candidates(near)
    make_room(options, local.held, len(near.options))
    add_candidate(options, near, design[subsystem])
    add_neighbours(options, near, subsystem, design[subsystem])
    listed = shortlists.lengths[subsystem]
    for rank in range(listed if widely else min(listed, _FAVOURITES)):
        add_candidate(options, near, shortlists.options[rank, subsystem])
    if widely or options.columns[design[subsystem], SHORTFALL]:
        # Good options can lie far apart, so look also around another on the shortlist, or one of like parts.
        if listed and below(rng, 2):
            remote = shortlists.options[below(rng, listed), subsystem]
        else:
            remote = random_option(options, subsystem, rng, True)
        add_neighbours(options, near, subsystem, remote)
    focus(local.sweep, search.scoring, options, design, subsystem)
    return try_candidates(search, local.sweep, local.penalty, near, design, subsystem)
