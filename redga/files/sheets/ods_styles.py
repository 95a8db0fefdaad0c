"""What the styles of an OpenDocument spreadsheet say of its cells: struck out, hidden, and the format of a number."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple
from xml.etree.ElementTree import Element

OFFICE, STYLE, TABLE, TEXT, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text", "datastyle")
)
CELL, SPAN = "table-cell", "text"

_DATA = "data"  # number formats have no family, and names of their own
_DEEPEST_STYLE = 10
_FOR_POSITIVE = re.compile(r"value\(\)\s*>=?\s*0")


class NumberStyle(NamedTuple):
    unit: str | None = None  # the texts on either side of the number; None if the style has none to go by
    factor: float = 1.0  # by which the number is divided to be shown
    is_percentage: bool = False


class Styles:
    """A name is unique only within its family, so a row's style and a cell's may share one."""

    def __init__(self, shared: Element | None, content: Element) -> None:
        # The automatic styles of styles.xml serve only its page headers.
        parts = [*([] if shared is None else shared.iterfind(f"{OFFICE}styles/*")), *content.iterfind("*/*")]
        self._by_name = {(_family(style), style.get(f"{STYLE}name")): style for style in parts}
        self.number_style = cache(self._number_style)
        self.is_struck = cache(self._is_struck)

    def _is_struck(self, family: str, name: str | None) -> bool:
        return self._setting(family, name, f"{STYLE}text-line-through-style") not in (None, "none")

    def is_hidden(self, name: str | None) -> bool:
        return self._setting("table", name, f"{TABLE}display") == "false"

    def _number_style(self, name: str | None) -> NumberStyle:
        data_style = self._setting(CELL, name, f"{STYLE}data-style-name")
        style = self._by_name.get((_DATA, data_style)) if data_style else None
        if style is None:
            return NumberStyle()
        for condition in style.iterfind(f"{STYLE}map"):  # the style itself is then for negative numbers
            if _FOR_POSITIVE.fullmatch(condition.get(f"{STYLE}condition", "")):
                style = self._by_name.get((_DATA, condition.get(f"{STYLE}apply-style-name")), style)
                break
        factors = (float(part.get(f"{_NUMBER}display-factor", 1)) for part in style.iterfind(f"{_NUMBER}number"))
        return NumberStyle(_unit(style), next(factors, 1.0), style.tag == f"{_NUMBER}percentage-style")

    def _setting(self, family: str, name: str | None, attribute: str) -> str | None:
        found = (part.get(attribute) for style in self._ancestry(family, name) for part in style.iter())
        return next(filter(None, found), None)

    def _ancestry(self, family: str, name: str | None) -> Iterator[Element]:
        for _ in range(_DEEPEST_STYLE):
            style = self._by_name.get((family, name), self._by_name.get((None, name)))  # some writers give no family
            if name is None or style is None:
                return
            yield style
            name = style.get(f"{STYLE}parent-style-name")


def _family(style: Element) -> str | None:
    return _DATA if style.tag.startswith(_NUMBER) else style.get(f"{STYLE}family")


def _unit(style: Element) -> str | None:
    literals = (f"{_NUMBER}text", f"{_NUMBER}currency-symbol")
    if not any(part.tag in (*literals, f"{_NUMBER}fraction") for part in style):
        return None
    return "".join((part.text or "") if part.tag in literals else " " for part in style).strip(" \xa0()+-")
