import shutil
from xml.etree import ElementTree

import pytest

from tests.stored import Trial, edit_manifests, store_trials
from tests.support import FYFFE_SWEEP, invoke, redga


@pytest.fixture(scope="module")
def reference(paper_results, tmp_path_factory):
    path = tmp_path_factory.mktemp("reference") / "fyffe.csv"
    path.write_text(invoke("summarize", paper_results / "fyffe_sweep", "--format", "csv").stdout)
    return path


@pytest.mark.slow
def test_another_seed_passes(reference, paper_results, tmp_path):
    redga("run", FYFFE_SWEEP, "--seed", 77, "--out", tmp_path)
    for old in (reference, paper_results / "fyffe_sweep"):
        assert "checks passed" in invoke("check", tmp_path, "--against", old).stdout


@pytest.mark.slow
@pytest.mark.parametrize("generations", [200, 600])
def test_fewer_generations_fail(reference, tmp_path, generations):
    redga("run", FYFFE_SWEEP, "--set", f"ga.generations={generations}", "--out", tmp_path, "--no-exact")
    result = invoke("check", tmp_path, "--against", reference, "--junit", tmp_path / "junit.xml", status=1)
    assert "FAIL  fyffe_sweep: mean as before" in result.stdout and "most in weight=" in result.stdout
    suite = ElementTree.parse(tmp_path / "junit.xml").find("testsuite")
    assert int(suite.get("failures")) == len(suite.findall("testcase/failure")) == result.stdout.count("FAIL")
    assert "no proven optimum" in invoke("check", tmp_path, "--min-optimal", 0, status=1).stdout


@pytest.mark.parametrize(
    ("flags", "status"),
    [
        (["--min-optimal", 0.86], 0),
        (["--min-optimal", 0.86, "--per-case"], 1),
        (["--min-optimal", 1], 1),
        (["--min-feasible", 1], 0),
        (["--max-gap", 1], 0),
        (["--max-gap", 0.01], 1),
        (["--min-optimal", 86], 2),
        (["--max-gap", "nan"], 2),
    ],
)
def test_thresholds(paper_results, flags, status):
    result = invoke("check", paper_results / "k_out_of_n", *flags, status=status)
    assert ("FAIL" in result.stdout) == (status == 1)


def test_missing_incomplete_and_empty_results_fail(reference, paper_results, tmp_path):
    assert "no results" in invoke("check", tmp_path, status=1).stdout
    shutil.copytree(paper_results / "fyffe_sweep", tmp_path / "copy")
    shutil.rmtree(tmp_path / "copy/weight=160")
    assert "missing: weight=160" in invoke("check", tmp_path, "--against", reference, status=1).stdout
    trials = tmp_path / "copy/weight=161/trials.csv"
    trials.write_text("".join(trials.read_text().splitlines(keepends=True)[:4]))
    assert "incomplete: weight=161 (3 of 10)" in invoke("check", tmp_path, status=1).stdout


def test_a_reference_may_be_resaved_but_not_be_something_else(reference, paper_results, tmp_path):
    path = tmp_path / "resaved.csv"
    path.write_text(reference.read_text().replace(";", "").replace(",", ";").replace(".", ","), encoding="utf-16")
    invoke("check", paper_results, "--against", path)
    path.write_text(reference.read_text().replace(",130,191,", ",131,191,"))
    assert "differ in weight=191" in invoke("check", paper_results, "--against", path, status=1).stdout
    path.write_text("a,b\n1,2\n")
    assert "not the output of" in invoke("check", paper_results, "--against", path, status=2).stderr


def test_junit_names_each_damaged_case_and_explains_each_failure(tmp_path):
    store_trials(tmp_path, a=[[Trial()]] * 3)
    for case in "01":
        (tmp_path / "study.a" / case / "trials.csv").write_text("case,trial\n")
    edit_manifests(tmp_path, lambda manifest: manifest.update(experiment="bell\a <&>", trials=2))
    invoke("check", tmp_path, "--junit", tmp_path / "junit.xml", status=1)
    cases = ElementTree.parse(tmp_path / "junit.xml").findall("testsuite/testcase")
    assert len({case.get("name") for case in cases}) == len(cases) == 3
    assert all(case.find("failure").get("message") in case.find("failure").text for case in cases)
    assert cases[2].find("failure").text.endswith("<&>: complete: incomplete: 2 (1 of 2)")


def test_the_gate_takes_many_problems_as_one_experiment(mixed_results, tmp_path):
    invoke("summarize", mixed_results / "many", "--out", tmp_path / "old.csv")
    flags = ["--against", tmp_path / "old.csv", "--min-feasible", 1, "--max-gap", 5]
    text = invoke("check", mixed_results / "many", *flags).stdout
    assert text.count("complete") == 1 and "share feasible: 12/12" in text and "cases present: 3 cases" in text
    shutil.copytree(mixed_results / "many", tmp_path / "new", ignore=shutil.ignore_patterns("bridge"))
    assert "missing: bridge" in invoke("check", tmp_path / "new", *flags, status=1).stdout


def test_a_lower_availability_is_a_regression_and_a_higher_one_is_not(mixed_results, tmp_path):
    good, poor = mixed_results / "repair", tmp_path / "poor"
    crippled = ["algorithm=paper", "generations=0", "population=3"]
    redga("run", mixed_results.parent / "repair.yaml", "--out", poor, *(f"--set=ga.{key}" for key in crippled))
    for folder, name in ((good, "good.csv"), (poor, "poor.csv")):
        invoke("summarize", folder, "--out", tmp_path / name)
    assert "mean unavailability went from" in invoke("check", poor, "--against", tmp_path / "good.csv", status=1).stdout
    assert "worse in 0 of 3" in invoke("check", good, "--against", tmp_path / "poor.csv").stdout


def test_a_resource_called_availability_is_still_minimised(tmp_path):
    for folder, cost in (("old", 1), ("new", 2)):
        store_trials(tmp_path / folder, a=[[Trial(cost=cost)] * 20])
        for path in (tmp_path / folder).glob("*/*/*"):
            path.write_text(path.read_text().replace("cost", "availability"))
    text = invoke("check", tmp_path / "new", "--against", tmp_path / "old", status=1).stdout
    assert "mean availability went from 1 to 2" in text
