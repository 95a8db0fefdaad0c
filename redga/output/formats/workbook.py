"""Rows of values as an .xlsx workbook, in which numbers are numbers and text is never a formula."""

import io
import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from redga.files.disk.escaping import inert
from redga.files.disk.writing import replacing

if TYPE_CHECKING:
    from openpyxl.worksheet.worksheet import Worksheet

Cell = str | float | None

_LONGEST_TEXT = 32_767  # Excel's limit, in UTF-16 units, of which an emoji takes two
_CUT = " ... (too long for a cell; the CSV has it all)"
_NARROWEST_COLUMN, _WIDEST_COLUMN = 12, 50
# XML cannot hold control characters, so the format spells them _x0007_. Text that looks so must be spelled too.
_NEEDS_SPELLING = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def write_workbook(sheets: Mapping[str, Sequence[Sequence[Cell]]], path: Path) -> None:
    """Each sheet's first row is its header."""
    from openpyxl import Workbook

    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        _fill(sheet, rows)
        _lay_out(sheet, rows)
    content = io.BytesIO()
    workbook.save(content)
    with replacing(path, binary=True) as file:
        file.write(content.getvalue())


def _fill(sheet: "Worksheet", rows: Sequence[Sequence[Cell]]) -> None:
    for row, values in enumerate(rows, 1):
        for column, value in enumerate(values, 1):
            if isinstance(value, str):
                cell = sheet.cell(row, column, _cell_text(value))
                cell.data_type = "s"  # or openpyxl would take =1+1 for a formula, and #N/A for an error
                cell.quotePrefix = inert(value) != value  # so that it stays text when it is edited
            elif value is not None and math.isfinite(value):
                sheet.cell(row, column, value)


def _cell_text(text: str) -> str:
    text = _NEEDS_SPELLING.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
    units = text.encode("utf-16-le")
    if len(units) <= 2 * _LONGEST_TEXT:
        return text
    return units[: 2 * (_LONGEST_TEXT - len(_CUT))].decode("utf-16-le", "ignore") + _CUT  # never half a character


def _lay_out(sheet: "Worksheet", rows: Sequence[Sequence[Cell]]) -> None:
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    sheet.freeze_panes = "A2"
    for column, values in enumerate(zip(*rows, strict=True), 1):
        sheet.cell(1, column).font = Font(bold=True)
        longest = max(len(value) for value in values if isinstance(value, str))
        width = min(max(longest + 2, _NARROWEST_COLUMN), _WIDEST_COLUMN)
        sheet.column_dimensions[get_column_letter(column)].width = width
