"""Results that a release stored must open, whole, in every later one. Never regenerate these samples."""

import json
import math
import shutil

import pytest

import redga
from redga.experiment.store.reader import find_cases
from tests.support import ROOT, csv_rows, invoke, stored_trials
from tests.support import redga as command

DATA = ROOT / "tests" / "data"
FORMAT_1, FORMAT_2, FORMAT_3 = (DATA / f"format_{version}" for version in (1, 2, 3))


def test_format_1_opens_whole():
    trials = redga.load_results(FORMAT_1)
    assert list(zip(trials.case, trials.trial, strict=True)) == [
        (f"cost={cost}", n) for cost in (9, 7, 1) for n in (1, 2, 3)
    ]
    stored = csv_rows((FORMAT_1 / "sample/cost=9/trials.csv").read_text())
    assert list(trials.design[:3]) == [row["design"] for row in stored]
    assert list(trials.bulk[:3]) == [float(row["bulk"]) for row in stored]
    summary = redga.summarize(FORMAT_1).set_index("case")
    assert list(summary.feasible) == [3, 3, 0]
    assert (summary.baseline["cost=9"], summary.published_max["cost=9"]) == (0.95, 0.97)
    # Two parts in a, three in b and one in c.
    assert summary.optimum["cost=7"] == pytest.approx(0.99 * (1 - 0.104 * 0.3))


def test_format_1_serves_every_command(tmp_path):
    assert "0.950" in invoke("summarize", FORMAT_1).stdout
    assert len({(row["function"], row["run"]) for row in csv_rows(invoke("convergence", FORMAT_1).stdout)}) == 9
    invoke("check", FORMAT_1, "--against", FORMAT_1)
    invoke("report", FORMAT_1, "--out", tmp_path / "report.html")
    assert "Most critical subsystem" in (tmp_path / "report.html").read_text("utf-8")


def test_format_2_opens_whole(tmp_path):
    trials = redga.load_results(FORMAT_2).set_index("case")
    assert list(trials.design["repaired"]) == ["pumps: 1 x A + 1 x A (standby)"] * 2
    assert list(trials.availability["repaired"]) == pytest.approx([0.9999494975] * 2, abs=1e-10)
    # The feed lasts through one stage failure, or through three if its switch works. Two like parts share a shock.
    feed = (2 + 0.9 * (1 / 2 + 1 / 6)) / math.e
    main = 0.9**0.1 * (1 - (1 - 0.9**0.9) ** 2)
    assert redga.summarize(FORMAT_2).set_index("case").optimum["ageing"] == pytest.approx(feed * main)
    invoke("check", FORMAT_2, "--against", FORMAT_2, "--min-optimal", 0.75)
    invoke("report", FORMAT_2, "--out", tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "mission_time: has no effect" in page and "unavailability" in page


def test_format_3_opens_whole():
    cases, damage = find_cases(FORMAT_3)
    assert [case.algorithm for case in cases] == ["memetic", "paper", "paper"] and not damage
    for case in cases:
        efforts, histories = dict(case.efforts()), dict(case.histories())
        assert len(efforts) == 2 and len(case.machines) == 1
        for trial in case.trials():
            work, times = efforts[trial.number]
            assert sum(work) == trial.evaluations and all(work) == (case.algorithm == "memetic")
            assert len(times) == len(histories[trial.number]) and max(times) <= trial.seconds


@pytest.mark.parametrize("version", [1, 2, 3])
def test_a_stored_batch_is_extended_as_if_it_had_been_run_whole(tmp_path, version):
    sample, extended, whole = DATA / f"format_{version}", tmp_path / "extended", tmp_path / "whole"
    shutil.copytree(sample, extended)
    run = "run", DATA / "inputs" / f"format_{version}.yaml", "--trials", 5, "--out"
    assert "trials are already stored" in command(*run, extended).stderr
    command(*run, whole)
    for case, (rows, _) in stored_trials(whole).items():
        keys = "trial", "seed", "generation", "evaluations", "design"
        kept = stored_trials(extended)[case][0]
        assert [[row[key] for key in keys] for row in kept] == [[row[key] for key in keys] for row in rows]
        assert (extended / case / "trials.csv").read_text().startswith((sample / case / "trials.csv").read_text())
        assert json.loads((extended / case / "manifest.json").read_text())["format_version"] == version
        assert (extended / case / "work.csv").exists() == (version == 3)
