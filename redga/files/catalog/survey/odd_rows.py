"""Questions about single rows: hidden or struck ones, empty subsystems, near names, twins, and votes in words."""

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from redga.files.catalog.keys import Mode
from redga.files.catalog.near_names import near_matches
from redga.files.catalog.notation import mentioned_voting
from redga.files.catalog.questions import Answer
from redga.files.catalog.rows import HIDDEN, STRUCK, Group, Selection, is_listed, setting_columns
from redga.files.catalog.survey.state import Profile, Survey, listed
from redga.files.catalog.table import Column
from redga.files.catalog.vocabulary import says_unknown
from redga.files.messages import and_more
from redga.files.sheets.cells import Row

_NO_NAME = re.compile(r"[!-/:-@\[-`{-~ ]+|n/a|n\.a\.|tb[cd]|none|null|nan|unknown|\(blank\)", re.IGNORECASE)
_TWIN_MARK = re.compile(
    r"(?:[ #_-]+(?:no\.? ?)?(?:[a-d]|\d)|(?<=\d)[a-d])$"
    r"|\(?\b(?:main|primary|duty|secondary|stand-?by|back-?up|spare|redundant|reserve|secours|reserva)\b\)?",
    re.IGNORECASE,
)
_MOST_OF_A_KIND = 10


def ask_about_rows(survey: Survey) -> None:
    groups, selection = survey.regroup()
    _ask_about_marked(survey, selection, "hidden_rows", HIDDEN)
    _ask_about_marked(survey, selection, "struck_rows", STRUCK)
    _ask_about_struck_cells(survey)
    _ask_about_empty(survey, groups, selection)
    _ask_about_gaps(survey)
    _ask_about_names(survey)
    _ask_about_twins(survey)
    _ask_about_mentioned_votes(survey)


def _ask_about_marked(survey: Survey, selection: Selection, key: str, mark: str) -> None:
    rows = [row for row in selection.rows if selection.withdrawn.get(row.number) == mark]
    if rows and getattr(survey.keys, key) is None:
        answers = [Answer("such rows are withdrawn", {key: "skip"}), Answer("they count like any other", {key: "keep"})]
        seen = f"row {rows[0].number}{and_more(rows, 'row')} is {mark}"
        survey.ask("marked", [], seen, "Does it count?", answers, "it is left out", rows[0])


def _ask_about_struck_cells(survey: Survey) -> None:
    read = [column for column in survey.profiles if column not in survey.free and column not in survey.ignored]
    rows = [row for row in survey.parts if any(column.position in row.struck and column.text(row) for column in read)]
    rows = [row for row in rows if not is_listed(row, survey.keys.keep_rows)]
    if rows and survey.keys.struck_rows != "keep":
        numbers = [row.number for row in rows]
        answers = [
            Answer("the row is withdrawn", {"ignore_rows": numbers}),
            Answer("it counts", {"keep_rows": numbers}),
        ]
        seen = f"a cell of row {numbers[0]}{and_more(rows, 'row')} is struck out"
        survey.ask("marked", [], seen, "Does the row count?", answers, "it is read", rows[0])


def _ask_about_empty(survey: Survey, groups: dict[str, Group], selection: Selection) -> None:
    """Hiding a part withdraws a choice, but losing a subsystem's last part makes the system look better than it is."""
    empty = {name: group for name, group in groups.items() if name and not group.parts}
    bare = [(name, row) for name, group in empty.items() for row in group.others]
    settings = [column for _, column in setting_columns(survey.layout())]
    is_meant = any(not column.is_blank(row) for _, row in bare for column in settings)
    _ask_if_left_out(survey, bare, "has no part with figures", is_meant)
    if survey.is_behind_file or not survey.has_asked("marked"):
        _ask_if_left_out(survey, _marked_rows(empty, selection), "has only rows that are hidden or struck out", False)


def _marked_rows(groups: dict[str, Group], selection: Selection) -> list[tuple[str, Row]]:
    withdrawn = [(name, row) for name, group in groups.items() for row in group.withdrawn]
    return [(name, row) for name, row in withdrawn if selection.withdrawn[row.number] in (HIDDEN, STRUCK)]


def _ask_if_left_out(survey: Survey, found: list[tuple[str, Row]], cause: str, is_meant: bool) -> None:
    for name, first in found[:1]:
        answers = [Answer("it is no part of the system", {"ignore_rows": [row.number for _, row in found]})]
        seen = f"{name!r} in row {first.number}{and_more(found, 'row')} {cause}"
        asked = "If the system needs it, give it a part in the sheet. Or can it be left out?"
        survey.ask("empty", [], seen, asked, answers, "" if is_meant else "the system lacks it", first)


def _ask_about_gaps(survey: Survey) -> None:
    """A candidate whose figure is not known yet can be left out. Beside worse cells, it is reported with those."""
    if survey.goal.mode != Mode.SHEET or survey.keys.rows in ("modes", "assembly") or survey.questions:
        return
    gaps = list(_unreadable_cells(survey))
    if gaps and all(itertools.starmap(_is_unknown, gaps)):
        _ask_to_leave_out(survey, gaps)


def _is_unknown(row: Row, column: Column) -> bool:
    return column.is_blank(row) or column.text(row) == "?" or says_unknown(column.text(row))


def _unreadable_cells(survey: Survey) -> Iterator[tuple[Row, Column]]:
    layout = survey.layout()
    for row in survey.parts:
        for _, column in (layout.life_of(row), *layout.resources.items()):
            number = column.written(row)
            if number is None or min(number.readings.values()) < 0:
                yield row, column


def _ask_to_leave_out(survey: Survey, gaps: list[tuple[Row, Column]]) -> None:
    numbers = dict.fromkeys(row.number for row, _ in gaps)
    lost = [name for name, group in survey.groups.items() if all(row.number in numbers for row in group.parts)]
    cells = [f"{column.name!r} is {column.text(row) or 'empty'} in row {row.number}" for row, column in gaps]
    seen = f"a figure is missing: {', '.join(cells[:_MOST_OF_A_KIND])}{' and more' * (len(cells) > _MOST_OF_A_KIND)}"
    asked = "Fill it in, if it is known. Or can the search go on without such rows?"
    label = "they are to be left out" + (f", and the system has no {listed(lost)}" if lost else "")
    answers = [Answer(label, {"ignore_rows": list(numbers)})]
    survey.ask("gaps", [column for _, column in gaps], seen, asked, answers, row=gaps[0][0])


def _ask_about_names(survey: Survey) -> None:
    confirmed, groups = {*survey.goal.subsystems, *survey.goal.structured}, survey.groups
    columns, previous = survey.columns["subsystem"], ""
    for name, group in groups.items():
        if _NO_NAME.fullmatch(name) and name not in confirmed and len(groups) > 1:
            answers = [Answer(f"it belongs to {previous!r}", {"rename_subsystems": {name: previous}})] * bool(previous)
            answers.append(Answer("it is a subsystem", {"subsystems": [{"name": name}]}))
            survey.ask(
                "name", columns, f"{name!r} is read as a subsystem", "What is it?", answers, "it stays one", group.first
            )
        previous = name
    pairs = [pair for pair in near_matches(list(groups)) if not set(pair) <= confirmed]
    for batch in [[pair] for pair in pairs] if len(pairs) <= _MOST_OF_A_KIND else [pairs]:
        name, earlier = batch[0]
        both = [{"name": each} for each in dict.fromkeys(each for pair in batch for each in pair[::-1])]
        answers = [
            Answer("they are one", {"rename_subsystems": dict(batch)}),
            Answer("they are two, and both are needed", {"subsystems": both}),
        ]
        seen = f"{name!r} nearly matches {earlier!r} in row {groups[earlier].first.number}{and_more(batch, 'pair')}"
        assumed = "" if name.casefold() == earlier.casefold() else "they are read as two subsystems"
        survey.ask("name", columns, seen, "Are they one subsystem?", answers, assumed, groups[name].first)


def _ask_about_twins(survey: Survey) -> None:
    """In a flat list, `Pump A` and `Pump B` with the same figures may back each other up."""
    if survey.is_behind_file or survey.choices or survey.goal.structured or survey.has_asked("trains", "subsystem"):
        return
    figures, twins = [*survey.lives, *survey.prices], dict[tuple[str, ...], list[str]]()
    for name, group in survey.groups.items():
        stem = _TWIN_MARK.sub("", name).strip().casefold()
        twins.setdefault((stem, *(column.text(group.first) for column in figures)), []).append(name)
    sets = [each for each in twins.values() if len(each) > 1 and not set(each) <= set(survey.goal.subsystems)]
    if sets:
        _ask_if_twins(survey, sets)


def _ask_if_twins(survey: Survey, sets: list[list[str]]) -> None:
    merged = {name: first for first, *others in sets for name in others}
    answers = [
        Answer(
            "they are units of one subsystem, and one is enough", {"rename_subsystems": merged, "rows": "alternatives"}
        ),
        Answer("each is needed", {"subsystems": [{"name": name} for each in sets for name in each]}),
    ]
    seen = f"{listed(sets[0], 2)} have the same figures{and_more(sets, 'such set')}"
    row = survey.groups[sets[0][1]].first
    survey.ask("twins", survey.columns["subsystem"], seen, "Does one stand in for the other?", answers, row=row)


class _Mention(NamedTuple):
    row: Row
    column: Profile
    k: int | None
    k_in_use: int


def _mentioned_votes(survey: Survey) -> Iterator[tuple[str, _Mention]]:
    """As in the name `Sensors (2oo3)`, or the remark `2 of 3 must work`."""
    layout, subsystem = survey.layout(), survey.columns["subsystem"]
    columns = [each for each in (*subsystem, *survey.unasked) if any(map(mentioned_voting, each.texts))]
    for name, group in survey.groups.items() if columns else ():
        rows = [*group.others, *group.parts]
        k = next(filter(None, (layout.size(row, "k", layout.column("k")) for row in rows)), 1)
        for column, row in itertools.product(columns, rows):
            vote = mentioned_voting(column.text(row))
            if vote and vote.k != k and "k" not in survey.goal.subsystems.get(name, {}):
                yield name, _Mention(row, column, vote.k, int(k))
                break


def _ask_about_mentioned_votes(survey: Survey) -> None:
    if "demand" in (*survey.columns, *survey.goal.laws) or survey.has_asked("votes"):
        return
    found = dict(_mentioned_votes(survey))
    for name, (row, column, mentioned, k) in list(found.items())[:1]:
        believed = [{"name": each, "k": mention.k} for each, mention in found.items()]
        unchanged = [{"name": each, "k": mention.k_in_use} for each, mention in found.items()]
        answers = [
            Answer("the words are right", {"subsystems": believed}),
            Answer("they say nothing of how many must work", {"subsystems": unchanged}),
        ]
        seen = f"{column.text(row)[:60]!r} mentions k = {mentioned}, but the k of {name!r} is {k}"
        seen += and_more(list(found), "subsystem")
        survey.ask("votes", [column], seen, "How many units must work?", answers, f"k = {k} is used", row)
