"""`redga draft`, and a sheet in place of a problem file."""

import json
import os
import shlex
import shutil
import subprocess
import sys

import pytest
import yaml

from redga import draft, load_problem, solve
from tests.support import ROOT, invoke

GOAL = ("--mission-time", "1 year", "--n-max", "3")
BOM, BOM_VALUE = "battery_monitor_bom.csv", 0.9918082107
WATER, WATER_VALUE = "water_intake_refit.csv", 0.9671488025


@pytest.fixture(autouse=True)
def in_a_folder_of_sheets(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "tests/data/sheets/shapes", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def reliability(*arguments):
    return json.loads(invoke("solve", *arguments, "--strict", "--format", "json").stdout)["reliability"]


def replace_in(path, old, new):
    assert old in path.read_text("utf-8")
    path.write_text(path.read_text("utf-8").replace(old, new, 1), "utf-8")


def test_the_answer_begins_with_the_reading():
    reading = invoke("solve", WATER, *GOAL, "--limit", "cost=90000").stdout.partition("\n\n")[0]
    assert "named by 'Function'" in reading and "in years" in reading
    assert "not used:   'Line', 'Supplier'" in reading


@pytest.mark.parametrize("command", [["solve"], ["inspect"], ["front", "--over", "cost"], ["evaluate"]])
def test_an_open_question_gives_no_result(command):
    done = invoke(command[0], BOM, *command[1:], *GOAL, "--limit", "cost=90", status=2)
    assert "What does it count?" in done.stderr and done.stdout == ""


def test_the_flags_that_a_question_prints_can_be_pasted():
    told = invoke("solve", BOM, *GOAL, "--limit", "cost=90", status=2).stderr
    first = next(line for line in told.splitlines() if line.strip().startswith("--set"))
    assert reliability(BOM, *GOAL, "--limit", "cost=90", *shlex.split(first)) == pytest.approx(BOM_VALUE)


def test_a_draft_in_another_folder_gives_the_sheets_answer(tmp_path):
    (tmp_path / "studies").mkdir()
    invoke("draft", WATER, *GOAL, "--limit", "cost=90000", "--out", "studies/p.yaml")
    keys = yaml.safe_load((tmp_path / "studies/p.yaml").read_text("utf-8"))
    assert (keys["reading"], keys["catalog"], keys["units"]["mtbf"]) == ("explicit", f"../{WATER}", "years")
    assert reliability("studies/p.yaml") == pytest.approx(WATER_VALUE)


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("Drawing,Remarks", "Drawing,Remarks,Duty", ["'Duty'"]),
        ("Supplier", "Vendor", ["'Supplier'", "'Vendor'"]),
        ("(years)", "(months)", ["(years)'", "(months)'"]),
    ],
)
def test_a_column_that_is_added_or_renamed_is_an_error(tmp_path, old, new, named):
    invoke("draft", WATER, *GOAL, "--limit", "cost=90000", "--out", "p.yaml")
    replace_in(tmp_path / WATER, old, new)
    told = invoke("solve", "p.yaml", status=2).stderr
    assert all(name in told for name in named)


def test_an_open_question_stays_in_the_file_until_it_is_settled(tmp_path):
    done = invoke("draft", BOM, *GOAL, "--limit", "cost=90", "--out", "p.yaml")
    assert "1 open question" in done.stderr and "# OPEN QUESTION" in (tmp_path / "p.yaml").read_text("utf-8")
    assert "'Qty'" in invoke("solve", "p.yaml", status=2).stderr
    replace_in(tmp_path / "p.yaml", "columns:\n", "rows: assembly\ncolumns:\n  quantity: Qty\n")
    assert reliability("p.yaml") == pytest.approx(BOM_VALUE)


def test_a_column_that_is_not_in_question_keeps_its_role(tmp_path):
    rows = "Function,Model,Units needed,Min units,MTBF (h)\nPump,P1,2,3,90000\nPump,P2,2,3,80000\nFan,F1,1,2,70000"
    (tmp_path / "a.csv").write_text(rows)
    drafted = draft("a.csv", mission_time="1 year")
    assert drafted.problem["columns"]["k"] == "Units needed"
    assert ["columns.n_min=Min units"] in [answer.set for answer in drafted.questions[0].answers]


def test_json_gives_the_problem_and_its_questions():
    drafted = json.loads(invoke("draft", BOM, *GOAL, "--limit", "cost=90", "--format", "json").stdout)
    (question,) = drafted["questions"]
    assert (drafted["problem"]["n_max"], drafted["problem"]["limits"], question["columns"]) == (
        3,
        {"cost": 90},
        ["Qty"],
    )
    assert any("these are installed" in answer["label"] for answer in question["answers"])


def test_a_limit_on_a_life_needs_no_mission_time(tmp_path):
    (tmp_path / "p.yaml").write_text("minimize: cost\nsubsystems: [{components: [{mtbf: 1 year, cost: 3}]}]")
    solved = json.loads(invoke("solve", "p.yaml", "--limit", "mttf=1.4 years", "--format", "json").stdout)
    assert solved["resources"]["cost"] == 6  # two units last for 1.5 years


def test_python_does_the_same():
    (question,) = draft(BOM, mission_time="1 year").questions
    drafted = draft(BOM, mission_time="1 year", n_max=3, limits={"cost": 90}, set=question.answers[0].set)
    assert not drafted.questions
    assert solve(load_problem(drafted.problem)).best.reliability == pytest.approx(BOM_VALUE)


def test_draft_replaces_only_its_own_files(tmp_path):
    before = (tmp_path / WATER).read_bytes()
    assert "was not written by" in invoke("draft", WATER, *GOAL, "--out", WATER, status=2).stderr
    assert (tmp_path / WATER).read_bytes() == before
    for _ in range(2):
        invoke("draft", WATER, *GOAL, "--out", "p.yaml")


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_at_a_terminal_it_asks():
    keyboard, terminal = os.openpty()
    os.write(keyboard, b"9\n1\n")  # the first is no answer
    command = [sys.executable, "-m", "redga", "draft", BOM, *GOAL, "--limit", "cost=90", "--out", "p.yaml"]
    subprocess.run(command, stdin=terminal, stderr=terminal, check=True, timeout=120)
    shown = os.read(keyboard, 10_000).decode()
    for end in (keyboard, terminal):
        os.close(end)
    assert "What does it count?" in shown
    assert reliability("p.yaml") == pytest.approx(BOM_VALUE)
