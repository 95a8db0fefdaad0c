"""Sheets with the shapes of real ones, and problem files that were once misread. Their meanings are model-labelled."""

import csv
import json
import random

import pytest

from tests.files.lists import WRITERS, Page
from tests.support import ROOT, csv_rows, invoke

SHAPES, MISREAD = (ROOT / "tests/data/sheets" / name for name in ("shapes", "misread"))
CASES = csv_rows((SHAPES / "expected.csv").read_text("utf-8"))
ORDINARY = [case for case in CASES if not case["or_question_naming"]]


def named(cases):
    return pytest.mark.parametrize("case", cases, ids=lambda case: case.get("sheet") or case["case"])


def flags(case, answers=()):
    goal = ["--mission-time", "1 year", "--n-max", 3, "--limit", f"cost={case['cost_limit']}", "--format", "json"]
    return [*goal, *(word for text in answers for word in ("--set", text))]


def reliability(path, case, answers=()):
    return json.loads(invoke("solve", path, *flags(case, answers), "--strict").stdout)["reliability"]


def rows_of(case):
    text = (SHAPES / case["sheet"]).read_text("utf-8")
    delimiter = ";" if text.count(";") > text.count(",") else ","
    return list(csv.reader(text.splitlines(), delimiter=delimiter)), delimiter


@named(ORDINARY)
def test_one_command_gives_the_value(case):
    assert reliability(SHAPES / case["sheet"], case) == pytest.approx(float(case["reliability"]), abs=1e-9)


@named([case for case in CASES if case["or_question_naming"]])
def test_one_question_names_the_column_and_an_answer_gives_the_value(case):
    path = SHAPES / case["sheet"]
    refused = invoke("solve", path, *flags(case), status=2)
    (question,) = json.loads(invoke("draft", path, *flags(case)).stdout)["questions"]
    assert question["text"] in refused.stderr and not refused.stdout
    assert set(question["columns"]) & set(case["or_question_naming"].split("|"))
    if case["reliability"]:
        answers = (answer["set"] for answer in question["answers"])
        assert any(reliability(path, case, each) == pytest.approx(float(case["reliability"])) for each in answers)


@pytest.mark.parametrize("kind", WRITERS)
@named(ORDINARY)
def test_a_workbook_of_the_same_texts_gives_the_value(tmp_path, case, kind):
    WRITERS[kind](tmp_path / f"a.{kind}", [Page(rows_of(case)[0])])
    assert reliability(tmp_path / f"a.{kind}", case) == pytest.approx(float(case["reliability"]), abs=1e-9)


@pytest.mark.parametrize("seed", range(3))
@named(ORDINARY)
def test_the_columns_may_come_in_any_order(tmp_path, case, seed):
    rows, delimiter = rows_of(case)
    width = max(map(len, rows))
    order = random.Random(seed).sample(range(width), width)
    with (tmp_path / "a.csv").open("w", encoding="utf-8", newline="") as file:
        moved = ([row[place] for place in order] if len(row) == width and row[0][:1] != "#" else row for row in rows)
        csv.writer(file, delimiter=delimiter).writerows(moved)
    assert reliability(tmp_path / "a.csv", case) == pytest.approx(float(case["reliability"]), abs=1e-9)


@named(csv_rows((MISREAD / "expected.csv").read_text()))
def test_a_problem_file_is_right_or_warns_of_the_column(case):
    folder = MISREAD / case["case"]
    done = invoke("solve", folder / "problem.yaml", "--format", "json")
    solved = json.loads(done.stdout)
    warnings = "".join(solved.get("warnings", [])).replace(str(folder), "")
    if warnings:
        assert case["or_message_naming"] and case["or_message_naming"] in warnings
    else:
        assert solved.get("reliability") == pytest.approx(float(case["reliability"]), abs=1e-9)
