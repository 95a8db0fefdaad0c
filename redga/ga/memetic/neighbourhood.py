"""The options worth trying in one subsystem, and trying them."""

from typing import NamedTuple

import numpy as np

from redga.ga.encoding import EMPTY, FIRST, N_MAX, Encoding
from redga.ga.memetic.prices import Prices, merit
from redga.ga.options import NO_OPTION, Options, replaced
from redga.ga.rng import Array
from redga.ga.scoring import excess, score_option
from redga.ga.search import EVALUATIONS, Search, beats_best, can_afford, evaluate
from redga.model.ledger import SHORTFALL

SHORTLIST = 24


class Neighbourhood(NamedTuple):
    candidates: Array
    merits: Array
    outcomes: Array  # for each candidate: the excess over each limit, then the score
    order: Array
    listed: Array  # by option: whether it is among the candidates


def most_candidates(encoding: Encoding) -> int:
    genes = encoding.subsystems[:, EMPTY] - encoding.subsystems[:, FIRST] + 1
    return int(2 * (np.minimum(genes, encoding.subsystems[:, N_MAX]) * genes).max()) + SHORTLIST + 2


def new_neighbourhood(search: Search) -> Neighbourhood:
    size = most_candidates(search.options.encoding)
    return Neighbourhood(
        candidates=np.zeros(size, np.uint32),
        merits=np.zeros(size),
        outcomes=np.zeros((size, len(search.scoring.ceilings) + 1)),
        order=np.zeros(size, np.uint32),
        listed=np.zeros(len(search.options.keys), np.bool_),
    )


def add_neighbours(options: Options, near: Neighbourhood, count: int, subsystem: int, option: int) -> int:
    """List the options that add, remove or replace one component. Returns the new count."""
    layout = options.encoding.subsystems
    for position in range(layout[subsystem, N_MAX]):
        old = options.genes[option, position]
        if position == 0 or old != options.genes[option, position - 1]:
            for new in range(layout[subsystem, FIRST], layout[subsystem, EMPTY] + 1):
                count = add_candidate(options, near, count, replaced(options, subsystem, option, old, np.uint32(new)))
    return count


def add_candidate(options: Options, near: Neighbourhood, count: int, option: int) -> int:
    if option == NO_OPTION or near.listed[option]:
        return count
    if count and options.columns[option, SHORTFALL] > options.columns[near.candidates[0], SHORTFALL]:
        return count
    near.candidates[count], near.listed[option] = option, True
    return count + 1


def try_candidates(
    search: Search, prices: Prices, near: Neighbourhood, count: int, design: Array, subsystem: int
) -> int:
    """Score the design with each candidate in its focused subsystem. Returns how many the budget allowed."""
    scoring, own, limits = search.scoring, design[subsystem], len(search.scoring.ceilings)
    for place in range(count):
        near.listed[near.candidates[place]] = False
    for place in range(count):
        if not can_afford(search, 2):
            return place
        score_option(scoring, search.options, near.candidates[place])
        search.counters[EVALUATIONS] += 1
        near.merits[place], near.outcomes[place, limits] = (merit(prices, scoring), scoring.slots[scoring.objective])
        for limit in range(limits):
            near.outcomes[place, limit] = excess(scoring, limit)
        if beats_best(search):
            design[subsystem] = near.candidates[place]
            evaluate(search, design)
            design[subsystem] = own
    return count
