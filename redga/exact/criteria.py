"""What a proof must tell designs apart by, and how much of that is linear in the ledger's columns."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from redga.exact.formulas.directions import harmful_to_formulas, on_resources
from redga.exact.formulas.linear import COLUMNS, CONSTANT, UNRELIABILITY, system_forms
from redga.exact.formulas.ranges import system_ranges
from redga.exact.pareto import Array
from redga.model.laws.batch import probabilities_at
from redga.model.ledger import HAZARD
from redga.model.listing import listing_of
from redga.model.measure import OUTAGES
from redga.model.problem import Problem

# Relative allowance for rounding, always in favour of keeping a design.
ROUNDING = 1e-13


@dataclass(frozen=True)
class Criteria:
    """The goals and the limits, as rows of weights on the columns. Lower is better.

    With U for the system's unreliability, a goal's value is `goals @ columns + goal_unreliability * U + offsets`.
    Every feasible design has `limits @ columns <= caps`; the model has the last word on those that do.
    """

    goals: Array
    goal_unreliability: Array
    offsets: Array
    limits: Array
    limit_unreliability: Array  # a limit's own weight on U; its cap takes U to be 0 or 1, whichever suits it
    caps: Array
    peak_caps: Array  # by column: the most that any one subsystem may have, from limits on a max()
    separable: bool  # if not, `goals` and `limits` leave out some formula
    directions: Array  # rows in which a column can do harm through such a formula; see `formulas.directions`
    problem: Problem
    designs_wanted: int = 1  # the best so many; a partial design is dropped only if so many others are as good

    @cached_property
    def unreliability_weights(self) -> Array:
        """The goals', then the limits'."""
        return np.concatenate([self.goal_unreliability, self.limit_unreliability])

    @cached_property
    def curved(self) -> bool:
        """Whether a goal or a limit has a term in U, which is not linear in the hazard."""
        return bool(self.unreliability_weights.any())

    @cached_property
    def weights(self) -> Array:
        """Columns that are no higher under any of these rows make no worse a design.

        U rises with the hazard, so the hazard stands in for it, with each sign that U has somewhere.
        """
        hazard = np.eye(self.goals.shape[1])[HAZARD]
        signs = [sign for sign in (1, -1) if (sign * self.unreliability_weights > 0).any()]
        return _distinct(np.vstack([self.goals, self.limits, *(sign * hazard for sign in signs), self.directions]))

    @cached_property
    def resource_weights(self) -> Array:
        """The like for the resources of one subsystem's fillings, among those of one size."""
        capped_peaks = np.eye(len(self.peak_caps))[np.isfinite(self.peak_caps)]
        return _distinct(on_resources(self.problem, np.vstack([self.weights, capped_peaks])))

    @cached_property
    def reliability_may_harm(self) -> bool:
        """Through a formula. Then only equally reliable rows can be compared."""
        return bool((self.weights[:, HAZARD] < 0).any())

    @property
    def may_price(self) -> bool:
        """Whether a subsystem or block that is more reliable, at the same price, is no worse."""
        return not (self.reliability_may_harm or self.problem.judges_outages)

    def dominance_keys(self, columns: Array) -> Array:
        """Of options or partial designs: one whose keys are nowhere higher than another's can take its place.

        A block that is up for longer gives the others more time to fail, so outages need a key of their own. With f
        for a block's outages and A for its availability, the system's outages are Bf + CA + D. B is the block's
        importance, and C is at most B times the others' outages in a year of their uptime, which `most_outages` bounds.
        """
        keys = columns @ self.weights.T
        if (column := self.problem.ledger.outage_column) is None:
            return np.asarray(keys)
        works, fails = probabilities_at(columns[:, HAZARD])
        return np.column_stack([keys, columns[:, column] * works - self.most_outages * fails])

    @cached_property
    def most_outages(self) -> float:
        problem, column = self.problem, self.problem.ledger.outage_column
        return sum(float(listing_of(problem, sub).columns[:, column].max(initial=0.0)) for sub in problem.subsystems)

    @cached_property
    def is_monotone(self) -> bool:
        """Whether no column can do harm both ways through the formulas that are not linear."""
        return not ((self.directions > 0).any(axis=0) & (self.directions < 0).any(axis=0)).any()


def _distinct(rows: Array) -> Array:
    """One of each, in order. Of rows that are all 0, one is kept only if there is no other."""
    distinct = {(row + 0.0).tobytes(): row for row in rows if row.any()}
    return np.array(list(distinct.values())) if distinct else rows[:1]


class _Limit(NamedTuple):
    form: Array  # whose constant is already in the cap
    cap: float


def criteria_of(problem: Problem, goal_slots: Sequence[int], designs_wanted: int = 1) -> Criteria:
    ledger = problem.ledger
    width = ledger.columns + 2
    forms = system_forms(ledger)
    peaks = {column for column in range(ledger.columns) if ledger.takes_max[column]}
    # Even a formula without a limit matters, where it is undefined.
    formulas = {ledger.slot_of[name] for name in problem.formulas}
    outages = {ledger.slot_of[OUTAGES]} if problem.judges_outages else set()
    separable = all(slot in forms for slot in [*goal_slots, *(formulas - peaks), *outages])

    limits, peak_caps = _linear_limits(problem, forms, peaks)

    judged = {*goal_slots, *(slot for _, slot, _ in problem.ceilings if slot not in peaks)} - forms.keys()
    directions = np.zeros((0, ledger.columns)) if separable else harmful_to_formulas(problem, judged - outages)
    if outages:  # `dominance_keys` has the rest
        directions = np.vstack([directions, np.eye(ledger.columns)[HAZARD]])

    goal_forms = np.array([forms.get(slot, np.zeros(width)) for slot in goal_slots])
    limit_forms = np.array([limit.form for limit in limits]).reshape(-1, width)
    return Criteria(
        goals=goal_forms[:, COLUMNS],
        goal_unreliability=goal_forms[:, UNRELIABILITY],
        offsets=goal_forms[:, CONSTANT],
        limits=limit_forms[:, COLUMNS],
        limit_unreliability=limit_forms[:, UNRELIABILITY],
        caps=np.array([limit.cap for limit in limits]),
        peak_caps=peak_caps,
        separable=separable,
        directions=directions,
        problem=problem,
        designs_wanted=designs_wanted,
    )


def linear_formulas(problem: Problem) -> set[str]:
    """The names of those that are linear in the summed columns and the unreliability."""
    forms = system_forms(problem.ledger)
    return {name for name in problem.formulas if problem.ledger.slot_of[name] in forms}


def _linear_limits(problem: Problem, forms: dict[int, Array], peaks: set[int]) -> tuple[list[_Limit], Array]:
    """Those on a form, and by column, the caps on peaks."""
    ranges = system_ranges(problem) if problem.formulas else []
    limits = []
    peak_caps = np.full(problem.ledger.columns, math.inf)
    for _, slot, most in problem.ceilings:
        if slot in peaks:
            peak_caps[slot] = min(peak_caps[slot], most)
        elif slot in forms and math.isfinite(most):
            limits.append(_limit(forms[slot], most, ranges[slot].cancelled if ranges else 0.0))
    return limits, peak_caps


def _limit(form: Array, most: float, cancelled: float) -> _Limit:
    weight = form[UNRELIABILITY]
    cap = most - form[CONSTANT] - min(weight, 0.0)
    # Sums here run in another order than the model's.
    cap += ROUNDING * (abs(cap) + cancelled - min(weight, 0.0))
    if weight > 0 and cap < weight and not form[COLUMNS].any():
        # A limit on U alone is a limit on the hazard.
        return _Limit(np.eye(len(form))[HAZARD], -math.log1p(-cap / weight))
    return _Limit(form, cap)
