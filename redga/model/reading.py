"""How a problem's files were read. It travels with the problem, and changes none of its numbers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

# The roles of a column that gives no key. One that is only summed is a resource that nothing limits or minimises.
RESOURCE, SUMMED, IGNORED = "resource", "summed", "ignored"


class Column(NamedTuple):
    header: str
    role: str
    unit: str = ""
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
