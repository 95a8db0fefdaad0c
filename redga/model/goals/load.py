"""How well a design serves a load curve: at each level, and in all."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from redga.model.arithmetic import probabilities_of
from redga.model.chances import subsystem_chances, system_hazard
from redga.model.filling import Design
from redga.model.goals.survival import as_built
from redga.model.measure import HOURS_PER_YEAR
from redga.model.problem import Problem
from redga.model.subsystem import Subsystem


class Level(NamedTuple):
    demand: float
    share: float  # of the time
    met: float  # the availability at this level or, without repair, the reliability
    unmet: float


class Service(NamedTuple):
    levels: tuple[Level, ...]  # highest first
    loss_of_load_hours_per_year: float | None  # None without repair
    expected_unserved_demand: float  # the mean shortfall, in the unit of the levels
    mean_demand: float


def service_of(problem: Problem, design: Design) -> Service | None:
    """None without a load curve. The system supplies the highest demand that it could meet."""
    if problem.load_curve is None:
        return None
    demands, shares = problem.situations.points, problem.situations.weights
    ladders = [
        _Ladder(subsystem, counts, demands) for subsystem, counts in zip(problem.subsystems, design, strict=True)
    ]
    share_of = dict(zip(demands, shares, strict=True))
    levels: list[Level] = []
    shortfall = unserved = below = 0.0
    # The mean shortfall from a demand is the area under the chance of not meeting each lower one.
    for demand in sorted({step for ladder in ladders for step in ladder.steps}):
        met, unmet = probabilities_of(system_hazard(problem.diagram, [ladder.chances_at(demand) for ladder in ladders]))
        shortfall += (demand - below) * unmet
        below = demand
        if demand in share_of:
            levels.insert(0, Level(demand, share_of[demand], met, unmet))
            unserved += share_of[demand] * shortfall
    hours = HOURS_PER_YEAR * math.fsum(level.share * level.unmet for level in levels)
    mean_demand = math.fsum(level.share * level.demand for level in levels)
    return Service(tuple(levels), hours if problem.repaired else None, unserved, mean_demand)


class _Ladder:
    """One filling's chances of meeting any demand up to the peak. They change only at a sum of its capacities."""

    def __init__(self, subsystem: Subsystem, counts: tuple[int, ...], demands: Sequence[float]) -> None:
        supplies = {0.0}
        for part, count in zip(subsystem.components, counts, strict=True):
            capacity = (part.capacity or 0.0) if subsystem.follows_load else 0.0
            sums = (supply + copies * capacity for supply in supplies for copies in range(count + 1))
            supplies = {float(f"{supply:.13g}") for supply in sums if supply < demands[-1]}
        self.steps = sorted({*supplies, *demands} - {0.0})
        built, used = as_built(subsystem, counts)
        self.chances = [subsystem_chances(built.at_load(step), used) if used else (0.0, 1.0) for step in self.steps]

    def chances_at(self, demand: float) -> tuple[float, float]:
        return self.chances[bisect_left(self.steps, demand)]
