"""The paper's evolution: breed, cull, mutate (section 3.6)."""

from typing import NamedTuple

import numpy as np

from redga.compiler import inline
from redga.ga.arrays import Floats, Indices, Ints
from redga.ga.encoding import encode
from redga.ga.options import load_design, make_room, new_options, random_option
from redga.ga.paper.operators import Crossover, Mutation, cross, mutate, new_crossover, new_mutation, select_rank
from redga.ga.paper.penalty import Penalty, new_penalty, penalty_weight, score_and_violation
from redga.ga.rng import below
from redga.ga.search import Search, count_and_score, keep_if_best, new_search, next_generation
from redga.ga.settings import Settings
from redga.ga.sorting import new_keys, rank_key, sort_labels
from redga.model.problem import Problem


class Population(NamedTuple):
    size: int
    children: int
    mutations: int
    designs: Indices  # the members and this generation's children, in no order
    scores: Floats
    violations: Floats
    ranking: Indices  # rows of `designs`, fittest first; the children take the rows past `size`
    keys: Ints


def prepare(problem: Problem, settings: Settings) -> tuple[Search, Population, Penalty, Crossover, Mutation]:
    rows = settings.population + settings.children
    subsystems = len(problem.subsystems)
    encoding = encode(problem)
    mutation = new_mutation(encoding, settings.mutation_rate)
    options = new_options(problem, encoding, most_held=rows * subsystems, most_added=len(mutation.subsystem))
    search = new_search(problem, options, settings)
    population = Population(
        size=settings.population,
        children=settings.children,
        mutations=settings.mutations,
        designs=np.zeros((rows, subsystems), np.uint32),
        scores=np.zeros(rows),
        violations=np.zeros(rows),
        ranking=np.zeros(rows, np.uint32),
        keys=new_keys(rows),
    )
    penalty = new_penalty(problem, search.scoring, settings.severity)
    return search, population, penalty, new_crossover(options), mutation


def paper_loop(
    search: Search, population: Population, penalty: Penalty, crossover: Crossover, mutation: Mutation
) -> None:
    options, rng, designs, ranking = search.options, search.rng, population.designs, population.ranking
    positions = len(mutation.subsystem)  # the most options that one operator adds
    _populate(search, population, penalty)

    # Only a search that must spend its whole budget begins a generation that it cannot finish.
    while next_generation(search, 1 if search.spends_budget else population.children + population.mutations):
        weight = penalty_weight(penalty, search.progress, population.scores[ranking[0]])
        _rank(population, population.size, weight)
        for place in range(population.size, len(ranking)):
            make_room(options, designs, positions)
            mother = designs[ranking[select_rank(rng, population.size)]]
            father = designs[ranking[select_rank(rng, population.size)]]
            cross(options, crossover, mother, father, designs[ranking[place]], rng)
            _assess(search, population, penalty, ranking[place])
            if search.progress.evaluations == search.max_evaluations:
                return

        _rank(population, len(ranking), weight)  # this culls: the worst rows go to the next children
        open_ranks, spared = _spare_the_best(population)
        for _ in range(population.mutations):
            make_room(options, designs, positions)
            rank = 1 + below(rng, open_ranks)  # with replacement
            member = ranking[rank + (rank >= spared)]
            mutate(options, mutation, designs[member], rng)
            _assess(search, population, penalty, member)
            if search.progress.evaluations == search.max_evaluations:
                return


def _populate(search: Search, population: Population, penalty: Penalty) -> None:
    """The designs to start from, then random ones."""
    for row in range(len(population.ranking)):
        population.ranking[row] = row
    for member in range(population.size):
        design = population.designs[member]
        make_room(search.options, population.designs, len(design))
        if member < len(search.start_genes):
            load_design(search.options, search.start_genes[member], design)
        else:
            for subsystem in range(len(design)):
                design[subsystem] = random_option(search.options, subsystem, search.rng, False)
        _assess(search, population, penalty, population.ranking[member])


@inline
def _spare_the_best(population: Population) -> tuple[int, int]:
    """How many ranks mutation may hit, and the rank after the first that it skips.

    The paper spares "the best solution". The fittest member may be infeasible, and then the best feasible
    one is spared too.
    """
    for rank in range(population.size):
        if population.violations[population.ranking[rank]] == 0.0:
            return (population.size - 2, rank) if rank else (population.size - 1, population.size)
    return population.size - 1, population.size


@inline
def _assess(search: Search, population: Population, penalty: Penalty, member: int) -> None:
    count_and_score(search, population.designs[member])
    score, violation = score_and_violation(penalty, search.scoring)
    population.scores[member] = score
    population.violations[member] = violation
    if (violation == 0.0) & (score < search.progress.best_score):
        keep_if_best(search, population.designs[member])


@inline
def _rank(population: Population, count: int, weight: float) -> None:
    for place in range(count):
        member = population.ranking[place]
        fitness = population.scores[member] + weight * population.violations[member]
        population.keys[place] = rank_key(fitness, int(member))
    sort_labels(population.keys, count, population.ranking)
