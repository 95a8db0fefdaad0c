"""Which of a catalog's rows count, and which subsystem each belongs to."""

import re
from collections.abc import Callable

from redga.files.catalog.columns import COMPONENT, SUBSYSTEM
from redga.files.catalog.numbers import written_number
from redga.files.catalog.table import CatalogTable, Value
from redga.files.doubts import LIFE_KEYS
from redga.files.findings import and_more, hint
from redga.files.quantities.units import NUMBER, parse_unit
from redga.files.sheets.cells import Cell, Fault, Row
from redga.model.errors import InputError, suggestion

_DITTO = re.compile(
    r"[-\u2013\u2014( ]*(( ?[\"\u201c\u201d\u201e\u3003\u2033^↑]){1,5}|''|,,|//|(?<=-)do|do\.|dto"
    r"|dit?to|idem|ibid|(same as|as|see) (above|prev(ious)?|before))[-\u2013\u2014.) ]*",
    re.IGNORECASE,
)
# Elsewhere these mean that there is nothing, or could be a name.
_DITTO_FOR_SUBSYSTEM = re.compile(
    r"[-\u2013\u2014.…'\u2019=|~]+|\(?(same|do|id\.|s\. ?o|cont(inued|'?d)?)\.?\)?", re.IGNORECASE
)
_CONTINUED = re.compile(r"[\s(,-]+cont(inued|'?d)?\.?\)?$", re.IGNORECASE)
_UNITS_LABEL = re.compile(r"[(\[]?(-?|units?:?|uom|text|name)[)\]]?", re.IGNORECASE)


def units_row(header: Row, below: Row, subsystem_position: int) -> dict[int, str] | None:
    """The texts of the row below the header, by position, if it gives units rather than a part."""
    own = {position: cell for position, cell in enumerate(below.cells) if cell not in ("", header.cell(position))}
    if not _UNITS_LABEL.fullmatch(str(own.pop(subsystem_position, ""))) or any(map(_is_amount, own.values())):
        return None
    return {position: str(cell) for position, cell in own.items()}


def _is_amount(cell: Cell) -> bool:
    """`1/h`, `1000 h` and `1E-6` look like numbers, but are units here."""
    unit = parse_unit(str(cell))
    is_unit = unit is not None and unit != NUMBER and re.fullmatch(r"10*|1/10+", str(unit.multiple))
    return written_number(cell) is not None and not is_unit


def narrow_rows(table: CatalogTable, header: Row) -> None:
    """Leave the rows that a reader of the sheet would count, each with its subsystem."""
    _require_listed_rows(table)
    table.skip([row for row in table.rows if row.cells == header.cells], "a repeat of the header")
    table.rows = _without_dittos(table)
    ignored = [row for row in table.rows if row.number in (table.section.ignore_rows or [])]
    _name_subsystems(table)
    table.spare_rows += ignored
    table.skip(ignored, "listed under ignore_rows")
    _skip_marked(table, "hidden_rows", "hidden", lambda row: row.hidden)
    _skip_marked(table, "struck_rows", "struck out", lambda row: _is_struck(table, row))
    _warn_of_struck_cells(table)
    for row in table.rows:
        if table.delimiter == "," and len(row.cells) > len(header.cells):
            cause = "more cells than the header has; put quotes round a number or name with a comma in it"
            raise InputError(f"{table.place(row)}: {cause}")


def is_kept(table: CatalogTable, row: Row) -> bool:
    return row.number in (table.section.keep_rows or [])


def _require_listed_rows(table: CatalogTable) -> None:
    numbers = {row.number for row in table.rows}
    for key in ("ignore_rows", "keep_rows"):
        for number in getattr(table.section, key) or []:
            if number not in numbers:
                table.findings.warn(
                    table.source, f"'{key}:' lists row {number}, which is empty or not below the header"
                )


def _without_dittos(table: CatalogTable) -> list[Row]:
    """A ditto mark stands for the last value above it. For a subsystem, an empty cell means the same."""
    subsystem = table.column(SUBSYSTEM)
    assert subsystem is not None
    above: dict[int, Cell] = {}
    rows = []
    for row in table.rows:
        cells = list(row.cells)
        for position, cell in enumerate(cells):
            is_subsystem = position == subsystem.position and bool(above.get(position))
            if not isinstance(cell, str):
                above[position] = cell
            elif is_subsystem and (_DITTO.fullmatch(cell) or _DITTO_FOR_SUBSYSTEM.fullmatch(cell)):
                cells[position] = ""
            elif position in above and _DITTO.fullmatch(cell):
                cells[position] = above[position]
            elif cell:
                above[position] = cell
        if any(cell != "" for cell in cells):
            rows.append(row._replace(cells=cells))
    return rows


def _name_subsystems(table: CatalogTable) -> None:
    """A row with no subsystem belongs to the one above, as merged cells export."""
    column, renames = table.column(SUBSYSTEM), table.section.rename_subsystems or {}
    written: dict[str, None] = {}
    name = None
    for row in table.rows:
        if text := table.text(row, column):
            first = _CONTINUED.sub("", text)
            text = first if first in written else text
            written[text] = None
            name = Value(renames.get(text, text), table.place(row, column))
        if name:
            table.subsystems[row.number] = name
    for old in renames:
        if old not in written:
            cause = f"'rename_subsystems:' lists {old!r}, which is not a subsystem{suggestion(old, written)}"
            raise InputError(f"{table.source}: {cause}")


def require_readable_names(table: CatalogTable) -> None:
    for row in table.rows:
        for column in table.columns_for(SUBSYSTEM, COMPONENT):
            if isinstance(cell := row.cell(column.position), Fault):
                raise InputError(f"{table.place(row, column)}: {cell.cause}")


def _is_struck(table: CatalogTable, row: Row) -> bool:
    """A part is withdrawn by striking out its name, or, where parts have none, its reliability."""
    columns = table.columns_for(COMPONENT) or table.columns_for(*LIFE_KEYS)
    filled = {column.position for column in columns if row.cell(column.position) != ""}
    return bool(filled) and filled <= row.struck


def _skip_marked(table: CatalogTable, key: str, mark: str, is_marked: Callable[[Row], bool]) -> None:
    choice = getattr(table.section, key)
    rows = [row for row in table.rows if choice != "keep" and is_marked(row) and not is_kept(table, row)]
    if rows and choice is None:
        settle = f"confirm it with {hint(key, 'skip')}, or set that to keep"
        table.findings.warn(table.place(rows[0]) + and_more(rows, "row"), f"{mark}, so left out; {settle}")
    table.spare_rows += rows
    table.skip(rows, mark)


def _warn_of_struck_cells(table: CatalogTable) -> None:
    if table.section.struck_rows == "keep":
        return
    read = [column for column in table.columns if column.key or column.resource]
    for row in table.rows:
        struck = [column for column in read if column.position in row.struck and row.cell(column.position) != ""]
        if struck and not is_kept(table, row):
            settle = f"leave the row out with {hint('ignore_rows', [row.number])}, or list it under 'keep_rows:'"
            table.findings.warn(table.place(row, struck[0]), f"struck out, but read; {settle}")
