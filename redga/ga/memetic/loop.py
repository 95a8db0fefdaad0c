"""The memetic evolution: select, cross, mutate, improve, replace."""

import math

import numpy as np

from redga.ga.encoding import encode
from redga.ga.memetic.clearing import clear_market
from redga.ga.memetic.descent import LocalSearch, descend, survey
from redga.ga.memetic.neighbourhood import SHORTLIST, most_candidates, new_neighbourhood
from redga.ga.memetic.population import CHILD, Population, crossover, place_child, replace_worst, tournament
from redga.ga.memetic.prices import new_prices, reset_prices, vary_reach, violation
from redga.ga.memetic.trade import Market, new_market, open_market, trade
from redga.ga.options import NO_OPTION, make_room, new_options, random_option
from redga.ga.rng import below, uniform
from redga.ga.scoring import faults
from redga.ga.search import Search, can_afford, evaluate, idle_generations, new_search, next_generation
from redga.ga.settings import Settings
from redga.model.problem import Problem

# Trades tried for each subsystem: for most children, and for a generation's first, where the number
# doubles with each generation that brings no improvement.
_USUAL_EFFORT = 50
_DEEP_EFFORT = 1000
_MOST_EFFORT = 2_000_000
_RESTART_AFTER = 6


def default_stagnation(problem: Problem, settings: Settings) -> int:
    """Generations enough for four children to each component on offer, within bounds."""
    components = sum(len(subsystem.components) for subsystem in problem.subsystems)
    return math.ceil(min(max(4 * components, 180), 500) / max(1, settings.children))


def prepare(problem: Problem, settings: Settings) -> tuple[Search, Population, LocalSearch, Market]:
    rows, subsystems, encoding = settings.population + 1, len(problem.subsystems), encode(problem)
    options = new_options(problem, encoding, (SHORTLIST + rows) * subsystems, most_candidates(encoding))
    held = np.zeros((SHORTLIST + rows, subsystems), np.uint32)
    search = new_search(problem, options, settings)
    search = search._replace(stagnation=settings.stagnation or default_stagnation(problem, settings))
    limits = len(search.scoring.ceilings)
    population = Population(
        held[SHORTLIST:], np.zeros(rows), np.zeros(rows), settings.children, settings.mutations, settings.mutation_rate
    )
    local = LocalSearch(
        prices=new_prices(problem, search.scoring, settings.severity),
        near=new_neighbourhood(search),
        held=held,
        shortlists=held[:SHORTLIST],
        outcomes=np.zeros((subsystems, SHORTLIST, limits + 1)),
        order=np.zeros(subsystems, np.int64),
    )
    return search, population, local, new_market(subsystems, limits)


def memetic_loop(search: Search, population: Population, local: LocalSearch, market: Market) -> None:
    rng = search.rng
    reset_prices(local.prices)
    for row in range(local.held.shape[0]):
        for subsystem in range(local.held.shape[1]):
            local.held[row, subsystem] = NO_OPTION
    _start_afresh(search, population, local, market)

    while next_generation(search, 2):
        if idle_generations(search) % _RESTART_AFTER == 0:
            _start_afresh(search, population, local, market)
        for child in range(population.children):
            if not can_afford(search, 2):
                return
            crossover(population, tournament(population, rng), tournament(population, rng), rng)
            if child < population.mutations:
                _mutate(search, population, local, population.mutation_rate)
            effort = _USUAL_EFFORT if child else _DEEP_EFFORT << min(idle_generations(search), 20)
            _improve(search, population, local, market, min(effort * len(local.order), _MOST_EFFORT))
            replace_worst(population)


def _start_afresh(search: Search, population: Population, local: LocalSearch, market: Market) -> None:
    """Fill the population with local optima from random designs. Prices and shortlists carry over."""
    for member in range(len(population.designs) - 1):
        if can_afford(search, 2):
            _mutate(search, population, local, 1.0)
            _improve(search, population, local, market, 0)
            place_child(population, member)


def _mutate(search: Search, population: Population, local: LocalSearch, rate: float) -> None:
    """Draw one or two subsystems anew, and each of the others at this rate."""
    child = population.designs[CHILD]
    surely, perhaps = below(search.rng, len(child)), below(search.rng, 2 * len(child))
    for subsystem in range(len(child)):
        if subsystem in (surely, perhaps) or uniform(search.rng) < rate:
            make_room(search.options, local.held, 1)
            child[subsystem] = random_option(search.options, subsystem, search.rng, below(search.rng, 2) == 0)


def _improve(search: Search, population: Population, local: LocalSearch, market: Market, effort: int) -> None:
    child = population.designs[CHILD]
    vary_reach(local.prices, search.rng)
    descend(search, local, child)
    if effort and _surveyed(search, population, local):
        open_market(search, local, market)
        deep, ready = effort > _USUAL_EFFORT * len(child), True
        # Clearing trusts that effects add up, which they may not, so a third of the deep searches go without.
        if deep and below(search.rng, 3):
            clear_market(local, market.prices, market.summed_effects[0], child, search.rng)
            ready = _surveyed(search, population, local)
        if ready:
            # A deep search aims at the best design alone. A short one makes this child as good as it can.
            trade(search, local, market, child, search.best_score[0] if deep else math.inf, effort)
    _assess(search, population, local)


def _surveyed(search: Search, population: Population, local: LocalSearch) -> bool:
    """Survey and score the child. Returns whether it can be traded from."""
    survey(search, local, population.designs[CHILD])
    return _assess(search, population, local) and not faults(search.scoring)


def _assess(search: Search, population: Population, local: LocalSearch) -> bool:
    """Score the child, if the budget allows."""
    if not can_afford(search, 1):
        return False
    evaluate(search, population.designs[CHILD])
    population.violations[CHILD] = violation(local.prices, search.scoring)
    population.scores[CHILD] = 0.0 if faults(search.scoring) else search.scoring.slots[search.scoring.objective]
    return True
