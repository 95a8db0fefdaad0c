"""Excel workbooks up to 2003."""

import io
from pathlib import Path
from typing import Literal

import xlrd

from redga.files.sheets.cells import NO_DATE, Cell, Grid, IsWanted, Merge, Number, Row, error_value, worksheet
from redga.files.sheets.formats import date_text, exact, is_duration_format, shown_number

# Excel takes 1900 for a leap year, so xlrd finds the days before this one ambiguous. Here they are only labels.
_FIRST_PLAIN_DAY = 61


def read_xls(path: Path, content: bytes, is_wanted: IsWanted) -> list[Grid]:
    book = xlrd.open_workbook(file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    return [_grid(path, book, sheet) if is_wanted(sheet.name) else Grid("", sheet.name) for sheet in book.sheets()]


def _grid(path: Path, book: xlrd.Book, sheet: xlrd.sheet.Sheet) -> Grid:
    grid = worksheet(path, sheet.name, bool(sheet.visibility))
    for index in range(sheet.nrows):
        cells: list[Cell] = []
        struck = set()
        for position, cell in enumerate(sheet.row(index)):
            style = book.xf_list[sheet.cell_xf_index(index, position)]
            cells.append(_cell(cell, book.format_map[style.format_key].format_str or "", book))
            if book.font_list[style.font_index].struck_out:
                struck.add(position)
        hidden = index in sheet.rowinfo_map and bool(sheet.rowinfo_map[index].hidden)
        grid.add(Row(index + 1, cells, hidden, frozenset(struck)))
    grid.unmerge(Merge(range(top + 1, end + 1), range(left, right)) for top, end, left, right in sheet.merged_cells)
    return grid


def _cell(cell: xlrd.sheet.Cell, number_format: str, book: xlrd.Book) -> Cell:
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        return shown_number(float(cell.value), number_format)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_value(xlrd.error_text_from_code[int(cell.value)])
    if cell.ctype == xlrd.XL_CELL_DATE:
        return _date(float(cell.value), number_format, book.datemode)
    return str(bool(cell.value)).upper() if cell.ctype == xlrd.XL_CELL_BOOLEAN else str(cell.value)


def _date(days: float, number_format: str, mode: Literal[0, 1]) -> Cell:
    """xlrd calls any number in such a format a date, even one that no calendar holds."""
    if is_duration_format(number_format):
        return Number(exact(days * 24), "h")
    try:
        xlrd.xldate_as_tuple(max(days, _FIRST_PLAIN_DAY) if days >= 0 else days, mode)
    except xlrd.XLDateError:
        return NO_DATE
    return date_text(xlrd.xldate_as_datetime(days, mode))
