"""The keys of a subsystem, from its rows and from the problem file's `subsystems:`."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal

from redga.files.catalog.amounts import read_fraction
from redga.files.catalog.columns import Column
from redga.files.catalog.notation import Voting, read_redundancy, read_switch_model, read_truth, read_voting
from redga.files.catalog.table import CatalogTable, Value
from redga.files.doubts import SUBSYSTEM_KEYS
from redga.files.findings import hint
from redga.files.sheets.cells import Fault, Row
from redga.model.errors import InputError

_WORDS: dict[str, tuple[Callable[[str], str | None], str]] = {
    "redundancy": (read_redundancy, "active, standby, cold, warm, either, mixed or none"),
    "switch_model": (read_switch_model, "per_demand or once"),
    "optional": (read_truth, "yes or no"),
}
# A sheet gives every subsystem every column, so on one without spares these are no sign of a slip.
_NEUTRAL = {"switch": Decimal(1), "dormancy": Decimal(0)}


def subsystem_settings(
    table: CatalogTable,
    rows: Sequence[Row],
    spare_rows: Sequence[Row],
    given: Mapping[str, Value],
    demands: Mapping[int, Decimal],
) -> dict[str, Value]:
    """`given` is what the problem file says of this subsystem; `demands` are by row number."""
    settings = dict(given)
    most: tuple[Voting, str] | None = None
    for column in table.columns_for(*SUBSYSTEM_KEYS):
        filled = [row for row in rows if not table.is_blank(row, column)]
        for row in filled or [row for row in spare_rows if not table.is_blank(row, column)][:1]:
            place = table.place(row, column)
            value = demands[row.number] if column.key == "demand" else _cell(table, row, column)
            if isinstance(value, Voting):
                most = (value, place) if column.key == "n_max" else most
                if column.key != "k" or value.k is None:
                    continue
                value = Decimal(value.k)
            _set(table, settings, given, column, Value(value, place))
    if most:
        settings["n_max"] = _most_parts(*most, settings)
    return dict(_in_problem_words(table, settings, given))


def _cell(table: CatalogTable, row: Row, column: Column) -> str | Decimal | Voting:
    cell, text = row.cell(column.position), table.text(row, column)
    if column.key in ("k", "n_max"):
        return read_voting(text) or table.count(row, column) * (table.section.factors or {}).get(column.key, 1)
    if column.key not in _WORDS:
        return read_fraction(table, row, column)
    if column.key == "redundancy" and (truth := read_truth(text)) and not text.isdigit():
        return _answered(column, truth == "true")
    read, expected = _WORDS[column.key]
    if word := read(text):
        return word
    cause = cell.cause if isinstance(cell, Fault) else f"{text[:40]!r} is not understood; write {expected}"
    raise InputError(f"{table.place(row, column)}: {cause}")


def _answered(column: Column, is_yes: bool) -> str:
    """A yes or no, under a header such as `Cold spare` or `Redundant`."""
    words = set(column.heading.name)
    if words & {"standby", "spare", "spares"}:
        return ("warm" if "warm" in words else "standby") if is_yes and "hot" not in words else "active"
    return "active" if is_yes else "none"


def _set(
    table: CatalogTable, settings: dict[str, Value], given: Mapping[str, Value], column: Column, new: Value
) -> None:
    old = settings.setdefault(column.key, new)
    if old.value == new.value or (old.value == "standby" and new.value in ("cold", "warm") and column.key in given):
        return
    cause = f"the subsystem's {column.key} is {new.value} here, but {old.value} at {old.place}"
    if column.is_stated or column.key not in given:
        raise InputError(f"{new.place}: {cause}; make them agree")
    settle = f"make them agree, or leave the column out with {hint('ignore_columns', [column.header])}"
    table.findings.warn(new.place, f"{cause}, which is used; {settle}")


def _most_parts(voting: Voting, place: str, settings: Mapping[str, Value]) -> Value:
    if voting.k is None and "k" not in settings:
        raise InputError(f"{place}: N is not given; give this subsystem's k in a column, or under 'subsystems:'")
    return Value(Decimal(voting.n(voting.k or int(settings["k"].value))), place)


def _in_problem_words(
    table: CatalogTable, settings: dict[str, Value], given: Mapping[str, Value]
) -> Iterator[tuple[str, Value]]:
    """`cold`, `warm` and `none` each stand for a pair of keys."""
    kind, place = settings.get("redundancy", Value(table.section.redundancy or "active", ""))
    dormancy = settings["dormancy"].value if "dormancy" in settings else table.section.dormancy
    if kind == "warm" and not dormancy:
        raise InputError(f"{place}: a warm standby needs a dormancy, in a column or in the problem file")
    if kind == "cold" and dormancy and "dormancy" in settings:
        raise InputError(f"{place}: a cold standby has no dormancy, but {settings['dormancy'].place} gives {dormancy}")
    if kind == "cold" and dormancy:
        yield "dormancy", Value(Decimal(0), place)
    if kind == "none" and "n_max" not in settings and "demand" not in settings:
        yield "n_max", Value(settings.get("k", Value(Decimal(1), place)).value, place)
    for key, value in settings.items():
        if key == "redundancy":
            yield key, Value({"cold": "standby", "warm": "standby", "none": "active"}.get(str(kind), kind), place)
        elif key in given or kind not in ("active", "none") or _NEUTRAL.get(key) != value.value:
            yield key, value
