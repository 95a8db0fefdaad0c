"""Exchange moves on the counts, where the reliabilities can make up for them.

Tuning has given a price to each limit that the reliabilities press against. A change of counts is judged as if any
amount of such a limit could be bought at that price, and with the reliabilities that are best at that price. The
other limits stay hard. The most promising changes are then tuned in earnest.
"""

import math

from redga.ga.arrays import Floats, Indices, copy
from redga.ga.memetic.exchange import Exchange, search_beam, trace_state
from redga.ga.memetic.local_search import LocalSearch, survey
from redga.ga.memetic.multipliers import lagrangian_value
from redga.ga.memetic.neighbourhood import add_candidate, add_neighbours, clear_candidates
from redga.ga.memetic.penalty import move_multiplier
from redga.ga.memetic.sweep import Sweep, focus, start_sweep
from redga.ga.options import make_room
from redga.ga.rng import uniform
from redga.ga.scoring import faults
from redga.ga.search import Search, can_afford, evaluate
from redga.ga.tuned.dials import is_used, reliability_in, turn
from redga.ga.tuned.quadratic import best_step, has_prices
from redga.ga.tuned.slopes import Tuner, measure, moved, probe
from redga.ga.tuned.tuning import WIDEST_RADIUS, tune
from redga.model.arithmetic import is_better

_MOST_STEPS = 8
_SHORT_STEP = 0.02
# A random reliability is tried now and then, since a bumpy cost can hide a better one behind a ridge.
_JUMP_RATE = 0.25


def tuned_exchange(
    search: Search, local: LocalSearch, exchange: Exchange, tuner: Tuner, design: Indices, attempts: int
) -> None:
    """Tune the design, and replace it by the best of so many changes if that is better."""
    plan, beam = exchange.plan, exchange.beam
    plan.verified = False
    plan.target = tune(search, local.sweep, tuner, design)
    if plan.target < math.inf or has_prices(tuner.model):
        _respond_to_prices(search, local, tuner, design)
    if not can_afford(search, 2):
        return
    evaluate(search, design)
    if faults(search.scoring):
        return
    survey(search, local, design)
    _fold_prices(local, tuner.model.prices)
    last = search_beam(search, local, exchange, design)
    for _ in range(min(attempts, beam.size.states)):
        state = _lowest(beam.bounds, beam.size.states)
        if not is_better(beam.bounds[state], plan.target):
            return
        beam.bounds[state] = math.inf
        trace_state(local, exchange, last, exchange.parents[last, state], exchange.ranks[last, state])
        reached = tune(search, local.sweep, tuner, local.attempt)
        if is_better(reached, plan.target):
            plan.target = reached
            copy(local.attempt, design)


def _lowest(values: Floats, count: int) -> int:
    lowest = 0
    for place in range(count):
        if values[place] < values[lowest]:
            lowest = place
    return lowest


def _fold_prices(local: LocalSearch, prices: Floats) -> None:
    """Move each priced limit out of the survey's effects, and into their scores."""
    shortlists, limits = local.shortlists, len(prices) - 1
    for limit in range(limits):
        if prices[limit] > 0.0:
            local.origin[limit] = 0.0
            for module in range(len(shortlists.lengths)):
                for rank in range(shortlists.lengths[module]):
                    effect = shortlists.effects[module, rank]
                    effect[limits] += prices[limit] * effect[limit]
                    effect[limit] = 0.0


def _respond_to_prices(search: Search, local: LocalSearch, tuner: Tuner, design: Indices) -> None:
    """Give the options that a survey will try their best reliabilities, and tell the penalty of the prices."""
    options, near, sweep, dials = search.options, local.near, local.sweep, tuner.dials
    for limit in range(len(tuner.model.limit_sizes)):
        if tuner.model.prices[limit] > 0.0:
            move_multiplier(local.penalty, tuner.here[len(tuner.here) - 1], limit, tuner.model.prices[limit])
    start_sweep(sweep, search.scoring, options, design)
    for level in range(len(design)):
        subsystem = sweep.conditioning.top_down[level]
        clear_candidates(near)
        make_room(options, local.held, local.most_new_options)
        add_candidate(options, near, design[subsystem])
        add_neighbours(options, near, subsystem, design[subsystem])
        for rank in range(local.shortlists.lengths[local.module_of[subsystem]]):
            add_candidate(options, near, local.shortlists.options[rank, subsystem])
        focus(sweep, search.scoring, options, design, subsystem)
        for dial in range(dials.first[subsystem], dials.first[subsystem + 1]):
            tuner.dial[0] = dial
            for place in range(1, near.counts.listed):
                if is_used(dials, options, dial, near.options[place]):
                    _respond(search, sweep, tuner, near.options[place])


def _respond(search: Search, sweep: Sweep, tuner: Tuner, option: int) -> None:
    """Newton's method on the Lagrangian, for the model's first variable in an option of the subsystem in focus."""
    dials, dial, region = tuner.dials, tuner.dial[0], tuner.model.region
    if not (can_afford(search, 3) and probe(search, sweep, option, tuner.here)):
        return
    if uniform(search.rng) < _JUMP_RATE:
        anywhere = dials.low[dial] + uniform(search.rng) * (dials.high[dial] - dials.low[dial])
        _accepts(search, sweep, tuner, option, anywhere)
    region.radius = WIDEST_RADIUS
    for _ in range(_MOST_STEPS):
        if not can_afford(search, 4):
            return
        measure(search, sweep, tuner, 0, option)
        step = best_step(tuner.model, 0)
        if not _accepts(search, sweep, tuner, option, moved(tuner.reliabilities[0], step)):
            region.radius = abs(step) / 4
        if abs(step) < _SHORT_STEP:
            return


def _accepts(search: Search, sweep: Sweep, tuner: Tuner, option: int, reliability: float) -> bool:
    """Keep this reliability if it lowers the Lagrangian."""
    dials, dial, prices = tuner.dials, tuner.dial[0], tuner.model.prices
    former = reliability_in(dials, search.options, dial, option)
    is_defined = turn(dials, search.options, dial, option, reliability) and probe(search, sweep, option, tuner.there)
    if is_defined and lagrangian_value(prices, tuner.there) < lagrangian_value(prices, tuner.here):
        copy(tuner.there, tuner.here)
        return True
    turn(dials, search.options, dial, option, former)
    return False
