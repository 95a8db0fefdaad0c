"""The memetic evolution: select, cross, mutate, improve, replace."""

import math

import numpy as np

from redga.ga.arrays import clear, copy
from redga.ga.encoding import encode
from redga.ga.memetic.child import assess, load_child, mutate
from redga.ga.memetic.conditioning import new_conditioning
from redga.ga.memetic.exchange import Exchange, exchange_move, new_exchange
from redga.ga.memetic.local_search import LocalSearch, descend, survey, usual_sweeps
from redga.ga.memetic.modules import WINDOW, find_modules
from redga.ga.memetic.neighbourhood import most_neighbours, new_neighbourhood
from redga.ga.memetic.penalty import new_penalty_manager
from redga.ga.memetic.population import CHILD, Population, crossover, place_child, replace_worst, tournament
from redga.ga.memetic.shortlists import MANY_PARTS, new_shortlists, shortlist_length
from redga.ga.memetic.sweep import new_sweep
from redga.ga.options import new_options
from redga.ga.rng import uniform
from redga.ga.scoring import faults, is_feasible, new_scoring, score
from redga.ga.search import Search, can_afford, idle_generations, new_search, next_generation
from redga.ga.settings import Settings
from redga.ga.sorting import MOST_LABELS
from redga.model.problem import Problem

# Generations without improvement.
RESTART_AFTER = 6
# Of the random designs that fill the population, one in this many gets an exchange move.
_EXCHANGE_EVERY = 8
_EXCHANGE_EVERY_ROUGH = 2
# Beam widths: for a child, and for the best design, where it doubles with each generation without improvement.
_CHILD_WIDTH = 4
_CHILD_WIDTH_VERIFIED = 16
_BEST_WIDTH = 64
_WIDEST_VERIFIED = 128
_VERIFIED_SHARE = 0.5


def default_stagnation(problem: Problem, settings: Settings, is_rugged: bool) -> int:
    """Generations enough for three children to each component on offer, within bounds.

    Where modules are large or not independent, good local optima lie far apart, and meeting the best takes longer.
    """
    components = sum(len(subsystem.components) for subsystem in problem.subsystems)
    fewest = 400 if is_rugged else 140
    children = min(max(3 * components, fewest), 500)
    return math.ceil(children / max(1, settings.children))


def prepare(problem: Problem, settings: Settings) -> tuple[Search, Population, LocalSearch, Exchange]:
    rows = settings.population + 1
    subsystems = len(problem.subsystems)
    encoding = encode(problem)
    scoring = new_scoring(problem)
    limits = len(scoring.ceilings)
    conditioning = new_conditioning(scoring.diagram.nodes, subsystems)
    has_goals = bool(problem.goals or problem.load_curve)
    modules = find_modules(conditioning, bool(problem.formulas) or has_goals)
    sizes = np.diff(modules.starts)
    most_parts = int(np.add.reduceat(encoding.n_max[modules.members], modules.starts[:-1]).max())
    ranks = shortlist_length(most_parts, limits)
    most_new_options = int(sizes.max()) * (2 * most_neighbours(encoding) + ranks)
    most_candidates = min(most_new_options + ranks, MOST_LABELS)
    options = new_options(problem, encoding, (ranks + rows) * subsystems, max(most_new_options, subsystems))
    search = new_search(problem, options, settings)
    is_rugged = most_parts > MANY_PARTS or not modules.independent
    search = search._replace(stagnation=settings.stagnation or default_stagnation(problem, settings, is_rugged))
    held = np.zeros((ranks + rows, subsystems), np.uint32)
    population = Population(
        size=settings.population,
        children=settings.children,
        mutations=settings.mutations,
        mutation_rate=float(settings.mutation_rate),
        designs=held[ranks:],
        scores=np.zeros(rows),
        violations=np.zeros(rows),
    )
    local = LocalSearch(
        penalty=new_penalty_manager(problem, search.scoring, settings.severity),
        sweep=new_sweep(search.scoring, conditioning, problem.is_series or not has_goals),
        near=new_neighbourhood(search, most_candidates),
        shortlists=new_shortlists(modules, held[:ranks], limits, most_candidates),
        module_of=np.repeat(np.arange(len(sizes), dtype=np.int64), sizes)[np.argsort(modules.members)],
        origin=np.zeros(limits + 1),
        attempt=np.zeros(subsystems, np.uint32),
        held=held,
        sweeps=usual_sweeps(most_parts),
        most_new_options=most_new_options,
    )
    return search, population, local, new_exchange(subsystems, len(sizes), limits)


def memetic_loop(search: Search, population: Population, local: LocalSearch, exchange: Exchange) -> None:
    copy(local.penalty.initial_multipliers, local.penalty.multipliers)
    clear(local.shortlists.lengths)
    for start in range(len(search.start_genes)):  # scored first, so that no budget is too small to keep the best
        load_child(search, population, local, search.start_genes[start])
        assess(search, population, local)
    _populate(search, population, local, exchange)
    _evolve(search, population, local, exchange)
    while search.spends_budget and can_afford(search, 1):  # too little is left for a descent
        mutate(search, population, local, population.mutation_rate)
        assess(search, population, local)


def _evolve(search: Search, population: Population, local: LocalSearch, exchange: Exchange) -> None:
    rng = search.rng
    while next_generation(search, 2):
        if idle_generations(search) % RESTART_AFTER == 0:
            _populate(search, population, local, exchange)
        _intensify(search, population, local, exchange)
        replace_worst(population)
        for child in range(population.children):
            if not can_afford(search, 2):
                return
            crossover(population, tournament(population, rng), tournament(population, rng), rng)
            if child < population.mutations:
                mutate(search, population, local, population.mutation_rate)
            descend(search, local, population.designs[CHILD])
            _exchange_child(search, population, local, exchange)
            replace_worst(population)


def _populate(search: Search, population: Population, local: LocalSearch, exchange: Exchange) -> None:
    """Fill the population with improved designs: any given ones, then random ones. Shortlists carry over."""
    every = _EXCHANGE_EVERY if local.shortlists.modules.independent else _EXCHANGE_EVERY_ROUGH
    for member in range(population.size):
        if not can_afford(search, 2):
            return
        if search.progress.generation == 0 and member < len(search.start_genes):
            load_child(search, population, local, search.start_genes[member])
        else:
            mutate(search, population, local, 1.0)
        descend(search, local, population.designs[CHILD])
        if member % every == 0:
            _exchange_child(search, population, local, exchange)
        else:
            assess(search, population, local)
        place_child(population, member)


def _exchange_child(search: Search, population: Population, local: LocalSearch, exchange: Exchange) -> None:
    """A narrow search for any improvement of the child."""
    plan = exchange.plan
    rough = not local.shortlists.modules.independent
    plan.verified = rough and (len(exchange.order) <= WINDOW or uniform(search.rng) < _VERIFIED_SHARE)
    plan.width = _CHILD_WIDTH_VERIFIED if plan.verified else _CHILD_WIDTH
    plan.target = math.inf
    _exchange(search, population, local, exchange)


def _intensify(search: Search, population: Population, local: LocalSearch, exchange: Exchange) -> None:
    """A wide search around the best design, for a better one. Its result is the child."""
    plan = exchange.plan
    if search.progress.improvements:
        load_child(search, population, local, search.best_genes)
    plan.verified = False
    plan.width = _BEST_WIDTH << min(idle_generations(search), 20)
    plan.target = search.progress.best_score
    _exchange(search, population, local, exchange)
    if not local.shortlists.modules.independent:
        plan.verified = True
        plan.width = min(plan.width, _WIDEST_VERIFIED)
        _exchange(search, population, local, exchange)


def _exchange(search: Search, population: Population, local: LocalSearch, exchange: Exchange) -> None:
    child = population.designs[CHILD]
    if assess(search, population, local) and not faults(search.scoring):
        if is_feasible(search.scoring):
            exchange.plan.target = min(exchange.plan.target, score(search.scoring))
        survey(search, local, child)
        exchange_move(search, local, exchange, child)
        assess(search, population, local)
