"""Questions about the columns that play no part so far.

One is asked about if its header hints at a key, or if it holds times, percentages, small counts, votes or states;
unless it is known to be harmless, or would change nothing.
"""

import re
from collections.abc import Iterator
from decimal import Decimal

from redga.files.catalog.notation import is_unmistakable_voting, read_redundancy, read_truth, read_voting
from redga.files.catalog.questions import Answer
from redga.files.catalog.survey.amounts import is_label
from redga.files.catalog.survey.arrangement import each_row_needed
from redga.files.catalog.survey.lives import life_answers
from redga.files.catalog.survey.settings import counts_units, fits, is_numbering
from redga.files.catalog.survey.state import Profile, Survey, ignoring, listed
from redga.files.catalog.survey.units import is_mission
from redga.files.catalog.vocabulary import Sort, is_harmless_figure, is_withdrawn, resource_family, selects_rows
from redga.files.fields import CHANCES, FIELDS, LIVES, SHAPE_OF, Match
from redga.files.quantities.units import CLOCKS, PERCENT
from redga.files.quantities.values import COUNT, SHARE, WORD, Measured
from redga.model.measure import WITH_REPAIR, WITHOUT_REPAIR

# What a column of each shape could be, where its header does not say.
_TIMES = ("reliability_at", "age", "test_interval", "planned_downtime", "mttr")
_SHARES = ("duty_cycle", "common_cause", "diagnostic_coverage")
_COUNTS = ("k", "quantity", "n_max", "crews")
_LARGEST_USUAL_COUNT = 12
_MOST_STATES = 8


def ask_about_unused_columns(survey: Survey) -> None:
    for column in survey.unasked:
        if column not in survey.unasked or not column.texts or column.name in (survey.keys.where or {}):
            continue
        if counts_units(survey, column):
            _ask_about_quantity(survey, column)
        elif not column.is_numeric and (withdrawn := _withdrawn_texts(column)):
            _ask_about_states(survey, column, withdrawn)
        elif suspicion := _by_words(survey, column) or _by_header(survey, column) or _by_shape(survey, column):
            _ask_about(survey, column, *suspicion)
    if survey.repaired and not survey.columns.keys() & {"mttr", *WITH_REPAIR} and not survey.questions:
        _ask_for_repair_time(survey)


def _by_words(survey: Survey, column: Profile) -> tuple[str, list[str]] | None:
    """What it looks like, and the keys that it could give. One `2N` among other texts is more likely a part number."""
    if column.is_numeric or column.sort == Sort.REMARK:
        return None
    votes = list(filter(is_unmistakable_voting, column.texts))
    if votes and (2 * len(votes) >= len(column.texts) or any("o" in text.lower() for text in votes)):
        return None if _repeats_k(survey, column) else ("a vote", ["k"])
    kinds = set(map(read_redundancy, column.texts[:20]))
    says_so = re.search(r"(?i)stand|spare", " ".join(column.texts[:20])) or (
        {"cold", "warm"} & kinds and "active" in kinds
    )
    is_headed = {"mode", "strategy", "configuration", "arrangement"} & set(column.heading.words)
    if None not in kinds and kinds - {"active"} and (says_so or is_headed):
        return FIELDS["redundancy"].what, ["redundancy"]
    return None


def _repeats_k(survey: Survey, column: Profile) -> bool:
    used = survey.column("k")
    votes = [(read_voting(column.text(row)), used.text(row)) for row in column.rows if used and not used.is_blank(row)]
    return bool(votes) and all(vote and str(vote.k) == k for vote, k in votes)


def _by_header(survey: Survey, column: Profile) -> tuple[str, list[str]] | None:
    key, match = column.heading.key, column.heading.match
    if not key or key in ("capacity", "currency") or _changes_nothing(survey, key, column):
        return None
    is_timed = column.unit.kind in CLOCKS
    if match < Match.SURE and is_harmless_figure(column.title) and not (key == "demand" or (is_timed and key in LIVES)):
        return None
    if not column.is_numeric:
        is_plain = match >= Match.SURE and (len(column.heading.words) > 1 or key in column.heading.words)
        has_words = (
            not all(map(read_truth, column.texts)) and FIELDS[key].dimension in (COUNT, SHARE) and key not in CHANCES
        )
        is_telling = (
            fits(survey, key, column) or key == "redundancy"
            if FIELDS[key].dimension == WORD
            else is_plain and has_words
        )
        return (FIELDS[key].what, [key]) if is_telling else None
    if key == "quantity":
        return None  # see `counts_units`
    if key in LIVES and (
        column.heading.is_line_total or (match == Match.LIKELY and not is_timed and len(column.title) < 9)
    ):
        return None
    if key == "demand" and match < Match.SURE and not _capacities(survey, column):
        return None
    others = {"common_cause": ["weibull_shape"], "redundancy": ["n_max"], "operating_time": ["duty_cycle", "age"]}
    keys = [key, *others.get(key, ["erlang_shape"] if key == "weibull_shape" else [])]
    if key == "common_cause" and not fits(survey, key, column) and "beta" in column.heading.words:
        keys.reverse()
    return FIELDS[keys[0]].what, keys


def _changes_nothing(survey: Survey, key: str, column: Profile) -> bool:
    if key in ("mttr", "repair_rate", *WITH_REPAIR) and not survey.repaired:
        return True
    if key in WITHOUT_REPAIR and survey.repaired:
        return True
    if key == "reliability_at":
        times = {
            Measured(value, number.unit or column.unit)
            for value, number in zip(column.values, column.numbers, strict=True)
        }
        return all(is_mission(survey, time) for time in times) and (len(times) < 2 or bool(survey.keys.mission_time))
    neutral = FIELDS[key].neutral
    if FIELDS[key].dimension == WORD:
        return all(neutral in (read_redundancy(text), read_truth(text)) for text in column.texts)
    whole = 100 if column.unit == PERCENT else 1
    return bool(neutral) and column.is_numeric and set(column.values) == {Decimal(neutral) * whole}


def _by_shape(survey: Survey, column: Profile) -> tuple[str, list[str]] | None:
    key = column.heading.key
    if (
        not column.is_numeric
        or is_harmless_figure(column.title)
        or resource_family(column.title)
        or not any(column.values)
    ):
        return None
    if key and _changes_nothing(survey, key, column):
        return None
    if _holds_times(survey, column):
        has_chances = survey.columns.keys() & set(WITHOUT_REPAIR)
        if has_chances and _changes_nothing(survey, "reliability_at", column):
            return None
        return ("a rate", ["failure_rate"]) if column.unit.per else ("a time", [*_TIMES, "mtbf"])
    if column.unit == PERCENT and not _are_shares_of_a_whole(survey, column):
        return "a percentage", list(_SHARES)
    return ("a count", list(_COUNTS)) if _holds_small_counts(survey, column) else None


def _holds_times(survey: Survey, column: Profile) -> bool:
    """In the same kind of unit as the lives. Dates are none, nor is what is counted in seconds or minutes."""
    kinds = {each.unit.kind for key in LIVES for each in survey.columns.get(key, ())} & set(CLOCKS)
    are_dates = all(1900 < value < 2100 for value in column.values) and column.unit.base == "year"
    is_brief = column.unit.base == "s" or (column.unit.base == "min" and not survey.repaired)
    return column.unit.kind in (kinds or {"time"}) and not are_dates and not is_brief


def _are_shares_of_a_whole(survey: Survey, column: Profile) -> bool:
    """Such as each row's share of the failures or of the cost, which follows from the rest."""
    return len(survey.groups) > 1 and len(column.values) > 2 and 99 < sum(column.values) < 101 and len(column.texts) > 2


def _holds_small_counts(survey: Survey, column: Profile) -> bool:
    """That keep one value in each subsystem, as k does; or, in a bill of materials, that could be its quantities."""
    is_other = is_label(column) or column.sort != Sort.OTHER or column.unit_text not in ("", "k", "-")
    if (
        is_other
        or not column.are_counts
        or not min(column.values) >= 1
        or not 1 < max(column.values) <= _LARGEST_USUAL_COUNT
    ):
        return False
    if survey.has_rows("assembly"):
        return "quantity" not in survey.columns
    if not survey.is_constant(column):
        return False
    has_evidence = len(survey.choices) > 1 and len(column.texts) > 1
    if survey.is_behind_file:
        return "k" not in survey.columns and has_evidence and min(column.values) <= 2
    return (has_evidence or min(column.values) <= 2) and not is_numbering(survey, column)


def _ask_about(survey: Survey, column: Profile, what: str, keys: list[str]) -> None:
    answers = [answer for key in keys for answer in _answers(survey, key, column)]
    seen = f"{column.name!r} looks like {what} ({column.examples()})"
    asked = (
        "What is it?" if answers else "That may change the result in a way that redga cannot follow. Go on without it?"
    )
    last = Answer("it plays no part" if answers else "redga may go on without it", ignoring([column]))
    about = [column, *(_capacities(survey, column)[:1] if "demand" in keys else [])]
    if len(about) > 1:
        seen += f", beside the capacities in {about[1].name!r}"
        last = Answer("they play no part", ignoring(about))
    survey.ask("column", about, seen, asked, [*answers, last], "it is not used as that")


def _answers(survey: Survey, key: str, column: Profile) -> Iterator[Answer]:
    field = FIELDS[key]
    if key in (*LIVES, "b10"):
        yield from life_answers(survey, column)
    elif key == "quantity":
        yield from _quantity_answers(survey, column)
    elif key == "k" and all(map(read_voting, column.texts)) and survey.is_constant(column):
        yield Answer("it gives the number of units that must work", {"columns": {key: column.name}})
    elif (
        field.owner != "none" and fits(survey, key, column) and (others := _companions(survey, key, column)) is not None
    ):
        keys = {"columns": {key: column.name, **others}, **ignoring(survey.columns.get(key, ()))}
        if field.needs_repair and not survey.repaired:
            yield Answer(
                f"it is {field.what}, and the goal is availability",
                {**keys, "maximize": "availability", "minimize": None, "mission_time": None},
            )
        else:
            yield Answer(f"it is {field.what}", keys)


def _companions(survey: Survey, key: str, column: Profile) -> dict[str, str | None] | None:
    """The other columns that this key needs. None if the sheet lacks what it takes."""
    lives = survey.columns.keys() & set(LIVES)
    if key == "demand":
        capacities = _capacities(survey, column)
        return {"capacity": capacities[0].name} if capacities else None
    if key == "erlang_shape":
        rates = survey.column("failure_rate")
        return {"erlang_rate": rates.name, "failure_rate": None} if rates else None
    has_repair_times = "mttr" in survey.columns or any(each.heading.key == "mttr" for each in survey.free)
    is_possible = {
        "weibull_shape": "mtbf" in lives and not survey.repaired,
        "reliability_at": bool(lives & set(WITHOUT_REPAIR)),
        "mttr": survey.repaired,
        "age": not survey.repaired and bool(lives - set(CHANCES)),
        "planned_downtime": has_repair_times,
        "crews": has_repair_times,
        "diagnostic_coverage": "test_interval"
        in (*survey.columns, *survey.goal.laws, *(each.heading.key for each in survey.free)),
    }
    needs_lifetime = key in ("duty_cycle", "test_interval", *SHAPE_OF.values())
    return {} if is_possible.get(key, not needs_lifetime or bool(lives - set(CHANCES))) else None


def _capacities(survey: Survey, demand: Profile) -> list[Profile]:
    """The columns that could say how much of this demand one unit meets."""
    columns = [
        each for each in (*survey.free, *survey.columns.get("capacity", ())) if each is not demand and each.is_numeric
    ]
    like = [
        each
        for each in columns
        if each.unit_text == demand.unit_text or (each.unit.kind and each.unit.converts_to(demand.unit))
    ]
    headed = [each for each in like if each.heading.key == "capacity"]
    return (headed or [each for each in like if each.unit_text]) if survey.is_constant(demand) else []


def _ask_about_quantity(survey: Survey, column: Profile) -> None:
    is_idle = set(column.values) == {1} and not survey.choices
    if is_idle or "quantity" in survey.columns or (survey.keys.rows == "alternatives" and survey.is_behind_file):
        return
    rows = {"rows": "alternatives"} if survey.choices and not survey.keys.rows else {}
    last = Answer("it plays no part" + ", and the rows are candidates" * bool(rows), {**rows, **ignoring([column])})
    seen = f"{column.name!r} looks like a quantity ({column.examples()})"
    survey.ask(
        "quantity",
        [column],
        seen,
        "What does it count?",
        [*_quantity_answers(survey, column), last],
        "it is not used as that",
    )


def _quantity_answers(survey: Survey, column: Profile) -> Iterator[Answer]:
    label = "a subsystem needs all of its rows, each that many times, and only the whole set can be duplicated"
    yield Answer(label, {"rows": "assembly", "columns": {"quantity": column.name}})
    if survey.has_rows("assembly") or not column.are_counts:
        return
    rows = {"rows": survey.keys.rows or "alternatives"}
    if min(column.values) >= 1 and "k" not in survey.columns and column.heading.key:
        label = "that many units must work, and single spares can be added"
        if survey.is_constant(column):
            yield Answer(label, {**rows, "columns": {"k": column.name}})
        for answer in each_row_needed(survey) if survey.choices else ():
            yield Answer(
                f"each row is needed: {label}", {**rows, "columns": {**answer.keys["columns"], "k": column.name}}
            )
    yield Answer(
        "these are installed, and the question is what to add", {**rows, "columns": {"installed": column.name}}
    )


def _withdrawn_texts(column: Profile) -> list[str]:
    """States such as `obsolete`, or a no under `Approved`."""
    if selects_rows(column.title) and all(map(read_truth, column.texts)) and len(column.texts) > 1:
        unwanted = "true" if "exclu" in column.title.lower() else "false"
        return [text for text in column.texts if read_truth(text) == unwanted]
    return list(filter(is_withdrawn, column.texts))


def _ask_about_states(survey: Survey, column: Profile, withdrawn: list[str]) -> None:
    texts = set(withdrawn)
    rows = [row for row in survey.parts if column.text(row) in texts]
    others = list(dict.fromkeys(column.text(row) for row in survey.parts if column.text(row) not in texts))
    if not rows or not others:
        return
    is_state = len(others) <= _MOST_STATES and all(len(text) < 25 for text in others) and any(others)
    leave_out = {"where": {column.name: others}} if is_state else {"ignore_rows": [row.number for row in rows]}
    answers = [
        Answer("such rows are to be left out", leave_out),
        Answer("they count like any other", ignoring([column])),
    ]
    seen = f"{column.name!r} says {listed(withdrawn)}, as in row {rows[0].number}"
    survey.ask("states", [column], seen, "Do those rows count?", answers, "those rows are read")


def _ask_for_repair_time(survey: Survey) -> None:
    columns = [
        each
        for each in survey.free
        if each.is_numeric and fits(survey, "mttr", each) and not resource_family(each.title)
    ]
    answers = [Answer(f"it is {column.name!r}", {"columns": {"mttr": column.name}}) for column in columns[:8]]
    if answers and "test_interval" not in (*survey.columns, *survey.goal.laws):
        seen = "no column gives the mttr, which availability needs"
        survey.ask("repair", columns[:8], seen, "Which column gives the repair time?", answers)
