"""One design as tables."""

from typing import TYPE_CHECKING

from redga.analysis.review import Review
from redga.model.design import format_parts
from redga.model.evaluation import Evaluation, objective_of
from redga.model.ledger import FIRST_RESOURCE
from redga.model.problem import Problem
from redga.model.subsystem import Subsystem
from redga.output.formats.render import amount_text, listed, reliability_text
from redga.output.formats.table import Table
from redga.output.reading.tables import time_text, with_unit, with_warning_count

if TYPE_CHECKING:
    from redga.exact.solver import Solution

_MOST_NAMED = 12


def solve_verdict(problem: Problem, solution: "Solution", stopped_by: str, obstacle: str = "") -> str:
    """One line, and for a proof that did not end, a line on its bound and one on any `obstacle`."""
    if solution.status != "time_limit":
        verdict = "optimal design" if solution.best else "no feasible design"
        return with_warning_count(f"{problem.name}: {verdict} (proven)", problem)
    found = "best found, not proven" if solution.best else "no design found"
    lines = [with_warning_count(f"{problem.name}: {stopped_by}; {found}", problem)]
    if solution.bound is not None:
        gap = "" if solution.gap is None else f", a gap of {gap_text(problem, solution.gap)}"
        lines.append(f"No design can beat {problem.objective} {solution.bound!r}{gap}.")
    if obstacle:
        lines.append(f"There can be no proof: {obstacle}.")
    return "\n".join(lines)


def evaluate_verdict(problem: Problem, design: Evaluation) -> str:
    return with_warning_count(f"{problem.name}: {'feasible' if design.feasible else 'infeasible'} design", problem)


def progress_text(problem: Problem, solution: "Solution") -> str:
    best = solution.best
    facts = [f"best {objective_of(problem, best.score):.10g}" if best else "no design yet"]
    if solution.bound is not None:
        facts.append(f"bound {solution.bound:.10g}")
    if solution.gap is not None:
        facts.append(f"gap {gap_text(problem, solution.gap)}")
    return ", ".join(facts)


def gap_text(problem: Problem, gap: float) -> str:
    return f"{100 * gap:.3g}% in {problem.measure.fails if problem.maximizes_reliability else problem.objective}"


def share_text(share: float) -> str:
    return "<0.1%" if 0 < share < 0.0005 else f"{share:.1%}"


def needs_text(problem: Problem, subsystem: Subsystem, counts: tuple[int, ...]) -> str:
    """As in `2 of 3`, or with a demand `100 of 150 kW`."""
    if subsystem.optional and not any(counts):
        return "not built"
    if subsystem.demand is None:
        return f"{subsystem.k} of {sum(counts)}"
    supply = sum(count * (part.capacity or 0.0) for part, count in zip(subsystem.components, counts, strict=True))
    unit = problem.reading.units.get("capacity", "")
    return f"{amount_text(subsystem.demand, 6)} of {amount_text(supply, 6)} {unit}".strip()


def heading(problem: Problem, name: str) -> str:
    """A quantity's name, with its unit on a line of its own."""
    return with_unit(problem, name).replace(f"{name} (", f"{name}\n(", 1)


def subsystems_table(review: Review, title: str) -> Table:
    problem, design = review.problem, review.design
    rows = []
    for index, subsystem in enumerate(problem.subsystems):
        counts, value = design.counts[index], design.subsystems[index]
        amounts = value.columns[FIRST_RESOURCE : FIRST_RESOURCE + len(problem.resources)]
        rows.append(
            [
                subsystem.name,
                needs_text(problem, subsystem, counts),
                reliability_text(value.reliability, value.unreliability, decimals=8),
                f"{value.unreliability:.3e}",
                share_text(review.importance.shares[index]),
                *map(amount_text, amounts),
                format_parts(subsystem, counts),
            ]
        )
    resources = [heading(problem, name) for name in problem.resources]
    headers = ["subsystem", "needs", *problem.measure, "importance", *resources, "parts"]
    return Table(title, headers, rows, text_columns=(0, len(headers) - 1))


def totals_table(review: Review) -> Table:
    problem, design = review.problem, review.design
    totals = {
        problem.measure.works: reliability_text(design.reliability, design.unreliability, decimals=10),
        problem.measure.fails: f"{design.unreliability:.6e}",
        **{name: amount_text(total) for name, total in design.resources.items()},
    }
    rows = [
        [
            with_unit(problem, name),
            total,
            amount_text(problem.limits.get(name), 15),
            amount_text(design.slack.get(name), 6 if name in problem.measure else 9),
        ]
        for name, total in totals.items()
    ]
    return Table("", ["system", "total", "limit", "slack"], rows, findings(review))


def findings(review: Review) -> list[str]:
    """A line for each thing that a reviewer asks first."""
    problem, design, importance = review.problem, review.design, review.importance
    lines = []
    if design.downtime_hours_per_year is not None:
        lines.append(f"Downtime: {downtime_text(design.downtime_hours_per_year)} a year")
    if review.mttf is not None:
        lines.append(f"Mean time to failure: {mttf_text(review)}")
    if share := importance.shares[importance.most_critical]:
        name = problem.subsystems[importance.most_critical].name
        gain = f"{share_text(share)} of the {problem.measure.fails} would go if it were perfect"
        lines.append(f"Most critical subsystem: {name} ({gain})")
    single_points = [problem.subsystems[index].name for index in importance.single_points]
    lines.append(f"Single points of failure: {listed(single_points, _MOST_NAMED) or 'none'}")
    return lines + [f"Infeasible: {violation}" for violation in design.violations]


def mttf_text(review: Review) -> str:
    return time_text(review.problem, float(f"{review.mttf:.5g}"))


def downtime_text(hours: float) -> str:
    if hours >= 1 or not hours:
        return f"{hours:.4g} hours"
    shorter = f"{hours * 60:.3g} minutes" if hours * 60 >= 1 else f"{hours * 3600:.3g} seconds"
    return f"{hours:.3g} hours ({shorter})"
