"""What the rows of a subsystem are to each other, and whether the subsystems are simply in series."""

import itertools
from collections import Counter
from typing import Any

from redga.files.catalog.questions import Answer
from redga.files.catalog.rows import JOINT
from redga.files.catalog.survey.naming import Split, are_alike, are_codes, text_splits
from redga.files.catalog.survey.settings import counts_units
from redga.files.catalog.survey.state import Profile, Survey, ignoring, listed, names
from redga.files.catalog.vocabulary import Sort, names_trains, resource_family
from redga.files.fields import LIVES
from redga.files.sheets.cells import Row

_CANDIDATES = "they are candidates, and any of them will do"
_MOST_TRAINS = 8


def ask_about_arrangement(survey: Survey) -> None:
    if not survey.groups or survey.has_asked("subsystem"):
        return
    splits = text_splits(survey, survey.parts)
    own = Split(survey, survey.columns["subsystem"], survey.parts) if survey.columns["subsystem"] else None
    for split in splits:
        if own and split.size > 1 and not survey.has_asked("recurring", "trains"):
            _ask_about_outer(survey, own, split)
    if not survey.choices or survey.keys.rows or survey.has_rows("assembly") or survey.has_rows("modes"):
        return
    # Whoever names the subsystem column, in the sheet behind a problem file or under `columns:`, knows what it means.
    is_stated = not own or "subsystem" in survey.mapped or (survey.is_behind_file and own.column.sort == Sort.SUBSYSTEM)
    if modes := _mode_columns(survey, splits):
        _ask_about_modes(survey, modes)
    elif not (is_stated or survey.has_asked("recurring") or _are_candidates(survey)):
        _ask_about_rows(survey)


def _ask_about_outer(survey: Survey, own: Split, outer: Split) -> None:
    """A column that groups the subsystems may be part of their names, or divide the plant into trains."""
    column, subsystem = outer.column, survey.columns["subsystem"]
    if column.sort in (Sort.REMARK, Sort.CHOICE, Sort.MODE, Sort.TAG) or not outer.repeats:
        return
    pairs = list(dict.fromkeys(zip(outer.names, own.names, strict=True)))
    recurring = [name for name, count in Counter(name for _, name in pairs).items() if count > 1]
    groups_runs = outer.is_in_runs and outer.runs < own.runs == len(pairs)
    is_named = column.sort == Sort.PLACE or (
        column.sort in (Sort.WHOLE, Sort.FUNCTION, Sort.SUBSYSTEM) and outer.is_in_runs
    )
    trains = _trains(survey, outer, pairs, bool(recurring))
    if recurring and (groups_runs or names_trains(column.title) or (is_named and outer.size < len(pairs))):
        both = {"columns": {"subsystem": names([column, *subsystem])}}
        answers = [Answer("they are different subsystems, and each is needed", both)]
        answers += [Answer(_BACKUP.format(column.name), {**both, **trains})] if trains else []
        answers.append(Answer("they are one subsystem, and any of its rows will do", ignoring([column])))
        under = [name for name, inner in pairs if inner == recurring[0]]
        seen = f"{recurring[0]!r} stands under both {listed(under, 2)} in {column.name!r}"
        survey.ask(
            "recurring",
            [column, *subsystem],
            seen,
            "Is it the same subsystem?",
            answers,
            "its rows are taken as candidates for one subsystem",
        )
        if not survey.is_behind_file:
            survey.columns["subsystem"] = [column, *subsystem]
            survey.regroup()
    elif trains and not recurring:
        answers = [
            Answer(_BACKUP.format(column.name), {**trains, **ignoring([column])}),
            Answer("all are needed", ignoring([column])),
        ]
        seen = f"{column.name!r} divides the subsystems into the trains {listed(dict.fromkeys(outer.names))}"
        survey.ask("trains", [column], seen, "Does one stand in for another?", answers, "all are taken as needed")


_BACKUP = "each {!r} is a whole train, and one working train is enough"


def _trains(survey: Survey, outer: Split, pairs: list[tuple[str, str]], is_joined: bool) -> dict[str, Any]:
    """The structure that puts them in parallel, if the column is headed so or splits the rows into like trains."""
    if survey.goal.structured or outer.size > _MOST_TRAINS:
        return {}
    lives = [column for key in LIVES for column in survey.columns.get(key, ())]
    figures: dict[str, list[str]] = {}
    for name, row in zip(outer.names, survey.parts, strict=True):
        figures.setdefault(name, []).append("".join(column.text(row) for column in lives))
    members = {
        train: [JOINT.join(pair) if is_joined else pair[1] for pair in pairs if pair[0] == train] for train in figures
    }
    like = [
        trains
        for _, group in itertools.groupby(
            sorted(figures, key=lambda each: sorted(figures[each])), key=lambda each: sorted(figures[each])
        )
        if len(trains := list(group)) > 1 and len(set(figures[trains[0]])) > 1
    ]
    if not like and not names_trains(outer.column.title):
        return {}
    trains = like[0] if like else list(members)
    parallel = {"parallel": [{"series": members[train]} for train in trains]}
    common = [name for train in members if train not in trains for name in members[train]]
    return {"structure": {"series": [*common, parallel]} if common else parallel}


def _mode_columns(survey: Survey, splits: list[Split]) -> list[Profile]:
    """Rows of one name with one price and several rates are failure modes. So are those that a header calls so."""
    if headed := [column for column in survey.free if column.sort == Sort.MODE and column.texts]:
        return headed
    prices = [column for column in survey.profiles if column.is_numeric and resource_family(column.title) == "cost"]
    prices += [column for column in survey.resources.values() if column.unit.kind == "money"]
    component, lives = survey.column("component"), [column for key in LIVES for column in survey.columns.get(key, ())]
    if not prices or (component and (survey.is_behind_file or component.sort in (Sort.CHOICE, Sort.PART))):
        return []
    amounts = [*prices, *survey.resources.values()]
    if not all(map(survey.is_constant, amounts)) or all(map(survey.is_constant, lives)):
        return []
    return (
        [component]
        if component
        else [split.column for split in splits if not survey.is_constant(split.column)][:1] or lives[:1]
    )


def _ask_about_modes(survey: Survey, columns: list[Profile]) -> None:
    column, subsystem, rows = columns[0], survey.columns["subsystem"], survey.choices[0]
    is_life = any(column in survey.columns.get(key, ()) for key in LIVES)
    modes: dict[str, Any] = {"rows": "modes", **ignoring([] if is_life else [column])}
    if column is survey.column("component"):
        modes["columns"] = {"component": None}
    answers = [Answer("they are the ways in which one part fails, so their rates add", modes)]
    inner = [
        each
        for each in survey.profiles
        if each.sort in (Sort.PART, Sort.EQUIPMENT, Sort.CHOICE) and each not in survey.ignored
    ]
    for each in [each for each in inner if each is not column and not each.is_numeric and not survey.is_constant(each)][
        :1
    ]:
        label = f"they are failure modes, and each {each.name!r} is"
        answers = [
            Answer(
                f"{label} needed", {**modes, "columns": {"subsystem": names([*subsystem, each]), "component": None}}
            ),
            Answer(f"{label} a candidate", {**modes, "columns": {"component": each.name}}),
        ]
    answers.append(Answer(_CANDIDATES, {"rows": "alternatives"}))
    seen = f"the {_rows_text(survey, rows, column)} look like the failure modes of one part"
    survey.ask("modes", [column], seen, "What are they?", answers, "they are taken as candidates")


def _rows_text(survey: Survey, rows: list[Row], column: Profile | None) -> str:
    name = next(name for name, group in survey.groups.items() if group.parts is rows)
    texts = f" ({listed(map(column.text, rows))} in {column.name!r})" if column else ""
    return f"rows {', '.join(str(row.number) for row in rows[:3])}{' and more' * (len(rows) > 3)} of {name!r}{texts}"


def _inner_columns(survey: Survey) -> list[Profile]:
    """The columns of names that tell a subsystem's rows apart."""
    columns = [*survey.columns.get("component", ()), *(each for each in survey.free if not each.is_numeric)]
    return [column for column in columns if not survey.is_constant(column)]


def _are_candidates(survey: Survey) -> bool:
    """Or they could be a list of what is needed, grouped by the system that it belongs to."""
    outer, component = survey.columns["subsystem"][-1].sort, survey.column("component")
    inner = {column.sort for column in _inner_columns(survey)}
    if any(counts_units(survey, column) for column in survey.free):
        return True  # the question about the quantity settles this too
    if Sort.TAG in inner and not inner & {Sort.CHOICE, Sort.PART, Sort.OTHER, Sort.EQUIPMENT}:
        return False
    named = [[component.text(row) for row in rows] for rows in survey.choices] if component else []
    if named and outer != Sort.PLACE and Sort.TAG not in inner and sum(map(are_alike, named)) >= 0.75 * len(named):
        return True
    if Sort.EQUIPMENT in inner or outer == Sort.PLACE:
        return False
    if outer in (Sort.WHOLE, Sort.OTHER):
        is_coded = outer == Sort.OTHER and bool(named) and are_codes(list(itertools.chain(*named)))
        return Sort.PART not in inner and (Sort.CHOICE in inner or is_coded)
    return bool(inner) or outer == Sort.SUBSYSTEM


def each_row_needed(survey: Survey) -> list[Answer]:
    """The answer that makes each row a subsystem, if some column tells the rows apart."""
    subsystem = survey.columns["subsystem"]
    order = (Sort.EQUIPMENT, Sort.PART, Sort.TAG, Sort.OTHER, Sort.CHOICE)
    columns = sorted(
        (each for each in _inner_columns(survey) if each.sort in order), key=lambda each: order.index(each.sort)
    )
    for column in (*columns, *survey.free):
        if all(map(column.text, survey.parts)) and not Split(survey, [*subsystem, column], survey.parts).repeats:
            keys = {"columns": {"subsystem": names([*subsystem, column])}, "rows": "alternatives"}
            return [Answer("each is needed, and can be duplicated by itself", keys)]
    return []


def _ask_about_rows(survey: Survey) -> None:
    component, subsystem = survey.column("component"), survey.columns["subsystem"]
    answers = [Answer(_CANDIDATES, {"rows": "alternatives"}), *each_row_needed(survey)]
    answers.append(Answer("all are needed, and only the whole set can be duplicated", {"rows": "assembly"}))
    answers += [] if component else [Answer("they are the ways in which one part fails", {"rows": "modes"})]
    seen = f"the {_rows_text(survey, survey.choices[0], component)} could be candidates, or could all be needed"
    survey.ask(
        "rows",
        [*subsystem, *filter(None, [component])],
        seen,
        "What are they?",
        answers,
        "they are taken as candidates",
    )
