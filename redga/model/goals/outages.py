"""How often a system with repair goes down, for how long, and how much of that is planned."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from redga.model import arithmetic
from redga.model.chances import joint_values, series_diagram, spares_of
from redga.model.errors import TooManyStates
from redga.model.filling import Design, places_of
from redga.model.goals.situations import in_situations
from redga.model.measure import HOURS_PER_YEAR
from redga.model.problem import Problem
from redga.model.subsystem import Subsystem


@dataclass(frozen=True)
class Downtime:
    """Only failures count as outages, and not the start of a service."""

    planned: float  # the unavailability that would be left if nothing ever failed
    unplanned: float
    outages_per_year: float | None = None
    mean_outage_hours: float | None = None
    mean_up_hours: float | None = None


class _Figures(NamedTuple):
    """Of a filling or of the system, as in `joint.Values`."""

    works: float
    planned: float
    unplanned: float
    outages: float  # in an hour


def downtime_of(problem: Problem, design: Design) -> Downtime | None:
    """None for a problem without repair, or one for which none of this can be worked out."""
    has_outages = not problem.why_no_outages(design)
    if not (has_outages or problem.has_planned_downtime):
        return None
    try:
        if problem.load_curve:
            return _under_load_curve(problem, design)
        availability, planned, unplanned, per_hour = _of_system(problem, problem.subsystems, design)
    except TooManyStates:
        return None
    if not has_outages:
        return Downtime(planned, unplanned)
    if not per_hour:
        return Downtime(planned, unplanned, 0.0)
    return Downtime(planned, unplanned, per_hour * HOURS_PER_YEAR, unplanned / per_hour, availability / per_hour)


def _under_load_curve(problem: Problem, design: Design) -> Downtime:
    by_level = zip(*(in_situations(subsystem, problem.situations) for subsystem in problem.subsystems), strict=True)
    planned = unplanned = 0.0
    for share, subsystems in zip(problem.situations.weights, by_level, strict=True):
        figures = _of_system(problem, subsystems, design)
        planned += share * figures.planned
        unplanned += share * figures.unplanned
    return Downtime(planned, unplanned)


def _of_system(problem: Problem, subsystems: Sequence[Subsystem], design: Design) -> _Figures:
    works, planned, unplanned, rates = zip(*map(_of_filling, subsystems, design), strict=True)
    fails = [first + second for first, second in zip(planned, unplanned, strict=True)]
    nodes = series_diagram(len(design)) if problem.diagram is None else problem.diagram.tolist()
    up, down, scratch = ([0.0] * (len(nodes) + 2) for _ in range(3))
    availability, _ = arithmetic.network(nodes, works, fails, up, down)
    outages = arithmetic.network_flow(nodes, works, fails, rates, up, down, scratch)
    # What failures take away is added up from node to node, since the difference of two totals would lose its digits.
    _, system_planned = arithmetic.network(nodes, [1 - share for share in planned], planned, up, down)
    system_unplanned = arithmetic.network_flow(nodes, works, fails, unplanned, up, down, scratch)
    return _Figures(availability, system_planned, system_unplanned, outages)


def _of_filling(subsystem: Subsystem, counts: tuple[int, ...]) -> _Figures:
    if subsystem.is_plain:
        return _of_independent_units(subsystem, counts)
    return _by_law(subsystem, tuple(counts), spares_of(subsystem, counts))


def _of_independent_units(subsystem: Subsystem, counts: Sequence[int]) -> _Figures:
    """A unit's failure is an outage if just k - 1 of the others work. Most problems need no more, and so no numpy."""
    k, places = subsystem.k, places_of(counts)
    if len(places) < k:
        return _Figures(0.0, 1.0, 0.0, 0.0)
    works = [subsystem.components[index].reliability for index in places]
    fails = [subsystem.components[index].unreliability for index in places]
    exactly, outages = [0.0] * k, 0.0
    for index in dict.fromkeys(places):
        part, own = subsystem.components[index], places.index(index)
        arithmetic.k_out_of_n(
            k, len(places) - 1, works[:own] + works[own + 1 :], fails[:own] + fails[own + 1 :], exactly
        )
        outages += counts[index] * part.reliability * part.rate * exactly[k - 1]
    availability, unavailability = arithmetic.k_out_of_n(k, len(places), works, fails, exactly)
    return _Figures(availability, 0.0, unavailability, outages)


@lru_cache(maxsize=4096)  # the designs of a front share most of their fillings
def _by_law(subsystem: Subsystem, counts: tuple[int, ...], spares: int) -> _Figures:
    return _Figures(*(float(column[0]) for column in joint_values(subsystem, counts, spares, with_outages=True)))
