"""Exchange moves: some subsystems give up resources so that others can use them.

A survey has measured the effect of each shortlisted option alone. Adding effects predicts what several do together,
exactly for a series without formulas and roughly otherwise. A beam search decides one subsystem at each stage, and
keeps the partial designs of lowest Lagrangian bound. No prediction is believed until its design is scored in full.
"""

import math
from typing import NamedTuple

import numpy as np

from redga.ga.arrays import Floats, Indices, Ints, Words, copy
from redga.ga.memetic.beam import Beam, admit, empty, is_repeat, new_beam
from redga.ga.memetic.multipliers import (
    Multipliers,
    bound_of,
    lagrangian_value,
    new_multipliers,
    recentre,
    scatter,
    tabulate_completions,
)
from redga.ga.memetic.neighbourhood import note_outcome
from redga.ga.memetic.penalty import PenaltyManager, multiplier_in_score_units
from redga.ga.memetic.shortlists import Shortlists
from redga.ga.rng import below, uniform
from redga.ga.scoring import faults, is_feasible, score
from redga.ga.search import Search, can_afford, evaluate
from redga.ga.sorting import new_keys, rank_key, sort_labels
from redga.model.arithmetic import TOLERANCE, is_better

_MOST_STATES = 2**23  # over all stages
_WIDEST = 2**16
_WINDOW = 12
_ASCENT_STEPS = 4


class Exchange(NamedTuple):
    multipliers: Multipliers
    beam: Beam
    previous: Floats  # the outcomes of the stage before
    order: Ints  # the subsystem of each stage
    # By stage and state.
    parents: Indices
    options: Indices
    # Scratch space.
    origin: Floats
    outcome: Floats
    base: Indices
    attempt: Indices
    keys: Ints
    labels: Indices


def new_exchange(subsystems: int, limits: int) -> Exchange:
    widest = max(1, min(_WIDEST, _MOST_STATES // subsystems))
    return Exchange(
        multipliers=new_multipliers(subsystems, limits),
        beam=new_beam(widest, limits),
        previous=np.zeros((widest, limits + 1)),
        order=np.zeros(subsystems, np.int64),
        parents=np.zeros((subsystems, widest), np.uint32),
        options=np.zeros((subsystems, widest), np.uint32),
        origin=np.zeros(limits + 1),
        outcome=np.zeros(limits + 1),
        base=np.zeros(subsystems, np.uint32),
        attempt=np.zeros(subsystems, np.uint32),
        keys=new_keys(subsystems),
        labels=np.zeros(subsystems, np.uint32),
    )


def exchange_moves(
    search: Search,
    exchange: Exchange,
    shortlists: Shortlists,
    penalty: PenaltyManager,
    top_down: Ints,
    design: Indices,
    width: int,
    target: float,
    verified: bool,
) -> None:
    """Replace a surveyed design, the last one scored, by the best feasible one found that beats it and `target`."""
    scoring, multipliers = search.scoring, exchange.multipliers
    width = min(width, len(exchange.previous))
    if is_feasible(scoring):
        target = min(target, score(scoring))
    note_outcome(scoring, exchange.origin)
    copy(design, exchange.base)
    for limit in range(len(scoring.ceilings)):
        multipliers.vectors[0, limit] = multiplier_in_score_units(penalty, scoring, limit)

    stages = min(len(design), _WINDOW) if verified else len(design)
    first = below(search.rng, len(design))
    for stage in range(stages):
        exchange.order[stage] = top_down[(first + stage) % len(design)]
    for _ in range(min(_ASCENT_STEPS + width // 16, 40)):
        scatter(multipliers, search.rng)
        tabulate_completions(multipliers, shortlists, exchange.order, stages)
        recentre(multipliers, exchange.origin)
    scatter(multipliers, search.rng)
    if not verified:
        _order_by_reduced_cost(exchange, shortlists, stages, search.rng)
    tabulate_completions(multipliers, shortlists, exchange.order, stages)

    cutoff = math.inf if verified else target - TOLERANCE * abs(target) if target < math.inf else target
    empty(exchange.beam, width, cutoff)
    admit(exchange.beam, 0.0, exchange.origin)
    for stage in range(stages):
        _extend(search, exchange, shortlists, stage, width, cutoff, verified)

    for state in range(exchange.beam.size.states):
        if is_better(exchange.beam.bounds[state], target) and can_afford(search, 2):
            _score_state(
                search, exchange, stages - 1, exchange.parents[stages - 1, state], exchange.options[stages - 1, state]
            )
            if is_feasible(scoring) and is_better(score(scoring), target):
                target = score(scoring)
                copy(exchange.attempt, design)


def _order_by_reduced_cost(exchange: Exchange, shortlists: Shortlists, stages: int, rng: Words) -> None:
    centre = exchange.multipliers.vectors[0]
    for stage in range(stages):
        subsystem = exchange.order[stage]
        least, best = math.inf, 0
        effects = shortlists.effects[subsystem]
        for rank in range(shortlists.lengths[subsystem]):
            value = lagrangian_value(centre, effects[rank])
            if value < least:
                least, best = value, rank
        second = math.inf
        for rank in range(shortlists.lengths[subsystem]):
            if rank != best:
                second = min(second, lagrangian_value(centre, effects[rank]) - least)
        exchange.keys[stage] = rank_key(-second * (1.0 + 0.5 * uniform(rng)), subsystem)
    sort_labels(exchange.keys, stages, exchange.labels)
    for stage in range(stages):
        exchange.order[stage] = exchange.labels[stage]


def _extend(
    search: Search, exchange: Exchange, shortlists: Shortlists, stage: int, width: int, cutoff: float, verified: bool
) -> None:
    beam, multipliers, outcome = exchange.beam, exchange.multipliers, exchange.outcome
    subsystem = exchange.order[stage]
    parents = beam.size.states
    centre = multipliers.vectors[0]
    lowest = math.inf
    for parent in range(parents):
        copy(beam.outcomes[parent], exchange.previous[parent])
        lowest = min(lowest, lagrangian_value(centre, beam.outcomes[parent]))
    lowest += multipliers.completions[stage + 1, 0]
    empty(beam, width, cutoff)
    for rank in range(shortlists.lengths[subsystem]):
        option, effect = shortlists.options[rank, subsystem], shortlists.effects[subsystem, rank]
        if lowest + lagrangian_value(centre, effect) >= beam.size.cutoff:
            continue
        for parent in range(parents):
            if not can_afford(search, 3):
                return
            for entry in range(len(outcome)):
                outcome[entry] = exchange.previous[parent, entry] + effect[entry]
            search.progress.evaluations += 1
            bound = bound_of(multipliers, outcome, stage + 1, beam.size.cutoff)
            if not bound < beam.size.cutoff:
                continue
            if verified and option != exchange.base[subsystem]:
                _score_state(search, exchange, stage, parent, option)
                note_outcome(search.scoring, outcome)
                bound = (
                    math.inf if faults(search.scoring) else bound_of(multipliers, outcome, stage + 1, beam.size.cutoff)
                )
            if bound < beam.size.cutoff and not is_repeat(beam, lagrangian_value(multipliers.vectors[1], outcome)):
                state = admit(beam, bound, outcome)
                exchange.parents[stage, state] = parent
                exchange.options[stage, state] = option


def _score_state(search: Search, exchange: Exchange, stage: int, parent: int, option: int) -> None:
    attempt = exchange.attempt
    copy(exchange.base, attempt)
    attempt[exchange.order[stage]] = option
    for earlier in range(stage - 1, -1, -1):
        attempt[exchange.order[earlier]] = exchange.options[earlier, parent]
        parent = exchange.parents[earlier, parent]
    evaluate(search, attempt)
