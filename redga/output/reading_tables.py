"""A problem as it was read: the note that every command prints, and the tables of `redga inspect`."""

from collections.abc import Sized

from redga.model.problem import Problem


def warning_count(warnings: Sized) -> str:
    return f"{len(warnings)} warning{'' if len(warnings) == 1 else 's'}"


def reading_note(problem: Problem) -> str:
    """One line about a problem's catalog; empty if it has none."""
    if not problem.reading.columns:
        return ""
    return f"read {problem.reading.sources[-1].name}"


def with_warning_count(verdict: str, problem: Problem) -> str:
    """A verdict line that says how many warnings stand behind it."""
    warnings = problem.reading.warnings
    return f"{verdict}; {warning_count(warnings)} about the input" if warnings else verdict
