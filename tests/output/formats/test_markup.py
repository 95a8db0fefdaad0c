import shutil
import subprocess

import pytest

from redga.output.formats.page import html_table
from redga.output.formats.render import render_tables
from redga.output.formats.table import Table

STYLES = ["table", "markdown", "latex"]


def best_in_bold(**options):
    rows = [["a_1 & b", "0.90", "0.95"], ["[c]", "<1", ""]]
    bold = {(0, 2), (1, 1), (1, 2), (2, 1)}
    return Table("50% of it", ["case", "x", "y"], rows, totals=[["all", "1", "2"]], bold=bold, **options)


@pytest.mark.parametrize("style", STYLES)
def test_digits_stay_as_they_are(style):
    numbers = ["0.990000", "007", "1e5", "1,000", "12345678901234567890.10", "nan", "True"]
    text = render_tables([Table("t", list("abcdefg"), [numbers])], style)
    assert any([word for word in line.split() if word not in r"|&\\"] == numbers for line in text.splitlines())


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("control", ["\x01", "\t", "\r", "\x1b", "\x85", "\u2028"])
def test_a_control_character_is_shown_as_a_space(style, control):
    def shown(character):
        return render_tables([Table("t", ["two\nlines", "n"], [[character, "1"], [f"泵{character}b", "2"]])], style)

    assert shown(control) == shown(" ")


@pytest.mark.parametrize("style", STYLES)
def test_a_table_without_rows_shows_its_header(style):
    assert "count" in render_tables([Table("t", ["name", "count"], [])], style)


def test_latex_for_a_journal():
    assert render_tables([best_in_bold(label="tab:my study", booktabs=True)], "latex").splitlines()[2:] == [
        r"\caption{50\% of it}",
        r"\label{tab:my-study}",
        r"\begin{tabular}{lrr}",
        r"\toprule",
        r"case      &                     x &             y \\",
        r"\midrule",
        r"a\_1 \& b &                  0.90 & \textbf{0.95} \\",
        r"{[}c]     & \textbf{\textless{}1} &               \\",
        r"\midrule",
        r"all       &            \textbf{1} &             2 \\",
        r"\bottomrule",
        r"\end{tabular}",
        r"\end{table}",
    ]


def test_bold_in_markdown_and_html():
    markdown, html = render_tables([best_in_bold()], "markdown"), html_table(best_in_bold())
    assert markdown.count("**") == 6 and r" **\<1** " in markdown
    assert html.count("<strong>") == 3 and "<strong>&lt;1</strong>" in html


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
@pytest.mark.parametrize("booktabs", [False, True])
def test_latex_compiles_and_needs_booktabs_only_when_asked(tmp_path, booktabs):
    table = best_in_bold(label="tab:{%#", booktabs=booktabs, wide=booktabs, notes=[r"\end{table} ~^$#"])
    preamble = r"\documentclass{article}" + (r"\usepackage{booktabs}" if booktabs else "")
    lines = [preamble, r"\begin{document}", render_tables([table], "latex"), r"\end{document}"]
    (tmp_path / "paper.tex").write_text("\n".join(lines), "utf-8")
    done = subprocess.run(["pdflatex", "-interaction=nonstopmode", "paper.tex"], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stdout.decode(errors="replace")


def test_a_wide_table_spans_both_columns():
    text = render_tables([best_in_bold(wide=True)], "latex")
    assert text.startswith(r"\begin{table*}") and text.endswith(r"\end{table*}")
