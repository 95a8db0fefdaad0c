"""Questions about the columns that play no part so far.

One is asked about if its header hints at a key, or if it holds times, percentages, small counts, votes or states;
unless it is known to be harmless, or would change nothing.
"""

import re
from decimal import Decimal
from typing import NamedTuple

from redga.files.catalog.notation import is_unmistakable_voting, read_redundancy, read_truth, read_voting
from redga.files.catalog.questions import Answer
from redga.files.catalog.survey.amounts import is_label
from redga.files.catalog.survey.answers import answers_for, capacities_for, quantity_answers
from redga.files.catalog.survey.settings import counts_units, fits, is_numbering
from redga.files.catalog.survey.state import Profile, Survey, ignoring, listed
from redga.files.catalog.survey.units import is_mission
from redga.files.catalog.vocabulary import Sort, is_withdrawn, names_design_life, names_servicing, selects_rows
from redga.files.fields import CHANCES, FIELDS, LIVES, UPKEEP, Match
from redga.files.quantities.units import CLOCKS, PERCENT, USAGE, parse_unit
from redga.files.quantities.values import COUNT, SHARE, WORD, Measured
from redga.model.measure import WITH_REPAIR, WITHOUT_REPAIR


class Guess(NamedTuple):
    what: str  # the column looks like
    keys: tuple[str, ...]  # that it could give


_TIME = Guess("a time", ("reliability_at", "age", "test_interval", "planned_downtime", "mttr", "mtbf"))
_RATE = Guess("a rate", ("failure_rate",))
_USAGE = Guess("a share of the time", ("duty_cycle", "planned_downtime"))
_PERCENTAGE = Guess("a percentage", ("duty_cycle", "common_cause", "diagnostic_coverage"))
_COUNT = Guess("a count", ("k", "quantity", "n_max", "crews"))
# What else a header that hints at each key could mean.
_ALSO = {
    "k": ("n_min",),
    "common_cause": ("weibull_shape",),
    "weibull_shape": ("erlang_shape",),
    "redundancy": ("n_max",),
    "operating_time": ("duty_cycle", "age"),
}
_LARGEST_USUAL_COUNT = 12
_HIGHEST_HOURLY_RATE = 0.01
_MOST_STATES = 8


def ask_about_unused_columns(survey: Survey) -> None:
    filters = survey.filters
    for column in survey.unasked:
        if column not in survey.unasked or not column.texts or column in filters:
            continue
        if counts_units(survey, column):
            _ask_about_quantity(survey, column)
        elif withdrawn := _withdrawn_texts(column):
            _ask_about_states(survey, column, withdrawn)
        elif guess := _guess(survey, column):
            _ask_about(survey, column, guess)


def _guess(survey: Survey, column: Profile) -> Guess | None:
    key = column.heading.key
    if not column.is_numeric:
        return _by_words(survey, column) or _by_header_of_texts(survey, column) or _by_names(survey, column)
    if not column.values or (key and _changes_nothing(survey, key, column)):
        return None
    return _by_header(survey, column) or _by_shape(survey, column)


def _by_words(survey: Survey, column: Profile) -> Guess | None:
    """One `2N` among other texts is more likely a part number."""
    if column.sort == Sort.REMARK:
        return None
    votes = list(filter(is_unmistakable_voting, column.texts))
    if votes and (2 * len(votes) >= len(column.texts) or any("o" in text.lower() for text in votes)):
        return None if _repeats_k(survey, column) else Guess("a vote", ("k",))
    return Guess(FIELDS["redundancy"].what, ("redundancy",)) if _holds_kinds_of_redundancy(column) else None


def _by_names(survey: Survey, column: Profile) -> Guess | None:
    """Under `Backup for` or `Parent`, each cell names another subsystem."""
    if survey.goal.structured or not all(text in survey.groups for text in column.texts):
        return None
    links = (column.text(row) not in ("", name) for name, group in survey.groups.items() for row in group.parts)
    return Guess("a link between subsystems, which are read as a series", ()) if any(links) else None


def _holds_kinds_of_redundancy(column: Profile) -> bool:
    kinds = set(map(read_redundancy, column.texts[:20]))
    says_so = re.search(r"(?i)stand|spare", " ".join(column.texts[:20])) or (
        {"cold", "warm"} & kinds and "active" in kinds
    )
    is_headed = {"mode", "strategy", "configuration", "arrangement"} & set(column.heading.words)
    return bool(None not in kinds and kinds - {"active"} and (says_so or is_headed))


def _repeats_k(survey: Survey, column: Profile) -> bool:
    used = survey.column("k")
    votes = [(read_voting(column.text(row)), used.text(row)) for row in column.rows if used and not used.is_blank(row)]
    return bool(votes) and all(vote and str(vote.k) == k for vote, k in votes)


def _by_header_of_texts(survey: Survey, column: Profile) -> Guess | None:
    """A word of the model, or words where a plain header promises a count or a share."""
    key, words = column.heading.key, column.heading.words
    if not key or key == "currency" or _is_harmless(column) or _changes_nothing(survey, key, column):
        return None
    if FIELDS[key].dimension == WORD:
        is_telling = key == "redundancy" or fits(survey, key, column)
    else:
        is_plain = column.heading.match >= Match.SURE and (len(words) > 1 or key in words)
        needs_number = FIELDS[key].dimension in (COUNT, SHARE) and key not in CHANCES
        is_telling = is_plain and needs_number and not all(map(read_truth, column.texts))
    return Guess(FIELDS[key].what, (key,)) if is_telling else None


def _is_harmless(column: Profile) -> bool:
    """A harmless word outweighs a mere hint at a key, as in `Power factor`."""
    key = column.heading.key
    is_life = key in LIVES and column.unit.kind in CLOCKS
    return column.heading.match < Match.SURE and column.is_harmless and not (key == "demand" or is_life)


def _by_header(survey: Survey, column: Profile) -> Guess | None:
    key = column.heading.key
    if key in ("", "capacity", "currency", "quantity") or _is_harmless(column) or _is_too_vague(survey, column):
        return None
    keys = (key, *_ALSO.get(key, ()))
    if "beta" in column.heading.words and not fits(survey, key, column):
        keys = keys[::-1]
    return Guess(FIELDS[keys[0]].what, keys)


def _is_too_vague(survey: Survey, column: Profile) -> bool:
    """`R`, `Rate`, `Time` and `Load` could be anything, unless other columns bear them out."""
    key, match = column.heading.key, column.heading.match
    if key == "demand":
        return match < Match.SURE and not capacities_for(survey, column)
    if key == "reliability_at":
        return match == Match.LIKELY and not survey.life_keys & set(CHANCES)
    return key in LIVES and match == Match.LIKELY and column.unit.kind not in CLOCKS and len(column.title) < 9


def _changes_nothing(survey: Survey, key: str, column: Profile) -> bool:
    if key in _idle_keys(survey) or (key in LIVES and column.heading.is_line_total):
        return True
    if key == "reliability_at":
        return _is_the_mission(survey, column)
    neutral = FIELDS[key].neutral
    if FIELDS[key].dimension == WORD:
        return all(neutral in (read_redundancy(text), read_truth(text)) for text in column.texts)
    whole = 100 if column.unit == PERCENT else 1
    return bool(neutral) and column.is_numeric and set(column.values) == {Decimal(neutral) * whole}


def _idle_keys(survey: Survey) -> set[str]:
    """Those that cannot change a result for this goal."""
    if survey.repaired:
        return {*WITHOUT_REPAIR, "age"}
    idle = {"mttr", "repair_rate", *WITH_REPAIR, *(() if "repair" in survey.goal.laws else UPKEEP)}
    if not survey.is_behind_file:
        idle.discard("test_interval")  # whoever lists it may have meant another goal
    return idle if survey.age_matters else {*idle, "age"}


def _is_the_mission(survey: Survey, column: Profile) -> bool:
    pairs = zip(column.values, column.numbers, strict=True)
    times = {Measured(value, number.unit or column.unit) for value, number in pairs}
    return all(is_mission(survey, time) for time in times) and (len(times) < 2 or bool(survey.keys.mission_time))


def _by_shape(survey: Survey, column: Profile) -> Guess | None:
    if column.is_harmless or column.family == "cost" or not any(column.values):
        return None
    if column.unit.kind in CLOCKS:
        return _by_unit_of_time(survey, column)
    if column.unit.kind == USAGE:
        return _USAGE
    if column.unit == PERCENT:
        return None if _are_shares_of_a_whole(survey, column) else _PERCENTAGE
    return _COUNT if _holds_small_counts(survey, column) else None


def _by_unit_of_time(survey: Survey, column: Profile) -> Guess | None:
    """Only in the same kind of unit as the lives."""
    unit = column.unit
    if unit.kind not in ({life.unit.kind for life in survey.lives} & set(CLOCKS) or {"time"}):
        return None
    if unit.per:
        return None if _is_a_flow(column) else _RATE
    return None if _are_other_times(survey, column) or _are_idle_times(survey, column) else _TIME


def _is_a_flow(column: Profile) -> bool:
    """It is too frequent for failures, or counts something that has a unit, as `kWh per day` does."""
    is_frequent = column.unit.kind == "time" and float(min(column.values)) * column.unit.size >= _HIGHEST_HOURLY_RATE
    units = filter(None, map(parse_unit, column.heading.words))
    return is_frequent or any(unit.kind not in ("", *CLOCKS) for unit in units)


def _are_other_times(survey: Survey, column: Profile) -> bool:
    """Dates, and amperes. Seconds time a response, and weeks a delivery."""
    unit = column.unit
    are_dates = unit.base == "year" and all(1900 < value < 2100 for value in column.values)
    is_brief = unit.base == "s" or (unit.base in ("min", "week") and not survey.repaired)
    return are_dates or is_brief or unit.text in ("A", "D")


def _are_idle_times(survey: Survey, column: Profile) -> bool:
    """Without wear, servicing renews nothing, and a design life counts only if the mission outlasts it."""
    if survey.life_keys & set(WITHOUT_REPAIR):
        return _is_the_mission(survey, column)
    mission = survey.keys.mission_time
    if names_design_life(column.title):
        shortest = float(min(column.values)) * column.unit.size
        return mission is None or shortest >= float(mission.value) * mission.unit.size
    return names_servicing(column.title) and not (survey.age_matters or survey.repaired)


def _are_shares_of_a_whole(survey: Survey, column: Profile) -> bool:
    """Such as each row's share of the failures or of the cost, which follows from the rest."""
    if len(survey.groups) < 2 or len(column.texts) < 3:
        return False
    shares = dict(zip((row.number for row in column.rows if column.written(row)), column.values, strict=True))
    totals = [sum(shares.get(row.number, 0) for row in group.parts) for group in survey.groups.values()]
    return 99 < sum(totals) < 101 or all(99 < total < 101 for total in totals)


def _holds_small_counts(survey: Survey, column: Profile) -> bool:
    """That keep one value in each subsystem, as k does; or, in a bill of materials, that could be its quantities."""
    if not _are_small_counts(column):
        return False
    if survey.has_rows("assembly"):
        return "quantity" not in survey.columns
    if not survey.is_constant(column):
        return False
    has_evidence = len(survey.choices) > 1 and len(column.texts) > 1
    if survey.is_behind_file:
        return "k" not in survey.columns and has_evidence and min(column.values) <= 2
    return (has_evidence or min(column.values) <= 2) and not is_numbering(survey, column)


def _are_small_counts(column: Profile) -> bool:
    is_other = (
        is_label(column) or bool(column.family) or column.sort != Sort.OTHER or column.unit_text not in ("", "k", "-")
    )
    return (
        not is_other
        and column.are_counts
        and min(column.values) >= 1
        and 1 < max(column.values) <= _LARGEST_USUAL_COUNT
    )


def _ask_about(survey: Survey, column: Profile, guess: Guess) -> None:
    answers = [answer for key in guess.keys for answer in answers_for(survey, key, column)]
    seen, about = f"{column.name!r} looks like {guess.what} ({column.examples()})", [column]
    asked, last = "What is it?", "it plays no part"
    if not answers:
        asked = "That may change the result in a way that redga cannot follow. Go on without it?"
        last = "it can be left out"
    for capacity in capacities_for(survey, column)[:1] if "demand" in guess.keys else ():
        seen, about, last = (
            f"{seen}, beside the capacities in {capacity.name!r}",
            [column, capacity],
            "they play no part",
        )
    unused = [each for each in about if each in survey.free]
    survey.ask("column", about, seen, asked, [*answers, Answer(last, ignoring(unused))], "it is not used as that")


def _ask_about_quantity(survey: Survey, column: Profile) -> None:
    if "quantity" in survey.columns or (survey.keys.rows == "alternatives" and survey.is_behind_file):
        return
    rows = {"rows": "alternatives"} if survey.choices and not survey.keys.rows else {}
    last = Answer("it plays no part" + ", and the rows are candidates" * bool(rows), {**rows, **ignoring([column])})
    seen, answers = f"{column.name!r} looks like a quantity ({column.examples()})", quantity_answers(survey, column)
    survey.ask("quantity", [column], seen, "What does it count?", [*answers, last], "it is not used as that")


def _withdrawn_texts(column: Profile) -> list[str]:
    """States such as `obsolete`, or a no under `Approved`."""
    if selects_rows(column.title) and all(map(read_truth, column.texts)) and len(column.texts) > 1:
        unwanted = "true" if "exclu" in column.title.lower() else "false"
        return [text for text in column.texts if read_truth(text) == unwanted]
    if is_withdrawn(column.title):
        return [text for text in column.texts if read_truth(text) == "true"]
    return [] if column.is_numeric else list(filter(is_withdrawn, column.texts))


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
