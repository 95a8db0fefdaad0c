"""Users' algorithms, from the command line and from Python."""

import json
import os
import subprocess
import sys

import pytest

from tests.support import FYFFE, K_OUT_OF_N, ROOT, csv_rows, invoke, redga, stored_trials, summary_rows, write_yaml

RANDOM_SEARCH = """
import redga

@redga.algorithm("mine", version=1)
def search(task, rng, rows=50):
    while task.remaining:
        task.evaluate(rng.random((rows, len(task.upper))) < 0.6)
"""


@pytest.fixture
def study(tmp_path):
    """A plugin, a config that names its algorithm, and the command that runs them."""
    (tmp_path / "mine.py").write_text(RANDOM_SEARCH)
    ga = {"algorithm": "mine", "max_evaluations": 2010}
    config = write_yaml(tmp_path / "study.yaml", problem=str(FYFFE), trials=4, exact=False, ga=ga)
    return "run", config, "--plugin", tmp_path / "mine.py"


def test_a_plugin_gets_seeds_budgets_resume_and_every_reader(study, tmp_path):
    whole, pieces = tmp_path / "whole", tmp_path / "pieces"
    redga(*study, "--out", whole, "--workers", 2)
    redga(*study, "--out", pieces, "--workers", 1, "--trials", 1)
    assert "1 of 4 trials are already stored" in redga(*study, "--out", pieces).stderr
    assert stored_trials(whole) == stored_trials(pieces)
    rows, _ = stored_trials(whole)["study/base"]
    assert {row["evaluations"] for row in rows} == {"2010"} and len({row["design"] for row in rows}) == 4
    assert summary_rows(whole)[0]["feasible"] == "4"
    invoke("check", whole, "--against", pieces, "--min-feasible", 1)
    assert {row["algorithm"] for row in csv_rows(invoke("convergence", whole).stdout)} == {"mine"}
    invoke("report", whole)
    assert "mine, version 1" in (whole / "report.html").read_text("utf-8")


@pytest.mark.slow
def test_other_source_versions_and_options_are_never_mixed_in(study, tmp_path):
    command, helper = (*study, "--out", tmp_path / "out"), tmp_path / "helper.py"
    source = f"import helper\n{RANDOM_SEARCH}"
    study[-1].write_text(source)
    helper.write_text("SHARE = 0.6\n")
    redga(*command, "--trials", 1)
    assert "ga.options.rows was not set, now 9" in redga(*command, "--set", "ga.options.rows=9", status=2).stderr
    study[-1].write_text(source.replace("version=1", "version=2"))
    assert "algorithm_version was 1, now 2" in redga(*command, status=2).stderr
    study[-1].write_text(source)
    helper.write_text("SHARE = 0.5\n")
    assert "the algorithm's source has changed" in redga(*command, status=2).stderr
    assert summary_rows(tmp_path / "out")[0]["trials"] == "1"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("1 / 0", "ZeroDivisionError"),
        ("task.evaluate([[1, 2]])", "needs rows of 48 counts"),
        ("raise SystemExit(0)", "SystemExit"),
    ],
)
def test_a_fault_fails_its_trial_with_the_users_traceback(study, tmp_path, line, cause):
    study[-1].write_text(RANDOM_SEARCH.replace("    while", f"    if rng.random() < 0.5:\n        {line}\n    while"))
    command = [sys.executable, "-m", "redga", *study, "--out", tmp_path, "--trials", "12"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 1 and cause in done.stderr
    assert done.stderr.count("Traceback") == done.stderr.count('File "') == 1
    assert f'mine.py", line 7, in search\n    {line}' in done.stderr
    (summary,) = summary_rows(tmp_path)
    assert 0 < int(summary["failed"]) == 12 - int(summary["trials"]) < 12


@pytest.mark.parametrize(
    ("source", "flags", "message"),
    [
        ("x = 1", [], "registers no algorithm"),
        ("def f(:", [], "SyntaxError"),
        ("import no_such_library", [], "No module named 'no_such_library'"),
        (RANDOM_SEARCH.replace('"mine"', '"paper"'), [], "'paper' is a built-in algorithm"),
        (RANDOM_SEARCH.replace('("mine", version=1)', ""), [], "an algorithm needs a name"),
        (RANDOM_SEARCH.replace("task, rng, rows=50", "task"), [], "cannot be called as function(task, rng"),
        (RANDOM_SEARCH, ["--set", "ga.algorithm=mien"], "did you mean 'mine'"),
        (RANDOM_SEARCH, ["--set", "ga.options.row=3"], "has no option 'row'; did you mean 'rows'"),
        (RANDOM_SEARCH, ["--set", "ga.population=9"], "has no effect on the algorithm 'mine'"),
    ],
)
def test_a_bad_plugin_or_setting_is_named_before_any_work(study, tmp_path, source, flags, message):
    study[-1].write_text(source)
    assert message in invoke(*study, *flags, "--out", tmp_path / "out", status=2).stderr
    assert not (tmp_path / "out").exists()


def test_options_arrive_with_their_types(study, tmp_path):
    study[-1].write_text(RANDOM_SEARCH.replace("rows=50):", "rows=50, **others):\n    print(others)"))
    options = 'ga.options={a: 7, b: 1e-3, c: "7", d: [true, word], e: null}'
    printed = redga(*study, "--set", options, "--trials", 1, "--out", tmp_path).stdout
    assert printed.startswith("{'a': 7, 'b': 0.001, 'c': '7', 'd': [True, 'word'], 'e': None}\n")


@pytest.mark.slow
def test_a_config_alone_imports_no_code(study, tmp_path):
    study[-1].write_text("open('imported', 'w')")
    for name in ("mine", "mine.py", "mine:search"):
        error = redga(*study[:2], "--set", f"ga.algorithm={name}", cwd=tmp_path, status=2).stderr
        assert "--plugin FILE" in error and not (tmp_path / "imported").exists()


def test_an_installed_entry_point_needs_no_flag(study, tmp_path):
    metadata = tmp_path / "mine-1.0.dist-info"
    metadata.mkdir()
    (metadata / "METADATA").write_text("Metadata-Version: 2.1\nName: mine\nVersion: 1.0\n")
    (metadata / "entry_points.txt").write_text("[redga.algorithms]\nmine = mine:search\n")
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(tmp_path), str(ROOT)])}
    redga(*study[:2], "--out", tmp_path / "out", "--trials", 2, env=environment)
    assert "2 of 4 trials are already stored" in redga(*study, "--out", tmp_path / "out").stderr


def test_a_script_registers_its_own_function_even_for_spawned_workers(study, tmp_path):
    call = "redga.run('study.yaml', out='out', trials=TRIALS, workers=1).evaluations.tolist()"
    main = f"if __name__ == '__main__':\n    multiprocessing.set_start_method('spawn')\n    print({call})\n"
    script = f"import multiprocessing\nSHARE = 0.6\n{RANDOM_SEARCH.replace('0.6', 'SHARE')}\n{main}"

    def run(text):
        (tmp_path / "script.py").write_text(text)
        return subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True)

    assert run(script.replace("TRIALS", "1")).stdout == "[2010]\n"
    assert run(script.replace("TRIALS", "2")).stdout == "[2010, 2010]\n"
    assert "source has changed" in run(script.replace("TRIALS", "3").replace("0.6", "0.5")).stderr


@pytest.mark.slow
def test_the_tabu_example_beside_the_papers_ga(tmp_path):
    plugin = ROOT / "examples" / "tabu.py"
    printed = redga("run", ROOT / "examples" / "compare_tabu.yaml", "--plugin", plugin, "--out", tmp_path).stdout
    assert "Equal budgets" in printed
    rows = json.loads(invoke("summarize", tmp_path, "--format", "json").stdout)["cases"]
    gaps = [row["gap"] for row in rows if row["experiment"] == "compare_tabu.tabu"]
    assert len(gaps) == 2 and max(gaps) < 5


@pytest.mark.slow
def test_the_pymoo_example(tmp_path):
    pytest.importorskip("pymoo")
    flags = "--set", "ga.algorithm=pymoo_ga", "--set", "ga.max_evaluations=1500", "--limit", "weight=2000"
    command = "run", K_OUT_OF_N, "--plugin", ROOT / "examples" / "pymoo_ga.py", *flags, "--trials", 2, "--no-exact"
    for workers in (1, 2):
        redga(*command, "--out", tmp_path / str(workers), "--workers", workers)
    assert stored_trials(tmp_path / "1") == stored_trials(tmp_path / "2")
    (row,) = summary_rows(tmp_path / "1")
    assert (row["feasible"], row["mean_evaluations"]) == ("2", "1500")
