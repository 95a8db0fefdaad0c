"""A bound for a problem that is too large to prove, from an easier one that has all of its designs and more."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from redga.exact.budget import Deadline, OutOfTime, TooLarge
from redga.exact.criteria import linear_formulas
from redga.exact.fillings import has_few_fillings
from redga.exact.incumbent import Incumbent
from redga.exact.ranges import Range, slot_ranges
from redga.exact.solver import prove
from redga.model.arithmetic import probabilities_of
from redga.model.component import Component
from redga.model.ledger import HAZARD
from redga.model.problem import Problem
from redga.model.subsystem import Subsystem

_GRADES = 3
_MOST_PARTS_FOR_GRADES = 150
_BISECTIONS = 40


def bound_by_relaxation(incumbent: Incumbent, deadline: Deadline) -> None:
    """If the easier problem's optimum is feasible in this one, that proves it optimal. It may run out of time."""
    problem = incumbent.problem
    linear = _with_formulas(problem, linear_formulas(problem) | _limited_peaks(problem))
    with suppress(OutOfTime):
        if linear.formulas != problem.formulas:
            totals = _ranges_of_totals(linear, deadline)
            incumbent.raise_bound(_least_score(problem, totals))
            linear = linear.with_limits(_implied_limits(problem, totals))
        if linear.objective == problem.objective:
            _bound(linear, incumbent, deadline)


def _bound(easier: Problem, incumbent: Incumbent, deadline: Deadline) -> None:
    if _pass_on(Incumbent(easier), incumbent, deadline) or incumbent.has_bound:
        return
    if easier.objective in easier.formulas:
        incumbent.raise_bound(_least_score(easier, _ranges_of_totals(easier, deadline)))
    else:
        _pass_on(Incumbent(_idealised(easier)), incumbent, deadline)


def _pass_on(relaxed: Incumbent, incumbent: Incumbent, deadline: Deadline) -> bool:
    """Solve the easier problem as far as it goes. Returns whether that gave a bound."""
    try:
        with suppress(TooLarge):
            prove(relaxed, deadline)
    finally:
        if relaxed.best and relaxed.problem.subsystems is incumbent.problem.subsystems:
            incumbent.offer(relaxed.best.counts)
        if relaxed.has_bound:
            incumbent.raise_bound(min(relaxed.bound, relaxed.score))
    return relaxed.has_bound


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


def _ranges_of_totals(problem: Problem, deadline: Deadline) -> dict[int, Range]:
    """By column, for the hazard and the resources: from a bound on each alone, to its limit."""
    plain = _with_formulas(problem, set())
    ranges = {}
    for name in (problem.measure.works, *problem.resources):
        least = Incumbent(replace(plain, objective=name))
        _bound(least.problem, least, deadline)
        slot = least.problem.objective_slot
        most = min((ceiling.most for ceiling in plain.ceilings if ceiling.slot == slot), default=math.inf)
        ranges[slot] = Range(min(least.bound, most), most)
    return ranges


def _least_score(problem: Problem, totals: dict[int, Range]) -> float:
    return slot_ranges(problem, totals)[problem.objective_slot].low


def _implied_limits(problem: Problem, totals: dict[int, Range]) -> dict[str, float]:
    """For each resource, an amount beyond which some formula is sure to break its limit."""
    limits = {}
    for name in problem.resources:
        slot = problem.ledger.slot_of[name]
        low, high = slot_ranges(problem, totals)[slot][:2]
        largest = high
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            ranges = slot_ranges(problem, {**totals, slot: Range(middle, largest)})
            if any(ranges[ceiling.slot].low > ceiling.most for ceiling in problem.ceilings if ceiling.slot != HAZARD):
                high = middle
            else:
                low = middle
        if high < largest:
            limits[name] = high * (1 + 1e-9)
    return limits


def _idealised(problem: Problem) -> Problem:
    """With a few better parts in each large subsystem. Formulas go, since one might reward a worse part."""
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
