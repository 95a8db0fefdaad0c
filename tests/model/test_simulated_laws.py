"""Each law of a maintained plant against an event simulation, within four standard errors."""

import random
import statistics

import pytest

import redga
from redga.analysis.design.review import Review
from tests import simulation
from tests.simulation import Subsystem

pytestmark = pytest.mark.filterwarnings("ignore::redga.model.errors.InputWarning")

A = {"name": "A", "mtbf": 100, "mttr": 20}
B = {"name": "B", "mtbf": 300, "mttr": 90}
YEAR = 8760


def evaluated(design, *subsystems, **keys):
    return redga.evaluate(redga.load_problem({"subsystems": list(subsystems), **keys}), design)


def assert_agrees(samples, expected):
    error = statistics.stdev(samples) / len(samples) ** 0.5
    assert 0 < error < expected / 25  # or the check could hardly fail
    assert statistics.fmean(samples) == pytest.approx(expected, abs=4 * error)


def assert_steady_state(years, result):
    assert_agrees([downtime / YEAR for downtime, _ in years], result.unavailability)
    assert_agrees([outages for _, outages in years], result.outages_per_year)


@pytest.mark.parametrize(
    ("keys", "design", "parts", "simulated"),
    [
        ({"crews": 1, "k": 2}, "2 x A + B", [A, A, B], {"crews": 1, "k": 2}),
        ({"crews": 2}, "A + 2 x B", [A, B, B], {"crews": 2}),
        (
            {"crews": 1, "k": 2, "redundancy": "standby", "dormancy": 0.3},
            "3 x A",
            [A, A, A],
            {"crews": 1, "k": 2, "waits": True, "dormancy": 0.3},
        ),
        ({"crews": 1, "redundancy": "ordered"}, "A + B", [A, B], {"crews": 1, "waits": True}),
    ],
)
def test_crews_and_outages(keys, design, parts, simulated):
    subsystem = Subsystem(random.Random(1), parts, **simulated)
    years = [simulation.run([subsystem], all, YEAR) for _ in range(300)]
    assert_steady_state(years, evaluated(f"1: {design}", {**keys, "components": [A, B]}, maximize="availability"))


def test_a_demand_with_one_crew():
    small, large = {**A, "capacity": 50}, {**B, "capacity": 80}
    subsystem = Subsystem(random.Random(7), [small, small, large], k=100, crews=1)
    years = [simulation.run([subsystem], all, YEAR) for _ in range(40)]
    keys = {"demand": 100, "crews": 1, "components": [small, large]}
    assert_steady_state(years, evaluated("1: 2 x A + B", keys, maximize="availability"))


def test_common_cause_among_spares_with_one_crew():
    """Repairs are short beside lives, so that a share of the hazard is nearly that share of the failure rate."""
    quick = {"name": "A", "mtbf": 200, "mttr": 2}
    subsystem = Subsystem(random.Random(8), [quick] * 2, crews=1, waits=True, beta=0.1)
    years = [simulation.run([subsystem], all, YEAR) for _ in range(350)]
    keys = {"redundancy": "standby", "crews": 1, "common_cause": 0.1, "components": [quick]}
    assert_steady_state(years, evaluated("1: 2 x A", keys, maximize="availability"))


def test_the_mttf_of_a_series_with_repair():
    rng = random.Random(9)
    plants = ([Subsystem(rng, [A, A], crews=1), Subsystem(rng, [A, B])] for _ in range(700))
    lives = [simulation.time_to_first_outage(subsystems, 10) for subsystems in plants]
    subsystems = {"crews": 1, "components": [A]}, {"components": [A, B]}
    result = evaluated("1: 2 x A; 2: A + B", *subsystems, maximize="reliability", mission_time=200, repair=True)
    assert_agrees(lives, Review(result.problem, result).mttf)


def test_outages_of_a_network_with_a_shared_subsystem():
    rng = random.Random(2)
    subsystems = [Subsystem(rng, [A, A], crews=1), Subsystem(rng, [A]), Subsystem(rng, [B])]
    years = [simulation.run(subsystems, lambda up: up[0] and (up[1] or up[2]), YEAR) for _ in range(50)]
    structure = {"parallel": [{"series": ["1", "2"]}, {"series": ["1", "3"]}]}
    keys = {"maximize": "availability", "structure": structure, "shared": ["1"]}
    parts = {"crews": 1, "components": [A]}, {"components": [A]}, {"components": [B]}
    assert_steady_state(years, evaluated("1: 2 x A; 2: A; 3: B", *parts, **keys))


def test_planned_downtime():
    """Services are long beside repairs, as the law assumes."""
    quick = {"name": "A", "mtbf": 50, "mttr": 5}
    subsystem, years = Subsystem(random.Random(3), [quick] * 3, k=2, crews=1), []
    for _ in range(25):
        spells = []
        for unit, hours in [*((unit, 1000) for unit in subsystem.units), (None, YEAR - 3000)]:
            subsystem.out_for_service = unit
            spells.append(simulation.run([subsystem], all, hours))
        years.append(tuple(map(sum, zip(*spells, strict=True))))
    keys = {"k": 2, "crews": 1, "planned_downtime": 1000, "components": [quick]}
    assert_steady_state(years, evaluated("1: 3 x A", keys, maximize="availability"))


@pytest.mark.parametrize(
    ("keys", "design", "parts", "simulated"),
    [
        ({"crews": 1}, "A + B", [A, B], {"crews": 1}),
        ({"common_cause": 0.2}, "3 x A", [A, A, A], {"beta": 0.2}),
        ({"redundancy": "standby", "common_cause": 0.2}, "2 x A", [A, A], {"waits": True, "beta": 0.2}),
        (
            {"redundancy": "ordered", "switch": 0.9, "dormancy": 0.2},
            "A + B",
            [A, B],
            {"waits": True, "switch": 0.9, "dormancy": 0.2},
        ),
    ],
)
@pytest.mark.parametrize("repair", [True, False])
def test_a_mission(keys, design, parts, simulated, repair):
    def as_given(part):
        return {key: value for key, value in part.items() if repair or key != "mttr"}

    rng = random.Random(4)
    missions = [Subsystem(rng, list(map(as_given, parts)), **simulated) for _ in range(2500)]
    outages = [simulation.run([subsystem], all, 200, until_outage=True)[1] for subsystem in missions]
    subsystem = {key: value for key, value in keys.items() if repair or key != "crews"}
    subsystem["components"] = [as_given(A), as_given(B)]
    result = evaluated(f"1: {design}", subsystem, maximize="reliability", mission_time=200, repair=repair)
    assert_agrees(outages, result.unreliability)


def test_proof_tests():
    rng, part = random.Random(5), {"name": "T", "mtbf": 4000}
    intervals = [simulation.tested_downtime(rng, [part] * 3, 2, 4380, 0.4, 0.1) for _ in range(20_000)]
    keys = {"k": 2, "test_interval": 4380, "diagnostic_coverage": 0.6, "common_cause": 0.1, "components": [part]}
    assert_agrees(intervals, evaluated("1: 3 x T", keys, maximize="availability").unavailability)


def test_age():
    rng = random.Random(6)
    lives = [life for life in (rng.weibullvariate(5000, 2.5) for _ in range(20_000)) if life > 3000]
    part = {"name": "W", "weibull": {"scale": 5000, "shape": 2.5}, "age": 3000}
    result = evaluated("1: W", {"components": [part]}, maximize="reliability", mission_time=900)
    assert_agrees([life < 3900 for life in lives], result.unreliability)
