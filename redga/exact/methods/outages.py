"""The optimum under a limit on outages, when the objective and the other limits are linear in the totals.

Over blocks in series, the hazard H adds up, and so does F, the outages in a year of uptime. The system has F exp(-H)
outages a year, so a limit of L asks for F <= L exp(H). Over an interval of H, exp(H) lies below its chord. With the
chord in its place, the problem is a plain knapsack that loses no design of the interval. Outside the interval the chord
is stricter than the true limit, so the knapsack needs no limit on H. If its best design breaks the true limit, the
interval is split.
"""

import heapq
import math
from dataclasses import replace

import numpy as np

from redga.exact.budget import Deadline
from redga.exact.criteria import ROUNDING, Criteria, criteria_of
from redga.exact.incumbent import Incumbent
from redga.exact.knapsack.core import Abandoned
from redga.exact.methods import separable
from redga.exact.plants.groups import Groups, Linear
from redga.exact.plants.series import Series
from redga.exact.subsystems.options import Designs
from redga.model.arithmetic import is_better, with_tolerance
from redga.model.ledger import HAZARD
from redga.model.measure import OUTAGES
from redga.model.problem import Problem

# Near a limit of 0 the chords would overflow.
_LEAST_LIMIT = 1e-100


def accepts(problem: Problem) -> bool:
    if not problem.judges_outages or problem.limits.get(OUTAGES, 0.0) < _LEAST_LIMIT:
        return False
    rest = replace(problem, limits={name: limit for name, limit in problem.limits.items() if name != OUTAGES})
    return not rest.goals and separable.accepts(rest) and not criteria_of(rest, [rest.objective_slot]).curved


def prove(incumbent: Incumbent, deadline: Deadline) -> None:
    problem = incumbent.problem
    criteria = criteria_of(problem, [problem.objective_slot], incumbent.wanted)
    series = Series(problem, criteria, deadline)
    if series.groups is not None:
        _ChordSearch(incumbent, criteria, series).prove(deadline)


class _ChordSearch:
    """It is also the judge of each interval's knapsack."""

    def __init__(self, incumbent: Incumbent, criteria: Criteria, series: Series) -> None:
        assert isinstance(series.groups, Groups)
        self.incumbent = incumbent
        self.criteria = criteria
        self.series = series
        self.groups = series.groups
        self.column = incumbent.problem.ledger.outage_column
        self.limit = with_tolerance(incumbent.problem.limits[OUTAGES])
        self.offset = float(criteria.offsets[0])
        self.open: list[tuple[float, float, float]] = []  # a heap of bounds, each with the ends of its interval
        self.bound = self.low = self.high = self.cut = math.nan  # of the interval under way

    def prove(self, deadline: Deadline) -> None:
        low, high = self.groups.hazard_range()
        most = float(np.maximum.reduceat(self.groups.columns[:, self.column], self.groups.starts).sum())
        # Past this hazard every design meets the limit, and the chord lets every design through.
        always_met = math.log(max(most / self.limit, 1.0))
        low = min(low, always_met)
        self._add(-math.inf, low, max(low, min(high, always_met)))
        while self.open and self.open[0][0] < math.inf and is_better(self.open[0][0], self.score):
            deadline.check()
            self.bound, self.low, self.high = heapq.heappop(self.open)
            try:
                self.groups.prove(self._linear(self.low, self.high), self)
            except Abandoned:
                self._add(self.bound, self.low, self.cut)
                self._add(self.bound, self.cut, self.high)

    def _add(self, bound: float, low: float, high: float) -> None:
        relaxed, _ = self.groups.bound_and_multipliers(self._linear(low, high))
        heapq.heappush(self.open, (max(bound, relaxed + self.offset), low, high))

    def _linear(self, low: float, high: float) -> Linear:
        at_low = self.limit * math.exp(low)
        slope = at_low * math.expm1(high - low) / (high - low) if high > low else at_low
        chord = np.zeros(self.criteria.goals.shape[1])
        chord[self.column], chord[HAZARD] = 1.0, -slope
        cap = at_low - slope * low + ROUNDING * (at_low + slope * high)
        return Linear(np.vstack([self.criteria.goals, self.criteria.limits, chord]), np.append(self.criteria.caps, cap))

    @property
    def score(self) -> float:
        return self.incumbent.score

    def accepts(self, design: Designs) -> bool:
        hazard, outages = float(design.hazards[0]), float(design.columns[0, self.column])
        if self.low < hazard < self.high and outages * math.exp(-hazard) > with_tolerance(self.limit):
            # A chord is nearly exact over small hazards, so the first cuts keep this design's rivals together.
            self.cut = 2 * hazard if 4 * hazard < self.high else hazard
            raise Abandoned
        return self.incumbent.offer(self.series.design(design))

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)
        self.incumbent.raise_bound(min(self.bound, self.score, *(other for other, _, _ in self.open[:1])))
