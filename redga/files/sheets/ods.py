"""OpenDocument spreadsheets. Each cell is stored with the text that it shows, which gives its unit."""

import io
import math
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, fromstring

from redga.files.sheets.cells import (
    MAX_COLUMNS,
    UNSAVED_FORMULA,
    Cell,
    Grid,
    IsWanted,
    Merge,
    Number,
    Row,
    error_value,
    worksheet,
)
from redga.files.sheets.formats import exact, in_thousands

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_DISPLAY_FACTOR = "{urn:oasis:names:tc:opendocument:xmlns:datastyle:1.0}display-factor"
_DEEPEST_STYLE = 10
_DIGITS = re.compile(r"\d(?:[\d.,'\u2019\s]*\d)?(?:E[+-]?\d+)?")
_DURATION = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")


class _Styles:
    """What a style's name says of a cell or a sheet."""

    def __init__(self, documents: list[Element]) -> None:
        named = (element for document in documents for element in document.iterfind("*/*"))
        self.by_name = {name: element for element in named if (name := element.get(f"{_STYLE}name"))}

    def is_struck(self, name: str | None) -> bool:
        return self._setting(name, f"{_STYLE}text-line-through-style") not in (None, "none")

    def is_hidden(self, name: str | None) -> bool:
        return self._setting(name, f"{_TABLE}display") == "false"

    def thousands(self, name: str | None) -> int:
        """How many times a number is divided by 1000 to be shown."""
        factor = self._setting(self._setting(name, f"{_STYLE}data-style-name"), _DISPLAY_FACTOR)
        return round(math.log(float(factor), 1000)) if factor else 0

    def _setting(self, name: str | None, attribute: str) -> str | None:
        for _ in range(_DEEPEST_STYLE):
            if name is None or (style := self.by_name.get(name)) is None:
                break
            if values := [part.attrib[attribute] for part in style.iter() if attribute in part.attrib]:
                return values[0]
            name = style.get(f"{_STYLE}parent-style-name")
        return None


def read_ods(path: Path, content: bytes, is_wanted: IsWanted) -> list[Grid]:
    archive = zipfile.ZipFile(io.BytesIO(content))
    documents = [fromstring(archive.read(name)) for name in ("styles.xml", "content.xml") if name in archive.namelist()]
    styles, grids = _Styles(documents), []
    for table in documents[-1].iterfind(f".//{_OFFICE}spreadsheet/{_TABLE}table"):
        grid = worksheet(path, table.get(f"{_TABLE}name", ""), styles.is_hidden(table.get(f"{_TABLE}style-name")))
        if is_wanted(grid.title):
            _fill(grid, table, styles)
        grids.append(grid)
    return grids


def _column_styles(table: Element) -> dict[int, str | None]:
    """A cell without a style of its own has its column's."""
    names: list[str | None] = []
    for column in table.iter(f"{_TABLE}table-column"):
        repeats = min(_count(column, "columns-repeated"), MAX_COLUMNS - len(names))
        names += [column.get(f"{_TABLE}default-cell-style-name")] * repeats
    return dict(enumerate(names))


def _count(element: Element, name: str) -> int:
    return int(element.get(f"{_TABLE}number-{name}", 1))


def _fill(grid: Grid, table: Element, styles: _Styles) -> None:
    merges, number, column_styles = [], 1, _column_styles(table)
    for row in table.iter(f"{_TABLE}table-row"):
        cells: list[Cell] = []
        struck = set()
        for position, element, cell in _filled_cells(row):
            default = row.get(f"{_TABLE}default-cell-style-name") or column_styles.get(position)
            style = element.get(f"{_TABLE}style-name", default)
            if isinstance(cell, Number):
                cell = Number(*in_thousands(cell.value, styles.thousands(style), cell.unit), cell.label)
            cells += [""] * (position - len(cells)) + [cell]
            if styles.is_struck(style) or _is_struck_text(element, styles):
                struck.add(position)
            height, width = _count(element, "rows-spanned"), _count(element, "columns-spanned")
            if height * width > 1:
                merges.append(Merge(range(number, number + height), range(position, position + width)))
        hidden = row.get(f"{_TABLE}visibility", "visible") != "visible"
        repeats = _count(row, "rows-repeated")
        for repeat in range(repeats if cells else 0):
            grid.add(Row(number + repeat, cells, hidden, frozenset(struck)))
        number += repeats
    grid.unmerge(merges)


def _is_struck_text(cell: Element, styles: _Styles) -> bool:
    """Whether all of its text was selected and struck out, rather than the cell."""
    spans = [
        span for span in cell.iterfind(f"{_TEXT}p/{_TEXT}span") if styles.is_struck(span.get(f"{_TEXT}style-name"))
    ]
    return bool(spans) and "".join(map(_text, spans)) == "".join(map(_text, cell.iterfind(f"{_TEXT}p")))


def _filled_cells(row: Element) -> Iterator[tuple[int, Element, Cell]]:
    """Any beyond the limit on columns are given as one, which is enough for the grid to refuse them."""
    start = 0
    for element in row:
        stop = start + _count(element, "columns-repeated")
        if element.tag == f"{_TABLE}table-cell" and (cell := _cell(element)) != "":
            for position in range(min(start, MAX_COLUMNS), min(stop, MAX_COLUMNS + 1)):
                yield position, element, cell
        start = stop


def _cell(element: Element) -> Cell:
    text = " ".join(map(_text, element.iterfind(f"{_TEXT}p"))).strip()
    kind = element.get(f"{_OFFICE}value-type")
    if element.get(_CALC_TYPE) == "error":
        return error_value(text)
    if f"{_OFFICE}value" in element.attrib and kind != "string":
        value = exact(float(element.attrib[f"{_OFFICE}value"]))
        if kind == "percentage":
            return Number(value.scaleb(2), "%", text)
        unit = element.get(f"{_OFFICE}currency") or _DIGITS.sub(" ", text).strip(" ()+-#")
        return Number(value, unit, text)
    if duration := _DURATION.fullmatch(element.get(f"{_OFFICE}time-value", "")):
        hours, minutes, seconds = map(float, duration.groups())
        return Number(exact(hours + minutes / 60 + seconds / 3600), "h", text)
    if f"{_TABLE}formula" in element.attrib and kind != "string" and element.find(f"{_TEXT}p") is None:
        return UNSAVED_FORMULA
    return text or element.get(f"{_OFFICE}string-value") or element.get(f"{_OFFICE}boolean-value", "")


def _text(element: Element) -> str:
    if element.tag in (f"{_TEXT}s", f"{_TEXT}tab", f"{_TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
