"""The proofs over situations, against the evaluation of every design."""

import math
import random

import numpy as np
import pytest

from redga.exact.budget import Deadline
from redga.exact.front import front
from redga.exact.incumbent import Incumbent
from redga.exact.methods import situations
from redga.exact.situations import boxes, core, fronts, networks, options
from redga.exact.solver import prove
from tests.exact.situations.instances import every_design, random_problem

# Small problems take the ways of large ones once the thresholds between them are this low.
AS_IF_LARGE = [(boxes, "_BEAM_PAIRS", 1), (boxes, "_CELLS_AT_ONCE", 100), (options, "_FEW", 0)]
AS_IF_LARGE += [
    (core, "_FEWEST_WORTH_COMPARING", 0),
    (boxes, "_PAIRS_FOR_EACH_BOX", 0),
    (networks, "_MOST_STEPS", 4000),
]


def best_scores(problem, wanted):
    """Of the splits of one filling, the ordinary proofs at one time offer only the best."""
    feasible = sorted((design.score, design.counts) for design in every_design(problem) if design.feasible)
    return [score for score, _ in feasible[:wanted]]


def close_to(problem, scores):
    return pytest.approx(scores, rel=2e-11, abs=0 if problem.maximizes_life else 1e-12)


def check(problem, wanted, monkeypatch):
    has_splits = any(subsystem.redundancy in ("either", "mixed") for subsystem in problem.subsystems)
    wanted = 1 if has_splits and problem.goals == ("life",) else wanted
    expected = best_scores(problem, wanted)
    bounded = Incumbent(problem)
    situations.bound(bounded, 0.05)
    assert not expected or bounded.bound <= expected[0]
    for thresholds in ([], AS_IF_LARGE):
        with monkeypatch.context() as patched:
            for module, name, value in thresholds:
                patched.setattr(module, name, value)
            incumbent, bounds = Incumbent(problem, wanted), [-math.inf]
            prove(incumbent, Deadline(watcher=lambda: bounds.append(min(incumbent.bound, incumbent.score))))  # noqa: B023
        assert [design.score for design in incumbent.ranking] == close_to(problem, expected)
        if len(expected) == wanted:
            assert min(max(bounds), expected[-1]) == pytest.approx(max(bounds), rel=2e-11, abs=1e-12)


@pytest.mark.parametrize(("kind", "count"), [("load", 40), ("mttf", 6), ("life", 8), ("mttf+life", 2)])
def test_the_best_designs_and_every_bound_agree_with_brute_force(kind, count, monkeypatch):
    for seed in range(count):
        check(random_problem(seed, kind, most_designs=100), 1 if seed % 3 else 3, monkeypatch)


def points_of(designs, names):
    """Lower is better."""
    return np.array([[fronts.score_in(design, name) for name in names] for design in designs]).reshape(-1, len(names))


def covers(points, others):
    """Whether each of the others is matched or beaten, but for rounding."""
    return all((points <= other + 1e-10 * np.abs(other) + 1e-300).all(axis=1).any() for other in others)


def check_front(problem, seed, monkeypatch):
    rng, merit = random.Random(seed), fronts.merit_of(problem)
    others = [name for name in problem.quantities if name != merit]
    over = rng.sample(others, rng.randint(1, 2))
    over = over[:1] if "life" in (merit, *over) else over
    every = points_of([design for design in every_design(problem) if design.feasible], [merit, *over])
    for work in (1e10, 0):
        with monkeypatch.context() as patched:
            patched.setattr(fronts, "_WORK_BEFORE_PROOFS", work)
            found = front(problem, over, Deadline())
        points = points_of(found, [merit, *over])
        assert all(design.feasible for design in found)
        assert covers(points, every)
        assert all((points <= point).all(axis=1).sum() == 1 for point in points)


@pytest.mark.parametrize(("kind", "count"), [("load", 20), ("mttf", 3), ("life", 3)])
def test_a_front_covers_every_feasible_design_and_has_none_to_spare(kind, count, monkeypatch):
    for seed in range(count):
        check_front(random_problem(seed, kind, most_designs=60), seed, monkeypatch)


def test_a_front_over_a_peak(monkeypatch):
    problem = random_problem(5128, "load")
    assert problem.formulas == {"f0": "max(cost + n)"}
    check_front(problem, 5128, monkeypatch)
