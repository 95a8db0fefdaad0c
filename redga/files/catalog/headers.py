"""What a catalog's columns mean."""

import re
from collections.abc import Collection
from decimal import Decimal
from typing import NamedTuple

from redga.files.problem_schema import CatalogSection
from redga.files.sheets import HEADER_ROWS, Cell, Sheet
from redga.model.errors import InputError, suggestion

SUBSYSTEM, COMPONENT = "subsystem", "component"
SUBSYSTEM_KEYS = ("k", "n_max")
TIMED_KEYS = ("failure_rate", "mtbf", "weibull_scale")
LIFE_KEYS = ("reliability", "unreliability", *TIMED_KEYS, "weibull_shape")
KNOWN_KEYS = (SUBSYSTEM, COMPONENT, *SUBSYSTEM_KEYS, "max_count", *LIFE_KEYS)

# Used only where no column has the key's own name.
_ALIASES = {SUBSYSTEM: ("subsystem_name",), COMPONENT: ("component_name", "part_name", "part", "name")}
# Columns of numbers that are labels, not amounts.
_LABEL = re.compile(
    r"(.*_)?(id|no|nr|num|number|code|sku|ref|index|row|line|item|year|date|rev|revision|name"
    r"|notes?|comments?|remarks?|description|supplier|vendor|manufacturer)|unnamed.*|"
)
_UNIT = re.compile(r"\s*(?:[(\[](.*)[)\]]|(%))\s*$")
_RATE_UNITS = {r"fits?|.*billion.*": Decimal("1e-9"), r"fpmh|.*million.*": Decimal("1e-6")}
_PLAIN_UNIT = re.compile(
    r"(failures?|f|1)? ?(/|per )? ?"
    r"(?P<time>h|hrs?|hours?|d|days?|y|yrs?|years?|a|s|min|months?|weeks?|cycles?|km)(\^?-1)?"
)
_SAME_TIME = {"h": "hour", "hr": "hour", "d": "day", "y": "year", "yr": "year", "a": "year"}


class Column(NamedTuple):
    position: int
    header: str
    key: str
    unit: str
    required: bool  # if not, it is a resource only if it is all numbers

    @property
    def rate_factor(self) -> Decimal | None:
        """For failure rates in FIT or per million hours: the factor that makes them per hour."""
        factors = (factor for pattern, factor in _RATE_UNITS.items() if re.fullmatch(pattern, self.unit.lower()))
        return next(factors, None) if self.key == "failure_rate" else None

    @property
    def time_unit(self) -> str | None:
        """Empty if the header gives no unit, and None if it gives one that is not understood."""
        if not self.unit or self.rate_factor:
            return "hour" if self.unit else ""
        match = _PLAIN_UNIT.fullmatch(self.unit.lower())
        unit = match and (match["time"].removesuffix("s") or "second")
        return _SAME_TIME.get(unit, unit) if unit else None


def simplified(header: Cell) -> str:
    """`Failure Rate (1/h)` is `failure_rate`."""
    return "_".join(re.findall(r"[^\W_]+", _UNIT.sub("", str(header)).lower()))


def _same(header: Cell, name: str) -> bool:
    return simplified(header).replace("_", "") == simplified(name).replace("_", "")


def is_header(cells: list[Cell], section: CatalogSection) -> bool:
    names = [
        SUBSYSTEM,
        *_ALIASES[SUBSYSTEM],
        *(name for pair in (section.columns or {}).items() if SUBSYSTEM in pair for name in pair),
    ]
    return len(cells) > 1 and any(_same(cell, name) for cell in cells for name in names)


def missing_header(sheet: Sheet) -> InputError:
    if not sheet.rows:
        return InputError(f"{sheet.source}: the file is empty")
    widest = max(sheet.rows[:HEADER_ROWS], key=lambda row: len(row.cells))
    seen = ", ".join(repr(str(cell)[:30]) for cell in widest.cells[:8])
    return InputError(
        f"{sheet.source}: no header row has a 'subsystem' column (row {widest.number} has {seen}); "
        "name yours in the problem file, as in 'columns: {subsystem: Assembly}'"
    )


def read_columns(
    place: str, headers: list[str], section: CatalogSection, mentioned: Collection[str]
) -> dict[str, Column]:
    """The columns by key. `mentioned` are the names that the problem file uses as resources."""
    ignored = {_index_of(place, headers, name) for name in section.ignore_columns or []}
    mapped = dict(_mapping(place, headers, *pair) for pair in (section.columns or {}).items())
    keys = {index: key for key, index in mapped.items()}
    for index, header in enumerate(headers):
        if index not in keys and index not in ignored:
            key = next((name for name in (*KNOWN_KEYS, *mentioned) if _same(header, name)), simplified(header))
            if key not in mapped:
                keys[index] = key
    for key, aliases in _ALIASES.items():
        if key not in keys.values() and (found := [i for alias in aliases for i in keys if keys[i] == alias]):
            keys[found[0]] = key
    columns: dict[str, Column] = {}
    for index, key in sorted(keys.items()):
        required = key in (*KNOWN_KEYS, *mentioned, *mapped)
        if not required and _LABEL.fullmatch(key):
            continue
        if key in columns:
            both = f"the columns {columns[key].header!r} and {headers[index]!r} both give {key}"
            raise InputError(f"{place}: {both}; rename one, or choose with 'columns:'")
        unit = _UNIT.search(headers[index])
        columns[key] = Column(index, headers[index], key, (unit[1] or unit[2] or "").strip() if unit else "", required)
    if SUBSYSTEM not in columns or not columns.keys() & set(LIFE_KEYS):
        lacking = "reliability" if SUBSYSTEM in columns else SUBSYSTEM
        raise InputError(
            f"{place}: no column gives the {lacking} among {', '.join(map(repr, headers[:12]))}; "
            f"name it in the problem file, as in 'columns: {{{lacking}: My header}}'"
        )
    return columns


def _matches(headers: list[str], name: str) -> list[int]:
    exact = [index for index, header in enumerate(headers) if header.casefold() == name.casefold()]
    return exact or [index for index, header in enumerate(headers) if _same(header, name)]


def _index_of(place: str, headers: list[str], name: str) -> int:
    matches = _matches(headers, name)
    if len(matches) != 1:
        cause = "several columns are" if matches else "no column is"
        raise InputError(f"{place}: {cause} headed {name!r}{'' if matches else suggestion(name, headers)}")
    return matches[0]


def _mapping(place: str, headers: list[str], key: str, header: str) -> tuple[str, int]:
    """An entry of `columns:`, which is as clear written the other way round."""
    if not _matches(headers, header) and _matches(headers, key):
        key, header = header, key
    return key, _index_of(place, headers, header)
