"""The memetic GA's population. Feasible designs rank by score, ahead of the rest, which rank by violation."""

from typing import NamedTuple

from redga.ga.arrays import Floats, Indices, Words, copy
from redga.ga.rng import below

# The child being made has the last row.
CHILD = -1


class Population(NamedTuple):
    size: int
    children: int
    mutations: int
    mutation_rate: float
    designs: Indices
    scores: Floats
    violations: Floats


def _is_fitter(population: Population, one: int, other: int) -> bool:
    if population.violations[one] != population.violations[other]:
        return bool(population.violations[one] < population.violations[other])
    return bool(population.scores[one] < population.scores[other])


def tournament(population: Population, rng: Words) -> int:
    one, other = below(rng, population.size), below(rng, population.size)
    return one if _is_fitter(population, one, other) else other


def crossover(population: Population, mother: int, father: int, rng: Words) -> None:
    """The child takes each subsystem whole from one parent."""
    for subsystem in range(population.designs.shape[1]):
        parent = mother if below(rng, 2) else father
        population.designs[CHILD, subsystem] = population.designs[parent, subsystem]


def place_child(population: Population, member: int) -> None:
    copy(population.designs[CHILD], population.designs[member])
    population.scores[member] = population.scores[CHILD]
    population.violations[member] = population.violations[CHILD]


def replace_worst(population: Population) -> None:
    """The child replaces the worst member if it is fitter. A tie with any member keeps it out, for diversity."""
    worst = 0
    for member in range(population.size):
        if not (_is_fitter(population, member, CHILD) or _is_fitter(population, CHILD, member)):
            return
        if _is_fitter(population, worst, member):
            worst = member
    if _is_fitter(population, CHILD, worst):
        place_child(population, worst)
