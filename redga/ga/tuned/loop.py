"""The memetic evolution of the counts, with each child's reliabilities tuned."""

import math

from redga.ga.arrays import clear, copy
from redga.ga.memetic import loop as memetic
from redga.ga.memetic.child import assess, load_child, mutate
from redga.ga.memetic.exchange import Exchange
from redga.ga.memetic.local_search import LocalSearch, descend
from redga.ga.memetic.loop import RESTART_AFTER
from redga.ga.memetic.population import CHILD, Population, crossover, place_child, replace_worst, tournament
from redga.ga.rng import below, uniform
from redga.ga.search import Search, can_afford, idle_generations, next_generation
from redga.ga.settings import Settings
from redga.ga.tuned.dials import forget, turn, turn_all
from redga.ga.tuned.exchange import tuned_exchange
from redga.ga.tuned.slopes import Tuner, new_tuner
from redga.model.problem import Problem

# The width of the beam, and how many of its designs are tuned: for a child, and for the best design.
_CHILD_WIDTH, _CHILD_ATTEMPTS = 8, 2
_BEST_WIDTH, _BEST_ATTEMPTS = 64, 16
_MOST_DOUBLINGS = 5
# Of the children. A descent takes the reliabilities as they stand, so it can lead away from counts that need others.
_DESCENT_SHARE = 0.5
# A smaller gain is in the last digits of the same design, and leaves the generation idle.
_LEAST_PROGRESS = 1e-8


def prepare(problem: Problem, settings: Settings) -> tuple[Search, Population, LocalSearch, Exchange, Tuner]:
    search, population, local, exchange = memetic.prepare(problem, settings)
    return search, population, local, exchange, new_tuner(problem, search)


def tuned_loop(search: Search, population: Population, local: LocalSearch, exchange: Exchange, tuner: Tuner) -> None:
    forget(tuner.dials, search.options)
    copy(local.penalty.initial_multipliers, local.penalty.multipliers)
    clear(local.shortlists.lengths)
    _clear_designs(local)
    for start in range(len(search.start_genes)):  # scored first, so that no budget is too small to keep the best
        _load_start(search, population, local, tuner, start)
        assess(search, population, local)
    _populate(search, population, local, exchange, tuner)
    while next_generation(search, 2):
        _evolve(search, population, local, exchange, tuner)
    while search.spends_budget and can_afford(search, 1):
        mutate(search, population, local, population.mutation_rate)
        assess(search, population, local)


def _evolve(search: Search, population: Population, local: LocalSearch, exchange: Exchange, tuner: Tuner) -> None:
    """One generation."""
    progress = search.progress
    former_best, improved_at = progress.best_score, progress.improved_at
    if idle_generations(search) % RESTART_AFTER == 0:
        _populate(search, population, local, exchange, tuner)
    _intensify(search, population, local, exchange, tuner)
    for child in range(population.children):
        if can_afford(search, 2):
            _breed(search, population, local, exchange, tuner, child < population.mutations)
    if former_best - progress.best_score < _LEAST_PROGRESS * abs(former_best):
        progress.improved_at = improved_at


def _clear_designs(local: LocalSearch) -> None:
    """Or the rows that the last trial held would outlive a compaction of the table."""
    for row in range(len(local.held)):
        clear(local.held[row])


def _load_start(search: Search, population: Population, local: LocalSearch, tuner: Tuner, start: int) -> None:
    load_child(search, population, local, search.start_genes[start])
    turn_all(tuner.dials, search.options, population.designs[CHILD], search.start_chosen[start])


def _load_best(search: Search, population: Population, local: LocalSearch, tuner: Tuner) -> None:
    """This also gives its options their reliabilities back, in every member that shares them."""
    if search.progress.improvements:
        load_child(search, population, local, search.best_genes)
        turn_all(tuner.dials, search.options, population.designs[CHILD], search.best_chosen)


def _populate(search: Search, population: Population, local: LocalSearch, exchange: Exchange, tuner: Tuner) -> None:
    """Any given designs, then random ones."""
    for member in range(population.size):
        if not can_afford(search, 2):
            return
        if search.progress.generation == 0 and member < len(search.start_genes):
            _load_start(search, population, local, tuner, member)
        else:
            mutate(search, population, local, 1.0)
            descend(search, local, population.designs[CHILD])
        _improve(search, population, local, exchange, tuner, _CHILD_WIDTH, _CHILD_ATTEMPTS)
        place_child(population, member)


def _intensify(search: Search, population: Population, local: LocalSearch, exchange: Exchange, tuner: Tuner) -> None:
    """A wide search around the best design."""
    _load_best(search, population, local, tuner)
    width = _BEST_WIDTH << min(idle_generations(search), _MOST_DOUBLINGS)
    _improve(search, population, local, exchange, tuner, width, _BEST_ATTEMPTS)
    replace_worst(population)


def _breed(
    search: Search, population: Population, local: LocalSearch, exchange: Exchange, tuner: Tuner, mutates: bool
) -> None:
    rng, dials, child = search.rng, tuner.dials, population.designs[CHILD]
    _load_best(search, population, local, tuner)
    crossover(population, tournament(population, rng), tournament(population, rng), rng)
    if mutates:
        if below(rng, 2):
            mutate(search, population, local, population.mutation_rate)
        dial = below(rng, len(dials.gene))
        anywhere = dials.low[dial] + uniform(rng) * (dials.high[dial] - dials.low[dial])
        turn(dials, search.options, dial, child[dials.subsystem[dial]], anywhere)
    if uniform(rng) < _DESCENT_SHARE:
        descend(search, local, child)
    _improve(search, population, local, exchange, tuner, _CHILD_WIDTH, _CHILD_ATTEMPTS)
    replace_worst(population)


def _improve(
    search: Search,
    population: Population,
    local: LocalSearch,
    exchange: Exchange,
    tuner: Tuner,
    width: int,
    attempts: int,
) -> None:
    """Tune the child, change its counts if that pays, and score it."""
    exchange.plan.width = width
    tuned_exchange(search, local, exchange, tuner, population.designs[CHILD], attempts)
    assess(search, population, local)
    if exchange.plan.target < math.inf:  # later attempts may have moved the reliabilities of its options
        population.violations[CHILD] = 0.0
        population.scores[CHILD] = exchange.plan.target
