"""An account of how a catalog was read, to travel with its problem: the columns, the skipped rows and the cells."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from redga.files.catalog.layout import Layout
from redga.files.catalog.rows import setting_columns
from redga.files.catalog.survey.state import Profile, Survey
from redga.files.catalog.table import Column, skipped
from redga.files.sheets.cells import Row
from redga.model import reading


def columns_as_read(survey: Survey) -> tuple[reading.Column, ...]:
    layout = survey.layout()
    return tuple(use for column in survey.profiles for use in _uses(survey, layout, column))


def _uses(survey: Survey, layout: Layout, column: Profile) -> list[reading.Column]:
    uses = []
    for key, columns in survey.columns.items():
        if column in columns:
            uses.append(reading.Column(column.name, key, layout.unit_text(key, column)))
    for name, other in survey.resources.items():
        if other is column:
            role = reading.RESOURCE if name in (*survey.goal.resources, *survey.mapped) else reading.SUMMED
            uses.append(reading.Column(column.name, role, layout.unit_text(name, column), name))
    for owner, other in survey.unit_columns.items():
        if other is column:
            uses.append(reading.Column(column.name, f"unit of {owner.name}"))
    if uses or not column.header:
        return uses
    return [reading.Column(column.name, reading.FILTER if column in survey.filters else reading.IGNORED)]


def skipped_rows(survey: Survey) -> tuple[reading.SkippedRow, ...]:
    """A row without a part is no note if it names a subsystem that has parts, or gives one of its keys."""
    groups, selection = survey.regroup()
    settings = [*survey.columns["subsystem"], *(column for _, column in setting_columns(survey.layout()))]
    notes = [
        row
        for group in groups.values()
        for row in group.others
        if not group.parts or all(column.is_blank(row) for column in settings)
    ]
    return tuple(sorted([*survey.table.skipped, *selection.skipped, *skipped(notes, "a note")]))


def cells_of_parts(survey: Survey, keys: Mapping[str, Any]) -> dict[tuple[str, str], dict[str, str]]:
    """`keys` are those of the problem, with the catalog's parts filled in."""
    names = {*survey.columns["subsystem"], *survey.columns.get("component", ())}
    columns = [column for column in survey.profiles if column.header and column not in names]
    figures = [column for _, column in survey.layout().figures()]
    added_up: dict[str, Sequence[Column]] = {"modes": survey.lives, "assembly": figures}
    cells = {}
    for (name, group), subsystem in zip(survey.groups.items(), keys["subsystems"], strict=True):
        kind = subsystem.get("rows", keys.get("rows"))
        for part, rows in _rows_of_parts(name, kind, group.parts, subsystem["components"]):
            left_out = added_up.get(kind, ()) if len(rows) > 1 or part == reading.ASSEMBLY else ()
            cells[name, part] = _agreed_cells([column for column in columns if column not in left_out], rows)
    return cells


def _rows_of_parts(
    subsystem: str, kind: str | None, rows: list[Row], parts: Sequence[Mapping[str, Any]]
) -> Iterator[tuple[str, list[Row]]]:
    """By the names that the parts get when they are built."""
    if kind == "assembly" and (len(rows) > 1 or str(parts[0].get("quantity", 1)) != "1"):
        yield reading.ASSEMBLY, rows
        return
    by_name: dict[str, list[Row]] = {}
    name = subsystem
    for position, (row, part) in enumerate(zip(rows, parts, strict=True), 1):
        name = part.get("name") or (name if kind == "modes" else str(position))
        by_name.setdefault(name, []).append(row)
    yield from by_name.items()


def _agreed_cells(columns: Sequence[Column], rows: Sequence[Row]) -> dict[str, str]:
    texts = {column.name: {column.text(row) for row in rows} - {""} for column in columns}
    return {header: each.pop() for header, each in texts.items() if len(each) == 1}
