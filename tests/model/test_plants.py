"""Random mixes of the laws of maintained and installed plants: the evaluator and the searches against brute force."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings

from redga.files.problem.reader import problem_from_dict, stored_problem
from redga.files.problem.writer import problem_to_dict
from redga.ga.settings import Settings
from redga.ga.task import UserSearcher
from redga.ga.trial import Searcher
from redga.model.design import parse_design
from redga.model.evaluation import Evaluator
from redga.model.filling import Split
from redga.model.listing import listing_of
from tests import plant_oracle

pytestmark = pytest.mark.filterwarnings("ignore::redga.model.errors.InputWarning")


def close_to(expected):
    return pytest.approx(expected, rel=1e-8, abs=1e-13)


def as_design(problem, fillings):
    pairs = zip(problem.subsystems, fillings, strict=True)
    return tuple(Split(counts, spares) if subsystem.standby else counts for subsystem, (counts, spares) in pairs)


@settings(max_examples=80)
@given(plant_oracle.plants())
def test_the_evaluator_and_the_stored_problem(data):
    problem = problem_from_dict(data)
    stored = stored_problem(problem_to_dict(problem))
    assert problem_to_dict(stored) == problem_to_dict(problem)
    evaluators = Evaluator(problem), Evaluator(stored)
    for fillings, expected in list(plant_oracle.designs(data))[::7]:
        result = evaluators[0].evaluate(as_design(problem, fillings))
        assert result.feasible == plant_oracle.is_feasible(data, expected)
        figures = plant_oracle.figures(result)
        assert ("outages_per_year" in figures) == (expected["outages_per_year"] >= 0)
        for name in expected.keys() & figures.keys():
            assert figures[name] == close_to(expected[name]), name
        again = evaluators[1].evaluate(parse_design(stored, result.design))
        assert (again.score, again.feasible, again.design) == (close_to(result.score), result.feasible, result.design)


@settings(max_examples=50)
@given(plant_oracle.plants())
def test_the_listing_has_every_option_and_no_other(data):
    problem = problem_from_dict(data)
    for subsystem, keys in zip(problem.subsystems, data["subsystems"], strict=True):
        listing = listing_of(problem, subsystem)
        listed = sorted(zip(map(tuple, listing.counts.tolist()), listing.spares.tolist(), strict=True))
        assert listed == sorted(option[:2] for option in plant_oracle.options(data, keys))


@pytest.mark.slow
@pytest.mark.parametrize("algorithm", ["memetic", "paper"])
@settings(max_examples=60)
@given(data=plant_oracle.plants())
def test_both_gas_find_the_optimum(algorithm, data):
    problem, scores = problem_from_dict(data), plant_oracle.scores(data)
    searcher = Searcher(problem, Settings(algorithm, generations=300, mutation_rate=0.25))
    found = []
    for outcome in map(searcher.run, range(4)):  # one trial may settle on a lesser design
        if outcome.design is not None:
            result = Evaluator(problem).evaluate(outcome.design)
            assert result.feasible and result.score == close_to(outcome.history[-1].score)
            found.append(plant_oracle.score(data, plant_oracle.figures(result)))
    assert sorted(found)[:1] == close_to(scores[:1])


@settings(max_examples=40)
@given(plant_oracle.plants())
def test_the_scorer_of_plugins(data):
    problem, feasible = problem_from_dict(data), []
    scores = plant_oracle.scores(data, list(map(problem.is_listed, problem.subsystems)))

    def every_row(task, rng):
        by_subsystem = []
        for index, n_max in enumerate(task.n_max):
            rows = itertools.product(*(range(most + 1) for most in task.upper[task.subsystem == index]))
            by_subsystem.append([row for row in rows if sum(row) <= n_max + 1])
        score, violation = task.evaluate([sum(rows, ()) for rows in itertools.product(*by_subsystem)])
        feasible.extend(score[violation == 0])

    UserSearcher(problem, Settings(max_evaluations=10**6), every_row, {}).run(1)
    found = -np.expm1(-np.array(feasible)) if problem.maximizes_reliability else np.array(feasible)
    agrees = np.isclose(found[:, None], scores, rtol=1e-8, atol=1e-13)  # several rows may stand for one design
    assert agrees.any(axis=0).all() and agrees.any(axis=1).all()
