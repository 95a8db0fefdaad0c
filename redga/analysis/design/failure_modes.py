"""The ways in which one subsystem can fail, each with its chance.

The chances come from the subsystem's own law, with one cause after another taken away. So they hold under every law,
and a failure counts against a cause only if it would not have happened without it.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import Enum, auto
from itertools import product
from typing import NamedTuple

from redga.model.arithmetic import with_tolerance
from redga.model.chances import spares_of, subsystem_chances
from redga.model.filling import Split
from redga.model.parts.component import Component
from redga.model.subsystem import Subsystem

# Past this many combinations of unlike units, they are not told apart.
_MOST_COMBINATIONS = 20_000
# The difference of two chances is rounding below this share of them.
_ROUNDING = 1e-10

Counts = tuple[int, ...]


class Cause(Enum):
    FAILURES = auto()  # of units, each on its own
    COMMON_CAUSE = auto()
    TAKEOVER = auto()  # of a spare, which fails
    SHORTAGE = auto()  # too little, even with no failure


class FailureMode(NamedTuple):
    subsystem: int
    cause: Cause
    chance: float
    units: Counts  # of each component, less the one that is out for service
    serviced: int | None = None  # the component of that one
    # For FAILURES, one of these says which, unless the law cannot tell unlike units apart.
    any_of: int | None = None  # so many of the units, whichever they are
    lost: Counts | None = None  # so many of each component


def failure_modes(index: int, subsystem: Subsystem, counts: Counts) -> list[FailureMode]:
    """Their chances add up to the subsystem's, but that those with `lost` can overlap."""
    if not _is_enough(subsystem, counts):
        return [FailureMode(index, Cause.SHORTAGE, 1.0, counts)]
    spares = spares_of(subsystem, counts)
    never_serviced = subsystem
    if any(part.planned for part in subsystem.components):
        parts = tuple(replace(part, planned=0.0) for part in subsystem.components)
        never_serviced = replace(subsystem, components=parts)
    modes = []
    for share, serviced, units in _service_states(subsystem, counts):
        for mode in _modes_of_units(index, never_serviced, units, spares):
            modes.append(mode._replace(chance=share * mode.chance, serviced=serviced))
    return [mode for mode in modes if mode.chance > 0]


def _service_states(subsystem: Subsystem, counts: Counts) -> Iterator[tuple[float, int | None, Counts]]:
    """A share of the year, the component of which one unit is then out for service, and the units that are left."""
    shares = [count * part.planned for part, count in zip(subsystem.components, counts, strict=True)]
    booked = math.fsum(shares)
    yield max(0.0, 1 - booked), None, counts
    for place, share in enumerate(shares):
        if share:
            yield share / max(1.0, booked), place, (*counts[:place], counts[place] - 1, *counts[place + 1 :])


def _modes_of_units(index: int, subsystem: Subsystem, units: Counts, spares: int) -> Iterator[FailureMode]:
    if not _is_enough(subsystem, units):
        yield FailureMode(index, Cause.SHORTAGE, 1.0, units)
        return
    allowed = subsystem.spare_counts(units)
    if subsystem.standby:
        units = Split(units, spares if spares in allowed else allowed[-1])
    chance = subsystem_chances(subsystem, units)[1]
    for cause, without in ((Cause.COMMON_CAUSE, _without_shocks), (Cause.TAKEOVER, _with_sure_takeover)):
        if (simpler := without(subsystem, units)) is not subsystem:
            rest = subsystem_chances(simpler, units)[1]
            if chance - rest > _ROUNDING * chance:
                yield FailureMode(index, cause, chance - rest, units)
            subsystem, chance = simpler, min(chance, rest)
    yield from _by_units_lost(subsystem, FailureMode(index, Cause.FAILURES, chance, units))


def _without_shocks(subsystem: Subsystem, units: Counts) -> Subsystem:
    """The shock of a part with one copy is only that copy's failure, and so it stays."""
    if not subsystem.common_cause or max(units) == 1:
        return subsystem
    alone = 1 - subsystem.common_cause

    def spared(part: Component) -> Component:
        lifetime = part.lifetime.with_rate_scaled(alone) if part.lifetime and alone else None
        return replace(part, lifetime=lifetime).with_hazard(alone * part.hazard)

    parts = (spared(part) if count > 1 else part for part, count in zip(subsystem.components, units, strict=True))
    return replace(subsystem, components=tuple(parts), common_cause=0.0)


def _with_sure_takeover(subsystem: Subsystem, units: Counts) -> Subsystem:
    if subsystem.standby is None or subsystem.standby.switch == 1:
        return subsystem
    return replace(subsystem, standby=replace(subsystem.standby, switch=1.0))


def _by_units_lost(subsystem: Subsystem, mode: FailureMode) -> list[FailureMode]:
    units = mode.units
    used = [part for part, count in zip(subsystem.components, units, strict=True) if count]
    if len(set(map(subsystem.supply_of, used))) == 1:
        return [mode._replace(any_of=sum(units) - subsystem.needed(used[0]) + 1)]
    if math.prod(count + 1 for count in units) > _MOST_COMBINATIONS:
        return [mode]
    losses = list(_least_losses(subsystem, units))
    if len(losses) == 1:
        return [mode._replace(lost=losses[0])]
    if subsystem.has_joint_law:  # then unlike units do not fail independently
        return [mode]
    return [mode._replace(chance=_chance_of_losing(subsystem, units, lost), lost=lost) for lost in losses]


def _least_losses(subsystem: Subsystem, units: Counts) -> Iterator[Counts]:
    """Each that leaves too little, and would not with one unit less."""
    supplies = list(map(subsystem.supply_of, subsystem.components))
    for lost in product(*(range(count + 1) for count in units)):
        left = math.fsum((count - gone) * supply for count, gone, supply in zip(units, lost, supplies, strict=True))
        smallest = min((supply for gone, supply in zip(lost, supplies, strict=True) if gone), default=0.0)
        if with_tolerance(left) < subsystem.supply_needed <= with_tolerance(left + smallest):
            yield lost


def _chance_of_losing(subsystem: Subsystem, units: Counts, lost: Counts) -> float:
    chance = 1.0
    for part, count, gone in zip(subsystem.components, units, lost, strict=True):
        if gone:
            alone = Subsystem(
                subsystem.name,
                k=count - gone + 1,
                n_max=count,
                components=(part,),
                mission_time=subsystem.mission_time,
                repaired=subsystem.repaired,
            )
            chance *= subsystem_chances(alone, (count,))[1]
    return chance


def _is_enough(subsystem: Subsystem, counts: Sequence[int]) -> bool:
    supplies = (count * subsystem.supply_of(part) for part, count in zip(subsystem.components, counts, strict=True))
    return with_tolerance(math.fsum(supplies)) >= subsystem.supply_needed
