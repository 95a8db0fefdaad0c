"""A sheet as a table: its header, its columns, and the rows below."""

import itertools
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from redga.files.catalog.header import Heading, read_heading
from redga.files.catalog.keys import ReadingSection
from redga.files.catalog.vocabulary import Sort, resource_family, sort_of
from redga.files.fields import LIVES, Match
from redga.files.messages import Messages
from redga.files.quantities.numbers import Written, stored_number, written_number
from redga.files.quantities.units import NUMBER, parse_unit
from redga.files.sheets import HEADER_ROWS, read_grids
from redga.files.sheets.cells import Cell, Fault, Grid, Number, Row
from redga.model.errors import InputError, suggestion
from redga.model.reading import SkippedRow, Source

# The name of a column that the sheet does not have: for each row, the text that stands alone on a row above it.
HEADINGS = "heading rows"

_NOTHING = ("", "-", "--", "\u2013", "\u2014", "n/a", "na", "n.a.")
_LAST_BRACKET = re.compile(r"\s*(?:[(\[]([^()\[\]]*(?:\([^()]*\))?[^()\[\]]*)[)\]]|(%))\s*$")
_UNITS_LABEL = re.compile(r"[(\[]?(-?|units?:?|uom|text|name|einheit|unité|unidad)[)\]]?", re.IGNORECASE)
_DITTO = re.compile(
    r"[-\u2013\u2014( ]*(( ?[\"\u201c\u201d\u201e\u3003\u2033^↑]){1,5}|''|,,|//|(?<=-)do|do\.|dto"
    r"|dit?to|[ií]dem|ibid|(same as|as|see) (above|prev(ious)?|before))[-\u2013\u2014.) ]*",
    re.IGNORECASE,
)
# How well a row serves as the header.
NO_HEADER, WIDE, HAS_LIFE, HAS_SUBSYSTEM = range(4)


@dataclass(frozen=True, eq=False)
class Column:
    position: int
    header: str
    name: str  # its header, or where that is empty or repeated, a name of its own
    heading: Heading
    unit_text: str  # in its last bracket, or in the row of units

    @cached_property
    def title(self) -> str:
        """The header without its unit."""
        return _LAST_BRACKET.sub("", re.sub("(?<=[a-z]{2})(?=[A-Z])", " ", self.header[:1000]))

    @cached_property
    def sort(self) -> Sort:
        return Sort.WHOLE if self.name == HEADINGS else sort_of(self.title)

    def text(self, row: Row) -> str:
        return str(row.cell(self.position))

    def is_blank(self, row: Row) -> bool:
        return self.text(row).lower() in _NOTHING

    def written(self, row: Row, unit_text: str = "") -> Written | None:
        return number_in(row.cell(self.position), unit_text or self.unit_text)


@dataclass
class Table:
    grid: Grid
    header: Row
    columns: list[Column]
    rows: list[Row]  # below the header
    titles: list[Row]  # above it
    skipped: list[SkippedRow] = field(default_factory=list)

    @cached_property
    def width(self) -> int:
        """As far as the header goes, on any of its lines."""
        return max(len(self.header.cells), *(column.position + 1 for column in self.columns if column.header))

    def place(self, row: Row | None = None, column: Column | None = None) -> str:
        place = f"{self.grid.source}, row {row.number}" if row else self.grid.source
        return f"{place}, column {column.name!r}" if column else place

    def matching(self, name: str, exactly: bool = False) -> list[Column]:
        exact = [column for column in self.columns if column.name.casefold() == name.casefold()]
        return exact if exact or exactly else [column for column in self.columns if is_same(column.header, name)]

    def column(self, name: str, exactly: bool = False) -> Column:
        matches = self.matching(name, exactly)
        if len(matches) == 1:
            return matches[0]
        names = [column.name for column in matches or self.columns]
        cause = "several columns are" if matches else "no column is"
        raise InputError(f"{self.place(self.header)}: {cause} headed {name!r}{suggestion(name, names)}")


def number_in(cell: Cell, unit_text: str = "") -> Written | None:
    if isinstance(cell, Number):
        return stored_number(str(cell), cell.value, cell.unit)
    return written_number(cell, unit_text) if cell and isinstance(cell, str) else None


def simplified(header: Cell) -> str:
    """`Failure Rate (1/h)` is `failure_rate`."""
    return "_".join(re.findall(r"[^\W_]+", _LAST_BRACKET.sub("", str(header)[:1000]).lower()))


def is_same(header: Cell, name: str) -> bool:
    return simplified(header).replace("_", "") == simplified(name).replace("_", "")


def skipped(rows: Iterable[Row], reason: str) -> list[SkippedRow]:
    def label(row: Row) -> str:
        texts = [str(cell) for cell in row.cells if cell != "" and not number_in(cell)]
        return " / ".join(texts[:2] or map(str, row.cells[-1:]))[:80]

    return [SkippedRow(row.number, label(row), reason) for row in rows]


def filled(row: Row) -> list[Cell]:
    return [cell for cell in row.cells if cell != ""]


def is_comment(row: Row) -> bool:
    """`#1 Pump` is a name, and `####` beside other cells is a number that did not fit."""
    first = row.cells[0]
    if isinstance(first, Fault):
        return len(row.cells) == 1 and first.text.startswith("##")
    return str(first).startswith(("# ", "##")) or row.cells == ["#"]


def open_grids(path: Path, keys: ReadingSection, messages: Messages) -> tuple[list[tuple[Grid, int]], Source]:
    """The sheets that could be meant, each with how good a header it has."""
    grids, source = read_grids(path, lambda grid: find_header(grid, keys)[1], keys.sheet, keys.encoding, messages)
    return [(grid, find_header(grid, keys)[1]) for grid in grids], source


def find_header(grid: Grid, keys: ReadingSection) -> tuple[int, int]:
    """The index of the first of the best rows, and how good it is. One that looks like a comment comes last."""
    top = grid.rows[:HEADER_ROWS]
    widest = max((len(filled(row)) for row in top if not is_comment(row)), default=0)
    mapped = keys.columns or {}
    names = [*mapped.get("subsystem", []), *(header for header, key in mapped.items() if key == ["subsystem"])]
    best = (NO_HEADER, False, 0)
    for index, row in enumerate(top):
        best = max(best, (_worth_as_header(row, widest, names), not is_comment(row), -index))
    index = -best[2]
    is_first_line = names and _is_second_line(top[index : index + 2], widest)
    return index + bool(is_first_line), best[0]


def _is_second_line(rows: Sequence[Row], widest: int) -> bool:
    """Whether the second of these is the header, though the mapped subsystem column has its name on the first."""
    if len(rows) < 2 or _worth_as_header(rows[0], widest, ()) >= HAS_LIFE or _units_row(*rows) is None:
        return False
    return _worth_as_header(rows[1], widest, ()) == HAS_LIFE and any(map(_names_a_column, map(str, rows[1].cells)))


def _worth_as_header(row: Row, widest: int, subsystem_names: Sequence[str]) -> int:
    cells = filled(row)
    texts = [str(cell) for cell in cells if not number_in(cell)]
    if len(row.cells) < 2 or (is_comment(row) and len(cells) < widest):
        return NO_HEADER
    is_wide = len(texts) > 1 and len(texts) > widest / 2 and len(texts) >= len(cells) * 0.7
    names_life = is_wide and any(map(_names_a_life, texts))
    is_label = len(cells) == 2 < widest and not names_life  # `Subsystem:, Cooling` in a title block
    if not is_label and _has_any(cells, ["subsystem", "subsystem name", *subsystem_names]):
        return HAS_SUBSYSTEM
    return HAS_LIFE if names_life else WIDE if is_wide else NO_HEADER


def _has_any(cells: Sequence[Cell], names: Sequence[str]) -> bool:
    return any(is_same(cell, name) for cell in cells for name in names)


def _names_a_life(text: str) -> bool:
    heading = read_heading(text)
    return heading.key in LIVES and heading.match > Match.HINTED


def table_of(grid: Grid, keys: ReadingSection) -> Table:
    index, worth = find_header(grid, keys)
    if worth == NO_HEADER:
        cause = "no row looks like a header, with a name above each column" if grid.rows else "the file is empty"
        raise InputError(f"{grid.source}: {cause}")
    titles, header, body = grid.rows[:index], grid.rows[index], grid.rows[index + 1 :]
    _require_readable(grid, header)
    comments, body = list(filter(is_comment, body)), [row for row in body if not is_comment(row)]
    units = _units_row(header, body[0]) if body else None
    table = Table(grid, header, [], [], [*titles, *comments])
    table.skipped += skipped((row for row in titles if not is_comment(row)), "above the header")
    table.skipped += skipped(filter(is_comment, table.titles), "a comment")
    table.skipped += skipped(body[:1] if units is not None else [], "the units")
    table.skipped += skipped((row for row in body if row.cells == header.cells), "a repeat of the header")
    table.rows = _without_dittos([row for row in body[units is not None :] if row.cells != header.cells])
    table.columns = _columns(_filled_from_above(header, titles), units or {}, table.rows)
    _add_headings(table)
    return table


def _require_readable(grid: Grid, header: Row) -> None:
    for cell in header.cells:
        if isinstance(cell, Fault):
            raise InputError(f"{grid.source}, row {header.number}: {cell.cause}")


def _filled_from_above(header: Row, titles: Sequence[Row]) -> Row:
    """In a header of two lines, a column may have its name on the first alone."""
    above = titles[-1] if titles else header
    if header.cells[0] != "" or above.number != header.number - 1 or len(filled(above)) < 3 or is_comment(above):
        return header
    pairs = itertools.zip_longest(header.cells, above.cells, fillvalue="")
    return header._replace(cells=[cell or other for cell, other in pairs])


def _units_row(header: Row, below: Row) -> dict[int, str] | None:
    """The texts of the row below the header, by position, if it gives units or a second line of headers."""
    own = {position: str(cell) for position, cell in enumerate(below.cells) if cell not in ("", header.cell(position))}
    first = next(position for position, cell in enumerate(header.cells) if cell != "")
    names = [position for position in own if position == first or is_same(header.cell(position), "subsystem")]
    if not all(_UNITS_LABEL.fullmatch(own[position]) for position in names) or any(map(_is_figure, own.values())):
        return None
    units = {position: text for position, text in own.items() if position not in names}
    return units if len(own) != 1 or parse_unit("".join(own.values()).strip("()[]")) else None


def _is_figure(text: str) -> bool:
    """`1/h`, `1000 h` and `1E-6` look like numbers, but are units here."""
    unit = parse_unit(text)
    is_unit = unit is not None and unit != NUMBER and re.fullmatch(r"10*|1/10+", str(unit.multiple))
    return written_number(text) is not None and not is_unit


def _without_dittos(rows: list[Row]) -> list[Row]:
    """A ditto mark stands for the last value above it."""
    above: dict[int, Cell] = {}
    repeated = []
    for row in rows:
        cells = list(row.cells)
        for position, cell in enumerate(cells):
            if position in above and isinstance(cell, str) and _DITTO.fullmatch(cell):
                cells[position] = above[position]
            elif cell != "":
                above[position] = cell
        repeated.append(row._replace(cells=cells))
    return repeated


def _columns(header: Row, units: dict[int, str], rows: list[Row]) -> list[Column]:
    in_use = {position for row in rows for position, cell in enumerate(row.cells) if cell != ""}
    headers = {position: str(header.cell(position)) for position in sorted({*range(len(header.cells)), *in_use})}
    for position in headers:
        if not headers[position] and position in units and position - 1 in units:  # under one header, merged across
            headers[position] = headers.get(position - 1, "")
    headers, units = _without_bands(headers, units)
    kept = {position: text for position, text in headers.items() if text or position in in_use}
    return _distinct([_column(position, text, units.get(position, "")) for position, text in kept.items()], units)


def _without_bands(headers: dict[int, str], below: dict[int, str]) -> tuple[dict[int, str], dict[int, str]]:
    """A header over several columns is only a band if the second line names them, as `MTBF` does under `Data`."""
    spans = Counter(headers.values())
    bands = {headers[place] for place, text in below.items() if place in headers and _names_a_column(text)}
    own = {place: text for place, text in below.items() if headers.get(place) in bands and spans[headers[place]] > 1}
    return headers | own, {place: text for place, text in below.items() if place not in own}


def _names_a_column(text: str) -> bool:
    heading = read_heading(text)
    return bool(heading.words) and (heading.match >= Match.SURE or bool(resource_family(text)))


def _column(position: int, header: str, below: str) -> Column:
    below, bracket = below.strip("()[]"), _LAST_BRACKET.search(header[:1000])
    unit_text = below or (bracket[1] or bracket[2] or "" if bracket else "")
    return Column(position, header, header[:200], read_heading(header, below), unit_text.strip())


def _distinct(columns: list[Column], units: dict[int, str]) -> list[Column]:
    uses = Counter(column.name.casefold() for column in columns)
    return [each if each.name and uses[each.name.casefold()] == 1 else _renamed(each, units) for each in columns]


def _renamed(column: Column, units: dict[int, str]) -> Column:
    letters, number = "", column.position + 1
    while number:
        number, letter = divmod(number - 1, 26)
        letters = chr(ord("A") + letter) + letters
    words = [column.name[:150], units.get(column.position, "")[:30], f"column {letters}"]
    return replace(column, name=" ".join(filter(None, words)))


def _add_headings(table: Table) -> None:
    """Rows that hold one text, each above a run of fuller rows, name those runs as a column would."""
    position = len(table.rows[0].cells) - 1 if table.rows else 0
    lone = {
        row.number
        for row, below in itertools.pairwise(table.rows)
        if len(filled(row)) == 1 and "" not in (row.cell(position), below.cell(position)) and len(filled(below)) > 1
    }
    if len(lone) > 1 and table.rows[0].number in lone:
        last = table.columns[-1].position + 1
        table.columns.append(Column(last, "", HEADINGS, Heading(()), ""))
        table.rows = [
            row._replace(cells=[*[""] * last, *filled(row)]) if row.number in lone else row for row in table.rows
        ]
