"""The only step that guesses: from a sheet and the user's keys to a layout, and the questions that are left open.

What the user states is never guessed at. The rest is judged by headers where redga knows them, and otherwise by the
shape of the cells. Only what is known to be harmless passes without a question.
"""

from pathlib import Path

from redga.files.catalog.keys import Goal, Mode, ReadingSection
from redga.files.catalog.questions import Answer, Question
from redga.files.catalog.rows import select_rows
from redga.files.catalog.survey import (
    amounts,
    arrangement,
    lives,
    naming,
    odd_rows,
    part_names,
    settings,
    stated,
    sums,
    units,
    unused,
)
from redga.files.catalog.survey.state import Survey, listed
from redga.files.catalog.table import HAS_LIFE, open_grids, table_of
from redga.files.messages import Messages, hint
from redga.files.sheets.cells import Grid
from redga.model.errors import InputError
from redga.model.reading import Source

_STEPS = (
    stated.take_stated_columns,
    units.find_unit_columns,
    lives.find_lives,
    amounts.find_resources,
    naming.find_subsystems,
    settings.find_settings,
    part_names.find_part_names,
    arrangement.ask_about_arrangement,
    units.ask_about_units,
    unused.ask_about_unused_columns,
    settings.ask_for_missing_columns,
    amounts.sum_spare_columns,
    amounts.ask_about_numbers,
    part_names.find_description,
    sums.ask_about_sums,
    odd_rows.ask_about_rows,
)


def survey_sheet(path: Path, keys: ReadingSection, goal: Goal, messages: Messages) -> tuple[Survey, Source]:
    grids, source = open_grids(path, keys, messages)
    grid, questions = _choose_sheet(path, grids, goal, messages)
    table = table_of(grid, keys)
    survey = Survey(table, keys, goal, select_rows(table, keys), questions=questions)
    if not (questions or table.rows):
        raise InputError(f"{table.place()}: there are no parts below the header")
    if not questions:
        for step in _STEPS:
            step(survey)
    return survey, source


def _choose_sheet(
    path: Path, grids: list[tuple[Grid, int]], goal: Goal, messages: Messages
) -> tuple[Grid, list[Question]]:
    """Behind a problem file, a sheet with a column called subsystem goes before one that has only lives."""
    best = max(worth for _, worth in grids)
    headed = [grid for grid, worth in grids if worth >= (best if goal.mode == Mode.FILE else min(best, HAS_LIFE))]
    chosen, *rivals = [grid for grid in headed if not grid.hidden] or headed
    if rivals and best:
        titles = [grid.title for grid in (chosen, *rivals)]
        answers = tuple(Answer(f"it is {title!r}", {"sheet": title}) for title in titles)
        seen = f"the sheets {listed(titles, 8)} could each be meant"
        return chosen, [Question("sheet", str(path), seen, "Which one lists the parts?", (), answers)]
    if len(grids) > 1:
        _warn_of_hidden_sheets(chosen, headed, messages)
    return chosen, []


def _warn_of_hidden_sheets(chosen: Grid, headed: list[Grid], messages: Messages) -> None:
    confirm = f"confirm the choice with {hint('sheet', chosen.title)}"
    if chosen.hidden:
        messages.warn(chosen.source, f"this sheet is hidden, but no other has a parts list; {confirm}")
    elif others := [grid.title for grid in headed if grid.hidden]:
        messages.warn(chosen.source, f"the parts on the hidden sheet {listed(others)} are not read; {confirm}")
