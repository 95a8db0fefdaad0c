"""Maintained and installed plants, and their outages, against brute force."""

import numpy as np
import pytest
from hypothesis import given, settings

from redga.exact.budget import Deadline
from redga.exact.front import front
from redga.exact.incumbent import Incumbent
from redga.exact.methods import relaxations
from redga.exact.solver import prove
from tests import plant_oracle
from tests.exact.methods import by_route, routes
from tests.exact.strategies import quietly_read


def close_to(expected):
    return pytest.approx(expected, rel=1e-8, abs=1e-13)


@settings(max_examples=120)
@given(plant_oracle.plants(), routes)
def test_the_best_and_the_best_three_are_those_of_brute_force(data, route):
    scores = plant_oracle.scores(data)
    for wanted in (1, 3):
        incumbent = Incumbent(quietly_read(data), wanted)
        with by_route(route):
            prove(incumbent, Deadline())
        found = [plant_oracle.score(data, plant_oracle.figures(design)) for design in incumbent.ranking]
        assert found == close_to(scores[:wanted])


@settings(max_examples=50)
@given(plant_oracle.plants())
def test_the_front_covers_every_feasible_design(data):
    problem = quietly_read(data)
    works, over = problem.measure.works, ["cost", *problem.goals]
    points = [plant_oracle.figures(point) for point in front(problem, over)]
    keys = np.array([[1 - point[works], *(point[name] for name in over)] for point in points]).reshape(
        -1, 1 + len(over)
    )
    for _, values in plant_oracle.designs(data):
        if plant_oracle.is_feasible(data, values):
            own = np.array([1 - values[works], *(values[name] for name in over)])
            assert (keys <= own * (1 + 1e-8) + 1e-13).all(axis=1).any()


@settings(max_examples=50)
@given(plant_oracle.plants())
def test_a_bound_without_a_proof_never_passes_the_optimum(data):
    best, bounded = Incumbent(quietly_read(data)), Incumbent(quietly_read(data))
    prove(best, Deadline())
    with by_route("generated"):
        relaxations.bound(bounded, 60)
    assert bounded.bound <= best.score * (1 + 1e-11)
