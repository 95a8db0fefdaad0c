"""The keys of a problem file that say how to read its catalog, and what else the survey must know of the problem."""

import re
from collections.abc import Iterable, Mapping
from enum import Enum, auto
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator

from redga.files.document import Exact, Name, Section, Text, to_whole
from redga.files.quantities.values import Measured, to_duration
from redga.model.errors import InputError

Duration = Annotated[Measured, PlainValidator(to_duration)]
Factor = Annotated[Exact, Field(gt=0)]
Rows = Literal["alternatives", "assembly", "modes"]


def _to_list(value: object) -> object:
    return value if isinstance(value, list) else [value]


def _to_rows(value: object) -> range:
    """`14`, or `12-40`."""
    first, dash, last = re.sub("[\u2013\u2014]", "-", str(value)).partition("-")
    if not (first and dash):
        return range(to_whole(value), to_whole(value) + 1)
    if to_whole(first) > to_whole(last):
        raise InputError(f"the range {value} runs backward")
    return range(to_whole(first), to_whole(last) + 1)


def in_order(ranges: Iterable[range]) -> list[range]:
    """With those that overlap joined, so that a row can be looked up by bisection."""
    joined: list[range] = []
    for rows in sorted(ranges, key=lambda each: each.start):
        if joined and rows.start < joined[-1].stop:
            joined[-1] = range(joined[-1].start, max(joined[-1].stop, rows.stop))
        else:
            joined.append(rows)
    return joined


def _to_mapping(value: object) -> object:
    """An entry without a value is not there."""
    return {key: each for key, each in value.items() if each is not None} if isinstance(value, Mapping) else value


def _to_cell(value: object) -> object:
    return "" if value is None else str(value) if isinstance(value, int | float) else value


Names = Annotated[list[Name], BeforeValidator(_to_list)]
RowRanges = Annotated[
    list[Annotated[range, PlainValidator(_to_rows)]], BeforeValidator(_to_list), AfterValidator(in_order)
]
Cells = Annotated[list[Annotated[str, BeforeValidator(_to_cell)]], BeforeValidator(_to_list)]


class CatalogSection(Section):
    """The keys that only a file with a catalog may have."""

    catalog: Text | None = None
    sheet: Name | None = None
    columns: Annotated[dict[Name, Names], BeforeValidator(_to_mapping)] | None = None
    unit_columns: dict[Name, Name] | None = None
    ignore_columns: Names | None = None
    where: dict[Name, Cells] | None = None
    ignore_rows: RowRanges | None = None
    keep_rows: RowRanges | None = None
    hidden_rows: Literal["skip", "keep"] | None = None
    struck_rows: Literal["skip", "keep"] | None = None
    rename_subsystems: dict[Name, Name] | None = None
    factors: dict[Name, Factor] | None = None
    decimal: Literal[".", ","] | None = None
    encoding: Name | None = None


class ReadingSection(CatalogSection):
    """With the keys that say how to read any parts, from a catalog or inline."""

    reading: Literal["explicit"] | None = None
    mission_time: Duration | None = None
    rows: Rows | None = None
    units: dict[Name, Text] | None = None
    exchange_rates: dict[Name, Factor] | None = None
    reliability_at: Duration | None = None


class Mode(Enum):
    SHEET = auto()  # a sheet by itself: with an open question there is no answer
    FILE = auto()  # behind a problem file: a question becomes a warning, and spare columns of numbers are summed
    EXPLICIT = auto()  # as SHEET, and each column must be mapped or ignored by name


class Goal(NamedTuple):
    """What the rest of the problem asks of its parts."""

    mode: Mode
    resources: tuple[str, ...]  # the names that it limits, minimises, lists or uses in formulas
    repair: bool | None  # None if only the parts can tell
    needs_mission: bool  # a life needs none
    laws: frozenset[str]  # the keys of a law that it gives anywhere
    subsystems: Mapping[str, Mapping[str, Any]]  # the keys that it gives to each, by name
    structured: frozenset[str]  # the subsystems in its `structure` or `paths`
