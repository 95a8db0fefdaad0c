"""The warnings and faults that turn up while a problem is read, and the hints that go with them."""

import hashlib
import json
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from redga.files.disk.paths import from_system
from redga.model.errors import InputError
from redga.model.reading import Source

_FAULTS_SHOWN = 10
_PLAIN_SCALAR = re.compile(r"(?!(?i:null)$)[^\W_][^:,#\[\]{}?'\"\x00-\x1f]*(?<! )")


@dataclass
class Messages:
    """Reading goes on past a fault, so that one run reports them all."""

    warnings: dict[str, None] = field(default_factory=dict)  # an ordered set
    faults: dict[str, dict[str, None]] = field(default_factory=dict)  # by kind

    def warn(self, place: str, text: str) -> None:
        """`text` says what was assumed, and ends with the key that settles it."""
        self.warnings[from_system(f"{place}: {text}")] = None

    def fault(self, kind: str, message: str) -> None:
        self.faults.setdefault(kind, {})[message] = None

    @contextmanager
    def catching(self, kind: str, place: str = "") -> Iterator[None]:
        """Keep an InputError that is raised inside as a fault of this kind."""
        try:
            yield
        except InputError as error:
            self.fault(kind, f"{place}: {error}" if place else str(error))

    @property
    def report(self) -> str:
        everything = [message for messages in self.faults.values() for message in messages]
        lines = [f"{len(everything):,} faults in the input"]
        for kind, messages in self.faults.items():
            lines += [f"{kind} ({len(messages):,}):", *(f"  {each}" for each in list(messages)[:_FAULTS_SHOWN])]
            if len(messages) > _FAULTS_SHOWN:
                lines.append(f"  and {len(messages) - _FAULTS_SHOWN:,} more")
        return everything[0] if len(everything) == 1 else "\n".join(lines)

    def raise_faults(self) -> None:
        if self.faults:
            raise InputError(self.report)


def source_of(path: Path, content: bytes) -> Source:
    return Source(from_system(path.name), hashlib.sha256(content).hexdigest())


def hint(key: str, value: object) -> str:
    """A line for the problem file, in quotes, that can be pasted as it stands."""
    return f"'{key}: {flow(value)}'"


def flow(value: object) -> str:
    """A value as YAML on one line."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{flow(key)}: {flow(entry)}" for key, entry in value.items()) + "}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(flow, value))}]"
    if value is None or isinstance(value, bool):
        return json.dumps(value)
    text = str(value)
    if _PLAIN_SCALAR.fullmatch(text) and text.isprintable():
        return text
    return json.dumps(text, ensure_ascii=not text.isprintable()).replace("'", "\\x27")


def and_more(items: Sequence[object], what: str) -> str:
    """For a message that names only the first of `items`."""
    more = len(items) - 1
    return f" (and {more:,} more {what}{'s' if more > 1 else ''})" if more else ""
