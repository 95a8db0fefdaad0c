"""The optimum of a series problem whose objective and limits are sums over its subsystems.

That is a multiple-choice knapsack. Its Lagrangian bound is raised in steps: each searches everything up to
a target, and either finds the optimum or proves the target too low.
"""

import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from redga.exact.budget import Deadline
from redga.exact.core_search import ROUNDING, Found, Plan, search_core
from redga.exact.criteria import Criteria
from redga.exact.incumbent import Incumbent
from redga.exact.integer_program import alike_subsystems, solve_core
from redga.exact.multipliers import Knapsack, Relaxation, relax
from redga.exact.options import Options, design_of
from redga.exact.pareto import Array
from redga.model.arithmetic import TOLERANCE
from redga.model.design import Design

DesignOf = Callable[[Array], Design]

# A narrow search often settles a target, or finds a design that lowers it, before a wide one is needed.
_NARROW = Plan(1000, ties_first=True)
_PLANS = (Plan(1000, ties_first=False), _NARROW, Plan(30_000, ties_first=False))
_GAP_GROWTH = 1.7


def solve_separable(incumbent: Incumbent, criteria: Criteria, options: list[Options], deadline: Deadline) -> None:
    groups = [option.columns for option in options]
    solve_groups(incumbent, criteria, groups, partial(design_of, incumbent.problem, options), deadline)


def solve_groups(
    incumbent: Incumbent, criteria: Criteria, groups: Sequence[Array], design: DesignOf, deadline: Deadline
) -> None:
    """Prove the optimum of groups in series, each an array of ledger columns. `design` gets a row of each."""
    sizes = [len(group) for group in groups]
    if not all(sizes):
        return
    # Column by column in memory, which is how they are read.
    values = (criteria.weights @ np.vstack(groups).T).T
    whole = Knapsack(values, np.repeat(np.arange(len(sizes)), sizes), criteria.caps)
    solve_knapsack(whole, incumbent, lambda rows: design(rows - whole.starts), deadline, criteria.offsets[0])


def solve_knapsack(
    whole: Knapsack, incumbent: Incumbent, design: DesignOf, deadline: Deadline, offset: float = 0.0
) -> None:
    """`design` gets rows of the knapsack. A design's score is its total in column 0, plus the offset."""
    values = whole.values
    least = whole.least(values[:, 1:])
    allowance = least + (whole.caps - least.sum(axis=0) + ROUNDING * np.abs(least).sum(axis=0))
    rows = np.flatnonzero((values.T[1:] <= allowance.T.take(whole.owners, axis=1)).all(axis=0))
    knapsack = Knapsack(values.T.take(rows, axis=1).T, whole.owners[rows], whole.caps)
    if len(knapsack.starts) == len(whole.starts):
        _Proof(incumbent, lambda picks: design(rows[picks]), knapsack, offset, deadline).run()


def _common_step(values: Array) -> float:
    """The largest decimal step that all the values are multiples of, or 0. No value is rounded to it."""
    largest, sample = np.abs(values).max(), values[:: len(values) // 8 + 1].tolist()
    for decimals in range(7):
        if largest * 10**decimals < 1e10 and all(math.isclose(round(value, decimals), value) for value in sample):
            whole = np.rint(values * 10**decimals)
            if (np.abs(values * 10**decimals - whole) <= ROUNDING * np.abs(whole)).all():
                return float(np.gcd.reduce(whole.astype(np.int64)) / 10**decimals)
    return 0.0


def _round_down(value: float, step: float) -> float:
    """The most that a sum of multiples of `step` can be without passing `value`, with room for rounding."""
    if not step or abs(value) > 1e11 * step:
        return value
    rounded = math.floor(value / step + 1e-3) * step
    return min(value, rounded + 2 * ROUNDING * abs(rounded) + ROUNDING * step)


class _Proof:
    def __init__(
        self, incumbent: Incumbent, design: DesignOf, knapsack: Knapsack, offset: float, deadline: Deadline
    ) -> None:
        self.incumbent, self.design, self.deadline = incumbent, design, deadline
        self.offset = offset
        self.plans: tuple[Plan, ...] = _PLANS
        self.step, *steps = map(_common_step, knapsack.values.T)
        knapsack.caps = np.array(list(map(_round_down, knapsack.caps, steps)))
        self.knapsack = knapsack
        # No design scores more than this.
        self.worst = float(knapsack.least(knapsack.values[:, 0]).sum() + knapsack.spreads[0])

    def offer(self, picks: Array) -> bool:
        return self.incumbent.offer(self.design(picks))

    @property
    def worth_finding(self) -> float:
        """The highest objective that would improve on the incumbent."""
        if self.incumbent.best is None:
            return self.worst + TOLERANCE * abs(self.worst)
        score = self.incumbent.score
        return score - self.offset - max(0.99 * self.step, TOLERANCE * abs(score), math.ulp(score))

    def run(self) -> None:
        knapsack, relaxation = self.knapsack, relax(self.knapsack, self.deadline)
        if math.isinf(relaxation.bound):
            return
        # A first design is needed where it is the answer, or where time may run out. Otherwise it seldom helps.
        if relaxation.picks is not None and (math.isfinite(self.deadline.end) or not relaxation.weights[1:].any()):
            self.offer(relaxation.picks)
        priced = knapsack.values @ relaxation.weights
        least = knapsack.least(priced)
        rounding = ROUNDING * (np.abs(least).sum() + np.abs(knapsack.caps) @ relaxation.weights[1:])
        reduced = priced - least[knapsack.owners]
        cleared = np.nextafter(max(relaxation.bound - rounding, knapsack.least(knapsack.values[:, 0]).sum()), -np.inf)
        gap = self._first_gap(reduced[reduced > rounding])
        while cleared < _round_down(self.worth_finding, self.step):
            self.incumbent.bound = max(self.incumbent.bound, float(cleared + self.offset))
            target = _round_down(min(relaxation.bound + gap, self.worth_finding), self.step)
            if target > cleared:
                if not self._search(self._rows(reduced, target - relaxation.bound + 2 * rounding), relaxation, target):
                    continue
                cleared = target
            elif self.step:
                # The next whole step may be met in many ways, and then a small core holds one.
                rows, target = self._rows(reduced, gap), _round_down(cleared + 1.001 * self.step, self.step)
                self._offer_first(
                    rows, search_core(self._core(rows), relaxation.weights, target, _NARROW, self.deadline)
                )
            gap = gap * _GAP_GROWTH if gap < reduced.max() * len(least) else math.inf

    def _first_gap(self, reduced: Array) -> float:
        """One that lets in a dozen options or so."""
        rank = min(12, len(reduced) - 1)
        return float(np.partition(reduced, rank)[rank]) if len(reduced) else math.inf

    def _rows(self, reduced: Array, most: float) -> Array:
        rows = np.flatnonzero(reduced <= most)
        return rows[np.lexsort([reduced[rows], self.knapsack.owners[rows]])]

    def _core(self, rows: Array) -> Knapsack:
        return Knapsack(self.knapsack.values[rows], self.knapsack.owners[rows], self.knapsack.caps)

    def _offer_first(self, rows: Array, found: Found) -> bool:
        return any(self.offer(rows[picks]) for picks in found.designs)

    def _search(self, rows: Array, relaxation: Relaxation, target: float) -> bool:
        """Whether all up to the target was searched. If not, a design was found that lowers the target."""
        core = self._core(rows)
        for plan in self.plans:
            found = search_core(core, relaxation.weights, target, plan, self.deadline)
            accepted = self._offer_first(rows, found)
            if found.complete and (accepted or not len(found.designs)):
                return True
            if self.worth_finding < target:
                return False
            if 3 * len(alike_subsystems(core)) <= len(core.starts):
                self.plans = ()  # repeats swell the dynamic program, and shrink the integer one
                break
        solve_core(core, target, lambda picks: self.offer(rows[picks]), self.deadline)
        return True
