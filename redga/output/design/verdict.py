"""How far a design is proven, in words."""

from typing import TYPE_CHECKING

from redga.model.evaluation import Evaluation, objective_of
from redga.model.problem import Problem
from redga.output.design.wording import in_own_unit, in_words, quantity_text
from redga.output.formats.render import grouped_text
from redga.output.reading.tables import with_warning_count

if TYPE_CHECKING:
    from redga.exact.diagnosis import Diagnosis
    from redga.exact.solver import Solution


def solve_verdict(problem: Problem, solution: "Solution", stopped_by: str, obstacle: str = "") -> str:
    """One line, and for a proof that leaves a gap, a line on its bound and one on any `obstacle`."""
    if solution.status == "infeasible":
        outcome = "no feasible design (proven)"
    elif solution.status == "optimal":
        outcome = "optimal design (proven to a gap of 1e-6)" if problem.is_tuned else "optimal design (proven)"
    else:
        outcome = f"{stopped_by}; {'best found, not proven' if solution.best else 'no design found'}"
    lines = [with_warning_count(f"{problem.name}: {outcome}", problem)]
    if solution.bound is not None and (solution.status == "time_limit" or solution.gap):
        gap = "" if solution.gap is None else f", a gap of {gap_text(problem, solution.gap)}"
        lines.append(f"No design can beat {problem.objective} {_objective_text(problem, solution.bound, 15)}{gap}.")
    if obstacle and solution.status == "time_limit":
        lines.append(f"There can be no proof: {obstacle}.")
    return "\n".join(lines)


def evaluate_verdict(problem: Problem, design: Evaluation, is_installed: bool = False) -> str:
    feasibility = "feasible" if design.feasible else "infeasible"
    outcome = f"the installed design ({feasibility})" if is_installed else f"{feasibility} design"
    return with_warning_count(f"{problem.name}: {outcome}", problem)


def infeasible_reasons(problem: Problem, diagnosis: "Diagnosis") -> list[str]:
    """The diagnosis in the user's own units. Each nearest limit can be met as it is printed."""
    from redga.exact.diagnosis import rounded_to_be_met

    reasons = list(diagnosis.reasons)
    for place, (name, nearest) in enumerate(diagnosis.nearest.items()):  # these come first
        if name in problem.measure:
            continue
        if name in problem.goals or problem.is_tuned:
            figure = grouped_text(rounded_to_be_met(in_own_unit(problem, name, nearest), problem.is_floor(name)))
        else:
            figure = grouped_text(nearest, 14)
        limit = grouped_text(in_own_unit(problem, name, problem.limits[name]))
        reasons[place] = diagnosis.reason(name, in_words(problem, name, limit), in_words(problem, name, figure))
    return reasons


def progress_text(problem: Problem, solution: "Solution") -> str:
    best = solution.best
    facts = [f"best {_objective_text(problem, objective_of(problem, best.score), 10)}" if best else "no design yet"]
    if solution.bound is not None:
        facts.append(f"bound {_objective_text(problem, solution.bound, 10)}")
    if solution.gap is not None:
        facts.append(f"gap {gap_text(problem, solution.gap)}")
    return ", ".join(facts)


def gap_text(problem: Problem, gap: float) -> str:
    size = f"{100 * gap:.3g}%" if gap >= 1e-5 or not gap else f"{gap:.2g}"
    return f"{size} in {problem.measure.fails if problem.maximizes_reliability else problem.objective}"


def _objective_text(problem: Problem, value: float, digits: int) -> str:
    return quantity_text(problem, problem.objective, value, digits)
