"""Questions about single rows: hidden or struck ones, empty subsystems, near names, and votes in words."""

import re

from redga.files.catalog.near_names import near_matches
from redga.files.catalog.notation import mentioned_voting
from redga.files.catalog.questions import Answer
from redga.files.catalog.rows import HIDDEN, STRUCK, Group, Selection, is_listed, setting_columns
from redga.files.catalog.survey.state import Profile, Survey
from redga.files.messages import and_more
from redga.files.sheets.cells import Row

_NO_NAME = re.compile(r"[!-/:-@\[-`{-~ ]+|n/a|n\.a\.|tb[cd]|none|null|nan|unknown|\(blank\)", re.IGNORECASE)
_MOST_OF_A_KIND = 10


def ask_about_rows(survey: Survey) -> None:
    groups, selection = survey.regroup()
    _ask_about_marked(survey, selection, "hidden_rows", HIDDEN)
    _ask_about_marked(survey, selection, "struck_rows", STRUCK)
    _ask_about_struck_cells(survey)
    _ask_about_empty(survey, groups, selection)
    _ask_about_names(survey)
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
    settings = [column for _, column in setting_columns(survey.layout())]
    empty = {name: group for name, group in groups.items() if name and not group.parts}
    hidden = {
        name: [row for row in group.withdrawn if selection.withdrawn[row.number] in (HIDDEN, STRUCK)]
        for name, group in empty.items()
    }
    is_asked = survey.has_asked("marked") and not survey.is_behind_file
    for cause, found in (
        ("has no part with figures", {name: group.others for name, group in empty.items()}),
        ("has only rows that are hidden or struck out", {} if is_asked else hidden),
    ):
        if rows := [row for each in found.values() for row in each]:
            name = next(name for name in found if found[name])
            answers = [Answer("it is no part of the system", {"ignore_rows": [row.number for row in rows]})]
            is_meant = any(not column.is_blank(row) for row in rows for column in settings if row not in hidden[name])
            seen = f"{name!r} in row {rows[0].number}{and_more(rows, 'row')} {cause}"
            asked = "If the system needs it, give it a part in the sheet. Or can it be left out?"
            survey.ask("empty", [], seen, asked, answers, "" if is_meant else "the system lacks it", rows[0])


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


def _ask_about_mentioned_votes(survey: Survey) -> None:
    """As in the name `Sensors (2oo3)`, or the remark `2 of 3 must work`."""
    layout, found = survey.layout(), dict[str, tuple[Row, Profile, int | None, int]]()
    columns = [column for column in (*survey.columns["subsystem"], *survey.unasked) if not column.is_numeric]
    columns = [column for column in columns if any(map(mentioned_voting, column.texts))]
    for name, group in survey.groups.items() if "demand" not in (*survey.columns, *survey.goal.laws) else ():
        rows = [*group.others, *group.parts]
        k = next(filter(None, (layout.size(row, "k", layout.column("k")) for row in rows)), 1)
        for row, column in ((row, column) for column in columns for row in rows):
            vote = mentioned_voting(column.text(row))
            if vote and vote.k != k and "k" not in survey.goal.subsystems.get(name, {}):
                found.setdefault(name, (row, column, vote.k, int(k)))
    if found and not survey.has_asked("votes"):
        name, (row, column, mentioned, k) = next(iter(found.items()))
        answers = [
            Answer(label, {"subsystems": [{"name": each, "k": found[each][place]} for each in found]})
            for label, place in (("the words are right", 2), ("they say nothing of how many must work", 3))
        ]
        seen = f"{column.text(row)[:60]!r} mentions k = {mentioned}, but the k of {name!r} is {k}"
        seen += and_more(list(found), "subsystem")
        survey.ask("votes", [column], seen, "How many units must work?", answers, f"k = {k} is used", row)
