"""A problem file for a sheet: what the survey found, written out as keys, so that nothing is guessed again."""

import os
import textwrap
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from redga.files.catalog.layout import Layout
from redga.files.catalog.questions import Answer, Question
from redga.files.catalog.survey.state import Survey
from redga.files.disk.paths import from_system
from redga.files.document import is_number
from redga.files.fields import FIELDS
from redga.files.messages import Messages, flow
from redga.files.problem.from_catalog import survey_catalog
from redga.files.problem.reader import build_problem, own_keys
from redga.files.problem.schema import DEFAULT_N_MAX
from redga.files.problem.sources import Setting, open_source
from redga.files.quantities.units import parse_unit
from redga.files.quantities.values import AMOUNT, NAME, WORD, unit_for
from redga.model.errors import InputError
from redga.model.problem import Problem

FIRST_WORDS = "# Written by 'redga draft'"

_COMMENTS = {
    "catalog": "relative to this file",
    "reading": "nothing is guessed, and a column that is added or renamed is an error",
    "mission_time": "for how long the system must work",
    "limits": "a bare number is in its column's unit",
    "n_max": "the most units in one subsystem",
    "ignore_columns": "these play no part",
    "ignore_rows": "as the spreadsheet numbers them",
}
_ROWS = {
    "alternatives": "the rows of a subsystem are its candidates",
    "assembly": "a subsystem needs all of its rows",
    "modes": "the rows of one part are its failure modes",
}
_FIRST = ("name", "catalog", "sheet", "encoding", "reading", "mission_time", "maximize", "minimize", "limits", "n_max")


@dataclass(frozen=True)
class Drafted:
    keys: dict[str, Any]
    questions: list[Question]
    problem: Problem | None  # if no question is open


def draft_problem(path: Path, settings: Iterable[Setting], folder: Path) -> Drafted:
    """`folder` is where the problem file will be. Raises InputError for a fault that no answer would mend."""
    document, is_sheet = open_source(path, settings)
    if not is_sheet:
        raise InputError(f"{path}: a draft is made from a sheet: .csv, .tsv, .txt, .xlsx, .xls or .ods")
    messages = Messages()
    survey, _ = survey_catalog(*own_keys(document, messages), path.parent, True, messages)
    messages.raise_faults()
    problem = None if survey.questions else build_problem(document, from_system(path.stem), path.parent, is_sheet=True)
    found = {"n_max": DEFAULT_N_MAX, **_explicit_keys(survey)}
    _leave_open(found, survey.questions)
    keys = {"name": from_system(path.stem), **found, **document.data, "reading": "explicit"}
    keys |= {key: {**found[key], **document.data.get(key, {})} for key in ("columns", "units") if key in found}
    keys |= {"catalog": relative_path(path, folder), "ignore_columns": _ignored(survey, keys)}
    keys |= {key: _with_numbers(keys[key]) for key in ("n_max", "mission_time", "limits") if key in keys}
    order = sorted(keys, key=lambda key: _FIRST.index(key) if key in _FIRST else len(_FIRST))
    return Drafted({key: keys[key] for key in order if keys[key] not in ({}, [])}, survey.questions, problem)


def _with_numbers(value: Any) -> Any:
    """A flag gives its number as a text. One that a float would change stays so."""
    if isinstance(value, Mapping):
        return {key: _with_numbers(each) for key, each in value.items()}
    if not (isinstance(value, str) and is_number(value)):
        return value
    return int(value) if value.isdecimal() else float(value) if repr(float(value)) == value else value


def relative_path(path: Path, folder: Path) -> str:
    try:
        return from_system(Path(os.path.relpath(path.parent.resolve() / path.name, folder.resolve())).as_posix())
    except ValueError:  # on another drive
        return from_system(path.resolve().as_posix())


def _explicit_keys(survey: Survey) -> dict[str, Any]:
    grid, layout = survey.table.grid, survey.layout()
    keys: dict[str, Any] = {"sheet": grid.title.strip(), "encoding": grid.code_page, "decimal": survey.keys.decimal}
    if "subsystem" in survey.columns:  # the survey went past the choice of a sheet
        roles = dict(sorted(survey.columns.items(), key=lambda item: FIELDS[item[0]].dimension != NAME))
        roles |= {name: [column] for name, column in survey.resources.items()}
        keys["columns"] = {
            name: each[0].name if len(each) == 1 else [column.name for column in each] for name, each in roles.items()
        }
        keys["units"] = {
            name: text for name, each in roles.items() if len(each) == 1 and (text := _unit_text(survey, layout, name))
        }
        keys["unit_columns"] = {
            name: survey.unit_columns[each[0]].name
            for name, each in roles.items()
            if each and each[0] in survey.unit_columns
        }
        keys["rows"] = "alternatives"
    return {key: value for key, value in keys.items() if value}


def _unit_text(survey: Survey, layout: Layout, name: str) -> str:
    """Where the header gives a unit, and it reads back the same. An amount's is worth stating only if it has a kind."""
    dimension = AMOUNT if name in survey.resources else FIELDS[name].dimension
    try:
        unit = layout.unit_of(name, survey.resources.get(name) or survey.columns[name][0])
    except InputError:
        return ""
    is_stated = dimension not in (NAME, WORD) and (unit.kind or dimension != AMOUNT) and parse_unit(unit.text)
    return unit.text if is_stated and unit_for(dimension, unit.text) == unit else ""


def _leave_open(keys: dict[str, Any], questions: Sequence[Question]) -> None:
    """Take out whatever is in question, so that it is asked again until the file settles it."""
    for question in questions:
        for key, value in (pair for answer in question.answers for pair in answer.keys.items()):
            if key == "columns":
                _unmap(keys, value, question.columns)
            elif key in ("units", "factors"):
                keys["units"] = {name: unit for name, unit in keys.get("units", {}).items() if name not in value}
            else:
                keys.pop(key, None)


def _unmap(keys: dict[str, Any], names: Iterable[str], asked: Sequence[str]) -> None:
    """A column that is not in question keeps its role, unless the answer that is chosen gives it to another."""
    for name in names:
        headers = keys.get("columns", {}).get(name, [])
        if set(headers if isinstance(headers, list) else [headers]) <= set(asked):
            for key in ("columns", "units", "unit_columns"):
                keys.get(key, {}).pop(name, None)


def _named_headers(keys: Mapping[str, Any]) -> list[str]:
    mapped = [*keys.get("columns", {}).values(), *keys.get("unit_columns", {}).values(), *keys.get("where", {})]
    return [name for each in mapped for name in (each if isinstance(each, list) else [each]) if name]


def _ignored(survey: Survey, keys: Mapping[str, Any]) -> list[str]:
    """All but the columns that are mapped, and those that an answer may yet use."""
    if "subsystem" not in survey.columns:
        return []
    used = {survey.table.column(name).name for name in _named_headers(keys) if survey.table.matching(name)}
    asked = {name for question in survey.questions for name in question.columns}
    return [column.name for column in survey.profiles if column.name not in used and column.name not in asked]


def draft_text(keys: Mapping[str, Any], questions: Sequence[Question]) -> str:
    lines = [f"{FIRST_WORDS} for {flow(Path(keys['catalog']).name)}."]
    for key, value in keys.items():
        comment = _ROWS.get(str(value)) if key == "rows" else _COMMENTS.get(key)
        if key == "columns":
            lines += [
                "columns:",
                *(_line(f"  {flow(name)}: {flow(header)}", _meaning(name)) for name, header in value.items()),
            ]
        else:
            lines.append(_line(f"{key}: {flow(value)}", comment))
    return "\n".join([*lines, *(line for each in questions for line in _question_lines(each, keys))]) + "\n"


def _meaning(name: str) -> str | None:
    return FIELDS[name].what if name in FIELDS and FIELDS[name].dimension != NAME else None


def _line(text: str, comment: str | None) -> str:
    return f"{text:<38}  # {comment}" if comment else text


def _question_lines(question: Question, keys: Mapping[str, Any]) -> Iterator[str]:
    yield ""
    yield "# OPEN QUESTION. This file is refused until the keys of one answer are merged with those above."
    yield from textwrap.wrap(_printable(question.text), 116, initial_indent="# ", subsequent_indent="# ")
    for answer in question.answers:
        yield _printable(f"#   If {answer.label}:")
        yield from (f"#     {key}: {flow(value)}" for key, value in _in_full(answer, question, keys).items())


def _in_full(answer: Answer, question: Question, keys: Mapping[str, Any]) -> Mapping[str, Any]:
    """An explicit file must name every column, also those that were in question and that this answer passes over."""
    named = {*_named_headers(keys), *_named_headers(answer.keys), *keys.get("ignore_columns", ())}
    ignored = [*answer.keys.get("ignore_columns", ()), *(each for each in question.columns if each not in named)]
    return {**answer.keys, "ignore_columns": list(dict.fromkeys(ignored))} if ignored else answer.keys


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)
