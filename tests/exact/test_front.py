"""Fronts against brute force."""

from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from redga.exact import front as front_module
from redga.exact import pareto
from redga.exact.budget import Deadline
from redga.exact.front import front
from redga.exact.solver import solve
from redga.files.problem.generator import Recipe, generate
from redga.files.problem.reader import problem_from_dict
from redga.model.errors import InputError
from tests import oracle
from tests.exact import strategies
from tests.exact.strategies import any_problem, quietly_read
from tests.exact.test_plants import every_design, larger_plant


def assert_is_the_front(points, designs, tolerance):
    """Both are rows in which lower is better. The points cover every design, and no design beats one."""
    points, designs = np.array(points, float), np.array(designs, float)
    assert bool(len(points)) == bool(len(designs))
    for design in designs:
        assert (points <= design + tolerance(design)).all(axis=1).any(), design
    for point in points:
        assert not ((designs <= point).all(axis=1) & (designs < point - 2 * tolerance(point)).any(axis=1)).any(), point
    assert len(np.unique(points, axis=0)) == len(points)


@pytest.mark.slow
@settings(max_examples=400)
@given(any_problem, st.sampled_from([None, ["cost"], ["weight"], ["weight", "cost"]]), st.booleans())
def test_the_front_is_that_of_brute_force(data, over, sweeps):
    names = over or ["cost", "weight", *data.get("formulas", {})]
    feasible = [values for _, values in oracle.designs(data) if oracle.is_feasible(data, values)]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(front_module, "_PAIRS_BEFORE_SWEEP", -1 if sweeps else 10**6)
        found = front(quietly_read(data), over)
    points = [[point.unreliability, *(point.resources[name] for name in names)] for point in found]
    designs = [[1 - values["reliability"], *(values[name] for name in names)] for values in feasible]
    assert_is_the_front(points, designs, lambda row: 1e-11 * np.abs(row) + 1e-14)
    assert [point.reliability for point in found] == pytest.approx(sorted(point.reliability for point in found))


@settings(max_examples=100)
@given(
    st.lists(
        st.tuples(st.sampled_from([0.38, 0.5, 0.92]), st.integers(0, 9), st.integers(0, 9)), min_size=2, max_size=3
    )
)
def test_near_ties_that_chain_drop_no_point(parts):
    # Each step is well within the tolerance of a total, and a few together are not.
    components = [
        {"reliability": r, "cost": 1e9 + cost / 1000, "weight": 1e9 + weight / 1000} for r, cost, weight in parts
    ]
    data = {
        "maximize": "reliability",
        "n_max": 3,
        "subsystems": [{"components": components}, {"components": components}],
    }
    points = [[point.unreliability, *point.resources.values()] for point in front(quietly_read(data))]
    designs = [[1 - v["reliability"], v["cost"], v["weight"]] for _, v in strategies.designs(data)]
    for design in np.array(designs, float):
        assert (np.array(points) <= design * (1 + Fraction(11, 10**13))).all(axis=1).any()


@pytest.mark.parametrize("seed", range(5))
def test_the_sweep_on_larger_plants(seed, monkeypatch):
    monkeypatch.setattr(front_module, "_PAIRS_BEFORE_SWEEP", -1)
    data = larger_plant(seed)
    unreliability, cost, weight = every_design(data)
    light = weight <= data["limits"]["weight"]
    expected, best = [], 1.0
    for budget in range(data["limits"]["cost"] + 1):
        if (least := unreliability[light & (cost == budget)].min(initial=1.0)) < best:
            expected.append((budget, pytest.approx(best := least, rel=1e-9)))
    assert [(point.resources["cost"], point.unreliability) for point in front(quietly_read(data), ["cost"])] == expected


def test_each_point_of_a_long_front_is_the_optimum_at_its_cost():
    problem = problem_from_dict(generate(Recipe(16, 3, seed=5, tightness=0.8)))
    points = front(problem, ["cost"])
    assert len(points) > 200
    for before, point in list(pairwise(points))[::17]:
        assert solve(problem.with_limits({"cost": point.resources["cost"] - 1})).best.score == pytest.approx(
            before.score
        )


@pytest.mark.parametrize("whole_columns", range(4))
@pytest.mark.parametrize("columns", [1, 2, 3, 4])
def test_dominance_by_every_route(columns, whole_columns, monkeypatch):
    monkeypatch.setattr(pareto, "_ROWS_WORTH_SIEVING", 0)
    values = np.random.default_rng(columns).dirichlet([2] * (columns + 1), 600)[:, :columns] * -20
    values[:, :whole_columns] = np.round(values[:, :whole_columns])
    distinct = np.unique(values, axis=0)
    expected = [row for row in distinct.tolist() if (distinct <= row).all(axis=1).sum() == 1]
    assert sorted(values[pareto.non_dominated(values, Deadline())].tolist()) == expected


def test_a_front_is_whole_or_refused():
    with pytest.raises(InputError, match=r"time limit passed before the front was whole.*--over cost"):
        front(problem_from_dict(generate(Recipe(16, 3, seed=5))), deadline=Deadline(1e-9))
