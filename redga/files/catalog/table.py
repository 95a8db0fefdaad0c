"""A catalog's rows as parts, each value with the place that it came from."""

import warnings
from collections.abc import Collection, Iterator
from decimal import Decimal
from typing import NamedTuple

from redga.files.catalog.headers import (
    COMPONENT,
    KNOWN_KEYS,
    LIFE_KEYS,
    SUBSYSTEM,
    SUBSYSTEM_KEYS,
    TIMED_KEYS,
    Column,
    missing_header,
    read_columns,
)
from redga.files.catalog.numbers import Written, proven_mark, written_number
from redga.files.document import Document
from redga.files.problem_schema import CatalogSection
from redga.files.sheets import Cell, Row, Sheet
from redga.model.errors import InputError, InputWarning, suggestion
from redga.model.problem import PROBABILITIES

_NOTHING = ("", "-", "\u2013", "\u2014", "n/a", "na")
_EMPTY = "the cell is empty; fill it in (for a formula, save the workbook from a spreadsheet program)"


class Value(NamedTuple):
    value: str | Decimal
    place: str


class Entry(NamedTuple):
    """A row: a part, or only the heading of a subsystem."""

    place: str
    values: dict[str, Value]
    is_part: bool


class CatalogTable:
    def __init__(self, sheet: Sheet, section: CatalogSection, mentioned: Collection[str]) -> None:
        if sheet.header is None:
            raise missing_header(sheet)
        self.source, self.section = sheet.source, section
        header, *body = sheet.rows[sheet.header :]
        self.columns = read_columns(self._place(header), list(map(str, header.cells)), section, mentioned)
        if body and self._is_units(body[0]):
            units = dict(enumerate(body.pop(0).cells))
            for key, column in self.columns.items():
                self.columns[key] = column._replace(
                    unit=str(units.get(column.position, "")).strip("()[]") or column.unit
                )
        self.rows = [row for row in body if row.cells != header.cells and not self._is_total(row)]
        for row in self.rows:
            if sheet.delimiter == "," and len(row.cells) > len(header.cells):
                cause = "more cells than the header has; put quotes round a number or name with a comma in it"
                raise InputError(f"{self._place(row)}: {cause}")
        self.parts = [row for row in self.rows if self._is_part(row)]
        self.numbers = {
            key: {row.number: written_number(self._cell(row, key), column.unit) for row in self.rows}
            for key, column in self.columns.items()
            if key not in (SUBSYSTEM, COMPONENT)
        }
        self.numbers = {key: numbers for key, numbers in self.numbers.items() if self._is_wanted(key)}
        everywhere = proven_mark(number for numbers in self.numbers.values() for number in numbers.values())
        self.marks = {
            key: section.decimal or proven_mark(numbers.values()) or everywhere for key, numbers in self.numbers.items()
        }
        self.point_is_usual = sheet.delimiter == ","
        self.factors = self._factors()

    def entries(self) -> Iterator[Entry]:
        currencies: dict[str, str] = {}
        for row in self.rows:
            is_part = self._is_part(row)
            names = {key: str(self._cell(row, key)) for key in (SUBSYSTEM, COMPONENT)}
            values = {key: Value(name, self._place(row, key)) for key, name in names.items() if name}
            if is_part and COMPONENT in self.columns and COMPONENT not in values:
                raise InputError(f"{self._place(row, COMPONENT)}: the cell is empty; give the part a name")
            for key in self.numbers:
                optional = key in KNOWN_KEYS or not is_part
                if not (optional and str(self._cell(row, key)).lower() in _NOTHING):
                    place = self._place(row, key)
                    with Document(place, None).at():
                        values[key] = Value(self._number(row, key, currencies), place)
            if is_part and not values.keys() & set(LIFE_KEYS):
                raise InputError(f"{self._place(row, next(key for key in self.columns if key in LIFE_KEYS))}: {_EMPTY}")
            yield Entry(self._place(row), values, is_part)

    def _place(self, row: Row, key: str | None = None) -> str:
        return f"{self.source}, row {row.number}" + (f", column {self.columns[key].header!r}" if key else "")

    def _cell(self, row: Row, key: str) -> Cell:
        index = self.columns[key].position if key in self.columns else len(row.cells)
        return row.cells[index] if index < len(row.cells) else ""

    def _is_part(self, row: Row) -> bool:
        own = (
            key for key, column in self.columns.items() if column.required and key not in (SUBSYSTEM, *SUBSYSTEM_KEYS)
        )
        return any(self._cell(row, key) != "" for key in own)

    def _is_total(self, row: Row) -> bool:
        first = next(str(cell) for cell in row.cells if cell != "").lower().rstrip(":")
        unnamed = COMPONENT in self.columns and self._cell(row, COMPONENT) == ""
        blank = unnamed or all(self._cell(row, key) == "" for key in LIFE_KEYS)
        return first in ("total", "totals", "sum", "subtotal") and blank

    def _is_units(self, row: Row) -> bool:
        return self._cell(row, SUBSYSTEM) == "" and not any(map(written_number, row.cells))

    def _is_wanted(self, key: str) -> bool:
        gaps = [row for row in self.parts if self.numbers[key][row.number] is None]
        if self.columns[key].required or not gaps:
            return True
        if 2 * len(gaps) <= len(self.parts):
            advice = "fill it in to make the column a resource, or list the column under 'ignore_columns:'"
            warnings.warn(
                f"{self._place(gaps[0], key)}: no number, so the column is left out; {advice}",
                InputWarning,
                stacklevel=1,
            )
        return False

    def _number(self, row: Row, key: str, currencies: dict[str, str]) -> Decimal:
        written, cell = self.numbers[key][row.number], self._cell(row, key)
        if written is None:
            raise InputError(
                _EMPTY if cell == "" else f"{str(cell)[:40]!r} is not a number; write one, without words or units"
            )
        if written.currency and currencies.setdefault(key, written.currency) != written.currency:
            raise InputError(f"{cell!r} is in another currency than the rows above ({currencies[key]}); convert it")
        mark = self.marks[key] or ("." if self.point_is_usual and "," not in written.text else None)
        value = written.value(mark, stated=self.section.decimal is not None)
        value = value / 100 if written.percent else value * self.factors.get(key, 1)
        if key in PROBABILITIES and 1 < value <= 100:
            raise InputError(f"{cell} is more than 1; for a percentage, put % after it or (%) in the header")
        return value

    def _factors(self) -> dict[str, Decimal]:
        """What each column's numbers are multiplied by: as the user says, or else as its unit does."""
        factors = dict(self.section.factors or {})
        for key in factors.keys() - self.numbers.keys():
            raise InputError(
                f"{self.source}: 'factors:' names {key!r}, which is not a column{suggestion(key, self.numbers)}"
            )
        unstated = [column for key, column in self.columns.items() if key not in factors]
        self._require_one_time_unit([column for column in unstated if column.key in TIMED_KEYS])
        for column in unstated:
            if column.rate_factor:
                factors[column.key] = column.rate_factor
            elif column.key in PROBABILITIES and column.unit.lower() in ("%", "percent"):
                factors[column.key] = Decimal("0.01")
                self._require_percentages(column)
        return factors

    def _require_percentages(self, column: Column) -> None:
        bare: list[Written] = [number for number in self.numbers[column.key].values() if number and not number.percent]
        if column.key == "reliability" and bare and all(min(number.readings.values()) <= 1 for number in bare):
            settle = "set 'factors: {reliability: 1}' if they are fractions, or 0.01 if they are percentages"
            raise InputError(
                f"{self._place(self.parts[0], column.key)}: the header says %, but no value is above 1; {settle}"
            )

    def _require_one_time_unit(self, columns: list[Column]) -> None:
        units = {column.time_unit for column in columns} - {""}
        for column in columns:
            place = f"{self.source}, column {column.header!r}"
            if column.time_unit is None or (column.time_unit and len(units - {None}) > 1):
                cause = "is not one that redga knows" if column.time_unit is None else "differs from another column's"
                settle = f"give the factor that puts it in mission_time's unit, as in 'factors: {{{column.key}: 1}}'"
                raise InputError(f"{place}: the unit {column.unit!r} {cause}; {settle}")
            if column.time_unit not in ("", "hour"):
                advice = f"confirm or convert with 'factors: {{{column.key}: 1}}'"
                warnings.warn(
                    f"{place}: mission_time is taken in the same unit, {column.time_unit}s; {advice}",
                    InputWarning,
                    stacklevel=1,
                )
