"""A table of finished text, which every format can lay out."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]")


def printable(text: str) -> str:
    """With a space for each tab, line break or other control character, any of which would break a table's rows."""
    return _CONTROL_CHARACTERS.sub(" ", text)


@dataclass
class Table:
    """Cells are finished text. A newline in a header is a place to break it on a terminal."""

    title: str
    headers: list[str]
    rows: list[list[str]]
    notes: list[str] = field(default_factory=list)
    # The columns that hold words. The others hold numbers, and align right.
    text_columns: tuple[int, ...] = (0,)
    # Rows that close the table, below a rule.
    totals: list[list[str]] = field(default_factory=list)
    # How many of the first columns name a row. A table that is too wide repeats them in each block of columns.
    key_columns: int = 1
    # Whether a long cell goes on in the next block of columns, rather than wrap, if it fits on one line there.
    one_line_rows: bool = False
    # The (row, column) of each cell to set in bold, where the format has bold. Rows count on through the totals.
    bold: set[tuple[int, int]] = field(default_factory=set)
    # For LaTeX, where the title is the caption: the name to refer to it by, and whether to rule it with booktabs.
    label: str = ""
    booktabs: bool = False
    # For LaTeX: whether it spans both columns of a two-column page.
    wide: bool = False

    @property
    def alignment(self) -> list[str]:
        return ["left" if column in self.text_columns else "right" for column in range(len(self.headers))]

    @property
    def one_line_headers(self) -> list[str]:
        return [header.replace("\n", " ").strip() for header in self.headers]

    @property
    def all_rows(self) -> list[list[str]]:
        return [*self.rows, *self.totals]

    def marked_up(self, escape: Callable[[str], str], bold: str) -> list[list[str]]:
        """All rows, escaped for a markup language. `bold` is its pattern for a bold cell, such as `**%s**`."""
        rows = [list(map(escape, row)) for row in self.all_rows]
        for row, column in self.bold:
            if text := rows[row][column].strip():
                rows[row][column] = bold % text
        return rows


def table_of_filled_columns(title: str, cells: Sequence[Sequence[tuple[str, str]]]) -> Table:
    """From rows of each text with its header, less the columns that are all empty. The first two name a row."""
    filled = [column for column in zip(*cells, strict=True) if any(text for _, text in column)]
    rows = [[text for _, text in row] for row in zip(*filled, strict=True)]
    return Table(title, [column[0][0] for column in filled], rows, text_columns=(0, 1), key_columns=2)
