"""Maintained and installed plants, and their outages, against brute force."""

import random

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from redga.exact.budget import Deadline
from redga.exact.diagnosis import diagnose
from redga.exact.front import front
from redga.exact.incumbent import Incumbent
from redga.exact.methods import relaxations
from redga.exact.solver import prove, solve
from redga.model.listing import listing_of
from redga.model.measure import OUTAGES
from tests import plant_oracle
from tests.exact.methods import by_route, routes
from tests.exact.strategies import quietly_read


def close_to(expected):
    return pytest.approx(expected, rel=1e-8, abs=1e-13)


@pytest.mark.slow
@settings(max_examples=120)
@given(plant_oracle.plants(), routes)
def test_the_best_and_the_best_three_are_those_of_brute_force(data, route):
    problem = quietly_read(data)
    scores = plant_oracle.scores(data, list(map(problem.is_listed, problem.subsystems)))
    for wanted in (1, 3):
        incumbent = Incumbent(problem, wanted)
        with by_route(route):
            prove(incumbent, Deadline())
        found = [plant_oracle.score(data, plant_oracle.figures(design)) for design in incumbent.ranking]
        assert found == close_to(scores[:wanted])


def is_no_worse(keys, others):
    return (keys <= others * (1 + 1e-8) + 1e-13).all(axis=-1)


@pytest.mark.slow
@settings(max_examples=40)
@given(plant_oracle.plants(), st.sampled_from([["cost"], ["cost", "power"], ["cost", "outages_per_year"]]))
def test_the_front_is_that_of_brute_force(data, over):
    problem = quietly_read(data)
    over = over[:1] if problem.why_no_outages() and "outages_per_year" in over else over

    def keys_of(designs):
        keys = [[1 - values[problem.measure.works], *map(values.get, over)] for values in designs]
        return np.reshape(keys, (-1, 1 + len(over)))

    points = keys_of(map(plant_oracle.figures, front(problem.trading(over), over)))
    feasible = keys_of(values for _, values in plant_oracle.designs(data) if plant_oracle.is_feasible(data, values))
    assert is_no_worse(points, feasible[:, None]).any(axis=1).all()
    for point in points:
        assert is_no_worse(feasible, point).any()
        assert not ((feasible <= point + 1e-15).all(axis=1) & ~is_no_worse(point, feasible)).any()


@settings(max_examples=40)
@given(plant_oracle.plants(), st.sampled_from([0.2, 0.9]))
def test_the_nearest_limits_are_those_of_brute_force(data, share):
    works = "reliability" if "mission_time" in data else "availability"
    limits = {
        name: 1 - share * (1 - limit) if name == works else share * limit for name, limit in data["limits"].items()
    }
    data = {**data, "limits": {name: round(limit, 12) + 1e-7 * (name != works) for name, limit in limits.items()}}
    assume(not plant_oracle.scores(data))
    every, expected = [values for _, values in plant_oracle.designs(data)], {}
    for name in limits:
        others = {"limits": {other: limit for other, limit in data["limits"].items() if other != name}}
        if within_reach := [values[name] for values in every if plant_oracle.is_feasible(others, values)]:
            expected[name] = (max if name == works else min)(within_reach)
    problem = quietly_read(data)
    diagnosis = diagnose(problem)
    assert diagnosis.is_complete and bool(diagnosis.nearest) == bool(every)
    if expected:
        assert diagnosis.nearest == close_to(expected)
    if every:
        assert solve(problem.with_limits(diagnosis.nearest)).status == "optimal"
    else:
        assert diagnosis.reasons[0].startswith("subsystem ")


@settings(max_examples=50)
@given(plant_oracle.plants())
def test_a_bound_without_a_proof_never_passes_the_optimum(data):
    best, bounded = Incumbent(quietly_read(data)), Incumbent(quietly_read(data))
    prove(best, Deadline())
    with by_route("generated"):
        relaxations.bound(bounded, 60)
    assert bounded.bound <= best.score * (1 + 1e-11)


A = {"name": "A", "mtbf": 1000, "mttr": 48, "cost": 1}
B = {"name": "B", "mtbf": 100, "mttr": 300, "cost": 0}


def one_subsystem(parts, limits=None, **keys):
    return quietly_read({"maximize": "availability", "limits": limits, "subsystems": [{**keys, "components": parts}]})


def test_a_free_unit_is_left_out_where_it_would_take_the_crews_time():
    assert solve(one_subsystem([A, B], {"cost": 2}, crews=1, n_max=3)).best.design == "1: 2 x A"


def test_a_limit_on_outages_can_rule_out_the_most_available_design():
    often_but_briefly = {"name": "Q", "mtbf": 100, "mttr": 0.1, "cost": 1}
    assert solve(one_subsystem([A, often_but_briefly], n_max=1)).best.design == "1: 1 x Q"
    assert solve(one_subsystem([A, often_but_briefly], {"outages_per_year": 9}, n_max=1)).best.design == "1: 1 x A"


@pytest.mark.parametrize(
    ("problem", "reason"),
    [
        (lambda: one_subsystem([A], k=3, planned_downtime=3000), "subsystem 1 has too much planned_downtime"),
        (
            lambda: one_subsystem([{**A, "installed": 1}, {**B, "installed": 1}], redundancy="standby"),
            "several types installed, and standby takes one type",
        ),
        (lambda: one_subsystem([A], {"outages_per_year": 0.5}, n_max=2), "the nearest that can is 0.76569"),
    ],
)
def test_the_diagnosis_names_the_cause(problem, reason):
    assert solve(problem()).status == "infeasible"
    assert reason in diagnose(problem()).reasons[0]


def often_down(rng):
    """Parts that are down for much of the time, so that outages are far from a sum over the subsystems."""

    def part():
        mtbf = round(200 * 30 ** rng.random())
        return {"mtbf": mtbf, "mttr": 1 + round(mtbf * 0.6 * rng.random() ** 3), "cost": rng.randint(1, 9)}

    return [{"k": rng.choice([1, 2]), "crews": 1, "components": [part(), part(), part()]} for _ in range(4)]


def every_design(problem, block):
    """Their availabilities, outages in a year and costs, for blocks that are in series or in parallel."""
    if not isinstance(block, dict):
        hazards, _, costs, rates = listing_of(problem.trading([OUTAGES]), problem.subsystems[block - 1]).columns.T
        return np.exp(-hazards), rates * np.exp(-hazards), costs
    ((kind, members),) = block.items()
    first, second = (every_design(problem, member) for member in members)
    (up, outages, costs), (other_up, other_outages, other_costs) = np.array(first)[:, :, None], second
    if kind == "series":
        joined = up * other_up, outages * other_up + other_outages * up
    else:
        joined = 1 - (1 - up) * (1 - other_up), outages * (1 - other_up) + other_outages * (1 - up)
    return *map(np.ravel, joined), np.ravel(costs + other_costs)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("goal", [{"maximize": "availability"}, {"minimize": "cost"}, {"minimize": OUTAGES}])
@pytest.mark.parametrize(
    "structure",
    [
        {"series": [{"series": [1, 2]}, {"series": [3, 4]}]},
        {"series": [{"parallel": [1, 2]}, {"parallel": [3, 4]}]},
        {"series": [{"parallel": [{"series": [1, 2]}, 3]}, 4]},
    ],
)
def test_outages_against_every_design(structure, goal, seed):
    rng = random.Random(seed)
    keys = {"n_max": 3, "limits": {"availability": 0.2}, "subsystems": often_down(rng), "structure": structure}
    problem = quietly_read({"maximize": "availability", **keys})
    availabilities, outages, costs = every_design(problem, structure)
    limits = {"cost": float(np.quantile(costs, rng.uniform(0.05, 0.7))), "availability": 0.2 * (seed % 2)}
    is_allowed = (costs <= limits["cost"]) & (availabilities >= limits["availability"])
    if goal.get("minimize") != OUTAGES or seed % 5 == 0:
        limits[OUTAGES] = float(np.quantile(outages[is_allowed], 0.3 * rng.random() ** 4)) * (1 + 1e-7)
        is_allowed &= outages <= limits[OUTAGES]
    incumbent = Incumbent(quietly_read({**goal, **keys, "limits": limits}), wanted=1 + seed % 3)
    prove(incumbent, Deadline())
    scores = {"availability": -np.log(availabilities), "cost": costs, OUTAGES: outages}[incumbent.problem.objective]
    best = np.sort(scores[is_allowed])[: incumbent.wanted]
    assert [design.score for design in incumbent.ranking] == close_to(best.tolist())
