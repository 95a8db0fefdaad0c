import pytest
from openpyxl import load_workbook
from openpyxl.utils.escape import unescape

from redga.output.formats.workbook import write_workbook
from tests.support import invoke, summary_rows


@pytest.mark.parametrize("command", [["summarize"], ["summarize", "--format", "csv"], ["check"], ["convergence"]])
def test_a_file_gets_what_would_be_printed(odd_results, tmp_path, command):
    printed = invoke(*command, odd_results).stdout
    assert invoke(*command, odd_results, "--out", tmp_path / "new" / "out.txt").stdout == ""
    assert (tmp_path / "new" / "out.txt").read_bytes() == printed.encode()
    assert invoke(*command, odd_results, "--out", "-").stdout == printed
    assert "is a folder" in invoke(*command, odd_results, "--out", tmp_path, status=2).stderr


def test_a_failed_check_is_still_heard_of(odd_results, tmp_path):
    result = invoke("check", odd_results, "--min-optimal", 1, "--out", tmp_path / "check.txt", status=1)
    assert "checks failed" in result.stderr and "FAIL" in (tmp_path / "check.txt").read_text("utf-8")


@pytest.mark.parametrize(("ending", "style"), [("CSV", "csv"), ("json", "json"), ("md", "markdown"), ("tex", "latex")])
def test_a_files_ending_chooses_the_format_unless_one_is_given(odd_results, tmp_path, ending, style):
    out = tmp_path / f"summary.{ending}"
    invoke("summarize", odd_results, "--out", out)
    assert out.read_text("utf-8") == invoke("summarize", odd_results, "--format", style).stdout
    invoke("summarize", odd_results, "--format", "table", "--out", out)
    assert out.read_text("utf-8") == invoke("summarize", odd_results).stdout


def test_the_workbook_has_the_csvs_figures_and_serves_the_gate(odd_results, tmp_path):
    path = tmp_path / "summary.xlsx"
    invoke("summarize", odd_results, "--out", path)
    workbook = load_workbook(path)
    assert workbook.sheetnames == ["cases", "comparisons"]
    header, *rows = workbook["cases"].values
    for values, expected in zip(rows, summary_rows(odd_results), strict=True):
        row = dict(zip(header, values, strict=True))
        assert list(row) == list(expected) and f"'{row['experiment']}" == expected["experiment"]
        assert row["mean_unreliability"] == pytest.approx(float(expected["mean_unreliability"]), rel=1e-15, abs=0)
    assert invoke("check", odd_results, "--against", path).stdout.count("cases present: 2 cases") == 2
    assert "add --out" in invoke("summarize", odd_results, "--format", "xlsx", status=2).stderr
    assert "is text" in invoke("summarize", odd_results, "--format", "csv", "--out", path, status=2).stderr


def test_text_in_a_workbook_stays_text(tmp_path):
    texts = ["=1+1", "+A1", "@SUM(A1)", "#N/A", "00123", "Kühlung 泵", "bell\a", "_x0041_"]
    write_workbook({"sheet": [["text"], *([text] for text in texts), ["x" * 40_000]]}, tmp_path / "w.xlsx")
    _, *cells, long = load_workbook(tmp_path / "w.xlsx")["sheet"]["A"]
    assert [(cell.data_type, unescape(cell.value)) for cell in cells] == [("s", text) for text in texts]
    assert len(long.value) == 32_767 and "too long" in long.value
