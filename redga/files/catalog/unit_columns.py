"""Columns that give each row's unit or currency for another column."""

import re

from redga.files.catalog.amounts import MONEY_WORDS
from redga.files.catalog.columns import Column, simplified
from redga.files.catalog.table import CatalogTable
from redga.files.doubts import LIFE_KEYS
from redga.files.problem.law_keys import CAPACITY, MTTR
from redga.files.quantities.units import CLOCKS, MONEY, parse_unit
from redga.files.vocabulary import Certainty

UNIT = "unit"

_UNIT_HEADER = re.compile(r"units?_(?:of|for)_(?P<of>.+)|(?:(?P<stem>.+)_)?(?:units?|uom|einheit|basis)")
_ANY_LIFE = ("", "time", "life", "rate", "reliability", "measure", "measurement")


def find_unit_columns(table: CatalogTable) -> None:
    """One is known by its header, or by cells that are all units of one kind."""
    for column in table.columns:
        if column.is_stated or column.is_named or column.key == "currency":
            continue
        match = _UNIT_HEADER.fullmatch(simplified(column.header))
        texts = set(table.filled_texts(column)) if match or not column.key else set()
        kind = _kind_of_all(texts)
        if match and texts and (kind or not table.has_numbers(column)):
            owner = _owner_by_header(table, column, (match["of"] or match["stem"] or "").replace("_", ""), texts)
        elif kind == MONEY and not table.column("currency"):
            column.use_as("currency", Certainty.SURE)
            continue
        elif kind and _are_only_units(column, texts):
            owner = next((other for other in _beside(table, column, kind) if not other.has_unit), None)
        else:
            continue
        if owner:
            owner.unit_column = column
            column.use_as(UNIT, Certainty.SURE)


def _kind_of_all(texts: set[str]) -> str:
    """`1000 h` and `1/h` count as units, though they read as numbers too; `800 h` does not."""
    kinds = set()
    for text in texts:
        unit = parse_unit(text)
        if unit is None or not re.fullmatch(r"10*|1/10+", str(unit.multiple)):
            return ""
        kinds.add(unit.kind if unit.kind in CLOCKS or not re.search(r"(?<![a-z^])\d", text) else "")
    return kinds.pop() if len(kinds) == 1 else ""


def _are_only_units(column: Column, texts: set[str]) -> bool:
    """Under a header that says nothing of units, lone letters may be grades, and `1 year` a warranty."""
    are_amounts = simplified(column.header) != "per" and any(re.match(r"\d+ ?[^\W\d]", text) for text in texts)
    return not are_amounts and any(len(text) > 1 or text == "h" for text in texts)


def _suits(column: Column, kind: str) -> bool:
    """A bill of materials has a `Unit` for its quantities, which may stand beside anything."""
    if kind in CLOCKS:
        return column.key in (*LIFE_KEYS, MTTR)
    is_money = bool(MONEY_WORDS & {*column.heading.name, column.resource})
    return column.key in ("", CAPACITY, "demand") and is_money == (kind == MONEY) and (is_money or not column.has_unit)


def _numeric(table: CatalogTable, but: Column) -> list[Column]:
    return [column for column in table.columns if column is not but and table.has_numbers(column)]


def _beside(table: CatalogTable, column: Column, kind: str) -> list[Column]:
    """The column on its left, if this kind of unit suits it; for a time, else the only one that it suits."""
    is_timed = kind in CLOCKS
    numeric = [other for other in _numeric(table, column) if not other.is_label]
    suited = [other for other in numeric if _suits(other, kind)]
    left = [other for other in numeric if other.position == column.position - 1]
    if left and (left[0] in suited or (is_timed and "time" in left[0].heading.name)):
        return left
    return suited if is_timed and len(suited) == 1 and _UNIT_HEADER.fullmatch(simplified(column.header)) else []


def _owner_by_header(table: CatalogTable, column: Column, stem: str, texts: set[str]) -> Column | None:
    """The nearest column that its header names, or else the one beside it."""
    owners = [other for other in _numeric(table, column) if stem and stem in simplified(other.header).replace("_", "")]
    kinds = sorted({unit.kind for unit in map(parse_unit, texts) if unit} - {""})
    if not owners and kinds and (kinds[0] not in CLOCKS or stem in _ANY_LIFE):
        owners = _beside(table, column, kinds[0])
    return min(owners, key=lambda other: abs(column.position - 0.5 - other.position), default=None)
