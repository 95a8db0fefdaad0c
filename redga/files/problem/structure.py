"""The `paths` and `structure` of a problem file."""

from collections.abc import Mapping, Sequence

from redga.files.document import Document, KeyPath, to_name, to_whole
from redga.model.errors import InputError, suggestion
from redga.model.structures.blocks import Block, Group, Paths

MAX_DEPTH = 50
_KINDS = ("series", "parallel", "of", "paths")


def read_paths(document: Document, paths: object, names: Sequence[str]) -> Paths:
    reader = _Reader(document, names)
    indices = reader.paths(paths, ("paths",))
    reader.require_all("paths", "is on no path; add it to one, or remove it")
    return indices


def read_structure(document: Document, structure: object, names: Sequence[str], shared: Sequence[str]) -> Block:
    for place, name in enumerate(shared):
        if name not in names:
            raise document.error(("shared", place), f"unknown subsystem {name!r}{suggestion(name, names)}")
    reader = _Reader(document, names, shared)
    block = reader.block(structure, ("structure",))
    reader.require_all("structure", "is not in the structure; add it, or remove it")
    return block


class _Reader:
    def __init__(self, document: Document, names: Sequence[str], shared: Sequence[str] = ()) -> None:
        self.shared = shared
        self.document = document
        self.index_of = {name: index for index, name in enumerate(names)}
        self.used: set[int] = set()

    def require_all(self, key: str, fault: str) -> None:
        for name, index in self.index_of.items():
            if index not in self.used:
                raise self.document.error((key,), f"subsystem {name!r} {fault}")

    def block(self, data: object, path: KeyPath) -> Block:
        if len(path) > 2 * MAX_DEPTH:
            raise self.document.error(path[:1], f"is nested more than {MAX_DEPTH} deep")
        if isinstance(data, list):
            raise self.document.error(path, "a list needs 'series:', 'parallel:' or 'paths:' before it")
        if not isinstance(data, Mapping):
            index = self._subsystem(data, path)
            self.used.add(index)
            return index
        kind = self._kind(data, path)
        if kind == "paths":
            return self._network(data[kind], (*path, kind))
        entries = self._entries(data[kind], (*path, kind))
        members = tuple(self.block(entry, (*path, kind, place)) for place, entry in enumerate(entries))
        if kind != "of":
            return Group(members, len(members) if kind == "series" else 1)
        with self.document.at(*path, "k"):
            k = to_whole(data["k"])
            if not 1 <= k <= len(members):
                raise InputError(f"must be from 1 to {len(members)}, the number of blocks in 'of', not {k}")
        return Group(members, k)

    def paths(self, data: object, path: KeyPath) -> Paths:
        rows = []
        for row, entry in enumerate(self._entries(data, path)):
            names = self._entries(entry, (*path, row))
            rows.append(tuple(self._subsystem(name, (*path, row, place)) for place, name in enumerate(names)))
            if len(set(rows[-1])) < len(names):
                raise self.document.error((*path, row), "the path names a subsystem twice")
        self.used.update(*rows)
        return tuple(rows)

    def _network(self, data: object, path: KeyPath) -> Group:
        from redga.model.structures.path_diagram import decision_diagram

        rows = self.paths(data, path)
        members = tuple(dict.fromkeys(index for row in rows for index in row))
        place_of = {index: place for place, index in enumerate(members)}
        places = tuple(tuple(place_of[index] for index in row) for row in rows)
        with self.document.at(*path):
            decision_diagram(places)  # built now, so that one that is too large is refused with its place
        return Group(members, paths=places)

    def _kind(self, data: Mapping[object, object], path: KeyPath) -> str:
        for key in map(str, data):
            if key not in (*_KINDS, "k"):
                raise self.document.error((*path, key), f"unknown key {key!r}{suggestion(key, (*_KINDS, 'k'))}")
        kinds = [kind for kind in _KINDS if kind in data]
        if len(kinds) != 1 or ("k" in data) != ("of" in data):
            raise self.document.error(path, "a block has just one of 'series', 'parallel', 'paths', or 'k' with 'of'")
        return kinds[0]

    def _entries(self, data: object, path: KeyPath) -> Sequence[object]:
        if not isinstance(data, list | tuple) or not data:
            raise self.document.error(path, "must be a list that is not empty")
        return data

    def _subsystem(self, data: object, path: KeyPath) -> int:
        with self.document.at(*path):
            name = to_name(data)
            if name not in self.index_of:
                raise InputError(f"unknown subsystem {name!r}{suggestion(name, self.index_of)}")
            if self.index_of[name] in self.used and name not in self.shared:
                raise InputError(f"subsystem {name!r} appears twice; if it is one and the same, add 'shared: [{name}]'")
        return self.index_of[name]
