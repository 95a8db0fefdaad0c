"""Results that a release stored must open, whole, in every later one. Never regenerate these samples."""

import pytest

import redga
from tests.support import ROOT, csv_rows, invoke

FORMAT_1 = ROOT / "tests" / "data" / "format_1"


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
    assert "if every subsystem on one path works" in (tmp_path / "report.html").read_text("utf-8")
