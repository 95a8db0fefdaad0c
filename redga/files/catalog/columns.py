"""What a catalog's columns mean, as far as their headers and the problem file say."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from redga.files.doubts import LIFE_KEYS, SUBSYSTEM_KEYS
from redga.files.findings import hint
from redga.files.headings import Heading, read_heading
from redga.files.lookalikes import CONVERSIONS, plausible_key
from redga.files.problem.schema import ProblemSection
from redga.files.sheets import HEADER_ROWS, Sheet
from redga.files.sheets.cells import Cell
from redga.files.vocabulary import Certainty, described, words_of
from redga.model.errors import InputError, suggestion

SUBSYSTEM, COMPONENT, DESCRIPTION = "subsystem", "component", "description"
# These keys are never resources. Any other may be, in a file that does not use its law.
OWN_KEYS = (
    *(SUBSYSTEM, COMPONENT, "k", "n_max", "max_count"),
    *("reliability", "unreliability", "failure_rate", "mtbf", "weibull_scale", "weibull_shape"),
)
KEYS = (
    *OWN_KEYS,
    *LIFE_KEYS,
    *SUBSYSTEM_KEYS,
    "mttr",
    "capacity",
    "quantity",
    "duty_cycle",
    "currency",
    DESCRIPTION,
    "reliability_at",
)

# Used only where no column has the key's own name.
_ALIASES = {SUBSYSTEM: ("subsystem_name",), COMPONENT: ("component_name", "part_name", "part", "name")}
_LIKE_SUBSYSTEM = re.compile(r"sub.?system|assembly|function|block|stage|module|group|system|equipment|category", re.I)
_LIKE_PART = re.compile(r"component|part|name|description|item", re.IGNORECASE)
# Columns of numbers that are labels, not amounts.
_LABEL = re.compile(
    r"(.*_)?(id|no|nr|num|number|code|sku|ref|index|row|line|item|year|date|rev|revision|name"
    r"|notes?|comments?|remarks?|description|supplier|vendor|manufacturer)|unnamed.*|"
)
_LAST_BRACKET = re.compile(r"\s*(?:[(\[](.*)[)\]]|(%))\s*$")


@dataclass(eq=False)
class Column:
    """A column has a `key`, or else is summed as a `resource`, or else is ignored. Its cells may yet change that."""

    position: int
    header: str
    heading: Heading
    unit_text: str  # in its last bracket, or in the row of units
    key: str = ""
    certainty: Certainty = Certainty.HINTED
    resource: str = ""
    is_named: bool = False  # as a resource or to be ignored, by the problem file
    unit_column: "Column | None" = None
    unit_read: str = ""

    @property
    def is_stated(self) -> bool:
        return bool(self.key) and self.certainty >= Certainty.STATED

    @property
    def is_label(self) -> bool:
        return bool(_LABEL.fullmatch(simplified(self.header)))

    @property
    def has_unit(self) -> bool:
        """A lone `k` may be the letter."""
        return self.unit_text not in ("", "k", "-") or any(unit.text != "k" for unit in self.heading.units)

    @property
    def could_be_quantity(self) -> bool:
        """In a bill of materials, `No. required` is how many there are, rather than k."""
        words = set(self.heading.name)
        return "required" in words and not words & {"k", "minimum", "working"}

    @property
    def is_free(self) -> bool:
        """Whether nothing has claimed it so far."""
        return not self.key and not self.is_named

    def use_as(self, key: str, certainty: Certainty) -> None:
        self.key, self.certainty, self.resource = key, certainty, ""


def simplified(header: Cell) -> str:
    """`Failure Rate (1/h)` is `failure_rate`."""
    return "_".join(re.findall(r"[^\W_]+", _LAST_BRACKET.sub("", str(header)[:1000]).lower()))


def is_same(header: Cell, name: str) -> bool:
    return simplified(header).replace("_", "") == simplified(name).replace("_", "")


def subsystem_headers(section: ProblemSection) -> list[str]:
    mapped = [name for pair in (section.columns or {}).items() if SUBSYSTEM in pair for name in pair]
    return [SUBSYSTEM, *_ALIASES[SUBSYSTEM], *mapped]


def subsystem_position(cells: Sequence[Cell], names: Sequence[str]) -> int | None:
    """None if these cells are no header."""
    found = (position for position, cell in enumerate(cells) for name in names if is_same(cell, name))
    return next(found, None) if len(cells) > 1 else None


def missing_header(sheet: Sheet) -> InputError:
    if not sheet.rows:
        return InputError(f"{sheet.source}: the file is empty")
    widest = max(sheet.rows[:HEADER_ROWS], key=lambda row: len(row.cells))
    headers = [str(cell)[:30] for cell in widest.cells]
    likely = next(filter(_LIKE_SUBSYSTEM.search, headers), "") or next(filter(_LIKE_PART.search, headers), "ITS HEADER")
    return InputError(
        f"{sheet.source}: no header row has a 'subsystem' column (row {widest.number} has {_listed(headers)}); "
        f"name yours in the problem file, as in {hint('columns', {SUBSYSTEM: likely})}"
    )


def _listed(headers: Sequence[str]) -> str:
    return ", ".join(map(repr, headers[:12]))


def missing_life(place: str, columns: Sequence[Column], repaired: bool) -> InputError:
    measure = "availability" if repaired else "reliability"
    cause = f"no column gives the {measure} among {_listed([column.header for column in columns])}"
    for column in columns:
        key = plausible_key(column.heading)
        if key in ("availability", "unavailability") and not repaired:
            return InputError(f"{place}: {cause}; for a problem with repair, write 'maximize: availability'")
        if key == "b10":
            return InputError(f"{place}: {cause}; {column.header!r} looks like {described(key)}: {CONVERSIONS[key]}")
        if key in LIFE_KEYS and sum(plausible_key(other.heading) == key for other in columns) > 1:
            settle = f"name the one that is the whole {key} under 'columns:', or add a column for it"
            return InputError(f"{place}: {cause}; {settle}")
        if key in LIFE_KEYS and not column.is_named and not (repaired and key.endswith("reliability")):
            return InputError(f"{place}: {cause}; name it, as in {hint('columns', {key: column.header})}")
    keys = "mtbf, failure_rate or availability" if repaired else "reliability, unreliability, failure_rate or mtbf"
    return InputError(f"{place}: {cause}; name it under 'columns:' as one of {keys}")


def read_columns(place: str, headers: list[str], units: Mapping[int, str], section: ProblemSection) -> list[Column]:
    """A column that the problem file maps to two keys is there twice."""
    ignored = {_index_of(place, headers, name) for name in section.ignore_columns or []}
    mapped = dict(_mapping(place, headers, *pair) for pair in (section.columns or {}).items())
    named = section.named_resources
    columns = []
    for position, header in enumerate(headers):
        keys = [key for key, index in mapped.items() if index == position]
        for key in keys or [""]:
            column = _column(position, header, units.get(position, ""))
            columns.append(column)
            if key:
                _give_name(column, key, Certainty.MAPPED, named)
            elif position in ignored:
                column.is_named = True
            elif name := next((name for name in (*OWN_KEYS, *named) if is_same(header, name)), None):
                if name in mapped:
                    column.is_named = True  # another column has taken its place
                else:
                    _give_name(column, name, Certainty.STATED, named)
    _find_aliases(columns, named)
    for column in columns:
        if column.is_free and (key := plausible_key(column.heading)) in KEYS and column.heading.meaning:
            is_taken = key in mapped and key not in LIFE_KEYS
            if column.heading.meaning.certainty > Certainty.HINTED and not is_taken:
                column.use_as(key, column.heading.meaning.certainty)
    return columns


def _column(position: int, header: str, unit_row: str) -> Column:
    bracket = _LAST_BRACKET.search(header[:1000])
    unit_text = unit_row.strip("()[]") or (bracket[1] or bracket[2] or "" if bracket else "")
    return Column(position, header, read_heading(header, unit_row), unit_text.strip())


def _give_name(column: Column, name: str, certainty: Certainty, named: Sequence[str]) -> None:
    """The user's own resource wins over a law's key of the same name."""
    if name in OWN_KEYS or (name in KEYS and name not in named):
        column.use_as(name, certainty)
    else:
        column.resource, column.is_named = name, True


def _find_aliases(columns: list[Column], named: Sequence[str]) -> None:
    """Other headers for the names, and for the resources that the problem file needs: `Unit cost`, `weight_kg`."""
    for key, aliases in _ALIASES.items():
        found = [column for alias in aliases for column in columns if simplified(column.header) == alias]
        if not any(column.key == key for column in columns) and (free := [each for each in found if each.is_free]):
            free[0].use_as(key, Certainty.STATED)
    for name in named:
        words = tuple(words_of(name))
        found = [
            column
            for column in columns
            if column.heading.name in (words, ("unit", *words), (*words, "per", "unit"))
            and column.is_free
            and not any(unit.per for unit in column.heading.units)
        ]
        if len(found) == 1 and not any(column.resource == name for column in columns):
            found[0].resource, found[0].is_named = name, True


def _matches(headers: list[str], name: str) -> list[int]:
    exact = [index for index, header in enumerate(headers) if header.casefold() == name.casefold()]
    return exact or [index for index, header in enumerate(headers) if is_same(header, name)]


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
