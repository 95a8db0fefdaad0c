"""A design as a change to the installed one."""

import pytest

import redga
from redga.model.upgrade import Change, upgrade_of

A = {"name": "A", "mtbf": 900, "mttr": 100, "cost": 3, "power": 5}
B = {"name": "B", "mtbf": 950, "mttr": 50, "cost": 7, "power": 4}


def upgrade(installed, design, **keys):
    subsystems = [{"name": name, "components": [A, B]} for name in ("pumps", "fans")]
    problem = redga.load_problem({"maximize": "availability", "installed": installed, "subsystems": subsystems, **keys})
    return upgrade_of(problem, redga.evaluate(problem, design))


def test_only_added_units_are_paid_for_and_a_removed_one_refunds_nothing():
    result = upgrade("pumps: 2 x A; fans: A", "pumps: A + B; fans: 3 x A", replace=True)
    assert result.changes == [
        Change("pumps", "A", 2, 1, 0, 0, {"cost": 0}),
        Change("pumps", "B", 0, 1, 0, 0, {"cost": 7}),
        Change("fans", "A", 1, 3, 0, 0, {"cost": 6}),
    ]
    assert [change.added for change in result.changes] == [-1, 1, 2]
    assert (result.spent, result.after.resources["power"]) == ({"cost": 13}, 24)
    assert result.gain == pytest.approx(0.995 * 0.999 - 0.99 * 0.9)


def test_putting_a_unit_on_standby_is_a_change():
    keys = {"redundancy": "either", "running_only": ["power"]}
    result = upgrade("pumps: 2 x A; fans: B", "pumps: A + A (standby); fans: B", **keys)
    assert result.changes == [Change("pumps", "A", 2, 2, 0, 1, {"cost": 0})]
    assert (result.before.resources["power"], result.after.resources["power"]) == (14, 9)


def test_a_plant_with_a_subsystem_yet_to_be_built_never_works():
    result = upgrade("pumps: A", "pumps: A; fans: B")
    assert (result.before.availability, result.before.feasible, result.gain) == (0, False, pytest.approx(0.9 * 0.95))
    assert result.before.mean_outage_hours is None


def test_installed_units_stay_unless_they_may_be_replaced():
    assert "2 are installed" in upgrade("pumps: 2 x A", "pumps: A + B; fans: A").after.violations[0]
