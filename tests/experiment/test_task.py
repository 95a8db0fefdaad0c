"""What a user's algorithm is handed, against the model's own evaluator."""

import math
import time
from concurrent.futures import ThreadPoolExecutor
from multiprocessing.pool import ThreadPool

import numpy as np
import pytest

import redga
from redga.ga.settings import Settings
from redga.ga.task import UserSearcher
from redga.model.evaluation import evaluate_design
from tests.support import FYFFE, ROOT

PARTS = [{"name": "A", "reliability": 0.9, "cost": 2}, {"name": "B", "reliability": 0.95, "cost": 3, "max_count": 2}]
SIZED = [part | {"capacity": capacity} for part, capacity in zip(PARTS, (40, 70), strict=True)]
EVERY_LAW = {
    "minimize": "loss",
    "formulas": {"loss": "cost + 200 * unreliability"},
    "limits": {"cost": 32, "reliability": 0.7},
    "n_max": 4,
    "subsystems": [
        {"name": "a", "redundancy": "standby", "switch": 0.9, "components": PARTS},
        {"name": "b", "redundancy": "mixed", "switch": 0.8, "dormancy": 0.2, "k": 2, "components": PARTS},
        {"name": "c", "common_cause": 0.1, "optional": True, "components": PARTS},
        {"name": "d", "demand": 100, "components": SIZED},
    ],
    "structure": {"series": ["a", {"parallel": ["b", "c"]}, "d"]},
}
SHIPPED = ["fyffe", "k_out_of_n", "bridge", "avionics", "standby", "power_train"]


def trial(function, source=FYFFE, **settings):
    return UserSearcher(redga.load_problem(source), Settings("own", **settings), function, {}).run(7)


def as_design(task, row):
    return tuple(tuple(map(int, row[task.subsystem == index])) for index in range(len(task.k)))


def plausible_rows(task, rng, count):
    """Mostly of one type of part in each subsystem, so that some are feasible."""
    rows = np.zeros((count, len(task.upper)), int)
    for index, k in enumerate(task.k):
        columns = np.flatnonzero(task.subsystem == index)
        rows[np.arange(count), rng.choice(columns, count)] = k + rng.integers(0, 3, count)
    rows += rng.random(rows.shape) < 0.5 / rows.shape[1]
    rows *= rng.random(rows.shape) > 0.5 / rows.shape[1]
    return np.minimum(rows, task.upper)


@pytest.mark.parametrize("name", [*SHIPPED, "every law"])
def test_scores_violations_and_the_best_design_are_the_models(name):
    source = ROOT / "problems" / f"{name}.yaml" if name in SHIPPED else EVERY_LAW
    feasible_scores = []

    def search(task, rng):
        rows = np.vstack([plausible_rows(task, rng, 300), rng.integers(0, task.upper + 1, (20, len(task.upper)))])
        result = task.evaluate(rows)
        assert result.violations.shape == (len(rows), len(task.constraints))
        assert result.violations.sum(axis=1) == pytest.approx(result.violation, rel=1e-14)
        for row, score, violation in zip(rows, *result, strict=True):
            expected = evaluate_design(task.problem, as_design(task, row))
            assert (violation == 0) == expected.feasible and violation >= 0
            if expected.feasible:
                assert score == pytest.approx(expected.score, rel=1e-11)
                feasible_scores.append(expected.score)

    outcome = trial(search, source)
    assert outcome.evaluations == 320 and 0 < len(feasible_scores) < 320
    best = evaluate_design(redga.load_problem(source), outcome.design)
    assert best.feasible and best.score == pytest.approx(min(feasible_scores), rel=1e-11)


def test_a_violation_worked_by_hand():
    problem = {"maximize": "reliability", "limits": {"cost": 4}, "n_max": 3, "subsystems": [{"components": PARTS}]}

    def search(task, rng):
        assert task.upper.tolist() == [3, 2] and task.subsystem.tolist() == [0, 0]
        result = task.evaluate([[2, 0], [1, 1], [0, 0], [2, 2]])
        assert result.score[:2] == pytest.approx([-math.log(0.99), -math.log(0.995)])
        # The last has a part too many, and the three that fit cost 8.
        assert result.violation == pytest.approx([0, 1 / 4, 1, 1 + 4 / 4])
        assert task.constraints == ("cost", "parts in 1")
        assert result.violations == pytest.approx(np.array([[0, 0], [1 / 4, 0], [0, 1], [4 / 4, 1]]))

    assert trial(search, problem).design == ((2, 0),)


def test_each_constraint_has_its_column():
    subsystems = [{"name": "a", "k": 2, "components": PARTS[:1]}, {"name": "b", "components": PARTS[:1]}]
    limits, formulas = {"reliability": 0.9, "cost": 8}, {"odd": "log(cost - 5)"}
    problem = {"minimize": "cost", "limits": limits, "formulas": formulas, "subsystems": subsystems}

    def search(task, rng):
        assert task.constraints == ("cost", "reliability", "parts in a", "parts in b", "odd is defined")
        broken = task.evaluate([[3, 2], [2, 1], [1, 1], [3, 0]]).violations > 0
        assert broken.tolist() == [[1, 0, 0, 0, 0], [0, 1, 0, 0, 0], [0, 1, 1, 0, 1], [0, 1, 0, 1, 0]]

    assert trial(search, problem).evaluations == 4


def test_threads_get_their_own_scores_and_all_are_counted():
    def search(task, rng):
        batches = [plausible_rows(task, rng, 200) for _ in range(100)]
        alone = [task.evaluate(rows) for rows in batches]
        with ThreadPoolExecutor(4) as pool:
            for expected, found in zip(alone, pool.map(task.evaluate, batches), strict=True):
                assert np.array_equal(expected, found) and np.array_equal(expected.violations, found.violations)

    assert trial(search).evaluations == 2 * 100 * 200


@pytest.mark.parametrize("pool_kind", [ThreadPoolExecutor, ThreadPool])
def test_the_budget_ends_a_trial_from_within_a_pool_of_threads(pool_kind):
    def search(task, rng):
        with pool_kind(4) as pool:
            while True:
                list(pool.map(task.evaluate, [plausible_rows(task, rng, 70) for _ in range(9)]))

    assert trial(search, max_evaluations=5000).evaluations == 5000


def test_a_thread_that_outlives_its_trial_cannot_reach_the_next():
    tasks = []

    def search(task, rng):
        tasks.append(task)
        task.evaluate(task.upper)
        if len(tasks) == 2:
            with ThreadPoolExecutor(1) as pool:
                assert pool.submit(tasks[0].evaluate, task.upper).exception()

    searcher = UserSearcher(redga.load_problem(FYFFE), Settings("own"), search, {})
    assert [searcher.run(seed).evaluations for seed in (1, 2)] == [1, 1]


@pytest.mark.parametrize(("is_careful", "spent"), [(False, 100), (True, 90)])
def test_to_spend_its_budget_an_algorithm_that_returns_starts_again(is_careful, spent):
    def brief(task, rng):
        if task.remaining >= 30 or not is_careful:
            task.evaluate(plausible_rows(task, rng, 30))

    assert trial(brief, max_evaluations=100).evaluations == 30
    assert trial(brief, max_evaluations=100, spend_budget=True).evaluations == spent


def test_the_budget_ends_the_trial_with_only_the_rows_that_fit():
    problem = {"maximize": "reliability", "subsystems": [{"components": PARTS[:1]}]}
    remaining = []

    def stubborn(task, rng):
        for rows in ([[1], [2], [1]], [[3], [1], [8]], [[8]]):
            remaining.append(task.remaining)
            with pytest.raises(ZeroDivisionError):
                task.evaluate(rows)
                raise ZeroDivisionError

    outcome = trial(stubborn, problem, max_evaluations=5)
    assert (remaining, outcome.evaluations, outcome.design) == ([5, 2], 5, ((3,),))
    assert [step.evaluations for step in outcome.history] == [1, 2, 4]


def test_the_time_limit_ends_the_trial():
    def slow(task, rng):
        task.evaluate(task.upper)
        time.sleep(0.3)
        assert task.remaining == 0
        task.evaluate(task.upper)
        raise AssertionError("the trial went on")

    assert trial(slow, time_limit=0.25).evaluations == 1


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([[1, 1, 1]], r"rows of 2 counts, not an array of shape \(1, 3\)"),
        ([[1, 1], [-1, 0]], "row 1 has -1 in column 0"),
        ([[1, 3]], "row 0 has 3 in column 1, which needs a whole number from 0 to 2"),
        ([[1.5, 0]], "has 1.5"),
        ([[math.nan, 0]], "has nan"),
        ([[2**70, 0]], "column 0"),
        (np.array([[2**63, 0]], np.uint64), "column 0"),
        ([["1", "0"]], "needs whole numbers"),
    ],
)
def test_malformed_rows_are_named(rows, message):
    problem = {"maximize": "reliability", "subsystems": [{"components": PARTS}]}
    with pytest.raises(ValueError, match=message):
        trial(lambda task, rng: task.evaluate(rows), problem)


def test_returning_a_design_in_place_of_evaluating_it_is_an_error():
    with pytest.raises(ValueError, match="without passing any design"):
        trial(lambda task, rng: task.upper)
