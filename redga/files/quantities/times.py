"""Times and rates with their units, and the one unit in which a problem keeps them all."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Annotated, NamedTuple

from pydantic import PlainValidator

from redga.files.document import Document, to_decimal
from redga.files.findings import Findings, hint
from redga.files.quantities.units import CLOCKS, HOUR, NUMBER, TIME, Unit, as_rate, opaque_unit, parse_unit, scaled
from redga.model.errors import InputError
from redga.model.measure import HOURS_PER_YEAR

RATE_KEYS = ("failure_rate", "erlang_rate")
TIMED_KEYS = (*RATE_KEYS, "mtbf", "weibull_scale", "mttr")

_WITH_UNIT = re.compile(r"([+-]?[\d_.]+(?:[eE][+-]?\d+)?)\s*([^\d\s.,_].*|(?<=\s)1/.*)")
# A part with this cumulative hazard works less than 1% of the time.
_HOPELESS = 4.6
_LONGEST_USUAL_MISSION = 20 * HOURS_PER_YEAR


class Measured(NamedTuple):
    """A time or a rate. Its unit has no kind if the file does not say what time is counted in."""

    value: Decimal
    unit: Unit = NUMBER

    def __str__(self) -> str:
        return f"{self.value.normalize():f} {self.unit.text}".strip()


def timed_unit(unit: Unit | None, text: str, is_rate: bool) -> Unit:
    """A unit as it is meant for a rate, or for a length of time."""
    if unit is not None and unit.per and not is_rate and unit.text.startswith("/"):  # "MTBF / h", as in physics
        unit = replace(unit, per=False, multiple=1 / unit.multiple, text=unit.text[1:].strip())
    if unit is not None and not unit.per and not is_rate and "/" in unit.text and unit.multiple < 1:  # "hours/1000"
        unit = replace(unit, multiple=1 / unit.multiple)
    if unit is None or unit.kind not in ("", *CLOCKS) or (unit.per and not is_rate):
        examples = "rate (FIT, FPMH, 1/h, %/year)" if is_rate else "time (h, khrs, days, years, cycles)"
        raise InputError(f"{text!r} is not a unit of {examples}")
    return as_rate(unit) if is_rate else unit


def to_measured(value: object, is_rate: bool = False, may_be_zero: bool = False) -> Measured:
    """A number, with or without a unit after it."""
    unit = NUMBER
    if isinstance(value, str) and (match := _WITH_UNIT.fullmatch(value.strip())) and not _is_exponent(match[2]):
        value, unit = match[1], timed_unit(parse_unit(match[2]), match[2], is_rate)
    number = to_decimal(value)
    if number < 0 or (float(number) == 0 and not may_be_zero):
        raise InputError(f"must be {'0 or more' if may_be_zero else 'greater than 0'}, not {value}")
    return Measured(abs(number), unit)


def _is_exponent(text: str) -> bool:
    return bool(re.fullmatch(r"[eE][+-]?\d+", text))


Duration = Annotated[Measured, PlainValidator(to_measured)]
Downtime = Annotated[Measured, PlainValidator(partial(to_measured, may_be_zero=True))]
Rate = Annotated[Measured, PlainValidator(partial(to_measured, is_rate=True, may_be_zero=True))]
StagesRate = Annotated[Measured, PlainValidator(partial(to_measured, is_rate=True))]


def stated_units(document: Document, texts: Mapping[str, str]) -> dict[str, Unit]:
    """The problem file's `units:`. A resource may have one that redga does not know."""
    units = {}
    for key, text in texts.items():
        unit = parse_unit(text)
        with document.at("units", key):
            units[key] = timed_unit(unit, text, key in RATE_KEYS) if key in TIMED_KEYS else unit or opaque_unit(text)
    return units


class TimeUse(NamedTuple):
    """The first place where a key is given in some unit."""

    place: str
    key: str
    example: Measured


@dataclass(frozen=True)
class Clock:
    unit: Unit = NUMBER  # a base unit, in which numbers without one are taken too
    mission_time: float | None = None
    bare_keys: frozenset[str] = frozenset()  # those that were given without a unit

    def converted(self, measured: Measured) -> Decimal:
        value, unit = measured
        if not unit.kind or not self.unit.kind:
            return scaled(value, unit.multiple)
        return scaled(value, unit.size * self.unit.size if unit.per else unit.size / self.unit.size)

    def is_mission(self, time: Measured) -> bool:
        """Where nothing says what the mission time is in, it may be in hours or in this time's own unit."""
        clocks = [self] if self.unit.kind else [self, Clock(HOUR)]
        lengths = [float(clock.converted(time)) for clock in clocks if clock is self or clock.knows(time.unit)]
        is_comparable = not self.unit.kind or self.knows(time.unit)
        return is_comparable and any(math.isclose(length, self.mission_time or 0, rel_tol=0.002) for length in lengths)

    def knows(self, unit: Unit) -> bool:
        """Whether a time in this unit can be converted."""
        return not unit.kind or (self.unit.kind or TIME) == unit.kind


def choose_clock(mission: Measured | None, uses: Sequence[TimeUse], findings: Findings) -> Clock:
    """The unit for a problem with these lifetimes and repair times. With repair, there is no `mission`."""
    stated = [use for use in uses if use.example.unit.kind]
    if mission is not None and mission.unit.kind:
        stated = [TimeUse("mission_time", "mission_time", mission), *stated]
    _require_one_kind(stated)
    if not stated:
        unit = NUMBER
    elif mission is None or mission.unit.kind:
        unit = HOUR if stated[0].example.unit.kind == TIME else stated[0].example.unit.base_unit
        _warn_of_bare_numbers(uses, stated, unit, findings)
    else:
        unit = _unit_of_bare_mission(mission, stated, findings)
    findings.time_unit = unit.base
    bare_keys = frozenset(use.key for use in uses if not use.example.unit.kind)
    return Clock(unit, mission and float(Clock(unit).converted(mission)), bare_keys)


def _require_one_kind(stated: Sequence[TimeUse]) -> None:
    for use in stated[1:]:
        unit, first = use.example.unit, stated[0].example.unit
        if unit.kind != first.kind:
            cause = f"{unit.text!r} cannot be converted to {first.text!r}, the unit of {stated[0].key}"
            raise InputError(f"{use.place}: {cause}; give both in one kind of unit")


def _warn_of_bare_numbers(uses: Sequence[TimeUse], stated: Sequence[TimeUse], unit: Unit, findings: Findings) -> None:
    """A time without a unit is in no doubt while all the others are counted in the same."""
    rival = next((use for use in stated if use.example.unit.base != unit.base), None)
    for use in uses:
        if rival and not use.example.unit.kind:
            meant = f"1/{unit.base}" if use.key in RATE_KEYS else unit.base
            cause = f"no unit is given, so it is taken as {meant}, though {rival.key} is in {rival.example.unit.text}"
            other = meant.replace(unit.base, rival.example.unit.base)
            findings.warn(use.place, f"{cause}; give its unit, as in {hint('units', {use.key: meant})} (or {other})")


def _unit_of_bare_mission(mission: Measured, stated: Sequence[TimeUse], findings: Findings) -> Unit:
    """A bare mission time is in the lifetimes' unit. Unless they have but one, and it is the hour, that is in doubt."""
    others = [use for use in stated if use.example.unit.base != HOUR.base]
    if not others:
        return HOUR
    use = others[0]
    unit = use.example.unit.base_unit
    is_mixed = any(other.example.unit.base != unit.base for other in stated)
    if unit.kind == TIME and (is_mixed or _is_absurd(mission, use)):
        unit = HOUR
    taken = f"{mission} {unit.base}{'s' * (len(unit.base) > 2 and mission.value != 1)}"
    cause = f"the unit is {use.example.unit.text!r} and mission_time has none, so the mission is taken as {taken}"
    findings.warn(use.place, f"{cause}; give its unit, as in {hint('mission_time', taken)}")
    return unit


def _is_absurd(mission: Measured, use: TimeUse) -> bool:
    """Whether, in this lifetime's unit, the mission would last for decades and far outlast the part: 8760 years."""
    value, unit = use.example
    length, figure = Fraction(mission.value), Fraction(value) * unit.multiple
    outlasts = length * figure > _HOPELESS if unit.per else length > _HOPELESS * figure
    return outlasts and length > 100 and length * unit.base_unit.size > _LONGEST_USUAL_MISSION
