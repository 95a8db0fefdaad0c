"""The options of a subsystem that has too many to list. They are generated as the proof's prices call for them."""

import math

import numpy as np

from redga.exact.budget import TooManyTies
from redga.exact.criteria import Criteria
from redga.exact.pareto import Array, hull_vertices
from redga.exact.subsystems.fillings import all_fillings
from redga.exact.subsystems.generator import Generator
from redga.exact.subsystems.options import Caps, Designs, Options, Prices, options_of, worth_keeping
from redga.model.arithmetic import CERTAIN_FAILURE
from redga.model.ledger import HAZARD
from redga.model.problem import Problem
from redga.model.subsystem import Subsystem

# The counts that one pool may hold.
_MOST_CELLS = 20_000_000


class Pool:
    """The options met so far. Each keeps its number. It is empty only if the subsystem cannot be filled."""

    def __init__(self, problem: Problem, index: int, criteria: Criteria, generator: Generator) -> None:
        self.index = index
        self.criteria = criteria
        self.generator = generator
        self.subsystem = subsystem = problem.subsystems[index]
        self.deadline = generator.workshop.deadline
        self.options = options_of(problem, criteria, subsystem, _not_generated(subsystem), self.deadline)
        self.known = {counts.tobytes() for counts in self.options.counts}
        self.weighed: set[bytes] = set()  # those that a listing has brought, whether or not they were worth keeping
        self.outline = self._outline()
        if not self.known:
            self._add(generator.cheapest(Prices(0.0, np.zeros(problem.ledger.columns)), math.inf))

    def _outline(self) -> Designs:
        """As `SizedColumns.outline`, with any hazard."""
        corners = np.vstack([self.options.columns, self.generator.outline()])
        corners[:, HAZARD] = 0.0
        corners = np.vstack([corners, corners[:1]])
        corners[-1:, HAZARD] = CERTAIN_FAILURE
        return self._as_designs(corners)

    @property
    def designs(self) -> Designs:
        return self._as_designs(self.options.columns)

    def _as_designs(self, columns: Array) -> Designs:
        return Designs((self.index,), np.arange(len(columns), dtype=np.int32)[:, None], columns)

    def add_cheapest(self, prices: Prices) -> None:
        self._add(self.generator.cheapest(prices, self._least_cost(prices)))

    def add_hull(self, prices: Prices) -> None:
        """The cheapest under every price of hazard from 0 to this one.

        The least cost is concave in that price. The pool's is no lower, and is linear between the slopes of its hull.
        So where the two agree at those slopes, they agree throughout.
        """
        settled: set[float] = set()
        while slopes := [slope for slope in self._slopes(prices) if slope not in settled]:
            for slope in slopes:
                self.add_cheapest(prices._replace(hazard=slope))
            settled.update(slopes)

    def add_near_cheapest(self, prices: Prices, budget: float, caps: Caps, most: int) -> float:
        """Those within the caps and the budget of the cheapest, which is in the pool. Returns the budget, if cut."""
        if most * len(self.generator.order) > _MOST_CELLS or self.options.counts.size > _MOST_CELLS:
            raise TooManyTies(self.subsystem.name)
        found, budget = self.generator.listing(prices, self._least_cost(prices), budget, caps, most)
        keys = [row.tobytes() for row in found.counts]
        if new := [row for row, key in enumerate(keys) if key not in self.weighed]:
            self.weighed.update(keys)
            found = found.only(np.array(new))
            self._add(found.only(worth_keeping(found.columns, self.criteria, self.deadline)))
        return budget

    def add_near_hull(self, prices: Prices, budget: float, caps: Caps, most: int) -> float:
        """Those that a design of a block can hold, if it is within the budget of the block's cheapest.

        The block's hazard is concave in this subsystem's, so it lies below its tangent at that design. Under the
        tangent's slope the filling is therefore within the budget of the cheapest, or an exchange would save more.
        And what holds under some slope holds under one of the hull's, since the excess is convex and linear between.
        """
        for slope in self._slopes(prices):
            budget = self.add_near_cheapest(prices._replace(hazard=slope), budget, caps, most)
        return budget

    def _slopes(self, prices: Prices) -> list[float]:
        hazards, amounts = self.options.columns[:, HAZARD], self.options.columns @ prices.resources
        vertices = hull_vertices(hazards, amounts, prices.hazard)
        return [prices.hazard, *(-np.diff(amounts[vertices]) / np.diff(hazards[vertices])).tolist(), 0.0]

    def _least_cost(self, prices: Prices) -> float:
        return float(prices.costs(self.options.columns).min())

    def _add(self, found: Options | None) -> None:
        if found is None:
            return
        counts = self.generator.in_full(found.counts)
        keys = [row.tobytes() for row in counts]
        new = [row for row, key in enumerate(keys) if key not in self.known]
        self.known.update(keys)
        before = self.options
        self.options = Options(np.vstack([before.counts, counts[new]]), np.vstack([before.columns, found.columns[new]]))


def _not_generated(subsystem: Subsystem) -> Array:
    """The fillings that may have spares, and the one to which nothing is added."""
    as_kept = np.array([subsystem.kept], np.int16)
    size = as_kept.sum()
    is_allowed = subsystem.fewest_if_built <= size <= subsystem.n_max if size else subsystem.optional
    fillings = as_kept[: int(is_allowed)]
    if not subsystem.standby:
        return fillings
    is_mixed = fillings.max(axis=1) < size
    return np.vstack([fillings[is_mixed], all_fillings(subsystem, mixing=False)])
