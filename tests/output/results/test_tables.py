import json
import re
import shutil
import statistics

import pytest

from redga.analysis.summary import summarize_folder
from redga.files.problem.reader import problem_from_dict
from redga.model.design import parse_design
from redga.output.design.compact import compact_design
from redga.output.formats.render import render_tables
from redga.output.results.summary_tables import summary_tables
from tests.stored import Trial, edit_manifests, prose, store_trials, table_rows
from tests.support import ROOT, invoke, summary_rows

PAPERS_NAMES = ("Table 1", "Table 3", "Table 4", "previous")


def test_totals_close_the_tables_but_not_the_csv(paper_results):
    rows = summary_rows(paper_results / "fyffe_sweep")
    results, published, designs = table_rows(invoke("summarize", paper_results / "fyffe_sweep").stdout, "total")
    optimal = [int(row["optimal"]) for row in rows]
    mean = f"{statistics.mean(float(row['mean']) for row in rows):.6f}"
    assert len(rows) == 33
    assert {mean, f"{sum(optimal)}/330", "330/330"} <= set(results)
    assert published[3:5] == [mean, "0.973279"]
    assert designs == ["total", f"{sum(map(bool, optimal))}/33", "optimal"]
    assert "107/120" in table_rows(invoke("summarize", paper_results / "k_out_of_n").stdout, "total")[1]


def test_totals_count_as_optimal_only_what_is_proven(tmp_path):
    store_trials(tmp_path, a=[[Trial(cost=1), Trial(cost=2)], [Trial(cost=1)] * 3])
    (tmp_path / "study.a" / "1" / "exact.json").unlink()
    assert table_rows(invoke("summarize", tmp_path).stdout, "total")[0][-3:] == ["1/2", "5/5", "50.00"]


def test_many_problems_share_one_table_and_one_total(mixed_results):
    rows = summary_rows(mixed_results / "many")
    text = invoke("summarize", mixed_results / "many").stdout
    assert [table_rows(text, row["case"])[0][1] for row in rows] == ["availability", "cost", "reliability"]
    # No mean is taken of a cost and a reliability.
    assert table_rows(text, "total")[0][1] == f"{sum(int(row['optimal']) for row in rows)}/12"
    assert len(table_rows(text, "total")) == 2
    assert [[bool(row[f"mean_un{name}"]) for name in ("availability", "reliability")] for row in rows] == [
        [True, False],
        [False, False],
        [False, True],
    ]


def test_the_papers_names_need_a_config_that_cites_its_tables(paper_results, mixed_results, tmp_path):
    def names(folder):
        text = invoke("summarize", folder).stdout
        return [name for name in PAPERS_NAMES if name in text]

    assert names(paper_results / "fyffe_sweep") == ["Table 1"]
    assert names(paper_results / "k_out_of_n") == ["Table 3", "Table 4", "previous"]
    assert names(mixed_results) == names(ROOT / "tests" / "data" / "format_1") == []
    shutil.copytree(paper_results / "k_out_of_n", tmp_path / "k")
    edit_manifests(tmp_path, lambda manifest: manifest["published"].update(source="Jones (2020), Table 3"))
    assert names(tmp_path) == ["Table 3"] and "(Table 3)" not in invoke("summarize", tmp_path).stdout


def test_a_users_algorithm_is_not_called_a_ga(tmp_path):
    store_trials(tmp_path, a=[[Trial()]])
    edit_manifests(tmp_path, lambda manifest: manifest.update(ga={"algorithm": "tabu"}))
    assert invoke("summarize", tmp_path).stdout.startswith("study.a: least cost, tabu\n")


@pytest.mark.parametrize("width", [80, 120])
def test_each_fyffe_design_takes_one_line(paper_results, width):
    text = render_tables(summary_tables(summarize_folder(paper_results / "fyffe_sweep")[0]), "table", width)
    assert max(map(len, text.splitlines())) <= width
    for row in summary_rows(paper_results / "fyffe_sweep"):
        subsystems = [re.findall(r"(\d) x (\d)", parts) for parts in row["best_design"].split(";")]
        groups = ["".join(part * int(count) for count, part in parts) for parts in subsystems]
        assert table_rows(text, row["case"])[-1][-14:] == groups


def test_the_compact_notation():
    def subsystem(name, names, **keys):
        return {"name": name, "components": [{"name": part, "mtbf": 100, "cost": 1} for part in names], **keys}

    subsystems = [
        subsystem("a", "AB", redundancy="mixed"),
        subsystem("b", [f"part {number}" for number in range(1, 12)]),
        subsystem("c", "A", optional=True),
    ]
    problem = problem_from_dict(
        {"name": "p", "minimize": "cost", "mission_time": 1, "n_max": 20, "subsystems": subsystems}
        | {"paths": [["a", "b"], ["a", "c"]]}
    )
    design = parse_design(problem, "a: 2 x B + 1 x B (standby); b: 12 x part 2 + 2 x part 11; c: 0")
    assert compact_design(problem, design) == "BB(B) 2{12}[11][11] -"


def test_availability_takes_the_place_of_reliability(mixed_results, tmp_path):
    folder = mixed_results / "repair"
    texts = {style: invoke("summarize", folder, "--format", style).stdout for style in ("table", "csv", "json")}
    invoke("report", folder, "--out", tmp_path / "page.html")
    for text in [*texts.values(), (tmp_path / "page.html").read_text("utf-8")]:
        assert "unavailability" in text and "reliability" not in text.lower()
    # Two pumps each. Running, each is down a tenth of the time; one with a spare has Erlang's loss at a load of 1/9.
    lowest = json.loads(texts["json"])["cases"][0]
    assert lowest["optimum"] == pytest.approx(0.99 * (1 - 1 / 181))
    assert "1 x compact pump (standby)" in lowest["best_design"]
    assert table_rows(texts["table"], "cost=8")[-1][-2:] == ["1(1)", "11"]
    assert "feed pumps: 1 = compact pump" in prose(texts["table"])


def test_stored_warnings_are_shown_once_in_every_output(tmp_path):
    warning = "parts.csv, row 3: <b> is in doubt"
    store_trials(tmp_path, a=[[Trial()]] * 2)
    assert json.loads(invoke("summarize", tmp_path, "--format", "json").stdout)["warnings"] == []
    edit_manifests(tmp_path, lambda manifest: manifest.update(warnings=[warning]))
    assert invoke("summarize", tmp_path).stdout.count(warning) == 1
    assert json.loads(invoke("summarize", tmp_path, "--format", "json").stdout)["warnings"] == [warning]
    for command in (["summarize", "--format", "csv"], ["check"], ["convergence"]):
        assert invoke(*command, tmp_path).stderr.count(warning) == 1
    invoke("report", tmp_path)
    assert (tmp_path / "report.html").read_text("utf-8").count("row 3: &lt;b&gt; is in doubt") == 1
