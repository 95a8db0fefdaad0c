import itertools
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from redga.files.problem.reader import problem_from_dict
from redga.model.errors import InputError
from redga.model.evaluation import evaluate_design
from redga.model.formula import parse_formula
from redga.model.structures import path_diagram
from tests import oracle


def value_of(formula):
    """With costs 2 and 3 for a part, and counts 1 and 2."""
    subsystems = [{"components": [{"reliability": 0.9, "cost": cost, "odd name": 1}]} for cost in (2, 3)]
    data = {"maximize": "reliability", "subsystems": subsystems, "formulas": {"double": "2 * cost", "f": formula}}
    return evaluate_design(problem_from_dict(data), ((1,), (2,)))


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("10 - 4 - 3", 3),
        ("1 + 2 * 3 / 4", 2.5),
        ("-2 ** 2", -4),
        ("2 ** 3 ^ 2", 512),
        ("2 ** -1 + (-2) ** 3", -7.5),
        ("double - `odd name`", 13),
        ("sum(cost * n) + max(-cost)", 12),
        ("sqrt(exp(log(cost + 1e0)))", 3),
        ("+".join(["1"] * 400), 400),
    ],
    ids=lambda value: str(value)[:25],
)
def test_hand_worked_formulas(formula, value):
    assert value_of(formula).resources["f"] == pytest.approx(value)


@pytest.mark.parametrize(
    "formula",
    [
        "1 / 0",
        "log(0)",
        "sqrt(-1)",
        "(-8) ** 0.5",
        "exp(1000)",
        "9 ** 9 ** 9",
        "max(log(n - 1))",
        "0 * (1 / 0)",
        "(1 / 0) ** 0",
    ],
)
def test_an_undefined_formula_makes_a_design_infeasible(formula):
    assert value_of(formula).violations == ("f is undefined",)


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("cost + wieght", "character 8: .* did you mean 'weight'"),
        ("cost weight", "character 6: expected an operator"),
        ("(cost", "character 6: expected an operator or '\\)'"),
        ("cost * n", "character 8: .* inside sum"),
        ("sum(max(cost))", "character 5: .* nested"),
        ("max(cost, 1)", "character 9"),
        ("__import__('os')", "character 1: unknown function"),
        ("cost.real", "character 5"),
        ("(" * 300, "nested more than 40"),
        ("1+" * 500, "the limit is 800"),
    ],
    ids=lambda text: text[:25],
)
def test_errors_point_at_the_place(formula, message):
    with pytest.raises(InputError, match=message):
        parse_formula(formula, ["cost", "weight"])


def network(paths, reliabilities):
    subsystems = [{"name": str(name), "components": [{"reliability": r}]} for name, r in enumerate(reliabilities)]
    problem = problem_from_dict({"maximize": "reliability", "paths": paths, "subsystems": subsystems})
    return evaluate_design(problem, ((1,),) * len(subsystems))


def test_a_bridge_is_precise_near_one():
    q = 1e-9
    bridge = network([[0, 1], [2, 3], [0, 4, 3], [2, 4, 1]], [0.999999999] * 5)
    assert bridge.unreliability == pytest.approx(2 * q**2 + 2 * q**3 - 5 * q**4, rel=1e-13, abs=0)


@given(st.lists(st.lists(st.integers(0, 6), min_size=1, unique=True), max_size=8))
def test_any_paths_agree_with_every_state(paths):
    paths, reliabilities = [*paths, list(range(7))], [0.9, 0.8, 0.7, 0.6, 0.5, 0.95, 0.3]
    expected = oracle.chance(reliabilities, lambda up: any(all(up[i] for i in path) for path in paths))
    assert network(paths, reliabilities).reliability == pytest.approx(expected, rel=1e-12)


def test_thirty_subsystems_on_hundreds_of_paths():
    stages = [range(0, 10), range(10, 20), range(20, 30)]
    paths = [list(path) for path in itertools.product(*stages)]
    assert network(paths, [0.3] * 30).reliability == pytest.approx(math.pow(1 - 0.7**10, 3), rel=1e-12)


def test_unused_subsystems_and_oversized_diagrams_are_refused(monkeypatch):
    with pytest.raises(InputError, match="subsystem '2' is on no path"):
        network([[0], [1]], [0.5] * 3)
    monkeypatch.setattr(path_diagram, "MAX_NODES", 5)
    with pytest.raises(InputError, match="paths: the paths are too tangled"):
        network([list(path) for path in itertools.combinations(range(9), 4)], [0.5] * 9)
