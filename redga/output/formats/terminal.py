"""Tables laid out for a terminal of a given width."""

import os
import re
import shutil
import sys
from collections.abc import Iterator, Sequence

from tabulate import SEPARATING_LINE, tabulate
from wcwidth import wcswidth

from redga.output.formats.table import Table, printable

# For a pipe or a file, so that a script gets the same text wherever it is started.
FIXED_WIDTH = 120
_NARROWEST_TERMINAL = 40
_GAP = 2
# A column of words is not squeezed below this just to keep the table in one block.
_NARROWEST_TEXT = 28


def terminal_width() -> int:
    """The width that text on standard output should fit. COLUMNS, if it is exported, holds for a pipe too."""
    is_terminal = sys.stdout is not None and sys.stdout.isatty()
    if not is_terminal and not os.environ.get("COLUMNS", "").isdecimal():
        return FIXED_WIDTH
    return max(_NARROWEST_TERMINAL, shutil.get_terminal_size((FIXED_WIDTH, 0)).columns)


def display_width(text: str) -> int:
    """The cells that it takes: two for a Chinese, Japanese or Korean character, and none for a combining accent."""
    return len(text) if text.isascii() else wcswidth(printable(text))


def wrapped(text: str, width: int, keep_clauses: bool = False) -> list[str]:
    """The text's lines. `keep_clauses` breaks at semicolons where possible, which keeps a design's subsystems whole."""
    lines: list[str] = []
    for paragraph in map(printable, text.split("\n")):
        if display_width(paragraph) <= width:
            lines.append(paragraph)
        else:
            lines += _filled(re.split(r"(?<=;) ", paragraph) if keep_clauses else [paragraph], width)
    return lines


def _filled(clauses: Sequence[str], width: int) -> list[str]:
    lines: list[str] = []
    for piece in _pieces(clauses, width):
        if lines and display_width(f"{lines[-1]} {piece}") <= width:
            lines[-1] += f" {piece}"
        else:
            lines.append(piece)
    return lines


def _pieces(clauses: Sequence[str], width: int) -> Iterator[str]:
    """The longest parts that fit on a line: clauses, or else words, or else parts of a word."""
    for clause in clauses:
        if display_width(clause) <= width:
            yield clause
        else:
            for word in clause.split():
                yield from _chopped(word, width)


def _chopped(word: str, width: int) -> list[str]:
    """After a comma if there is one, as in the name of a case on a grid."""
    parts = [""]
    for character in word:
        while parts[-1] and display_width(parts[-1] + character) > width:
            cut = parts[-1].rfind(",") + 1 or len(parts[-1])
            parts[-1:] = parts[-1][:cut], parts[-1][cut:]
        parts[-1] += character
    return parts


def terminal_table(table: Table, width: int) -> str:
    """Columns of words wrap to fit. Columns that still do not fit go on in further blocks."""
    widths = _column_widths(table, width)
    body = "\n\n".join(_grid(table, widths, block) for block in _blocks(widths, table.key_columns, width))
    grid = [body] if table.all_rows or not table.notes else []  # the notes say why it is empty
    prose_width = min(width, FIXED_WIDTH)
    title = [*wrapped(table.title, prose_width), ""] if table.title else []
    notes = [line for note in table.notes for line in wrapped(note, prose_width)]
    return "\n".join([*title, *grid, *notes])


def _span(widths: Sequence[int]) -> int:
    return sum(widths) + _GAP * (len(widths) - 1)


def _column_widths(table: Table, width: int) -> list[int]:
    columns = zip(table.headers, *table.all_rows, strict=True)
    widths = [max(display_width(line) for cell in column for line in cell.split("\n")) for column in columns]
    if _span(widths) <= width:
        return widths
    if not table.one_line_rows:
        squeezed = _squeezed(widths, table.text_columns, width, _NARROWEST_TEXT)
        if _span(squeezed) <= width:
            return squeezed
    # In blocks, the key columns leave two fifths of the width, and any other column must fit beside them.
    keys = widths[: table.key_columns]
    keys = _squeezed(keys, range(len(keys)), width * 3 // 5, 1)
    room = width - _span(keys) - _GAP
    return [*keys, *(min(room, column) for column in widths[table.key_columns :])]


def _squeezed(widths: Sequence[int], flexible: Sequence[int], width: int, narrowest: int) -> list[int]:
    """Take from the widest of the flexible columns until all fit, or none has more to give."""
    widths = [min(column, width) if index in flexible else column for index, column in enumerate(widths)]
    while flexible and _span(widths) > width:
        widest = max(flexible, key=widths.__getitem__)
        if widths[widest] <= narrowest:
            break
        widths[widest] -= 1
    return widths


def _blocks(widths: Sequence[int], key_columns: int, width: int) -> list[list[int]]:
    blocks = [list(range(key_columns))]
    for column in range(key_columns, len(widths)):
        if _span([widths[shown] for shown in [*blocks[-1], column]]) > width:
            blocks.append(list(range(key_columns)))
        blocks[-1].append(column)
    return blocks


def _grid(table: Table, widths: Sequence[int], block: Sequence[int]) -> str:
    def cells(row: Sequence[str]) -> list[str]:
        return ["\n".join(wrapped(row[column], widths[column], keep_clauses=True)) for column in block]

    # The header goes in as a row, since tabulate would make each column two wider than its header.
    rows = [cells(table.headers), SEPARATING_LINE, *map(cells, table.rows)]
    if any(row[column] for row in table.totals for column in block[table.key_columns :] or block):
        rows += [SEPARATING_LINE, *map(cells, table.totals)]
    sides = [table.alignment[column] for column in block]
    ruled = tabulate(rows, tablefmt="simple", colalign=sides, disable_numparse=True, preserve_whitespace=True)
    return "\n".join(ruled.split("\n")[1:-1])  # without the rules above and below
