import shutil
from xml.etree import ElementTree

import pytest

from tests.support import FYFFE_SWEEP, invoke, redga


@pytest.fixture(scope="module")
def reference(paper_results, tmp_path_factory):
    path = tmp_path_factory.mktemp("reference") / "fyffe.csv"
    path.write_text(invoke("summarize", paper_results / "fyffe_sweep", "--format", "csv").stdout)
    return path


def test_another_seed_passes(reference, paper_results, tmp_path):
    redga("run", FYFFE_SWEEP, "--seed", 77, "--out", tmp_path)
    for old in (reference, paper_results / "fyffe_sweep"):
        assert "checks passed" in invoke("check", tmp_path, "--against", old).stdout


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
