"""A column of amounts, such as a resource, with every cell in one unit."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from redga.files.catalog.columns import Column
from redga.files.catalog.table import CatalogTable
from redga.files.document import is_number, to_decimal
from redga.files.findings import hint
from redga.files.headings import combined
from redga.files.quantities.units import MONEY, NUMBER, PERCENT, Unit, is_known, opaque_unit, parse_unit, scaled
from redga.files.sheets.cells import Number, Row
from redga.model.errors import InputError

MONEY_WORDS = {"cost", "price", "capex", "opex", "preis", "kosten", "prix"}
_MILLION = Unit(multiple=Fraction(10**6), text="m")


class _Amount(NamedTuple):
    row: Row
    value: Decimal
    unit: Unit | None  # as its own cell or row gives it


class Amounts(NamedTuple):
    values: dict[int, Decimal]  # by row number
    unit: Unit | None


def read_amounts(table: CatalogTable, column: Column, rows: Sequence[Row], target: Unit | None = None) -> Amounts:
    """In the `target` unit, or else in the one that the problem file, the header or the cells give, in that order."""
    name = column.key or column.resource
    header = _header_unit(column)
    amounts = [_amount(table, column, row, header) for row in rows]
    if header and _is_remark(header, {amount.unit.kind for amount in amounts if amount.unit}):
        header = None
    stated = table.units.get(name)
    own = header if header and (header.kind or not stated) else stated
    unit = target or stated or (own if own and own.kind else _unit_of_cells(table, column, amounts, own))
    factor = (table.section.factors or {}).get(name)
    values = {}
    for row, value, given in amounts:
        with table.at(row, column):
            if given == PERCENT and not (unit == PERCENT and any(amount.unit is None for amount in amounts)):
                values[row.number] = value / 100
            else:
                given = given or (None if factor else own)
                values[row.number] = _converted(table, column, value, given, unit) * (factor or 1)
    column.unit_read = "" if unit is None or (factor and not stated) else unit.text
    return Amounts(values, unit)


def _header_unit(column: Column) -> Unit | None:
    unit = combined(column.heading.units) if not column.heading.unknown else None
    if unit is None and column.unit_text and (column.heading.unknown or column.heading.units):
        return parse_unit(column.unit_text) or opaque_unit(column.unit_text)
    return _MILLION if unit and unit.text == "m" and _is_money(column) else unit


def _is_remark(header: Unit, kinds_of_cells: set[str]) -> bool:
    """Whether the cells give the unit and the header only a remark, as `$5` does under `Cost (list)`."""
    if MONEY in kinds_of_cells:
        return header.kind not in ("", MONEY)
    return bool(kinds_of_cells - {"", header.kind}) and not is_known(header) and header.text.isalpha()


def _amount(table: CatalogTable, column: Column, row: Row, header: Unit | None) -> _Amount:
    value, unit = table.number(row, column)
    if unit is not None and (unit == NUMBER or not is_known(unit)):  # `5 pcs`, or a remark in a number format
        unit = None
    if unit is not None and not unit.kind and unit != PERCENT:  # `1.5k`
        is_repeat = header is not None and header.multiple == unit.multiple
        value, unit = value if is_repeat else scaled(value, unit.multiple), None
    beside = column.unit_column or (table.column("currency") if _is_money(column, header, unit) else None)
    if beside and not table.is_blank(row, beside):
        text = table.text(row, beside)
        named = parse_unit(text) or (Unit(MONEY, text, text=text) if beside.key == "currency" else opaque_unit(text))
        unit = replace(named, multiple=unit.multiple) if unit and unit.kind == MONEY else unit or named
    if unit and unit.kind == MONEY and unit.multiple == 1 and header and header.kind in ("", MONEY):
        unit = replace(unit, multiple=header.multiple)  # `$1.5` under `Cost (k$)`
    return _Amount(row, value, unit)


def _is_money(column: Column, *units: Unit | None) -> bool:
    words = {*column.heading.name, column.resource}
    return bool(words & MONEY_WORDS) or any(unit is not None and unit.kind == MONEY for unit in units)


def _unit_of_cells(table: CatalogTable, column: Column, amounts: Sequence[_Amount], header: Unit | None) -> Unit | None:
    """The largest that they use; for money, the commonest currency. `header` is at most a multiplier."""
    units = Counter(amount.unit for amount in amounts if amount.unit and amount.unit.kind)
    if not units:
        return header
    commonest = units.most_common(1)[0][0]
    if commonest.kind == MONEY:
        rates = table.section.exchange_rates or {}
        currency = next((name for name, rate in rates.items() if rate == 1), commonest.base)
        multiple = header.multiple if header else NUMBER.multiple
        return Unit(MONEY, currency, multiple, text=f"{header.text if header else ''} {currency}".strip())
    largest = max((unit for unit in units if unit.converts_to(commonest)), key=lambda unit: unit.size)
    settle = hint("units", {column.key or column.resource: largest.text})
    bare = [amount.row for amount in amounts if amount.unit is None and amount.value]
    is_format = all(isinstance(amount.row.cell(column.position), Number) for amount in amounts)
    if bare and (column.is_named or column.key) and not (is_format and len(units) == 1 and not column.unit_column):
        cause = f"no unit, where other rows have {commonest.text!r}; give the column's unit, as in {settle}"
        raise InputError(f"{table.place(bare[0], column)}: {cause}")
    if len(units) > 1 and _could_be_meant_otherwise(table, column, amounts, largest):
        mixed = " and ".join(unit.text for unit in units)
        cause = f"the cells are in {mixed}, so they and any limit are taken in {largest.text}"
        table.findings.warn(table.place(column=column), f"{cause}; give the unit that you mean, as in {settle}")
    return largest


def _could_be_meant_otherwise(table: CatalogTable, column: Column, amounts: Sequence[_Amount], unit: Unit) -> bool:
    """A limit of 5 is not in grams if no part is that light. A formula or a demand gives no such clue."""
    limit = (table.section.limits or {}).get(column.resource)
    if not is_number(limit) or table.section.formulas:
        return bool(column.key) or (column.is_named and bool(table.section.formulas))
    sizes = [(amount.value, amount.unit.size) for amount in amounts if amount.unit and amount.value]
    least = min((scaled(value, size) for value, size in sizes), default=0)
    return any(size < unit.size and scaled(to_decimal(limit), size) >= least for _, size in sizes)


def _converted(table: CatalogTable, column: Column, value: Decimal, given: Unit | None, unit: Unit | None) -> Decimal:
    if given is None or unit is None or given == unit:
        return value
    if given.converts_to(unit):
        return scaled(value, given.size / unit.size)
    if given.kind == unit.kind == MONEY:
        return scaled(value * _exchange_rate(table, column, given, unit), given.size / unit.size)
    if column.is_named or column.key:
        raise InputError(f"{given.text!r} cannot be converted to {unit.text!r}, the unit of its column")
    settle = f"mend them, or leave it out with {hint('ignore_columns', [column.header])}"
    table.findings.warn(table.place(column=column), f"its cells are in units that cannot be added up; {settle}")
    return value


def _exchange_rate(table: CatalogTable, column: Column, given: Unit, unit: Unit) -> Decimal:
    rates = {Unit(MONEY, name): rate for name, rate in (table.section.exchange_rates or {}).items()}
    source, target = (
        next((rates[known] for known in rates if known.converts_to(each)), None) for each in (given, unit)
    )
    if source is not None:
        return source / (target or 1)
    settle = f"convert it, or give each currency's worth in {unit.base} under 'exchange_rates:'"
    currency = table.column("currency")
    if rates or (currency is None and column.is_named):
        raise InputError(f"this is in {given.base}, another currency than the column's ({unit.base}); {settle}")
    cause = f"{column.header!r} is in several currencies, which are added up as if they were one"
    table.findings.warn(table.place(column=currency or column), f"{cause}; {settle}")
    return Decimal(1)


def read_fraction(table: CatalogTable, row: Row, column: Column) -> Decimal:
    """A probability or a share, which may be written as a percentage or in parts per million."""
    value, unit = table.number(row, column)
    factor = (table.section.factors or {}).get(column.key)
    header = table.units.get(column.key) or fraction_unit(column)
    if column.unit_column and not table.is_blank(row, column.unit_column):
        header = parse_unit(table.text(row, column.unit_column)) or header
    with table.at(row, column):
        if unit is not None and is_known(unit) and unit != NUMBER:
            if unit.kind or unit.multiple > 1:
                raise InputError(f"{table.text(row, column)!r} is not a number between 0 and 1, nor a percentage")
            value = scaled(value, unit.multiple)
        else:
            value = value * factor if factor else scaled(value, header.multiple)
        if 1 < value <= 100:
            cause = f"{table.text(row, column)} is more than 1; for a percentage, put % after it or (%) in the header"
            raise InputError(f"{cause}, or write {hint('units', {column.key: '%'})}")
    column.unit_read = "" if factor else header.text
    return value


def fraction_unit(column: Column) -> Unit:
    """A percent sign may come with a time, as in `% per year`."""
    for unit in column.heading.units:
        if not unit.kind and unit.multiple < 1:
            return unit
        if "%" in unit.text:
            return PERCENT
    return NUMBER
