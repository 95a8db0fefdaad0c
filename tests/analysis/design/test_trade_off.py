"""What other budgets would buy, against brute force."""

import pytest
from hypothesis import assume, given, settings

import redga
from redga.analysis.design import trade_off
from redga.analysis.design.trade_off import Axes, axes_of, main_steps, trade_off_of
from tests import plant_oracle
from tests.exact.strategies import quietly_read
from tests.support import FYFFE, K_OUT_OF_N


def best_of(path):
    return redga.solve(redga.load_problem(path)).best


def assert_no_design_beats_a_point(data, found):
    price, merit = found.axes
    kept = {**data, "limits": {name: limit for name, limit in data["limits"].items() if name not in found.axes}}
    every = [values for _, values in plant_oracle.designs(data) if plant_oracle.is_feasible(kept, values)]
    best = min if merit == "outages_per_year" else max
    for point in map(plant_oracle.figures, found.points):
        affordable = [values[merit] for values in every if values[price] <= point[price] + 1e-9]
        assert point[merit] == pytest.approx(best(affordable), rel=1e-8)
    return every


@settings(max_examples=30)
@given(plant_oracle.plants())
def test_each_point_is_the_best_at_its_price_and_a_whole_front_misses_none(data):
    design = redga.solve(quietly_read(data)).best
    assume(design)
    found = trade_off_of(design, seconds=600)
    assume(found)
    every = assert_no_design_beats_a_point(data, found)
    if found.is_whole:
        price, merit = found.axes
        points = list(map(plant_oracle.figures, found.points))
        for values in every:
            if points[0][price] <= values[price] <= points[-1][price]:
                assert any(p[price] <= values[price] + 1e-9 and p[merit] >= values[merit] - 1e-9 for p in points)


def test_the_front_goes_past_the_limit_on_either_side():
    design = best_of(K_OUT_OF_N)
    found = trade_off_of(design, seconds=600)
    assert found.is_whole and found.axes == Axes("cost", "reliability")
    assert not found.points[0].feasible and found.points[-1].resources["cost"] > design.resources["cost"]
    assert min(point.resources["cost"] for point in found.points if point.feasible) == design.resources["cost"]
    assert all(point.slack["weight"] >= 0 for point in found.points)

    steps = main_steps(found.points, found.axes, 6)
    assert len(steps) == 6 < len(found.points)
    assert (steps[0], steps[-1]) == (found.points[0], found.points[-1])


LIVES = [{"mtbf": 900, "cost": 2}, {"mtbf": 2000, "cost": 5.5}]
SETS = [{"availability": 0.95, "capacity": 50, "cost": 2}, {"availability": 0.9, "capacity": 100, "cost": 3.5}]


@pytest.mark.parametrize(
    ("parts", "keys"),
    [
        (LIVES, {"maximize": "reliability", "mission_time": 200}),
        (LIVES, {"maximize": "mttf"}),
        (LIVES, {"maximize": "life", "life_at": 0.9}),
        (SETS, {"maximize": "availability", "demand": {"levels": [100, 40], "durations": [1, 3]}}),
    ],
)
def test_a_few_proven_budgets_lie_on_the_whole_front(monkeypatch, parts, keys):
    problem = quietly_read({"limits": {"cost": 18}, "n_max": 3, "subsystems": [{"components": parts}] * 2, **keys})
    design = redga.solve(problem).best
    front = trade_off_of(design, seconds=600)
    whole = {point.resources["cost"]: point.score for point in front.points}
    monkeypatch.setattr(trade_off, "_has_front", lambda problem: False)
    found = trade_off_of(design, seconds=600)
    assert front.is_whole and not found.is_whole and not found.unsettled and len(found.points) >= 4
    for point in found.points:
        assert point.score == pytest.approx(whole[point.resources["cost"]])


def test_what_runs_out_of_time_is_no_point():
    found = trade_off_of(best_of(FYFFE), seconds=0)
    assert (found.points, found.is_whole, len(found.unsettled)) == ([], False, 9)


@pytest.mark.parametrize(
    ("keys", "axes"),
    [
        ({"maximize": "mttf", "limits": {"cost": 9, "mass": 2}}, ("cost", "mttf")),
        ({"minimize": "mass", "limits": {"mttf": 9}}, ("mass", "mttf")),
        ({"minimize": "cost", "limits": {"unreliability": 0.5, "mttf": 9}}, ("cost", "reliability")),
    ],
)
def test_the_axes_follow_the_goal(keys, axes):
    parts = [{"name": "A", "mtbf": 100, "mass": 1, "cost": 2}]
    problem = quietly_read({"mission_time": 5, "n_max": 3, "subsystems": [{"components": parts}], **keys})
    assert axes_of(redga.evaluate(problem, "1: A")) == axes
