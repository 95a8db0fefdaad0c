"""`redga compare` in each format, and the example study."""

import json
import shutil
import subprocess

import openpyxl
import pytest

import redga
from redga.analysis.comparison import comparisons
from redga.analysis.study.study import study_of
from redga.analysis.summary import summarize_folder
from redga.output.results.study.figures import study_figures
from tests.stored import NASTY, Trial, edit_manifests, prose, store_trials
from tests.support import ROOT, csv_rows, invoke

EXAMPLES = ROOT / "examples"


@pytest.fixture
def small(tmp_path):
    store_trials(tmp_path / "out", a=[[Trial(1), Trial(3), Trial(None, seconds=4)]], b=[[Trial(2)] * 3])
    return tmp_path / "out"


def test_a_cases_figures_worked_by_hand(small):
    first, second = csv_rows(invoke("compare", small, "--format", "csv").stdout)
    keys = "rank", "best", "mean", "worst", "std", "gap", "feasible_share", "mean_evaluations", "mean_seconds"
    assert [float(first[key]) for key in keys] == pytest.approx([2, 1, 2, 3, 2**0.5, 100, 2 / 3, 1000, 2])
    assert (second["variant"], float(second["rank"])) == ("b", 1)


def test_the_best_is_in_bold(small):
    text = prose(invoke("compare", small, "--format", "latex").stdout)
    assert r"0 & a & 2 & \textbf{1} & 2 & 3 &" in text and r"& b & \textbf{1} & 2 & \textbf{2} & 2 &" in text
    assert text.count(r"\toprule") == text.count(r"\caption{") == text.count(r"\label{tab:study:") == 3
    assert "| **b** | **1.00** |" in prose(invoke("compare", small, "--format", "markdown").stdout)


def test_the_setup_says_how_to_repeat_it(small):
    edit_manifests(small, lambda stored: stored.update(seed=4711, versions={"numba": "0.61.9"}, machines=["a rig"]))
    edit_manifests(small / "study.b", lambda stored: stored["ga"].update(population=9, children=18, time_limit=2))
    assert redga.compare(small).setup == (
        "We compared a (the paper GA, version 1) and b (the paper GA, version 1, population 9) on 1 case. "
        "Each variant ran 3 trials on each case, with seeds derived from 4711. "
        "A trial of a ended by its algorithm's own rule. A trial of b ran for at most 2 seconds. "
        "An exact solver proved the optimum of 1 of the cases; no search was told it. "
        "The software was numba 0.61.9. The machine was a rig."
    )


def test_python_json_and_the_workbook_agree(odd_results, tmp_path):
    found, data = redga.compare(odd_results), json.loads(invoke("compare", odd_results, "--format", "json").stdout)
    assert found.mean_ranks == data["mean_ranks"] == {NASTY: 2, "_memetic": 1}
    assert found.pairs.to_dict("records") == data["pairs"] and found.friedman == data["friedman"]
    assert found.equal_time.mean_ranks == data["equal_time"]["mean_ranks"] and "Ranks over 2 cases" in repr(found)
    invoke("compare", odd_results, "--out", tmp_path / "study.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "study.xlsx")["variants at equal time"]
    assert {row[0]: row[2] for row in list(sheet.values)[1:]} == found.equal_time.mean_ranks


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_the_section_compiles_whatever_the_names(odd_results, tmp_path):
    invoke("compare", odd_results, "--out", tmp_path / "results.tex", "--figures", tmp_path / "my figures")
    assert (tmp_path / "results.tex").read_text("utf-8").count(r"\includegraphics") == 4
    compile_with(tmp_path, "booktabs,graphicx")
    invoke("compare", odd_results, "--out", tmp_path / "results.tex")
    compile_with(tmp_path, "booktabs")


def compile_with(folder, packages):
    preamble = rf"\documentclass[twocolumn]{{article}}\usepackage{{{packages}}}"
    (folder / "main.tex").write_text(preamble + r"\begin{document}\input{results}\end{document}")
    done = subprocess.run(["pdflatex", "-halt-on-error", "main.tex"], cwd=folder, capture_output=True, timeout=120)
    assert done.returncode == 0, done.stdout


def test_figures_fit_a_column_and_need_no_colour(tmp_path):
    names = [f"a rather long name for variant {number}" for number in range(7)]
    store_trials(tmp_path, **{name: [[Trial(1 + number % 4)]] * 3 for number, name in enumerate(names)})
    figures = [shown.figure for shown in study_figures(study_of(comparisons(summarize_folder(tmp_path)[0])[0]))]
    for figure in figures:
        figure.draw_without_rendering()
        drawn = figure.get_tightbbox()
        assert 0 <= drawn.x0 < drawn.x1 <= figure.get_figwidth() <= 3.4
    keys = figures[-1].legends[0].get_lines()
    assert len({key.get_marker() for key in keys}) == len(names)


def test_a_study_with_no_feasible_design_has_no_targets(tmp_path):
    store_trials(tmp_path, a=[[Trial(None)]], b=[[Trial(None)]])
    assert [path.name for path in redga.compare(tmp_path).save_figures(tmp_path, "svg")] == ["critical-difference.svg"]


def test_the_folder_must_hold_one_comparison_or_name_it(small):
    assert "no variants to compare" in invoke("compare", small / "study.a", status=2).stderr
    store_trials(small / "more", a=[[Trial()]], b=[[Trial()]])
    edit_manifests(small / "more", lambda stored: stored["comparison"].update(name="other"))
    assert "choose one with --name: more/other, study" in invoke("compare", small, status=2).stderr
    assert redga.compare(small, name="study").mean_ranks == {"a": 2, "b": 1}
    assert "not both" in invoke("compare", small, "--seconds", 1, "--evaluations", 5, status=2).stderr


@pytest.mark.slow
def test_the_example_study_runs(tmp_path):
    plugins = [EXAMPLES / "tabu.py", EXAMPLES / "differential_evolution.py"]
    shorter = {"ga.max_evaluations": 1234, "exact": False}
    trials = redga.run(EXAMPLES / "study.yaml", out=tmp_path, plugins=plugins, trials=1, overrides=shorter)
    assert set(trials.evaluations) == {1234}
    found = redga.compare(tmp_path)
    assert list(found.mean_ranks) == ["paper", "memetic", "tabu", "DE"] and found.equal_time


def test_the_differential_evolution_solves_a_small_problem():
    keys = {"ga.algorithm": "de", "ga.max_evaluations": 30_000}
    problem = ROOT / "problems" / "k_out_of_n.yaml"
    trials = redga.run(problem, plugins=EXAMPLES / "differential_evolution.py", trials=4, workers=1, overrides=keys)
    assert trials.cost.min() == 727


@pytest.mark.parametrize(("file", "name"), [("differential_evolution.py", "de"), ("scipy_de.py", "scipy_de")])
def test_a_differential_evolution_chooses_reliabilities_too(file, name):
    keys = {"ga.algorithm": name, "ga.max_evaluations": 12_000, "exact": False}
    problem = ROOT / "problems" / "rrap" / "overspeed.yaml"
    trials = redga.run(problem, plugins=EXAMPLES / file, trials=1, workers=1, overrides=keys)
    assert 4.5325e-5 < trials.unreliability[0] < 9e-5
