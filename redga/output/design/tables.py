"""One design as tables."""

from redga.analysis.design.review import Review
from redga.model.ledger import FIRST_RESOURCE
from redga.model.problem import Problem
from redga.model.subsystem import Subsystem
from redga.output.design.facts import facts
from redga.output.design.wording import figure_text, heading, label, parts_text, share_text
from redga.output.formats.render import grouped_text, reliability_text
from redga.output.formats.table import Table


def needs_text(problem: Problem, subsystem: Subsystem, counts: tuple[int, ...]) -> str:
    """As in `2 of 3`, or with a demand `100 of 150 kW`. Under a load curve, the demand is its peak."""
    if subsystem.optional and not any(counts):
        return "not built"
    if subsystem.demand is None:
        return f"{subsystem.k} of {sum(counts)}"
    demand = max(problem.situations.points) if subsystem.follows_load else subsystem.demand
    supply = sum(count * (part.capacity or 0.0) for part, count in zip(subsystem.components, counts, strict=True))
    unit = problem.reading.units.get("capacity", "")
    return f"{grouped_text(demand, 6)} of {grouped_text(supply, 6)} {unit}".strip()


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
                *(grouped_text(amount, 7 if subsystem.is_tuned else 12) for amount in amounts),
                parts_text(subsystem, counts),
            ]
        )
    resources = [heading(problem, name) for name in problem.resources]
    needs = "needs\n(at peak)" if problem.load_curve else "needs"
    headers = ["subsystem", needs, *problem.measure, "importance", *resources, "parts"]
    notes = [f"The {' and '.join(problem.paid)} of installed units is not counted."] if problem.paid else []
    return Table(title, headers, rows, notes, text_columns=(0, len(headers) - 1))


def totals_table(review: Review) -> Table:
    problem, design = review.problem, review.design
    totals = {
        problem.measure.works: reliability_text(design.reliability, design.unreliability, decimals=10),
        problem.measure.fails: f"{design.unreliability:.6e}",
        **{name: figure_text(problem, name, total) for name, total in design.resources.items()},
    }
    rows = [
        [
            label(problem, name),
            total,
            figure_text(problem, name, problem.limits.get(name), 15),
            figure_text(problem, name, design.slack.get(name), 6 if name in problem.measure else 9),
        ]
        for name, total in totals.items()
    ]
    return Table("", ["system", "total", "limit", "slack"], rows, facts(review))
