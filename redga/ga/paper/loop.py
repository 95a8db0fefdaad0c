"""The paper's evolution: breed, cull, mutate (section 3.6)."""

from typing import NamedTuple

import numpy as np

from redga.compiler import inline
from redga.ga.encoding import encode
from redga.ga.options import make_room, new_options, random_option
from redga.ga.paper.operators import Mutation, crossover, mutate, new_mutation, select_rank
from redga.ga.paper.penalty import Penalty, new_penalty, pressure, score_and_violation
from redga.ga.rng import Array, below
from redga.ga.search import Search, count_and_score, keep_if_best, new_search, next_generation
from redga.ga.settings import Settings
from redga.ga.sorting import new_keys, rank_key, sort_labels
from redga.model.problem import Problem


class Population(NamedTuple):
    size: int
    mutations: int
    designs: Array  # the members and this generation's children, in no order
    scores: Array
    violations: Array
    ranking: Array  # rows of `designs`, fittest first; the children take the rows past `size`
    keys: Array
    scratch: Array


def prepare(problem: Problem, settings: Settings) -> tuple[Search, Population, Penalty, Mutation]:
    rows, subsystems, encoding = (settings.population + settings.children, len(problem.subsystems), encode(problem))
    mutation = new_mutation(encoding, settings.mutation_rate)
    search = new_search(problem, new_options(problem, encoding, rows * subsystems, len(mutation.positions)), settings)
    population = Population(
        size=settings.population,
        mutations=settings.mutations,
        designs=np.zeros((rows, subsystems), np.uint32),
        scores=np.zeros(rows),
        violations=np.zeros(rows),
        ranking=np.zeros(rows, np.uint32),
        keys=new_keys(rows),
        scratch=np.zeros(subsystems, np.uint32),
    )
    return search, population, new_penalty(problem, search.scoring, settings.severity), mutation


def paper_loop(search: Search, population: Population, penalty: Penalty, mutation: Mutation) -> None:
    options, rng, designs, ranking = search.options, search.rng, population.designs, population.ranking
    for row in range(len(ranking)):
        ranking[row] = row
    for member in ranking[: population.size]:
        for subsystem in range(designs.shape[1]):
            designs[member, subsystem] = random_option(options, subsystem, rng, False)
        _assess(search, population, penalty, member)

    while next_generation(search, len(designs) - population.size + population.mutations):
        weight = pressure(penalty, search, population.scores[ranking[0]])
        _rank(population, population.size, weight)
        for child in ranking[population.size :]:
            make_room(options, designs, len(mutation.positions))
            mother, father = (ranking[select_rank(rng, population.size)], ranking[select_rank(rng, population.size)])
            crossover(options, designs[mother], designs[father], designs[child], population.scratch, rng)
            _assess(search, population, penalty, child)

        _rank(population, len(designs), weight)  # this culls: the worst rows go to the next children
        open_ranks, spared = _spare_the_best(population)
        for _ in range(population.mutations):
            make_room(options, designs, len(mutation.positions))
            rank = 1 + below(rng, open_ranks)  # with replacement
            member = ranking[rank + (rank >= spared)]
            mutate(options, mutation, designs[member], rng)
            _assess(search, population, penalty, member)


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
    population.scores[member], population.violations[member] = score, violation
    if (violation == 0.0) & (score < search.best_score[0]):
        keep_if_best(search, population.designs[member])


@inline
def _rank(population: Population, count: int, weight: float) -> None:
    for place in range(count):
        member = population.ranking[place]
        fitness = population.scores[member] + weight * population.violations[member]
        population.keys[place] = rank_key(fitness, member)
    sort_labels(population.keys, count, population.ranking)
