"""Each column's role, settled by its cells and by what the problem asks for.

A header alone only proposes a key. A column that does not get it is summed or ignored as any other, with a warning.
"""

import re
from collections.abc import Collection

from redga.files.catalog.columns import COMPONENT, DESCRIPTION, SUBSYSTEM, Column, missing_life, simplified
from redga.files.catalog.law_columns import settle_laws
from redga.files.catalog.notation import is_unmistakable_voting, read_redundancy, read_voting
from redga.files.catalog.numbers import Written
from redga.files.catalog.suspects import suspected
from redga.files.catalog.table import CatalogTable
from redga.files.doubts import LIFE_KEYS, SUBSYSTEM_KEYS
from redga.files.findings import hint
from redga.files.problem.law_keys import CAPACITY, MTTR, QUANTITY
from redga.files.quantities.units import MONEY, PERCENT
from redga.files.sheets.cells import Fault, Number, Row
from redga.files.vocabulary import Certainty
from redga.model.errors import InputError
from redga.model.measure import WITH_REPAIR, WITHOUT_REPAIR

_PAIRS = (("weibull_scale", "weibull_shape"), ("erlang_rate", "erlang_shape"))
# What to show beside a part that is only numbered, best first.
_DESCRIPTIONS = (
    r".*description|desc|bezeichnung",
    r"model.*|product|option|alternative|candidate|choice|variant|type",
    r"(.*_)?(part_?(no|number)|p_?n|mpn|sku)",
    "item",
    r"manufacturer|make|supplier|vendor",
)


def propose_lives(table: CatalogTable) -> None:
    """Keep the columns that could give a part's reliability. A vague name, such as `Rate`, is a last resort."""
    for column in table.columns_for(*LIFE_KEYS):
        if not column.is_stated and not table.has_numbers(column) and not table.has_faults(column):
            column.key = ""
    if table.column("weibull_scale") and not table.column("weibull_shape"):
        for column in table.columns_for("common_cause"):
            if column.heading.name == ("beta",) and not column.is_stated:
                column.use_as("weibull_shape", Certainty.SURE)
    for pair in _PAIRS:
        columns = table.columns_for(*pair)
        is_whole = {column.key for column in columns} == set(pair)
        best = max((column.certainty for column in columns), default=Certainty.HINTED)
        for column in columns:
            if is_whole:
                column.certainty = best
            elif not column.is_stated:
                column.key = ""
    lives = table.columns_for(*LIFE_KEYS)
    if any(column.certainty > Certainty.LIKELY and column.key not in WITH_REPAIR for column in lives):
        _release([column for column in lives if column.certainty == Certainty.LIKELY])


def settle_roles(table: CatalogTable, law_keys: Collection[str]) -> None:
    """`law_keys` are those of a component that the problem file has switched on."""
    repaired = MTTR in law_keys
    _settle_lives(table, law_keys)
    if not table.columns_for(*LIFE_KEYS):
        raise missing_life(table.header_place, table.columns, repaired)
    _settle_counts(table, is_assembly=QUANTITY in law_keys)
    settle_laws(table, law_keys)
    _keep_one_for_each_key(table)
    _find_resources(table)
    _find_description(table)


def _release(columns: list[Column]) -> None:
    """A column that was mapped to a key that the problem does not use is summed under that name."""
    for column in columns:
        if column.certainty == Certainty.MAPPED:
            column.resource = column.key
        column.key = ""


def _claim(table: CatalogTable, keys: Collection[str]) -> None:
    """A key that is switched on is no resource, though a limit may have its name."""
    for column in table.columns:
        if column.resource in keys:
            column.use_as(column.resource, Certainty.STATED)


def _settle_lives(table: CatalogTable, law_keys: Collection[str]) -> None:
    _claim(table, law_keys)
    _release([column for column in table.columns_for(MTTR, CAPACITY, *WITH_REPAIR) if column.key not in law_keys])
    if MTTR in law_keys:
        for column in table.columns_for(*WITHOUT_REPAIR):
            column.key, column.is_named = "", True
    # Beside another lifetime on every row, Erlang parameters are amounts until the problem file says otherwise.
    erlang = table.columns_for("erlang_rate", "erlang_shape")
    others = [column for column in table.columns_for(*LIFE_KEYS) if column.is_stated and column not in erlang]
    is_needed = any(all(table.is_blank(row, column) for column in others) for row in table.parts())
    if not is_needed and not any(column.is_stated for column in erlang):
        _release(erlang)


def _is_count(table: CatalogTable, column: Column, least: int) -> bool:
    def fits(row: Row) -> bool:
        written = table.written(row, column)
        if written is None:
            return table.is_blank(row, column) or (
                column.key != "max_count" and bool(read_voting(table.text(row, column)))
            )
        value = min(written.readings.values())
        return value >= least and value == int(value) and not (written.unit and written.unit.kind)

    is_open = column.key == "max_count" and table.has_numbers(column)  # its other cells may say "no limit"
    rows = [row for row in table.rows if not is_open or table.written(row, column)]
    return bool(table.filled_texts(column)) and all(map(fits, rows))


def _settle_counts(table: CatalogTable, is_assembly: bool) -> None:
    """k, n_max, max_count and the quantity, whose names overlap."""
    for column in table.columns:
        texts = table.filled_texts(column)
        if (column.is_free or column.key == "redundancy") and not column.is_stated and not column.is_label:
            is_voting = column.heading.key in ("k", "redundancy") or any(map(is_unmistakable_voting, texts))
            if is_voting and all(map(read_voting, texts)) and not all(map(read_redundancy, texts)):
                column.use_as("k", Certainty.LIKELY)
    for column in table.columns_for("k"):
        is_open = not column.is_stated and table.has_numbers(column) and not table.column(QUANTITY)
        if column.could_be_quantity and is_open and (is_assembly or not table.is_constant(column)):
            column.use_as(QUANTITY, Certainty.LIKELY)
    for column in table.columns_for("k", "n_max", "max_count"):
        is_per_part = column.key == "max_count"
        fits = _is_count(table, column, least=0 if is_per_part else 1) and (is_per_part or table.is_constant(column))
        if not column.is_stated and not fits:
            column.key = ""
    for column in table.columns_for(QUANTITY):
        if not is_assembly or not (column.is_stated or table.has_numbers(column) or table.has_faults(column)):
            _release([column])


def _keep_one_for_each_key(table: CatalogTable) -> None:
    """The surest name wins. Only a part's life may be given twice, and must then agree."""
    for key in (SUBSYSTEM, COMPONENT, *SUBSYSTEM_KEYS, "max_count", MTTR, CAPACITY, QUANTITY, *sum(_PAIRS, ())):
        columns = sorted(table.columns_for(key), key=lambda column: (-column.certainty, column.heading.is_line_total))
        if len(columns) > 1 and columns[1].is_stated:
            raise _both_give(table, columns[0], columns[1], key)
        _release(columns[1:])


def _both_give(table: CatalogTable, first: Column, second: Column, key: str) -> InputError:
    both = f"the columns {first.header!r} and {second.header!r} both give {key}"
    return InputError(f"{table.header_place}: {both}; rename one, or choose with 'columns:'")


def _is_amount(row: Row, column: Column, written: Written | None) -> bool:
    """Under a header without a unit, `24 V` or `10k` is a rating rather than something to add up."""
    if written is None or written.unit is None or isinstance(row.cell(column.position), Number):
        return written is not None
    return written.unit == PERCENT or written.unit.kind == MONEY or bool(column.unit_text or column.heading.units)


def _find_resources(table: CatalogTable) -> None:
    """Any other column is summed if it is all numbers."""
    parts, seen = table.parts(), dict[str, Column]()
    for column in table.columns:
        if column.is_free and not column.resource and not column.is_label:
            gaps = [row for row in parts if not _is_amount(row, column, table.written(row, column))]
            faults = [row for row in gaps if isinstance(row.cell(column.position), Fault)]
            if not gaps:
                column.resource = simplified(column.header)
            elif faults or (2 * len(gaps) <= len(parts) and not suspected(table, column)):
                _warn_of_gap(table, (faults or gaps)[0], column)
        if column.resource and seen.setdefault(column.resource, column) is not column:
            raise _both_give(table, seen[column.resource], column, column.resource)


def _warn_of_gap(table: CatalogTable, row: Row, column: Column) -> None:
    cell = row.cell(column.position)
    cause = cell.cause if isinstance(cell, Fault) else "no plain number; fill it in to make the column a resource"
    settle = f"until then the column is left out, which {hint('ignore_columns', [column.header])} confirms"
    table.findings.warn(table.place(row, column), f"{cause}; {settle}")


def _find_description(table: CatalogTable) -> None:
    component = table.column(COMPONENT)
    if table.column(DESCRIPTION) or (component and not any(map(is_only_numbered, table.filled_texts(component)))):
        return
    unused = [column for column in table.columns if column.is_free and table.filled_texts(column)]
    for pattern in _DESCRIPTIONS:
        for column in unused:
            if re.fullmatch(pattern, simplified(column.header)) and not column.resource:
                column.use_as(DESCRIPTION, Certainty.SURE)
                return


def is_only_numbered(name: str) -> bool:
    return not re.search(r"[^\W\d]", name)
