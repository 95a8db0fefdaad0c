"""Local search over several subsystems at once: some give up resources so that others can use them.

A survey has measured what each shortlisted move does alone. Adding those effects predicts what several do
together, exactly for separable problems and roughly for others, so a promising trade is scored in full
before it is believed. A move's *loss* is its effect on the score plus the price of what it uses. A trade
can beat a target only while its losses stay within a margin, which keeps the search small.
"""

import math
from typing import NamedTuple

import numpy as np

from redga.compiler import inline
from redga.ga.memetic.descent import LocalSearch
from redga.ga.memetic.neighbourhood import SHORTLIST
from redga.ga.memetic.prices import marginal_price
from redga.ga.options import NO_OPTION
from redga.ga.rng import Array
from redga.ga.scoring import excess, is_feasible
from redga.ga.search import EVALUATIONS, Search, can_afford, evaluate
from redga.ga.sorting import shell_sort
from redga.model.arithmetic import is_better

_MAX_MOVES = 12
_INDEX_MASK = 2**24 - 1


class Market(NamedTuple):
    prices: Array  # of each limit, then 1 for the score
    keys: Array
    # The moves, least loss first.
    losses: Array
    subsystems: Array
    options: Array
    effects: Array
    # The trade being put together: its moves, and the totals after each.
    chosen: Array
    summed_losses: Array
    summed_effects: Array
    busy: Array
    start: Array
    attempt: Array


def new_market(subsystems: int, limits: int) -> Market:
    moves = subsystems * SHORTLIST
    return Market(
        prices=np.ones(limits + 1),
        keys=np.zeros(moves, np.int64),
        losses=np.zeros(moves + 1),
        subsystems=np.zeros(moves, np.uint32),
        options=np.zeros(moves, np.uint32),
        effects=np.zeros((moves, limits + 1)),
        chosen=np.zeros(_MAX_MOVES, np.int64),
        summed_losses=np.zeros(_MAX_MOVES + 1),
        summed_effects=np.zeros((_MAX_MOVES + 1, limits + 1)),
        busy=np.zeros(subsystems, np.bool_),
        start=np.zeros(subsystems, np.uint32),
        attempt=np.zeros(subsystems, np.uint32),
    )


def open_market(search: Search, local: LocalSearch, market: Market) -> None:
    """Take the prices that hold at the design last scored."""
    for limit in range(len(market.prices) - 1):
        market.prices[limit] = marginal_price(local.prices, search.scoring, limit)
    _note_origin(search, market)


@inline
def _note_origin(search: Search, market: Market) -> float:
    """Returns the priced outcome of the design last scored."""
    scoring, limits, origin = search.scoring, len(market.prices) - 1, market.summed_effects[0]
    origin[limits] = priced = float(scoring.slots[scoring.objective])
    for limit in range(limits):
        origin[limit] = excess(scoring, limit)
        priced += market.prices[limit] * origin[limit]
    return priced


def trade(search: Search, local: LocalSearch, market: Market, design: Array, target: float, effort: int) -> None:
    """Replace a surveyed design, the last one scored, by the best feasible trade found that beats it and `target`.

    Trades of one move are tried first, then of two, and so on, until `effort` of them have been tried.
    """
    scoring, bound = search.scoring, _note_origin(search, market)
    if is_feasible(scoring):
        target = min(target, scoring.slots[scoring.objective])
    for subsystem in range(len(design)):
        market.start[subsystem] = market.attempt[subsystem] = design[subsystem]
    bound += _list_moves(local, market, design, target - bound)
    stop = min(search.counters[EVALUATIONS] + effort, search.max_evaluations - 1)
    for size in range(1, _MAX_MOVES + 1):
        before = search.counters[EVALUATIONS]
        target = _try_trades(search, market, design, size, bound, target, stop)
        if search.counters[EVALUATIONS] == before:
            return


@inline
def _list_moves(local: LocalSearch, market: Market, design: Array, margin: float) -> float:
    """Sort the moves by loss. A gain counts as no loss; the sum of the gains, negative, is returned."""
    origin, count, gains = market.summed_effects[0], 0, 0.0
    for subsystem in range(len(design)):
        gain = 0.0
        for rank in range(SHORTLIST):
            option = local.shortlists[rank, subsystem]
            if option != NO_OPTION and option != design[subsystem]:
                loss = 0.0
                for entry in range(len(origin)):
                    loss += market.prices[entry] * (local.outcomes[subsystem, rank, entry] - origin[entry])
                gain = min(gain, loss)
                if loss < 2.0 * abs(margin):
                    market.keys[count] = np.float64(max(loss, 0.0)).view(np.int64) & ~_INDEX_MASK | (
                        subsystem * SHORTLIST + rank
                    )
                    count += 1
        gains += gain
    shell_sort(market.keys, count)
    for move in range(count):
        subsystem, rank = divmod(market.keys[move] & _INDEX_MASK, SHORTLIST)
        market.losses[move] = np.int64(market.keys[move] & ~_INDEX_MASK).view(np.float64)
        market.subsystems[move], market.options[move] = subsystem, local.shortlists[rank, subsystem]
        for entry in range(len(origin)):
            market.effects[move, entry] = local.outcomes[subsystem, rank, entry] - origin[entry]
    market.losses[count] = math.inf
    return gains


@inline
def _try_trades(
    search: Search, market: Market, design: Array, size: int, bound: float, target: float, stop: int
) -> float:
    """Go depth first through the trades of `size` moves. Returns the new target."""
    limits, depth, move = len(market.prices) - 1, 0, 0
    while True:
        # Later moves lose at least as much as this one.
        least_loss = market.summed_losses[depth] + (size - depth) * market.losses[move]
        if not least_loss < target - bound or search.counters[EVALUATIONS] >= stop or not can_afford(search, 2):
            if depth == 0:
                return target
            depth -= 1
            move = market.chosen[depth]
            market.busy[market.subsystems[move]] = False
        elif not market.busy[market.subsystems[move]]:
            market.chosen[depth], worst = move, -math.inf
            for entry in range(limits + 1):
                market.summed_effects[depth + 1, entry] = (
                    market.summed_effects[depth, entry] + market.effects[move, entry]
                )
            if depth + 1 < size:
                market.summed_losses[depth + 1] = market.summed_losses[depth] + market.losses[move]
                market.busy[market.subsystems[move]] = True
                depth += 1
            else:
                search.counters[EVALUATIONS] += 1
                for limit in range(limits):
                    worst = max(worst, market.summed_effects[size, limit])
                if (worst <= 0.0) & is_better(market.summed_effects[size, limits], target):
                    target = _confirm(search, market, design, size, target)
        move += 1


def _confirm(search: Search, market: Market, design: Array, size: int, target: float) -> float:
    attempt, scoring = market.attempt, search.scoring
    for move in market.chosen[:size]:
        attempt[market.subsystems[move]] = market.options[move]
    evaluate(search, attempt)
    if is_feasible(scoring) and is_better(scoring.slots[scoring.objective], target):
        target = scoring.slots[scoring.objective]
        for subsystem in range(len(design)):
            design[subsystem] = attempt[subsystem]
    for move in market.chosen[:size]:
        attempt[market.subsystems[move]] = market.start[market.subsystems[move]]
    return target
