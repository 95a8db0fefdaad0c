"""A design's reliability over time, and its mean time to failure."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from itertools import count
from typing import TYPE_CHECKING

from redga.model.arithmetic import complement, hazard_of, probabilities_of
from redga.model.chances import spares_of, subsystem_chances, system_hazard
from redga.model.errors import InputError
from redga.model.filling import Design, Split
from redga.model.subsystem import Subsystem

if TYPE_CHECKING:
    from redga.model.structures.path_diagram import Nodes

# Relative. Each halving of the step about squares the error, so the last result is far closer than this.
_AGREEMENT = 1e-5
_FIRST_STEP = 0.4
_MOST_HALVINGS = 7
_NEGLIGIBLE = 1e-12
# A subsystem that is this unlikely to have lasted is not worked out for any later time.
_AS_GOOD_AS_FAILED = 1e-16
_MOST_DOUBLINGS = 200
_CURVE_POINTS = 60
_MOST_REFINEMENTS = 100
_LIFE_ACCURACY = 1e-14


@lru_cache(maxsize=4096)  # so that each one's law is worked out once
def at_time(subsystem: Subsystem, time: float) -> Subsystem:
    return subsystem.at_time(time)


class Survival:
    """Every chosen part must have a lifetime."""

    def __init__(self, subsystems: Sequence[Subsystem], diagram: "Nodes | None", design: Design) -> None:
        self.diagram = diagram
        self.mission_time = subsystems[0].mission_time or 1.0
        self.built = list(map(as_built, subsystems, design))
        self.failed_by = [math.inf if any(counts) else 0.0 for counts in design]

    def hazard_at(self, time: float) -> float:
        return system_hazard(self.diagram, [self._subsystem_at(index, time) for index in range(len(self.built))])

    def chances_at(self, time: float) -> tuple[float, float]:
        """Reliability and unreliability."""
        return probabilities_of(self.hazard_at(time))

    def life(self, reliability: float) -> float:
        """The longest time for which the reliability is at least this. It is infinite if that never ends."""
        allowed = hazard_of(reliability, complement(reliability))
        if self.hazard_at(0.0) > allowed:
            return 0.0
        hazard_at = cache(self.hazard_at)
        bracket = _bracket(lambda time: hazard_at(time) <= allowed, self.mission_time)
        if bracket is None:
            return math.inf if hazard_at(self.mission_time) <= allowed else 0.0
        return _root(lambda time: math.log(max(hazard_at(time), 1e-300) / allowed), *bracket)

    def _subsystem_at(self, index: int, time: float) -> tuple[float, float]:
        if time >= self.failed_by[index]:
            return 0.0, 1.0
        subsystem, counts = self.built[index]
        works, fails = subsystem_chances(subsystem.at_time(time), counts)
        if works < _AS_GOOD_AS_FAILED:
            self.failed_by[index] = time
        return works, fails

    def mean_life(self) -> float | None:
        """None if the system may last for ever, or a law cannot be computed that far ahead."""
        reliability = cache(lambda time: self.chances_at(time)[0])
        try:
            if not reliability(0.0):
                return 0.0
            median = _bracket(lambda time: reliability(time) > 0.5, self.mission_time)
            return None if median is None else _area_under(reliability, median[0])
        except InputError:
            return None

    def curve(self, mean_life: float | None) -> list[tuple[float, float, float]]:
        """Times with their reliability and unreliability, through the mission and most of the system's life."""
        end = max(2 * (mean_life or 0.0), 1.25 * self.mission_time)
        shares = [point / _CURVE_POINTS for point in range(_CURVE_POINTS + 1)]
        times = {end * share for share in shares} | {self.mission_time * share for share in shares[::3]}
        points = []
        try:
            for time in sorted(times):
                points.append((time, *self.chances_at(time)))
        except InputError:  # past what a law can compute
            pass
        return points


def as_built(subsystem: Subsystem, counts: tuple[int, ...]) -> tuple[Subsystem, tuple[int, ...]]:
    """With only the chosen parts and the simplest law that covers their split, which is quicker to work out."""
    parts = tuple(part for part, count in zip(subsystem.components, counts, strict=True) if count)
    used = tuple(filter(None, counts))
    spares = spares_of(subsystem, counts)
    built = replace(subsystem, components=parts, n_max=sum(counts))
    if not (subsystem.standby and spares):
        return replace(built, standby=None), used
    if subsystem.redundancy != "ordered" and sum(counts) - spares == subsystem.needed(parts[0]):
        built = replace(built, standby=replace(subsystem.standby, redundancy="standby"))
    return built, Split(used, spares)


def _bracket(lasts: Callable[[float], bool], time: float) -> tuple[float, float] | None:
    """A time that the system lasts, and its double, which it does not."""
    factor = 2.0 if lasts(time) else 0.5
    for _ in range(_MOST_DOUBLINGS):
        if lasts(time * factor) != lasts(time):
            return min(time, time * factor), max(time, time * factor)
        time *= factor
    return None


def _root(excess: Callable[[float], float], early: float, late: float) -> float:
    """The last time without an excess, by the Illinois method in log t, in which a log hazard is nearly straight."""
    below, above, last_moved = excess(early), excess(late), 0
    for _ in range(_MOST_REFINEMENTS):
        time = early * (late / early) ** (below / (below - above))
        if not early < time < late or late - early <= _LIFE_ACCURACY * late:
            return min(time, late)
        value = excess(time)
        if value <= 0:
            early, below, above, last_moved = time, value, above / 2 if last_moved < 0 else above, -1
        else:
            late, above, below, last_moved = time, value, below / 2 if last_moved > 0 else below, 1
    return early


def _area_under(reliability: Callable[[float], float], scale: float) -> float | None:
    """By the double-exponential rule for a half line: the trapezoid rule in s, where time = scale exp(s - exp(-s))."""

    def tail(step: float, places: Iterator[int]) -> float:
        total = 0.0
        for place in places:
            position = place * step
            if position > _MOST_DOUBLINGS:
                return math.inf
            time = scale * math.exp(position - math.exp(-position))
            term = reliability(time) * time * (1 + math.exp(-position))
            total += term * step
            if term < _NEGLIGIBLE * scale:
                break
        return total

    coarse = math.inf
    for halvings in range(_MOST_HALVINGS + 1):
        step = _FIRST_STEP / 2**halvings
        fine = tail(step, count(0)) + tail(step, count(-1, -1))
        if math.isinf(fine):
            break
        if abs(fine - coarse) <= _AGREEMENT * fine:
            return fine
        coarse = fine
    return None
