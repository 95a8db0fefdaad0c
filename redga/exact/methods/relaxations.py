"""A bound for a problem that is too large to prove, from an easier one that has all of its designs and more."""

import heapq
import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from redga.exact.budget import Deadline, OutOfTime, TooLarge
from redga.exact.criteria import ROUNDING, criteria_of, linear_formulas
from redga.exact.formulas.ranges import Range, slot_ranges
from redga.exact.incumbent import Incumbent
from redga.exact.methods.separable import in_series, prove
from redga.exact.plants.groups import Linear
from redga.exact.subsystems.fillings import has_few_fillings
from redga.exact.subsystems.options import have_designs, list_options, one_subsystem_each
from redga.model.arithmetic import CERTAIN_FAILURE, probabilities_of
from redga.model.component import Component
from redga.model.ledger import FIRST_RESOURCE, HAZARD
from redga.model.problem import Problem
from redga.model.subsystem import Subsystem

_GRADES = 3
_MOST_PARTS_FOR_GRADES = 150
_MOST_BOXES = 300
_MARGIN = 1e-9

# For each summed column, the least and the most of its total.
_Box = tuple[tuple[float, float], ...]


def bound(incumbent: Incumbent, seconds: float) -> None:
    solve_linear_part(incumbent, Deadline(seconds / 2, patient=False))
    if not incumbent.is_proven:
        bound_by_totals(incumbent, Deadline(seconds / 2, patient=False))


def solve_linear_part(incumbent: Incumbent, deadline: Deadline) -> None:
    """Without the formulas that are not linear. If that optimum is feasible with them, it is proven."""
    problem = incumbent.problem
    linear = _with_formulas(problem, linear_formulas(problem) | _limited_peaks(problem))
    if linear.formulas == problem.formulas or linear.objective != problem.objective:
        return
    relaxed = Incumbent(linear)
    with suppress(OutOfTime, TooLarge):
        prove(relaxed, deadline)
        relaxed.raise_bound(math.inf)
    if relaxed.best:
        incumbent.offer(relaxed.best.counts)
    if relaxed.has_bound:
        incumbent.raise_bound(min(relaxed.bound, relaxed.score))


def bound_by_totals(incumbent: Incumbent, deadline: Deadline) -> None:
    """Branch and bound on the totals, whatever the formulas. It only raises the bound, for as long as it may."""
    with suppress(OutOfTime, TooLarge):
        totals = _Totals(incumbent.problem, deadline)
        boxes = [(totals.least_score(totals.whole), totals.whole)]
        for _ in range(_MOST_BOXES):
            least, box = heapq.heappop(boxes)
            incumbent.raise_bound(least)
            if least >= incumbent.score or not totals.in_formulas:
                break
            deadline.check()
            for half in totals.halves(box):
                heapq.heappush(boxes, (max(least, totals.least_score(half)), half))


class _Totals:
    """In a box of totals, the knapsack's relaxation bounds the hazard, and interval arithmetic the formulas."""

    def __init__(self, problem: Problem, deadline: Deadline) -> None:
        self.problem = problem
        ledger = problem.ledger
        easier = problem
        if not all(has_few_fillings(subsystem, problem.mixing) for subsystem in problem.subsystems):
            easier = _idealised(problem)
        self.columns = [
            column for column in range(FIRST_RESOURCE, easier.ledger.columns) if not ledger.takes_max[column]
        ]
        # Only "at most" is asked of a total, so here less of each is better, whatever the formulas prefer.
        criteria = criteria_of(replace(easier, limits={}), [HAZARD, *self.columns])
        criteria = replace(criteria, separable=True, reliability_may_harm=False)
        self.weights = criteria.goals
        subsystems = one_subsystem_each(list_options(easier, criteria, deadline))
        self.series = in_series(easier, criteria, subsystems, deadline) if have_designs(subsystems) else None

        least = sum(options.columns.min(axis=0, initial=math.inf) for options in subsystems)
        most = [known.high for known in slot_ranges(problem)]
        for _, slot, ceiling in problem.ceilings:
            most[slot] = min(most[slot], ceiling)
        self.whole = tuple((float(np.asarray(least)[column]), most[column]) for column in self.columns)
        operands = {slot for _, _, *slots in ledger.system_steps for slot in slots} | {problem.objective_slot}
        self.in_formulas = [
            place
            for place, (low, high) in enumerate(self.whole)
            if self.columns[place] in operands and low < high < math.inf
        ]

    def least_score(self, box: _Box) -> float:
        if self.series is None or any(low > high + ROUNDING * abs(high) for low, high in box):
            return math.inf
        limited = [place for place, (_, high) in enumerate(box) if high < math.inf]
        caps = np.array([box[place][1] for place in limited])
        weights = self.weights[[0, *(place + 1 for place in limited)]]
        hazard = self.series.lower_bound(Linear(weights, caps + ROUNDING * np.abs(caps)))
        if hazard == math.inf:
            return math.inf
        totals = {column: Range(*ends) for column, ends in zip(self.columns, box, strict=True)}
        hazard = min(max(hazard, 0.0) * (1 - ROUNDING), CERTAIN_FAILURE)
        ranges = slot_ranges(self.problem, {**totals, HAZARD: Range(hazard)})
        # With a margin far beyond rounding, which could otherwise pass for a proof.
        lows = [known.low - _MARGIN * (abs(known.low) + known.cancelled) for known in ranges]
        if any(lows[slot] > most for _, slot, most in self.problem.ceilings):
            return math.inf
        return lows[self.problem.objective_slot]

    def halves(self, box: _Box) -> list[_Box]:
        def share_of_whole(place: int) -> float:
            return (box[place][1] - box[place][0]) / (self.whole[place][1] - self.whole[place][0])

        place = max(self.in_formulas, key=share_of_whole)
        low, high = box[place]
        middle = (low + high) / 2
        return [(*box[:place], ends, *box[place + 1 :]) for ends in ((low, middle), (middle, high))]


def _limited_peaks(problem: Problem) -> set[str]:
    """The formulas that are a lone max(), which a limit on each subsystem can stand for."""
    ledger = problem.ledger
    slots = {name: ledger.slot_of[name] for name in problem.formulas if name != problem.objective}
    peaks = {name for name, slot in slots.items() if slot < ledger.columns and ledger.takes_max[slot]}
    return {name for name in peaks if not isinstance(problem.expressions[name], str)}


def _with_formulas(problem: Problem, names: set[str]) -> Problem:
    """Without the others and their limits. If the objective goes, reliability takes its place."""
    dropped = problem.formulas.keys() - names
    return replace(
        problem,
        objective=problem.measure.works if problem.objective in dropped else problem.objective,
        limits={name: limit for name, limit in problem.limits.items() if name not in dropped},
        formulas={name: text for name, text in problem.formulas.items() if name in names},
    )


def _idealised(problem: Problem) -> Problem:
    """With a few better parts in each large subsystem. Formulas go, since a sum() might not fall with them."""
    subsystems = tuple(
        subsystem if has_few_fillings(subsystem, problem.mixing) else _with_ideal_parts(subsystem)
        for subsystem in problem.subsystems
    )
    return replace(_with_formulas(problem, set()), subsystems=subsystems)


def _with_ideal_parts(subsystem: Subsystem) -> Subsystem:
    parts = sorted(subsystem.components, key=lambda part: part.hazard)
    size = math.ceil(len(parts) / (_GRADES if subsystem.n_max <= _MOST_PARTS_FOR_GRADES else 2))
    ideals = tuple(_ideal(subsystem, parts[start : start + size]) for start in range(0, len(parts), size))
    return replace(subsystem, components=ideals, standby=None, common_cause=0.0)


def _ideal(subsystem: Subsystem, parts: Sequence[Component]) -> Component:
    """As good in every way as any of these, of which the first is the most reliable."""
    # Spares cannot beat a part that never fails, nor can a part do better than to be spared every shock.
    hazard = 0.0 if subsystem.standby else (1 - subsystem.common_cause) * parts[0].hazard
    amounts = tuple(map(min, zip(*(part.amounts for part in parts), strict=True)))
    capacity = None if subsystem.demand is None else max(part.capacity or 0.0 for part in parts)
    return Component(parts[0].name, *probabilities_of(hazard), amounts, capacity=capacity)
