"""A catalog's rows, grouped by subsystem, as the `subsystems` of a problem file."""

import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from redga.files.catalog.mentions import warn_of_mentioned_k
from redga.files.catalog.names import near_matches
from redga.files.catalog.parts import Parts
from redga.files.catalog.rows import is_kept
from redga.files.catalog.settings import subsystem_settings
from redga.files.catalog.table import CatalogTable, Value
from redga.files.document import Document, KeyPath
from redga.files.doubts import SUBSYSTEM_KEYS
from redga.files.findings import hint
from redga.files.sheets.cells import Row
from redga.model.errors import InputError, suggestion

_Groups = dict[str, list[Row]]
_NO_NAME = re.compile(r"[!-/:-@\[-`{-~ ]+|n/a|n\.a\.|tb[cd]|none|null|nan|unknown|\(blank\)", re.IGNORECASE)
_NESTED = ("weibull_scale", "weibull_shape", "erlang_rate", "erlang_shape")


def fill_subsystems(document: Document, table: CatalogTable, parts: Parts) -> None:
    """Put them in the document, in place of those that it lists, with each value pointing to its cell."""
    groups = _grouped(table, parts)
    given = dict(_given_settings(document, table, groups))
    _warn_of_near_matches(table, groups, confirmed={*given, *_texts_in(document.data)})
    spare_rows: _Groups = {}
    for row in table.spare_rows:
        spare_rows.setdefault(table.subsystem_of(row), []).append(row)
    numbers = {row.number for row in parts.rows}
    document.lines = {path: line for path, line in document.lines.items() if path[:1] != ("subsystems",)}
    document.places["subsystems",] = table.source
    document.data["subsystems"] = []
    for index, (name, rows) in enumerate(groups.items()):
        path = ("subsystems", index)
        settings = subsystem_settings(table, rows, spare_rows.get(name, []), given.get(name, {}), parts.demands)
        warn_of_mentioned_k(table, name, rows, settings, is_confirmed="k" in given.get(name, {}))
        is_assembly = (settings["rows"].value if "rows" in settings else table.section.rows) == "assembly"
        components = []
        for position, row in enumerate(row for row in rows if row.number in numbers):
            document.places[(*path, "components", position)] = table.place(row)
            components.append(_placed(document, (*path, "components", position), parts.values(row, is_assembly)))
        heading = table.subsystems[rows[0].number]
        document.places[path] = heading.place
        document.data["subsystems"].append(
            {**_placed(document, path, {"name": heading, **settings}), "components": components}
        )


def _grouped(table: CatalogTable, parts: Parts) -> _Groups:
    groups: _Groups = {}
    spellings: dict[str, Value] = {}
    for row in table.rows:
        if own := table.subsystems.get(row.number):
            first = spellings.setdefault(str(own.value).casefold(), own)
            if first.value != own.value:
                cause = f"the subsystem's name is {own.value} here, but {first.value} at {first.place}"
                settle = hint("rename_subsystems", {str(own.value): str(first.value)})
                raise InputError(f"{own.place}: {cause}; make them agree, or write {settle}")
            groups.setdefault(str(own.value), []).append(row)
    numbers = {row.number for row in parts.rows}
    filled = {name: rows for name, rows in groups.items() if any(row.number in numbers for row in rows)}
    for name, rows in groups.items():
        if name not in filled:
            _skip_note(table, name, rows)
    _account_for_other_rows(table, [row for row in table.rows if row.number not in numbers])
    _warn_of_emptied_subsystems(table, filled)
    if not filled:
        raise InputError(f"{table.source}: there are no parts below the header")
    return filled


def _skip_note(table: CatalogTable, name: str, rows: list[Row]) -> None:
    place = table.subsystems[rows[0].number].place
    leave_out = hint("ignore_rows", [row.number for row in rows])
    if any(not table.is_blank(row, column) for row in rows for column in table.columns_for(*SUBSYSTEM_KEYS)):
        raise InputError(f"{place}: subsystem {name!r} has no parts; add some, or leave it out with {leave_out}")
    table.findings.warn(place, f"{name!r} has no parts, so it is taken for a note; confirm it with {leave_out}")
    table.notes += rows
    table.skip(rows, "a note")


def _account_for_other_rows(table: CatalogTable, rows: list[Row]) -> None:
    """A row without a part is a subsystem's heading or a note, unless it holds amounts."""
    resources = [column for column in table.columns if column.resource]
    for row in rows:
        if any(table.written(row, column) for column in resources) and not is_kept(table, row):
            settle = f"fill it in, or confirm it with {hint('ignore_rows', [row.number])}"
            table.findings.warn(table.place(row), f"has amounts but no reliability, so it is no part; {settle}")
    read = [column for column in table.columns if column.key in ("subsystem", *SUBSYSTEM_KEYS)]
    table.notes += rows
    table.skip([row for row in rows if all(table.is_blank(row, column) for column in read)], "a note")


def _warn_of_emptied_subsystems(table: CatalogTable, groups: _Groups) -> None:
    """Hiding a part withdraws a choice, but hiding a subsystem's last part makes the system look better than it is."""
    for row in table.spare_rows:
        name = table.subsystem_of(row)
        if name not in groups and (row.hidden or row.struck) and row.number not in (table.section.ignore_rows or []):
            numbers = [other.number for other in table.spare_rows if table.subsystem_of(other) == name]
            cause = f"every row of {name!r} is hidden or struck out, so the system lacks it"
            table.findings.warn(table.source, f"{cause}; confirm it with {hint('ignore_rows', numbers)}")


def _given_settings(document: Document, table: CatalogTable, groups: _Groups) -> Iterator[tuple[str, dict[str, Value]]]:
    """Beside a catalog, `subsystems:` gives any key but the components, by name."""
    for index, section in enumerate(table.section.subsystems if document.data.get("subsystems") else []):
        path, name = ("subsystems", index), section.name or str(index + 1)
        if name not in groups:
            raise document.error(path, f"the catalog has no subsystem {name!r}{suggestion(name, groups)}")
        values = {key: getattr(section, key) for key in (*SUBSYSTEM_KEYS, "rows") if key in section.model_fields_set}
        yield (
            name,
            {
                key: Value(_as_cell(value), document.where((*path, key)))
                for key, value in values.items()
                if value is not None
            },
        )


def _as_cell(value: str | bool | float) -> str | Decimal:
    return str(value).lower() if isinstance(value, str | bool) else Decimal(str(value))


def _texts_in(data: Mapping[str, Any]) -> Iterator[str]:
    """The subsystems' names in `paths` or `structure`."""
    pending = [data.get("paths"), data.get("structure")]
    while pending:
        item = pending.pop()
        if isinstance(item, Mapping | list):
            pending += item.values() if isinstance(item, Mapping) else item
        elif item is not None:
            yield str(item)


def _warn_of_near_matches(table: CatalogTable, groups: _Groups, confirmed: set[str]) -> None:
    for name, rows in groups.items():
        if _NO_NAME.fullmatch(name) and name not in confirmed and len(groups) > 1:
            settle = "name its subsystem under 'rename_subsystems:', or list it under 'subsystems:'"
            table.findings.warn(table.subsystems[rows[0].number].place, f"{name!r} is read as a subsystem; {settle}")
    for name, earlier in near_matches(list(groups)):
        if not {name, earlier} <= confirmed:
            merge = hint("rename_subsystems", {name: earlier})
            cause = f"{name!r} is read as a subsystem of its own, beside {earlier!r}"
            settle = f"if they are one, write {merge}; if not, list both under 'subsystems:'"
            table.findings.warn(table.subsystems[groups[name][0].number].place, f"{cause}; {settle}")


def _placed(document: Document, path: KeyPath, values: Mapping[str, Value]) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for key, (value, place) in values.items():
        if key in _NESTED:
            outer, inner = key.split("_")
            if outer in values:
                raise InputError(
                    f"{values[outer].place}: cannot be a resource beside {key}; list it under 'ignore_columns:'"
                )
            data.setdefault(outer, {})[inner] = value
            document.places[(*path, outer, inner)] = place
        else:
            data[key] = value
            document.places[(*path, key)] = place
    return data
