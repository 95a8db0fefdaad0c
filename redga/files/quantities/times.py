"""The one unit in which a problem keeps all its times and rates."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from redga.files.messages import Messages, hint
from redga.files.quantities.units import HOUR, NUMBER, TIME, Unit, scaled
from redga.files.quantities.values import Measured
from redga.model.errors import InputError
from redga.model.measure import HOURS_PER_YEAR

# A part with this cumulative hazard works less than 1% of the time.
_HOPELESS = 4.6
_LONGEST_USUAL_MISSION = 20 * HOURS_PER_YEAR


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


def choose_clock(mission: Measured | None, uses: Sequence[TimeUse], messages: Messages) -> Clock:
    """The unit for a problem with these lifetimes and repair times. With repair, there is no `mission`."""
    stated = [use for use in uses if use.example.unit.kind]
    if mission is not None and mission.unit.kind:
        stated = [TimeUse("mission_time", "mission_time", mission), *stated]
    _require_one_kind(stated)
    if not stated:
        unit = NUMBER
    elif mission is None or mission.unit.kind:
        unit = HOUR if stated[0].example.unit.kind == TIME else stated[0].example.unit.base_unit
        _warn_of_bare_numbers(uses, stated, unit, messages)
    else:
        unit = _unit_of_bare_mission(mission, stated, messages)
    bare_keys = frozenset(use.key for use in uses if not use.example.unit.kind)
    return Clock(unit, mission and float(Clock(unit).converted(mission)), bare_keys)


def _require_one_kind(stated: Sequence[TimeUse]) -> None:
    for use in stated[1:]:
        unit, first = use.example.unit, stated[0].example.unit
        if unit.kind != first.kind:
            cause = f"{unit.text!r} cannot be converted to {first.text!r}, the unit of {stated[0].key}"
            raise InputError(f"{use.place}: {cause}; give both in one kind of unit")


def _warn_of_bare_numbers(uses: Sequence[TimeUse], stated: Sequence[TimeUse], unit: Unit, messages: Messages) -> None:
    """A time without a unit is in no doubt while all the others are counted in the same."""
    rival = next((use for use in stated if use.example.unit.base != unit.base), None)
    for use in uses:
        if rival and not use.example.unit.kind:
            meant = f"1/{unit.base}" if use.key.endswith("_rate") else unit.base
            cause = f"no unit is given, so it is taken as {meant}, though {rival.key} is in {rival.example.unit.text}"
            other = meant.replace(unit.base, rival.example.unit.base)
            messages.warn(use.place, f"{cause}; give its unit, as in {hint('units', {use.key: meant})} (or {other})")


def _unit_of_bare_mission(mission: Measured, stated: Sequence[TimeUse], messages: Messages) -> Unit:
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
    messages.warn(use.place, f"{cause}; give its unit, as in {hint('mission_time', taken)}")
    return unit


def _is_absurd(mission: Measured, use: TimeUse) -> bool:
    """Whether, in this lifetime's unit, the mission would last for decades and far outlast the part: 8760 years."""
    value, unit = use.example
    length, figure = Fraction(mission.value), Fraction(value) * unit.multiple
    outlasts = length * figure > _HOPELESS if unit.per else length > _HOPELESS * figure
    return outlasts and length > 100 and length * unit.base_unit.size > _LONGEST_USUAL_MISSION
