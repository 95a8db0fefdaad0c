"""The laws of maintained plants, against values worked out on a chain over every unit's state."""

import pytest

import redga
from redga.analysis.design.review import Review
from redga.files.problem.reader import stored_problem
from redga.files.problem.writer import problem_to_dict
from redga.model.laws.chain import Chain
from redga.model.listing import listing_of

pytestmark = pytest.mark.filterwarnings("ignore:.*is down most of the time")

A = {"name": "A", "mtbf": "1000 h", "mttr": "48 h"}
B = {"name": "B", "mtbf": "3000 h", "mttr": "100 h"}
SLOW = {"name": "C", "mtbf": "100 h", "mttr": "300 h"}
SERVICED = {**A, "planned_downtime": "120 h"}
TRIP = {"name": "T", "mtbf": "400000 h", "mttr": "8 h"}
TESTED = {"test_interval": "1 year", "diagnostic_coverage": 0.9, "common_cause": 0.1}


def plant(*subsystems, **keys):
    return redga.load_problem({"maximize": "availability", "subsystems": list(subsystems), **keys})


def mission(*subsystems, **keys):
    return plant(*subsystems, **{"maximize": "reliability", **keys})


def exactly(value):
    return pytest.approx(value, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("keys", "parts", "design", "unavailability"),
    [
        ({"k": 2, "redundancy": "standby"}, [A], "3 x A", 4.253480258e-3),
        ({"k": 2, "redundancy": "standby", "crews": 3}, [A], "3 x A", 4.253480258e-3),
        ({"k": 2, "redundancy": "standby", "crews": 1}, [A], "3 x A", 8.735399902e-3),
        ({"k": 2, "redundancy": "ordered", "crews": 1}, [A], "3 x A", 8.735399902e-3),
        ({"crews": 2}, [A, B], "A + B", 1.477468604e-3),
        ({"crews": 1}, [A, B], "A + B", 2.950577821e-3),
        ({"crews": 1}, [A, SLOW], "2 x A", 4.186776763e-3),
        ({"crews": 1}, [A, SLOW], "2 x A + C", 8.790016278e-3),
        ({}, [SERVICED], "A", 5.887273868e-2),
        ({}, [SERVICED], "2 x A", 3.295142778e-3),
        ({"planned_downtime": "5 days"}, [A], "2 x A", 3.295142778e-3),
        ({"k": 2, "crews": 1}, [SERVICED], "3 x A", 1.574827492e-2),
        (TESTED, [TRIP], "T", 1.114178804e-3),
        (TESTED, [TRIP], "2 x T", 1.128203111e-4),
        ({**TESTED, "k": 2}, [TRIP], "3 x T", 1.154734412e-4),
    ],
)
def test_unavailability(keys, parts, design, unavailability):
    problem = plant({**keys, "components": parts})
    for read in (problem, stored_problem(problem_to_dict(problem))):
        assert redga.evaluate(read, f"1: {design}").unavailability == exactly(unavailability)


def test_outages():
    pair = redga.evaluate(plant({"components": [A]}), "1: 2 x A")
    assert pair.outages_per_year == exactly(0.7656896451)
    assert pair.mean_outage_hours == exactly(24)
    assert pair.mean_up_hours == exactly(8760 / 0.7656896451 - 24)
    series = plant({"components": [A]}, {"components": [B]})
    for problem in (series, series.with_limits({"outages_per_year": 5})):
        assert redga.evaluate(problem, "1: 2 x A; 2: B").to_dict()["outages_per_year"] == exactly(3.560868511)
    assert redga.evaluate(plant({"components": [SERVICED]}), "1: 2 x A").outages_per_year == exactly(0.9737194802)


def test_a_lone_unit_is_down_for_all_its_service_and_a_pair_for_none():
    problem = plant({"components": [SERVICED]})
    lone, pair = (redga.evaluate(problem, design).to_dict() for design in ("1: A", "1: 2 x A"))
    assert lone["planned_downtime_hours_per_year"] == exactly(120)
    assert lone["unplanned_downtime_hours_per_year"] == exactly(8640 * 48 / 1048)
    assert lone["mean_outage_hours"] == exactly(48)
    assert pair["planned_downtime_hours_per_year"] == 0


def test_tiny_figures_keep_their_digits_beside_large_ones():
    sturdy = {"name": "S", "mtbf": "1e9 h", "mttr": "10 h"}
    never = {"name": "N", "failure_rate": 0, "mttr": "1 h", "planned_downtime": "876 h"}
    result = redga.evaluate(plant({"crews": 1, "components": [sturdy]}, {"components": [never]}), "1: 2 x S; 2: N")
    odds = 1e-8
    assert result.downtime.unplanned == exactly(0.9 * 2 * odds**2 / (1 + 2 * odds + 2 * odds**2))
    assert result.mean_outage_hours == exactly(10)


@pytest.mark.parametrize(
    ("keys", "part", "design", "time", "unreliability", "mttf"),
    [
        # From the two roots of the pair's characteristic equation, in 50 digits.
        ({}, {"name": "A", "mtbf": "100000 h", "mttr": "24 h"}, "2 x A", "1 year", 4.19018398248e-5, 208_483_333.3),
        ({"k": 2, "crews": 1}, A, "3 x A", "720 h", 0.1474801033, (5e-3 + 1 / 48) / 6e-6),
        # To first order, 2 rate^2 mttr (t - mttr).
        ({}, {"name": "A", "mtbf": "1e11 h", "mttr": "1 h"}, "2 x A", "1e6 h", 2e-22 * 999_999, 5e21),
    ],
)
def test_a_mission_with_repair(keys, part, design, time, unreliability, mttf):
    problem = mission({**keys, "components": [part]}, repair=True, mission_time=time)
    for read in (problem, stored_problem(problem_to_dict(problem))):
        result = redga.evaluate(read, f"1: {design}")
        assert result.unreliability == exactly(unreliability)
        assert Review(read, result).mttf == exactly(mttf)


def test_age():
    worn = {"name": "W", "weibull": {"scale": "50000 h", "shape": 2.5}, "age": "30000 h"}
    assert redga.evaluate(mission({"components": [worn]}, mission_time="1 year"), "1: W").reliability == exactly(
        0.7786130243
    )


def test_planned_downtime_under_a_load_curve():
    curve = {"levels": [1, 2], "durations": [3, 1]}
    result = redga.evaluate(plant({"components": [{**SERVICED, "capacity": 1}]}, demand=curve), "1: 2 x A")
    assert result.downtime.planned == exactly(240 / 8760 / 4)
    assert result.downtime.planned + result.downtime.unplanned == exactly(result.unavailability)
    assert result.outages_per_year is None


def test_many_types_share_a_crew_as_one_type_does():
    twins = [{**A, "name": f"A{number}"} for number in range(30)]
    problem = plant({"k": 50, "n_max": 60, "crews": 4, "components": twins})
    mixed = redga.evaluate(problem, "1: " + " + ".join(f"2 x {part['name']}" for part in twins))
    alike = redga.evaluate(
        plant({"demand": 50, "n_max": 60, "crews": 4, "components": [{**A, "capacity": 1}]}), "1: 60 x A"
    )
    assert (mixed.unavailability, mixed.outages_per_year) == exactly((alike.unavailability, alike.outages_per_year))


@pytest.mark.parametrize(
    ("keys", "candidates", "cause"),
    [
        ({"crews": 1}, 13, "too many fillings"),
        ({"crews": 1, "common_cause": 0.1}, 7, "too many states"),
        ({"redundancy": "ordered"}, 8, "too many states"),
    ],
)
def test_a_subsystem_past_the_limits_is_refused_before_any_chain_is_solved(keys, candidates, cause, monkeypatch):
    monkeypatch.delattr(Chain, "in_steady_state")
    problem = plant({**keys, "components": [{**A, "name": f"A{number}"} for number in range(candidates)]})
    with pytest.raises(redga.InputError, match=f"subsystem 1 has {cause}.*lower its n_max"):
        listing_of(problem, problem.subsystems[0])
