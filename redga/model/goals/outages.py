"""How often a system with repair goes down, for how long, and how much of that is planned."""

import math
from dataclasses import dataclass
from functools import lru_cache

from redga.model import arithmetic
from redga.model.chances import joint_values, series_diagram, spares_of, system_flow
from redga.model.filling import Design
from redga.model.measure import HOURS_PER_YEAR
from redga.model.problem import Problem
from redga.model.subsystem import Subsystem


@dataclass(frozen=True)
class Downtime:
    """Only failures count as outages, and not the start of a service."""

    planned: float  # the unavailability that would be left if nothing ever failed
    unplanned: float
    outages_per_year: float | None
    mean_outage_hours: float | None
    mean_up_hours: float | None


def downtime_of(problem: Problem, design: Design) -> Downtime | None:
    """None for a problem without repair, or one for which none of this can be worked out."""
    from redga.model.laws.chain import TooManyStates

    has_outages = not problem.why_no_outages(design)
    if not (has_outages or problem.has_planned_downtime) or problem.load_curve:
        return None
    try:
        values = [
            _values(subsystem, tuple(counts), spares_of(subsystem, counts))
            for subsystem, counts in zip(problem.subsystems, design, strict=True)
        ]
    except TooManyStates:
        return None
    works, planned, unplanned, rates = map(list, zip(*values, strict=True))
    fails = [first + second for first, second in zip(planned, unplanned, strict=True)]
    nodes = series_diagram(len(design)) if problem.diagram is None else problem.diagram.tolist()
    up, down, scratch = ([0.0] * (len(nodes) + 2) for _ in range(3))
    availability, _ = arithmetic.network(nodes, works, fails, up, down)
    # What failures take away is added up from node to node, since the difference of two totals would lose its digits.
    _, system_planned = arithmetic.network(nodes, [1 - share for share in planned], planned, up, down)
    system_unplanned = arithmetic.network_flow(nodes, works, fails, unplanned, up, down, scratch)
    per_hour = system_flow(problem.diagram, list(zip(works, fails, strict=True)), rates) if has_outages else math.nan
    return Downtime(
        planned=system_planned,
        unplanned=system_unplanned,
        outages_per_year=None if math.isnan(per_hour) else per_hour * HOURS_PER_YEAR,
        mean_outage_hours=system_unplanned / per_hour if per_hour > 0 else None,
        mean_up_hours=availability / per_hour if per_hour > 0 else None,
    )


@lru_cache(maxsize=4096)  # the designs of a front share most of their fillings
def _values(subsystem: Subsystem, counts: tuple[int, ...], spares: int) -> tuple[float, ...]:
    return tuple(float(column[0]) for column in joint_values(subsystem, counts, spares, with_outages=True))
