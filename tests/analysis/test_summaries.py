import json
import shutil
import statistics

import pytest

from tests import published
from tests.support import csv_rows, invoke, summary_rows


def test_the_csv_agrees_with_the_trials(paper_results):
    rows = summary_rows(paper_results)
    assert ",".join(rows[0]).startswith(
        "experiment,case,limit_cost,limit_weight,limit_reliability,trials,feasible,max,mean,min,std,optimum,optimal,"
        "baseline,mpi,mean_generation,"
    )
    assert len(rows) == 39
    for row in rows:
        trials = csv_rows((paper_results / row["experiment"] / row["case"] / "trials.csv").read_text())
        trials = [trial for trial in trials if trial["feasible"] == "true"]
        values = [float(trial[row["objective"]]) for trial in trials]
        expected = max(values), statistics.mean(values), min(values), statistics.stdev(values)
        assert [float(row[key]) for key in ("max", "mean", "min", "std")] == pytest.approx(expected, abs=1e-12)
        assert int(row["optimal"]) == sum(abs(value - float(row["optimum"])) < 1e-12 for value in values)
        assert float(row["mean_generation"]) == pytest.approx(
            statistics.mean(int(trial["generation"]) for trial in trials)
        )


def test_baselines_and_mpi(paper_results):
    rows = {row["case"]: row for row in summary_rows(paper_results)}
    row = rows["weight=183"]
    assert (row["baseline"], row["baseline_source"]) == ("0.9815", "Nakagawa & Miyazaki (1981)")
    assert float(row["mpi"]) == pytest.approx(100 * (float(row["max"]) - 0.9815) / 0.0185)
    assert float(row["optimum_no_mixing"]) == pytest.approx(published.FYFFE_OPTIMA[183][1])
    assert [round(float(rows[case]["mpi"]), 1) for case in "23"] == [4.4, 14.2]  # the range that the paper gives
    assert (rows["6"]["baseline"], rows["6"]["mpi"], rows["6"]["limit_cost"]) == ("", "", "")


def test_the_default_tables(paper_results):
    text = invoke("summarize", paper_results).stdout
    assert max(map(len, text.splitlines())) <= 120
    assert next(line.split()[:4] for line in text.splitlines() if line.startswith("weight=189")) == [
        "weight=189",
        "0.9850",
        "*131",
        "188",
    ]
    for expected in (
        "7.6e+33",
        "1.9e+9",
        "Percent effort ratio",
        "988.65",
        "0.000511",
        published.K_OUT_OF_N_CASES[0].design,
    ):
        assert expected in text


def test_names_stay_text_and_nines_stay_visible(odd_results):
    def shown(style):
        return invoke("summarize", odd_results, "--format", style).stdout

    assert "17.69 nines" in shown("table")
    assert max(map(len, shown("table").splitlines())) <= 120
    assert r"\textless{}script\textgreater{}x" in shown("latex") and r"\$a\_b\$ \& 5\%" in shown("latex")
    assert "<script>" not in shown("markdown") and r"5% \| \\y" in shown("markdown")
    assert all(row["experiment"].startswith("'=odd") for row in csv_rows(shown("csv")))
    assert json.loads(shown("json"))["cases"][0]["experiment"].startswith("=odd")


def test_damage_is_named_and_strangers_are_ignored(paper_results, tmp_path):
    shutil.copytree(paper_results / "k_out_of_n", tmp_path / "k")
    cut = tmp_path / "k/2/trials.csv"
    cut.write_bytes(cut.read_bytes()[:-5])
    (tmp_path / "k/3/manifest.json").unlink()
    (tmp_path / "other").mkdir()
    for name in ("manifest.json", "trials.csv", "notes.txt"):
        (tmp_path / "other" / name).write_bytes(b"\xff not ours")
    result = invoke("summarize", tmp_path, "--format", "csv")
    assert [row["case"] for row in csv_rows(result.stdout)] == ["1", "4", "5", "6"]
    assert f"{cut}: damaged: line 21" in result.stderr and "manifest.json: damaged" in result.stderr
    assert "other" not in result.stderr
    assert "no results" in invoke("summarize", tmp_path / "other", status=2).stderr


@pytest.mark.parametrize(
    ("experiment", "objective", "best"), [("fyffe_sweep", "reliability", max), ("k_out_of_n", "cost", min)]
)
def test_convergence_is_complete_monotone_and_on_one_grid(paper_results, experiment, objective, best):
    rows = csv_rows(invoke("convergence", paper_results / experiment).stdout)
    assert ",".join(rows[0]) == "evaluations,value,function,algorithm,dimension,run"
    runs = {}
    for row in rows:
        runs.setdefault((row["function"], row["run"]), {})[int(row["evaluations"])] = float(row["value"])
    assert len({tuple(run) for run in runs.values()}) == 1
    for (function, number), run in runs.items():
        trial = csv_rows((paper_results / function / "trials.csv").read_text())[int(number) - 1]
        assert list(run.values()) == sorted(run.values(), reverse=best is min)
        assert run[48_040] == float(trial[objective])
