"""The paper's operators against the probabilities that its section 3 states."""

import math
from collections import Counter
from typing import NamedTuple

import numpy as np
import pytest

from redga.compiler import compiled
from redga.files.problem.reader import problem_from_dict
from redga.ga.encoding import design_of
from redga.ga.options import add_option, random_option
from redga.ga.paper.loop import prepare
from redga.ga.paper.operators import cross, mutate, select_rank
from redga.ga.search import restart
from redga.ga.settings import Settings

DRAWS = 100_000


class Draws(NamedTuple):
    results: np.ndarray
    designs: np.ndarray
    parents: np.ndarray


def draw_all(search, crossover, mutation, draws):
    options, rng, designs = search.options, search.rng, draws.designs
    for parent in range(2):
        for position in range(4):
            options.new_genes[position] = draws.parents[parent, position]
        designs[parent, 0] = add_option(options, 0, 0)
    for draw in range(DRAWS):
        draws.results[0, draw] = select_rank(rng, 40)
        draws.results[1, draw] = random_option(options, 0, rng, False)
        cross(options, crossover, designs[0], designs[1], designs[2], rng)
        draws.results[2, draw], designs[2, 0] = designs[2, 0], designs[0, 0]
        mutate(options, mutation, designs[2], rng)
        draws.results[3, draw] = designs[2, 0]


# Listed from the least reliable, so the encoding must reorder them.
PROBLEM = problem_from_dict(
    {
        "maximize": "reliability",
        "n_max": 4,
        "subsystems": [{"k": 2, "components": [{"reliability": r} for r in (0.7, 0.8, 0.9)]}],
    }
)


@pytest.fixture(scope="module")
def draws():
    search, _, _, crossover, mutation = prepare(PROBLEM, Settings("paper", mutation_rate=0.1))
    restart(search, 5)
    found = Draws(np.zeros((4, DRAWS), np.int64), np.zeros((4, 1), np.uint32), np.array([[0, 0, 1, 3], [0, 2, 2, 2]]))
    compiled(draw_all, search, crossover, mutation, found, title="the operators")()
    ranks, *options = found.results

    def shares(rows):
        counts = Counter(rows.tolist())
        return {
            design_of(search.options.encoding, search.options.genes[[row]], PROBLEM)[0]: count / DRAWS
            for row, count in counts.items()
        }

    return ranks, *map(shares, options)


def near(probability):
    return pytest.approx(probability, abs=4 * math.sqrt(probability / DRAWS))


@pytest.mark.parametrize("rank", [1, 2, 10, 40])
def test_selection_takes_the_rank_closest_to_u_squared(draws, rank):
    low, high = max(1, rank - 0.5), min(40, rank + 0.5)
    assert np.mean(draws[0] == rank - 1) == near((math.sqrt(high) - math.sqrt(low)) / (math.sqrt(40) - 1))


def test_the_initial_population_is_uniform_in_size_and_parts(draws):
    assert {sum(counts) for counts in draws[1]} == {2, 3, 4}
    assert draws[1][2, 0, 0] == near(1 / 3 / 9)
    assert draws[1][1, 1, 1] == near(1 / 3 * 6 / 27)


def test_crossover_keeps_shared_genes_and_splits_the_rest(draws):
    # Genes 0 0 1 - and 0 2 2 2 share the first and differ in three places, giving eight equal outcomes.
    assert all(counts[2] >= 1 for counts in draws[2])
    assert draws[2][0, 1, 2] == near(1 / 8)
    assert draws[2][2, 1, 1] == near(1 / 8)
    assert draws[2][2, 0, 1] == near(1 / 8)


def test_mutation_empties_or_redraws_each_position(draws):
    expected = Counter({(): 1.0})
    for gene in (0, 0, 1, 3):
        changes = Counter({0: 0.05 / 3, 1: 0.05 / 3, 2: 0.05 / 3, 3: 0.05}) + Counter({gene: 0.9})
        expected = sum(
            (
                Counter({tuple(sorted((*genes, new))): p * q})
                for genes, p in expected.items()
                for new, q in changes.items()
            ),
            Counter(),
        )
    for genes, probability in expected.most_common(8):
        assert draws[3][genes.count(2), genes.count(1), genes.count(0)] == near(probability)
