"""The keys that a column could give, as the answers to a question about it."""

from collections.abc import Iterator

from redga.files.catalog.notation import read_voting
from redga.files.catalog.questions import Answer
from redga.files.catalog.survey.arrangement import each_row_needed
from redga.files.catalog.survey.lives import life_answers
from redga.files.catalog.survey.settings import fits
from redga.files.catalog.survey.state import Profile, Survey, ignoring
from redga.files.catalog.vocabulary import says_installed
from redga.files.fields import CHANCES, FIELDS, LIVES
from redga.model.measure import WITHOUT_REPAIR

_FOR_AVAILABILITY = {"maximize": "availability", "minimize": None, "mission_time": None}


def answers_for(survey: Survey, key: str, column: Profile) -> Iterator[Answer]:
    """None, if its cells do not fit the key, or the sheet lacks what the key needs."""
    field = FIELDS[key]
    if key in (*LIVES, "b10"):
        yield from life_answers(survey, column)
    elif key == "quantity":
        yield from quantity_answers(survey, column)
    elif key == "k" and all(map(read_voting, column.texts)) and survey.is_constant(column):
        yield Answer("it gives the number of units that must work", {"columns": {key: column.name}})
    elif field.owner != "none" and fits(survey, key, column) and _is_possible(survey, key, column):
        mapping = {key: column.name, **_companions(survey, key, column)}
        keys = {"columns": mapping, **ignoring(survey.columns.get(key, ()))}
        if field.needs_repair and not survey.repaired:
            yield Answer(f"it is {field.what}, and the goal is availability", {**keys, **_FOR_AVAILABILITY})
        else:
            yield Answer(f"it is {field.what}", keys)


def _is_possible(survey: Survey, key: str, column: Profile) -> bool:
    lives = survey.life_keys
    has_lifetimes = bool(lives - set(CHANCES))
    in_sheet = {*survey.columns, *survey.goal.laws, *(each.heading.key for each in survey.free)}
    needs = {
        "demand": bool(capacities_for(survey, column)),
        "erlang_shape": "failure_rate" in lives,
        "weibull_shape": "mtbf" in lives and not survey.repaired,
        "reliability_at": bool(lives & set(WITHOUT_REPAIR)),
        "mttr": survey.repaired,
        "age": has_lifetimes and survey.age_matters and not survey.repaired,
        "duty_cycle": has_lifetimes,
        "test_interval": has_lifetimes,
        "planned_downtime": "mttr" in in_sheet,
        "crews": "mttr" in in_sheet,
        "diagnostic_coverage": "test_interval" in in_sheet,
    }
    return needs.get(key, True)


def _companions(survey: Survey, key: str, column: Profile) -> dict[str, str | None]:
    """The other columns that must be mapped with this one."""
    if key == "demand":
        return {"capacity": capacities_for(survey, column)[0].name}
    if key == "erlang_shape":
        return {"erlang_rate": survey.columns["failure_rate"][0].name, "failure_rate": None}
    return {}


def capacities_for(survey: Survey, demand: Profile) -> list[Profile]:
    """The columns that could say how much of this demand one unit meets."""
    if not survey.is_constant(demand):
        return []
    columns = [*survey.free, *survey.columns.get("capacity", ()), *survey.resources.values()]
    like = [each for each in columns if each is not demand and each.is_numeric and _has_unit_of(each, demand)]
    return [each for each in like if each.heading.key == "capacity"] or [each for each in like if each.unit_text]


def _has_unit_of(column: Profile, other: Profile) -> bool:
    return column.unit_text == other.unit_text or bool(column.unit.kind and column.unit.converts_to(other.unit))


def quantity_answers(survey: Survey, column: Profile) -> list[Answer]:
    label = "a subsystem needs all of its rows, each that many times, and only the whole set can be duplicated"
    answers = [Answer(label, {"rows": "assembly", "columns": {"quantity": column.name}})]
    if survey.has_rows("assembly") or not column.are_counts:
        return answers
    rows = {"rows": survey.keys.rows or "alternatives"}
    if min(column.values) >= 1 and "k" not in survey.columns and column.heading.key:
        label = "that many units must work, and single spares can be added"
        if survey.is_constant(column):
            answers.append(Answer(label, {**rows, "columns": {"k": column.name}}))
        for answer in each_row_needed(survey) if survey.choices else ():
            mapping = {**answer.keys["columns"], "k": column.name}
            answers.append(Answer(f"each row is needed: {label}", {**rows, "columns": mapping}))
    label = "these are installed, and the question is what to add"
    installed = Answer(label, {**rows, "columns": {"installed": column.name}})
    return [installed, *answers] if says_installed(column.title) else [*answers, installed]
