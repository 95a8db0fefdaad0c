"""A study as a whole: for a terminal, or as a section in Markdown or LaTeX."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from textwrap import fill
from typing import NamedTuple
from urllib.parse import quote

from redga.analysis.study.study import Study
from redga.output.formats.markup import latex_text, markdown_text
from redga.output.formats.render import render_tables
from redga.output.formats.table import Table, printable
from redga.output.formats.terminal import terminal_width
from redga.output.results.study.prose import cautions, setup
from redga.output.results.study.tables import cases_tables, overview_tables

# A float cannot break across pages, and LaTeX holds only some dozens of floats at a time.
_ROWS_A_PAGE = 56
_FLOATS_AT_A_TIME = 10
_PREAMBLE_NOTE = r"% Needs \usepackage{booktabs}, and graphicx for figures and for scaling tables to a narrow page."
_FIT = r"\providecommand{\resizebox}[3]{#3}\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}"


class SavedFigure(NamedTuple):
    path: Path
    caption: str

    def link_from(self, folder: Path) -> str:
        try:
            return Path(os.path.relpath(self.path, folder)).as_posix()
        except ValueError:  # on another drive
            return self.path.absolute().as_posix()


def save_figures(study: Study, folder: Path, kind: str) -> list[SavedFigure]:
    from redga.output.formats.figures import save_figure
    from redga.output.results.study.figures import study_figures

    saved = []
    for name, figure, caption in study_figures(study):
        saved.append(SavedFigure(folder / f"{name}.{kind}", caption))
        save_figure(figure, saved[-1].path)
    return saved


def plain_text(study: Study, width: int | None) -> str:
    width = width or terminal_width()
    paragraphs = [fill(printable(text), width) for text in [f"Setup: {setup(study)}", *cautions(study)]]
    return "\n\n".join([*paragraphs, render_tables([*overview_tables(study), *_by_case(study)], "table", width)])


def markdown(study: Study, figures: Sequence[SavedFigure], folder: Path) -> str:
    """`folder` is where the text will be."""
    parts = [f"**Setup.** {markdown_text(setup(study))}", *map(markdown_text, cautions(study))]
    parts.append(render_tables(overview_tables(study), "markdown"))
    for figure in figures:
        parts += [f"![{figure.path.stem}]({quote(figure.link_from(folder))})", markdown_text(figure.caption)]
    return "\n\n".join([*parts, render_tables(_by_case(study), "markdown")])


def latex(study: Study, figures: Sequence[SavedFigure], folder: Path) -> str:
    """A part of a document. `folder` is where it will be."""
    parts = [_PREAMBLE_NOTE, rf"\paragraph{{Setup}} {latex_text(setup(study))}"]
    parts += [*map(latex_text, cautions(study)), render_tables(overview_tables(study), "latex")]
    parts += [_latex_figure(study, figure, folder) for figure in figures]
    parts.append(r"\begingroup\setlength{\tabcolsep}{4pt}")
    for number, table in enumerate(_by_case(study, _ROWS_A_PAGE), 1):
        parts.append(render_tables([_naming_each_case_once(table)], "latex"))
        parts += [r"\clearpage"] * (number % _FLOATS_AT_A_TIME == 0)
    return _fitted_to_the_page("\n\n".join([*parts, r"\endgroup"]))


def _fitted_to_the_page(text: str) -> str:
    """A table that is wider than the text is scaled down. Without graphicx it stays as it is."""
    return re.sub(r"(?ms)^\\begin\{tabular\}.*?^\\end\{tabular\}", lambda table: f"{_FIT}{{%\n{table[0]}}}", text)


def _by_case(study: Study, most_rows: int | None = None) -> list[Table]:
    return [table for contest in study.contests for table in cases_tables(study, contest, most_rows)]


def _naming_each_case_once(table: Table) -> Table:
    above = ["", *(row[0] for row in table.rows)]
    return replace(
        table, rows=[["" if row[0] == name else row[0], *row[1:]] for row, name in zip(table.rows, above, strict=False)]
    )


def _latex_figure(study: Study, figure: SavedFigure, folder: Path) -> str:
    link = figure.link_from(folder)
    if re.search(r"[%#{}\\\n]", link):  # LaTeX cannot name such a folder, so the file is for the user to place
        link = figure.path.name
    label = rf"\label{{fig:{re.sub(r'[^A-Za-z0-9:.=-]', '-', study.comparison.name)}:{figure.path.stem}}}"
    lines = [
        r"\centering",
        rf"\includegraphics[width=\columnwidth]{{{link}}}",
        rf"\caption{{{latex_text(figure.caption)}}}",
        label,
    ]
    return "\n".join([r"\begin{figure}[hbp]", *lines, r"\end{figure}"])
