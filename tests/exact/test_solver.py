import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from redga.exact import core_search, separable
from redga.exact.solver import solve
from redga.files.generator import Recipe, generate
from redga.files.problem_reader import problem_from_dict, read_problem
from tests import oracle, published
from tests.support import FYFFE, K_OUT_OF_N

any_problem = st.one_of(
    oracle.problems(),
    oracle.problems(formulas=True),
    oracle.problems(networks=True),
    oracle.problems(networks=True, formulas=True),
)


def assert_agrees_with_brute_force(data):
    expected, solution = oracle.optimum(data), solve(problem_from_dict(data))
    assert solution.status == ("infeasible" if expected is None else "optimal")
    if expected is not None:
        assert oracle.objective(data, solution.best) == pytest.approx(expected, rel=1e-11, abs=1e-25)


@settings(max_examples=500)
@given(any_problem)
def test_optimum_is_that_of_brute_force(data):
    assert_agrees_with_brute_force(data)


@settings(max_examples=150)
@given(any_problem)
def test_pruning_while_building_loses_nothing(data):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(core_search, "_WORTH_FILTERING", 0)
        assert_agrees_with_brute_force(data)


@settings(max_examples=150)
@given(oracle.problems())
def test_the_integer_program_alone_agrees_too(data):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(separable, "_PLANS", ())
        assert_agrees_with_brute_force(data)


@pytest.mark.parametrize("objective", ["reliability", "cost"])
@pytest.mark.parametrize("seed", range(4))
def test_both_methods_agree_on_larger_problems(seed, objective, monkeypatch):
    problem = problem_from_dict(generate(Recipe(15, 4, seed, resources=3, objective=objective)))
    by_dynamic_program = solve(problem).best.score
    monkeypatch.setattr(separable, "_PLANS", ())
    assert solve(problem).best.score == pytest.approx(by_dynamic_program, rel=1e-11)


def test_repeated_subsystems_share_integer_variables(monkeypatch):
    data = generate(Recipe(2, 4, seed=3))
    limits = {name: 6.1 * limit for name, limit in data["limits"].items()}
    problem = problem_from_dict({**data, "subsystems": data["subsystems"] * 6, "limits": limits})
    by_dynamic_program = solve(problem).best.score
    monkeypatch.setattr(separable, "_PLANS", ())
    assert solve(problem).best.score == pytest.approx(by_dynamic_program, rel=1e-11)


@pytest.mark.parametrize("plans", [separable._PLANS, ()])
def test_a_design_inside_the_solvers_tolerance_is_not_admitted(plans, monkeypatch):
    monkeypatch.setattr(separable, "_PLANS", plans)
    parts = [{"reliability": 0.5, "cost": 0}, {"reliability": 0.9, "cost": 1_000_000.00001}]
    data = {"maximize": "reliability", "n_max": 1, "limits": {"cost": 2e6}, "subsystems": [{"components": parts}] * 2}
    monkeypatch.setattr(separable, "_common_step", lambda values: 0.0)
    assert solve(problem_from_dict(data)).best.reliability == pytest.approx(0.45)


@pytest.mark.parametrize("weight", published.FYFFE_OPTIMA)
def test_fyffe_optima(weight):
    problem = read_problem(FYFFE).with_limits({"weight": weight})
    found = solve(problem).best.reliability, solve(problem.without_mixing()).best.reliability
    assert found == pytest.approx(published.FYFFE_OPTIMA[weight], abs=1e-10)


@pytest.mark.parametrize("case", published.K_OUT_OF_N_CASES)
def test_tables_3_and_4(case):
    problem = read_problem(K_OUT_OF_N).with_limits(case.limits)
    best, unmixed = solve(problem).best, solve(problem.without_mixing()).best
    assert (best.score, best.design) == (case.minimum, case.design)
    assert (unmixed and unmixed.score) == case.previous_best


@pytest.mark.parametrize("plans", [separable._PLANS, ()])
@pytest.mark.parametrize(("floor", "cost"), [(0.999999999999, 8_000_000.08), (0.999999999998, 8_000_000.04)])
def test_many_nines_and_millions(floor, cost, plans, monkeypatch):
    # Four cheap parts fail at 1e-12, so two such subsystems just meet the lower floor. A dear part in
    # place of a cheap one costs 0.02 more and halves the failure, less a hair.
    monkeypatch.setattr(separable, "_PLANS", plans)
    parts = [{"reliability": 0.99900000001, "cost": 1_000_000.005}, {"reliability": 0.9995, "cost": 1_000_000.025}]
    data = {"minimize": "cost", "limits": {"reliability": floor}, "subsystems": [{"components": parts}] * 2}
    assert solve(problem_from_dict(data)).best.score == pytest.approx(cost, abs=1e-4)
