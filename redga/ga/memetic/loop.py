"""The memetic evolution: select, cross, mutate, improve, replace."""

import math
from typing import NamedTuple

import numpy as np

from redga.ga.encoding import encode
from redga.ga.jit import inline, routine
from redga.ga.memetic.descent import LocalSearch, descend, survey
from redga.ga.memetic.neighbourhood import SHORTLIST, most_candidates, new_neighbourhood
from redga.ga.memetic.prices import new_prices, reset_prices, vary_reach
from redga.ga.memetic.trade import Market, new_market, trade
from redga.ga.options import NO_OPTION, copy_row, make_room, new_options, random_option
from redga.ga.rng import Array, below, uniform
from redga.ga.scoring import excess, faults
from redga.ga.search import Search, can_afford, evaluate, idle_generations, new_search, next_generation
from redga.ga.settings import Settings
from redga.model.problem import Problem

T = dict(top=4, still=0, effort=50, deep=1000, stag=8, grow=2.0, own=1)


class Population(NamedTuple):
    designs: Array  # the last row is the child being made
    scores: Array
    violations: Array
    children: int
    mutations: int
    mutation_rate: float


def prepare(problem: Problem, settings: Settings) -> tuple[Search, Population, LocalSearch, Market]:
    rows, subsystems, encoding = settings.population + 1, len(problem.subsystems), encode(problem)
    held = np.zeros((SHORTLIST + rows, subsystems), np.uint32)
    options = new_options(problem, encoding, held.size, most_candidates(encoding))
    search = new_search(problem, options, settings)
    search = search._replace(stagnation=settings.stagnation or T["stag"])
    limits = len(search.scoring.ceilings)
    population = Population(
        held[SHORTLIST:],
        np.zeros(rows),
        np.zeros(rows),
        settings.children,
        settings.mutations,
        settings.mutation_rate,
    )
    local = LocalSearch(
        prices=new_prices(problem, search.scoring),
        near=new_neighbourhood(search),
        held=held,
        shortlists=held[:SHORTLIST],
        outcomes=np.zeros((subsystems, SHORTLIST, limits + 1)),
        order=np.zeros(subsystems, np.int64),
        x=np.array([T[k] for k in ("top", "still", "effort", "deep", "grow", "own")], float),
    )
    return search, population, local, new_market(subsystems, limits)


def memetic_loop(search: Search, population: Population, local: LocalSearch, market: Market) -> None:
    size = len(population.designs) - 1
    reset_prices(local.prices)
    for row in range(local.held.shape[0]):
        for subsystem in range(local.held.shape[1]):
            local.held[row, subsystem] = NO_OPTION
    for member in range(size):
        _mutate(search, population, local, 1.0)
        _improve(search, population, local, market, -1)
        _move_child(population, member)

    while next_generation(search, 2):
        for child in range(population.children):
            _crossover(
                population,
                _tournament(population, search.rng),
                _tournament(population, search.rng),
                search.rng,
            )
            if child < population.mutations:
                _mutate(search, population, local, population.mutation_rate)
            _improve(search, population, local, market, child)
            _replace_worst(population)


@inline
def _is_fitter(population: Population, one: int, other: int) -> bool:
    if population.violations[one] != population.violations[other]:
        return population.violations[one] < population.violations[other]
    return population.scores[one] < population.scores[other]


@routine
def _tournament(population: Population, rng: Array) -> int:
    one, other = below(rng, len(population.designs) - 1), below(rng, len(population.designs) - 1)
    return one if _is_fitter(population, one, other) else other


@inline
def _crossover(population: Population, mother: int, father: int, rng: Array) -> None:
    for subsystem in range(population.designs.shape[1]):
        population.designs[-1, subsystem] = population.designs[mother if below(rng, 2) else father, subsystem]


@routine
def _mutate(search: Search, population: Population, local: LocalSearch, rate: float) -> None:
    child = population.designs[-1]
    surely = below(search.rng, len(child))
    for subsystem in range(len(child)):
        if subsystem == surely or uniform(search.rng) < rate:
            make_room(search.options, local.held, 1)
            child[subsystem] = random_option(search.options, subsystem, search.rng)


@routine
def _improve(search: Search, population: Population, local: LocalSearch, market: Market, index: int) -> None:
    child = population.designs[-1]
    vary_reach(local.prices, search.rng)
    descend(search, local, child)
    if index >= 0:
        survey(search, local, child)
    population.violations[-1] = math.inf
    if not can_afford(search, 2):
        return
    evaluate(search, child)
    if not faults(search.scoring) and index >= 0:
        if index == 0:
            trade(
                search,
                local,
                market,
                child,
                search.best_score[0],
                int(local.x[3] * len(child) * local.x[4] ** min(8, idle_generations(search))),
            )
        else:
            trade(
                search,
                local,
                market,
                child,
                math.inf if local.x[5] else search.best_score[0],
                int(local.x[2] * len(child)),
            )
        evaluate(search, child)
    violation = 1e100 * faults(search.scoring)
    if not violation:
        for limit in range(len(local.prices.reach)):
            violation += max(0.0, excess(search.scoring, limit)) / local.prices.usual_reach[limit]
    population.violations[-1], population.scores[-1] = (
        violation,
        search.scoring.slots[search.scoring.objective],
    )


@inline
def _move_child(population: Population, member: int) -> None:
    copy_row(population.designs, len(population.designs) - 1, member)
    population.scores[member], population.violations[member] = (
        population.scores[-1],
        population.violations[-1],
    )


@inline
def _replace_worst(population: Population) -> None:
    child, worst = len(population.designs) - 1, 0
    for member in range(child):
        if (
            population.scores[member] == population.scores[child]
            and population.violations[member] == population.violations[child]
        ):
            return
        if _is_fitter(population, worst, member):
            worst = member
    if _is_fitter(population, child, worst):
        _move_child(population, worst)
