"""What `solve`, `evaluate` and `front` say of a design, against values worked by hand."""

import json
import math

import pytest

from redga.output.design.wording import odds_text, percent_text
from redga.output.formats.render import grouped_text, reliability_text
from tests.support import csv_rows, invoke, write_yaml

PUMP = {"name": "A", "mtbf": "1000 h", "mttr": "48 h", "cost": "$13000"}
DOWN = 48 / 1048


def answer(*arguments):
    return json.loads(invoke(*arguments, "--format", "json").stdout)


@pytest.fixture
def upgrade(tmp_path):
    subsystems = [{"name": "pumps", "n_max": 4, "components": [PUMP]}]
    keys = {"maximize": "availability", "limits": {"cost": 30000}, "installed": "pumps: 1 x A"}
    return write_yaml(tmp_path / "plant.yaml", subsystems=subsystems, **keys)


@pytest.mark.parametrize(
    ("value", "text"),
    [(999, "999"), (-1234, "-1,234"), (1234567.891, "1,234,567.891"), (0.12345, "0.12345"), (2e20, "2e+20")],
)
def test_large_amounts_have_separators(value, text):
    assert grouped_text(value) == text


def test_many_nines_are_counted_and_never_rounded_up():
    assert reliability_text(1 - 3.1e-7, 3.1e-7) == "6.50 nines"
    assert reliability_text(1.0, 1e-20) == "20.00 nines"
    assert reliability_text(1 - 1.001e-9, 1.001e-9) == "8.99 nines"
    assert (percent_text(1 - 1.28e-4, 1.28e-4), odds_text(3.1e-7)) == ("99.9872%", "1 in 3,230,000")


def test_an_upgrade_gives_the_changes_and_the_gain_for_the_money(upgrade):
    data = answer("solve", upgrade)
    assert data["installed"]["unavailability"] == pytest.approx(DOWN)
    assert [(each["part"], each["added"], each["spent"]) for each in data["changes"]] == [("A", 2, {"cost": 26000})]
    assert data["gain"] == pytest.approx(DOWN - DOWN**3)
    # 8,760 hours times that gain is 400.4 hours, and 26,000 / 400.4 is 64.9.
    gain = "Gain: 400.4 hours less downtime a year, for $26,000; that is $64.9 for each hour a year saved"
    assert gain in invoke("solve", upgrade).stdout


def test_evaluate_takes_the_installed_design_by_default(upgrade):
    data = answer("evaluate", upgrade)
    assert (data["design"], data["resources"], data["changes"]) == ("pumps: 1 x A", {"cost": 0}, [])
    assert data["outages_per_year"] == pytest.approx(8760 / 1048)
    assert "Outages: 8.359 a year, lasting 48 hours on average" in invoke("evaluate", upgrade).stdout
    assert "give a DESIGN" in invoke("evaluate", upgrade, "--set", "installed=null", status=2).stderr


def test_a_front_gives_the_gain_for_each_budget(upgrade):
    rows = csv_rows(invoke("front", upgrade, "--format", "csv").stdout)
    assert [float(row["cost"]) for row in rows] == [0, 13000, 26000]
    assert [float(row["gain"]) for row in rows] == pytest.approx([0, DOWN - DOWN**2, DOWN - DOWN**3])
    assert "pumps: add 2 x A" in invoke("front", upgrade).stdout


def test_planned_downtime_is_told_from_unplanned(upgrade):
    shown = invoke("evaluate", upgrade, "--set", "planned_downtime=120 h").stdout
    assert "(120 hours planned, 395.7 hours unplanned)" in shown  # 8,640 hours times 48 / 1,048


def test_a_life_is_shown_in_the_unit_of_its_limit(tmp_path):
    subsystems = [{"name": "fan", "n_max": 2, "components": [{"name": "F", "mtbf": "87600 h", "cost": 1}]}]
    path = write_yaml(tmp_path / "life.yaml", minimize="cost", limits={"mttf": "12 years"}, subsystems=subsystems)
    shown = invoke("evaluate", path, "fan: 1 x F").stdout
    assert "Mean time to failure: 10 years" in shown and "mttf is 2 years below its limit of 12 years" in shown
    assert answer("evaluate", path, "fan: 1 x F")["mttf"] == pytest.approx(87600)
    refusal = invoke("solve", path, "--limit", "mttf=20 years", "--set", "subsystems.fan.n_max=3", status=3).stderr
    assert "limit of 20 years cannot be met; with these parts, the nearest that can is 18.3333 years" in refusal


def test_a_numbered_part_is_shown_by_its_model_and_that_line_can_be_evaluated(tmp_path):
    rows = "subsystem,component,description,reliability,cost\nPump,1,Ardel 40,0.8,1\nPump,2,Orvik V8,0.99,2\n"
    (tmp_path / "parts.csv").write_text(rows)
    keys = {"catalog": "parts.csv", "maximize": "reliability", "limits": {"cost": 4}, "n_max": 2}
    path = write_yaml(tmp_path / "plant.yaml", **keys)
    shown = invoke("solve", path, "--explain").stdout
    assert "Design: Pump: 2 x Orvik V8" in shown and " x 2" not in shown
    assert answer("solve", path)["design"] == answer("evaluate", path, "Pump: 2 x Orvik V8")["design"] == "Pump: 2 x 2"


def test_a_load_curve_gives_each_level_and_weighs_importance_level_by_level(tmp_path):
    unit = {"availability": 0.9, "capacity": 50, "cost": 1}
    subsystems = [{"name": name, "n_max": 2, "components": [unit]} for name in "ab"]
    demand = {"levels": [100, 50], "durations": [1, 3]}
    path = write_yaml(tmp_path / "load.yaml", maximize="availability", demand=demand, subsystems=subsystems)
    data = answer("evaluate", path, "a: 2 x 1; b: 2 x 1")
    peak, base = 0.81, 0.99
    lost = 1 - (peak**2 + 3 * base**2) / 4
    assert [level["availability"] for level in data["levels"]] == pytest.approx([peak**2, base**2])
    assert data["loss_of_load_hours_per_year"] == pytest.approx(8760 * lost)
    assert data["expected_unserved_demand"] == pytest.approx(50 * (1 - base**2) + 50 * (1 - peak**2) / 4)
    assert data["subsystems"][0]["importance"] == pytest.approx(1 - (1 - (peak + 3 * base) / 4) / lost)
    assert "Loss of load: 883.9 hours a year" in invoke("evaluate", path, "a: 2 x 1; b: 2 x 1").stdout


def test_an_uncertain_design_stands_beside_the_nominal_optimum(tmp_path):
    known = {"name": "known", "failure_rate": 0.12, "cost": 1}
    doubtful = {"name": "doubtful", "failure_rate": {"median": 0.1, "error_factor": 10}, "cost": 1}
    subsystems = [{"name": "s", "n_max": 1, "components": [known, doubtful]}]
    path = write_yaml(tmp_path / "doubt.yaml", maximize="reliability", mission_time=1, subsystems=subsystems)
    data = answer("solve", path)
    nominal = data["nominal"]
    assert (data["design"], nominal["design"], nominal["proven"]) == ("s: 1 x known", "s: 1 x doubtful", True)
    assert data["interval"] == pytest.approx([math.exp(-0.12)] * 2)
    assert nominal["interval"] == pytest.approx([math.exp(-1), math.exp(-0.01)], rel=1e-2)
    assert nominal["at_medians"] == pytest.approx(math.exp(-0.1))
    assert "nominal optimum" in invoke("solve", path).stdout
