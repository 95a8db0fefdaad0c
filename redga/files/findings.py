"""What is found out while a problem is read, and ends as its `Reading`."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from redga.files.disk.paths import from_system
from redga.model.reading import Column, Reading, SkippedRow, Source


@dataclass
class Findings:
    warnings: dict[str, None] = field(default_factory=dict)  # an ordered set
    columns: list[Column] = field(default_factory=list)
    skipped_rows: list[SkippedRow] = field(default_factory=list)
    sources: list[Source] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    time_unit: str = ""

    def warn(self, place: str, doubt: str) -> None:
        """`doubt` says what was assumed, and ends with the key that settles it."""
        self.warnings[from_system(f"{place}: {doubt}")] = None

    def reading(self) -> Reading:
        return Reading(
            warnings=tuple(self.warnings),
            columns=tuple(self.columns),
            skipped_rows=tuple(self.skipped_rows),
            sources=tuple(self.sources),
            units=dict(self.units),
            time_unit=self.time_unit,
        )


def source_of(path: Path, content: bytes) -> Source:
    return Source(from_system(path.name), hashlib.sha256(content).hexdigest())


def hint(key: str, value: str | Sequence[object] | dict[str, str]) -> str:
    """A line for the problem file, in quotes, that can be pasted as it stands."""
    if isinstance(value, dict):
        text = inline(value)
    else:
        text = _scalar(value) if isinstance(value, str) else f"[{', '.join(_scalar(str(entry)) for entry in value)}]"
    return f"'{key}: {text}'"


def inline(mapping: dict[str, str]) -> str:
    return "{" + ", ".join(f"{_scalar(name)}: {_scalar(entry)}" for name, entry in mapping.items()) + "}"


def _scalar(text: str) -> str:
    is_plain = text[:1].isalnum() and text.lower() != "null" and not set(text) & set(":,#[]{}?'\"")
    escaped = text.replace("\\", "\\\\").replace('"', '\\"').replace("'", "\\x27")
    return text if is_plain else f'"{escaped}"'


def and_more(items: Sequence[object], what: str) -> str:
    """For a message that names only the first of `items`."""
    more = len(items) - 1
    return f" (and {more} more {what}{'s' if more > 1 else ''})" if more else ""
