"""Tables of text, and the formats that they are printed in."""

import csv
import io
import json
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from redga.files.text import csv_cell

TERMINAL_WIDTH = 120
_GAP = 2

_LATEX = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    # After a line break, these two would be read as its arguments.
    "[": "{[}",
    "*": "{*}",
    **{character: "\\" + character for character in "&%$#_{}"},
}


@dataclass
class Table:
    """Cells are finished text. A newline in a header is a place to break it on a terminal."""

    title: str
    headers: list[str]
    rows: list[list[str]]
    notes: list[str] = field(default_factory=list)
    # The columns that hold words. The others hold numbers, and align right.
    text_columns: tuple[int, ...] = (0,)

    @property
    def alignment(self) -> list[str]:
        return ["left" if column in self.text_columns else "right" for column in range(len(self.headers))]

    @property
    def one_line_headers(self) -> list[str]:
        return [header.replace("\n", " ").strip() for header in self.headers]


def amount_text(value: float | None) -> str:
    """A total, without the noise of its summation."""
    if value is None:
        return ""
    return "undefined" if math.isnan(value) else f"{value:.12g}"


def reliability_text(unreliability: float | None, decimals: int = 6) -> str:
    """A reliability. Where it has too many nines to show in decimals, it is written `1-2.50e-12`."""
    if unreliability is None:
        return ""
    if 0 < unreliability < 10 ** (2 - decimals):
        return f"1-{unreliability:.{max(2, decimals - 4)}e}"
    return f"{1 - unreliability:.{decimals}f}"


def render_tables(tables: Iterable[Table], style: str) -> str:
    """`style` is table, markdown or latex."""
    render = {"table": _terminal, "markdown": _markdown, "latex": _latex}[style]
    return "\n\n".join(map(render, tables))


def render_csv(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(csv_cell, row) for row in [headers, *rows])
    return text.getvalue().removesuffix("\n")


def render_json(data: Any) -> str:
    """Strict JSON: an undefined or infinite number is null."""
    return json.dumps(_finite(data), indent=2, allow_nan=False)


def _finite(data: Any) -> Any:
    if isinstance(data, dict):
        return {key: _finite(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_finite(value) for value in data]
    return None if isinstance(data, float) and not math.isfinite(data) else data


def _terminal(table: Table) -> str:
    from textwrap import fill

    from tabulate import tabulate

    widths = [
        max(_GAP + max(map(len, header.split("\n"))), *(len(row[column]) for row in table.rows), 0)
        for column, header in enumerate(table.headers)
    ]
    # The widest column of words wraps, so that the table fits.
    rows = [list(row) for row in table.rows]
    if table.text_columns:
        widest = max(table.text_columns, key=widths.__getitem__)
        room = max(20, TERMINAL_WIDTH - sum(widths) + widths[widest] - _GAP * (len(widths) - 1))
        for row in rows:
            row[widest] = _wrapped(row[widest], room)
    body = tabulate(rows, table.headers, disable_numparse=True, colalign=table.alignment if rows else None)
    notes = [fill(note, TERMINAL_WIDTH) for note in table.notes]
    return "\n".join([*([fill(table.title, TERMINAL_WIDTH), ""] if table.title else []), body, *notes])


def _wrapped(text: str, width: int) -> str:
    """Break at semicolons where possible, which keeps each subsystem of a design on one line."""
    from textwrap import wrap

    lines = [""]
    for clause in re.split(r"(?<=;) ", text):
        if lines[-1] and len(lines[-1]) + 1 + len(clause) <= width:
            lines[-1] += f" {clause}"
        else:
            lines += wrap(clause, width, break_on_hyphens=False)
    return "\n".join(filter(None, lines))


def _markdown(table: Table) -> str:
    from tabulate import tabulate

    def escaped(text: str) -> str:
        return re.sub(r"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)

    rows = [list(map(escaped, row)) for row in table.rows]
    headers = list(map(escaped, table.one_line_headers))
    body = tabulate(rows, headers, "pipe", disable_numparse=True, colalign=table.alignment if rows else None)
    return "\n\n".join([f"### {escaped(table.title)}", body, *map(escaped, table.notes)])


def _latex(table: Table) -> str:
    def escaped(text: str) -> str:
        return "".join(_LATEX.get(character, character) for character in text)

    def line(cells: list[str]) -> str:
        return " & ".join(map(escaped, cells)) + r" \\"

    columns = [
        r"p{0.55\linewidth}" if any(len(row[column]) > 50 for row in table.rows) else side[0]
        for column, side in enumerate(table.alignment)
    ]
    lines = [r"\begin{table}", r"\centering\scriptsize", rf"\caption{{{escaped(table.title)}}}"]
    lines += [rf"\begin{{tabular}}{{{''.join(columns)}}}", r"\hline", line(table.one_line_headers), r"\hline"]
    lines += [*map(line, table.rows), r"\hline", r"\end{tabular}"]
    return "\n".join([*lines, *(rf"\par {escaped(note)}" for note in table.notes), r"\end{table}"])
