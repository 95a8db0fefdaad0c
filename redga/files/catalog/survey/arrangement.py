"""What the rows of a subsystem are to each other, and whether the subsystems are simply in series."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

from redga.files.catalog.questions import Answer
from redga.files.catalog.rows import JOINT
from redga.files.catalog.survey.likeness import Split, inner_columns, weight_as_candidates
from redga.files.catalog.survey.naming import holds_names, text_splits
from redga.files.catalog.survey.settings import counts_units
from redga.files.catalog.survey.state import Profile, Survey, ignoring, listed, names
from redga.files.catalog.vocabulary import Sort, names_offers, names_trains
from redga.files.sheets.cells import Row

_CANDIDATES = Answer("they are candidates, and any of them will do", {"rows": "alternatives"})
_AS_CANDIDATES = "they are taken as candidates"
_BACKUP = "each {!r} is a whole train, and one working train is enough"
_MOST_TRAINS = 8
_MOST_CONDITIONS = 4
_NAMES_A_THING = (Sort.PART, Sort.EQUIPMENT, Sort.CHOICE)


def ask_about_arrangement(survey: Survey) -> None:
    subsystem = survey.columns["subsystem"]
    if not survey.groups or survey.has_asked("subsystem"):
        return
    own = Split(survey, subsystem, survey.parts) if subsystem else None
    for outer in _outer_splits(survey, own) if own else ():
        if own and not survey.has_asked("recurring", "trains"):
            _ask_about_outer(survey, own, outer)
    if survey.choices and not (survey.keys.rows or survey.has_rows("assembly") or survey.has_rows("modes")):
        _ask_about_modes(survey)
        if own and _is_in_doubt(survey, own):
            _ask_about_rows(survey)


def _is_in_doubt(survey: Survey, own: Split) -> bool:
    """Whoever names the subsystem column, in the sheet behind a problem file or under `columns:`, knows its meaning."""
    is_stated = "subsystem" in survey.mapped or (survey.is_behind_file and own.sort == Sort.SUBSYSTEM)
    if is_stated or survey.has_asked("recurring", "modes"):
        return False
    if any(counts_units(survey, column) for column in survey.free):
        return False  # the question about the quantity settles this too
    return weight_as_candidates(survey, own) <= 0


def _outer_splits(survey: Survey, own: Split) -> Iterator[Split]:
    """Those that could group the subsystems. On their left, figures and remarks can too, as `132 kV` does."""
    on_the_left = [each for each in survey.free if each.order < own.column.order and not names_offers(each.title)]
    numeric = [Split(survey, [each], own.parts) for each in on_the_left if each.is_numeric and not holds_names(each)]
    for split in (*text_splits(survey, own.parts), *(each for each in numeric if not own.is_in_runs)):
        if split.repeats and split.size > 1 and _may_be_outer(survey, split, split.column in on_the_left):
            yield split


def _may_be_outer(survey: Survey, split: Split, is_on_the_left: bool) -> bool:
    if split.sort == Sort.REMARK:
        return is_on_the_left
    is_of_modes = split.sort == Sort.FUNCTION and survey.lists_modes  # in an FMEA, a part has several functions
    return not is_of_modes and split.sort not in (Sort.CHOICE, Sort.MODE, Sort.TAG)


def _ask_about_outer(survey: Survey, own: Split, outer: Split) -> None:
    """A column that groups the subsystems may be part of their names, or divide the plant into trains."""
    pairs = list(dict.fromkeys(zip(outer.names, own.names, strict=True)))
    recurring = _recurring(pairs)
    trains, column = _trains(survey, outer, pairs, bool(recurring)), outer.column
    if recurring and _encloses(outer, own, len(pairs)):
        under = [name for name, inner in pairs if inner == recurring[0]]
        _ask_about_recurring(survey, column, f"{recurring[0]!r} stands under both {listed(under, 2)}", trains)
    elif trains and not recurring:
        answers = [
            Answer(_BACKUP.format(column.name), {**trains, **ignoring([column])}),
            Answer("all are needed", ignoring([column])),
        ]
        seen = f"{column.name!r} divides the subsystems into the trains {listed(dict.fromkeys(outer.names))}"
        survey.ask("trains", [column], seen, "Does one stand in for another?", answers, "all are taken as needed")


def _recurring(pairs: list[tuple[str, str]]) -> list[str]:
    return [name for name, count in Counter(name for _, name in pairs).items() if count > 1]


def _encloses(outer: Split, own: Split, pairs: int) -> bool:
    """By its header or its place, or because its runs hold whole runs of the subsystems."""
    is_placed = outer.sort not in (Sort.OTHER, Sort.REMARK) or outer.column.order < own.column.order
    is_headed = outer.sort == Sort.PLACE or (is_placed and outer.is_in_runs)
    holds_runs = outer.is_in_runs and outer.runs < own.runs == pairs
    return holds_runs or names_trains(outer.column.title) or (is_headed and outer.size < pairs)


def _ask_about_recurring(survey: Survey, column: Profile, seen: str, trains: dict[str, Any]) -> None:
    columns = [column, *survey.columns["subsystem"]]
    both = {"columns": {"subsystem": names(columns)}}
    answers = [Answer("they are different subsystems, and each is needed", both)]
    answers += [Answer(_BACKUP.format(column.name), {**both, **trains})] if trains else []
    answers.append(Answer("they are one subsystem, and any of its rows will do", ignoring([column])))
    assumed = "its rows are taken as candidates for one subsystem"
    survey.ask("recurring", columns, f"{seen} in {column.name!r}", "Is it the same subsystem?", answers, assumed)
    if not survey.is_behind_file:
        survey.columns["subsystem"] = columns
        survey.regroup()


def _trains(survey: Survey, outer: Split, pairs: list[tuple[str, str]], is_joined: bool) -> dict[str, Any]:
    """The structure that puts them in parallel, if the column is headed so or splits the rows into like trains."""
    if survey.goal.structured or outer.size > _MOST_TRAINS:
        return {}
    members: dict[str, list[str]] = {}
    for train, name in pairs:
        members.setdefault(train, []).append(JOINT.join((train, name)) if is_joined else name)
    trains = _like_trains(survey, outer) or (list(members) if names_trains(outer.column.title) else [])
    if not trains:
        return {}
    parallel = {"parallel": [{"series": members[train]} for train in trains]}
    common = [name for train in members if train not in trains for name in members[train]]
    return {"structure": {"series": [*common, parallel]} if common else parallel}


def _like_trains(survey: Survey, outer: Split) -> list[str]:
    """Those whose parts have the same lives."""
    lives, figures = survey.lives, dict[str, list[str]]()
    for name, row in zip(outer.names, outer.parts, strict=True):
        figures.setdefault(name, []).append("".join(column.text(row) for column in lives))
    alike: dict[tuple[str, ...], list[str]] = {}
    for name, texts in figures.items():
        alike.setdefault(tuple(sorted(texts)), []).append(name)
    return next((trains for texts, trains in alike.items() if len(trains) > 1 and len(set(texts)) > 1), [])


def _ask_about_modes(survey: Survey) -> None:
    """Rows of one name with one price and several rates are failure modes. So are those that a header calls so."""
    inner, component = inner_columns(survey, survey.choices), survey.column("component")
    headed = [column for column in survey.free if column.sort == Sort.MODE and column.texts]
    if headed:
        _ask_if_modes(survey, survey.choices, headed[0])
    elif component and (survey.is_behind_file or component.sort in (Sort.CHOICE, Sort.PART)):
        return
    elif choices := next(filter(lambda each: _are_modes(survey, each), _namesakes(survey, inner)), None):
        _ask_if_modes(survey, choices, next((each for each in inner if not each.is_constant_in(choices)), None))


def _namesakes(survey: Survey, inner: list[Profile]) -> Iterator[list[list[Row]]]:
    """The rows of each subsystem; and then those that also name one product."""
    yield survey.choices
    for column in () if survey.is_behind_file else inner:
        if column.sort in _NAMES_A_THING:
            yield Split(survey, [*survey.columns["subsystem"], column], survey.parts).choices


def _are_modes(survey: Survey, choices: list[list[Row]]) -> bool:
    has_one_price = all(column.is_constant_in(choices) for column in (*survey.prices, *survey.resources.values()))
    return bool(survey.prices) and has_one_price and not all(life.is_constant_in(choices) for life in survey.lives)


def _ask_if_modes(survey: Survey, choices: list[list[Row]], column: Profile | None) -> None:
    """`column` tells the rows apart."""
    answers = [*_answers_for_modes(survey, column), *_answers_for_conditions(column, choices), _CANDIDATES]
    if all(life.is_constant_in(choices) for life in survey.lives):
        repeats = {"ignore_rows": [row.number for rows in choices for row in rows[1:]]}
        answers.insert(0, Answer("each repeats the figures of the whole part, so only the first counts", repeats))
    seen = f"the {_rows_text(survey, choices[0], column)} look like the failure modes of one part"
    survey.ask("modes", [column or survey.lives[0]], seen, "What are they?", answers, _AS_CANDIDATES)


def _answers_for_modes(survey: Survey, column: Profile | None) -> list[Answer]:
    modes: dict[str, Any] = {"rows": "modes", **ignoring([column] if column else [])}
    if column and column is survey.column("component"):
        modes["columns"] = {"component": None}
    things = [each for each in inner_columns(survey, survey.choices) if each.sort in _NAMES_A_THING]
    thing = next((each for each in things if each is not column), None)
    if thing is None:
        return [Answer("they are the ways in which one part fails, so their rates add", modes)]
    label = f"they are failure modes, and each {thing.name!r} is"
    both = names([*survey.columns["subsystem"], thing])
    return [
        Answer(f"{label} needed", {**modes, "columns": {"subsystem": both, "component": None}}),
        Answer(f"{label} a candidate", {**modes, "columns": {"component": thing.name}}),
    ]


def _answers_for_conditions(column: Profile | None, choices: list[list[Row]]) -> list[Answer]:
    """Each part may be listed once for each of a few sources or environments."""
    if column is None or column.sort == Sort.MODE or len(column.texts) > _MOST_CONDITIONS or len(choices) < 2:
        return []
    return [Answer(f"only the rows for {text!r} count", {"where": {column.name: [text]}}) for text in column.texts]


def _rows_text(survey: Survey, rows: Sequence[Row], column: Profile | None) -> str:
    name = next(name for name, group in survey.groups.items() if any(row is rows[0] for row in group.parts))
    texts = f" ({listed(map(column.text, rows))} in {column.name!r})" if column else ""
    return f"rows {', '.join(str(row.number) for row in rows[:3])}{' and more' * (len(rows) > 3)} of {name!r}{texts}"


def each_row_needed(survey: Survey) -> list[Answer]:
    """The answer that makes each row a subsystem, if some column tells the rows apart."""
    subsystem, order = survey.columns["subsystem"], (Sort.EQUIPMENT, Sort.PART, Sort.OTHER, Sort.TAG, Sort.CHOICE)
    columns = [each for each in inner_columns(survey, survey.choices) if each.sort in order]
    for column in (*sorted(columns, key=lambda each: order.index(each.sort)), *survey.free):
        if all(map(column.text, survey.parts)) and not Split(survey, [*subsystem, column], survey.parts).repeats:
            keys = {"columns": {"subsystem": names([*subsystem, column])}, "rows": "alternatives"}
            return [Answer("each is needed, and can be duplicated by itself", keys)]
    return []


def _ask_about_rows(survey: Survey) -> None:
    component, subsystem = survey.column("component"), survey.columns["subsystem"]
    answers = [_CANDIDATES, *each_row_needed(survey)]
    answers.append(Answer("all are needed, and only the whole set can be duplicated", {"rows": "assembly"}))
    if component is None:
        answers.append(Answer("they are the ways in which one part fails", {"rows": "modes"}))
    seen = f"the {_rows_text(survey, survey.choices[0], component)} could be candidates, or could all be needed"
    survey.ask("rows", [*subsystem, *filter(None, [component])], seen, "What are they?", answers, _AS_CANDIDATES)
