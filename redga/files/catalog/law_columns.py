"""Which of a catalog's columns give a subsystem's law, and whether the file means to use any."""

from collections.abc import Collection

from redga.files.catalog.columns import Column, is_same
from redga.files.catalog.notation import read_redundancy, read_truth
from redga.files.catalog.table import CatalogTable
from redga.files.doubts import LIFE_KEYS
from redga.files.problem.law_keys import CAPACITY, MTTR
from redga.files.problem.schema import LawSection
from redga.files.quantities.units import MONEY, parse_unit

WORD_KEYS = ("redundancy", "switch_model", "optional", "currency")
LAW_KEYS = tuple(LawSection.model_fields)

_SHARES = ("switch", "dormancy", "common_cause")


def settle_laws(table: CatalogTable, law_keys: Collection[str]) -> None:
    """Until the files use some law beyond doubt, a column named for one keeps the meaning of any other column."""
    is_on = _uses_laws(table, repaired=MTTR in law_keys)
    for column in table.columns_for(*LAW_KEYS, "duty_cycle", MTTR, CAPACITY, "currency"):
        is_wanted = column.key != "duty_cycle" and (is_on or column.key not in LAW_KEYS)
        is_wanted = is_wanted and (column.key != "demand" or CAPACITY in law_keys)
        if not column.is_stated and not (is_wanted and _fits(table, column)):
            column.key = ""


def may_have_demand(table: CatalogTable, repaired: bool) -> bool:
    """Whether the catalog's own columns switch `capacity` on."""
    demand = table.column("demand")
    if demand is None or not table.has_numbers(demand):
        return False
    has_capacity = any(CAPACITY in (column.key, column.resource) for column in table.columns)
    return demand.is_stated or (has_capacity and _fits(table, demand) and _uses_laws(table, repaired))


def _fits(table: CatalogTable, column: Column) -> bool:
    """Whether its cells are of the kind that its header proposes."""
    texts = table.filled_texts(column)
    if column.key == "redundancy":
        return any(map(read_redundancy, texts))
    if column.key == "optional":
        return any(map(read_truth, texts))
    if column.key == "currency":
        return any((unit := parse_unit(text)) and unit.kind == MONEY for text in texts) or len(set(texts)) > 1
    if column.key in _SHARES and not column.has_unit and any(value > 1 for value in table.plain_numbers(column)):
        return False
    if column.key in (*_SHARES, "demand") and not table.is_constant(column):
        return False
    return bool(texts) and (column.key in WORD_KEYS or table.has_numbers(column) or table.has_faults(column))


def _uses_laws(table: CatalogTable, repaired: bool) -> bool:
    sections = [table.section, *table.section.subsystems]
    return (
        repaired
        or any(getattr(section, key) is not None for section in sections for key in LAW_KEYS)
        or any(column.is_stated or _is_beyond_doubt(table, column) for column in table.columns_for(*LAW_KEYS))
        or {column.key for column in table.columns_for(*LIFE_KEYS)} == {"erlang_rate", "erlang_shape"}
    )


def _is_beyond_doubt(table: CatalogTable, column: Column) -> bool:
    """Headed by the key itself, with cells that could be nothing else. A `switch` or a `demand` alone might be."""
    if not is_same(column.header, column.key) or not _fits(table, column):
        return False
    if column.key == "redundancy":
        kinds = set(map(read_redundancy, table.filled_texts(column)))
        return None not in kinds and bool(kinds - {"active", "none"})
    if column.key == "demand":
        return any(is_same(other.header, CAPACITY) for other in table.columns_for(CAPACITY))
    return column.key == "common_cause"
