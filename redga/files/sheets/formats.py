"""A workbook's number under its number format, as Excel shows it."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from redga.files.quantities.units import parse_unit
from redga.files.sheets.cells import Number

_THOUSANDS = ("k", "M", "bn")
_PIECE = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|[_*].|\[\$(?P<currency>[^\]-]*)[^\]]*\]|\[[^\]]*\]'
    r"|(?P<digits>(?:General|[0#?][0#?,.]*|\.[0#?]+)(?:E[+-][0#]+)?)|(?P<other>.)",
    re.IGNORECASE,
)


class _Format(NamedTuple):
    template: list[str]  # its literal texts, with the runs of digit placeholders at the odd positions
    percents: int  # the bare percent signs, each of which multiplies by 100

    @property
    def unit(self) -> str:
        return f"{self.template[0]} {self.template[-1] if len(self.template) > 1 else ''}".strip(" ()+-")


def exact(value: float) -> Decimal:
    """Spreadsheets mean 15 digits; any more are noise from their arithmetic."""
    return Decimal(value if isinstance(value, int) else f"{value:.15g}")


def date_text(date: object) -> str:
    """The same from every kind of workbook: `2024-03-01`, with the time of day if it has one."""
    return str(date).replace("T", " ").removesuffix(" 00:00:00")


def is_duration_format(number_format: str) -> bool:
    """Of the formats for dates and times, `[h]:mm` and `h:mm` show a length of time, which is stored in days."""
    codes = re.sub(r'"[^"]*"|\\.|\[(?![hms]+\])[^\]]*\]', "", number_format.lower())
    return bool(re.search("[hs]|\\[m", codes)) and not re.search("[dy]", codes)


def shown_number(value: float, number_format: str) -> Number:
    stored = exact(value)
    if number_format in ("General", "@", ""):
        return Number(stored)
    style = _parsed(number_format)
    number = stored.scaleb(2 * style.percents)
    digits = style.template[1::2]
    thousands = len(digits[-1]) - len(digits[-1].rstrip(",")) if digits else 0
    number, unit = in_thousands(number, thousands, style.unit)
    return Number(number, unit, _label(number, style))


def in_thousands(number: Decimal, times: int, unit: str) -> tuple[Decimal, str]:
    """1500 under `0.0,` is 1.5 k, whether the format's own text, the header or nothing at all says so."""
    if not 0 < times <= len(_THOUSANDS):
        return number, unit
    known = parse_unit(unit)
    is_said = known is not None and known.multiple == 1000**times
    is_prefixed = known is not None and known.multiple == 1 and bool(re.match("[kKM]|t$", unit))  # `kg`, `MW`
    return number.scaleb(-3 * times), unit if is_said or is_prefixed else f"{_THOUSANDS[times - 1]} {unit}".strip()


@lru_cache(maxsize=256)
def _parsed(number_format: str) -> _Format:
    """The first section, which is for positive numbers."""
    template, percents = [""], 0
    for piece in _PIECE.finditer(number_format):
        if piece["other"] == ";":
            break
        if piece["digits"]:
            template += [piece["digits"], ""]
        else:
            template[-1] += piece["quoted"] or piece["escaped"] or piece["currency"] or piece["other"] or ""
            percents += piece["other"] == "%"
    return _Format(template, percents)


def _label(number: Decimal, style: _Format) -> str:
    """The number as a name: padded as the format asks, and never rounded, so that distinct names stay distinct."""
    runs = style.template[1::2]
    if not runs or re.search("[a-z]", "".join(runs), re.IGNORECASE):
        return ""
    whole_places, _, decimal_places = "".join(runs).partition(".")
    whole, _, decimals = f"{number:f}".partition(".")
    whole = whole.zfill(whole_places.count("0"))
    decimals = decimals.ljust(decimal_places.count("0"), "0")
    digits = f"{whole}.{decimals}" if decimals else whole
    pieces = list(style.template)
    for position in range(len(pieces) - 2, 1, -2):  # 123456 under `000-000`
        digits, pieces[position] = digits[: -len(pieces[position])], digits[-len(pieces[position]) :]
    pieces[1] = digits
    return "".join(pieces).strip()
