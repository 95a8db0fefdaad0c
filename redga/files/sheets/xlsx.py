"""Excel workbooks since 2007."""

import datetime
import io
import re
import warnings
import zipfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, TYPE_CHECKING
from xml.etree.ElementTree import iterparse

import openpyxl
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.utils import coordinate_to_tuple
from openpyxl.utils.datetime import to_excel

from redga.files.sheets.cells import UNSAVED_FORMULA, Cell, Grid, IsWanted, Merge, Number, Row, error_value, worksheet
from redga.files.sheets.formats import date_text, exact, is_duration_format, shown_number

if TYPE_CHECKING:
    from openpyxl.worksheet._read_only import ReadOnlyWorksheet

_Position = tuple[int, int]  # a row and a column, each from 1


@dataclass
class _Layout:
    """What openpyxl leaves out when it streams a sheet's values."""

    hidden_rows: set[int] = field(default_factory=set)
    merges: list[Merge] = field(default_factory=list)
    saved_values: dict[_Position, str | None] = field(default_factory=dict)  # of the formulas

    def unsaved(self, never_calculated: bool) -> set[_Position]:
        """Some programs that write formulas save 0 for each, and ask for them to be calculated on opening."""
        placeholders = (None, "0") if never_calculated else (None,)
        return {position for position, value in self.saved_values.items() if value in placeholders}


def read_xlsx(path: Path, content: bytes, is_wanted: IsWanted) -> list[Grid]:
    archive = zipfile.ZipFile(io.BytesIO(content))
    settings = archive.read("xl/workbook.xml") if "xl/workbook.xml" in archive.namelist() else b""
    never_calculated = bool(re.search(rb'fullCalcOnLoad="(1|true)"', settings))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about extensions, which are not read
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, rich_text=True)
        return [
            _grid(path, sheet, never_calculated) if is_wanted(sheet.title) else Grid("", sheet.title)
            for sheet in book.worksheets
        ]


def _grid(path: Path, sheet: "ReadOnlyWorksheet", never_calculated: bool) -> Grid:
    with sheet._get_source() as source:  # type: ignore[attr-defined]
        layout = _layout(source)
    unsaved = layout.unsaved(never_calculated)
    grid = worksheet(path, sheet.title, sheet.sheet_state != "visible")
    sheet.reset_dimensions()  # some programs store wrong ones
    for number, row in enumerate(sheet.iter_rows(), 1):  # type: ignore[misc]
        cells: list[Cell] = [""] * len(row)
        struck: set[int] = set()
        for position, cell in enumerate(row):
            if (number, position + 1) in unsaved:
                cells[position] = UNSAVED_FORMULA
            elif isinstance(cell, ReadOnlyCell) and cell.value is not None:
                cells[position] = _cell(cell)
                if _is_struck(cell):
                    struck.add(position)
        grid.add(Row(number, cells, number in layout.hidden_rows, frozenset(struck)))
    grid.unmerge(layout.merges)
    return grid


def _is_struck(cell: ReadOnlyCell) -> bool:
    """By the cell's font, or by that of every run of its text."""
    is_struck = bool(cell.has_style and cell.font.strike)
    if isinstance(cell.value, CellRichText):
        runs = [run for run in cell.value if str(run).strip()]
        return all(run.font.strike if isinstance(run, TextBlock) else is_struck for run in runs)
    return is_struck


def _cell(cell: ReadOnlyCell) -> Cell:
    if cell.data_type == "e":
        return error_value(str(cell.value))
    if isinstance(cell.value, datetime.timedelta):
        return Number(exact(cell.value / datetime.timedelta(hours=1)), "h")
    if isinstance(cell.value, datetime.date | datetime.time):
        if not is_duration_format(cell.number_format or ""):
            return date_text(cell.value)
        return Number(exact(round(to_excel(cell.value) * 24, 9)), "h")  # type: ignore[no-untyped-call]
    if isinstance(cell.value, bool):
        return str(cell.value).upper()
    if not isinstance(cell.value, int | float):
        return str(cell.value)
    return shown_number(cell.value, cell.number_format or "")


def _layout(source: IO[bytes]) -> _Layout:
    layout, number = _Layout(), 0
    for _, element in iterparse(source):
        tag = element.tag.rpartition("}")[2]
        if tag == "mergeCell":
            first, _, last = element.attrib["ref"].partition(":")
            (top, left), (bottom, right) = coordinate_to_tuple(first), coordinate_to_tuple(last or first)
            layout.merges.append(Merge(range(top, bottom + 1), range(left - 1, right)))
        elif tag == "row":
            number, column = int(element.get("r", number + 1)), 0
            if element.get("hidden") in ("1", "true") or float(element.get("ht", 1)) == 0:
                layout.hidden_rows.add(number)
            for cell in element:
                column = coordinate_to_tuple(cell.attrib["r"])[1] if "r" in cell.attrib else column + 1
                if cell.find("{*}f") is not None:
                    saved = cell.findtext("{*}v")
                    layout.saved_values[number, column] = saved or ("" if cell.get("t") == "str" else None)
            element.clear()
    return layout
