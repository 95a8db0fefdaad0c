"""YAML into a Document.

Every scalar stays the text that was written, and the schema decides what it means. So `1e-5` can be a
number and `no` a name, whatever YAML 1.1 would make of them.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

from redga.files.disk.reading import decode_text, read_bytes
from redga.files.document import Document, KeyPath
from redga.files.messages import source_of
from redga.model.design import canonical_name
from redga.model.errors import InputError

MAX_VALUES = 1_000_000
MAX_DEPTH = 30

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_NULLS = ("", "~", "null", "Null", "NULL")
_PLAIN_TAGS = {None, "!", *(f"tag:yaml.org,2002:{tag}" for tag in ("str", "int", "float", "map", "seq"))}
_MERGE = "<<"


class Quoted(str):
    """A scalar that was written in quotes or as a block, and so is meant as text."""


def read_yaml(path: Path) -> Document:
    content = read_bytes(path)
    document = parse_yaml(decode_text(path, content).replace("\u00a0", " "), str(path))  # as pasted from a web page
    document.file = source_of(path, content)
    return document


def parse_yaml(text: str, source: str) -> Document:
    try:
        return _Builder(source, yaml.parse(text, Loader=_LOADER)).document()
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        line = mark.line if mark else 0
        cause = f"{error.problem}"
        if error.context and error.context_mark:
            cause += f" ({error.context} from line {error.context_mark.line + 1})"
        if "\t" in "".join(text.splitlines()[line : line + 1]):
            cause += "; indent with spaces, not tabs"
        raise InputError(f"{source}, line {line + 1}: not valid YAML: {cause}") from None
    except yaml.YAMLError:
        found = yaml.reader.Reader.NON_PRINTABLE.search(text)
        line = text.count("\n", 0, found.start() if found else 0) + 1
        raise InputError(f"{source}, line {line}: not valid YAML: it holds a control character") from None


class _Builder:
    def __init__(self, source: str, events: Iterator[Any]) -> None:
        self.events = events
        self.result = Document(source, None)
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.size = 0

    def error(self, event: Any, cause: str) -> InputError:
        return InputError(f"{self.result.source}, line {event.start_mark.line + 1}: {cause}")

    def document(self) -> Document:
        for event in self.events:
            if isinstance(event, yaml.NodeEvent) and (data := self.value(event, ())) is not None:
                if self.result.data is not None:
                    raise self.error(event, "a second YAML document starts here; a file holds one")
                self.result.data = data
        if self.result.data is None:
            raise InputError(f"{self.result.source}: the file is empty")
        return self.result

    def value(self, event: Any, path: KeyPath) -> Any:
        self.result.lines.setdefault(path, event.start_mark.line + 1)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise self.error(event, f"alias *{event.anchor} has no complete anchor before it")
            value, size = self.anchors[event.anchor]
            self.grow(event, size)
            return value
        if event.tag not in _PLAIN_TAGS:
            raise self.error(event, f"the YAML tag {event.tag} is not supported")
        if len(path) > MAX_DEPTH:
            raise self.error(event, f"nested more than {MAX_DEPTH} deep")
        size_before = self.size
        self.grow(event, 1)
        if isinstance(event, yaml.ScalarEvent):
            value = Quoted(event.value) if event.style else event.value
            value = None if event.implicit[0] and value in _NULLS else value
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self.value(item, (*path, index)) for index, item in enumerate(self.until_end())]
        else:
            value = self.mapping(path)
        if event.anchor:
            self.anchors[event.anchor] = value, self.size - size_before
        return value

    def grow(self, event: Any, values: int) -> None:
        self.size += values
        if self.size > MAX_VALUES:
            raise self.error(event, f"more than the limit of {MAX_VALUES:,} values, with aliases expanded")

    def until_end(self) -> Iterator[Any]:
        while not isinstance(event := next(self.events), yaml.CollectionEndEvent):
            yield event

    def mapping(self, path: KeyPath) -> dict[str, Any]:
        entries: dict[str, Any] = {}
        for event in self.until_end():
            line = event.start_mark.line + 1
            if not isinstance(event, yaml.ScalarEvent):
                raise self.error(event, "a key must be plain text")
            key = canonical_name(event.value)
            if key in entries:
                first = self.result.lines[(*path, key)]
                raise self.error(event, f"duplicate key {key!r}, first given on line {first}")
            self.result.lines[(*path, key)] = line
            entries[key] = self.value(next(self.events), (*path, key))
        merged = entries.pop(_MERGE, [])
        for inherited in merged if isinstance(merged, list) else [merged]:
            if not isinstance(inherited, dict):
                raise self.result.error((*path, _MERGE), "only mappings can be merged")
            entries = {**inherited, **entries}
        return entries
