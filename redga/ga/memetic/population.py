"""The memetic GA's population. Feasible designs rank by score, ahead of the rest, which rank by violation."""

from typing import NamedTuple

from redga.compiler import inline
from redga.ga.options import copy_row
from redga.ga.rng import Array, below

# The child being made has the last row.
CHILD = -1


class Population(NamedTuple):
    designs: Array
    scores: Array
    violations: Array
    children: int
    mutations: int
    mutation_rate: float


@inline
def _is_fitter(population: Population, one: int, other: int) -> bool:
    if population.violations[one] != population.violations[other]:
        return bool(population.violations[one] < population.violations[other])
    return bool(population.scores[one] < population.scores[other])


def tournament(population: Population, rng: Array) -> int:
    one, other = below(rng, len(population.designs) - 1), below(rng, len(population.designs) - 1)
    return one if _is_fitter(population, one, other) else other


@inline
def crossover(population: Population, mother: int, father: int, rng: Array) -> None:
    """The child takes each subsystem whole from one parent."""
    for subsystem in range(population.designs.shape[1]):
        population.designs[CHILD, subsystem] = population.designs[mother if below(rng, 2) else father, subsystem]


def place_child(population: Population, member: int) -> None:
    copy_row(population.designs, CHILD, member)
    population.scores[member], population.violations[member] = (population.scores[CHILD], population.violations[CHILD])


@inline
def replace_worst(population: Population) -> None:
    """The child replaces the worst member if it is fitter. A tie with any member keeps it out, for diversity."""
    worst = 0
    for member in range(len(population.designs) - 1):
        if not (_is_fitter(population, member, CHILD) or _is_fitter(population, CHILD, member)):
            return
        if _is_fitter(population, worst, member):
            worst = member
    if _is_fitter(population, CHILD, worst):
        place_child(population, worst)
