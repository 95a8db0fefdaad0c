"""How a sheet was read, in the few lines that come before an answer."""

from collections import Counter
from collections.abc import Iterator, Sequence, Sized

from redga.model.problem import Problem
from redga.model.reading import IGNORED, RESOURCE, SUMMED, Column

_COLUMNS_NAMED = 8
_COUNTS = ("k", "n_max", "max_count", "quantity")
_LAWS = ("redundancy", "common_cause", "demand", "duty_cycle")
_NAMES = ("subsystem", "component", "description")
_LIVES = {
    "mtbf": "mean time between failures",
    "failure_rate": "failure rate",
    "weibull_scale": "Weibull scale",
    "weibull_shape": "Weibull shape",
    "erlang_rate": "Erlang rate",
    "erlang_shape": "Erlang shape",
    "mttr": "repair time",
    "duty_cycle": "duty cycle, which slows the ageing",
    "reliability_at": "the time for which it is quoted",
    "age": "the age so far",
    **{chance: chance for chance in ("reliability", "unreliability", "availability", "unavailability")},
}


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def warning_count(warnings: Sized) -> str:
    return _counted(len(warnings), "warning")


def size_text(problem: Problem) -> str:
    parts = sum(len(subsystem.components) for subsystem in problem.subsystems)
    return f"{_counted(parts, 'part')} in {_counted(len(problem.subsystems), 'subsystem')}"


def reading_note(problem: Problem) -> str:
    """One line about a problem file's catalog; empty if it has none."""
    reading = problem.reading
    if not reading.columns:
        return ""
    remarks = [f"read {size_text(problem)} from {reading.sources[-1].name}"]
    columns = [column for column in reading.columns if column.resource not in problem.limits]
    if rules := [f"{column.header!r} as {column.role}" for column in columns if _is_worth_naming(column)]:
        remarks.append(f"took {', '.join(rules)}")
    for role, verb in ((IGNORED, "ignored"), (SUMMED, "only summed")):
        if headers := [column.header for column in columns if column.role == role]:
            remarks.append(f"{verb} {_first_few(headers)}")
    if reading.skipped_rows:
        remarks.append(f"skipped {_counted(len(reading.skipped_rows), 'row')}")
    return "; ".join(remarks) + " (see 'redga inspect')"


def _is_worth_naming(column: Column) -> bool:
    """Whether it sets a rule, under a header that could have been taken for a resource's."""
    return column.role in _LAWS or (column.role in _COUNTS and column.header.lower() != column.role)


def _first_few(headers: Sequence[str], most: int = _COLUMNS_NAMED) -> str:
    rest = len(headers) - most
    return ", ".join(repr(header[:40]) for header in headers[:most]) + (f" and {rest} more" * (rest > 0))


def reading_lines(problem: Problem) -> str:
    """For a sheet that was read by itself, where the user has stated nothing and so must see everything."""
    title = f"Read {size_text(problem)} from {problem.reading.sources[-1].name}"
    return "\n".join([title, *(f"  {label + ':':<12}{text}" for label, text in _lines(problem) if text)])


def _lines(problem: Problem) -> Iterator[tuple[str, str]]:
    reading = problem.reading
    headers = {role: [each.header for each in reading.columns if each.role == role] for role in (*_NAMES, IGNORED)}
    named = " and ".join(map(repr, headers["subsystem"]))
    yield "subsystems", f"named by {named}" if named else "one, for all rows"
    parts = f"named by {_first_few(headers['component'])}" if headers["component"] else "numbered"
    rows = {"assembly": "a subsystem's rows together make one", "modes": "a part's rows are its failure modes"}
    yield "parts", "; ".join(filter(None, [parts, rows.get(reading.rows)]))
    yield "life", "; ".join(_use(each, _LIVES[each.role]) for each in reading.columns if each.role in _LIVES)
    others = [each for each in reading.columns if each.role not in (*_NAMES, *_LIVES, IGNORED)]
    yield (
        "also read",
        "; ".join(_use(each, each.resource if each.role in (RESOURCE, SUMMED) else each.role) for each in others),
    )
    yield "not used", _first_few(headers[IGNORED], 30)
    reasons = Counter(row.reason for row in reading.skipped_rows)
    yield "skipped", "; ".join(_skipped(problem, reason, count) for reason, count in reasons.items())


def _use(column: Column, role: str) -> str:
    """A unit is as the header has it, which may be `per year` or `in Jahren`."""
    has_preposition = column.unit.lower().startswith(("per ", "in ", "en ", "pro ", "par ", "por "))
    return f"{column.header!r} as {role}" + (
        f", {'' if has_preposition else 'in '}{column.unit}" if column.unit else ""
    )


def _skipped(problem: Problem, reason: str, count: int) -> str:
    numbers = [str(row.row) for row in problem.reading.skipped_rows if row.reason == reason]
    return f"row{'s' * (count > 1)} {', '.join(numbers[:5])}{f' and {count - 5:,} more' * (count > 5)} ({reason})"
