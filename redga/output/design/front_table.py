"""A front as a table, and as the rows of a CSV file or a workbook."""

from collections.abc import Sequence
from typing import Any

from redga.experiment.store.layout import quantity_columns
from redga.model.evaluation import Evaluation, evaluate_design
from redga.model.measure import HOURS_PER_YEAR
from redga.model.problem import Problem
from redga.model.upgrade import Upgrade
from redga.output.design.compact import compact_design
from redga.output.design.upgrade_tables import changes_text
from redga.output.design.wording import design_line, figure_text, heading, risk_text
from redga.output.formats.render import grouped_text, reliability_text
from redga.output.formats.table import Table
from redga.output.formats.workbook import Cell
from redga.output.reading.tables import with_warning_count

# A longer front is too long to read on a terminal, which shows the second number of rows instead.
_LONGEST_SHOWN, _SELECTED = 40, 20
_SHORT_DESIGN = 70


def front_title(problem: Problem, points: Sequence[Evaluation]) -> str:
    return f"{problem.name}: {len(points):,} non-dominated design{'s' * (len(points) != 1)}"


def _upgrades(problem: Problem, points: Sequence[Evaluation]) -> list[Upgrade]:
    """Empty if nothing is installed."""
    if problem.installed is None:
        return []
    installed = evaluate_design(problem, problem.installed)
    return [Upgrade(installed, point) for point in points]


def front_rows(problem: Problem, points: Sequence[Evaluation]) -> list[list[Cell]]:
    """The header first."""
    last = ["design", "gain"] if problem.installed else ["design"]
    rows: list[list[Cell]] = [
        [point.reliability, point.unreliability, *point.resources.values(), point.design] for point in points
    ]
    for row, upgrade in zip(rows, _upgrades(problem, points), strict=False):
        row.append(upgrade.gain)
    return [[*problem.measure, *quantity_columns(problem, last), *last], *rows]


def front_records(problem: Problem, points: Sequence[Evaluation]) -> list[dict[str, Any]]:
    records = [point.to_dict() for point in points]
    for record, upgrade in zip(records, _upgrades(problem, points), strict=False):
        record["gain"] = upgrade.gain
    return records


def front_table(problem: Problem, points: Sequence[Evaluation], selects: bool) -> Table:
    """If it `selects`, a long front is cut down to what a person would read."""
    is_cut = selects and len(points) > _LONGEST_SHOWN
    shown = _selection(points) if is_cut else points
    headers = [*problem.measure, *(heading(problem, name) for name in problem.quantities)]
    table = Table(with_warning_count(front_title(problem, points), problem), headers, list(map(_figures, shown)))
    if problem.installed:
        _add_gains(table, problem, _upgrades(problem, shown))
    else:
        _add_designs(table, problem, shown, is_cut)
    if is_cut:
        table.notes.append(
            f"These are {len(shown)} of the {len(points):,}, evenly spaced. "
            "For all of them, with their designs in full, add `--format csv --out front.csv`."
        )
    table.text_columns = (len(table.headers) - 1,)
    return table


def _selection(points: Sequence[Evaluation]) -> list[Evaluation]:
    places = {round(row * (len(points) - 1) / (_SELECTED - 1)) for row in range(_SELECTED)}
    best = min(range(len(points)), key=lambda place: points[place].score)
    return [points[place] for place in sorted({*places, best})]


def _figures(point: Evaluation) -> list[str]:
    totals = [figure_text(point.problem, name, total) for name, total in point.resources.items()]
    return [reliability_text(point.reliability, point.unreliability, decimals=8), f"{point.unreliability:.4e}", *totals]


def _add_designs(table: Table, problem: Problem, points: Sequence[Evaluation], may_abridge: bool) -> None:
    has_makes = any(part.description for part in problem.parts_in())
    designs = [design_line(point) if has_makes else point.design for point in points]
    if may_abridge and max(map(len, designs)) > _SHORT_DESIGN:
        designs = [compact_design(problem, point.counts) for point in points]
        table.notes.append("Design: a group for each subsystem, with each part's name or else its place in the list.")
    table.headers.append("design")
    for row, design in zip(table.rows, designs, strict=True):
        row.append(design)


def _add_gains(table: Table, problem: Problem, upgrades: Sequence[Upgrade]) -> None:
    table.headers += ["gain: hours\nsaved a year" if problem.repaired else "gain in\nreliability", "changes"]
    for row, upgrade in zip(table.rows, upgrades, strict=True):
        row += [grouped_text(upgrade.gain * (HOURS_PER_YEAR if problem.repaired else 1), 5), changes_text(upgrade)]
    risk = risk_text(problem, upgrades[0].before.unreliability)
    table.notes.append(f"The gain is over the installed design, which has {risk}.")
