"""A problem as it was read: the note that every command prints, and the tables and data of `redga inspect`."""

from collections.abc import Sequence, Sized
from dataclasses import asdict
from typing import Any

from redga.model.component import Component
from redga.model.lifetimes import Erlang, Exponential, Weibull
from redga.model.problem import Problem
from redga.model.reading import IGNORED, SUMMED, Column
from redga.model.subsystem import Subsystem
from redga.output.formats.render import amount_text, reliability_text
from redga.output.formats.table import Table, table_of_filled_columns

_COLUMNS_NAMED = 8
_COUNTS = ("k", "n_max", "max_count", "quantity")
_LAWS = ("redundancy", "common_cause", "demand")


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def warning_count(warnings: Sized) -> str:
    return _counted(len(warnings), "warning")


def with_warning_count(verdict: str, problem: Problem) -> str:
    """A verdict line that says how many warnings stand behind it."""
    warnings = problem.reading.warnings
    return f"{verdict}; {warning_count(warnings)} about the input" if warnings else verdict


def _size(problem: Problem) -> str:
    parts = sum(len(subsystem.components) for subsystem in problem.subsystems)
    return f"{_counted(parts, 'part')} in {_counted(len(problem.subsystems), 'subsystem')}"


def reading_note(problem: Problem) -> str:
    """One line about a problem's catalog; empty if it has none."""
    reading = problem.reading
    if not reading.columns:
        return ""
    remarks = [f"read {_size(problem)} from {reading.sources[-1].name}"]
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


def _first_few(headers: Sequence[str]) -> str:
    rest = len(headers) - _COLUMNS_NAMED
    return ", ".join(repr(header[:40]) for header in headers[:_COLUMNS_NAMED]) + (f" and {rest} more" * (rest > 0))


def with_unit(problem: Problem, name: str) -> str:
    """A resource's name for a heading, as in `weight (kg)`."""
    unit = problem.reading.units.get(name)
    return f"{name} ({unit})" if unit else name


def part_label(part: Component) -> str:
    """Its name, with its description if it has one."""
    return f"{part.name} ({part.description})" if part.description else part.name


def time_text(problem: Problem, time: float | None) -> str:
    """With the problem's unit of time, where that is known."""
    return "" if time is None else f"{amount_text(time, 6)} {problem.reading.time_unit}".strip()


def reading_tables(problem: Problem) -> list[Table]:
    """What was made of a catalog's columns and rows; nothing for a problem that has none."""
    reading = problem.reading
    roles = [[header, f"{role}: {name}" if name else role, unit] for header, role, unit, name in reading.columns]
    columns = Table("Columns", ["Header", "Read as", "Unit"], roles, text_columns=(0, 1, 2))
    if any(column.role == SUMMED for column in reading.columns):
        columns.notes.append(f"A column that is {SUMMED} is a resource that nothing limits or minimises.")
    skipped = [[str(row), text, reason] for row, text, reason in reading.skipped_rows]
    rows = Table("Skipped rows", ["Row", "Text", "Reason"], skipped, text_columns=(1, 2))
    return [table for table in (columns, rows) if table.rows]


def inspection_tables(problem: Problem) -> list[Table]:
    return [_overview(problem), *reading_tables(problem), _subsystems_table(problem), _parts_table(problem)]


def _overview(problem: Problem) -> Table:
    rows = [["Files", ", ".join(source.name for source in problem.reading.sources)]]
    rows.append(["Maximise" if problem.maximizes_reliability else "Minimise", with_unit(problem, problem.objective)])
    for name, limit in problem.limits.items():
        relation = "at least" if name == problem.measure.works else "at most"
        rows.append(["Limit", f"{with_unit(problem, name)} {relation} {amount_text(limit, 15)}"])
    rows += [["Formula", f"{name} = {text}"] for name, text in problem.formulas.items()]
    if problem.mission_time is not None:
        rows.append(["Mission time", time_text(problem, problem.mission_time)])
    rows.append(["Structure", "series" if problem.is_series else "network"])
    rows.append(["Mixing", "allowed" if problem.mixing else "not allowed"])
    title = with_warning_count(f"{problem.name}: {_size(problem)}", problem)
    return Table(title, ["Setting", "Read as"], rows, text_columns=(0, 1))


def _law(subsystem: Subsystem) -> dict[str, Any]:
    """By the keys of a problem file; only those that are not at their defaults."""
    keys = {"common_cause": subsystem.common_cause, "demand": subsystem.demand, "optional": subsystem.optional}
    return (asdict(subsystem.standby) if subsystem.standby else {}) | {key: keys[key] for key in keys if keys[key]}


def _subsystems_table(problem: Problem) -> Table:
    rows = []
    for subsystem in problem.subsystems:
        law = {"redundancy": subsystem.redundancy} | _law(subsystem)
        words = [law.pop("redundancy"), *(_setting_text(key, value) for key, value in law.items())]
        k = str(subsystem.k) if subsystem.demand is None else ""
        rows.append([subsystem.name, k, str(subsystem.n_max), str(len(subsystem.components)), ", ".join(words)])
    return Table("Subsystems", ["Subsystem", "k", "n_max", "Parts", "Redundancy"], rows, text_columns=(0, 4))


def _setting_text(key: str, value: str | bool | float) -> str:
    if isinstance(value, bool):
        return key
    return f"{key} {value if isinstance(value, str) else amount_text(value)}"


def _parts_table(problem: Problem) -> Table:
    cells = [_part_cells(problem, subsystem, part) for subsystem in problem.subsystems for part in subsystem.components]
    return table_of_filled_columns("Parts", cells)


def _part_cells(problem: Problem, subsystem: Subsystem, part: Component) -> list[tuple[str, str]]:
    """Each text with its column's header."""
    amounts = zip(problem.resources, part.amounts, strict=True)
    return [
        ("Subsystem", subsystem.name),
        ("Part", part_label(part)),
        (problem.measure.works.capitalize(), reliability_text(part.reliability, part.unreliability)),
        ("Lifetime", lifetime_text(problem, part)),
        ("MTTR", time_text(problem, part.mttr)),
        (with_unit(problem, "capacity"), amount_text(part.capacity)),
        ("max_count", amount_text(part.max_count)),
        *((with_unit(problem, name), amount_text(amount)) for name, amount in amounts),
    ]


def lifetime_text(problem: Problem, part: Component) -> str:
    lifetime = part.lifetime
    if isinstance(lifetime, Exponential):
        return f"MTBF {time_text(problem, lifetime.period / lifetime.failures)}" if lifetime.failures else "never fails"
    if isinstance(lifetime, Weibull):
        return f"Weibull {time_text(problem, lifetime.scale)}, shape {lifetime.shape:g}"
    if isinstance(lifetime, Erlang):
        return f"Erlang {lifetime.shape} x {time_text(problem, 1 / lifetime.rate)}"
    return "of its parts" if lifetime else ""


def inspection_data(problem: Problem) -> dict[str, Any]:
    reading = problem.reading
    return {
        "name": problem.name,
        "sources": [source._asdict() for source in reading.sources],
        "objective": problem.objective,
        "limits": dict(problem.limits),
        "formulas": dict(problem.formulas),
        "mixing": problem.mixing,
        "mission_time": problem.mission_time,
        "time_unit": reading.time_unit or None,
        "units": dict(reading.units),
        "subsystems": [_subsystem_data(problem, subsystem) for subsystem in problem.subsystems],
        "columns": [column._asdict() for column in reading.columns],
        "skipped_rows": [row._asdict() for row in reading.skipped_rows],
        "warnings": list(reading.warnings),
    }


def _subsystem_data(problem: Problem, subsystem: Subsystem) -> dict[str, Any]:
    data = {"name": subsystem.name, "k": subsystem.k, "n_max": subsystem.n_max, "redundancy": subsystem.redundancy}
    return data | _law(subsystem) | {"components": [_part_data(problem, part) for part in subsystem.components]}


def _part_data(problem: Problem, part: Component) -> dict[str, Any]:
    data: dict[str, Any] = {"name": part.name, "description": part.description or None}
    data |= {problem.measure.works: part.reliability, problem.measure.fails: part.unreliability}
    if isinstance(part.lifetime, Exponential):
        data["failure_rate"] = part.lifetime.rate
    elif isinstance(part.lifetime, Weibull | Erlang):
        data["weibull" if isinstance(part.lifetime, Weibull) else "erlang"] = asdict(part.lifetime)
    data |= {"mttr": part.mttr, "capacity": part.capacity, "max_count": part.max_count}
    data["resources"] = dict(zip(problem.resources, part.amounts, strict=True))
    return {key: value for key, value in data.items() if value is not None}
