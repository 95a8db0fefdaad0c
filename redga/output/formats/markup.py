"""Tables in Markdown and LaTeX. tabulate lays them out, but escapes too little, so the escaping is here."""

import re

from tabulate import SEPARATING_LINE, DataRow, Line, TableFormat, tabulate

from redga.output.formats.table import Table, printable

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
# A LaTeX column with a longer cell is set as a paragraph, which wraps.
_LONGEST_UNWRAPPED = 50


def markdown_text(text: str) -> str:
    return re.sub(r"[\\`*\[\]<>|&~$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", printable(text))


def latex_text(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in printable(text))


def markdown_table(table: Table) -> str:
    headers = list(map(markdown_text, table.one_line_headers))
    rows = table.marked_up(markdown_text, "**%s**")
    body = tabulate(rows, headers, tablefmt="pipe", colalign=table.alignment, disable_numparse=True)
    return "\n\n".join([f"### {markdown_text(table.title)}", body, *map(markdown_text, table.notes)])


def latex_table(table: Table) -> str:
    environment = "table*" if table.wide else "table"
    lines = [rf"\begin{{{environment}}}", r"\centering\scriptsize", rf"\caption{{{latex_text(table.title)}}}"]
    if table.label:
        lines.append(rf"\label{{{re.sub(r'[^A-Za-z0-9:.=-]', '-', table.label)}}}")
    lines += [rf"\begin{{tabular}}{{{_latex_columns(table)}}}", _latex_rows(table), r"\end{tabular}"]
    return "\n".join([*lines, *(rf"\par {latex_text(note)}" for note in table.notes), rf"\end{{{environment}}}"])


def _latex_columns(table: Table) -> str:
    return "".join(
        r"p{0.55\linewidth}" if any(len(row[column]) > _LONGEST_UNWRAPPED for row in table.rows) else side[0]
        for column, side in enumerate(table.alignment)
    )


def _latex_rows(table: Table) -> str:
    cells = table.marked_up(latex_text, r"\textbf{%s}")
    rows: list[list[str] | str] = [list(map(latex_text, table.one_line_headers))]
    for section in filter(None, (cells[: len(table.rows)], cells[len(table.rows) :])):
        rows += [SEPARATING_LINE, *section]
    rules = (r"\toprule", r"\midrule", r"\bottomrule") if table.booktabs else (r"\hline",) * 3
    top, middle, bottom = (Line(rule, "", "", "") for rule in rules)
    row = DataRow("", " & ", r" \\")
    layout = TableFormat(top, middle, None, bottom, headerrow=row, datarow=row, padding=0, with_header_hide=None)
    return tabulate(rows, tablefmt=layout, colalign=table.alignment, disable_numparse=True)
