"""Both GAs and the scorer on maintained plants, load curves, lives and uncertain rates."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings

from redga.experiment.suites.registry import SUITES
from redga.files.problem.reader import read_problem
from redga.ga.settings import Settings
from redga.ga.task import UserSearcher
from redga.ga.trial import Searcher
from redga.model.evaluation import evaluate_design, objective_of
from tests import plant_oracle
from tests.exact.strategies import quietly_read
from tests.support import ROOT

# As recalled from the literature, in the order of the suite: with mixing and without, at each availability.
LEAST_COSTS = [5.423, 5.986, 7.009, 7.303, 8.18, 8.328, 12.855, 16.45, 14.77, 16.52, 15.87, 17.05]


# With the generations that each waits for a better design.
ALGORITHMS = [("memetic", 3), ("paper", 400)]


def every_row(task, rng):
    rows = np.array(list(itertools.product(*(range(most + 1) for most in task.upper))))
    task.evaluate(rows)


@pytest.mark.slow
@settings(max_examples=60)
@given(plant_oracle.plants())
def test_every_search_reaches_the_best_plant_of_brute_force(data):
    problem, scores = quietly_read(data), plant_oracle.scores(data)
    searchers = [
        Searcher(problem, Settings(name, mutation_rate=0.25, generations=300)) for name in ("paper", "memetic")
    ]
    for searcher in [*searchers, UserSearcher(problem, Settings("all"), every_row, {})]:
        design = searcher.run(3).design
        found = [evaluate_design(problem, design)] if design else []
        assert all(best.feasible for best in found)
        reached = [plant_oracle.score(data, plant_oracle.figures(best)) for best in found]
        assert reached == pytest.approx(scores[:1], rel=1e-8, abs=1e-13)


def test_the_memetic_ga_reaches_each_load_curves_least_cost():
    found = [Searcher(case.problem(), Settings()).run(1).history[-1].score for case in SUITES["load_curves"].cases()]
    assert found == pytest.approx(LEAST_COSTS)


@pytest.mark.parametrize(
    ("name", "optimum"), [("mttf", 501.6766613), ("life", 185.055579), ("uncertain", 0.8374382662)]
)
def test_lives_and_uncertain_rates(name, optimum):
    problem = read_problem(ROOT / "problems" / "lives" / f"fyffe_{name}.yaml")
    memetic, paper = (Searcher(problem, Settings(name, stagnation=wait)).run(1) for name, wait in ALGORITHMS)
    assert objective_of(problem, evaluate_design(problem, memetic.design).score) == pytest.approx(optimum, rel=1e-9)
    assert 0.9 * optimum < objective_of(problem, evaluate_design(problem, paper.design).score) < optimum * (1 + 1e-9)
