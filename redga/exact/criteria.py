"""What a proof must tell designs apart by, and how much of that is linear in the ledger's columns."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from redga.exact.pareto import Array
from redga.model import arithmetic
from redga.model.arithmetic import TOLERANCE
from redga.model.ledger import HAZARD, Ledger
from redga.model.problem import Problem

# Relative allowance for rounding, always in favour of keeping a design.
ROUNDING = 1e-13


@dataclass(frozen=True)
class Criteria:
    """Rows of weights on the columns, lower being better: the goals, then the linear limits."""

    goals: Array
    offsets: Array  # a goal's value is its weighted sum plus this
    limits: Array
    caps: Array
    peak_caps: Array  # by column: the most that any one subsystem may have, from limits on a max()
    separable: bool  # if not, `goals` and `limits` leave something out, and no column is known to be better low
    goal_unreliability: Array  # a goal's value also has the system's unreliability, times this
    reliability_may_harm: bool  # through a formula; then only equally reliable rows can be compared

    @property
    def curved(self) -> bool:
        return bool(self.goal_unreliability.any())

    @property
    def weights(self) -> Array:
        return np.vstack([self.goals, self.limits])


def criteria_of(problem: Problem, goal_slots: Sequence[int]) -> Criteria:
    ledger = problem.ledger
    forms = _affine_forms(ledger)
    peaks = {column for column in range(ledger.columns) if ledger.takes_max[column]}
    # Even a formula without a limit matters, where it is undefined.
    formulas = {ledger.slot_of[name] for name in problem.formulas}
    separable = all(slot in forms for slot in [*goal_slots, *(formulas - peaks)])
    goals = np.array([forms.get(slot, np.zeros(ledger.columns + 1)) for slot in goal_slots])
    ceilings = [ceiling for ceiling in problem.ceilings if ceiling.slot in forms and math.isfinite(ceiling.most)]
    limits = np.array([forms[ceiling.slot] for ceiling in ceilings]).reshape(-1, ledger.columns + 1)
    caps = np.array([ceiling.most for ceiling in ceilings]) - limits[:, -1]
    peak_caps = np.full(ledger.columns, math.inf)
    for _, slot, most in problem.ceilings:
        if slot in peaks:
            peak_caps[slot] = most
    # Sums here run in another order than the model's, which has the last word on every design.
    caps += TOLERANCE / 10 * np.abs(caps)
    return Criteria(
        goals[:, :-1], goals[:, -1], limits[:, :-1], caps, peak_caps, separable, np.zeros(len(goals)), False
    )


def resource_limits(criteria: Criteria) -> tuple[Array, Array]:
    """The linear limits other than on reliability, and their caps."""
    rows = criteria.limits[:, HAZARD] == 0
    return criteria.limits[rows], criteria.caps[rows]


def _affine_forms(ledger: Ledger) -> dict[int, Array]:
    """For each slot that is linear in the summed columns: its weights, then its constant."""
    unit = np.eye(ledger.columns + 1)
    forms = {slot: value * unit[-1] for slot, value in enumerate(ledger.blank) if slot > ledger.count_slot}
    forms |= {column: unit[column] for column in range(ledger.columns) if not ledger.takes_max[column]}
    for operation, target, left, right in ledger.system_steps:
        form = _combined(operation, forms[left], forms[right]) if left in forms and right in forms else None
        del forms[target]
        if form is not None and np.isfinite(form).all():
            forms[target] = form
    return forms


def _combined(operation: int, left: Array, right: Array) -> Array | None:
    left_varies, right_varies = left[:-1].any(), right[:-1].any()
    if not (left_varies or right_varies):
        return np.append(left[:-1], arithmetic.operate(operation, float(left[-1]), float(right[-1])))
    if operation in (arithmetic.ADD, arithmetic.SUBTRACT):
        return np.asarray(left + right if operation == arithmetic.ADD else left - right)
    if operation == arithmetic.MULTIPLY and not (left_varies and right_varies):
        return np.asarray(left * right[-1] if left_varies else left[-1] * right)
    if operation == arithmetic.DIVIDE and not right_varies and right[-1]:
        return np.asarray(left / right[-1])
    return None
