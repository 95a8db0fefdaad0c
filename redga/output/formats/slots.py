"""Places in a page whose content follows a slider.

Each distinct content is written once, as HTML, in a template that lists the slider's stops at which it shows. The
script only swaps those in. So it holds no data, and users' text is escaped in one way alone.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

_SCRIPT = Path(__file__).with_name("page_slider.js")


class Slot(NamedTuple):
    number: int | None  # None if its content is the same at every stop
    content: str  # at the first stop that is shown

    def within(self, tag: str, attributes: str = "") -> str:
        """An element that holds it. One slot may stand in several."""
        marks = [tag, attributes, "" if self.number is None else f'data-slot="{self.number}"']
        return f"<{' '.join(filter(None, marks))}>{self.content}</{tag}>"


class Slots:
    """`start` is the stop that the page shows when it opens, without script, and in print."""

    def __init__(self, start: int) -> None:
        self.start = start
        self.count = 0
        self.templates: list[str] = []

    def add(self, contents: Sequence[str]) -> Slot:
        """From the HTML at each stop."""
        first = contents[self.start]
        stops_of: dict[str, list[str]] = {}
        for stop, content in enumerate(contents):
            if content != first:
                stops_of.setdefault(content, []).append(str(stop))
        if not stops_of:
            return Slot(None, first)
        self.count += 1
        for content, stops in stops_of.items():
            opening = f'<template data-for="{self.count}" data-stops="{" ".join(stops)}">'
            self.templates.append(f"{opening}{content}</template>")
        return Slot(self.count, first)

    def script(self) -> str:
        """For the end of the page, whose slider has the id `slider`."""
        return "\n".join([*self.templates, f"<script>\n{_SCRIPT.read_text('utf-8')}</script>"]) if self.count else ""
