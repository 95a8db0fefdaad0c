"""The pieces of an HTML page that fetches nothing.

Every argument is plain text and is escaped here, but for `body` and `header`, which are HTML made of these pieces.
"""

import math
from collections.abc import Iterable, Sequence
from html import escape
from itertools import zip_longest
from pathlib import Path

from matplotlib.figure import Figure

from redga.output.formats.figures import inline_svg, text_width
from redga.output.formats.table import Table

_STYLE_SHEET = Path(__file__).with_name("page.css")
# In ems of a table's type. A longer word may break anywhere, and a column of words is never narrower than a line.
_LONGEST_WORD, _SHORTEST_LINE = 13.0, 8.0
# It asks for room to set its longest cell in a few lines, up to a point.
_LINES_IN_CELL, _LONGEST_LINE = 3, 14.0
_PADDING, _BAR_WIDTH = 1.0, 5.0
_FITS_ANYWHERE = 20
_MOST_PRINTED_ROWS = 80
# How much wider bold type is.
_BOLD = 1.12

# A title and a body.
Section = tuple[str, Iterable[str]]


def html_page(title: str, body: Iterable[str], extra_style: str = "", header: str = "") -> str:
    """The whole document, under `header` or else the heading `title`. `extra_style` is CSS that follows page.css."""
    head = [
        '<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(title)}</title>",
        f"<style>\n{_STYLE_SHEET.read_text('utf-8')}{extra_style}</style>",
    ]
    opening = ["<!DOCTYPE html>", '<html lang="en">', "<head>", *head, "</head>", "<body>"]
    return "\n".join([*opening, header or html_heading(title, 1), *body, "</body>", "</html>", ""])


def html_heading(text: str, level: int = 2, anchor: str = "") -> str:
    identifier = f' id="{escape(anchor)}"' if anchor else ""
    return f"<h{level}{identifier}>{escape(text)}</h{level}>"


def html_paragraph(text: str, kind: str = "") -> str:
    """`kind` is a class of the style sheet, such as note or warning."""
    return f'<p class="{escape(kind)}">{escape(text)}</p>' if kind else f"<p>{escape(text)}</p>"


def html_list(items: Iterable[str]) -> str:
    return "\n".join(["<ul>", *(f"<li>{escape(item)}</li>" for item in items), "</ul>"])


def html_block(kind: str, body: Iterable[str]) -> str:
    return "\n".join([f'<div class="{escape(kind)}">', *body, "</div>"])


def html_sections(sections: Sequence[Section]) -> str:
    """Each title and its body, after a line of links to them if there are several."""
    return "\n".join([html_navigation(sections), *map(html_section, range(len(sections)), sections)])


def html_navigation(sections: Sequence[Section]) -> str:
    links = [f'<a href="#section-{number}">{escape(title)}</a>' for number, (title, _) in enumerate(sections)]
    return f"<nav>{' '.join(links)}</nav>" if len(links) > 1 else ""


def html_section(number: int, section: Section) -> str:
    """`number` is its place among those of the navigation."""
    title, body = section
    return "\n".join([html_heading(title, anchor=f"section-{number}"), *body])


def html_details(summary: str, body: Iterable[str], unfolded: bool = False) -> str:
    opening = "<details open>" if unfolded else "<details>"
    return "\n".join([f"{opening}<summary>{escape(summary)}</summary>", *body, "</details>"])


def html_folded(summary: str, body: str, rows: int) -> str:
    """A table that is folded away on a screen. Paper cannot be unfolded, so it is printed unless it is very long."""
    kind = "printed" if rows <= _MOST_PRINTED_ROWS else "unprinted"
    return f'<details class="{kind}"><summary>{escape(summary)}</summary>\n{body}\n</details>'


def html_figure(figure: Figure, label: str) -> str:
    """`label` describes it to a screen reader."""
    return f'<figure role="img" aria-label="{escape(label)}">{inline_svg(figure)}</figure>'


def html_table(table: Table, shares: Sequence[float] = (), whole: float = 0.0) -> str:
    """With its title, if it has one, and its notes.

    With `shares`, each row's last cell holds a bar. The `whole`, or else the largest share, fills the cell.
    """
    grid = Grid(table, has_bars=bool(shares))
    cells = table.marked_up(escape, "<strong>%s</strong>")
    lengths = [share / (whole or max(shares) or 1.0) for share in shares]
    rows = [grid.marked_row(row, share=length) for row, length in zip_longest(cells, lengths)]
    body = ["<tbody>", *rows[: len(table.rows)], "</tbody>"]
    if table.totals:
        body += ["<tfoot>", *rows[len(table.rows) :], "</tfoot>"]
    parts = [html_heading(table.title, 3)] if table.title else []
    parts += [grid.around(body)] if rows or not table.notes else []  # the notes say why it is empty
    return "\n".join([*parts, *(html_paragraph(note, "note") for note in table.notes)])


class Grid:
    """The columns of a table, laid out for these rows or any of them.

    It tells the style sheet how wide it needs to be. With less room its type shrinks a little, and then each row
    becomes a card of labelled cells, so that no table is ever cut off.
    """

    def __init__(self, table: Table, has_bars: bool = False) -> None:
        self.table = table
        columns = [{row[column] for row in table.all_rows} for column in range(len(table.headers))]
        widths = map(_least_width, table.headers, columns, table.alignment)
        self.width = math.ceil(sum(widths) + _BAR_WIDTH * has_bars)
        self.kinds = list(map(self._kind, range(len(columns)), columns))

    def _kind(self, column: int, cells: set[str]) -> str:
        side = self.table.alignment[column]
        if side == "right":
            return side
        is_long = any(map(_has_long_word, cells))
        is_prose = any(text_width(cell) > _LONGEST_WORD for cell in cells)
        return side + " key" * (column == 0) + " prose" * is_prose + " long" * is_long

    def row(self, cells: Iterable[str], kind: str = "") -> str:
        """`kind` is a class of the style sheet."""
        return self.marked_row(map(escape, cells), kind)

    def marked_row(self, cells: Iterable[str], kind: str = "", share: float | None = None) -> str:
        """Its cells are HTML."""
        cells, parts = list(cells), []
        if share is not None:
            cells[-1] = f'<span class="bar" style="--share:{share:.3f}">{cells[-1]}</span>'
        for cell, side, header in zip(cells, self.kinds, self.table.one_line_headers, strict=True):
            is_labelled = cell and "key" not in side and self.width > _FITS_ANYWHERE
            label = f' data-label="{escape(header)}"' if is_labelled else ""
            parts.append(f'<td class="{side}"{label}>{cell}</td>')
        return (f'<tr class="{kind}">' if kind else "<tr>") + "".join(parts) + "</tr>"

    def around(self, body: Iterable[str]) -> str:
        """The table, with this HTML below its header."""
        pairs = zip(self.table.headers, self.table.alignment, strict=True)
        kinds = ((header, side + " long" * _has_long_word(header)) for header, side in pairs)
        headers = "".join(f'<th scope="col" class="{kind}">{escape(header)}</th>' for header, kind in kinds)
        width = self.width if self.width > _FITS_ANYWHERE else 1
        opening = f'<div class="scroll" style="--width:{width}"><table>'
        return "\n".join([opening, f"<thead><tr>{headers}</tr></thead>", *body, "</table></div>"])


def _has_long_word(text: str) -> bool:
    return any(text_width(word) > _LONGEST_WORD for word in text.split())


def _least_width(header: str, cells: set[str], side: str) -> float:
    """In ems. A number stays on one line, and words wrap."""
    widest = longest_cell = max(map(text_width, cells), default=0.0)
    if side == "left":
        longest_word = max((text_width(word) for cell in cells for word in cell.split()), default=0.0)
        widest = _SHORTEST_LINE if longest_word > _LONGEST_WORD else max(longest_word, min(widest, _SHORTEST_LINE))
        widest = max(widest, min(longest_cell / _LINES_IN_CELL, _LONGEST_LINE))
    in_header = _SHORTEST_LINE if _has_long_word(header) else max(map(text_width, header.split()), default=0.0)
    return _BOLD * max(widest, in_header) + _PADDING
