"""Rows of cells, whatever kind of file they came from."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from redga.model.design import canonical_name
from redga.model.errors import InputError

MAX_ROWS = 200_000
MAX_COLUMNS = 500
MAX_CELLS = 5_000_000

_ERROR_VALUE = re.compile(r"#(N/A|NV|(DIV/0|VALUE|WERT|REF|BEZUG|NUM|NULL|SPILL|CALC)!|NAME\?|#{3,})|Err:\d{3}")


@dataclass(frozen=True)
class Number:
    """A workbook's number as it is shown, but not rounded: 0.05 in a percent format is 5, in the unit `%`."""

    value: Decimal
    unit: str = ""
    label: str = ""  # the text in the cell, where it differs from the plain number: 1.10, 00123

    def __str__(self) -> str:
        return self.label or f"{self.value:f}"


@dataclass(frozen=True)
class Fault:
    """A cell whose value cannot be known."""

    text: str
    cause: str

    def __str__(self) -> str:
        return self.text


Cell = str | Number | Fault
IsWanted = Callable[[str], bool]  # of a sheet, by its title

UNSAVED_FORMULA = Fault(
    "=", "a formula with no saved value; open the workbook in a spreadsheet program, recalculate and save it"
)
NO_DATE = Fault("####", "a number in a date format, which no date can have; give the cell a number format")


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it
    cells: list[Cell]
    hidden: bool = False
    struck: frozenset[int] = frozenset()  # the positions of the cells that are struck out

    def cell(self, position: int) -> Cell:
        return self.cells[position] if position < len(self.cells) else ""


class Merge(NamedTuple):
    """Merged cells: their row numbers, and their positions in each row."""

    rows: range
    positions: range


@dataclass
class Grid:
    """A sheet's rows, without the empty ones."""

    source: str
    title: str = ""
    hidden: bool = False
    rows: list[Row] = field(default_factory=list)
    delimiter: str = ""  # of a text file, as is the next
    code_page: str = ""  # if one had to be assumed
    _size: int = 0

    def add(self, row: Row) -> None:
        cells = [_cleaned(cell) if isinstance(cell, str) else cell for cell in row.cells]
        while cells and cells[-1] == "":
            cells.pop()
        self._count(row, len(cells))
        if len(self.rows) >= MAX_ROWS or len(cells) > MAX_COLUMNS:
            raise self._too_large(row)
        if cells:
            self.rows.append(row._replace(cells=cells))

    def unmerge(self, merges: Iterable[Merge]) -> None:
        """A merged value holds for each row that it spans. Only a number holds across too: text there is a title."""
        by_number = {row.number: row for row in self.rows}
        last_number = max(by_number, default=0)
        for rows, positions in merges:
            if rows[0] not in by_number or (value := by_number[rows[0]].cell(positions[0])) == "":
                continue
            filled = positions[: MAX_COLUMNS if isinstance(value, Number) else 1]
            rows = range(rows[0], min(rows[-1], last_number) + 1)
            self._count(by_number[rows[0]], len(rows) * len(filled))
            for row in filter(None, map(by_number.get, rows)):
                row.cells.extend([""] * (filled.stop - len(row.cells)))
                row.cells[filled.start : filled.stop] = [value] * len(filled)

    def _count(self, row: Row, cells: int) -> None:
        self._size += cells
        if self._size > MAX_CELLS:
            raise self._too_large(row)

    def _too_large(self, row: Row) -> InputError:
        limits = f"{MAX_ROWS:,} rows, {MAX_COLUMNS} columns or {MAX_CELLS:,} cells"
        return InputError(f"{self.source}, row {row.number}: past the limit of {limits}")


def worksheet(path: object, title: str, hidden: bool) -> Grid:
    return Grid(f"{path}, sheet {title!r}", title, hidden)


def error_value(text: str) -> Fault:
    return Fault(text, f"the cell holds the error {text}; mend it in the spreadsheet")


def _cleaned(text: str) -> Cell:
    if not text:
        return ""
    trimmed = canonical_name(" ".join(text.strip("\ufeff\u200b\x1a").split()))
    return error_value(trimmed) if _ERROR_VALUE.fullmatch(trimmed) else trimmed
