"""A problem file's catalog, as if its parts stood in the file, with each value pointing to its cell."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from redga.files.catalog.account import cells_of_parts, columns_as_read, skipped_rows
from redga.files.catalog.keys import Goal, Mode
from redga.files.catalog.questions import Question, questions_text
from redga.files.catalog.records import Records, Value
from redga.files.catalog.rows import Group
from redga.files.catalog.survey import survey_sheet
from redga.files.catalog.survey.state import Survey
from redga.files.catalog.survey.stated import require_explicit
from redga.files.disk.paths import for_system
from redga.files.document import Document, KeyPath
from redga.files.messages import Messages
from redga.files.problem.parts.inline import names_used
from redga.files.problem.schema import LawSection, ProblemSection, SubsystemSection, UpkeepSection
from redga.files.quantities.units import Unit
from redga.model import reading
from redga.model.errors import InputError, suggestion
from redga.model.measure import LIVES, WITH_REPAIR, WITHOUT_REPAIR


class Catalog(NamedTuple):
    document: Document
    repaired: bool
    resources: list[str]
    units: dict[str, Unit]  # of the amounts
    reading: reading.Reading
    questions: list[Question]  # those that an assumption stands in for


def survey_catalog(
    document: Document, section: ProblemSection, folder: Path, is_sheet: bool, messages: Messages
) -> tuple[Survey, reading.Source]:
    assert section.catalog is not None
    path = folder / for_system(section.catalog)
    if not is_sheet and not path.is_file():
        raise document.error(("catalog",), f"there is no file {path}; the path is relative to the problem file")
    mode = Mode.EXPLICIT if section.reading else Mode.SHEET if is_sheet else Mode.FILE
    return survey_sheet(path, section, _goal(document, section, mode), messages)


def _goal(document: Document, section: ProblemSection, mode: Mode) -> Goal:
    named = names_used(section)
    listed = section.subsystems if document.data.get("subsystems") else []
    is_without_repair = section.repair or named & set(WITHOUT_REPAIR) or section.maximize in LIVES
    law_keys = (*LawSection.model_fields, *UpkeepSection.model_fields, "installed", "repair")
    return Goal(
        mode=mode,
        resources=tuple(
            dict.fromkeys([*section.named_resources, *(section.paid or []), *(section.running_only or [])])
        ),
        repair=True if section.maximize == WITH_REPAIR.works else False if is_without_repair else None,
        needs_mission=not named & set(LIVES),
        laws=frozenset(key for each in (section, *listed) for key in law_keys if _gives(each, key)),
        subsystems={each.name or str(index + 1): _own_keys(each) for index, each in enumerate(listed)},
        structured=frozenset(_texts_in([section.paths, section.structure])),
    )


def _gives(section: LawSection, key: str) -> bool:
    return bool(getattr(section, key, None)) if key == "repair" else getattr(section, key, None) is not None


def _own_keys(subsystem: SubsystemSection) -> dict[str, Any]:
    given = subsystem.model_fields_set - {"name", "components"}
    return {key: value for key, value in subsystem if key in given and value is not None}


def _texts_in(item: Any) -> Iterator[str]:
    if isinstance(item, Mapping | list):
        for inner in item.values() if isinstance(item, Mapping) else item:
            yield from _texts_in(inner)
    elif item is not None:
        yield str(item)


def read_catalog(
    document: Document, section: ProblemSection, folder: Path, is_sheet: bool, messages: Messages
) -> Catalog:
    survey, source = survey_catalog(document, section, folder, is_sheet, messages)
    _require_settled(survey, messages)
    skipped, layout = skipped_rows(survey), survey.layout()
    _require_sound_rows(survey, messages)
    given = {name: _given(document, survey, index, name) for index, name in enumerate(survey.goal.subsystems)}
    filled = _with_records(document, survey.groups, given, Records(layout, messages))
    as_read = reading.Reading(
        columns=columns_as_read(survey),
        skipped_rows=skipped,
        sources=(source,),
        cells=cells_of_parts(survey, filled.data),
        is_sheet=is_sheet,
    )
    amounts = {name: column for name, column in layout.figures() if name in (*layout.resources, "capacity")}
    units = {name: layout.stated_unit(name) or layout.unit_of(name, column) for name, column in amounts.items()}
    return Catalog(filled, layout.repaired, list(layout.resources), units, as_read, survey.questions)


def _require_settled(survey: Survey, messages: Messages) -> None:
    """Behind a problem file, a question for which something can be assumed is only a warning."""
    if survey.questions and not survey.is_behind_file:
        raise InputError(questions_text(survey.questions))
    if survey.goal.mode == Mode.EXPLICIT:
        require_explicit(survey)
    for question in survey.questions:
        if question.assumed:
            messages.warn(question.place, question.as_warning())
        else:
            messages.fault("Open questions", f"{question.place}: {question.as_warning()}")
    if "Open questions" in messages.faults:
        messages.raise_faults()


def _require_sound_rows(survey: Survey, messages: Messages) -> None:
    table = survey.table
    if not survey.groups:
        raise InputError(f"{table.place()}: there are no parts below the header")
    for row in survey.groups[""].parts[:1] if "" in survey.groups else ():
        raise InputError(f"{table.place(row)}: the subsystem is missing; name it on its first row")
    for key in ("ignore_rows", "keep_rows"):
        numbers = {row.number for row in table.grid.rows if row.number > table.header.number}
        for rows in getattr(survey.keys, key) or []:
            if not (rows[0] in numbers or any(number in rows for number in numbers)):
                messages.warn(table.place(), f"'{key}:' lists row {rows[0]}, which is empty or not below the header")


def _given(document: Document, survey: Survey, index: int, name: str) -> dict[str, Value]:
    """Beside a catalog, `subsystems:` gives any key but the components, by name."""
    path = ("subsystems", index)
    if name not in survey.groups:
        raise document.error(path, f"the catalog has no subsystem {name!r}{suggestion(name, survey.groups)}")
    return {key: Value(value, document.where((*path, key))) for key, value in survey.goal.subsystems[name].items()}


def _with_records(
    document: Document, groups: Mapping[str, Group], given: Mapping[str, dict[str, Value]], records: Records
) -> Document:
    places: dict[KeyPath, str] = {**document.places, ("subsystems",): records.table.place()}

    def placed(path: KeyPath, place: str, values: Mapping[str, Value]) -> dict[str, Any]:
        places[path] = place
        places.update({(*path, key): value.place for key, value in values.items()})
        return {key: value.value for key, value in values.items()}

    subsystems = []
    for index, (name, group) in enumerate(groups.items()):
        path, place = ("subsystems", index), records.table.place(group.first, records.layout.column("subsystem"))
        settings = records.settings(group, given.get(name, {}), document.data)
        rows = settings["rows"].value if "rows" in settings else document.data.get("rows")
        parts = [
            placed((*path, "components", position), *part) for position, part in enumerate(records.parts(group, rows))
        ]
        subsystems.append({**placed(path, place, {"name": Value(name, place), **settings}), "components": parts})
    lines = {path: line for path, line in document.lines.items() if path[:1] != ("subsystems",)}
    return replace(document, data={**document.data, "subsystems": subsystems}, lines=lines, places=places)
