"""`solve` against brute force and published optima."""

import math
import time
from dataclasses import replace

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from redga.exact.budget import Deadline
from redga.exact.diagnosis import diagnose
from redga.exact.incumbent import Incumbent
from redga.exact.knapsack import proof
from redga.exact.solver import prove, solve
from redga.exact.subsystems import fillings, generator
from redga.files.problem.generator import Recipe, generate
from redga.files.problem.reader import problem_from_dict, read_problem
from tests import oracle, published
from tests.exact import strategies
from tests.exact.methods import METHODS, by_route, routes, using
from tests.exact.strategies import any_problem, assert_agrees_with_brute_force, close_to, quietly_read
from tests.support import FYFFE, K_OUT_OF_N, ROOT


@pytest.mark.slow
@settings(max_examples=600)
@given(any_problem)
def test_optimum_is_that_of_brute_force(data):
    assert_agrees_with_brute_force(data)


@pytest.mark.slow
@settings(max_examples=250)
@given(any_problem, routes)
def test_every_route_finds_the_optimum_of_brute_force(data, route):
    with by_route(route):
        assert_agrees_with_brute_force(data)


@pytest.mark.slow
@settings(max_examples=500)
@given(strategies.wide_problems(), st.sampled_from(["as chosen", "as chosen", *METHODS]), routes)
def test_ties_cancellation_and_designs_on_a_limit(data, method, route):
    least, most = strategies.optimum_range(data)
    with using(method), by_route(route):
        best = solve(quietly_read(data)).best
    assert least <= (oracle.objective(data, best) if best else math.inf) <= most


@pytest.mark.slow
@settings(max_examples=250)
@given(any_problem, routes)
def test_the_best_four_are_those_of_brute_force(data, route):
    feasible = [values for _, values in oracle.designs(data) if oracle.is_feasible(data, values)]
    scores = sorted(v[data["minimize"]] if "minimize" in data else 1 - v["reliability"] for v in feasible)
    incumbent = Incumbent(quietly_read(data), wanted=4)
    with by_route(route):
        prove(incumbent, Deadline())
    assert [oracle.objective(data, design) for design in incumbent.ranking] == close_to(list(map(float, scores[:4])))
    assert len({design.design for design in incumbent.ranking}) == len(incumbent.ranking)


@settings(max_examples=200)
@given(st.one_of(any_problem, strategies.wide_problems()))
def test_an_infeasibility_never_contradicts_itself(data):
    problem = quietly_read(data)
    if solve(problem).status != "infeasible":
        return
    diagnosis = diagnose(problem)
    for name, nearest in diagnosis.nearest.items():
        assert nearest < problem.limits[name] if name == "reliability" else nearest > problem.limits[name]
    if diagnosis.nearest:
        assert solve(replace(problem, limits={**problem.limits, **diagnosis.nearest})).status == "optimal"


@pytest.mark.parametrize(
    ("part", "keys", "optimum"),
    [
        ({"reliability": 0.9, "cost": 0}, {"minimize": "cost", "limits": {"reliability": 0.95}}, 0),
        ({"reliability": 1, "cost": 2}, {"maximize": "reliability", "limits": {"cost": 9}}, 1),
    ],
)
def test_an_objective_that_is_the_same_for_every_design(part, keys, optimum):
    solution = solve(quietly_read({**keys, "subsystems": [{"components": [part]}] * 2}))
    assert (solution.status, solution.bound) == ("optimal", optimum)


@pytest.mark.parametrize("route", ["generated", "pruned by dominance"])
def test_variety_pays_under_common_cause(route):
    parts = [{"reliability": 0.9, "cost": 1}, {"reliability": 0.89, "cost": 1.1}]
    data = {"maximize": "reliability", "n_max": 2, "common_cause": 0.1, "subsystems": [{"components": parts}]}
    with by_route(route):
        assert solve(problem_from_dict(data)).best.reliability == pytest.approx(1 - 0.1 * 0.11)


@pytest.mark.parametrize("common_cause", [0, 0.1])
@pytest.mark.parametrize("k", [2, 9])
def test_pruning_keeps_the_optimum_of_a_large_subsystem(k, common_cause, monkeypatch):
    data = generate(Recipe(2, 4, seed=k, k_min=k, k_max=k, n_max=12))
    problem = problem_from_dict({**data, "common_cause": common_cause})
    with by_route("pruned by dominance"):
        pruned = solve(problem).best.score
    monkeypatch.setattr(fillings, "_FEW", math.inf)
    assert pruned == pytest.approx(solve(problem).best.score, rel=1e-11)


@pytest.mark.parametrize("objective", ["reliability", "cost"])
@pytest.mark.parametrize("seed", range(3))
def test_the_methods_agree_on_larger_problems(seed, objective):
    problem = problem_from_dict(generate(Recipe(15, 4, seed, resources=3, objective=objective)))
    scores = []
    for method in ("dynamic program", "meeting in the middle", "integer program"):
        with using(method):
            scores.append(solve(problem).best.score)
    assert scores == pytest.approx([scores[0]] * 3, rel=1e-11)


def test_repeated_subsystems_share_integer_variables():
    data = generate(Recipe(2, 4, seed=3))
    limits = {name: 6.1 * limit for name, limit in data["limits"].items()}
    problem = problem_from_dict({**data, "subsystems": data["subsystems"] * 6, "limits": limits})
    by_dynamic_program = solve(problem).best.score
    with using("integer program"):
        assert solve(problem).best.score == pytest.approx(by_dynamic_program, rel=1e-11)


@pytest.mark.parametrize("method", METHODS)
def test_a_design_inside_the_solvers_tolerance_is_not_admitted(method, monkeypatch):
    parts = [{"reliability": 0.5, "cost": 0}, {"reliability": 0.9, "cost": 1_000_000.00001}]
    data = {"maximize": "reliability", "n_max": 1, "limits": {"cost": 2e6}, "subsystems": [{"components": parts}] * 2}
    monkeypatch.setattr(proof, "common_step", lambda values: 0.0)
    with using(method):
        assert solve(problem_from_dict(data)).best.reliability == pytest.approx(0.45)


@pytest.mark.parametrize("weight", published.FYFFE_OPTIMA)
def test_fyffe_optima(weight):
    problem = read_problem(FYFFE).with_limits({"weight": weight})
    found = solve(problem).best.reliability, solve(problem.without_mixing()).best.reliability
    assert found == pytest.approx(published.FYFFE_OPTIMA[weight], abs=1e-10)


@pytest.mark.parametrize("objective", ["weight", "cost"])
def test_a_floor_just_out_of_reach_is_refuted_without_a_long_search(objective):
    problem = read_problem(FYFFE).with_limits({"weight": 175, "reliability": published.FYFFE_OPTIMA[175][0] + 1e-7})
    assert solve(replace(problem, objective=objective), patient=False).status == "infeasible"


def test_a_first_compile_does_not_count_against_the_time_limit(monkeypatch):
    clock, compiled = [0.0], generator.compiled

    def slowly_compiled(*arguments, title):
        clock[0] += 100
        return compiled(*arguments, title=title)

    monkeypatch.setattr(time, "monotonic", lambda: clock[0])
    monkeypatch.setattr(generator, "compiled", slowly_compiled)
    assert solve(read_problem(K_OUT_OF_N), time_limit=10).status == "optimal"
    assert clock[0] >= 100


@pytest.mark.parametrize("case", published.K_OUT_OF_N_CASES)
def test_tables_3_and_4(case):
    problem = read_problem(K_OUT_OF_N).with_limits(case.limits)
    best, unmixed = solve(problem).best, solve(problem.without_mixing()).best
    assert (best.score, best.design) == (case.minimum, case.design)
    assert (unmixed and unmixed.score) == case.previous_best


@pytest.mark.parametrize(("redundancy", "switch_model"), published.STANDBY_OPTIMA)
def test_standby_optima(redundancy, switch_model):
    data = yaml.safe_load((ROOT / "problems" / "standby.yaml").read_text("utf-8"))
    best = solve(quietly_read({**data, "redundancy": redundancy, "switch_model": switch_model})).best
    assert best.reliability == pytest.approx(published.STANDBY_OPTIMA[redundancy, switch_model], abs=1e-10)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("floor", "cost"), [(0.999999999999, 8_000_000.08), (0.999999999998, 8_000_000.04)])
def test_many_nines_and_millions(floor, cost, method):
    # Four cheap parts fail at 1e-12, so two such subsystems just meet the lower floor. A dear part in
    # place of a cheap one costs 0.02 more and halves the failure, less a hair.
    parts = [{"reliability": 0.99900000001, "cost": 1_000_000.005}, {"reliability": 0.9995, "cost": 1_000_000.025}]
    data = {"minimize": "cost", "limits": {"reliability": floor}, "subsystems": [{"components": parts}] * 2}
    with using(method):
        assert solve(problem_from_dict(data)).best.score == pytest.approx(cost, abs=1e-4)
