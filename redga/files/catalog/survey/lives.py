"""Which columns give the parts' reliability or lifetime. Two that disagree are rivals."""

import math
from collections.abc import Iterator
from statistics import median
from typing import NamedTuple

from redga.files.catalog.layout import Layout, rounding_of
from redga.files.catalog.questions import Answer
from redga.files.catalog.survey.state import Profile, Survey, ignoring, listed, names
from redga.files.catalog.survey.units import is_mission
from redga.files.catalog.table import Column
from redga.files.fields import CHANCES, FIELDS, LIVES, SHAPE_OF, Match
from redga.files.quantities.units import CLOCKS, PERCENT
from redga.files.quantities.values import Measured
from redga.files.sheets.cells import Row
from redga.model.errors import InputError
from redga.model.measure import WITH_REPAIR, WITHOUT_REPAIR
from redga.model.parts.lifetimes import Erlang, Weibull

# Two columns agree within this share, and as much more as each may have been rounded, up to the second.
_AGREEMENT = 0.01
_MOST_ROUNDING = 0.1
_B10_TO_MEAN = 9.49


class _Life(NamedTuple):
    key: str
    column: Profile


def find_lives(survey: Survey) -> None:
    for key in WITHOUT_REPAIR if survey.repaired else ():
        survey.columns.pop(key, None)
    _find_repair_time(survey)
    lives = _candidates(survey) or _ask_which(survey)
    layout = survey.layout(columns=survey.columns | _by_key(lives))
    rows = [row for row in survey.selection.kept if any(life.column.text(row) for life in lives)]
    rivals = {other: row for other in lives[1:] if (row := _disagreement(layout, rows, lives[0], other))}
    if rivals:
        _ask_about_rivals(survey, lives, rivals)
    elif _is_vague_chance(survey, lives[0]):
        _ask_which(survey)
    spare = _use(survey, lives, {layout.life_of(row) for row in rows})
    for life in spare - rivals.keys():
        if any(_hazard(layout, row, *life, 1.0)[0] for row in rows):
            survey.ignored.add(life.column)  # it says the same again


def _is_vague_chance(survey: Survey, life: _Life) -> bool:
    """`R` may be a resistance."""
    return survey.match(*life) == Match.LIKELY and life.key in CHANCES and not survey.is_behind_file


def _use(survey: Survey, lives: list[_Life], needed: set[tuple[str, Column]]) -> set[_Life]:
    """Take the first, and those that are mapped or that some row needs. Returns the rest."""
    used = [life for life in lives if life in needed or life == lives[0] or survey.match(*life) == Match.MAPPED]
    survey.columns = {key: columns for key, columns in survey.columns.items() if key not in LIVES} | _by_key(used)
    for scale, shape in SHAPE_OF.items():
        column = survey.column(shape)
        if column and scale not in survey.columns and survey.match(shape, column) < Match.STATED:
            del survey.columns[shape]
    return set(lives) - set(used)


def _by_key(lives: list[_Life]) -> dict[str, list[Profile]]:
    return {key: [life.column for life in lives if life.key == key] for key, _ in lives}


def _find_repair_time(survey: Survey) -> None:
    if (survey.repaired or "repair" in survey.goal.laws) and "mttr" not in survey.columns:
        found = [each for each in survey.free if each.is_numeric and survey.match("mttr", each) > Match.HINTED]
        if found:
            survey.columns["mttr"] = [max(found, key=lambda column: survey.match("mttr", column))]


def _candidates(survey: Survey) -> list[_Life]:
    """The best first. A vague name such as `Rate`, or a row's total, is a last resort."""
    lives = [_Life(key, column) for key in survey.columns if key in LIVES for column in survey.columns[key]]
    lives += filter(None, [_life_in(survey, column) for column in survey.free])
    for key in set(survey.columns) & set(SHAPE_OF):
        _find_shape(survey, key, Match.MAPPED)
    plain = [life for life in lives if not _is_last_resort(survey, life)]
    if survey.is_behind_file or not survey.mapped & set(LIVES):
        return sorted(plain or lives, key=lambda life: _preference(survey, life))
    return plain


def _life_in(survey: Survey, column: Profile) -> _Life | None:
    keys = [key for key in LIVES if key not in (WITHOUT_REPAIR if survey.repaired else WITH_REPAIR)]
    key = max(keys, key=lambda key: survey.match(key, column))
    match = survey.match(key, column)
    is_filled = column.numbers or column.is_numeric or match == Match.STATED
    is_life = match > Match.HINTED and is_filled and (key not in SHAPE_OF or _find_shape(survey, key, match))
    return _Life(key, column) if is_life else None


def _is_last_resort(survey: Survey, life: _Life) -> bool:
    match = survey.match(*life)
    is_vague = match == Match.LIKELY and not (life.key in SHAPE_OF or life.column.unit.kind in CLOCKS)
    return match < Match.STATED and (is_vague or life.column.heading.is_line_total)


def _find_shape(survey: Survey, scale: str, match: Match) -> bool:
    """Whether a column of scales or rates has the shapes that it needs. Beside it, `Beta` is one."""
    shape = SHAPE_OF[scale]
    for column in survey.free if shape not in survey.columns else ():
        is_beta = shape == "weibull_shape" and column.heading.words == ("beta",)
        if column.numbers and (is_beta or survey.match(shape, column) > Match.HINTED):
            survey.columns.setdefault(shape, [column])
    if shape not in survey.columns and match >= Match.STATED:
        raise InputError(
            f"{survey.table.place(survey.table.header)}: a {scale} column needs a {shape} column beside it"
        )
    return shape in survey.columns


def _preference(survey: Survey, life: _Life) -> tuple[bool, int, bool, bool, bool]:
    """No chance for another time; then the surest name; then a lifetime; then a plain one, in hours."""
    match = survey.match(*life)
    match = Match.LIKELY if life.key in WITH_REPAIR and match != Match.MAPPED else match
    can_use_times = survey.repaired or survey.keys.mission_time is not None
    period = life.column.heading.period if life.key in CHANCES else None
    return (
        bool(period and not is_mission(survey, period)),
        -match,
        (life.key in CHANCES) == can_use_times,
        life.key not in SHAPE_OF,
        life.column.unit.base != "h",
    )


def life_answers(survey: Survey, column: Profile) -> Iterator[Answer]:
    """The ways in which this column could give the parts' life, by its unit and its size."""
    unit, key = column.unit, column.heading.key
    others = ignoring(each for key in LIVES for each in survey.columns.get(key, ()) if each is not column)
    if key == "b10":
        keys = (
            {"factors": {"mtbf": _B10_TO_MEAN}, "units": {"mtbf": unit.text}}
            if unit.kind
            else {"factors": {"mtbf": _B10_TO_MEAN}}
        )
        label = f"{column.name!r} is a B10 life at a constant failure rate, so the MTBF is {_B10_TO_MEAN} times that"
        yield Answer(label, {"columns": {"mtbf": column.name}, **keys, **others})
        return
    for life in _possible_lives(survey, column):
        goal = {"maximize": "availability", "mission_time": None} if life in WITH_REPAIR and not survey.repaired else {}
        yield Answer(f"{column.name!r} is {FIELDS[life].what}", {"columns": {life: column.name}, **goal, **others})


def _possible_lives(survey: Survey, column: Profile) -> list[str]:
    if not column.values or min(column.values) < 0:
        return []
    works, fails = WITH_REPAIR if survey.repaired else WITHOUT_REPAIR
    unit, typical, key = column.unit, median(column.values), column.heading.key
    if key in WITH_REPAIR or (key in ("mtbf", "failure_rate") and not unit.kind):
        return [key]
    if unit.kind:
        return ["failure_rate" if unit.per else "mtbf"] if unit.kind in CLOCKS else []
    whole = 100 if unit == PERCENT else 1
    if max(column.values) <= whole:
        return [works] if typical > whole / 2 else [fails, "failure_rate"]
    return ["mtbf", "failure_rate"]


def _possible_columns(survey: Survey) -> list[Profile]:
    """Those whose headers hint at a life; or else those with a unit of time; or else any."""
    columns = [each for each in survey.free if each.is_numeric and not each.family and _possible_lives(survey, each)]
    hinted = [each for each in columns if each.heading.key in (*LIVES, "b10")]
    others = [each for each in columns if not each.is_harmless and each.heading.key != "mttr"]
    return hinted or sorted(others, key=lambda each: not each.unit.kind)


def _ask_which(survey: Survey) -> list[_Life]:
    """Also gives the first answer, for the survey to go on with."""
    columns = _possible_columns(survey)
    measure = "availability" if survey.repaired else "reliability"
    seen = f"no column gives the {measure} under a name that redga knows"
    if not columns:
        settle = "one must give an MTBF, a failure rate or a chance, in numbers"
        raise InputError(
            f"{survey.table.place(survey.table.header)}: {seen}, among {listed(names(survey.profiles), 12)}; {settle}"
        )
    answers = [answer for column in columns[:6] for answer in life_answers(survey, column)]
    seen += f" ({columns[0].name!r} has {columns[0].examples()})"
    survey.ask("life", columns[:6], seen, "Which column says how often a part fails?", answers)
    return [_Life(next(iter(answers[0].keys["columns"])), columns[0])]


def _ask_about_rivals(survey: Survey, lives: list[_Life], rivals: dict[_Life, Row]) -> None:
    first, (second, row) = lives[0], next(iter(rivals.items()))
    columns = [life.column for life in (first, *rivals)]
    answers = []
    for key, column in (first, *rivals):
        shape = {SHAPE_OF[key]: survey.columns[SHAPE_OF[key]][0].name} if key in SHAPE_OF else {}
        others = [
            life.column for life in lives if life.column is not column and (life in rivals or column in columns[1:])
        ]
        others += [
            each
            for scale in SHAPE_OF
            if scale != key and scale in dict(lives)
            for each in survey.columns[SHAPE_OF[scale]]
        ]
        answers.append(
            Answer(f"{column.name!r} is right", {"columns": {key: column.name, **shape}, **ignoring(others)})
        )
    has_claim = survey.match(*first) > survey.match(*second) or second.key in WITH_REPAIR
    assumed = f"{first.column.name!r} is used" if has_claim else ""
    seen = f"{first.column.name!r} disagrees with {second.column.name!r} on how often a part fails"
    seen += f" ({first.column.text(row)} against {second.column.text(row)} in row {row.number})"
    survey.ask("rivals", columns, seen, "Which should be used?", answers, assumed, row)


def _disagreement(layout: Layout, rows: list[Row], first: _Life, second: _Life) -> Row | None:
    """Figures that cannot be compared, for want of a mission time, do not contradict each other."""
    periods = [life.column.heading.period for life in (first, second) if life.key in CHANCES]
    if len(set(periods)) > 1:
        return None
    period = next(filter(None, periods), layout.keys.reliability_at or layout.keys.mission_time)
    for row in rows:
        time = _time_of(layout, row, period)
        if time is None and len(periods) == 1:
            continue
        if not _agree(*(_hazard(layout, row, *life, time or 1.0) for life in (first, second))):
            return row
    return None


def _time_of(layout: Layout, row: Row, period: Measured | None) -> float | None:
    """The one that turns this row's lifetime into its chance."""
    if own := layout.size(row, "reliability_at", layout.column("reliability_at")):
        return own
    if layout.repaired:
        return layout.size(row, "mttr", layout.column("mttr"))
    return float(period.value) * float(period.unit.size) if period else None


def _agree(first: tuple[float | None, float], second: tuple[float | None, float]) -> bool:
    (one, slack), (other, more) = first, second
    if one is None or other is None or (0 in (one, other) and max(one, other) < max(slack, more)):
        return True
    return math.isclose(one, other, rel_tol=_AGREEMENT + min(slack + more, 0.5))


def _hazard(layout: Layout, row: Row, key: str, column: Column, time: float) -> tuple[float | None, float]:
    """With how far it may have been rounded. With repair, it is the ratio of time down to time up."""
    figure, rounding = layout.size(row, key, column), rounding_of(column, row)
    if figure is None or figure < 0 or (key in CHANCES and figure > 1):
        return None, 0.0
    if key in CHANCES:
        fails = figure if key.startswith("un") else 1 - figure
        hazard = math.inf if fails == 1 else fails / (1 - fails) if layout.repaired else -math.log1p(-fails)
        return hazard, rounding * (figure / fails if fails else 1)
    return _timed_hazard(layout, row, key, figure, time), min(rounding, _MOST_ROUNDING)


def _timed_hazard(layout: Layout, row: Row, key: str, figure: float, time: float) -> float | None:
    if key == "failure_rate":
        return time * figure
    shape_key = SHAPE_OF.get(key, "weibull_shape")
    has_shape = key in SHAPE_OF or not layout.column("weibull_scale")
    shape = (layout.size(row, shape_key, layout.column(shape_key)) if has_shape else None) or 1.0
    if not figure or not 0.05 <= shape <= 100:
        return None
    if key == "erlang_rate":
        return Erlang(figure, max(1, int(shape))).hazard(time)
    return Weibull(figure / math.gamma(1 + 1 / shape) if key == "mtbf" else figure, shape).hazard(time)
