"""How a problem's files were read. It travels with the problem, and changes none of its numbers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from redga.model.parts.lifetimes import Lifetime

# The roles of a column that gives no key. One that is only summed is a resource that nothing limits or minimises.
RESOURCE, SUMMED, FILTER, IGNORED = "resource", "summed", "selects rows", "ignored"
# The name of the one part that a subsystem's rows make together.
ASSEMBLY = "assembly"


class Column(NamedTuple):
    header: str
    role: str
    unit: str = ""  # in which the column is written
    resource: str = ""  # the name by which limits and formulas know it


class SkippedRow(NamedTuple):
    row: int  # as a spreadsheet numbers it
    text: str
    reason: str


class Source(NamedTuple):
    name: str
    sha256: str


@dataclass(frozen=True)
class Reading:
    warnings: tuple[str, ...] = ()
    columns: tuple[Column, ...] = ()
    skipped_rows: tuple[SkippedRow, ...] = ()
    sources: tuple[Source, ...] = ()
    units: Mapping[str, str] = field(default_factory=dict)  # of the resources that have one
    time_unit: str = ""  # of the mission time, the lifetimes and the repair times, where it is known
    exchange_rates: Mapping[str, Decimal] = field(default_factory=dict)
    # The base unit, such as `year`, in which each of `mission_time`, `life` (the parts'), `life_limit`, `mttr` and
    # `test_interval` was written.
    time_units: Mapping[str, str] = field(default_factory=dict)
    # Each life as it was written, such as `120 FIT at 50% duty`, by the part's name and its lifetime.
    lives: Mapping[tuple[str, Lifetime | None], str] = field(default_factory=dict)
    rows: str = ""  # what the rows of a subsystem are to each other, where the problem says so
    mission_is_given: bool = True  # false where the goal is a life, and redga chose a time at which to show chances
    # By the names of a subsystem and a part: its cells as they were written, by header, but for those names.
    # A part that is made of several rows has the cells on which they agree, and no figure that was added up.
    cells: Mapping[tuple[str, str], Mapping[str, str]] = field(default_factory=dict)
    is_sheet: bool = False  # whether a sheet was read by itself, with no problem file
