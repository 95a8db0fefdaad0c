"""A problem as it was read: the tables and data of `redga inspect`."""

from dataclasses import asdict
from typing import Any

from redga.model.measure import HOURS_PER_YEAR
from redga.model.parts.component import Component
from redga.model.parts.lifetimes import Aged, Erlang, Exponential, Weibull
from redga.model.problem import Problem
from redga.model.reading import SUMMED
from redga.model.subsystem import Subsystem
from redga.output.formats.render import grouped_text, reliability_text
from redga.output.formats.table import Table, table_of_filled_columns
from redga.output.reading.summary import size_text, warning_count
from redga.output.reading.units import lifetime_text, part_label, repair_text, time_text, with_unit

__all__ = ["lifetime_text", "part_label", "time_text", "with_unit"]


def with_warning_count(verdict: str, problem: Problem) -> str:
    """A verdict line that says how many warnings stand behind it."""
    warnings = problem.reading.warnings
    return f"{verdict}; {warning_count(warnings)} about the input" if warnings else verdict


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
    rows.append(["Maximise" if problem.maximizes else "Minimise", with_unit(problem, problem.objective)])
    for name, limit in problem.limits.items():
        relation = "at least" if problem.is_floor(name) else "at most"
        rows.append(["Limit", f"{with_unit(problem, name)} {relation} {grouped_text(limit, 15)}"])
    rows += [["Formula", f"{name} = {text}"] for name, text in problem.formulas.items()]
    if problem.mission_time is not None:
        label = "Mission time" if problem.reading.mission_is_given else "Reliabilities shown at"
        rows.append([label, time_text(problem, problem.mission_time)])
    if problem.subsystems[0].repaired_in_mission:
        rows.append(["Repair", "during the mission"])
    if problem.life_at is not None:
        rows.append(["Life ends at", f"a reliability of {grouped_text(problem.life_at, 15)}"])
    if curve := problem.load_curve:
        levels = (
            f"{grouped_text(level)} for {grouped_text(time)}"
            for level, time in zip(curve.levels, curve.durations, strict=True)
        )
        rows.append(["Load curve", ", ".join(levels)])
    rows.append(["Structure", "series" if problem.is_series else "network"])
    rows.append(["Mixing", "allowed" if problem.mixing else "not allowed"])
    title = with_warning_count(f"{problem.name}: {size_text(problem)}", problem)
    return Table(title, ["Setting", "Read as"], rows, text_columns=(0, 1))


def _law(subsystem: Subsystem) -> dict[str, Any]:
    """By the keys of a problem file; only those that are not at their defaults."""
    test = subsystem.proof_test
    keys = {
        "common_cause": subsystem.common_cause,
        "demand": None if subsystem.follows_load else subsystem.demand,
        "follows_load": subsystem.follows_load,
        "optional": subsystem.optional,
        "n_min": subsystem.asked_n_min,
        "crews": subsystem.crews,
        "test_interval": test and test.interval,
        "diagnostic_coverage": test and test.coverage,
    }
    return (asdict(subsystem.standby) if subsystem.standby else {}) | {key: keys[key] for key in keys if keys[key]}


def _subsystems_table(problem: Problem) -> Table:
    rows = []
    for subsystem in problem.subsystems:
        law = {"redundancy": subsystem.redundancy} | _law(subsystem)
        words = [law.pop("redundancy"), *(_setting_text(problem, key, value) for key, value in law.items())]
        k = str(subsystem.k) if subsystem.demand is None else ""
        rows.append([subsystem.name, k, str(subsystem.n_max), str(len(subsystem.components)), ", ".join(words)])
    return Table("Subsystems", ["Subsystem", "k", "n_max", "Parts", "Redundancy"], rows, text_columns=(0, 4))


def _setting_text(problem: Problem, key: str, value: str | bool | float) -> str:
    if isinstance(value, bool):
        return key.replace("_", " the ")
    if key == "test_interval":
        return f"{key} {repair_text(problem, float(value), key)}"
    return f"{key} {value if isinstance(value, str) else grouped_text(value)}"


def _parts_table(problem: Problem) -> Table:
    cells = [_part_cells(problem, subsystem, part) for subsystem in problem.subsystems for part in subsystem.components]
    table = table_of_filled_columns("Parts", cells)
    if any(subsystem.proof_test for subsystem in problem.subsystems):
        table.notes.append("Where there is a proof test, a part's availability leaves out the wait for that test.")
    if problem.subsystems[0].repaired_in_mission:
        table.notes.append("A part's reliability is that of one unit, without repair.")
    return table


def _part_cells(problem: Problem, subsystem: Subsystem, part: Component) -> list[tuple[str, str]]:
    """Each text with its column's header."""
    chance, texts = reliability_text(part.reliability, part.unreliability), list(map(grouped_text, part.amounts))
    if part.tuning:
        chance, texts = f"{part.tuning.low:.15g} to {part.tuning.high:.15g}", list(part.tuning.formulas)
    return [
        ("Subsystem", subsystem.name),
        ("Part", f"{part.name} ({part.description})" if part.description else part.name),
        (problem.measure.works.capitalize(), chance),
        ("Lifetime", lifetime_text(problem, part)),
        ("Error factor", grouped_text(part.error_factor) if part.error_factor > 1 else ""),
        ("MTTR", repair_text(problem, part.mttr)),
        ("Planned downtime", f"{grouped_text(part.planned * HOURS_PER_YEAR)} h a year" if part.planned else ""),
        ("Installed", str(part.installed or "")),
        (with_unit(problem, "capacity"), grouped_text(part.capacity)),
        ("max_count", grouped_text(part.max_count)),
        *((with_unit(problem, name), text) for name, text in zip(problem.resources, texts, strict=True)),
    ]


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
        **(
            {"load_curve": {"levels": list(curve.levels), "durations": list(curve.durations)}}
            if (curve := problem.load_curve)
            else {}
        ),
        "time_unit": reading.time_unit or None,
        "units": dict(reading.units),
        "subsystems": [_subsystem_data(problem, subsystem) for subsystem in problem.subsystems],
        **reading_data(problem),
        "warnings": list(reading.warnings),
    }


def reading_data(problem: Problem) -> dict[str, Any]:
    reading = problem.reading
    return {
        "columns": [column._asdict() for column in reading.columns],
        "skipped_rows": [row._asdict() for row in reading.skipped_rows],
    }


def _subsystem_data(problem: Problem, subsystem: Subsystem) -> dict[str, Any]:
    data = {"name": subsystem.name, "k": subsystem.k, "n_max": subsystem.n_max, "redundancy": subsystem.redundancy}
    return data | _law(subsystem) | {"components": [_part_data(problem, part) for part in subsystem.components]}


def _part_data(problem: Problem, part: Component) -> dict[str, Any]:
    data: dict[str, Any] = {"name": part.name, "description": part.description or None}
    data |= {problem.measure.works: part.reliability, problem.measure.fails: part.unreliability}
    lifetime = part.lifetime
    if isinstance(lifetime, Aged):
        data["age"], lifetime = lifetime.age, lifetime.new
    if isinstance(lifetime, Exponential):
        data["failure_rate"] = lifetime.rate
    elif isinstance(lifetime, Weibull | Erlang):
        data["weibull" if isinstance(lifetime, Weibull) else "erlang"] = asdict(lifetime)
    data |= {"installed": part.installed or None, "planned_downtime": part.planned * HOURS_PER_YEAR or None}
    data["error_factor"] = part.error_factor if part.error_factor > 1 else None
    data["reliability_range"] = part.tuning and {"min": part.tuning.low, "max": part.tuning.high}
    data |= {"mttr": part.mttr, "capacity": part.capacity, "max_count": part.max_count}
    data["resources"] = dict(zip(problem.resources, part.amounts, strict=True))
    return {key: value for key, value in data.items() if value is not None}
