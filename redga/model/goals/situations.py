"""A goal that is a weighted sum, over *situations*, of the chance that the system works in each.

A situation is a level of a load curve, or a time at which the reliability is taken. All the subsystems are in the
same situation at once, so a filling has a hazard for each, and those are columns of the ledger.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from redga.model.arithmetic import hazard_of, k_out_of_n, probabilities_of
from redga.model.chances import subsystem_chances
from redga.model.filling import places_of
from redga.model.goals.survival import at_time
from redga.model.structures.blocks import Block
from redga.model.subsystem import Subsystem


@dataclass(frozen=True)
class LoadCurve:
    """As the user gave it."""

    levels: tuple[float, ...]
    durations: tuple[float, ...]


class Situations(NamedTuple):
    """In order of hardness: a system that works in one would have worked in any before it."""

    are_times: bool
    points: tuple[float, ...]  # the levels or the times
    weights: tuple[float, ...]  # a level's share of the time, or a time's weight in the mean time to failure
    ladder: tuple[int, ...] = ()  # the places of some times, evenly spaced in log t, that span every design's life


NO_SITUATIONS = Situations(False, (), ())


@lru_cache(maxsize=1024)
def in_situations(subsystem: Subsystem, situations: Situations) -> tuple[Subsystem, ...]:
    if situations.are_times:
        return tuple(at_time(subsystem, time) for time in situations.points)
    return tuple(map(subsystem.at_load, situations.points))


def hazards_in(subsystem: Subsystem, counts: Sequence[int], situations: Situations) -> list[float]:
    """Of one filling, in each situation."""
    if not (situations.are_times and subsystem.is_plain):
        return [hazard_of(*subsystem_chances(variant, counts)) for variant in in_situations(subsystem, situations)]
    # The same, without making a subsystem for each time.
    lifetimes = [lifetime for place in places_of(counts) if (lifetime := subsystem.components[place].lifetime)]
    hazards, scratch = [], [0.0] * subsystem.k
    for time in situations.points:
        units = [probabilities_of(lifetime.hazard(time)) for lifetime in lifetimes]
        works, fails = [works for works, _ in units], [fails for _, fails in units]
        hazards.append(hazard_of(*k_out_of_n(subsystem.k, len(units), works, fails, scratch)))
    return hazards


def load_situations(curve: LoadCurve) -> Situations:
    total = math.fsum(curve.durations)
    shares = dict.fromkeys(sorted(curve.levels), 0.0)
    for level, duration in zip(curve.levels, curve.durations, strict=True):
        shares[level] += duration / total
    return Situations(False, tuple(shares), tuple(shares.values()))


@lru_cache(maxsize=64)  # the cases of a sweep share them
def time_situations(
    subsystems: tuple[Subsystem, ...],
    network: Block | None,
    for_mttf: bool,
    life_at: float | None,
    others: tuple[float, ...],
) -> Situations:
    """The times of a rule for the mean time to failure, those of a ladder for the life, and some others."""
    from redga.model.goals.times import life_ladder, mean_life_rule  # late, since they need numpy

    rule = mean_life_rule(subsystems, network) if for_mttf else {}
    ladder = life_ladder(subsystems, network, life_at) if life_at else []
    times = sorted({*rule, *ladder, *others})
    return Situations(True, tuple(times), tuple(rule.get(time, 0.0) for time in times), tuple(map(times.index, ladder)))
