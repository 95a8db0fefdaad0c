"""The memetic GA and the scorer, where parts have a range of reliability."""

import itertools
import math

import numpy as np
import pytest
from scipy.optimize import minimize

import redga
from redga.experiment.config import read_cases
from redga.files.problem.reader import problem_from_dict, read_problem
from redga.ga import options
from redga.ga.settings import Settings
from redga.ga.task import UserSearcher
from redga.ga.trial import Searcher
from redga.model.design import parse_design
from redga.model.errors import InputError
from redga.model.evaluation import evaluate_design
from redga.model.filling import Tuned, identity_of
from tests.support import ROOT, write_yaml

RRAP = ROOT / "problems" / "rrap"
# The best known unreliabilities of the literature.
BEST_KNOWN = {
    "series": 0.06831761209,
    "series_parallel": 2.335093383e-05,
    "bridge": 0.0001103624498,
    "overspeed": 4.532532322e-05,
}
RANGE = {"min": 0.5, "max": 0.999}


def best_of(data, seed=1, **settings):
    problem = problem_from_dict(data) if isinstance(data, dict) else read_problem(data)
    design = Searcher(problem, Settings(**settings)).run(seed).design
    return design and evaluate_design(problem, design)


def in_series(*costs, reliability=RANGE, **keys):
    parts = [{"name": "u", "reliability": reliability, "cost": cost} for cost in costs]
    goal = {} if "minimize" in keys else {"maximize": "reliability"}
    return {**goal, "n_max": 1, "subsystems": [{"components": [part]} for part in parts], **keys}


def whole(outcome):
    return list(map(identity_of, outcome.design)), outcome.history, outcome.work


@pytest.mark.slow
@pytest.mark.parametrize("name", BEST_KNOWN)
def test_the_classic_benchmarks_are_reached_and_stay_feasible_as_printed(name):
    best = best_of(RRAP / f"{name}.yaml")
    assert best.unreliability == pytest.approx(BEST_KNOWN[name], rel=1e-8)
    printed = redga.evaluate(best.problem, best.design)
    assert printed.feasible and printed.unreliability == best.unreliability


@pytest.mark.parametrize("goal", [{"limits": {"cost": 90}}, {"minimize": "cost", "limits": {"reliability": 0.9}}])
def test_a_plain_allocation_by_hand(goal):
    """At a cost of a / hazard, hazards go as the root of a, and their sum times the cost is (1 + 2)^2."""
    best = best_of(in_series("-1 / log(r)", "-4 / log(r)", **goal))
    assert best.feasible and best.hazard * best.resources["cost"] == pytest.approx(9, rel=1e-8)
    assert best.resources["cost"] == pytest.approx(90 if "cost" in goal["limits"] else -9 / math.log(0.9), rel=1e-8)


def test_two_limits_that_both_bind():
    data = in_series("-1 / log(r)", "-1 / log(r)", "-1 / log(r)", limits={"cost": 60, "heat": 5})
    for subsystem, heat in zip(data["subsystems"], ["-1 / log(r)", 0, 0], strict=True):
        subsystem["components"][0]["heat"] = heat
    assert best_of(data).hazard == pytest.approx(1 / 5 + 2 / 27.5, rel=1e-8)


@pytest.mark.parametrize(
    ("cost", "reliability", "most", "expected"),
    [
        ("r", {"min": 0, "max": 1}, 0.25, 0.25),
        ("r", {"min": 0, "max": 1}, 2, 1.0),
        ("r", {"min": 0.7, "max": 0.7}, 2, 0.7),
        ("sqrt(r - 0.8)", RANGE, 0.3, 0.89),  # undefined below 0.8
        ("1 + sqrt(0.9 - r)", RANGE, 5, 0.9),  # and above 0.9
        ("10 * r + 5 * exp(-(40 * (r - 0.7)) ^ 2)", RANGE, 9, 0.9),  # with a ridge on the way
        ("r", RANGE, 0.4, None),
    ],
)
def test_odd_ranges_and_formulas(cost, reliability, most, expected):
    best = best_of(in_series(cost, reliability=reliability, limits={"cost": most}))
    assert best is None if expected is None else best.feasible and best.reliability == pytest.approx(expected, rel=1e-6)


def test_counts_beside_fixed_parts_against_enumeration_and_slsqp():
    def unit(price):
        return {"name": "u", "reliability": RANGE, "cost": f"{price} / sqrt(1 - r)"}

    fixed = {"name": "f", "reliability": 0.9, "cost": 2.9}
    subsystems = [{"k": 2, "components": [unit(1), fixed]}, {"components": [unit(2)]}]
    best = best_of({"maximize": "reliability", "n_max": 3, "limits": {"cost": 21}, "subsystems": subsystems})

    def by_hand(units, fixed, others):
        def failure(r):
            chances = np.poly1d([r[0], 1 - r[0]]) ** units * np.poly1d([0.9, 0.1]) ** fixed
            return 1 - (1 - chances[0] - chances[1]) * (1 - (1 - r[1]) ** others)

        def slack(r):
            return 21 - units / math.sqrt(1 - r[0]) - 2.9 * fixed - 2 * others / math.sqrt(1 - r[1])

        limit = {"type": "ineq", "fun": slack}
        found = minimize(failure, [0.6, 0.6], bounds=[(0.5, 0.999)] * 2, constraints=limit, method="SLSQP", tol=1e-14)
        return found.fun if slack(found.x) > -1e-7 else 1.0

    counts = [row for row in itertools.product(range(4), range(4), range(1, 4)) if 2 <= row[0] + row[1] <= 3]
    assert best.unreliability == pytest.approx(min(by_hand(*row) for row in counts), rel=1e-6)


def test_a_trial_depends_on_its_seed_alone_and_runs_as_plain_python(monkeypatch):
    problem, short = read_problem(RRAP / "bridge.yaml"), Settings(population=3, children=2, max_evaluations=4000)
    used = Searcher(problem, short)
    other, outcome = whole(used.run(1)), whole(used.run(2))
    assert outcome == whole(Searcher(problem, short).run(2)) != other
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")  # which checks every index
    monkeypatch.setattr(options, "_SPARE_ROWS", 0)
    assert whole(Searcher(problem, short).run(2)) == outcome


def test_budgets_are_kept_to_the_last_evaluation():
    problem = read_problem(RRAP / "bridge.yaml")
    for budget in range(40, 3000, 61):
        assert Searcher(problem, Settings(max_evaluations=budget)).run(1).evaluations <= budget
        assert Searcher(problem, Settings(max_evaluations=budget, spend_budget=True)).run(1).evaluations == budget


def test_a_start_keeps_its_reliabilities():
    problem = read_problem(RRAP / "overspeed.yaml")
    start = parse_design(problem, "; ".join(f"{name}: 5 x unit @ 0.87" for name in "1234"))
    outcome = Searcher(problem, Settings(max_evaluations=1, start=(start,))).run(1)
    assert list(map(identity_of, outcome.design)) == list(map(identity_of, start))


def test_the_paper_ga_is_refused_by_name(tmp_path):
    config = write_yaml(tmp_path / "c.yaml", problem=str(RRAP / "series.yaml"), ga={"algorithm": "paper"})
    with pytest.raises(InputError, match=r"ga\.algorithm: the paper GA has no gene for a range of reliability"):
        read_cases(config)


def trial(function, data):
    return UserSearcher(problem_from_dict(data), Settings("own"), function, {}).run(7)


MIXED = in_series("sqrt(r - 0.6)", "-1 / log(r)", n_max=3, limits={"cost": 30})
MIXED["subsystems"][0]["components"] += [
    {"name": "fixed", "reliability": 0.8, "cost": 1},
    {"name": "other", "reliability": {"min": 0.6, "max": 0.9}, "cost": "r"},
]


@pytest.mark.slow
def test_the_scorer_gives_the_models_figures():
    evaluations = []

    def search(task, rng):
        assert (list(task.r_lower), list(task.r_upper)) == ([0.5, 0.8, 0.6, 0.5], [0.999, 0.8, 0.9, 0.999])
        rows = rng.integers(0, [2, 2, 2, 4], (200, 4))
        reliabilities = rng.uniform(task.r_lower, task.r_upper, rows.shape).round(12)
        result = task.evaluate(rows, reliabilities)
        assert result.violations.sum(axis=1) == pytest.approx(result.violation)
        for row, chosen, score, violation in zip(rows.tolist(), reliabilities.tolist(), *result, strict=True):
            evaluations.append(evaluate_design(task.problem, (Tuned(row[:3], chosen[:3]), Tuned(row[3:], chosen[3:]))))
            assert evaluations[-1].feasible == (violation == 0)
            if evaluations[-1].feasible:
                assert score == pytest.approx(evaluations[-1].score, rel=1e-13)

    best = evaluate_design(problem_from_dict(MIXED), trial(search, MIXED).design)
    assert best.design == min((each for each in evaluations if each.feasible), key=lambda each: each.score).design
    assert any("undefined" in " ".join(each.violations) for each in evaluations)


@pytest.mark.parametrize(
    ("reliabilities", "message"),
    [
        (None, r"needs task.evaluate\(designs, reliabilities\)"),
        ([0.9, 0.8], "reliabilities of shape"),
        ([0.9, 0.9, 0.9, 0.9], "0.9 in column 1, which needs one from 0.8 to 0.8"),
        ([math.nan, 0.8, 0.9, 0.9], "nan in column 0"),
    ],
)
def test_bad_reliabilities(reliabilities, message):
    with pytest.raises(ValueError, match=message):
        trial(lambda task, rng: task.evaluate([1, 0, 0, 1], reliabilities), MIXED)
