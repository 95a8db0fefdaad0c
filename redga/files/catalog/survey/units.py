"""The unit of each column of times, rates or chances, and the time for which a chance is quoted."""

import math
import re
from collections.abc import Iterator

from redga.files.catalog.header import quoted_time, read_heading
from redga.files.catalog.layout import Layout
from redga.files.catalog.questions import Answer
from redga.files.catalog.survey.state import Profile, Survey
from redga.files.catalog.table import simplified
from redga.files.catalog.vocabulary import resource_family
from redga.files.fields import CHANCES, FIELDS, LIVES
from redga.files.quantities.times import Clock
from redga.files.quantities.units import CLOCKS, HOUR, MONEY, NUMBER, PERCENT, Unit, parse_unit
from redga.files.quantities.values import RATE, SHARE, TIME, Measured
from redga.model.errors import InputError
from redga.model.measure import WITHOUT_REPAIR

_UNIT_HEADER = re.compile(
    r"units?_(?:of|for)_(?P<of>.+)|(?:(?P<stem>.+)_)?(?:units?|uom|einheit|unité|unidad|basis)|per|measured_in"
)
_TIMES = {"h": "hours", "days": "days", "years": "years", "khrs": "thousands of hours", "months": "months"}
_RATES = {
    "FPMH": "failures per million hours",
    "FIT": "failures per billion hours (FIT)",
    "1/year": "failures per year",
    "1/h": "failures per hour",
    "%/year": "percent per year",
    "1/1000 h": "failures per thousand hours",
}
_SUBJECTS = {
    "failure_rate": r"rates?|raten?|taux|tasas?|λ|lambda",
    "mtbf": r"mt[bt]fs?|life|lives|times",
    "mttr": r"mttrs?|repair|times",
}
# Under these words a rate is often in percent, though the header does not say so. From what figure on is that likely?
_USUAL_PERCENTAGES = {"afr": 0.05, "annualised": 0.05, "annualized": 0.05, "annual": 0.3}


def find_unit_columns(survey: Survey) -> None:
    """One is known by cells that are all units of one kind, or by its header."""
    for column in (each for each in survey.free if each.texts):
        kind = _kind_of_all(column.texts)
        if column.heading.key == "currency" or kind == MONEY:
            if not column.numbers:
                survey.columns.setdefault("currency", [column])
        elif (owner := _owner(survey, column, kind)) and owner not in survey.unit_columns:
            survey.unit_columns[owner] = column


def _kind_of_all(texts: list[str]) -> str:
    """`1000 h` and `1/h` count as units, though they read as numbers too; `800 h` does not."""
    kinds = set()
    for text in texts:
        unit = parse_unit(text)
        if unit is None or not re.fullmatch(r"10*|1/10+", str(unit.multiple)):
            return ""
        kinds.add(unit.kind if unit.kind in CLOCKS or not re.search(r"(?<![a-z^])\d", text) else "")
    return kinds.pop() if len(kinds) == 1 else ""


def _are_only_units(column: Profile) -> bool:
    """Under a header that says nothing of units, lone letters may be grades, and `1 year` a warranty."""
    are_amounts = any(re.match(r"\d+ ?[^\W\d]", text) for text in column.texts)
    return not are_amounts and any(len(text) > 1 or text == "h" for text in column.texts)


def _owner(survey: Survey, column: Profile, kind: str) -> Profile | None:
    """The nearest column that its header names; or the one on its left, or the only life, if the units suit it."""
    header = _UNIT_HEADER.fullmatch(simplified(column.header))
    if not ((header and (kind or not column.numbers)) or (kind and _are_only_units(column))):
        return None
    stem = (header["of"] or header["stem"] or "").replace("_", "") if header else ""
    numeric = [other for other in survey.profiles if other is not column and other.numbers]
    return _named_owner(column, stem, numeric) or _suited_owner(column, stem, bool(header), numeric)


def _named_owner(column: Profile, stem: str, numeric: list[Profile]) -> Profile | None:
    named = [other for other in numeric if stem and stem in simplified(other.header).replace("_", "")]
    return min(named, key=lambda other: abs(column.position - 0.5 - other.position), default=None)


def _suited_owner(column: Profile, stem: str, is_headed: bool, numeric: list[Profile]) -> Profile | None:
    kind = min({unit.kind for unit in map(parse_unit, column.texts) if unit} - {""}, default="")
    is_timed = kind in CLOCKS and stem in ("", "time", "life", "rate", "reliability", "measure", "measurement")
    suited = [
        other for other in numeric if _takes_unit(other, kind, is_timed) and (is_headed or not other.heading.unit)
    ]
    left = next((other for other in suited if other.position == column.position - 1), None)
    return left or (suited[0] if is_timed and is_headed and len(suited) == 1 else None)


def _takes_unit(column: Profile, kind: str, is_timed: bool) -> bool:
    if is_timed:
        return column.heading.key in (*LIVES, "mttr", "reliability_at")
    is_amount = column.heading.key in ("", "capacity", "demand") and resource_family(column.title) != "cost"
    return is_amount and kind not in ("", *CLOCKS) and not column.heading.unit


def ask_about_units(survey: Survey) -> None:
    for key, columns in list(survey.columns.items()):
        for column in columns:
            if FIELDS[key].dimension in (TIME, RATE):
                _ask_about_timed(survey, key, column)
            elif FIELDS[key].dimension == SHARE and key not in (
                *(survey.keys.units or {}),
                *(survey.keys.factors or {}),
            ):
                _ask_about_share(survey, key, column)
    _ask_about_period(survey)
    if not survey.is_behind_file:
        _ask_about_mission(survey)


def _ask_about_timed(survey: Survey, key: str, column: Profile) -> None:
    layout = survey.layout()
    if key in (survey.keys.units or {}) or (survey.is_behind_file and key in (survey.keys.factors or {})):
        return
    try:
        unit = layout.unit_of(key, column)
    except InputError as error:
        _ask_for_unit(survey, key, column, f"{error}", NUMBER, "")
        return
    bare = [
        figure for row in column.rows if (figure := layout.value_or_none(row, key, column)) and not figure.unit.kind
    ]
    if bare:
        _ask_about_bare(survey, key, column, bare[0].unit)
    elif (
        max(column.values, default=0) >= _USUAL_PERCENTAGES.get(unit.text.lower(), math.inf)
        and column.numbers[0].unit is None
    ):
        answers = [Answer(f"they are {_RATES[text]}", {"units": {key: text}}) for text in ("%/year", "1/year")]
        seen = f"{column.name!r} has no percent sign ({column.examples()})"
        survey.ask("unit", [column], seen, "Are these percentages?", answers, "it is taken as failures per year")


def _ask_about_bare(survey: Survey, key: str, column: Profile, multiplier: Unit) -> None:
    rows = dict(_units_in_notes(survey, key, column))
    noted = list(rows)
    seen = f"{column.name!r} does not say what its time is counted in"
    if not survey.is_behind_file and len(noted) == 1 and multiplier == NUMBER:
        survey.settle(units={**(survey.keys.units or {}), key: noted[0].text})
    elif noted and noted[0].size != 1 and multiplier == NUMBER:
        answers = [Answer(f"it is in {unit.text}", {"units": {key: unit.text}}) for unit in (*noted, HOUR)]
        seen += f", but {noted[0].text!r} is mentioned in row {rows[noted[0]]}"
        survey.ask("unit", [column], seen, "What is its unit?", answers, "it is taken in that of the mission_time")
    elif key == "planned_downtime" and multiplier == PERCENT:
        return  # of the year
    elif not survey.is_behind_file or multiplier == PERCENT or multiplier.text.lower() == "ppm":
        _ask_for_unit(survey, key, column, seen, multiplier, "it is taken in that of the mission_time")


def _ask_for_unit(survey: Survey, key: str, column: Profile, seen: str, multiplier: Unit, assumed: str) -> None:
    is_rate = FIELDS[key].dimension == RATE
    units = _RATES if is_rate else _TIMES
    if multiplier != NUMBER and column.heading.unit:
        texts = [
            f"{multiplier.text}/{time}" if is_rate else f"{multiplier.text} {time}" for time in ("year", "h", "day")
        ]
        units = {text: text for text in texts}
    answers = [Answer(f"it is in {words}", {"units": {key: text}}) for text, words in units.items()]
    asked = f"What is its unit? Any other can be given as --set units.{key}=UNIT."
    survey.ask("unit", [column], f"{seen} ({column.examples()})", asked, answers, assumed)


def _notes(survey: Survey) -> dict[int, str]:
    """By row number."""
    parts = {row.number for row in survey.parts}
    rows = [*survey.table.titles, *(row for row in survey.selection.kept if row.number not in parts)]
    return {row.number: " ".join(map(str, row.cells))[:500] for row in rows[:200]}


def _units_in_notes(survey: Survey, key: str, column: Profile) -> Iterator[tuple[Unit, int]]:
    """As in the title `MTBF in thousands of hours`, or `[h]` above the header."""
    subject = _SUBJECTS.get(key, key.partition("_")[2] or key)
    phrase = rf"\b(?:{subject})\b[^,;.:]{{0,30}}?(?:\b(?:in|en) |\(|(?=\bper ))([^,;.()]*(?:[,.]\d[^,;.()]*)*)"
    texts = [
        (text, number) for number, note in _notes(survey).items() for text in re.findall(phrase, note, re.IGNORECASE)
    ]
    texts += [(column.text(row), row.number) for row in survey.table.titles[-1:] if len(row.cells) > 1]
    for heading, number in ((read_heading("", text), number) for text, number in texts if text):
        unit = heading.unit
        if unit and not heading.unclear and unit.kind in CLOCKS and unit.per == (FIELDS[key].dimension == RATE):
            yield unit, number


def _ask_about_share(survey: Survey, key: str, column: Profile) -> None:
    bare = [value for value, number in zip(column.values, column.numbers, strict=True) if number.unit is None]
    unit = survey.layout().unit_of(key, column)
    percent, fraction = (
        Answer("they are percentages", {"units": {key: "%"}}),
        Answer("they are fractions of 1", {"factors": {key: 1}}),
    )
    if bare and unit == PERCENT and max(bare) <= 1 and key in ("reliability", "availability"):
        seen = f"the header says %, but no value is above 1 ({column.examples()})"
        survey.ask("unit", [column], seen, "What are they?", [fraction, percent])
    elif bare and unit == NUMBER and 1 < max(bare) <= 100 and min(bare) > 1 and column not in survey.unit_columns:
        seen = f"{column.name!r} has values above 1, and no % in its header ({column.examples()})"
        survey.ask("unit", [column], seen, "Are they percentages?", [percent])
    elif _has_stray_multiplier(key, column):
        seen = f"a multiplier in the header is not understood ({column.examples()})"
        asked = (
            f"If they are to be multiplied, give the factor as --set factors.{key}=FACTOR. Or are they plain chances?"
        )
        survey.ask("unit", [column], seen, asked, [fraction], "the values are taken as they stand")


def _has_stray_multiplier(key: str, column: Profile) -> bool:
    if key in CHANCES and re.search(r"\^|\de|illion|thousand|000", column.heading.unclear):
        return True
    return (column.heading.unit or NUMBER).multiple > 1 and not column.heading.period


def is_mission(survey: Survey, time: Measured) -> bool:
    """A time without a unit may be in that of the other, or in hours."""
    mission = survey.keys.mission_time
    if mission is None:
        return True
    clock = Clock(mission.unit.base_unit if mission.unit.kind else NUMBER)
    return Clock(clock.unit, float(clock.converted(mission))).is_mission(time)


def _ask_about_period(survey: Survey) -> None:
    """A reliability that its header or a title quotes for another time than the mission."""
    columns = [column for key in WITHOUT_REPAIR for column in survey.columns.get(key, ())]
    if not columns or survey.keys.reliability_at or "reliability_at" in survey.columns:
        return
    period, source = columns[0].heading.period, "its header"
    for number, note in _notes(survey).items():
        if not period and re.search(r"(?i)reliabilit|mission|zuverl|fiabili|life|orbit|operation|betrieb", note):
            period, source = quoted_time(note), f"row {number}"
    if period and not is_mission(survey, period):
        mission = str(survey.keys.mission_time)
        answers = [
            Answer(f"they hold for {period}, at a constant failure rate", {"reliability_at": str(period)}),
            Answer("they hold for the whole mission", {"reliability_at": mission}),
        ]
        seen = f"{columns[0].name!r} is quoted for {period}, by {source} ({columns[0].examples()})"
        seen += f", but the mission is {mission}"
        survey.ask(
            "period", columns[:1], seen, "Shall they be converted?", answers, "it is taken for the whole mission"
        )


def _ask_about_mission(survey: Survey) -> None:
    layout, mission = survey.layout(), survey.keys.mission_time
    timed = [(key, column) for key in LIVES if key not in CHANCES for column in survey.columns.get(key, ())]
    if survey.repaired or not timed:
        return
    key, column = timed[0]
    if mission is None and survey.goal.needs_mission:
        answers = [
            Answer(f"it is {time}", {"mission_time": time}) for time in ("1 year", "5 years", "10 years", "1000 h")
        ]
        if any(each.heading.key == "mttr" for each in survey.free):
            answers.append(
                Answer("failed units are repaired, and the goal is availability", {"maximize": "availability"})
            )
        seen = f"{column.name!r} gives a chance of failure only over some length of time"
        survey.ask(
            "mission",
            [column],
            seen,
            "How long must the system last? Any time can be given as --mission-time.",
            answers,
        )
    elif mission and not mission.unit.kind and (base := _base_of(layout, key, column)) not in ("", HOUR.base):
        answers = [
            Answer(f"it is {mission} {unit}", {"mission_time": f"{mission} {unit}"}) for unit in (base, HOUR.base)
        ]
        survey.ask("mission", [column], f"the mission time of {mission} has no unit", "How long is it?", answers)


def _base_of(layout: Layout, key: str, column: Profile) -> str:
    figure = layout.value_or_none(column.rows[0], key, column) if column.rows else None
    return figure.unit.base if figure else ""
