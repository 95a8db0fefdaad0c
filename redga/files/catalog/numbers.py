"""Numbers as spreadsheets write them: `1.234,50 €`, `$1,234.50`, `99,5 %`, `1E-05`."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from redga.files.sheets import Cell, Percentage
from redga.model.errors import InputError

_SHAPE = re.compile(
    r"(?P<before>[^\d.,]*?)(?P<digits>[.,]?\d[\d.,' \u2019]*?)(?P<exponent>[eE][+-]?\d{1,4})?(?P<after>[^\d.,]*\.?)"
)
_CURRENCY_WORDS = re.compile(
    r"USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|HUF|BRL|kr\.?|Fr\.?|zł|Kč|Ft"
)
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:([., '\u2019])(?:\d{2}\1)*\d{3})(?:\1\d{3})*")


class Written(NamedTuple):
    """A cell that looks like a number."""

    text: str
    readings: dict[str, Decimal]  # by decimal mark, for each mark under which it is a number
    percent: bool
    currency: str

    @property
    def proves(self) -> str | None:
        """The decimal mark, if only one can be meant."""
        return next(iter(self.readings)) if len(self.readings) == 1 else None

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


def written_number(cell: Cell, unit: str = "") -> Written | None:
    """None if the cell is no number. It may repeat its header's `unit`."""
    if isinstance(cell, Decimal):
        percent = isinstance(cell, Percentage)
        return Written(str(cell), dict.fromkeys(".,", cell * 100 if percent else cell), percent, "")
    shape = _SHAPE.fullmatch(cell.replace("\u2212", "-").removeprefix("'")) if len(cell) < 100 else None
    if shape is None:
        return None
    sign = "-" if "-" in shape["before"] else ""
    affix = (shape["before"].replace("-", "").replace("+", "") + shape["after"]).strip()
    currency = affix if _is_currency(affix) else ""
    if affix not in ("", "%", currency) and affix.casefold() != unit.casefold():
        return None
    plain = {mark: _plain(shape["digits"].strip(), mark) for mark in ".,"}
    readings = {mark: Decimal(sign + text + (shape["exponent"] or "")) for mark, text in plain.items() if text}
    if shape["exponent"] and len(readings) > 1:  # nobody groups the digits before an exponent
        readings = dict.fromkeys(".,", min(readings.values(), key=abs))
    return Written(cell, readings, affix == "%", currency) if readings else None


def _is_currency(affix: str) -> bool:
    signed = 0 < len(affix) <= 3 and unicodedata.category(affix[-1]) == "Sc" and affix[:-1].upper() == affix[:-1]
    return signed or bool(_CURRENCY_WORDS.fullmatch(affix))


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
