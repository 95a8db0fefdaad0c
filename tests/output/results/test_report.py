import html
import re
import shutil
from xml.etree import ElementTree

import pytest

from redga.analysis.summary import summarize_folder
from redga.output.results.plots.sweep import sweep_figure
from redga.output.results.plots.trials import trials_figure
from tests.browser import in_browser, needs_browser
from tests.published import FYFFE_OPTIMA
from tests.stored import NASTY, Trial, edit_manifests, prose, store_trials
from tests.support import K_OUT_OF_N, ROOT, invoke, redga


@pytest.mark.slow
@needs_browser
def test_the_page_is_legible_offline_and_names_stay_text(odd_results, tmp_path):
    results, large = tmp_path / "results", tmp_path / "large.yaml"
    shutil.copytree(odd_results, results)
    large.write_text(invoke("generate", "--subsystems", 100, "--choices", 4, "--seed", 1).stdout)
    for problem in (large, K_OUT_OF_N, ROOT / "problems" / "bridge.yaml"):
        redga("run", problem, "--trials", 2, "--set", "ga.generations=1", "--out", results)
    invoke("report", results)
    facts = in_browser(results / "report.html", tmp_path)
    assert (facts["scripts"], facts["fetched"], facts["sideways"]) == (0, 0, False)
    assert NASTY in facts["text"] and "17.69 nines" in facts["text"]
    # Three figures for each of five experiments, seven for the comparison, and each distinct design.
    assert len(facts["figures"]) == 15 + 7 + 7 - facts["text"].count("The same design is drawn")
    for figure in facts["figures"]:
        assert figure["width"] > 500 and figure["smallest"] >= 9
        assert (figure["outside"], figure["overlaps"]) == (0, [])


@pytest.mark.parametrize(("kind", "start"), [("svg", b"<?xml"), ("png", b"\x89PNG"), ("pdf", b"%PDF")])
def test_figures_can_be_saved(odd_results, tmp_path, kind, start):
    experiment = next(odd_results.glob("*memetic"))
    invoke("report", experiment, "--out", tmp_path / "r.html", "--figures", tmp_path / "f", "--figure-format", kind)
    assert [path.read_bytes().startswith(start) for path in (tmp_path / "f").iterdir()] == [True] * 5
    assert not re.search(r"<script|https?:", (tmp_path / "r.html").read_text("utf-8"))


def test_a_diagram_has_a_box_for_each_part(tmp_path):
    invoke("evaluate", K_OUT_OF_N, "1: 4 x 1 + 2 x 6; 2: 3 x 10", "--diagram", tmp_path / "d.svg")
    texts = [node.text for node in ElementTree.parse(tmp_path / "d.svg").iter("{http://www.w3.org/2000/svg}text")]
    assert [texts.count(text) for text in ("part 1", "part 6", "part 10", "needs 4 of 6", "needs 2 of 3")] == [
        4,
        2,
        3,
        1,
        1,
    ]
    assert "INFEASIBLE" in " ".join(texts)


def test_the_report_leads_with_the_comparison_and_says_how_to_repeat_it(tmp_path):
    store_trials(tmp_path, a=[[Trial()]] * 2, b=[[Trial(evaluations=7000)]] * 2)
    edit_manifests(tmp_path, lambda manifest: manifest.update(seed=4711, versions={"numba": "0.61.9"}))
    edit_manifests(tmp_path / "study.b" / "1", lambda manifest: manifest["ga"].update(options={"tenure": 7}))
    invoke("report", tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert re.findall(r"<h2[^>]*>(.*)</h2>", page) == ["study: comparison", "study.a", "study.b"]
    comparison = html.unescape(prose(re.sub(r"<[^>]*>", " ", page.split("<h2")[1])))
    assert comparison.index("Budgets differ") < comparison.index("side by side")
    for fact in ("against seconds", "seed 4711 4711", "paper, version 1", "numba 0.61.9", '- (0); {"tenure": 7} (1)'):
        assert fact in comparison


def test_each_distinct_design_is_drawn_once(tmp_path):
    store_trials(tmp_path, a=[[Trial()]] * 3, b=[[Trial()]] * 3)
    for variant in "ab":
        edit_manifests(tmp_path / f"study.{variant}/1", lambda manifest: manifest["problem"].update(limits={"cost": 9}))
        edit_manifests(
            tmp_path / f"study.{variant}/2",
            lambda stored: stored["problem"]["subsystems"][0]["components"][0].update(reliability=0.8),
        )
    invoke("report", tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert re.findall(r'aria-label="([^"]*-design-[^"]*)"', page) == ["study.a-design-0", "study.a-design-2"]
    assert re.findall(r'drawn under <a href="#design-(\d)">', page) == ["1", "1", "1", "2"]


def test_each_optimum_of_a_sweep_holds_as_a_step_towards_looser_limits(paper_results):
    cases = summarize_folder(paper_results / "fyffe_sweep")[0]
    figure = sweep_figure(cases)
    joined = [line for axes in figure.axes for line in axes.lines if line.get_linestyle() != "None"]
    assert {line.get_drawstyle() for line in joined} == {"steps-post"}
    optima = next(line for line in figure.axes[0].lines if line.get_label().startswith("proven optimum"))
    assert list(optima.get_xdata()) == list(range(159, 192))
    assert dict(optima.get_xydata()) == pytest.approx({limit: row[0] for limit, row in FYFFE_OPTIMA.items()})


def test_a_grid_of_cases_has_its_keys_on_the_axis_and_units_on_the_other(tmp_path):
    store_trials(tmp_path, a=[[Trial(), Trial(cost=2)]] * 2)
    names = {"0": "redundancy=active,weight=5", "1": "redundancy=mixed,weight=5"}
    edit_manifests(tmp_path, lambda manifest: manifest.update(case=names[manifest["case"]], units={"cost": "EUR"}))
    costs, gaps = sweep_figure(summarize_folder(tmp_path)[0]).axes
    assert (costs.get_ylabel(), gaps.get_xlabel()) == ("cost (EUR)", "redundancy, weight")
    assert [label.get_text() for label in gaps.get_xticklabels()] == ["active\n5", "mixed\n5"]


def test_the_chart_of_one_case_shows_every_trial(tmp_path):
    store_trials(tmp_path, a=[[Trial(cost=3, to_best=30), Trial(to_best=900), Trial(to_best=20)]])
    results, effort = trials_figure(summarize_folder(tmp_path)[0][0]).axes
    assert results.lines[-1].get_xydata().tolist() == [[1, 1], [2, 1], [3, 3]]
    assert [bar.get_height() for bar in effort.patches] == [1000, 1000, 1000, 20, 900, 30]
