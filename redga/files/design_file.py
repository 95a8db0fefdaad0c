"""A design from a parts list, as `solve --out` writes it: a row for each part, with its quantity."""

import json
import re
from pathlib import Path

from redga.files.sheets import read_sheet
from redga.files.sheets.cells import Cell, Number, Row
from redga.model.design import MAX_COUNT, other_names, parse_design
from redga.model.errors import InputError, suggestion
from redga.model.filling import Design
from redga.model.problem import Problem
from redga.model.subsystem import Subsystem

SUBSYSTEM, PART, QUANTITY, SPARES, CHOSEN = COLUMNS = "subsystem", "part", "quantity", "spares", "chosen reliability"
_ENDINGS = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")


def is_design_file(text: str) -> bool:
    """A design line could end as a file's name does, but it has a colon and a space."""
    return text.lower().endswith(_ENDINGS) and (": " not in text or (len(text) < 250 and Path(text).exists()))


def read_design(problem: Problem, path: Path) -> Design:
    sheet = read_sheet(path, lambda cells: {SUBSYSTEM, PART, QUANTITY} <= set(map(_header, cells)))
    if sheet.header is None:
        raise InputError(f"{path}: a design needs the columns {SUBSYSTEM!r}, {PART!r} and {QUANTITY!r}")
    terms = _terms_by_subsystem(problem, sheet.source, sheet.rows[sheet.header :])
    for subsystem in problem.subsystems:
        if not terms[subsystem.name] and not subsystem.optional:
            raise InputError(f"{sheet.source}: subsystem {subsystem.name!r} has no parts")
    line = "; ".join(f"{json.dumps(name)}: {' + '.join(parts) or 0}" for name, parts in terms.items())
    try:
        return parse_design(problem, line)
    except InputError as error:
        raise InputError(f"{sheet.source}: {str(error).removeprefix('design: ')}") from None


def _terms_by_subsystem(problem: Problem, source: str, rows: list[Row]) -> dict[str, list[str]]:
    """The first row is the header."""
    headers = list(map(_header, rows[0].cells))
    subsystems = {subsystem.name: subsystem for subsystem in problem.subsystems}
    names = _by_cell_text({name: name for name in subsystems})
    terms: dict[str, list[str]] = {name: [] for name in subsystems}
    name = ""
    for row in rows[1:]:
        cells = {key: row.cell(headers.index(key)) if key in headers else "" for key in COLUMNS}
        if cells[PART] == "" and (cells[QUANTITY] == "" or _header(cells[SUBSYSTEM]) == "total"):
            continue  # a note, or the totals
        try:
            if row.hidden or row.struck:
                raise InputError("the row is hidden or struck out; delete it, or show it as the others")
            if cells[SUBSYSTEM] != "" or not name:  # a blank repeats the one above
                name = _named(cells[SUBSYSTEM], names, "subsystem")
            terms[name] += _terms(subsystems[name], cells)
        except InputError as error:
            raise InputError(f"{source}, row {row.number}: {error}") from None
    return terms


def _header(cell: Cell) -> str:
    return str(cell).casefold()


def _by_cell_text(names: dict[str, str]) -> dict[str, str]:
    """A cell is read with single spaces."""
    return {" ".join(text.split()): name for text, name in names.items()} | names


def _named(cell: Cell, names: dict[str, str], kind: str) -> str:
    """A CSV file has a quote before what a spreadsheet would take for a formula."""
    for text in (str(cell), str(cell).removeprefix("'")):
        if text in names:
            return names[text]
    raise InputError(f"there is no {kind} {str(cell)!r}{suggestion(str(cell), names)}")


def _terms(subsystem: Subsystem, cells: dict[str, Cell]) -> list[str]:
    """One row, as it is written in a design line."""
    names = {other: name for name, other in other_names(subsystem).items()}
    names |= {part.name: part.name for part in subsystem.components}
    part = json.dumps(_named(cells[PART], _by_cell_text(names), "part"))
    quantity, spares = _count(cells[QUANTITY], QUANTITY), _count(cells[SPARES] or "0", SPARES)
    if spares > quantity:
        raise InputError(f"the quantity includes the spares, so {quantity} cannot have {spares} of them")
    chosen = "" if cells[CHOSEN] == "" else f" @ {_reliability(cells[CHOSEN])}"
    running = [f"{quantity - spares} x {part}{chosen}"] if quantity > spares else []
    return running + ([f"{spares} x {part} (standby)"] if spares else [])


def _count(cell: Cell, column: str) -> int:
    whole = re.fullmatch(r"([0-9]{1,9})([.,]0{1,2})?", str(cell))
    if not whole or int(whole[1]) > MAX_COUNT:
        raise InputError(f"{column} must be a whole number from 0 to {MAX_COUNT:,}, not {str(cell)!r}")
    return int(whole[1])


def _reliability(cell: Cell) -> str:
    if isinstance(cell, Number):
        return f"{cell.value / 100 if cell.unit == '%' else cell.value:f}"
    if not re.fullmatch(r"[01]?[.,]?[0-9]+([eE]-[0-9]{1,3})?", str(cell)):
        raise InputError(f"{CHOSEN} must be a number from 0 to 1, not {str(cell)!r}")
    return str(cell).replace(",", ".")
