"""Making and scoring the child, which has the population's last row."""

from redga.ga.arrays import Indices
from redga.ga.memetic.local_search import LocalSearch
from redga.ga.memetic.penalty import violation
from redga.ga.memetic.population import CHILD, Population
from redga.ga.options import load_design, make_room, random_option
from redga.ga.rng import below, uniform
from redga.ga.scoring import faults, score
from redga.ga.search import Search, can_afford, evaluate


def load_child(search: Search, population: Population, local: LocalSearch, genes: Indices) -> None:
    make_room(search.options, local.held, len(genes))
    load_design(search.options, genes, population.designs[CHILD])


def mutate(search: Search, population: Population, local: LocalSearch, rate: float) -> None:
    """Draw one or two subsystems anew, and each of the others at this rate."""
    child = population.designs[CHILD]
    surely = below(search.rng, len(child))
    perhaps = below(search.rng, 2 * len(child))
    for subsystem in range(len(child)):
        if (subsystem == surely) | (subsystem == perhaps) or uniform(search.rng) < rate:
            make_room(search.options, local.held, 1)
            child[subsystem] = random_option(search.options, subsystem, search.rng, below(search.rng, 2) == 0)


def assess(search: Search, population: Population, local: LocalSearch) -> bool:
    """Score the child, if the budget allows."""
    if not can_afford(search, 1):
        return False
    evaluate(search, population.designs[CHILD])
    population.violations[CHILD] = violation(local.penalty, search.scoring)
    population.scores[CHILD] = 0.0 if faults(search.scoring) else score(search.scoring)
    return True
