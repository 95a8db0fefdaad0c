"""What is told of random formulas without a design, against their values at random totals."""

import math
import random

import numpy as np

from redga.exact.formulas.directions import harmful_to_formulas
from redga.exact.formulas.planes import Enclosure, Undefined
from redga.exact.formulas.ranges import system_ranges
from redga.model.arithmetic import run_steps
from redga.model.ledger import HAZARD
from tests.exact.catalogs import LINEAR_TERMS, random_formula
from tests.exact.strategies import quietly_read


def value_at(ledger, totals):
    slots = [*totals, *ledger.blank[len(totals) :]]
    run_steps(ledger.system_steps, slots)
    return slots[ledger.slot_of["f"]]


def random_totals(rng, lows, highs):
    """Often at a corner."""
    return [rng.choice([low, high, rng.uniform(low, high)]) for low, high in zip(lows, highs, strict=True)]


def assert_planes_enclose(rng, ledger, lows, highs):
    ends = np.array([random_totals(rng, lows, highs) for _ in range(2)])
    lows = ends.min(axis=0)
    highs = lows + np.ptp(ends, axis=0) * rng.choice([1, 0.1, 1e-4])
    points = [random_totals(rng, lows.tolist(), highs.tolist()) for _ in range(20)]
    defined = [(totals, value) for totals in points if not math.isnan(value := value_at(ledger, totals))]
    try:
        planes = Enclosure(ledger, lows, highs).planes[ledger.slot_of["f"]]
    except Undefined:
        assert not defined
        return
    for totals, value in defined:
        assert planes.span.low <= value <= planes.span.high
        assert planes.slopes @ totals + planes.low <= value <= planes.slopes @ totals + planes.high


def assert_harmless_moves_do_no_harm(rng, problem, lows, highs):
    ledger = problem.ledger
    harmful = harmful_to_formulas(problem, [ledger.slot_of["f"]])
    for column in range(ledger.columns):
        before = random_totals(rng, lows, highs)
        after = [*before[:column], random_totals(rng, lows, highs)[column], *before[column + 1 :]]
        value = value_at(ledger, before)
        if not (math.isnan(value) or (harmful[:, column] * (after[column] - before[column]) > 0).any()):
            assert value_at(ledger, after) <= value + 1e-11 * abs(value)


def assert_analysis_holds(seed):
    rng = random.Random(seed)
    parts = [{"reliability": 0.9, "cost": rng.choice([0.3, 2]), "weight": rng.choice([0.1, 3])}]
    data = {"maximize": "reliability", "n_max": 3, "subsystems": [{"components": parts}] * 2}
    problem = quietly_read({**data, "formulas": {"f": random_formula(rng, 3, LINEAR_TERMS)}})
    ranges = system_ranges(problem)[: problem.ledger.columns]
    lows, highs = [max(span.low, -50.0) for span in ranges], [min(span.high, 50.0) for span in ranges]
    highs[HAZARD] = rng.choice([1e-6, 0.1, 5.0])
    for _ in range(4):
        assert_planes_enclose(rng, problem.ledger, lows, highs)
        assert_harmless_moves_do_no_harm(rng, problem, lows, highs)


def test_planes_and_directions_hold_for_random_formulas():
    for seed in range(250):
        assert_analysis_holds(seed)
