"""Exchange moves: some modules give up resources so that others can use them.

A survey has measured the effect of each shortlisted filling alone. Adding effects predicts what several do together,
exactly where the modules are independent and roughly otherwise. A beam search decides one module at each *stage*,
and keeps the partial designs of lowest Lagrangian bound. No prediction is believed until its design is scored in full.

Where predictions are rough, a *verified* search scores each partial design in full before it keeps it, with the
modules that are still open left as they were. That is dear, so it spans only a window of neighbouring modules.
"""

import math
from typing import NamedTuple

import numpy as np

from redga.compiler import inline, variables
from redga.ga.arrays import Floats, Indices, Ints, Words, copy
from redga.ga.memetic.beam import Beam, admit, empty, is_repeat, new_beam
from redga.ga.memetic.local_search import LocalSearch
from redga.ga.memetic.modules import WINDOW, copy_module, differences
from redga.ga.memetic.multipliers import (
    Multipliers,
    bound_of,
    lagrangian_value,
    new_multipliers,
    optimise,
    rigidity,
    scatter,
    tabulate_completions,
)
from redga.ga.memetic.neighbourhood import note_outcome
from redga.ga.memetic.penalty import move_multiplier, multiplier_in_score_units
from redga.ga.memetic.shortlists import Shortlists
from redga.ga.rng import below, uniform
from redga.ga.scoring import faults, is_feasible, score
from redga.ga.search import Search, can_afford, count_bounds, evaluate
from redga.ga.sorting import new_keys, rank_key, sort_labels
from redga.model.arithmetic import TOLERANCE, is_better

_WIDEST = 2**14
_MOST_STATES = 2**21  # over all stages
# Steps of subgradient optimisation. A wider beam repays more of them.
_FEWEST_STEPS = 6
_MOST_STEPS = 200
_WIDTH_PER_STEP = 4
# So that a search that is repeated takes the modules in another order.
_ORDER_NOISE = 3.0


@variables
class Plan:
    """How the next move is sought."""

    width: int
    verified: bool
    target: float  # the score to beat


class Exchange(NamedTuple):
    plan: Plan
    multipliers: Multipliers
    beam: Beam
    previous: Floats  # the outcomes of the stage before
    order: Indices  # the module of each stage
    # By stage and state.
    parents: Indices
    ranks: Indices  # on the module's shortlist
    # Scratch space.
    outcome: Floats
    base: Indices
    keys: Ints


def new_exchange(subsystems: int, modules: int, limits: int) -> Exchange:
    widest = min(_WIDEST, _MOST_STATES // modules)
    return Exchange(
        plan=Plan(),
        multipliers=new_multipliers(modules, limits),
        beam=new_beam(widest, limits),
        previous=np.zeros((widest, limits + 1)),
        order=np.zeros(modules, np.uint32),
        parents=np.zeros((modules, widest), np.uint32),
        ranks=np.zeros((modules, widest), np.uint32),
        outcome=np.zeros(limits + 1),
        base=np.zeros(subsystems, np.uint32),
        keys=new_keys(modules),
    )


def exchange_move(search: Search, local: LocalSearch, exchange: Exchange, design: Indices) -> None:
    """Replace the design last surveyed by the best feasible one found that beats the plan's target."""
    plan, beam = exchange.plan, exchange.beam
    last = search_beam(search, local, exchange, design)
    for state in range(beam.size.states):
        if is_better(beam.bounds[state], plan.target) and can_afford(search, 2):
            _score_state(search, local, exchange, last, exchange.parents[last, state], exchange.ranks[last, state])
            if is_feasible(search.scoring) and is_better(score(search.scoring), plan.target):
                plan.target = score(search.scoring)
                copy(local.attempt, design)


def search_beam(search: Search, local: LocalSearch, exchange: Exchange, design: Indices) -> int:
    """Leave in the beam the most promising changes to the design last surveyed. Returns the last stage."""
    plan, beam = exchange.plan, exchange.beam
    plan.width = min(plan.width, len(exchange.previous))
    stages = min(len(exchange.order), WINDOW) if plan.verified else len(exchange.order)
    steps = min(_FEWEST_STEPS + plan.width // _WIDTH_PER_STEP, _MOST_STEPS)
    empty(beam, plan.width, math.inf)
    if can_afford(search, steps + stages * len(exchange.multipliers.vectors) + 1):
        copy(design, exchange.base)
        _prepare_stages(search, local, exchange, stages, steps)
        admit(beam, 0.0, local.origin)
        for stage in range(stages):
            _extend(search, local, exchange, stage)
    return stages - 1


def _prepare_stages(search: Search, local: LocalSearch, exchange: Exchange, stages: int, steps: int) -> None:
    """Choose the modules, their order and, in so many subgradient steps, the multipliers for their bounds."""
    plan, multipliers, shortlists = exchange.plan, exchange.multipliers, local.shortlists
    modules = len(exchange.order)
    first = below(search.rng, modules)
    for stage in range(stages):
        exchange.order[stage] = (first + stage) % modules

    limits = len(local.origin) - 1
    for limit in range(limits):
        multipliers.vectors[0, limit] = multiplier_in_score_units(local.penalty, local.origin[limits], limit)
    count_bounds(search, optimise(multipliers, shortlists, exchange.order, stages, local.origin, steps))
    if shortlists.modules.independent:  # then these are the best estimates, for the next descents and surveys too
        for limit in range(limits):
            move_multiplier(local.penalty, local.origin[limits], limit, multipliers.vectors[0, limit])

    if not plan.verified:
        _put_rigid_modules_first(exchange, shortlists, search.rng)
    scatter(multipliers, search.rng)
    tabulate_completions(multipliers, shortlists, exchange.order, stages)
    count_bounds(search, stages * len(multipliers.vectors))


def _put_rigid_modules_first(exchange: Exchange, shortlists: Shortlists, rng: Words) -> None:
    """The beam then stays narrow for long, and the last stages can use up the limits in small, cheap steps."""
    for module in range(len(exchange.order)):
        noise = 1.0 + _ORDER_NOISE * uniform(rng)
        exchange.keys[module] = rank_key(-noise * rigidity(exchange.multipliers, shortlists, module), module)
    sort_labels(exchange.keys, len(exchange.order), exchange.order)


def _extend(search: Search, local: LocalSearch, exchange: Exchange, stage: int) -> None:
    """Try each filling of this stage's module after each partial design. A first bound screens the filling."""
    beam, multipliers, outcome, shortlists = exchange.beam, exchange.multipliers, exchange.outcome, local.shortlists
    module = exchange.order[stage]
    parents = beam.size.states
    floor = _advance(exchange, stage)
    for rank in range(shortlists.lengths[module]):
        if not _afford_bound(search, beam):
            return
        effect = shortlists.effects[module, rank]
        if floor + lagrangian_value(multipliers.vectors[0], effect) >= beam.size.cutoff:
            continue
        changes = differences(shortlists.modules, module, shortlists.options[rank], exchange.base)
        for parent in range(parents):
            if not _afford_bound(search, beam):
                return
            for entry in range(len(outcome)):
                outcome[entry] = exchange.previous[parent, entry] + effect[entry]
            bound = bound_of(multipliers, outcome, stage + 1, beam.size.cutoff)
            if bound < beam.size.cutoff and exchange.plan.verified and changes:
                _score_state(search, local, exchange, stage, parent, rank)
                if faults(search.scoring):
                    continue
                note_outcome(search.scoring, outcome)
                count_bounds(search, 1)
                bound = bound_of(multipliers, outcome, stage + 1, beam.size.cutoff)
            if bound < beam.size.cutoff and not is_repeat(beam, lagrangian_value(multipliers.vectors[1], outcome)):
                state = admit(beam, bound, outcome)
                exchange.parents[stage, state] = parent
                exchange.ranks[stage, state] = rank


@inline
def _afford_bound(search: Search, beam: Beam) -> bool:
    """Count a bound, or else end the beam search. The budget must also cover verifying it, and scoring the child."""
    if not can_afford(search, 4):
        empty(beam, 1, math.inf)
        return False
    count_bounds(search, 1)
    return True


def _advance(exchange: Exchange, stage: int) -> float:
    """Make the beam's states the parents of a new stage. Returns their lowest bound, without this stage's effect."""
    plan, beam, multipliers = exchange.plan, exchange.beam, exchange.multipliers
    lowest = math.inf
    for parent in range(beam.size.states):
        copy(beam.outcomes[parent], exchange.previous[parent])
        lowest = min(lowest, lagrangian_value(multipliers.vectors[0], beam.outcomes[parent]))
    # A bound that rests on rough predictions may rank partial designs, but must not rule one out.
    rules_out = not plan.verified and plan.target < math.inf
    empty(beam, plan.width, plan.target - TOLERANCE * abs(plan.target) if rules_out else math.inf)
    completion: float = multipliers.completions[stage + 1, 0]
    return lowest + completion


def _score_state(search: Search, local: LocalSearch, exchange: Exchange, stage: int, parent: int, rank: int) -> None:
    trace_state(local, exchange, stage, parent, rank)
    evaluate(search, local.attempt)


def trace_state(local: LocalSearch, exchange: Exchange, stage: int, parent: int, rank: int) -> None:
    """Trace a partial design back through the stages, into `local.attempt`."""
    shortlists = local.shortlists
    copy(exchange.base, local.attempt)
    copy_module(shortlists.modules, exchange.order[stage], shortlists.options[rank], local.attempt)
    while stage > 0:
        stage -= 1
        filling = shortlists.options[exchange.ranks[stage, parent]]
        copy_module(shortlists.modules, exchange.order[stage], filling, local.attempt)
        parent = exchange.parents[stage, parent]
