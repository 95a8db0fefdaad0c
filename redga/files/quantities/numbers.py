"""Numbers as spreadsheets write them: `1.234,50 €`, `$1.5k`, `99,5 %`, `2.4 x 10^-5`, `800 g`."""

import re
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from redga.files.quantities.units import MONEY, PERCENT, Unit, opaque_unit, parse_unit, plain_text
from redga.model.errors import InputError

_SHAPE = re.compile(
    r"(?P<before>[^\d.,]*?(?:[^\W\d]\. ?)?)"
    r"(?P<digits>[.,]?\d+(?:[.,'\u2019]\d+| \d{2,3}(?![\d^/]))*[.,]?)"
    r"(?:(?:[eE]| ?[x\u00d7*·] ?10\^)\(?(?P<exponent>[+-]?\d{1,4})\)?(?!\d))?"
    r" ?(?P<after>(?:[^\d.,].*|1/.*)?)"
)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:([., '\u2019])(?:\d{2}\1)*\d{3})(?:\1\d{3})*")
_LONGEST_NUMBER = 100


class Written(NamedTuple):
    """A cell that looks like a number."""

    text: str
    readings: dict[str, Decimal]  # by decimal mark, for each mark under which it is a number
    unit: Unit | None  # if the cell gives one

    @property
    def proves(self) -> str | None:
        """The decimal mark, if only one can be meant."""
        return next(iter(self.readings)) if len(self.readings) == 1 else None

    @property
    def is_ambiguous(self) -> bool:
        return len(set(self.readings.values())) > 1

    def value(self, mark: str | None, stated: bool) -> Decimal:
        """`mark` is the one that the user `stated`, or that the other numbers prove."""
        if mark in self.readings:
            return self.readings[mark]
        if stated:
            raise InputError(f"{self.text!r} is not a number with the decimal mark {mark!r}")
        values = sorted(set(self.readings.values()))
        if len(values) > 1:
            choices = " or ".join(f"{value:f}" for value in values)
            raise InputError(
                f"""{self.text!r} could be {choices}; set decimal: "." or decimal: "," in the problem file"""
            )
        return values[0]


def stored_number(text: str, value: Decimal, unit: str) -> Written:
    """A workbook's number, with the unit that its format shows."""
    return Written(text, dict.fromkeys(".,", value), _format_unit(unit) if unit else None)


@lru_cache(maxsize=2**15)
def written_number(cell: str, column_unit: str = "") -> Written | None:
    """None if the cell is no number. It may repeat its column's unit, even one that redga does not know."""
    if len(cell) > _LONGEST_NUMBER:
        return None
    shape = _SHAPE.fullmatch(plain_text(cell).removeprefix("'"))
    if shape is None:
        return None
    affix = f"{re.sub('[+-]', '', shape['before'])} {shape['after']}".strip()
    repeats = affix and affix.casefold() == plain_text(column_unit).casefold()
    unit = _unit(affix) or (opaque_unit(column_unit) if repeats else None)
    if affix and (unit is None or not (repeats or _may_lead(shape["before"], unit))):
        return None
    readings = _readings(shape)
    return Written(cell, readings, unit) if readings else None


def _may_lead(before: str, unit: Unit) -> bool:
    """Of the units, only a currency stands before its number. `H1`, `S300` and `KR6` are names."""
    letters = "".join(filter(str.isalpha, before))
    return letters in ("", "x") or (unit.kind == MONEY and letters not in ("FR", "KR"))


def _readings(shape: re.Match[str]) -> dict[str, Decimal]:
    is_bracketed = "(" in shape["before"] and ")" in shape["after"]  # as accountants write a negative number
    sign, exponent = "-" if "-" in shape["before"] or is_bracketed else "", shape["exponent"]
    plain = {mark: _plain(shape["digits"], mark) for mark in ".,"}
    readings = {mark: Decimal(f"{sign}{text}e{exponent or 0}") for mark, text in plain.items() if text}
    if exponent and len(readings) > 1:  # nobody groups the digits before an exponent
        return dict.fromkeys(".,", min(readings.values(), key=abs))
    return readings


@lru_cache(maxsize=256)
def _format_unit(text: str) -> Unit:
    """A number format may put a remark beside the unit, as in `% typ.`."""
    words = [word for word in re.findall(r"%|[^\s%]+", text) if parse_unit(word)]
    return parse_unit(text) or parse_unit(" ".join(words)) or (PERCENT if "%" in text else opaque_unit(text))


@lru_cache(maxsize=256)
def _unit(affix: str) -> Unit | None:
    """More digits belong to a unit only in a rate's, so that `2/3` and `2 of 3` are no numbers."""
    unit = parse_unit(affix)
    has_digits = re.search(r"(?<![a-z^])\d", affix)
    is_stray = re.match(r"(?i)(f|in|of|one)\b", affix) and unit and not unit.kind  # `12 in`, `50 F`
    return None if unit is None or is_stray or (has_digits and not unit.per) else unit


def _plain(digits: str, mark: str) -> str | None:
    whole, _, fraction = digits.partition(mark)
    if whole and not whole.isdecimal() and not _THOUSANDS.fullmatch(whole):
        return None
    if fraction and not fraction.isdecimal():
        return None
    return re.sub(r"\D", "", whole) + (f".{fraction}" if fraction else "")


def proven_mark(numbers: Iterable[Written | None]) -> str | None:
    """The decimal mark, if some of these numbers prove it and none the other."""
    marks = {number.proves for number in numbers if number} - {None}
    return marks.pop() if len(marks) == 1 else None
