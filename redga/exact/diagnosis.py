"""Why a problem has no feasible design, and the nearest limits that would give it one."""

import math
from dataclasses import dataclass, field, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from redga.exact.budget import Deadline, OutOfTime, TooLarge
from redga.exact.solver import solve
from redga.model.arithmetic import with_tolerance
from redga.model.evaluation import evaluate_design
from redga.model.listing import feasible_fillings
from redga.model.problem import Problem
from redga.model.subsystem import Subsystem

_USUAL_SECONDS = 20.0
_GOAL_DIGITS = 6
_NOT_FOUND = "the limits cannot all be met; the nearest that can were not found"
_CUT_SHORT = "this list is incomplete: the search for the other nearest limits was cut short"


@dataclass
class Diagnosis:
    reasons: list[str] = field(default_factory=list)
    nearest: dict[str, float] = field(default_factory=dict)
    is_complete: bool = True
    conditions: dict[str, str] = field(default_factory=dict)  # under which each of `nearest` can be met

    def add(self, problem: Problem, name: str, nearest: float, condition: str) -> None:
        self.nearest[name], self.conditions[name] = nearest, condition
        shown = repr(nearest) if problem.is_floor(name) else f"{nearest:.14g}"
        if name in problem.goals:
            shown = f"{rounded_to_be_met(nearest, problem.is_floor(name)):.15g}"
        self.reasons.append(self.reason(name, f"{problem.limits[name]:.15g}", shown))

    def reason(self, name: str, limit: str, nearest: str) -> str:
        return f"the {name} limit of {limit} cannot be met; {self.conditions[name]}, the nearest that can is {nearest}"


def rounded_to_be_met(value: float, is_floor: bool) -> float:
    return float(Context(_GOAL_DIGITS, ROUND_FLOOR if is_floor else ROUND_CEILING).create_decimal(repr(value)))


def diagnose(problem: Problem, time_limit: float | None = None) -> Diagnosis:
    diagnosis = Diagnosis()
    for subsystem in problem.subsystems:
        if not subsystem.option_count(problem.mixing):
            return Diagnosis([_why_unfillable(subsystem, problem.mixing)])
        if _is_always_overbooked(problem, subsystem):
            cause = "servicing its units one at a time takes more than the year, however it is filled"
            return Diagnosis([f"subsystem {subsystem.name} has too much planned_downtime: {cause}"])
    try:
        deadline = Deadline(time_limit or _USUAL_SECONDS)
        _change_one_limit(problem, diagnosis, deadline)
        if not diagnosis.reasons:
            _change_several_limits(problem, diagnosis, deadline)
    except (OutOfTime, TooLarge):
        diagnosis.is_complete = False
        diagnosis.reasons.append(_CUT_SHORT if diagnosis.reasons else _NOT_FOUND)
    return diagnosis


def _is_always_overbooked(problem: Problem, subsystem: Subsystem) -> bool:
    if subsystem.n_max * max(part.planned for part in subsystem.components) <= 1:
        return False
    return not len(feasible_fillings(subsystem, problem.mixing))


def _why_unfillable(subsystem: Subsystem, mixing: bool) -> str:
    may_mix = subsystem.may_mix(mixing)
    if not may_mix and max(subsystem.kept) < sum(subsystem.kept):
        rule = "standby takes one type (unlike 'redundancy: ordered')" if mixing else "mixing is off"
        return f"subsystem {subsystem.name} has several types installed, and {rule}; 'replace: true' lets some go"
    if any(subsystem.kept) or subsystem.asked_n_min > subsystem.k:
        rules = "n_min, n_max, max_count, the rule on mixing and the installed units that stay"
        return f"subsystem {subsystem.name} has no filling that is enough and that keeps to {rules}"
    if subsystem.demand is None:
        kind = "components" if may_mix else "of one component"
        return f"subsystem {subsystem.name} needs {subsystem.k} {kind}, and max_count allows fewer"
    parts = "parts" if may_mix else "parts of one type"
    return f"subsystem {subsystem.name} has a demand of {subsystem.demand:g}, which takes more {parts} than it may hold"


def _change_one_limit(problem: Problem, diagnosis: Diagnosis, deadline: Deadline) -> None:
    for name in problem.limits:
        others = {other: limit for other, limit in problem.limits.items() if other != name}
        nearest = _nearest(problem, name, others, deadline)
        if nearest is not None:
            diagnosis.add(problem, name, nearest, "with the other limits kept" if others else "with these parts")


def _change_several_limits(problem: Problem, diagnosis: Diagnosis, deadline: Deadline) -> None:
    """Take the limits in turn, easing each just enough for it and those before it."""
    eased: dict[str, float] = {}
    for name, limit in problem.limits.items():
        nearest = _nearest(problem, name, eased, deadline)
        if nearest is None:
            break
        eased[name] = limit
        if not _is_met(problem, name, nearest):
            eased[name] = nearest
            diagnosis.add(problem, name, nearest, "with the other changes listed here")
    if not diagnosis.reasons:
        diagnosis.reasons.append("every design leaves a formula undefined")


def _is_met(problem: Problem, name: str, value: float) -> bool:
    """Whether this value, to the tolerance of every limit, is within the problem's limit on the quantity."""
    if problem.is_floor(name):
        return value >= problem.limits[name] or math.isclose(value, problem.limits[name], rel_tol=1e-15)
    return value <= with_tolerance(problem.limits[name])


def _nearest(problem: Problem, name: str, others: dict[str, float], deadline: Deadline) -> float | None:
    works, fails = problem.measure
    relaxed = replace(problem, objective=works if name == fails else name, limits=others)
    solution = solve(relaxed, deadline.remaining)
    if solution.status == "time_limit":
        raise OutOfTime
    if (best := solution.best) is None:
        return None
    if not problem.is_floor(name):
        return best.unreliability if name == fails else best.resources[name]
    floor = best.reliability if name == works else best.resources[name]  # rounded, so perhaps just out of reach
    step = math.ulp(floor)
    while not evaluate_design(relaxed.with_limits({name: floor}), best.counts).feasible:
        floor, step = max(floor - step, 0.0), step if name == works else 2 * step
    return floor
