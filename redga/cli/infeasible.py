"""Telling the user why no design is feasible."""

from typing import TYPE_CHECKING, Any

from redga.cli.common import warn
from redga.cli.status_line import StatusLine

if TYPE_CHECKING:
    from redga.model.problem import Problem


def explain_infeasible(problem: "Problem", time_limit: float | None) -> tuple[list[str], dict[str, Any]]:
    """Print the reasons. Returns them, and their keys for the JSON."""
    from redga.exact.diagnosis import diagnose
    from redga.output.design.verdict import infeasible_reasons
    from redga.output.reading.tables import with_warning_count

    with StatusLine(lambda: "infeasible; looking for the nearest limits that can be met"):
        diagnosis = diagnose(problem, time_limit)
    verdict = with_warning_count(f"{problem.name} is infeasible", problem)
    reasons = infeasible_reasons(problem, diagnosis)
    warn("\n  ".join([f"{verdict}:", *reasons]))
    keys = {"reasons": diagnosis.reasons, "nearest": diagnosis.nearest, "reasons_complete": diagnosis.is_complete}
    return reasons, keys
