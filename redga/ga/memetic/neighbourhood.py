"""The options worth trying in one subsystem, and trying them."""

from typing import NamedTuple

import numpy as np

from redga.compiler import inline, variables
from redga.ga.arrays import Flags, Floats, Indices
from redga.ga.encoding import Encoding
from redga.ga.memetic.penalty import PenaltyManager, penalised_cost
from redga.ga.memetic.sweep import Sweep, score_option
from redga.ga.options import NO_OPTION, Options, add_option, replaced
from redga.ga.scoring import Scoring, excess, score
from redga.ga.search import Search, beats_best, can_afford, evaluate
from redga.model.ledger import SHORTFALL


@variables
class Candidates:
    count: int


class Neighbourhood(NamedTuple):
    candidates: Candidates
    # By candidate. The first is the subsystem's own option.
    options: Indices
    costs: Floats  # penalised
    outcomes: Floats  # see `note_outcome`
    listed: Flags  # by option: whether it is among the candidates


def most_neighbours(encoding: Encoding) -> int:
    """Of one option, itself included."""
    genes = encoding.empty_gene - encoding.first_gene + 1
    return int((np.minimum(genes, encoding.n_max) * genes).max()) + 2


def new_neighbourhood(search: Search, size: int) -> Neighbourhood:
    return Neighbourhood(
        candidates=Candidates(),
        options=np.zeros(size, np.uint32),
        costs=np.zeros(size),
        outcomes=np.zeros((size, len(search.scoring.ceilings) + 1)),
        listed=np.zeros(len(search.options.hashes), np.bool_),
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
        add_candidate(options, near, add_option(options, subsystem, options.new_genes[0]))


@inline
def add_candidate(options: Options, near: Neighbourhood, option: int) -> None:
    """Unless it is listed already, or lacks more parts than the subsystem's own option."""
    count = near.candidates.count
    if option == NO_OPTION or near.listed[option]:
        return
    if count and options.columns[option, SHORTFALL] > options.columns[near.options[0], SHORTFALL]:
        return
    near.options[count] = option
    near.listed[option] = True
    near.candidates.count = count + 1


def clear_candidates(near: Neighbourhood) -> None:
    for place in range(near.candidates.count):
        near.listed[near.options[place]] = False
    near.candidates.count = 0


def try_candidates(
    search: Search, sweep: Sweep, penalty: PenaltyManager, near: Neighbourhood, design: Indices, subsystem: int
) -> int:
    """Score the design with each candidate in the subsystem in focus. Returns how many the budget allowed."""
    own = design[subsystem]
    for place in range(near.candidates.count):
        if not can_afford(search, 2):
            return place
        score_option(sweep, search.scoring, search.options, near.options[place])
        search.progress.evaluations += 1
        near.costs[place] = penalised_cost(penalty, search.scoring)
        note_outcome(search.scoring, near.outcomes[place])
        if beats_best(search):
            design[subsystem] = near.options[place]
            evaluate(search, design)
            design[subsystem] = own
    return near.candidates.count
