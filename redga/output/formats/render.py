"""Numbers as text, and the formats that tables and data are printed in."""

import json
import math
import re
from collections.abc import Iterable, Sequence

from redga.files.disk.escaping import csv_line
from redga.output.formats.table import Table as Table
from redga.output.formats.terminal import display_width, padded, terminal_table, terminal_width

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


def listed(names: Sequence[str], most: int = 5) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def render_tables(tables: Iterable[Table], style: str, width: int | None = None) -> str:
    """`style` is table, markdown or latex. The first fits `width`, which by default is that of standard output."""
    if style == "table":
        return "\n\n".join(terminal_table(table, width or terminal_width()) for table in tables)
    return "\n\n".join(map({"markdown": _markdown, "latex": _latex}[style], tables))


def render_csv(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return "".join(map(csv_line, [headers, *rows])).removesuffix("\n")


def render_json(data: object) -> str:
    """Strict JSON: an undefined or infinite number is null."""
    return json.dumps(_finite(data), indent=2, allow_nan=False)


def _finite(data: object) -> object:
    if isinstance(data, dict):
        return {key: _finite(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_finite(value) for value in data]
    return None if isinstance(data, float) and not math.isfinite(data) else data


def _markdown(table: Table) -> str:
    def escaped(text: str) -> str:
        return re.sub(r"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)

    def line(cells: Sequence[str]) -> str:
        return "| " + " | ".join(map(padded, cells, widths, table.alignment)) + " |"

    headers, *rows = [list(map(escaped, row)) for row in [table.one_line_headers, *table.all_rows]]
    widths = [max(map(display_width, column)) for column in zip(headers, *rows, strict=True)]
    dashes = ["-" * (width + 1) for width in widths]
    rules = [f":{rule}" if side == "left" else f"{rule}:" for rule, side in zip(dashes, table.alignment, strict=True)]
    body = "\n".join([line(headers), f"|{'|'.join(rules)}|", *map(line, rows)])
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
    lines += [rf"\begin{{tabular}}{{{''.join(columns)}}}", r"\hline"]
    for rows in filter(None, ([table.one_line_headers], table.rows, table.totals)):
        lines += [*map(line, rows), r"\hline"]
    lines += [r"\end{tabular}", *(rf"\par {escaped(note)}" for note in table.notes), r"\end{table}"]
    return "\n".join(lines)
