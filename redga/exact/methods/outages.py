"""The optimum under a limit on outages, or with the fewest, when all else is linear in the totals.

Over blocks in series, the hazard H adds up, and so does F, the outages in a year of uptime. The system has F exp(-H)
outages a year, so a limit of L asks for F <= L exp(H). Over an interval of H, exp(H) lies below its chord. With the
chord in its place, the problem is a plain knapsack that loses no design of the interval. Outside the interval the chord
is stricter than the true limit, so the knapsack needs no limit on H. If its best design breaks the true limit, the
interval is split. For the fewest outages, the limit lies just below the best design's, and falls with it.
"""

import heapq
import math
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import numpy as np

from redga.exact.budget import Deadline
from redga.exact.criteria import ROUNDING, Criteria, criteria_of
from redga.exact.incumbent import Incumbent
from redga.exact.knapsack.core import Abandoned
from redga.exact.methods import separable
from redga.exact.pareto import Array
from redga.exact.plants.groups import Groups, Linear
from redga.exact.plants.rations import Rations
from redga.exact.subsystems.options import Designs, design_of, have_designs, list_options, one_subsystem_each
from redga.model.arithmetic import TOLERANCE, is_better, with_tolerance
from redga.model.ledger import HAZARD
from redga.model.measure import OUTAGES
from redga.model.problem import Problem

# Nearer to a limit of 0, the chords would overflow.
_LEAST_LIMIT = 1e-200


def accepts(problem: Problem) -> bool:
    if not (problem.judges_outages and OUTAGES in (problem.objective, *problem.limits)):
        return False
    rest = without_outages(problem)
    return separable.accepts(rest) and not criteria_of(rest, [rest.objective_slot]).curved


def without_outages(problem: Problem) -> Problem:
    """If they were the objective, availability takes their place."""
    return replace(
        problem,
        objective=problem.measure.works if problem.objective == OUTAGES else problem.objective,
        limits={name: limit for name, limit in problem.limits.items() if name != OUTAGES},
        traded=(),
    )


def prove(incumbent: Incumbent, deadline: Deadline) -> None:
    problem = incumbent.problem
    criteria = criteria_of(problem, [problem.objective_slot], incumbent.wanted)
    options = list_options(problem, criteria, deadline)
    subsystems = one_subsystem_each(options)
    if not have_designs(subsystems):
        return
    rations = Rations(criteria, subsystems, deadline)
    search_type = _Fewest if problem.objective == OUTAGES else _ChordSearch

    def offer(design: Designs) -> bool:
        return incumbent.offer(design_of(options, design))

    while True:
        if have_designs(rations.designs):
            search_type(incumbent, criteria, Groups(rations.designs, deadline), offer, rations.are_whole).prove()
        if incumbent.is_proven or not rations.widen(incumbent.score, _most_outages(incumbent)):
            return


def _most_outages(incumbent: Incumbent) -> float:
    """In a year, for a design that is still wanted."""
    problem = incumbent.problem
    most = with_tolerance(problem.limits.get(OUTAGES, math.inf))
    to_beat = incumbent.score * (1 - TOLERANCE) if problem.objective == OUTAGES else math.inf
    return max(min(most, to_beat), _LEAST_LIMIT)


class _Split(Abandoned):
    """Ends an interval's knapsack. The interval is opened again, cut at these hazards."""

    def __init__(self, *cuts: float) -> None:
        self.cuts = cuts


class _ChordSearch:
    """It is also the judge of each interval's knapsack. Its bounds hold only if the groups have every design."""

    def __init__(
        self, incumbent: Incumbent, criteria: Criteria, groups: Groups, offer: Callable[[Designs], bool], is_whole: bool
    ) -> None:
        self.incumbent = incumbent
        self.criteria = criteria
        self.groups = groups
        self.offer = offer
        self.is_whole = is_whole
        self.column = incumbent.problem.ledger.outage_column
        self.limit = _most_outages(incumbent)
        self.offset = float(criteria.offsets[0])
        self.open: list[tuple[float, float, float]] = []  # a heap of bounds, each with the ends of its interval
        self.bound = self.low = self.high = math.nan  # of the interval under way

    def prove(self) -> None:
        low, high = self.groups.hazard_range()
        self._add(-math.inf, low, high)
        while self.open and self.open[0][0] < math.inf and is_better(self.open[0][0], self.incumbent.score):
            self.groups.deadline.check()
            self.bound, low, high = heapq.heappop(self.open)
            self.low, self.high = self._within_reach(low, high)
            try:
                self.groups.prove(self._linear(low, high), self)
            except _Split as split:
                for ends in pairwise([low, *split.cuts, high]):
                    self._add(self.bound, *ends)

    def _add(self, bound: float, low: float, high: float) -> None:
        heapq.heappush(self.open, (max(bound, self._least_score(low, high)), low, high))

    def _least_score(self, low: float, high: float) -> float:
        return self.groups.bound_and_multipliers(self._linear(low, high))[0] + self.offset

    def _within_reach(self, low: float, high: float) -> tuple[float, float]:
        """Past some hazard every design meets the limit, and a chord that ends there lets every design through."""
        most = float(np.maximum.reduceat(self.groups.columns[:, self.column], self.groups.starts).sum())
        always_met = math.log(max(most / self.limit, 1.0))
        return min(low, always_met), min(high, always_met)

    def _chord(self, low: float, high: float) -> tuple[Array, float]:
        """As weights on the columns, and their cap."""
        low, high = self._within_reach(low, high)
        at_low = self.limit * math.exp(low)
        slope = at_low * (math.expm1(high - low) / (high - low) if high > low else 1.0) * (1 + ROUNDING)
        weights = np.zeros(self.criteria.goals.shape[1])
        weights[self.column], weights[HAZARD] = 1.0, -slope
        return weights, at_low - slope * low + ROUNDING * (at_low + slope * low)

    def _linear(self, low: float, high: float) -> Linear:
        chord, cap = self._chord(low, high)
        return Linear(np.vstack([self.criteria.goals, self.criteria.limits, chord]), np.append(self.criteria.caps, cap))

    @property
    def score(self) -> float:
        return self.incumbent.score

    def accepts(self, design: Designs) -> bool:
        hazard, outages = float(design.hazards[0]), float(design.columns[0, self.column])
        if self.low < hazard < self.high and outages * math.exp(-hazard) > self.limit * (1 + ROUNDING):
            # A chord is nearly exact over small hazards, so the first cuts keep this design's rivals together.
            raise _Split(2 * hazard if 4 * hazard < self.high else hazard)
        return self.offer(design)

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)
        if self.is_whole:
            self.incumbent.raise_bound(min(self.bound, self.score, *(other for other, _, _ in self.open[:1])))


class _Fewest(_ChordSearch):
    """Each knapsack seeks the design that is furthest below the chord. Until there is a limit, it seeks the least F."""

    cap = math.inf

    def _least_score(self, low: float, high: float) -> float:
        return 0.0  # the chords move, so no better bound lasts

    def _linear(self, low: float, high: float) -> Linear:
        weights = np.eye(self.criteria.goals.shape[1])[self.column]
        if self.limit < math.inf:
            weights, self.cap = self._chord(low, high)
        return Linear(np.vstack([weights, self.criteria.limits]), self.criteria.caps)

    @property
    def score(self) -> float:
        """A knapsack wants designs that beat its score by more than the tolerance, which the limit has already."""
        return with_tolerance(self.cap)

    def accepts(self, design: Designs) -> bool:
        super().accepts(design)
        if (limit := _most_outages(self.incumbent)) < self.limit:
            self.limit = limit
            raise _Split()
        return False

    def raise_bound(self, bound: float) -> None:
        """A distance from a chord is no bound on the outages."""
