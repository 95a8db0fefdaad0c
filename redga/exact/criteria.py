"""What a proof must tell designs apart by, and how much of that is linear in the ledger's columns."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from redga.exact.formulas.ranges import slot_ranges
from redga.exact.pareto import Array
from redga.model import arithmetic
from redga.model.ledger import HAZARD, Ledger
from redga.model.problem import Problem

# Relative allowance for rounding, always in favour of keeping a design.
ROUNDING = 1e-13

# A linear form is an array: a weight for each column, then one for the system's unreliability, then a constant.
_COLUMNS, _UNRELIABILITY, _CONSTANT = slice(-2), -2, -1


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
    separable: bool  # if not, `goals` and `limits` leave something out, and no resource is known to be better low
    reliability_may_harm: bool  # through a formula; then only equally reliable rows can be compared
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
        """If the criteria are separable, columns that are no higher under any of these rows make no worse a design.

        U rises with the hazard, so the hazard stands in for it, with each sign that U has somewhere.
        """
        hazard = np.eye(self.goals.shape[1])[HAZARD]
        signs = [sign for sign in (1, -1) if (sign * self.unreliability_weights > 0).any()]
        rows = np.vstack([self.goals, self.limits, *(sign * hazard for sign in signs)])
        _, first_of_each = np.unique(rows, axis=0, return_index=True)
        return np.asarray(rows[np.sort(first_of_each)])


class _Limit(NamedTuple):
    form: Array  # whose constant is already in the cap
    cap: float


def criteria_of(problem: Problem, goal_slots: Sequence[int], designs_wanted: int = 1) -> Criteria:
    ledger = problem.ledger
    width = ledger.columns + 2
    forms = _linear_forms(ledger)
    ranges = slot_ranges(problem) if problem.formulas else []
    peaks = {column for column in range(ledger.columns) if ledger.takes_max[column]}
    # Even a formula without a limit matters, where it is undefined.
    formulas = {ledger.slot_of[name] for name in problem.formulas}
    separable = all(slot in forms for slot in [*goal_slots, *(formulas - peaks)])

    limits = []
    peak_caps = np.full(ledger.columns, math.inf)
    for _, slot, most in problem.ceilings:
        if slot in peaks:
            peak_caps[slot] = min(peak_caps[slot], most)
        elif slot in forms and math.isfinite(most):
            limits.append(_limit(forms[slot], most, ranges[slot].cancelled if ranges else 0.0))

    judged = {*goal_slots, *(ceiling.slot for ceiling in problem.ceilings)} & formulas
    may_rise = any(forms[slot][_UNRELIABILITY] < 0 if slot in forms else ranges[slot].may_rise for slot in judged)
    may_become_undefined = any(ranges[slot].may_become_undefined for slot in formulas)

    goal_forms = np.array([forms.get(slot, np.zeros(width)) for slot in goal_slots])
    limit_forms = np.array([limit.form for limit in limits]).reshape(-1, width)
    return Criteria(
        goals=goal_forms[:, _COLUMNS],
        goal_unreliability=goal_forms[:, _UNRELIABILITY],
        offsets=goal_forms[:, _CONSTANT],
        limits=limit_forms[:, _COLUMNS],
        limit_unreliability=limit_forms[:, _UNRELIABILITY],
        caps=np.array([limit.cap for limit in limits]),
        peak_caps=peak_caps,
        separable=separable,
        reliability_may_harm=may_rise or may_become_undefined,
        designs_wanted=designs_wanted,
    )


def linear_formulas(problem: Problem) -> set[str]:
    """The names of those that are linear in the summed columns and the unreliability."""
    forms = _linear_forms(problem.ledger)
    return {name for name in problem.formulas if problem.ledger.slot_of[name] in forms}


def _limit(form: Array, most: float, cancelled: float) -> _Limit:
    weight = form[_UNRELIABILITY]
    cap = most - form[_CONSTANT] - min(weight, 0.0)
    # Sums here run in another order than the model's.
    cap += ROUNDING * (abs(cap) + cancelled - min(weight, 0.0))
    if weight > 0 and cap < weight and not form[_COLUMNS].any():
        # A limit on U alone is a limit on the hazard.
        return _Limit(np.eye(len(form))[HAZARD], -math.log1p(-cap / weight))
    return _Limit(form, cap)


def _linear_forms(ledger: Ledger) -> dict[int, Array]:
    """For each slot that is linear in the summed columns and the unreliability, its form."""
    unit = np.eye(ledger.columns + 2)
    forms = {slot: value * unit[_CONSTANT] for slot, value in enumerate(ledger.blank) if slot > ledger.count_slot}
    forms |= {column: unit[column] for column in range(ledger.columns) if not ledger.takes_max[column]}
    for operation, target, left, right in ledger.system_steps:
        del forms[target]
        if operation == arithmetic.FAILURE:
            forms[target] = unit[_UNRELIABILITY]
        elif operation == arithmetic.SURVIVAL:
            forms[target] = unit[_CONSTANT] - unit[_UNRELIABILITY]
        elif left in forms and right in forms:
            with np.errstate(over="ignore", invalid="ignore"):
                form = _combined(operation, forms[left], forms[right])
            if form is not None and np.isfinite(form).all():
                forms[target] = form
    return forms


def _combined(operation: int, left: Array, right: Array) -> Array | None:
    """The form of one step's result; None if it is not linear."""
    left_varies = left[:_CONSTANT].any()
    right_varies = right[:_CONSTANT].any()
    if not (left_varies or right_varies):
        constant = arithmetic.operate(operation, float(left[_CONSTANT]), float(right[_CONSTANT]))
        return np.append(left[:_CONSTANT], constant)
    if operation == arithmetic.ADD:
        return np.asarray(left + right)
    if operation == arithmetic.SUBTRACT:
        return np.asarray(left - right)
    if operation == arithmetic.MULTIPLY and not right_varies:
        return np.asarray(left * right[_CONSTANT])
    if operation == arithmetic.MULTIPLY and not left_varies:
        return np.asarray(right * left[_CONSTANT])
    if operation == arithmetic.DIVIDE and not right_varies and right[_CONSTANT]:
        return np.asarray(left / right[_CONSTANT])
    return None
