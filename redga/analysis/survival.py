"""A design's reliability over time, and its mean time to failure."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from itertools import count

from redga.model.arithmetic import probabilities_of
from redga.model.design import Split, spares_of
from redga.model.errors import InputError
from redga.model.evaluation import Evaluation, subsystem_chances, system_hazard
from redga.model.problem import Problem
from redga.model.subsystem import Subsystem

# Relative. Each halving of the step about squares the error, so the last result is far closer than this.
_AGREEMENT = 1e-4
_FIRST_STEP = 0.4
_MOST_HALVINGS = 7
_NEGLIGIBLE = 1e-10
# A subsystem that is this unlikely to have lasted is not worked out for any later time.
_AS_GOOD_AS_FAILED = 1e-16
_MOST_DOUBLINGS = 200
_CURVE_POINTS = 60


class Survival:
    """Use `survival_of`."""

    def __init__(self, problem: Problem, design: Evaluation, mission_time: float) -> None:
        self.problem = problem
        self.mission_time = mission_time
        self.built = list(map(_as_built, problem.subsystems, design.counts))
        self.failed_by = [math.inf if any(counts) else 0.0 for counts in design.counts]

    def chances_at(self, time: float) -> tuple[float, float]:
        """Reliability and unreliability."""
        chances = [self._subsystem_at(index, time) for index in range(len(self.built))]
        return probabilities_of(system_hazard(self.problem, chances))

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
            scale = _near_median(reliability, self.mission_time)
            return None if scale is None else _area_under(reliability, scale)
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


def survival_of(problem: Problem, design: Evaluation) -> Survival | None:
    """None with repair, or if a chosen part has only a reliability."""
    if problem.repaired or not problem.mission_time:
        return None
    for subsystem, counts in zip(problem.subsystems, design.counts, strict=True):
        if any(count and part.lifetime is None for part, count in zip(subsystem.components, counts, strict=True)):
            return None
    return Survival(problem, design, problem.mission_time)


def _as_built(subsystem: Subsystem, counts: tuple[int, ...]) -> tuple[Subsystem, tuple[int, ...]]:
    """With only the chosen parts and the simplest law that covers their split, which is quicker to work out."""
    parts = tuple(part for part, count in zip(subsystem.components, counts, strict=True) if count)
    used = tuple(filter(None, counts))
    spares = spares_of(subsystem, counts)
    built = replace(subsystem, components=parts, n_max=sum(counts))
    if not (subsystem.standby and spares):
        return replace(built, standby=None), used
    if sum(counts) - spares == subsystem.needed(parts[0]):
        built = replace(built, standby=replace(subsystem.standby, redundancy="standby"))
    return built, Split(used, spares)


def _near_median(reliability: Callable[[float], float], time: float) -> float | None:
    """A time within a factor of 2 of the median life; None if more than half last for ever."""
    lasts = reliability(time) > 0.5
    for _ in range(_MOST_DOUBLINGS):
        time *= 2.0 if lasts else 0.5
        if (reliability(time) > 0.5) != lasts:
            return time
    return None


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
