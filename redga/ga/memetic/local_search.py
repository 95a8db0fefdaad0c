"""Local search, one subsystem at a time, under the adaptive penalty."""

from typing import NamedTuple

from redga.ga.arrays import Floats, Indices, Ints, copy
from redga.ga.memetic.modules import copy_module, differences
from redga.ga.memetic.neighbourhood import (
    Neighbourhood,
    add_candidate,
    add_neighbours,
    clear_candidates,
    note_candidate,
    note_outcome,
    try_candidates,
)
from redga.ga.memetic.penalty import PenaltyManager, penalised_cost, perturb, straighten, update_multipliers
from redga.ga.memetic.shortlists import Shortlists, renew_shortlist
from redga.ga.memetic.sweep import Sweep, adopt, draw_order, focus, start_sweep
from redga.ga.options import NO_OPTION, make_room, random_option
from redga.ga.rng import below
from redga.ga.search import Search, can_afford, evaluate
from redga.model.ledger import SHORTFALL

# More sweeps lead to fewer different designs. The exchange move that follows does the rest.
_FEWEST_SWEEPS = 2
_FEW_PARTS = 8
# For a design that still lacks parts.
_EXTRA_SWEEPS = 30
# How much of a shortlist a descent tries, besides the neighbours.
_FAVOURITES = 4


class LocalSearch(NamedTuple):
    penalty: PenaltyManager
    sweep: Sweep
    near: Neighbourhood
    shortlists: Shortlists
    module_of: Ints  # by subsystem
    origin: Floats  # the outcome of the design last surveyed
    attempt: Indices  # scratch space for a design
    held: Indices  # every option in use: the rows of the shortlists and of the population's designs
    most_new_options: int  # that the candidates for one module can add to the table
    sweeps: int


def usual_sweeps(parts: int) -> int:
    """For modules of up to this many parts. A sweep changes one part of each subsystem, so a large one takes more."""
    return max(_FEWEST_SWEEPS, parts - _FEW_PARTS)


def descend(search: Search, local: LocalSearch, design: Indices) -> None:
    """Give each subsystem in turn its best neighbouring option, under a penalty that is perturbed for this design."""
    sweep, near = local.sweep, local.near
    perturb(local.penalty, search.rng)
    for finished in range(1, local.sweeps + _EXTRA_SWEEPS):
        start_sweep(sweep, search.scoring, search.options, design)
        draw_order(sweep, search.rng)
        changed = False
        for turn in range(len(design)):
            subsystem = sweep.order[turn]
            _start_candidates(search, local)
            _explore(search, local, design, subsystem, False)
            best = 0
            for place in range(near.counts.tried):
                if near.costs[place] < near.costs[best]:
                    best = place
            if best:
                adopt(sweep, search.scoring, search.options, design, subsystem, near.options[best])
                changed = True
        if not can_afford(search, 1):
            return
        evaluate(search, design)
        update_multipliers(local.penalty, search.scoring)
        if not changed or (finished >= local.sweeps and not search.scoring.slots[SHORTFALL]):
            return


def survey(search: Search, local: LocalSearch, design: Indices) -> None:
    """Renew each module's shortlist, and note what each entry would do to this design, the one last scored."""
    modules = local.shortlists.modules
    note_outcome(search.scoring, local.origin)
    start_sweep(local.sweep, search.scoring, search.options, design)
    straighten(local.penalty)
    for module in range(len(local.shortlists.lengths)):
        _start_candidates(search, local)
        formers = _try_former_fillings(search, local, design, module)
        for place in range(modules.starts[module], modules.starts[module + 1]):
            _explore(search, local, design, modules.members[place], True)
        renew_shortlist(local.shortlists, module, local.near, design, local.origin, formers)


def _start_candidates(search: Search, local: LocalSearch) -> None:
    clear_candidates(local.near)
    make_room(search.options, local.held, local.most_new_options)


def _try_former_fillings(search: Search, local: LocalSearch, design: Indices, module: int) -> int:
    """Score those on the shortlist that differ from the design in several subsystems. Returns their number."""
    shortlists, modules, near = local.shortlists, local.shortlists.modules, local.near
    subsystem = modules.members[modules.starts[module]]
    for rank in range(shortlists.lengths[module]):
        filling = shortlists.options[rank]
        if differences(modules, module, filling, design) > 1 and can_afford(search, 2):
            copy_module(modules, module, filling, shortlists.former[near.counts.listed])
            copy(design, local.attempt)
            copy_module(modules, module, filling, local.attempt)
            evaluate(search, local.attempt)
            near.options[near.counts.listed] = NO_OPTION
            near.counts.listed += 1
            note_candidate(near, search.scoring, subsystem, penalised_cost(local.penalty, search.scoring, subsystem))
    return near.counts.listed


def _explore(search: Search, local: LocalSearch, design: Indices, subsystem: int, widely: bool) -> None:
    """Try the subsystem's own option first, then its neighbours and its options on the shortlist."""
    options, near, shortlists, rng = search.options, local.near, local.shortlists, search.rng
    if not can_afford(search, 2):
        return
    own = design[subsystem]
    listed = shortlists.lengths[local.module_of[subsystem]]
    add_candidate(options, near, own)
    for rank in range(listed if widely else min(listed, _FAVOURITES)):
        add_candidate(options, near, shortlists.options[rank, subsystem])
    add_neighbours(options, near, subsystem, own)
    if widely or options.columns[own, SHORTFALL]:
        # Good options can lie far apart, so look also around another on the shortlist, or one of like parts.
        if listed and below(rng, 2):
            remote = shortlists.options[below(rng, listed), subsystem]
        else:
            remote = random_option(options, subsystem, rng, True)
        add_neighbours(options, near, subsystem, remote)
    focus(local.sweep, search.scoring, options, design, subsystem)
    try_candidates(search, local.sweep, local.penalty, near, design, subsystem)
