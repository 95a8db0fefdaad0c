"""Importance, single points of failure and the mean time to failure, against enumeration and closed forms."""

import json
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import redga
from redga.analysis.design.review import Review
from redga.model.evaluation import evaluate_design
from tests import law_oracle, oracle
from tests.exact.strategies import any_problem, quietly_read
from tests.support import ROOT, invoke


def system_works(data, up):
    structure = {"paths": data["paths"]} if "paths" in data else data.get("structure")
    named = {str(number): state for number, state in enumerate(up, 1)}
    return law_oracle.structure_works(structure, named) if structure else all(up)


@settings(max_examples=150)
@given(any_problem, st.data())
def test_importance_and_single_points_are_those_of_enumeration(data, draws):
    options = [list(oracle.options(data, subsystem)) for subsystem in data["subsystems"]]
    if not all(options):
        return
    counts, chances, _ = zip(*(draws.draw(st.sampled_from(choices)) for choices in options), strict=True)
    problem = quietly_read(data)
    importance = Review(problem, evaluate_design(problem, counts)).importance

    def unreliability(chances):
        return oracle.chance(chances, lambda up: not system_works(data, up))

    if (whole := unreliability(chances)) > 1e-6:
        perfected = [[*chances[:index], 1, *chances[index + 1 :]] for index in range(len(chances))]
        assert importance.shares == pytest.approx([float(1 - unreliability(c) / whole) for c in perfected], abs=1e-8)

    def survives(index, filling):
        keys = data | data["subsystems"][index] | {"optional": False, "redundancy": "active"}
        return law_oracle.filling_chance(keys, filling) is not None

    up = [survives(index, filling) for index, filling in enumerate(counts)]
    expected = {
        index
        for index, filling in enumerate(counts)
        for part in range(len(filling))
        if filling[part]
        and system_works(data, up)
        and not system_works(
            data, [*up[:index], survives(index, [n - (p == part) for p, n in enumerate(filling)]), *up[index + 1 :]]
        )
    }
    assert set(importance.single_points) == expected


def test_the_bridge_points_at_its_south_line_and_not_its_tie(tmp_path):
    path = ROOT / "problems" / "bridge.yaml"
    data = json.loads(invoke("solve", path, "--format", "json").stdout)
    shares = {subsystem["name"]: round(subsystem["importance"], 2) for subsystem in data["subsystems"]}
    assert (data["most_critical"], data["weakest"], shares["south line"], shares["tie"]) == (
        "south line",
        "tie",
        0.61,
        0.17,
    )
    assert "mttf" not in data
    assert "Most critical subsystem: south line (61.3%" in invoke("solve", path).stdout


def one_subsystem(part, **keys):
    subsystem = {"name": "s", "components": [{"name": "A", **part}], **keys}
    return quietly_read({"maximize": "reliability", "mission_time": 10, "n_max": 100, "subsystems": [subsystem]})


@pytest.mark.parametrize(
    ("part", "keys", "design", "mttf"),
    [
        ({"mtbf": 500}, {}, "1 x A", 500),
        ({"mtbf": 0.5}, {}, "3 x A", 0.5 * (1 + 1 / 2 + 1 / 3)),
        ({"mtbf": 1e9}, {"k": 2}, "3 x A", 1e9 * (1 / 2 + 1 / 3)),
        ({"mtbf": 500}, {"k": 90}, "100 x A", 500 * sum(1 / running for running in range(90, 101))),
        ({"mtbf": 500}, {"common_cause": 0.2}, "2 x A", 500 * (2 - 1 / 1.8)),
        ({"mtbf": 500, "capacity": 50}, {"demand": 100}, "3 x A", 500 * (1 / 2 + 1 / 3)),
        ({"mtbf": 500}, {"redundancy": "standby", "switch": 0.9}, "3 x A", 500 * (1 + 0.9 + 0.81)),
        ({"mtbf": 500}, {"redundancy": "standby", "dormancy": 0.25}, "2 x A", 500 * (1 + 1 / 1.25)),
        ({"mtbf": 500}, {"redundancy": "mixed"}, "2 x A + 1 x A (standby)", 500 * 2.5),
        ({"mtbf": 500}, {"redundancy": "either"}, "2 x A", 500 * 1.5),
        ({"weibull": {"scale": 80, "shape": 0.4}}, {}, "1 x A", 80 * math.gamma(3.5)),
        ({"weibull": {"scale": 80, "shape": 12}}, {}, "1 x A", 80 * math.gamma(1 + 1 / 12)),
        ({"weibull": {"scale": 80, "shape": 2}}, {"redundancy": "standby"}, "3 x A", 3 * 80 * math.gamma(1.5)),
        ({"erlang": {"rate": 0.01, "shape": 3}}, {"redundancy": "standby"}, "2 x A", 600),
        ({"mtbf": 500}, {"k": 2}, "1 x A", 0),
        ({"failure_rate": 0}, {}, "1 x A", None),
        ({"reliability": 0.9}, {}, "1 x A", None),
    ],
)
def test_mean_time_to_failure(part, keys, design, mttf):
    problem = one_subsystem(part, n_max=100 if keys.get("k") == 90 else 3, **keys)
    found = Review(problem, redga.evaluate(problem, f"s: {design}")).mttf
    assert found == (mttf and pytest.approx(mttf, rel=1e-6))


def test_a_structure_over_time():
    subsystems = [
        {"name": name, "components": [{"failure_rate": rate}]} for name, rate in zip("abc", (1, 2, 4), strict=True)
    ]
    structure = {"series": ["a", {"parallel": ["b", "c"]}]}
    problem = quietly_read(
        {"maximize": "reliability", "mission_time": 0.01, "subsystems": subsystems, "structure": structure}
    )
    review = Review(problem, redga.evaluate(problem, "a: 1; b: 1; c: 1"))
    assert review.mttf == pytest.approx(1 / 3 + 1 / 5 - 1 / 7)
    for time, reliability, unreliability in review.curve:
        expected = math.exp(-3 * time) + math.exp(-5 * time) - math.exp(-7 * time)
        assert (reliability, unreliability) == pytest.approx((expected, 1 - expected))
    assert 0.01 in [time for time, _, _ in review.curve]
