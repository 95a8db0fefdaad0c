"""The changes worth trying in one subsystem or module, and trying them."""

from typing import NamedTuple

import numpy as np

from redga.compiler import inline, variables
from redga.ga.arrays import Flags, Floats, Indices, Ints
from redga.ga.encoding import Encoding
from redga.ga.memetic.penalty import PenaltyManager, penalised_cost
from redga.ga.memetic.sweep import Sweep, score_option
from redga.ga.options import Options, add_option, replaced
from redga.ga.scoring import Scoring, excess, score
from redga.ga.search import Search, beats_best, can_afford, count_delta_evaluation, evaluate
from redga.model.ledger import SHORTFALL


@variables
class Counts:
    listed: int
    tried: int


class Neighbourhood(NamedTuple):
    """Candidate changes to one design. A subsystem's first candidate is its own option, which changes nothing."""

    counts: Counts
    # By candidate.
    subsystems: Ints
    options: Indices
    costs: Floats  # penalised
    outcomes: Floats  # see `note_outcome`
    is_listed: Flags  # by option


def most_neighbours(encoding: Encoding) -> int:
    """Of one option, itself included."""
    genes = encoding.empty_gene - encoding.first_gene + 1
    return int((np.minimum(genes, encoding.n_max) * genes).max()) + 2


def new_neighbourhood(search: Search, size: int) -> Neighbourhood:
    return Neighbourhood(
        counts=Counts(),
        subsystems=np.zeros(size, np.int64),
        options=np.zeros(size, np.uint32),
        costs=np.zeros(size),
        outcomes=np.zeros((size, len(search.scoring.ceilings) + 1)),
        is_listed=np.zeros(len(search.options.hashes), np.bool_),
    )


@inline
def note_outcome(scoring: Scoring, outcome: Floats) -> None:
    """The *outcome* of what was last scored is its excess over each limit, then its score."""
    limits = len(scoring.ceilings)
    for limit in range(limits):
        outcome[limit] = excess(scoring, limit)
    outcome[limits] = score(scoring)


def add_neighbours(options: Options, near: Neighbourhood, subsystem: int, option: int) -> None:
    """List the options that add, remove or replace one component, and the empty one where that is allowed."""
    encoding = options.encoding
    empty = encoding.empty_gene[subsystem]
    for position in range(encoding.n_max[subsystem]):
        old = options.genes[option, position]
        if position == 0 or old != options.genes[option, position - 1]:
            for new in range(encoding.first_gene[subsystem], empty + 1):
                add_candidate(options, near, replaced(options, subsystem, option, old, new))
    if encoding.optional[subsystem]:
        for position in range(encoding.n_max[subsystem]):
            options.new_genes[position] = empty
        add_candidate(options, near, add_option(options, subsystem, empty))


@inline
def add_candidate(options: Options, near: Neighbourhood, option: int) -> None:
    """Unless it is listed already, or lacks more parts than the subsystem's own option."""
    place, own_place = near.counts.listed, near.counts.tried
    if near.is_listed[option] or place == len(near.options):
        return
    if place > own_place and options.columns[option, SHORTFALL] > options.columns[near.options[own_place], SHORTFALL]:
        return
    near.options[place] = option
    near.is_listed[option] = True
    near.counts.listed = place + 1


def clear_candidates(near: Neighbourhood) -> None:
    for place in range(near.counts.listed):
        near.is_listed[near.options[place]] = False
    near.counts.listed = near.counts.tried = 0


@inline
def note_candidate(near: Neighbourhood, scoring: Scoring, subsystem: int, cost: float) -> None:
    """The next candidate to be tried was scored last."""
    place = near.counts.tried
    near.subsystems[place] = subsystem
    near.costs[place] = cost
    note_outcome(scoring, near.outcomes[place])
    near.counts.tried = place + 1


def try_candidates(
    search: Search, sweep: Sweep, penalty: PenaltyManager, near: Neighbourhood, design: Indices, subsystem: int
) -> None:
    """Score the design with each new candidate in the subsystem in focus, as far as the budget allows."""
    own = design[subsystem]
    while near.counts.tried < near.counts.listed and can_afford(search, 2):
        option = near.options[near.counts.tried]
        if sweep.is_incremental:
            score_option(sweep, search.scoring, search.options, option)
            count_delta_evaluation(search)
        else:
            design[subsystem] = option
            evaluate(search, design)
            design[subsystem] = own
        note_candidate(near, search.scoring, subsystem, penalised_cost(penalty, search.scoring, subsystem))
        if beats_best(search):
            design[subsystem] = option
            evaluate(search, design)
            design[subsystem] = own
