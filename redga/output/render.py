"""Tables of text, and the formats that they are printed in."""

import json
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from textwrap import fill, wrap
from typing import Any

from redga.files.text import csv_line

TERMINAL_WIDTH = 120
_GAP = 2
_NARROWEST_TEXT = 40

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


def amount_text(value: float | None, digits: int = 12) -> str:
    """A total, without the noise of its summation. Whole units are never rounded away."""
    if value is None:
        return ""
    if math.isnan(value):
        return "undefined"
    return f"{value:.2f}".removesuffix(".00") if 10 ** (digits - 2) <= abs(value) < 1e15 else f"{value:.{digits}g}"


def reliability_text(reliability: float, unreliability: float, decimals: int = 6) -> str:
    """Where it has too many nines to show in decimals, it is written `1-2.50e-12`."""
    digits = max(2, decimals - 4)
    if 0 < unreliability < 10 ** (2 - decimals):
        return f"1-{unreliability:.{digits}e}"
    return f"{reliability:.{digits}e}" if 0 < reliability < 1e-3 else f"{reliability:.{decimals}f}"


def render_tables(tables: Iterable[Table], style: str) -> str:
    """`style` is table, markdown or latex."""
    render = {"table": _terminal, "markdown": _markdown, "latex": _latex}[style]
    return "\n\n".join(map(render, tables))


def render_csv(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return "".join(map(csv_line, [headers, *rows])).removesuffix("\n")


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
    widths = [
        max(map(len, [*header.split("\n"), *(row[column] for row in table.rows)]))
        for column, header in enumerate(table.headers)
    ]
    rows = [list(row) for row in table.rows]
    if table.text_columns:  # the widest column of words wraps
        widest = max(table.text_columns, key=widths.__getitem__)
        room = TERMINAL_WIDTH - sum(widths) + widths[widest] - _GAP * (len(widths) - 1)
        if widths[widest] > (room := max(_NARROWEST_TEXT, room)):
            widths[widest] = room
            for row in rows:
                row[widest] = _wrapped(row[widest], room)
    # Columns that still do not fit go on in a further block, which repeats the first.
    blocks = [[0]]
    for column in range(1, len(widths)):
        if len(blocks[-1]) > 1 and sum(widths[shown] + _GAP for shown in blocks[-1]) + widths[column] > TERMINAL_WIDTH:
            blocks.append([0])
        blocks[-1].append(column)
    body = "\n\n".join(_grid(rows, table.headers, table.alignment, block, "simple") for block in blocks)
    title = [fill(table.title, TERMINAL_WIDTH), ""] if table.title else []
    return "\n".join([*title, body, *(fill(note, TERMINAL_WIDTH) for note in table.notes)])


def _grid(rows: list[list[str]], headers: list[str], alignment: list[str], columns: Sequence[int], style: str) -> str:
    import tabulate

    def shown(cells: list[str]) -> list[str]:
        return [cells[column] for column in columns]

    usual, tabulate.MIN_PADDING = tabulate.MIN_PADDING, 0
    try:
        sides = shown(alignment) if rows else None
        return tabulate.tabulate(map(shown, rows), shown(headers), style, disable_numparse=True, colalign=sides)
    finally:
        tabulate.MIN_PADDING = usual


def _wrapped(text: str, width: int) -> str:
    """Break at semicolons where possible, which keeps each subsystem of a design on one line."""
    lines = [""]
    for clause in re.split(r"(?<=;) ", text):
        if lines[-1] and len(lines[-1]) + 1 + len(clause) <= width:
            lines[-1] += f" {clause}"
        else:
            lines += wrap(clause, width, break_on_hyphens=False)
    return "\n".join(filter(None, lines))


def _markdown(table: Table) -> str:
    def escaped(text: str) -> str:
        return re.sub(r"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)

    rows = [list(map(escaped, row)) for row in table.rows]
    headers = list(map(escaped, table.one_line_headers))
    body = _grid(rows, headers, table.alignment, range(len(headers)), "pipe")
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
