"""The laws of maintained plants in 60 digits, from figures near 0.1 down to those far below 1e-15."""

from decimal import Decimal, localcontext

import numpy as np
import pytest

import redga
from redga.analysis.design.review import Review
from tests import plant_oracle

pytestmark = pytest.mark.filterwarnings("ignore::redga.model.errors.InputWarning")

LAWS = [
    {"k": 2},
    {"k": 2, "crews": 1},
    {"demand": 100, "crews": 2},
    {"redundancy": "ordered", "crews": 1, "dormancy": 0.1},
]
every_law = pytest.mark.parametrize("keys", LAWS)
every_scale = pytest.mark.parametrize("mtbf", [300, 1e6, 1e12])


@pytest.fixture(autouse=True)
def sixty_digits():
    with localcontext(prec=60):
        yield


def exactly(value):
    return pytest.approx(float(value), rel=1e-9, abs=0)


def both_ways(keys, mtbf, **goal):
    """redga's evaluation of two of one part and one of another, their exact generator, and which of its states work."""
    first = {"name": "A", "mtbf": mtbf, "mttr": 48, "capacity": 60}
    second = {"name": "B", "mtbf": 3 * mtbf, "mttr": 7, "capacity": 100}
    problem = redga.load_problem({**goal, "subsystems": [{**keys, "components": [first, second]}]})
    starters = 0 if "redundancy" in keys else 3
    rates, works = plant_oracle.chain({**keys, "repair": True}, [first, first, second], starters, steady=False)
    generator = np.vectorize(Decimal)(rates[:-1, :-1].clip(0))
    return redga.evaluate(problem, "1: 2 x A + B"), generator - np.diag(generator.sum(axis=1)), works[:-1]


def solved(matrix, values):
    rows = np.column_stack([matrix, values])
    for pivot in range(len(rows)):
        rows[pivot] /= rows[pivot, pivot]
        rows -= np.outer(rows[:, pivot] * (np.arange(len(rows)) != pivot), rows[pivot])
    return rows[:, -1]


@every_law
@every_scale
def test_the_steady_state(keys, mtbf):
    result, generator, works = both_ways(keys, mtbf, maximize="availability")
    odds = np.append(Decimal(1), solved(generator.T[1:, 1:], -generator[0, 1:]))
    chances = odds / odds.sum()
    assert result.unavailability == exactly(chances[~works].sum())
    assert result.outages_per_year == exactly(8760 * chances[works] @ generator[works][:, ~works].sum(axis=1))


@every_law
@every_scale
def test_a_mission_with_repair(keys, mtbf):
    result, generator, works = both_ways(keys, mtbf, maximize="reliability", mission_time=500, repair=True)
    while_up = generator[works][:, works]
    term = step = np.eye(len(while_up), dtype=object)
    for power in range(1, 14):
        term = term @ while_up * 500 / 2**22 / power
        step = step + term
    for _ in range(22):
        step = step @ step
    assert result.unreliability == exactly(1 - step[0].sum())
    assert Review(result.problem, result).mttf == exactly(solved(while_up, [Decimal(-1)] * len(while_up))[0])


@pytest.mark.parametrize("mtbf", [3, 300, 1e6, 1e12])
def test_proof_tests(mtbf):
    keys = {"k": 2, "test_interval": 730, "components": [{"name": "T", "mtbf": mtbf}]}
    result = redga.evaluate(redga.load_problem({"maximize": "availability", "subsystems": [keys]}), "1: 3 x T")

    def mean_that_all_work(units):
        hazard = units * 730 / Decimal(mtbf)
        return (1 - (-hazard).exp()) / hazard

    availability = 3 * mean_that_all_work(2) - 2 * mean_that_all_work(3)
    assert (result.availability, result.unavailability) == (exactly(availability), exactly(1 - availability))
