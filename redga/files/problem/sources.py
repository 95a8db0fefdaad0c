"""A problem file or a sheet, together with the keys that the command line or a caller gives beside it."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from redga.files.disk.paths import from_system
from redga.files.disk.reading import read_bytes, unicode_encoding
from redga.files.document import Document, KeyPath
from redga.files.yaml_reader import parse_yaml, read_yaml
from redga.model.errors import InputError
from redga.model.measure import OUTAGES, WITH_REPAIR

_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
_TEXTS = (".csv", ".tsv", ".tab", ".txt")
_PROBLEM_KEY = re.compile(r"(^|[{,])\s*[\"']?(subsystems|catalog|problem)[\"']?\s*:", re.MULTILINE)
# Each of several answers may add to one of these.
_GROWING = ("ignore_columns", "ignore_rows", "keep_rows")


class Setting(NamedTuple):
    path: tuple[str, ...]
    value: Any  # None takes the key away
    origin: str  # for messages


def parse_setting(text: str) -> Setting:
    """`KEY=VALUE`, with dots for nesting. The value is YAML if it starts like a list, a mapping or a quotation."""
    key, equals, value = (each.strip() for each in text.partition("="))
    origin = f"--set {text}"
    if not (key and equals and value):
        raise InputError(f"{origin}: expected NAME=VALUE")
    is_yaml = value.startswith(("[", "{", '"', "'")) or value in ("null", "~")
    return Setting(
        tuple(key.split(".")), parse_yaml(f"value: {value}", origin).data["value"] if is_yaml else value, origin
    )


def is_sheet(path: Path) -> bool:
    """By its ending; but a text that has the keys of a problem file is one."""
    if path.suffix.lower() not in _TEXTS:
        return path.suffix.lower() in _WORKBOOKS
    content = read_bytes(path)
    return not _PROBLEM_KEY.search(content.decode(unicode_encoding(content), "replace"))


def open_source(path: Path, settings: Iterable[Setting]) -> tuple[Document, bool]:
    """Its keys, and whether it is a sheet. A sheet's goal is reliability, unless a setting gives or implies another."""
    if not is_sheet(path):
        return with_settings(read_yaml(path), settings), False
    document = with_settings(Document(str(path), {"catalog": from_system(path.name)}), settings)
    if not document.data.keys() & {"maximize", "minimize"}:
        limits = document.data.get("limits")
        has_repair = isinstance(limits, Mapping) and limits.keys() & {*WITH_REPAIR, OUTAGES}
        document.data["maximize"] = "availability" if has_repair else "reliability"
    return document, True


def with_settings(document: Document, settings: Iterable[Setting]) -> Document:
    for path, value, origin in settings:
        if not isinstance(document.data, Mapping):
            break  # which the reader reports
        data, places = dict(document.data), dict(document.places)
        if path[0] in ("maximize", "minimize") and value is not None:
            data.pop("minimize" if path[0] == "maximize" else "maximize", None)
        for key in reversed(path[1:]):
            value = {key: value}
        if path[0] == "subsystems" and value is not None:
            data["subsystems"] = _with_subsystems(data.get("subsystems"), value, "catalog" in data, origin)
        else:
            _merge(data, (path[0],), value, origin, places)
        document = replace(document, data=data, places=places)
    return document


def _merge(data: dict[str, Any], path: KeyPath, value: Any, origin: str, places: dict[KeyPath, str]) -> None:
    key, old = str(path[-1]), data.get(str(path[-1]))
    if value is None:
        data.pop(key, None)
    elif isinstance(value, Mapping) and path != ("structure",):
        data[key] = dict(old) if isinstance(old, Mapping) else {}
        if old is None:
            places[path] = origin
        for inner, entry in value.items():
            _merge(data[key], (*path, inner), entry, origin, places)
    else:
        is_added = len(path) == 1 and key in _GROWING and old is not None and value != []
        data[key] = [*_as_list(old), *_as_list(value)] if is_added else value
        places[path] = origin


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _with_subsystems(old: Any, value: Any, has_catalog: bool, origin: str) -> list[Any]:
    """Each entry adds to the one of its name. `subsystems.pumps.k=2` is short for `[{name: pumps, k: 2}]`."""
    if isinstance(value, Mapping) and all(isinstance(keys, Mapping) for keys in value.values()):
        value = [{"name": name, **keys} for name, keys in value.items()]
    if not all(isinstance(entry, Mapping) for entry in (*_as_list(value), *_as_list(old or []))):
        raise InputError(f"{origin}: name the subsystem and its key, as in subsystems.pumps.k=2")
    merged = [dict(entry) for entry in _as_list(old or [])]
    by_name = {str(entry.get("name", index + 1)): entry for index, entry in enumerate(merged)}
    for entry in _as_list(value):
        if str(entry.get("name")) in by_name:
            by_name[str(entry["name"])].update(entry)
        elif has_catalog or "components" in entry:
            merged.append(dict(entry))
        else:
            raise InputError(f"{origin}: there is no subsystem {entry.get('name')!r}")
    return merged
