"""Telling the user why no design is feasible."""

from typing import TYPE_CHECKING, Any

from redga.cli.common import warn
from redga.cli.status_line import StatusLine

if TYPE_CHECKING:
    from redga.model.problem import Problem


def explain_infeasible(problem: "Problem", time_limit: float | None) -> dict[str, Any]:
    from redga.exact.diagnosis import diagnose
    from redga.output.reading.tables import with_warning_count

    with StatusLine(lambda: "infeasible; looking for the nearest limits that can be met"):
        diagnosis = diagnose(problem, time_limit)
    verdict = with_warning_count(f"{problem.name} is infeasible", problem)
    warn("\n  ".join([f"{verdict}:", *diagnosis.reasons]))
    return {"reasons": diagnosis.reasons, "nearest": diagnosis.nearest, "reasons_complete": diagnosis.is_complete}
