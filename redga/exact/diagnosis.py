"""Why a problem has no feasible design, and the nearest limits that would give it one."""

import math
from contextlib import suppress
from dataclasses import dataclass, field, replace

from redga.exact.budget import Deadline, OutOfTime, TooLarge
from redga.exact.solver import solve
from redga.model.evaluation import evaluate_design
from redga.model.problem import PROBABILITIES, RELIABILITY, UNRELIABILITY, Problem

_USUAL_SECONDS = 20.0


@dataclass
class Diagnosis:
    reasons: list[str] = field(default_factory=list)
    nearest: dict[str, float] = field(default_factory=dict)

    def add(self, problem: Problem, name: str, nearest: float, condition: str) -> None:
        self.nearest[name] = nearest
        shown = repr(nearest) if name == RELIABILITY else f"{nearest:.14g}"
        limit = f"the {name} limit of {problem.limits[name]:.15g}"
        self.reasons.append(f"{limit} cannot be met; {condition}, the nearest that can is {shown}")


def diagnose(problem: Problem, time_limit: float | None = None) -> Diagnosis:
    diagnosis = Diagnosis()
    for subsystem in problem.subsystems:
        if not subsystem.option_count(problem.mixing):
            kind = "components" if problem.mixing else "of one component"
            cause = f"subsystem {subsystem.name} needs {subsystem.k} {kind}, and max_count allows fewer"
            return Diagnosis([cause])
    with suppress(OutOfTime, TooLarge):
        deadline = Deadline(time_limit or _USUAL_SECONDS)
        _change_one_limit(problem, diagnosis, deadline)
        if not diagnosis.reasons:
            _change_several_limits(problem, diagnosis, deadline)
    diagnosis.reasons = diagnosis.reasons or ["the limits cannot all be met; the nearest that can were not found"]
    return diagnosis


def _change_one_limit(problem: Problem, diagnosis: Diagnosis, deadline: Deadline) -> None:
    for name in problem.limits:
        others = {other: limit for other, limit in problem.limits.items() if other != name}
        if (nearest := _nearest(problem, name, others, deadline)) is not None:
            diagnosis.add(problem, name, nearest, "with the other limits kept" if others else "with these parts")


def _change_several_limits(problem: Problem, diagnosis: Diagnosis, deadline: Deadline) -> None:
    """Take the limits in turn, easing each just enough for it and those before it."""
    eased: dict[str, float] = {}
    for name, limit in problem.limits.items():
        nearest = _nearest(problem, name, eased, deadline)
        if nearest is None:
            break
        eased[name] = min(limit, nearest) if name == RELIABILITY else max(limit, nearest)
        if eased[name] != limit:
            diagnosis.add(problem, name, nearest, "with the other changes listed here")
    if not diagnosis.reasons:
        diagnosis.reasons.append("every design leaves a formula undefined")


def _nearest(problem: Problem, name: str, others: dict[str, float], deadline: Deadline) -> float | None:
    relaxed = replace(problem, objective=RELIABILITY if name in PROBABILITIES else name, limits=others)
    solution = solve(relaxed, deadline.remaining)
    if solution.status == "time_limit":
        raise OutOfTime
    if (best := solution.best) is None:
        return None
    if name != RELIABILITY:
        return best.unreliability if name == UNRELIABILITY else best.resources[name]
    floor = best.reliability  # rounded, so perhaps just out of reach
    while not evaluate_design(relaxed.with_limits({name: floor}), best.counts).feasible:
        floor = math.nextafter(floor, 0.0)
    return floor
