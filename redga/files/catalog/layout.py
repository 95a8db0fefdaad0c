"""How a table is to be read, with nothing left to guess; and the value of each cell under it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from functools import cached_property

from redga.files.catalog.keys import ReadingSection
from redga.files.catalog.table import Column, Table
from redga.files.catalog.vocabulary import resource_family
from redga.files.fields import CHANCES, LIVES, dimension_of
from redga.files.quantities.numbers import proven_mark
from redga.files.quantities.units import CLOCKS, MONEY, NUMBER, PERCENT, USAGE, Unit, is_known, opaque_unit, parse_unit
from redga.files.quantities.values import AMOUNT, RATE, SHARE, TIME, Dimension, Measured, measured, timed_unit, unit_for
from redga.files.sheets.cells import Fault, Number, Row
from redga.model.errors import InputError

_MILLION = Unit(multiple=Fraction(10**6), text="M")


@dataclass(frozen=True)
class Layout:
    table: Table
    keys: ReadingSection
    repaired: bool
    columns: Mapping[str, Sequence[Column]]  # by key. Several make one name, or give a life on different rows
    resources: Mapping[str, Column]
    unit_columns: Mapping[Column, Column]  # each row's unit, for the column that it is the unit of
    _units: dict[tuple[str, Column], Unit] = field(default_factory=dict)

    def column(self, key: str) -> Column | None:
        return self.columns[key][0] if self.columns.get(key) else None

    @cached_property
    def lives(self) -> list[tuple[str, Column]]:
        return [(key, column) for key, columns in self.columns.items() if key in LIVES for column in columns]

    def figures(self) -> Iterator[tuple[str, Column]]:
        """The columns of numbers that are read, each with its key or its resource."""
        for key, columns in self.columns.items():
            yield from ((key, column) for column in columns if dimension_of(key) not in ("name", "word"))
        yield from self.resources.items()

    def life_of(self, row: Row) -> tuple[str, Column]:
        """The first that the row gives. With repair, a lifetime counts only beside its repair time."""
        given = [(key, column) for key, column in self.lives if not column.is_blank(row)]
        repair = self.column("mttr")
        if self.repaired and (repair is None or repair.is_blank(row)):
            given.sort(key=lambda life: life[0] not in CHANCES)
        return (given or [life for life in self.lives if life[1].text(row)] or self.lives)[0]

    def value(self, row: Row, name: str, column: Column) -> Measured:
        """`name` is the column's key or resource."""
        cell, dimension, default = row.cell(column.position), self._dimension(name), self.unit_of(name, column)
        if isinstance(cell, Fault):
            raise InputError(cell.cause)
        if (written := column.written(row, default.text)) is None:
            cause = "the cell is empty" if cell == "" else f"{str(cell)[:40]!r} is not a number"
            raise InputError(f"{cause}; write one, or leave the row out with 'ignore_rows: [{row.number}]'")
        number, own = written.value(self.decimal_mark(column), self.keys.decimal is not None), written.unit
        if isinstance(cell, Number) and own and dimension in (TIME, RATE) and own.kind not in ("", *CLOCKS):
            own = None  # a number format that was left over from another column
        if beside := self._row_unit(row, name, column):
            default = beside
            own = replace(beside, multiple=own.multiple) if own and own.kind == beside.kind == MONEY else own
        if self.keys.factors and (dimension == AMOUNT or not (own or beside)):
            number *= self.keys.factors.get(name, 1)
        return measured(dimension, number, own, default)

    def _dimension(self, name: str) -> Dimension:
        return AMOUNT if name in self.resources else dimension_of(name)

    def _row_unit(self, row: Row, name: str, column: Column) -> Unit | None:
        beside, header = self.unit_columns.get(column), self.unit_of(name, column)
        if beside and not beside.is_blank(row):
            return unit_for(self._dimension(name), beside.text(row))
        currency = self.column("currency")
        if currency and not currency.is_blank(row) and (header.kind == MONEY or _is_money(name, column)):
            unit = parse_unit(currency.text(row)) or Unit(MONEY, currency.text(row), text=currency.text(row))
            return replace(unit, multiple=header.multiple) if unit.multiple == 1 else unit
        return None

    def stated_unit(self, name: str) -> Unit | None:
        text = (self.keys.units or {}).get(name)
        return unit_for(self._dimension(name), text) if text else None

    def unit_of(self, name: str, column: Column) -> Unit:
        """That of its bare numbers. `units:` overrules the header, but for an amount, which it converts."""
        if (name, column) not in self._units:
            dimension, stated = self._dimension(name), self.stated_unit(name)
            is_overruled = stated and dimension != AMOUNT and (column is self.column(name) or not column.heading.unit)
            own = NUMBER if is_overruled or name in (self.keys.factors or {}) else self._header_unit(name, column)
            self._units[name, column] = own if own.kind or not stated else stated
        return self._units[name, column]

    def unit_text(self, name: str, column: Column) -> str:
        """That of its bare numbers, or else of its first, for showing."""
        if self._dimension(name) in ("name", "word", "count"):
            return ""
        first = next(filter(None, map(column.written, self.table.rows)), None)
        return self.unit_of(name, column).text or (first.unit.text if first and first.unit else "")

    def _header_unit(self, name: str, column: Column) -> Unit:
        dimension, unit, unclear = self._dimension(name), column.heading.unit, column.heading.unclear
        if dimension in (TIME, RATE) and (unit or unclear):
            return timed_unit(None if unclear else unit, unclear or (unit or NUMBER).text, dimension == RATE)
        if dimension == SHARE and unit:
            is_share = unit.kind in ("", USAGE) and unit.multiple < 1
            return unit if is_share else PERCENT if "%" in unit.text else NUMBER
        return self._unit_of_amounts(name, column) if dimension == AMOUNT else NUMBER

    def _unit_of_amounts(self, name: str, column: Column) -> Unit:
        unit = column.heading.unit
        if column.unit_text and column.heading.unclear and not column.unit_text[0].isdigit():
            unit = parse_unit(column.unit_text) or opaque_unit(column.unit_text)
        if unit and unit.text == "m" and _is_money(name, column):
            return _MILLION
        return self._unit_of_format(column) if unit is None or self._is_remark(unit, column) else unit

    def _unit_of_format(self, column: Column) -> Unit:
        """A number format that shows a unit on some of a workbook's cells holds for the rest too."""
        cells = [row.cell(column.position) for row in self.table.rows]
        units = {parse_unit(cell.unit) for cell in cells if isinstance(cell, Number) and cell.unit}
        unit = units.pop() if len(units) == 1 else None
        return unit if unit and unit.kind not in ("", MONEY) else NUMBER

    def _is_remark(self, unit: Unit, column: Column) -> bool:
        """Whether the cells give the unit and the header only a remark, as `$5` does under `Cost (list)`."""
        units = {number.unit for number in map(column.written, self.table.rows) if number}
        kinds = {each.kind for each in units if each}
        if unit == PERCENT:
            return units == {PERCENT}
        if MONEY in kinds:
            return unit.kind not in ("", MONEY)
        return bool(kinds - {"", unit.kind}) and not is_known(unit) and unit.text.isalpha()

    def decimal_mark(self, column: Column) -> str | None:
        """As it is stated, or else as the column's numbers prove it, or else as all that are read do."""
        return self.keys.decimal or self._marks.get(column) or self._marks[None]

    @cached_property
    def _marks(self) -> dict[Column | None, str | None]:
        numbers = {column: list(map(column.written, self.table.rows)) for _, column in self.figures()}
        everywhere = proven_mark(number for each in numbers.values() for number in each)
        marks: dict[Column | None, str | None] = {column: proven_mark(numbers[column]) for column in numbers}
        return marks | {None: everywhere or ("." if self.table.grid.delimiter == "," else None)}

    def value_or_none(self, row: Row, name: str, column: Column | None) -> Measured | None:
        try:
            return self.value(row, name, column) if column else None
        except InputError:
            return None

    def size(self, row: Row, name: str, column: Column | None) -> float | None:
        """Near enough to compare: in hours, or in the first unit of its kind. None if it cannot be read."""
        figure = self.value_or_none(row, name, column)
        return None if figure is None else float(figure.value) * float(figure.unit.size)


def _is_money(name: str, column: Column) -> bool:
    return "cost" in (resource_family(name), resource_family(column.title))


def rounding_of(column: Column, row: Row) -> float:
    """Half of the last digit that is written, as a share of the number."""
    written = column.written(row)
    number = min(written.readings.values()) if written else Decimal(0)
    return abs(0.5 * 10.0 ** min(int(number.as_tuple().exponent), 300) / float(number)) if float(number) else 0.0
