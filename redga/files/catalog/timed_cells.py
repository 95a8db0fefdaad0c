"""A catalog's times and rates, each with its unit: from its cell, its row, the problem file or the header."""

import math
import re
from decimal import Decimal

from redga.files.catalog.columns import Column
from redga.files.catalog.table import CatalogTable
from redga.files.findings import hint
from redga.files.headings import combined
from redga.files.quantities.times import RATE_KEYS, Measured, timed_unit
from redga.files.quantities.units import CLOCKS, NUMBER, PERCENT, Unit, parse_unit, scaled
from redga.files.sheets.cells import Number, Row
from redga.model.errors import InputError

# Under these words a rate is often in percent, though the header does not say so. From what figure on is that likely?
_USUAL_PERCENTAGES = {"afr": 0.05, "annualised": 0.05, "annual": 0.3}


def read_time(table: CatalogTable, row: Row, column: Column) -> Measured:
    value, own = table.number(row, column)
    is_rate = column.key in RATE_KEYS
    if own is not None and own.kind not in ("", *CLOCKS) and isinstance(row.cell(column.position), Number):
        _warn_of_stray_format(table, column, own)
        own = None
    if own is not None and own.kind:
        with table.at(row, column):
            return Measured(value, timed_unit(own, own.text, is_rate))
    unit = _row_unit(table, row, column) or _column_unit(table, column)
    if own is not None and own != NUMBER:  # `50k`, `1.2%`
        is_repeat = own == PERCENT and re.search(r"%|per ?cent|pct", unit.text, re.IGNORECASE)  # under `%/1000 h`
        unit = unit if is_repeat else combined((unit, own)) or unit
    elif factor := (table.section.factors or {}).get(column.key):
        value *= factor
    _warn_of_vague_rate(table, column, Measured(value, unit))
    return Measured(value, unit)


def _warn_of_stray_format(table: CatalogTable, column: Column, unit: Unit) -> None:
    if column.key not in (*table.units, *(table.section.factors or {})):
        cause = f"its number format shows {unit.text!r}, which is no unit for it and is passed over"
        table.findings.warn(table.place(column=column), f"{cause}; give the unit of {column.key} under 'units:'")


def _row_unit(table: CatalogTable, row: Row, column: Column) -> Unit | None:
    if column.unit_column is None or table.is_blank(row, column.unit_column):
        return None
    text = table.text(row, column.unit_column)
    with table.at(row, column.unit_column):
        return timed_unit(parse_unit(text), text, column.key in RATE_KEYS)


def _column_unit(table: CatalogTable, column: Column) -> Unit:
    """Under `units:` the problem file overrules the header, and under `factors:` it sets the header aside."""
    heading = column.heading
    is_only = column.is_stated or len(table.columns_for(column.key)) == 1
    if column.key in table.units and (is_only or not heading.units):
        unit = table.units[column.key]
    elif column.key in (table.section.factors or {}) or not (heading.units or heading.unknown):
        unit = NUMBER
    else:
        text = heading.unknown or ", ".join(unit.text for unit in heading.units)
        try:
            unit = timed_unit(None if heading.unknown else combined(heading.units), text, column.key in RATE_KEYS)
        except InputError as error:
            settle = f"give the unit of {column.key} under 'units:', or its factor under 'factors:'"
            raise InputError(f"{table.place(column=column)}: {error}; {settle}") from None
    column.unit_read = unit.text
    return unit


def _warn_of_vague_rate(table: CatalogTable, column: Column, rate: Measured) -> None:
    unit = rate.unit
    if column.key in (*table.units, *(table.section.factors or {})):
        return
    if rate.value >= _USUAL_PERCENTAGES.get(unit.text.lower().replace("z", "s"), math.inf):
        cause = "has no percent sign, so it is taken as a fraction for each year"
        settle = f"for percentages write {hint('units', {column.key: '%/year'})}, and otherwise 1/year"
    elif not unit.kind and (unit == PERCENT or unit.text.lower() == "ppm"):
        cause = f"{unit.text!r} does not say over what time, so it is taken for each unit of mission_time"
        settle = f"give the whole unit, as in {hint('units', {column.key: f'{unit.text}/year'})}"
    else:
        return
    table.findings.warn(table.place(column=column), f"{cause}; {settle}")


def quoted_time(column: Column) -> Measured | None:
    """The time for which a header says that its reliabilities hold, as `R (1000 h)` and `Failures (%/year)` do."""
    for unit in column.heading.units:
        if unit.kind in CLOCKS or (not unit.kind and unit.text.isdigit()):
            multiple = unit.multiple / PERCENT.multiple if "%" in unit.text else unit.multiple
            return Measured(scaled(Decimal(1), 1 / multiple if unit.per else multiple), unit.base_unit)
    return None
