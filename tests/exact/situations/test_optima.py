"""The shipped problems' optima, and proofs that are cut short or refused."""

import math
from dataclasses import replace

import pytest

import redga
from redga.exact.budget import Deadline, OutOfTime, TooLarge
from redga.exact.incumbent import Incumbent
from redga.exact.methods import situations
from redga.exact.situations import options
from redga.exact.situations.work import Work
from redga.exact.solver import prove, solution_of, solve
from redga.model.errors import InputError
from tests.exact.situations.instances import read
from tests.support import ROOT

# By floor: with mixing, and without.
LEAST_COSTS = {
    "lev4": {0.9: (5.423, 5.986), 0.96: (7.009, 7.303), 0.99: (8.18, 8.328)},
    "lev5": {0.975: (12.855, 16.45), 0.98: (14.77, 16.52), 0.99: (15.87, 17.05)},
}
# By limit on weight.
LONGEST = {
    "mttf": {159: 436.7590682, 175: 501.6766613, 191: 544.5121445},
    "life": {159: 148.7114561, 175: 185.0555790, 191: 218.9619548},
}


def plant(name):
    return redga.load_problem(ROOT / "problems" / "load_curves" / f"{name}.yaml")


def fyffe(goal):
    return redga.load_problem(ROOT / "problems" / "lives" / f"fyffe_{goal}.yaml")


@pytest.mark.parametrize("name", LEAST_COSTS)
def test_the_least_costs_of_the_load_curves(name):
    for floor, costs in LEAST_COSTS[name].items():
        problem = plant(name).with_limits({"availability": floor})
        assert [solve(each).bound for each in (problem, problem.without_mixing())] == pytest.approx(costs, abs=1e-9)


@pytest.mark.parametrize("goal", LONGEST)
def test_the_longest_lives_of_fyffe_s_system(goal):
    for weight, life in LONGEST[goal].items():
        assert solve(fyffe(goal).with_limits({"weight": weight})).bound == pytest.approx(life, abs=1e-7)


@pytest.mark.parametrize("goal", LONGEST)
def test_a_floor_is_met_just_up_to_the_longest_life(goal):
    def least_weight(floor):
        return solve(replace(fyffe(goal), objective="weight", limits={"cost": 130, "weight": 175, goal: floor}))

    assert least_weight(LONGEST[goal][175] - 1e-6).bound == 175
    assert least_weight(LONGEST[goal][175] + 1e-6).status == "infeasible"


@pytest.mark.parametrize(
    ("load", "optimum", "within"),
    [
        (lambda: fyffe("mttf"), 501.6766613, 1.5),
        (lambda: fyffe("life"), 185.055579, 1.1),
        (lambda: plant("lev4").without_mixing(), 8.328, 1.3),
    ],
)
def test_a_bound_without_a_proof_is_valid_and_of_use(load, optimum, within):
    incumbent = Incumbent(load())
    situations.bound(incumbent, 60)
    ratio = solution_of(incumbent).bound / optimum
    assert 1 <= (ratio if incumbent.problem.maximizes else 1 / ratio) < within


def test_a_proof_that_is_cut_short_has_a_design_and_a_bound():
    incumbent = Incumbent(fyffe("mttf"))

    def stop_at_first_design():
        if incumbent.best:
            raise OutOfTime

    with pytest.raises(OutOfTime):
        prove(incumbent, Deadline(watcher=stop_at_first_design))
    solution = solution_of(incumbent)
    assert solution.status == "time_limit"
    assert solution.best.resources["mttf"] <= 501.6766613 < solution.bound < math.inf


def test_too_much_work_and_too_many_fillings_are_refused(monkeypatch):
    with pytest.raises(TooLarge, match="too many designs"):
        Work(Deadline(), most=10).spend(11)
    monkeypatch.setattr(options, "_MAX_CELLS", 1000)
    with pytest.raises(TooLarge, match="subsystem 1 has too many fillings"):
        solve(plant("lev5"))


def test_a_front_of_a_life_has_one_other_side():
    with pytest.raises(InputError, match="--over cost"):
        redga.front(fyffe("life"))


def test_round_hazards_do_not_make_a_network_s_hazard_round():
    parts = [{"failure_rate": 0.3, "cost": 1}, {"failure_rate": 0.1, "cost": 5}]
    data = {"minimize": "cost", "limits": {"reliability": 0.92, "mttf": 1}, "mission_time": 1, "n_max": 1}
    problem = read(data | {"structure": {"parallel": ["1", "2"]}, "subsystems": [{"components": parts}] * 2})
    assert solve(problem).bound == 2
