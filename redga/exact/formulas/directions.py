"""In which direction each total can make a design worse, through the formulas.

A design that is no further along any such direction is no worse: move its totals one at a time, and at each move no
formula that matters rises or becomes undefined. The answers are *rows* of weights, with a lone 1 where more can do
harm and a lone -1 where less can.
"""

from collections.abc import Collection, Iterator

import numpy as np

from redga.exact.formulas.ranges import Range, moved, subsystem_ranges, system_ranges
from redga.exact.pareto import Array
from redga.model.ledger import FIRST_RESOURCE, Step
from redga.model.problem import Problem


def harmful_to_formulas(problem: Problem, judged: Collection[int]) -> Array:
    """Rows on the system's columns. The slots that are `judged` are better low."""
    ledger = problem.ledger
    ranges = system_ranges(problem)
    rows = [
        sign * np.eye(ledger.columns)[column]
        for column, sign, after in _moves(ledger.system_steps, ranges, range(ledger.columns), judged)
        if any(after[slot].may_rise for slot in judged)
        or any(after[ledger.slot_of[name]].may_become_undefined for name in problem.formulas)
    ]
    return np.array(rows).reshape(-1, ledger.columns)


def on_resources(problem: Problem, weights: Array) -> Array:
    """Rows on one subsystem's resources, from rows on its columns. They compare fillings of the same size."""
    ledger = problem.ledger
    resources = range(FIRST_RESOURCE, FIRST_RESOURCE + len(problem.resources))
    terms = [target for _, target, _, _ in ledger.subsystem_steps if target < ledger.columns]
    rows = list(weights[:, resources.start : resources.stop])
    if terms:
        better_low, better_high = weights.max(axis=0) > 0, weights.min(axis=0) < 0
        for column, sign, after in _moves(ledger.subsystem_steps, subsystem_ranges(problem), resources, ()):
            if any(_harms(after[term], better_low[term], better_high[term]) for term in terms):
                rows.append(sign * np.eye(len(resources))[column - FIRST_RESOURCE])
    return np.array(rows).reshape(len(rows), len(resources))


def _harms(term: Range, is_better_low: bool, is_better_high: bool) -> bool:
    return term.may_become_undefined or (term.may_rise and is_better_low) or (term.may_fall and is_better_high)


def _moves(
    steps: list[Step], ranges: list[Range], columns: range, judged: Collection[int]
) -> Iterator[tuple[int, int, list[Range]]]:
    """Each column that is in use, with each sign, and how every slot answers when it moves that way."""
    in_use = {*judged, *(slot for _, _, *operands in steps for slot in operands)}
    for column in columns:
        if column in in_use:
            for sign in (1, -1):
                yield column, sign, moved(steps, ranges, column, sign)
