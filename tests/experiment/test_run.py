import json

import pytest

from tests.support import (
    FYFFE,
    K_OUT_OF_N,
    csv_rows,
    invoke,
    redga,
    short_config,
    stored_trials,
    summary_rows,
    write_yaml,
)


def test_workers_order_loops_and_extensions_change_nothing(tmp_path):
    config, whole, pieces = short_config(tmp_path), tmp_path / "whole", tmp_path / "pieces"
    redga("run", config, "--out", whole, "--workers", 3)
    redga("run", config, "--out", pieces, "--workers", 1, "--limit", "weight=170.0", "--trials", 2)
    redga("run", config, "--out", pieces, "--limit", "weight=191")
    kept = (pieces / "short/weight=170/trials.csv").read_text()
    assert "6 of 8 trials are already stored" in redga("run", config, "--out", pieces).stderr
    assert (pieces / "short/weight=170/trials.csv").read_text().startswith(kept)
    assert stored_trials(pieces) == stored_trials(whole)
    assert summary_rows(pieces) == summary_rows(whole)
    assert [row["case"] for row in summary_rows(pieces)] == ["weight=191", "weight=170"]


def test_a_stored_design_evaluates_to_its_row(tmp_path):
    redga("run", short_config(tmp_path), "--out", tmp_path)
    folder = tmp_path / "short/weight=170"
    rows, history = (csv_rows((folder / name).read_text()) for name in ("trials.csv", "history.csv"))
    assert ",".join(rows[0]) == (
        "case,trial,seed,feasible,reliability,unreliability,cost,weight,generation,evaluations,seconds,design"
    )
    assert len({row["seed"] for row in rows}) == 4
    for row in rows:
        again = json.loads(invoke("evaluate", FYFFE, row["design"], "--format", "json").stdout)
        values = {"reliability": again["reliability"], "unreliability": again["unreliability"], **again["resources"]}
        assert values == {name: float(row[name]) for name in values}
        last = [step for step in history if step["trial"] == row["trial"]][-1]
        assert (last["generation"], last["value"]) == (row["generation"], row["reliability"])


@pytest.mark.slow
def test_other_settings_are_named_and_force_replaces_only_those_cases(tmp_path):
    cases = [{"name": "a", "limits": {"weight": 191}}, {"name": "b", "limits": {"weight": 170}}]
    config, out = short_config(tmp_path, sweep=None, cases=cases), tmp_path / "out"
    redga("run", config, "--out", out)
    before = {path: path.read_bytes() for path in out.rglob("*.csv")}
    assert "seed was 5, now 6" in redga("run", config, "--out", out, "--seed", 6, status=2).stderr
    error = redga("run", config, "--out", out, "--set", "ga.generations=300", status=2).stderr
    assert "ga.generations was 400, now 300" in error
    cases[1] |= {"limits": {"weight": 171}, "ga": {"severity": 2}}
    short_config(tmp_path, sweep=None, cases=cases)
    error = redga("run", config, "--out", out, status=2).stderr
    assert "problem.limits.weight was 170, now 171" in error and "ga.severity" in error
    assert before == {path: path.read_bytes() for path in before}
    redga("run", config, "--out", out, "--force")
    assert {path.parent.name for path in before if path.read_bytes() != before[path]} == {"b"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("manifest.json", '"algorithm_version": 1', '"algorithm_version": 0', "algorithm_version was 0"),
        ("manifest.json", '"format_version": 3', '"format_version": 99', "needs a newer redga"),
        ("manifest.json", "{", "", "manifest.json: damaged"),
        ("work.csv", ",0,0,", ",0,", "work.csv: damaged"),
        ("trials.csv", ",true,", ",tr", "trials.csv: damaged"),
    ],
)
def test_an_altered_store_is_never_added_to(tmp_path, name, old, new, cause):
    config = short_config(tmp_path, sweep=None)
    redga("run", config, "--out", tmp_path)
    path = tmp_path / "short/base" / name
    path.write_text(path.read_text().replace(old, new, 1))
    assert cause in redga("run", config, "--out", tmp_path, "--trials", 9, status=2).stderr


def test_a_case_with_no_feasible_design_says_so(tmp_path):
    shown = redga("run", K_OUT_OF_N, "--limit", "weight=100", "--trials", 2, "--out", tmp_path).stdout
    assert "none found" in shown
    (rows, _), (summary,) = stored_trials(tmp_path)["k_out_of_n/weight=100"], summary_rows(tmp_path)
    assert {(row["feasible"], row["cost"], row["design"]) for row in rows} == {("false", "", "")}
    assert [summary[key] for key in ("trials", "feasible", "mean", "optimum", "optimal")] == ["2", "0", "", "", ""]


@pytest.mark.slow
def test_an_unproven_value_is_never_the_optimum(tmp_path):
    config = short_config(tmp_path, sweep=None)
    for flags in (["--no-exact"], ["--set", "exact_time_limit=1e-9"]):
        assert "best found" in redga("run", config, "--out", tmp_path, *flags).stdout
        assert [summary_rows(tmp_path)[0][key] for key in ("optimum", "optimal", "baseline")] == ["", "", ""]
    redga("run", config, "--out", tmp_path)
    (row,) = summary_rows(tmp_path)
    assert (float(row["optimum"]), float(row["baseline"])) == pytest.approx((0.9707603774, 0.9700150023), abs=1e-10)
    assert row["baseline_source"] == "no-mixing optimum"


def test_names_stay_inside_the_folder_and_apart_from_the_columns(tmp_path):
    parts = [{"name": "=cmd()", "reliability": 0.9, "seconds": 2, "=x": 1}]
    write_yaml(
        tmp_path / "p.yaml",
        maximize="reliability",
        limits={"seconds": 6},
        subsystems=[{"name": "@a", "components": parts}],
    )
    config = write_yaml(
        tmp_path / "c.yaml", name="../up", problem="p.yaml", cases=[{"name": "=1+1/.."}, {"name": "NUL"}]
    )
    redga("run", config, "--out", tmp_path / "out", "--trials", 1)
    stored = stored_trials(tmp_path / "out")
    assert sorted(stored) == ["%2E.%2Fup/%4EUL", "%2E.%2Fup/=1+1%2F.%2E"]
    (row,), _ = stored["%2E.%2Fup/=1+1%2F.%2E"]
    assert (row["case"], row["total_seconds"], row["'=x"], row["design"]) == (
        "'=1+1/..",
        "6",
        "3",
        '"@a": 3 x "=cmd()"',
    )
