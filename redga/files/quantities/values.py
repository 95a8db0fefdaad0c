"""A number with its unit, as each kind of value takes it. A cell and a problem file's scalar both come through here."""

import re
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Literal, NamedTuple

from redga.files.document import is_number, to_decimal
from redga.files.quantities.numbers import written_number
from redga.files.quantities.units import (
    CLOCKS,
    HOUR,
    MONEY,
    NUMBER,
    PERCENT,
    USAGE,
    Unit,
    as_rate,
    combined,
    is_known,
    opaque_unit,
    parse_unit,
    scaled,
)
from redga.model.errors import InputError
from redga.model.measure import HOURS_PER_YEAR

Dimension = Literal["name", "word", "count", "plain", "share", "time", "rate", "amount"]
NAME: Dimension = "name"
WORD: Dimension = "word"
COUNT: Dimension = "count"
PLAIN: Dimension = "plain"
SHARE: Dimension = "share"
TIME: Dimension = "time"
RATE: Dimension = "rate"
AMOUNT: Dimension = "amount"

_WITH_UNIT = re.compile(r"([+-]?[\d_.]+(?:[eE][+-]?\d+)?)\s*((?![eE][+-]?\d+$)[^\d\s.,_].*|(?<=\s)1/.*)")


class Measured(NamedTuple):
    """Its unit has no kind if nothing says what it is counted in."""

    value: Decimal
    unit: Unit = NUMBER

    def __str__(self) -> str:
        return f"{self.value.normalize():f} {self.unit.text}".strip()


def unit_for(dimension: Dimension, text: str) -> Unit:
    """A unit that the user wrote for this kind of value. An amount may have one that redga does not know."""
    unit = parse_unit(text)
    return timed_unit(unit, text, dimension == RATE) if dimension in (TIME, RATE) else unit or opaque_unit(text)


def timed_unit(unit: Unit | None, text: str, is_rate: bool) -> Unit:
    """A unit as it is meant for a rate, or for a length of time."""
    if unit is not None and not is_rate:
        unit = _as_time(unit)
    if unit is None or unit.kind not in ("", *CLOCKS) or (unit.per and not is_rate):
        examples = "rate (FIT, FPMH, 1/h, %/year)" if is_rate else "time (h, khrs, days, years, cycles)"
        raise InputError(f"{text!r} is not a unit of {examples}")
    return as_rate(unit) if is_rate else unit


def _as_time(unit: Unit) -> Unit:
    if unit.kind == USAGE:  # "days/year" is the time in each year
        return replace(HOUR, multiple=unit.multiple * Fraction(HOURS_PER_YEAR), text=unit.text)
    if unit.per and unit.text.startswith("/"):  # "MTBF / h", as in physics
        return replace(unit, per=False, multiple=1 / unit.multiple, text=unit.text[1:].strip())
    if not unit.per and "/" in unit.text and unit.multiple < 1:  # "hours/1000"
        return replace(unit, multiple=1 / unit.multiple)
    return unit


def read_scalar(dimension: Dimension, given: object, default: Unit = NUMBER) -> Measured:
    """A problem file's number, such as `0.9`, `99%`, `$1.5k` or `50 khrs`."""
    if isinstance(given, Measured):
        return given
    if is_number(given) or not isinstance(given, str):
        return measured(dimension, to_decimal(given), None, default)
    if dimension in (TIME, RATE) and (match := _WITH_UNIT.fullmatch(given.strip())) and is_number(match[1]):
        return measured(dimension, to_decimal(match[1]), unit_for(dimension, match[2]), default)
    return measured(dimension, *written_scalar(given, default.text), default)


def written_scalar(given: str, usual_unit: str) -> tuple[Decimal, Unit | None]:
    """Outside a sheet the decimal mark is the point."""
    written = written_number(given.strip(), usual_unit)
    if written is None or "." not in written.readings:
        raise InputError(f"must be a number, not {given[:60]!r}")
    return to_decimal(written.readings["."]), written.unit


def measured(dimension: Dimension, value: Decimal, own: Unit | None, default: Unit) -> Measured:
    """`own` is the unit that is written with the number, and `default` that of its column or its key."""
    if own is None or own == NUMBER or not is_known(own):  # `5 pcs`, or a remark in a number format
        return Measured(scaled(value, default.multiple)) if dimension == SHARE else Measured(value, default)
    if dimension in (TIME, RATE):
        return Measured(value, _timed(own, default, dimension == RATE))
    if dimension == AMOUNT:
        return _amount(value, own, default)
    if dimension == SHARE and own.kind in ("", USAGE) and own.multiple < 1:
        return Measured(scaled(value, own.multiple))
    expected = "a number between 0 and 1, or a percentage" if dimension == SHARE else "a plain number"
    raise InputError(f"must be {expected}, not {Measured(value, own)}")


def _timed(own: Unit, default: Unit, is_rate: bool) -> Unit:
    if own.kind:
        return timed_unit(own, own.text, is_rate)
    is_repeat = own == PERCENT and re.search(r"%|per ?cent|pct", default.text, re.IGNORECASE)  # under `%/1000 h`
    return default if is_repeat else combined((default, own)) or default


def _amount(value: Decimal, own: Unit, default: Unit) -> Measured:
    if own == PERCENT:
        return Measured(value, own) if default == PERCENT else Measured(value / 100)
    if not own.kind:  # `1.5k`, which under `Cost (k$)` says the thousands twice
        return Measured(value if own.multiple == default.multiple else scaled(value, own.multiple), default)
    if own.kind == MONEY and own.multiple == 1 and default.kind in ("", MONEY):  # `$1.5` under `Cost (k$)`
        return Measured(value, replace(own, multiple=default.multiple))
    return Measured(value, own)


def converted(amount: Measured, unit: Unit, exchange_rates: Mapping[str, Decimal]) -> Decimal:
    """An amount in another unit. One without a unit is in that unit already."""
    value, given = amount
    if given in (NUMBER, unit) or unit == NUMBER:
        return value
    if not given.kind:
        return scaled(value, given.multiple / unit.multiple)
    if given.converts_to(unit):
        return scaled(value, given.size / unit.size)
    if not given.kind == unit.kind == MONEY:
        raise InputError(f"{given.text!r} cannot be converted to {unit.text!r}, the unit of its column")
    source, target = (_worth(currency, exchange_rates) for currency in (given, unit))
    if source is None:
        settle = f"convert it, or give each currency's worth in {unit.base} under 'exchange_rates:'"
        raise InputError(f"this is in {given.base}, another currency than the column's ({unit.base}); {settle}")
    return scaled(value * (source / (target or 1)), given.size / unit.size)


def _worth(currency: Unit, exchange_rates: Mapping[str, Decimal]) -> Decimal | None:
    return next((rate for name, rate in exchange_rates.items() if Unit(MONEY, name).converts_to(currency)), None)


def to_duration(given: object) -> Measured:
    time = read_scalar(TIME, given)
    if float(time.value) <= 0:
        raise InputError(f"must be greater than 0, not {given}")
    return time


def to_downtime(given: object) -> Measured:
    time = read_scalar(TIME, given)
    if time.value < 0:
        raise InputError(f"must be 0 or more, not {given}")
    return time


def to_share(given: object) -> Decimal:
    return read_scalar(SHARE, given).value
