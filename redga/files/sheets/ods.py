"""OpenDocument spreadsheets. Each cell is stored with the text that it shows, so no number format has to be read."""

import io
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
    Merge,
    Number,
    Row,
    error_value,
    worksheet,
)
from redga.files.sheets.formats import exact

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "style", "table", "text")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_DIGITS = re.compile(r"\d(?:[\d.,'\u2019\s]*\d)?(?:E[+-]?\d+)?")
_DURATION = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")


def read_ods(path: Path, content: bytes) -> list[Grid]:
    document = fromstring(zipfile.ZipFile(io.BytesIO(content)).read("content.xml"))
    struck_styles = _styles(document, f"{_STYLE}text-line-through-style", usual="none")
    hidden_styles = _styles(document, f"{_TABLE}display", usual="true")
    grids = []
    for table in document.iterfind(f".//{_OFFICE}spreadsheet/{_TABLE}table"):
        grid = worksheet(path, table.get(f"{_TABLE}name", ""), table.get(f"{_TABLE}style-name") in hidden_styles)
        _fill(grid, table, struck_styles)
        grids.append(grid)
    return grids


def _styles(document: Element, attribute: str, usual: str) -> set[str]:
    """The names of the styles that set `attribute` to something else than is `usual`."""
    styles = document.iter(f"{_STYLE}style")
    return {
        style.attrib[f"{_STYLE}name"] for style in styles if any(part.get(attribute, usual) != usual for part in style)
    }


def _count(element: Element, name: str) -> int:
    return int(element.get(f"{_TABLE}number-{name}", 1))


def _fill(grid: Grid, table: Element, struck_styles: set[str]) -> None:
    merges, number = [], 1
    for row in table.iter(f"{_TABLE}table-row"):
        cells: list[Cell] = []
        struck = set()
        for position, element, cell in _filled_cells(row):
            cells += [""] * (position - len(cells)) + [cell]
            if element.get(f"{_TABLE}style-name", row.get(f"{_TABLE}default-cell-style-name")) in struck_styles:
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
