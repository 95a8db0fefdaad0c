"""The memetic evolution: select, cross, mutate, improve, replace."""

import math

import numpy as np

from redga.ga.arrays import clear, copy
from redga.ga.encoding import encode
from redga.ga.memetic.descent import LocalSearch, descend, survey
from redga.ga.memetic.exchange import exchange_moves, new_exchange
from redga.ga.memetic.neighbourhood import most_neighbours, new_neighbourhood
from redga.ga.memetic.penalty import new_penalty_manager, vary_margins, violation
from redga.ga.memetic.population import CHILD, Population, crossover, place_child, replace_worst, tournament
from redga.ga.memetic.shortlists import SHORTLIST, new_shortlists
from redga.ga.memetic.sweep import new_sweep
from redga.ga.options import load_design, make_room, new_options, random_option
from redga.ga.rng import below, uniform
from redga.ga.scoring import faults, score
from redga.ga.search import Search, can_afford, evaluate, idle_generations, new_search, next_generation
from redga.ga.settings import Settings
from redga.model.problem import Problem

_RESTART_AFTER = 6
_USUAL_WIDTH = 4
_DEEP_WIDTH = 64
_VERIFIED_WIDTH = 128
_WIDTH_PER_SUBSYSTEM = 100


def default_stagnation(problem: Problem, settings: Settings) -> int:
    """Generations enough for four children to each component on offer, within bounds."""
    components = sum(len(subsystem.components) for subsystem in problem.subsystems)
    return math.ceil(min(max(4 * components, 180), 500) / max(1, settings.children))


def prepare(problem: Problem, settings: Settings) -> tuple[Search, Population, LocalSearch]:
    rows = settings.population + 1
    subsystems = len(problem.subsystems)
    encoding = encode(problem)
    most_candidates = 2 * most_neighbours(encoding) + SHORTLIST
    options = new_options(problem, encoding, (SHORTLIST + rows) * subsystems, max(most_candidates, subsystems))
    search = new_search(problem, options, settings)
    search = search._replace(stagnation=settings.stagnation or default_stagnation(problem, settings))
    limits = len(search.scoring.ceilings)
    held = np.zeros((SHORTLIST + rows, subsystems), np.uint32)
    population = Population(
        size=settings.population,
        children=settings.children,
        mutations=settings.mutations,
        mutation_rate=float(settings.mutation_rate),
        designs=held[SHORTLIST:],
        scores=np.zeros(rows),
        violations=np.zeros(rows),
    )
    local = LocalSearch(
        penalty=new_penalty_manager(problem, search.scoring, settings.severity),
        sweep=new_sweep(search.scoring, subsystems),
        near=new_neighbourhood(search, most_candidates),
        shortlists=new_shortlists(held[:SHORTLIST], limits, most_candidates),
        exchange=new_exchange(subsystems, limits),
        held=held,
    )
    return search, population, local


def memetic_loop(search: Search, population: Population, local: LocalSearch) -> None:
    rng = search.rng
    copy(local.penalty.initial_multipliers, local.penalty.multipliers)
    clear(local.shortlists.lengths)
    for start in range(len(search.start_genes)):  # scored first, so that no budget is too small to keep the best
        make_room(search.options, local.held, population.designs.shape[1])
        load_design(search.options, search.start_genes[start], population.designs[CHILD])
        _assess(search, population, local)
    _populate(search, population, local)

    while next_generation(search, 2):
        if idle_generations(search) % _RESTART_AFTER == 0:
            _populate(search, population, local)
        _intensify(search, population, local, _DEEP_WIDTH << min(idle_generations(search), 20))
        replace_worst(population)
        for child in range(population.children):
            if not can_afford(search, 2):
                return
            crossover(population, tournament(population, rng), tournament(population, rng), rng)
            if child < population.mutations:
                _mutate(search, population, local, population.mutation_rate)
            _improve(search, population, local, True)
            replace_worst(population)


def _populate(search: Search, population: Population, local: LocalSearch) -> None:
    """Fill the population with local optima from random designs. Multipliers and shortlists carry over."""
    for member in range(population.size):
        if can_afford(search, 2):
            if search.progress.generation == 0 and member < len(search.start_genes):
                make_room(search.options, local.held, population.designs.shape[1])
                load_design(search.options, search.start_genes[member], population.designs[CHILD])
            else:
                _mutate(search, population, local, 1.0)
            _improve(search, population, local, member % 8 == 0)
            place_child(population, member)


def _mutate(search: Search, population: Population, local: LocalSearch, rate: float) -> None:
    """Draw one or two subsystems anew, and each of the others at this rate."""
    child = population.designs[CHILD]
    surely, perhaps = below(search.rng, len(child)), below(search.rng, 2 * len(child))
    for subsystem in range(len(child)):
        if (subsystem == surely) | (subsystem == perhaps) or uniform(search.rng) < rate:
            make_room(search.options, local.held, 1)
            child[subsystem] = random_option(search.options, subsystem, search.rng, below(search.rng, 2) == 0)


def _improve(search: Search, population: Population, local: LocalSearch, exchanges: bool) -> None:
    vary_margins(local.penalty, search.rng)
    descend(search, local, population.designs[CHILD])
    if exchanges:
        if search.scoring.additive:
            _exchange(search, population, local, _USUAL_WIDTH, math.inf, False)
        else:
            _exchange(search, population, local, 2 * _USUAL_WIDTH, math.inf, uniform(search.rng) < 0.3)
    _assess(search, population, local)


def _intensify(search: Search, population: Population, local: LocalSearch, width: int) -> None:
    child = population.designs[CHILD]
    if search.progress.improvements:
        make_room(search.options, local.held, len(child))
        load_design(search.options, search.best_genes, child)
    _exchange(
        search, population, local, min(width, _WIDTH_PER_SUBSYSTEM * len(child)), search.progress.best_score, False
    )
    if not search.scoring.additive:
        _exchange(search, population, local, min(width, _VERIFIED_WIDTH), search.progress.best_score, True)
    _assess(search, population, local)


def _exchange(
    search: Search, population: Population, local: LocalSearch, width: int, target: float, verified: bool
) -> None:
    child = population.designs[CHILD]
    survey(search, local, child)
    if _assess(search, population, local) and not faults(search.scoring):
        exchange_moves(
            search,
            local.exchange,
            local.shortlists,
            local.penalty,
            local.sweep.conditioning.top_down,
            child,
            width,
            target,
            verified,
        )


def _assess(search: Search, population: Population, local: LocalSearch) -> bool:
    """Score the child, if the budget allows."""
    if not can_afford(search, 1):
        return False
    evaluate(search, population.designs[CHILD])
    population.violations[CHILD] = violation(local.penalty, search.scoring)
    population.scores[CHILD] = 0.0 if faults(search.scoring) else score(search.scoring)
    return True
