"""Small parts lists of the kinds that engineers keep, each with its right answer or a word that must be named."""

import json
import math
from pathlib import Path

import pytest

from tests.files.lists import following_hints, parts
from tests.support import ROOT, csv_rows, invoke

CASES = Path(__file__).parent / "cases"
EXPECTED = csv_rows((CASES / "expected.csv").read_text())
REFUSED = ("not_available", "unsaved_formula", "error_cell")


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["case"])
def test_each_case_is_right_or_says_why_not(case):
    path, word = CASES / case["case"] / "problem.yaml", case["or_message_naming"]
    if case["case"] in REFUSED:
        assert word in invoke("inspect", path, status=2).stderr
        return
    told = json.loads(invoke("inspect", path, "--format", "json").stdout)["warnings"]
    if case["reliability"]:
        solved = json.loads(invoke("solve", path, "--format", "json").stdout)
        assert solved["reliability"] == pytest.approx(float(case["reliability"]), abs=1e-8)
        assert word or not told
    else:
        assert any(word in warning.replace(str(path.parent), "") for warning in told)


def test_a_bill_of_materials_is_one_unit(tmp_path):
    rows = [line.split(",") for line in (CASES / "bill_of_materials" / "parts.csv").read_text().splitlines()]
    controller, pump = parts(following_hints(tmp_path, rows, naming="Qty"))
    assert controller.reliability * pump.reliability == pytest.approx(math.exp(-8760 * 135e-6), rel=1e-14)
    assert (controller.amounts, pump.amounts) == ((1080,), (780,))
    assert controller.description == "CPU board, Power supply, 2 x Fan"


@pytest.mark.parametrize("path", sorted((ROOT / "problems").rglob("*.yaml")), ids=lambda path: path.stem)
def test_no_shipped_problem_has_a_warning(path):
    assert "warning" not in invoke("inspect", path, "--strict").stderr


def test_inspect_shows_the_reading():
    path = CASES / "subtotals" / "problem.yaml"
    done = invoke("inspect", path, "--format", "json")
    data = json.loads(done.stdout)
    assert [(column["header"], column["role"], column["unit"]) for column in data["columns"]] == [
        ("Subsystem", "subsystem", ""),
        ("Part No.", "description", ""),
        ("Failure rate (FPMH)", "failure_rate", "FPMH"),
        ("Cost", "resource", ""),
    ]
    assert [(row["row"], row["text"]) for row in data["skipped_rows"]] == [
        (4, "Pump Total"),
        (7, "Valve Total"),
        (8, "Grand Total"),
    ]
    pumps = data["subsystems"][0]
    assert (pumps["name"], pumps["k"], pumps["n_max"]) == ("Pump", 1, 4)
    assert pumps["components"][0]["reliability"] == pytest.approx(math.exp(-8760 * 20e-6))
    assert [source["name"] for source in data["sources"]] == ["problem.yaml", "parts.csv"]
    assert done.stderr == "note: read 4 parts in 2 subsystems from parts.csv; skipped 3 rows (see 'redga inspect')\n"
    text = invoke("inspect", path).stdout
    assert all(each in text for each in ("FPMH", "Grand Total", "1 (A)", "0.839289", "20 FPMH"))


def test_strict_refuses_a_warning_but_inspect_still_shows_the_reading(tmp_path):
    done = invoke("inspect", CASES / "plural_name" / "problem.yaml", "--strict", "--out", tmp_path / "out", status=2)
    assert "warning: " in done.stderr and "1 warning about the input, and --strict allows none" in done.stderr
    assert "1 warning about the input" in (tmp_path / "out").read_text()


def test_the_note_names_what_was_ignored_or_only_summed(tmp_path):
    (tmp_path / "a.csv").write_text("subsystem,Min working,reliability,Weight (kg),Notes\ns,2,0.9,3,new")
    (tmp_path / "p.yaml").write_text("catalog: a.csv\nmaximize: reliability")
    note = invoke("solve", tmp_path / "p.yaml").stderr
    assert "took 'Min working' as k; ignored 'Notes'; only summed 'Weight (kg)'" in note
    assert "summed" not in invoke("solve", tmp_path / "p.yaml", "--limit", "weight=9").stderr
