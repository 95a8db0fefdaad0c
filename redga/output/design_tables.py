"""One design, or a front of them, as tables and as data."""

from collections.abc import Sequence
from typing import Any

from redga.model.design import format_parts
from redga.model.evaluation import Evaluation
from redga.model.ledger import FIRST_RESOURCE, HAZARD
from redga.model.problem import PROBABILITIES, RELIABILITY, UNRELIABILITY, Problem
from redga.output.render import Table, amount_text, reliability_text


def weakest_subsystem(evaluation: Evaluation) -> int:
    """The least reliable one."""
    return max(range(len(evaluation.subsystems)), key=lambda index: evaluation.subsystems[index].columns[HAZARD])


def _subsystem_records(problem: Problem, evaluation: Evaluation) -> list[dict[str, Any]]:
    return [
        {
            "name": subsystem.name,
            "k": subsystem.k,
            "n": sum(counts),
            RELIABILITY: value.reliability,
            UNRELIABILITY: value.unreliability,
            "resources": dict(zip(problem.resources, value.columns[FIRST_RESOURCE:], strict=False)),
            "components": {part.name: count for part, count in zip(subsystem.components, counts, strict=True) if count},
        }
        for subsystem, counts, value in zip(problem.subsystems, evaluation.counts, evaluation.subsystems, strict=True)
    ]


def design_data(problem: Problem, evaluation: Evaluation | None) -> dict[str, Any]:
    if evaluation is None:
        return {"feasible": False, RELIABILITY: None, UNRELIABILITY: None, "resources": {}, "design": None}
    return {
        **evaluation.to_dict(),
        "limits": dict(problem.limits),
        "violations": list(evaluation.violations),
        "weakest": problem.subsystems[weakest_subsystem(evaluation)].name,
        "subsystems": _subsystem_records(problem, evaluation),
    }


def parts_table(problem: Problem, evaluation: Evaluation, title: str) -> Table:
    rows = [
        [
            record["name"],
            f"{record['k']} of {record['n']}",
            reliability_text(record[RELIABILITY], record[UNRELIABILITY], decimals=8),
            f"{record[UNRELIABILITY]:.3e}",
            *map(amount_text, record["resources"].values()),
            format_parts(subsystem, counts),
        ]
        for record, subsystem, counts in zip(
            _subsystem_records(problem, evaluation), problem.subsystems, evaluation.counts, strict=True
        )
    ]
    headers = ["subsystem", "needs", *PROBABILITIES, *problem.resources, "parts"]
    return Table(title, headers, rows, text_columns=(0, len(headers) - 1))


def totals_table(problem: Problem, evaluation: Evaluation) -> Table:
    totals = {
        RELIABILITY: reliability_text(evaluation.reliability, evaluation.unreliability, decimals=10),
        UNRELIABILITY: f"{evaluation.unreliability:.6e}",
        **{name: amount_text(total) for name, total in evaluation.resources.items()},
    }
    rows = [
        [
            name,
            total,
            amount_text(problem.limits.get(name), 15),
            amount_text(evaluation.slack.get(name), 6 if name in PROBABILITIES else 9),
        ]
        for name, total in totals.items()
    ]
    notes = [f"Weakest subsystem: {problem.subsystems[weakest_subsystem(evaluation)].name}"]
    notes += [f"Infeasible: {violation}" for violation in evaluation.violations]
    return Table("", ["system", "total", "limit", "slack"], rows, notes)


def front_table(problem: Problem, points: Sequence[Evaluation]) -> Table:
    rows = [
        [
            reliability_text(point.reliability, point.unreliability, decimals=8),
            f"{point.unreliability:.4e}",
            *map(amount_text, point.resources.values()),
            point.design,
        ]
        for point in points
    ]
    headers = [*PROBABILITIES, *problem.quantities, "design"]
    return Table(
        f"{problem.name}: {len(points):,} non-dominated designs", headers, rows, text_columns=(len(headers) - 1,)
    )
