"""OpenDocument spreadsheets. A number's unit is that of its style, or else of the text that is stored with it."""

import io
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, fromstring

from redga.files.quantities.units import parse_unit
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
from redga.files.sheets.formats import date_text, exact, in_thousands
from redga.files.sheets.ods_styles import CELL, OFFICE, SPAN, TABLE, TEXT, NumberStyle, Styles

_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_DIGITS = re.compile(r"\d(?:(?:[.,'\u2019]|\s(?=\d{3}\b))?\d)*(?:E[+-]?\d+)?")
# As XML Schema has it. A year and a month count as they do in a unit.
_DURATION = re.compile(r"(-)?P(?:(\d+)Y)?(?:(\d+)M)?(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?)?")
_HOURS_IN = (8760, 730, 24, 1, 1 / 60, 1 / 3600)


def read_ods(path: Path, content: bytes, is_wanted: IsWanted) -> list[Grid]:
    archive = zipfile.ZipFile(io.BytesIO(content))
    shared = fromstring(archive.read("styles.xml")) if "styles.xml" in archive.namelist() else None
    document = fromstring(archive.read("content.xml"))
    styles, grids = Styles(shared, document), []
    for table in document.iterfind(f".//{OFFICE}spreadsheet/{TABLE}table"):
        grid = worksheet(path, table.get(f"{TABLE}name", ""), styles.is_hidden(table.get(f"{TABLE}style-name")))
        if is_wanted(grid.title):
            _fill(grid, table, styles)
        grids.append(grid)
    return grids


def _column_styles(table: Element) -> dict[int, str | None]:
    """A cell without a style of its own has its column's."""
    names: list[str | None] = []
    for column in table.iter(f"{TABLE}table-column"):
        repeats = min(_count(column, "columns-repeated"), MAX_COLUMNS - len(names))
        names += [column.get(f"{TABLE}default-cell-style-name")] * repeats
    return dict(enumerate(names))


def _count(element: Element, name: str) -> int:
    return int(element.get(f"{TABLE}number-{name}", 1))


def _fill(grid: Grid, table: Element, styles: Styles) -> None:
    merges, number, column_styles = [], 1, _column_styles(table)
    for row in table.iter(f"{TABLE}table-row"):
        cells: list[Cell] = []
        struck = set()
        for position, element in _filled_cells(row):
            default = row.get(f"{TABLE}default-cell-style-name") or column_styles.get(position)
            style = element.get(f"{TABLE}style-name", default)
            cells += [""] * (position - len(cells)) + [_cell(element, styles.number_style(style))]
            if styles.is_struck(CELL, style) or _is_struck_text(element, styles):
                struck.add(position)
            height, width = _count(element, "rows-spanned"), _count(element, "columns-spanned")
            if height * width > 1:
                merges.append(Merge(range(number, number + height), range(position, position + width)))
        hidden = row.get(f"{TABLE}visibility", "visible") != "visible"
        repeats = _count(row, "rows-repeated")
        for repeat in range(repeats if cells else 0):
            grid.add(Row(number + repeat, cells, hidden, frozenset(struck)))
        number += repeats
    grid.unmerge(merges)


def _is_struck_text(cell: Element, styles: Styles) -> bool:
    """Whether all of its text was selected and struck out, rather than the cell."""
    spans = [
        span for span in cell.iterfind(f"{TEXT}p/{TEXT}span") if styles.is_struck(SPAN, span.get(f"{TEXT}style-name"))
    ]
    return bool(spans) and "".join(map(_text, spans)) == "".join(map(_text, cell.iterfind(f"{TEXT}p")))


def _filled_cells(row: Element) -> Iterator[tuple[int, Element]]:
    """Any beyond the limit on columns are given as one, which is enough for the grid to refuse them."""
    start = 0
    for element in row:
        stop = start + _count(element, "columns-repeated")
        if element.tag == f"{TABLE}table-cell" and _cell(element, NumberStyle()) != "":
            for position in range(min(start, MAX_COLUMNS), min(stop, MAX_COLUMNS + 1)):
                yield position, element
        start = stop


def _cell(element: Element, style: NumberStyle) -> Cell:
    text = " ".join(map(_text, element.iterfind(f"{TEXT}p"))).strip()
    kind = element.get(f"{OFFICE}value-type")
    if element.get(_CALC_TYPE) == "error":
        return error_value(text)
    if kind == "boolean" and (truth := element.get(f"{OFFICE}boolean-value")):
        return truth.upper()
    if kind == "date" and (date := element.get(f"{OFFICE}date-value")):
        return date_text(date)
    if duration := _DURATION.fullmatch(element.get(f"{OFFICE}time-value", "")):
        return _hours(duration)
    if f"{OFFICE}value" in element.attrib and kind != "string":
        return _number(element, text, style)
    if f"{TABLE}formula" in element.attrib and kind != "string" and element.find(f"{TEXT}p") is None:
        return UNSAVED_FORMULA
    return element.get(f"{OFFICE}string-value") or text


def _hours(duration: re.Match[str]) -> Number:
    sign, *counts = duration.groups()
    hours = sum(float(count or 0) * size for count, size in zip(counts, _HOURS_IN, strict=True))
    return Number(exact(-hours if sign else hours), "h")


def _number(element: Element, text: str, style: NumberStyle) -> Number:
    value = exact(float(element.attrib[f"{OFFICE}value"]))
    is_percentage = style.is_percentage or element.get(f"{OFFICE}value-type") == "percentage"
    # Only the number itself is taken out of the text: any other digits belong to the unit, as in `/1000 h`.
    unit = _DIGITS.sub(" ", text, count=1).strip(" \xa0()+-\u2212#") if style.unit is None else style.unit
    unit = unit or element.get(f"{OFFICE}currency", "")
    if is_percentage:
        value, unit = value.scaleb(2), unit if "%" in unit else f"% {unit}".strip()
    thousands = {1e3: 1, 1e6: 2, 1e9: 3}.get(style.factor, 0)
    if not thousands and (known := parse_unit(unit)) and known.multiple == style.factor != 1:  # `12 hundred h`
        value /= exact(style.factor)
    return Number(*in_thousands(value, thousands, unit), text)


def _text(element: Element) -> str:
    if element.tag in (f"{TEXT}s", f"{TEXT}tab", f"{TEXT}line-break"):
        return " "
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)
