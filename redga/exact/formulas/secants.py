"""A knapsack whose objective or limits also have a term in the system's unreliability, such as an expected loss.

The unreliability U = 1 - exp(-H) is concave in the hazard H, and H is a sum over the groups. So over an interval of H,
U is at least its secant and at most any tangent. With whichever line understates each term, the problem becomes
a plain knapsack that loses no design of the interval, and overstates none. Branch and bound then splits the interval
at the hazard of each design that was understated, where the new lines are exact (after Falk and Soland).
"""

import heapq
import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from redga.exact.budget import Deadline
from redga.exact.criteria import ROUNDING, Criteria
from redga.exact.knapsack.core import Abandoned
from redga.exact.knapsack.proof import Judge
from redga.exact.pareto import Array
from redga.exact.plants.groups import Groups, Linear
from redga.exact.plants.plant import Plant
from redga.exact.subsystems.options import Designs
from redga.model.arithmetic import is_better, probabilities_of
from redga.model.ledger import HAZARD


class _Interval(NamedTuple):
    """Of the system's hazard."""

    low: float
    high: float
    touch: float  # where the tangent touches

    def split_at(self, hazard: float) -> tuple["_Interval", "_Interval"]:
        """Two intervals whose lines are exact at this hazard, if they hold it."""
        hazard = min(max(hazard, self.low), self.high)
        # At an end the secant is exact already, and it is the tangent that must move.
        cut = hazard if self.low < hazard < self.high else (self.low + self.high) / 2
        return _Interval(self.low, cut, min(hazard, cut)), _Interval(cut, self.high, max(hazard, cut))

    def lines(self, weights: Array) -> tuple[Array, Array]:
        """The intercepts and slopes of lines in H that are at most `weights * U` throughout."""
        width = self.high - self.low
        works, fails = probabilities_of(self.low)
        secant_slope = works * -math.expm1(-width) / width if width else works
        secant_intercept = fails - secant_slope * self.low
        tangent_slope, fails = probabilities_of(self.touch)
        tangent_intercept = fails - tangent_slope * self.touch
        intercepts = np.where(weights > 0, secant_intercept, tangent_intercept)
        slopes = np.where(weights > 0, secant_slope, tangent_slope)
        return weights * intercepts, weights * slopes


class CurvedSearch:
    """`linear` has the criteria's terms in the columns. The judge knows each design's true score."""

    def __init__(self, series: Groups | Plant, linear: Linear, criteria: Criteria, judge: Judge[Designs]) -> None:
        self.series = series
        self.linear = Linear(linear.weights, linear.caps + np.minimum(criteria.limit_unreliability, 0.0))
        self.weights = criteria.unreliability_weights
        self.judge = judge
        self.open: list[tuple[float, _Interval]] = []  # a heap, by bound

    def prove(self, deadline: Deadline) -> None:
        low, high = self.series.hazard_range()
        self.open.append((-math.inf, _Interval(low, high, low)))
        while self.open and self._may_improve(self.open[0][0]):
            deadline.check()
            bound, interval = heapq.heappop(self.open)
            node = _Node(self, interval, bound)
            with suppress(Abandoned):
                self.series.prove(node.linear, node)
                node.raise_bound(node.understated_score)
            if math.isfinite(node.understated_score) and self._may_improve(node.bound):
                for part in interval.split_at(node.understated_hazard):
                    child = _Node(self, part, node.bound)
                    relaxed = self.series.lower_bound(child.linear) + child.offset
                    heapq.heappush(self.open, (max(node.bound, relaxed), part))

    def _may_improve(self, bound: float) -> bool:
        return bound < math.inf and is_better(bound, self.judge.score)


class _Node:
    """One interval's plain knapsack, and the judge of its proof."""

    def __init__(self, search: CurvedSearch, interval: _Interval, bound: float) -> None:
        self.search = search
        self.bound = bound
        self.intercepts, self.slopes = interval.lines(search.weights)
        self.offset = search.judge.offset + float(self.intercepts[0])
        # The best design whose score or use of a limit the lines understate.
        self.understated_score = math.inf
        self.understated_hazard = math.nan

        hazard = np.eye(search.linear.weights.shape[1])[HAZARD]
        weights = search.linear.weights + np.outer(self.slopes, hazard)
        caps = search.linear.caps - self.intercepts[1:] + ROUNDING * np.abs(self.intercepts[1:])
        # Outside its interval a secant overstates U, which does no harm. A tangent grows ever looser there.
        if (search.weights < 0).any():
            weights = np.vstack([weights, hazard, -hazard])
            caps = np.append(caps, [interval.high * (1 + ROUNDING), -interval.low * (1 - ROUNDING)])
        self.linear = Linear(weights, caps)

    @property
    def score(self) -> float:
        """Nothing above an understated design is wanted from this interval, as it will be split."""
        return min(self.search.judge.score, self.understated_score)

    def accepts(self, design: Designs) -> bool:
        is_accepted = self.search.judge.accepts(design)
        hazard = float(design.hazards[0])
        terms = self.search.weights * probabilities_of(hazard)[1]
        errors = terms - (self.intercepts + self.slopes * hazard)
        if (errors <= 2 * ROUNDING * np.abs(terms)).all():
            return is_accepted
        score = float(self.linear.weights[0] @ design.columns[0]) + self.offset
        if score < self.understated_score:
            self.understated_score = score
            self.understated_hazard = hazard
            if not is_accepted or errors[0] > score - self.bound:
                raise Abandoned  # a split will gain more than going on
        return True

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)
        others = [bound for bound, _ in self.search.open[:1]]
        self.search.judge.raise_bound(min(self.bound, self.score, *others))
