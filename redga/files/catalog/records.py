"""A table under its layout, as the `subsystems` of a problem file. Nothing here guesses."""

from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from redga.files.catalog.layout import Layout
from redga.files.catalog.notation import (
    Voting,
    is_no_limit,
    read_redundancy,
    read_switch_model,
    read_truth,
    read_voting,
)
from redga.files.catalog.rows import JOINT, Group, setting_columns
from redga.files.catalog.table import Column
from redga.files.catalog.vocabulary import Sort, names_makes
from redga.files.document import is_number
from redga.files.fields import CHANCES, FIELDS, LIVES, SHAPE_OF
from redga.files.messages import Messages, hint
from redga.files.quantities.units import NUMBER, Unit
from redga.files.quantities.values import AMOUNT, NAME, TIME, WORD, Measured, converted, to_share
from redga.files.sheets.cells import Fault, Row
from redga.model.errors import InputError

_CELLS = "Cells that cannot be read"
_SUBSYSTEMS = "Faults of subsystems"
_SHORTEST_NAME = 3  # `A` and `V1` say nothing
_WORDS: dict[str, tuple[Callable[[str], str | None], str]] = {
    "redundancy": (read_redundancy, "active, standby, cold, warm, either, mixed or none"),
    "switch_model": (read_switch_model, "per_demand or once"),
    "optional": (read_truth, "yes or no"),
}
# A sheet's words for redundancy that stand for a pair of keys.
_REDUNDANCY = {"cold": "standby", "warm": "standby", "none": "active"}


class Value(NamedTuple):
    value: Any  # an ellipsis if its cell is faulty
    place: str


class Record(NamedTuple):
    place: str
    values: dict[str, Value]


class Records:
    def __init__(self, layout: Layout, messages: Messages) -> None:
        self.layout, self.table, self.messages = layout, layout.table, messages
        self.part_columns = [
            (key, columns[0])
            for key, columns in layout.columns.items()
            if FIELDS[key].owner == "part" and FIELDS[key].dimension not in (NAME, WORD) and key not in LIVES
        ]
        named = {column.position for key in ("subsystem", "component") for column in layout.columns.get(key, ())}
        others = [column for column in layout.table.columns if column.position not in named]
        self.make = next((column for column in others if names_makes(column.title)), None)
        self.model = next((column for column in others if column.sort == Sort.CHOICE), None)

    def parts(self, group: Group, rows: str | None) -> list[Record]:
        """`rows` is what they are to each other. Error factors that differ are the parts' own."""
        factor = self.layout.column("error_factor")
        own = [("error_factor", factor)] if factor and _varies(factor, group.parts) else []
        return [self._part(row, rows, [*self.part_columns, *own]) for row in group.parts]

    def _part(self, row: Row, rows: str | None, columns: list[tuple[str, Column]]) -> Record:
        layout = self.layout
        life, column = layout.life_of(row)
        values = {**dict(self._names(row, rows)), life: self._value(row, life, column)}
        for key, column in columns:
            if self._is_read(row, key, column, life, rows):
                values[key] = self._value(row, key, column)
        for name, column in layout.resources.items():
            if rows != "modes" or not column.is_blank(row):
                values[name] = self._value(row, name, column)
        self._divide_line_totals(row, values)
        if self.table.grid.delimiter == "," and len(row.cells) > self.table.width:
            cause = "more cells than the header has; put quotes round a number or name with a comma in it"
            self.messages.fault(_CELLS, f"{self.table.place(row)}: {cause}")
        return Record(self.table.place(row), values)

    def _is_read(self, row: Row, key: str, column: Column, life: str, rows: str | None) -> bool:
        """A cell that the row's life needs is read even if it is empty, and so reported."""
        if key == "mttr":
            return life not in CHANCES
        if key == SHAPE_OF.get(life) or (key, rows) == ("quantity", "assembly"):
            return True
        if life not in SHAPE_OF and any(SHAPE_OF.get(scale) == key for scale in self.layout.columns):
            return False  # the shape of a scale that this row does not give
        return not (column.is_blank(row) or is_no_limit(column.text(row)))

    def _value(self, row: Row, name: str, column: Column) -> Value:
        place = self.table.place(row, column)
        if column in self.layout.unit_columns:
            place += f" with {self.layout.unit_columns[column].name!r}"
        try:
            return Value(self.layout.value(row, name, column), place)
        except InputError as error:
            self.messages.fault(_CELLS, f"{place}: {error}")
            return Value(..., place)

    def _names(self, row: Row, rows: str | None) -> Iterator[tuple[str, Value]]:
        columns = self.layout.columns.get("component", ())
        for column in (*self.layout.columns["subsystem"], *columns):
            if isinstance(cell := row.cell(column.position), Fault):
                self.messages.fault(_CELLS, f"{self.table.place(row, column)}: {cell.cause}")
        name = JOINT.join(filter(None, (column.text(row) for column in columns)))
        if name:
            yield "name", Value(name, self.table.place(row, columns[0]))
        elif columns and rows != "modes":
            settle = f"give the part a name, or leave the row out with {hint('ignore_rows', [row.number])}"
            self.messages.fault(_CELLS, f"{self.table.place(row, columns[0])}: the cell is empty; {settle}")
        if description := self._description(row, name):
            yield "description", Value(description, self.table.place(row))

    def _description(self, row: Row, name: str) -> str:
        """The make, and for a name that says nothing the model too, unless the name has them already."""
        column = self.layout.column("description")
        is_wanted = "description" in (self.layout.keys.columns or {}) or is_only_numbered(name)
        if not (column and is_wanted):
            column = self.model if len(name) < _SHORTEST_NAME else None
        model, make = (each.text(row) if each and not each.is_blank(row) else "" for each in (column, self.make))
        is_said = make.casefold() in f"{name} {model}".casefold()
        text = model if is_said else f"{make} {model}".strip()
        return "" if is_number(text) and not is_only_numbered(name) else text

    def _divide_line_totals(self, row: Row, values: dict[str, Value]) -> None:
        """A column such as `Extended cost` has the quantity in it already."""
        for name, column in (*self.layout.resources.items(), self.layout.life_of(row)):
            is_additive = name in self.layout.resources or name == "failure_rate"
            is_total = is_additive and column.heading.is_line_total and name in values and values[name].value is not ...
            if is_total and (count := self._count(row)):
                total, unit = values[name].value
                values[name] = Value(Measured(total / count, unit), values[name].place)

    def _count(self, row: Row) -> Decimal | None:
        """The row's quantity, whichever key it was mapped to."""
        for key in ("quantity", "installed", "k"):
            column = self.layout.column(key)
            if column and (key != "k" or column.heading.key == "quantity"):
                count = self.layout.value_or_none(row, key, column)
                return count.value if count else None
        return None

    def settings(self, group: Group, given: Mapping[str, Value], defaults: Mapping[str, Any]) -> dict[str, Value]:
        """A subsystem's keys: those `given` to it in the problem file, and those of its rows."""
        settings = dict(given)
        for key, column in setting_columns(self.layout):
            if key == "error_factor" and _varies(column, group.parts):
                continue
            rows = [row for row in (*group.others, *group.parts) if not column.is_blank(row)]
            # The first of merged cells may be the only one to give it, and be withdrawn.
            for row in rows or [row for row in group.withdrawn if not column.is_blank(row)][:1]:
                place = self.table.place(row, column)
                with self.messages.catching(_CELLS, place):
                    self._set(settings, key, Value(self._setting(row, key, column), place), key in given)
        with self.messages.catching(_SUBSYSTEMS):
            _count_votes(settings)
            _spell_out_redundancy(settings, given, defaults)
        return {key: value for key, value in settings.items() if not isinstance(value.value, Voting)}

    def _setting(self, row: Row, key: str, column: Column) -> Any:
        if key in _WORDS:
            return _word(row, key, column)
        if key in ("k", "n_max", "n_min") and (voting := read_voting(column.text(row))):
            return voting if key != "k" else voting.k and Decimal(voting.k)
        figure, capacity = self.layout.value(row, key, column), self.layout.column("capacity")
        if FIELDS[key].dimension == AMOUNT and capacity:
            unit = self.layout.stated_unit("capacity") or self.layout.unit_of("capacity", capacity)
            return converted(figure, unit if unit.kind else self._unit_of_cells(capacity), {})
        return figure if FIELDS[key].dimension == TIME else figure.value

    def _unit_of_cells(self, capacity: Column) -> Unit:
        """The largest, as the builder of parts takes it."""
        units = {number.unit for number in map(capacity.written, self.table.rows) if number and number.unit}
        return max((unit for unit in units if unit.kind), key=lambda unit: unit.size, default=NUMBER)

    def _set(self, settings: dict[str, Value], key: str, new: Value, is_given: bool) -> None:
        if new.value is None:
            return
        old = settings.setdefault(key, new)
        if (
            str(old.value).lower() == str(new.value)
            or _is_equal(old.value, new.value)
            or (is_given and old.value == _REDUNDANCY.get(str(new.value)))
        ):
            return
        cause = f"the subsystem's {key} is {new.value} here, but {old.value} at {old.place}"
        if not is_given:
            raise InputError(f"{cause}; make them agree")
        leave_out = hint("ignore_columns", [self.layout.columns[key][0].name])
        settle = f"make them agree, or leave the column out with {leave_out}"
        self.messages.warn(new.place, f"{cause}, which is used; {settle}")


def _varies(column: Column, rows: list[Row]) -> bool:
    return len({column.text(row) for row in rows if not column.is_blank(row)}) > 1


def _is_equal(first: object, second: object) -> bool:
    """The problem file's numbers are floats by now."""
    return first == second or (isinstance(second, Decimal) and first == float(second))


def is_only_numbered(name: str) -> bool:
    return not any(map(str.isalpha, name))


def _word(row: Row, key: str, column: Column) -> str:
    cell, text = row.cell(column.position), column.text(row)
    if key == "redundancy" and (truth := read_truth(text)) and not text.isdigit():
        return _answered(set(column.heading.words), truth == "true")
    read, expected = _WORDS[key]
    if word := read(text):
        return word
    raise InputError(cell.cause if isinstance(cell, Fault) else f"{text[:40]!r} is not understood; write {expected}")


def _answered(header: set[str], is_yes: bool) -> str:
    """A yes or no, under a header such as `Cold spare` or `Redundant`."""
    if header & {"standby", "spare", "spares"}:
        return ("warm" if "warm" in header else "standby") if is_yes and "hot" not in header else "active"
    return "active" if is_yes else "none"


def _count_votes(settings: dict[str, Value]) -> None:
    """As the most or the fewest units, `2oo3` is 3, and `N+1` is one more than k."""
    for key, (voting, place) in settings.items():
        if isinstance(voting, Voting):
            if voting.k is None and "k" not in settings:
                raise InputError(
                    f"{place}: N is not given; give this subsystem's k in a column, or under 'subsystems:'"
                )
            settings[key] = Value(Decimal(voting.n(voting.k or int(settings["k"].value))), place)


def _spell_out_redundancy(settings: dict[str, Value], given: Mapping[str, Value], defaults: Mapping[str, Any]) -> None:
    kind, place = settings.get("redundancy", Value(defaults.get("redundancy") or "active", ""))
    if kind in _REDUNDANCY:
        settings["redundancy"] = Value(_REDUNDANCY[kind], place)
    if kind in ("cold", "warm"):
        _settle_dormancy(settings, kind, place, to_share(defaults.get("dormancy") or 0))
    if kind == "none" and not settings.keys() & {"n_max", "demand"}:
        settings["n_max"] = Value(settings["k"].value if "k" in settings else 1, place)
    # A sheet gives every subsystem every column, so on one without spares these are no sign of a slip.
    for key in ("switch", "dormancy") if kind in ("active", "none") else ():
        if key in settings and key not in given and settings[key].value == Decimal(FIELDS[key].neutral):
            del settings[key]


def _settle_dormancy(settings: dict[str, Value], kind: str, place: str, default: Decimal) -> None:
    own = settings.get("dormancy")
    if kind == "warm" and not (own.value if own else default):
        raise InputError(f"{place}: a warm standby needs a dormancy, in a column or in the problem file")
    if kind == "cold" and own and own.value:
        raise InputError(f"{place}: a cold standby has no dormancy, but {own.place} gives {own.value}")
    if kind == "cold" and default and not own:
        settings["dormancy"] = Value(Decimal(0), place)
