"""A parts list in a spreadsheet, as the `subsystems` of a problem file."""

import re
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from redga.files.catalog.headers import COMPONENT, SUBSYSTEM, SUBSYSTEM_KEYS, is_header
from redga.files.catalog.table import CatalogTable, Entry, Value
from redga.files.document import Document, KeyPath, to_decimal
from redga.files.problem_schema import CatalogSection, ProblemSection
from redga.files.sheets import read_sheet
from redga.model.errors import InputError, InputWarning, suggestion
from redga.model.formula import COUNT, FUNCTIONS


@dataclass
class _Group:
    """One subsystem's name, k and n_max, and its parts."""

    values: dict[str, Value]
    parts: list[Entry] = field(default_factory=list)


def with_catalog(document: Document, folder: Path) -> Document:
    """The document with its catalog's parts inline, each value still pointing to its cell."""
    data = dict(document.data)
    for key in data.keys() - ProblemSection.model_fields.keys():
        raise document.error((key,), f"unknown key {key!r}{suggestion(str(key), ProblemSection.model_fields)}")
    keys = {key: data.pop(key) for key in CatalogSection.model_fields if key in data}
    section = replace(document, data=keys).validate(CatalogSection)
    if section.catalog is None:
        raise document.error((next(iter(keys)),), "needs a catalog file, as in 'catalog: parts.csv'")
    path = folder / section.catalog
    if not path.is_file():
        raise document.error(("catalog",), f"there is no file {path}; the path is relative to the problem file")
    sheet = read_sheet(path, partial(is_header, section=section), section.sheet, section.encoding)
    groups = _grouped(CatalogTable(sheet, section, _mentioned(data)).entries())
    if not groups:
        raise InputError(f"{sheet.source}: there are no parts below the header")
    _add_settings(document, groups)
    result = replace(document, data=data, places={**document.places, ("subsystems",): sheet.source})
    data["subsystems"] = [
        _subsystem(result, ("subsystems", index), group) for index, group in enumerate(groups.values())
    ]
    result.lines = {path: line for path, line in document.lines.items() if path[:1] != ("subsystems",)}
    return result


def _mentioned(data: Mapping[str, Any]) -> list[str]:
    """The names that the problem file uses as resources."""
    mappings = {key: value for key, value in data.items() if isinstance(value, Mapping)}
    limits, formulas = mappings.get("limits", {}), mappings.get("formulas", {})
    words = [word.strip("`") for text in formulas.values() for word in re.findall(r"`[^`]+`|\b[^\W\d]\w*", str(text))]
    names = [*limits, data.get("minimize"), *(word for word in words if word not in (*FUNCTIONS, COUNT))]
    return [name for name in names if isinstance(name, str) and name not in formulas]


def _grouped(entries: Iterable[Entry]) -> dict[str, _Group]:
    """A row with no subsystem belongs to the one above, as merged cells export."""
    groups: dict[str, _Group] = {}
    group = None
    for entry in entries:
        if name := entry.values.pop(SUBSYSTEM, None):
            group = groups.setdefault(str(name.value).casefold(), _Group({"name": name}))
            _set_once(group, "name", name)
        if group is None:
            if entry.is_part:
                raise InputError(f"{entry.place}: the subsystem is missing; name it on its first row")
            continue
        for key in entry.values.keys() & set(SUBSYSTEM_KEYS):
            _set_once(group, key, entry.values.pop(key))
        if entry.is_part:
            group.parts.append(entry)
    for group in groups.values():
        if not group.parts:
            text, place = group.values["name"]
            if len(group.values) > 1:
                raise InputError(f"{place}: subsystem {text!r} has no parts; add some, or remove the row")
            warnings.warn(f"{place}: {text!r} has no parts, so it is taken for a note", InputWarning, stacklevel=1)
    return {str(group.values["name"].value): group for group in groups.values() if group.parts}


def _set_once(group: _Group, key: str, new: Value) -> None:
    old = group.values.setdefault(key, new)
    if old.value != new.value:
        raise InputError(
            f"{new.place}: the subsystem's {key} is {new.value} here, but {old.value} at {old.place}; make them agree"
        )


def _add_settings(document: Document, groups: Mapping[str, _Group]) -> None:
    """Beside a catalog, `subsystems:` may give k and n_max by name."""
    listed = document.data.get("subsystems") or []
    for index, given in enumerate(listed if isinstance(listed, list) else [listed]):
        path = ("subsystems", index)
        if not isinstance(given, Mapping) or not given.keys() <= {"name", *SUBSYSTEM_KEYS}:
            raise document.error(path, "beside a catalog, a subsystem gives only its name, k and n_max")
        name = str(given.get("name", index + 1))
        if name not in groups:
            raise document.error(path, f"the catalog has no subsystem {name!r}{suggestion(name, groups)}")
        for key in given.keys() & set(SUBSYSTEM_KEYS):
            with document.at(*path, key):
                value = Value(to_decimal(given[key]), document.where((*path, key)))
            _set_once(groups[name], key, value)


def _subsystem(document: Document, path: KeyPath, group: _Group) -> dict[str, Any]:
    document.places[path] = group.values["name"].place
    components = []
    for index, part in enumerate(group.parts):
        document.places[(*path, "components", index)] = part.place
        components.append(_placed(document, (*path, "components", index), part.values))
    return {**_placed(document, path, group.values), "components": components}


def _placed(document: Document, path: KeyPath, values: Mapping[str, Value]) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for key, (value, place) in values.items():
        if key in ("weibull_scale", "weibull_shape"):
            keys = key.split("_")
            data.setdefault("weibull", {})[keys[1]] = value
        else:
            keys = ["name" if key == COMPONENT else key]
            data[keys[0]] = value
        document.places[(*path, *keys)] = place
    return data
