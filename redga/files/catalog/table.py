"""A catalog's columns and rows, which each step of the reading narrows down."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from redga.files.catalog.columns import COMPONENT, SUBSYSTEM, Column
from redga.files.catalog.numbers import Written, proven_mark, written_number
from redga.files.doubts import LIFE_KEYS
from redga.files.findings import Findings
from redga.files.problem.schema import ProblemSection
from redga.files.quantities.units import NUMBER, Unit, is_known
from redga.files.sheets.cells import Fault, Row
from redga.model.errors import InputError
from redga.model.reading import SkippedRow

_NOTHING = ("", "-", "--", "\u2013", "\u2014", "n/a", "na", "n.a.")


class Value(NamedTuple):
    value: str | Decimal
    place: str


@dataclass
class CatalogTable:
    source: str
    header_place: str
    delimiter: str
    columns: list[Column]
    rows: list[Row]
    section: ProblemSection
    units: dict[str, Unit]  # as the problem file states them
    findings: Findings
    # By row number: the name in its own subsystem cell, or else in the nearest one above.
    subsystems: dict[int, Value] = field(default_factory=dict)
    # Skipped rows that may be the only ones to give their subsystem's k, as the first of merged cells is.
    spare_rows: list[Row] = field(default_factory=list)
    notes: list[Row] = field(default_factory=list)  # the titles above the header, and the remarks below it
    _marks: dict[int | None, str | None] = field(default_factory=dict)

    def column(self, key: str) -> Column | None:
        return next((column for column in self.columns if column.key == key), None)

    def columns_for(self, *keys: str) -> list[Column]:
        return [column for column in self.columns if column.key in keys]

    def place(self, row: Row | None = None, column: Column | None = None) -> str:
        place = f"{self.source}, row {row.number}" if row else self.source
        return f"{place}, column {column.header!r}" if column else place

    @contextmanager
    def at(self, row: Row | None, column: Column | None = None) -> Iterator[None]:
        """Give a place to any InputError raised inside."""
        try:
            yield
        except InputError as error:
            raise InputError(f"{self.place(row, column)}: {error}") from None

    def text(self, row: Row, column: Column | None) -> str:
        return str(row.cell(column.position)) if column else ""

    def is_blank(self, row: Row, column: Column) -> bool:
        return self.text(row, column).lower() in _NOTHING

    def subsystem_of(self, row: Row) -> str:
        return str(self.subsystems[row.number].value) if row.number in self.subsystems else ""

    def parts(self) -> list[Row]:
        """The rows that give a part, and not just a subsystem's heading or a note."""
        own = self.columns_for(COMPONENT, *LIFE_KEYS)
        own += [column for column in self.columns if column.resource and column.is_named]
        own += [column for column in self.columns_for("max_count") if column.is_stated]
        return [row for row in self.rows if any(row.cell(column.position) != "" for column in own)]

    def parts_by_subsystem(self) -> dict[str, list[Row]]:
        groups: dict[str, list[Row]] = {}
        for row in self.parts():
            groups.setdefault(self.subsystem_of(row), []).append(row)
        return groups

    def skip(self, rows: Iterable[Row], reason: str) -> None:
        numbers = {row.number: row for row in rows}
        self.findings.skipped_rows += [SkippedRow(number, self._label(row), reason) for number, row in numbers.items()]
        if numbers:
            self.rows = [row for row in self.rows if row.number not in numbers]

    def _label(self, row: Row) -> str:
        names = [self.text(row, self.column(key)) for key in (SUBSYSTEM, COMPONENT)]
        return " / ".join(filter(None, names))[:80] or next(str(cell)[:80] for cell in row.cells if cell != "")

    def written(self, row: Row, column: Column) -> Written | None:
        stated = self.units.get(column.key or column.resource)
        return written_number(row.cell(column.position), stated.text if stated else column.unit_text)

    def has_numbers(self, column: Column) -> bool:
        return any(self.written(row, column) for row in self.rows)

    def number(self, row: Row, column: Column) -> tuple[Decimal, Unit | None]:
        """The number in a cell, and the unit that the cell gives."""
        cell, written = row.cell(column.position), self.written(row, column)
        with self.at(row, column):
            if isinstance(cell, Fault):
                raise InputError(cell.cause)
            if written is None:
                cause = "the cell is empty" if cell == "" else f"{str(cell)[:40]!r} is not a number"
                raise InputError(f"{cause}; write one, or {self._how_to_leave_out(row)}")
            if len(written.readings) == 2 and written.readings["."] == written.readings[","]:
                return written.readings["."], written.unit
            mark = self.decimal_mark(column) or ("." if self.delimiter == "," and "," not in written.text else None)
            return written.value(mark, stated=self.section.decimal is not None), written.unit

    def _how_to_leave_out(self, row: Row) -> str:
        name = self.subsystem_of(row)
        is_last = sum(self.subsystem_of(other) == name for other in self.rows) == 1
        what = f"{name!r} out, if it is no part of the system," if is_last and name else "the row out"
        return f"leave {what} with 'ignore_rows: [{row.number}]'"

    def count(self, row: Row, column: Column) -> Decimal:
        value, unit = self.number(row, column)
        if unit is not None and is_known(unit) and unit != NUMBER:
            raise InputError(f"{self.place(row, column)}: {self.text(row, column)!r} is not a plain count")
        return value

    def filled_texts(self, column: Column) -> list[str]:
        """Each once."""
        texts = dict.fromkeys(self.text(row, column) for row in self.rows)
        return [text for text in texts if text.lower() not in _NOTHING]

    def has_faults(self, column: Column) -> bool:
        return any(isinstance(row.cell(column.position), Fault) for row in self.rows)

    def is_constant(self, column: Column) -> bool:
        """Whether it has one value for each subsystem."""
        first: dict[str, str] = {}
        filled = (row for row in self.rows if not self.is_blank(row, column))
        texts = ((self.subsystem_of(row), self.text(row, column)) for row in filled)
        return all(first.setdefault(subsystem, text) == text for subsystem, text in texts)

    def plain_numbers(self, column: Column) -> list[Decimal]:
        """Its filled cells, near enough to tell what kind of column it is; none if any is more than a number."""
        numbers = [self.written(row, column) for row in self.rows if not self.is_blank(row, column)]
        values = [min(number.readings.values()) for number in numbers if number and not number.unit]
        return values if len(values) == len(numbers) else []

    def decimal_mark(self, column: Column) -> str | None:
        """As the user states it, or else as the column's numbers prove it, or else as all the numbers do."""
        if column.position not in self._marks:
            self._marks[column.position] = proven_mark(self.written(row, column) for row in self.rows)
        if mark := self.section.decimal or self._marks[column.position]:
            return mark
        if None not in self._marks:
            read = [each for each in self.columns if each.resource or each.key not in ("", SUBSYSTEM, COMPONENT)]
            numeric = [each for each in read if each.key != "description"]
            self._marks[None] = proven_mark(self.written(row, each) for each in numeric for row in self.rows)
        return self._marks[None]
