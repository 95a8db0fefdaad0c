"""A bound for a problem that is too large to prove, from an easier one that has all of its designs and more."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from redga.exact.budget import Deadline, OutOfTime, TooLarge
from redga.exact.criteria import criteria_of, linear_formulas
from redga.exact.formulas.ranges import system_ranges
from redga.exact.incumbent import Incumbent
from redga.exact.methods import nonlinear, separable
from redga.exact.subsystems.fillings import has_few_fillings, least_of_a_unit
from redga.exact.subsystems.parts import dependent_copies, ideal_strengths
from redga.model.arithmetic import probabilities_of
from redga.model.parts.component import Component
from redga.model.problem import Problem
from redga.model.subsystem import Subsystem

# A large subsystem's parts are merged into so many. More give a closer bound, if that problem can be proven.
_GRADES = (3, 30, math.inf)
# Far beyond rounding, which could otherwise pass for a proof.
_MARGIN = 1e-9


def bound(incumbent: Incumbent, seconds: float) -> None:
    problem = incumbent.problem
    least = system_ranges(problem)[problem.objective_slot]
    if math.isfinite(least.low):
        incumbent.raise_bound(least.low - _MARGIN * (abs(least.low) + least.cancelled))
    _solve_linear_part(incumbent, Deadline(seconds / 2, patient=False))
    deadline, tried = Deadline(seconds / 2, patient=False), problem
    for grades in _GRADES:
        easier = _idealised(problem, grades)
        if incumbent.is_proven or easier == tried or easier.objective != problem.objective:
            return
        relaxed, tried = _as_far_as_possible(easier, deadline), easier
        score = min(relaxed.bound, relaxed.score)
        incumbent.raise_bound(score - _MARGIN * (abs(score) + least.cancelled) if math.isfinite(score) else score)
        if not relaxed.is_proven:
            return


def _solve_linear_part(incumbent: Incumbent, deadline: Deadline) -> None:
    """Without outages, and the formulas that are not linear. If that optimum is feasible with them, it is proven."""
    problem = incumbent.problem
    linear = _with_formulas(problem, linear_formulas(problem) | _limited_peaks(problem))
    if linear == problem or linear.objective != problem.objective:
        return
    relaxed = _as_far_as_possible(linear, deadline)
    if relaxed.best:
        incumbent.offer(relaxed.best.counts)
    incumbent.raise_bound(min(relaxed.bound, relaxed.score))


def _as_far_as_possible(problem: Problem, deadline: Deadline) -> Incumbent:
    incumbent = Incumbent(problem)
    with suppress(OutOfTime, TooLarge):
        (separable if separable.accepts(problem) else nonlinear).prove(incumbent, deadline)
        incumbent.raise_bound(math.inf)
    return incumbent


def _limited_peaks(problem: Problem) -> set[str]:
    """The formulas that are a lone max(), which a limit on each subsystem can stand for."""
    ledger = problem.ledger
    slots = {name: ledger.slot_of[name] for name in problem.formulas if name != problem.objective}
    peaks = {name for name, slot in slots.items() if slot < ledger.columns and ledger.takes_max[slot]}
    return {name for name in peaks if not isinstance(problem.expressions[name], str)}


def _with_formulas(problem: Problem, names: set[str]) -> Problem:
    """Without the others, the outages, and their limits. If the objective goes, reliability takes its place."""
    dropped = {*problem.formulas, *problem.goals} - names
    return replace(
        problem,
        objective=problem.measure.works if problem.objective in dropped else problem.objective,
        limits={name: limit for name, limit in problem.limits.items() if name not in dropped},
        formulas={name: text for name, text in problem.formulas.items() if name in names},
    )


def _idealised(problem: Problem, grades: float) -> Problem:
    """With better parts in each large subsystem. The formulas go, if such parts could make one of them worse."""
    criteria = criteria_of(problem, [problem.objective_slot])
    subsystems = tuple(
        subsystem if has_few_fillings(subsystem, problem.mixing) else _with_ideal_parts(subsystem, grades)
        for subsystem in problem.subsystems
    )
    easier = replace(problem, subsystems=subsystems)
    may_harm = criteria.reliability_may_harm or (criteria.resource_weights < 0).any()
    return _with_formulas(easier, set() if may_harm else set(problem.formulas))


def _with_ideal_parts(subsystem: Subsystem, most_grades: float) -> Subsystem:
    """They fail apart, and neither wait for a crew nor are serviced, both of which only take units away."""
    if subsystem.standby or subsystem.proof_test or subsystem.repaired_in_mission:
        # No law does better than parts that never fail.
        strengths = [math.inf] * len(subsystem.components)
    else:
        strengths = ideal_strengths(subsystem, dependent_copies(subsystem)).tolist()
    ranked = sorted(zip(strengths, subsystem.components, strict=True), key=lambda pair: -pair[0])
    size = max(1, math.ceil(len(ranked) / most_grades))
    grades = [ranked[start : start + size] for start in range(0, len(ranked), size)]
    return Subsystem(
        name=subsystem.name,
        k=subsystem.k,
        n_max=subsystem.n_max,
        components=tuple(_ideal(subsystem, [part for _, part in grade], grade[0][0]) for grade in grades),
        demand=subsystem.demand,
        optional=subsystem.optional,
        mission_time=subsystem.mission_time,
        repaired=subsystem.repaired,
        asked_n_min=subsystem.asked_n_min,
    )


def _ideal(subsystem: Subsystem, parts: Sequence[Component], strength: float) -> Component:
    """As good in every way as any of these."""
    fails, works = probabilities_of(strength)
    capacity = None if subsystem.demand is None else max(part.capacity or 0.0 for part in parts)
    return Component(parts[0].name, works, fails, tuple(least_of_a_unit(subsystem, parts).tolist()), capacity=capacity)
