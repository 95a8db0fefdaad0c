"""Which columns name the parts, and describe those that are only numbered."""

import re

from redga.files.catalog.records import is_only_numbered
from redga.files.catalog.survey.likeness import are_codes
from redga.files.catalog.survey.naming import holds_names
from redga.files.catalog.survey.state import Profile, Survey
from redga.files.catalog.table import is_same, simplified
from redga.files.catalog.vocabulary import Sort, is_maker
from redga.files.fields import Match

# Best first.
_NAMES_A_PART = (Sort.CHOICE, Sort.PART, Sort.EQUIPMENT, Sort.OTHER, Sort.TAG, Sort.FUNCTION, Sort.REMARK)
# Behind a problem file only these name the parts, since design lines depend on the names.
_PART_HEADERS = ("component_name", "part_name", "part", "name")
# What to show beside a part that is only numbered, best first.
_DESCRIPTIONS = (
    r".*description|desc|bezeichnung",
    r"model.*|product|option|alternative|candidate|choice|variant|type",
    r"(.*_)?(part_?(no|number)|p_?n|mpn|sku)",
    "item",
    r"manufacturer|make|supplier|vendor",
)


def find_part_names(survey: Survey) -> None:
    if "component" in survey.columns:
        return
    if survey.is_behind_file:
        found = [column for header in _PART_HEADERS for column in survey.free if simplified(column.header) == header]
    else:
        found = _part_name_columns(survey)
    if found:
        survey.columns["component"] = found[:1]
        survey.regroup()


def _part_name_columns(survey: Survey) -> list[Profile]:
    """Best first. Where each subsystem has one row, the part may go by the subsystem's name."""
    sorts = _NAMES_A_PART if survey.choices else (Sort.CHOICE, Sort.PART)
    found = [column for column in survey.free if column.sort in sorts and _could_name_parts(survey, column)]
    found.sort(key=lambda each: (not is_same(each.header, "component"), sorts.index(each.sort), is_maker(each.title)))
    subsystem = [] if survey.choices else survey.columns["subsystem"][-1:]
    return found + [column for column in subsystem if all(map(column.text, survey.parts))]


def _could_name_parts(survey: Survey, column: Profile) -> bool:
    is_remark = column.sort == Sort.REMARK and not (is_maker(column.title) or are_codes(column.texts))
    is_numbering = column.sort in (Sort.CHOICE, Sort.PART) and not column.heading.unit and column.are_counts
    if column.heading.match > Match.HINTED or is_remark or not (holds_names(column) or is_numbering):
        return False
    if not all(0 < len(column.text(row)) <= 100 for row in survey.parts):
        return False
    if survey.has_rows("modes"):
        return column.sort in (Sort.CHOICE, Sort.PART, Sort.EQUIPMENT)
    return all(len(set(map(column.text, rows))) == len(rows) for rows in survey.choices)


def find_description(survey: Survey) -> None:
    component = survey.column("component")
    if "description" in survey.columns or (component and not any(map(is_only_numbered, component.texts))):
        return
    for pattern in _DESCRIPTIONS:
        for column in survey.unasked:
            if column.texts and re.fullmatch(pattern, simplified(column.header)):
                survey.columns["description"] = [column]
                return
