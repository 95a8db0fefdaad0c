"""The formulas, and the terms of sum() and max(), that are linear.

A *form* is an array: a weight for each of the ledger's columns, then one for the system's unreliability, then a
constant.
"""

import math

import numpy as np

from redga.exact.pareto import Array
from redga.model import arithmetic
from redga.model.ledger import Ledger, Step

COLUMNS, UNRELIABILITY, CONSTANT = slice(-2), -2, -1


def system_forms(ledger: Ledger) -> dict[int, Array]:
    """For each slot that is linear in the summed columns and the unreliability, its form."""
    forms = _with_steps(_blank_forms(ledger), ledger.system_steps)
    return {slot: form for slot, form in forms.items() if np.isfinite(form).all()}


def term_forms(ledger: Ledger, size: int) -> Array | None:
    """A form for each column of a subsystem of so many parts, in its own totals; None if some term is not linear.

    A term that is undefined at this size has NaN in its form.
    """
    forms = _blank_forms(ledger)
    forms[ledger.count_slot] = size * np.eye(ledger.columns + 2)[CONSTANT]
    forms = _with_steps(forms, ledger.subsystem_steps)
    columns = range(ledger.columns)
    return np.array([forms[column] for column in columns]) if all(column in forms for column in columns) else None


def _blank_forms(ledger: Ledger) -> dict[int, Array]:
    unit = np.eye(ledger.columns + 2)
    forms = {slot: value * unit[CONSTANT] for slot, value in enumerate(ledger.blank) if slot > ledger.count_slot}
    return forms | {column: unit[column] for column in range(ledger.columns) if not ledger.takes_max[column]}


def _with_steps(forms: dict[int, Array], steps: list[Step]) -> dict[int, Array]:
    unit = np.eye(len(forms[0]))
    for operation, target, left, right in steps:
        forms.pop(target, None)
        if operation == arithmetic.FAILURE:
            forms[target] = unit[UNRELIABILITY]
        elif operation == arithmetic.SURVIVAL:
            forms[target] = unit[CONSTANT] - unit[UNRELIABILITY]
        elif left in forms and right in forms:
            with np.errstate(over="ignore", invalid="ignore"):
                form = _combined(operation, forms[left], forms[right])
            if form is not None and (np.isfinite(form).all() or math.isnan(form[CONSTANT])):
                forms[target] = form
    return forms


def _combined(operation: int, left: Array, right: Array) -> Array | None:
    """The form of one step's result; None if it is not linear."""
    if operation == arithmetic.COPY:
        return left
    left_varies = left[:CONSTANT].any()
    right_varies = right[:CONSTANT].any()
    is_undefined = math.isnan(left[CONSTANT] + right[CONSTANT])
    if is_undefined or (operation == arithmetic.DIVIDE and not right.any()):
        return np.full(len(left), math.nan)
    if not (left_varies or right_varies):
        return np.append(left[:CONSTANT], arithmetic.operate(operation, float(left[CONSTANT]), float(right[CONSTANT])))
    match operation:
        case arithmetic.ADD:
            return np.asarray(left + right)
        case arithmetic.SUBTRACT:
            return np.asarray(left - right)
        case arithmetic.MULTIPLY if not (left_varies and right_varies):
            return np.asarray(left * right[CONSTANT] if left_varies else right * left[CONSTANT])
        case arithmetic.DIVIDE if not right_varies:
            return np.asarray(left / right[CONSTANT])
    return None
