"""Telling the user why no design is feasible."""

from typing import TYPE_CHECKING, Any

from redga.cli.common import warn

if TYPE_CHECKING:
    from redga.model.problem import Problem


def explain_infeasible(problem: "Problem", time_limit: float | None) -> dict[str, Any]:
    from redga.exact.diagnosis import diagnose

    diagnosis = diagnose(problem, time_limit)
    warn("\n  ".join([f"{problem.name} is infeasible:", *diagnosis.reasons]))
    return {"reasons": diagnosis.reasons, "nearest": diagnosis.nearest}
