"""The commands that read results, given a folder that is empty or damaged."""

import shutil

import pytest

from tests.support import ROOT, invoke


@pytest.fixture
def results(tmp_path):
    return shutil.copytree(ROOT / "tests" / "data" / "format_2", tmp_path / "results")


@pytest.mark.parametrize("command", ["summarize", "report", "convergence"])
def test_an_empty_folder_says_how_to_fill_it(tmp_path, command):
    assert "no results here; `redga run` makes them" in invoke(command, tmp_path, status=2).stderr
    assert not list(tmp_path.iterdir())


def with_cell(line, column, text):
    cells = line.split(",")
    cells[column] = text
    return ",".join(cells)


@pytest.mark.parametrize(
    "damage",
    [
        lambda header, first, second: [header, second, first],
        lambda header, first, second: [header, first, first],
        lambda header, first, second: [header, with_cell(first, 1, "one"), second],
        lambda header, first, second: [header, with_cell(first, 4, "1.5"), second],
    ],
    ids=["out of order", "repeated", "no number", "no probability"],
)
def test_a_damaged_case_is_named_and_left_out_and_fails_the_gate(results, damage):
    trials = results / "sample" / "ageing" / "trials.csv"
    trials.write_text("\n".join(damage(*trials.read_text().splitlines())) + "\n")
    done = invoke("summarize", results, "--format", "csv")
    assert str(trials) in done.stderr and "that case is left out" in done.stderr
    assert "repaired" in done.stdout and "ageing" not in done.stdout
    assert str(trials) in invoke("summarize", trials.parent, status=2).stderr
    invoke("check", results, status=1)
