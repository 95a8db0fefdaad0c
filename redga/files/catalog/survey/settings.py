"""The columns that give counts and laws, where their headers say so and their cells bear it out."""

from redga.files.catalog.notation import (
    is_no_limit,
    is_unmistakable_voting,
    read_redundancy,
    read_switch_model,
    read_truth,
    read_voting,
)
from redga.files.catalog.questions import Answer
from redga.files.catalog.survey.amounts import is_label
from redga.files.catalog.survey.state import Profile, Survey, ignoring
from redga.files.catalog.survey.stated import is_switched_on
from redga.files.catalog.table import is_same
from redga.files.catalog.vocabulary import says_installed
from redga.files.fields import FIELDS, LIVES, UPKEEP, Match
from redga.files.quantities.units import CLOCKS, NUMBER, PERCENT, USAGE
from redga.files.quantities.values import COUNT, PLAIN, RATE, SHARE, TIME
from redga.model.measure import WITH_REPAIR

_COUNTS = ("k", "n_max", "max_count", "quantity")
_LAWS = ("redundancy", "switch", "switch_model", "dormancy", "common_cause", "demand", "optional")
# A sure name for one of these leaves no doubt, whereas a duty cycle may be in the MTBF already.
_PLAIN_BY_NAME = (*UPKEEP, "error_factor")
_OR_ELSE = {"max_count": ("n_max",), "k": ("n_min",)}
_WORDS = {"redundancy": read_redundancy, "switch_model": read_switch_model, "optional": read_truth}


def fits(survey: Survey, key: str, column: Profile) -> bool:
    """Whether its cells could be this key's."""
    if key in _WORDS:
        return any(_is_word_of(key, text) for text in column.texts)
    if not column.is_numeric and not (key == "max_count" and column.numbers):
        return False
    is_shared = FIELDS[key].owner == "subsystem" and key != "error_factor"
    if min(column.values, default=0) < 0 or (is_shared and not survey.is_constant(column)):
        return False
    return _has_counts(key, column) if FIELDS[key].dimension == COUNT else _has_dimension(key, column)


def _is_word_of(key: str, text: str) -> bool:
    return bool(_WORDS[key](text) or (key == "redundancy" and read_truth(text) and not text.isdigit()))


def _has_counts(key: str, column: Profile) -> bool:
    least = int(FIELDS[key].owner == "subsystem")
    is_whole = all(value == int(value) and value >= least for value in column.values)
    has_words = any(not column.written(row) and not is_no_limit(column.text(row)) for row in column.rows)
    return key == "quantity" or (is_whole and not column.unit.kind and not has_words)


def _has_dimension(key: str, column: Profile) -> bool:
    dimension, unit, largest = FIELDS[key].dimension, column.unit, max(column.values, default=0)
    if unit.kind == USAGE:
        return key in ("duty_cycle", "planned_downtime") and float(largest) * unit.multiple <= 1
    if dimension == SHARE:
        return largest <= (100 if unit.multiple < 1 else 1) and (key != "duty_cycle" or not unit.kind)
    if dimension in (TIME, RATE):
        return not unit.kind or (unit.kind in CLOCKS and unit.per == (dimension == RATE))
    return dimension != PLAIN or unit in (NUMBER, PERCENT)


def find_settings(survey: Survey) -> None:
    if not survey.is_behind_file:
        _take_later_keys(survey)
    _find_votes(survey)
    for key in _COUNTS:
        _take(survey, key)
    if _uses_laws(survey):
        has_capacity = any(
            each.heading.key == "capacity" and each.heading.match >= Match.SURE for each in survey.profiles
        )
        for key in _LAWS:
            if key != "demand" or has_capacity:
                _take(survey, key)
    if is_switched_on(survey, "capacity") and "capacity" in survey.resources:
        survey.columns["capacity"] = [survey.resources.pop("capacity")]
    _take(survey, "capacity")


def _take_later_keys(survey: Survey) -> None:
    """Behind a problem file these need `columns:`, since an older file may use their names for something else."""
    for key in (key for key, field in FIELDS.items() if field.if_mapped and key not in survey.columns):
        is_plain = key in _PLAIN_BY_NAME or (key == "age" and survey.age_matters and not survey.repaired)
        found = [
            column
            for column in survey.free
            if column.header == key or (is_plain and survey.match(key, column) >= Match.SURE)
        ]
        if len(found) == 1 and is_switched_on(survey, key) and fits(survey, key, found[0]):
            survey.columns[key] = found


def _take(survey: Survey, key: str) -> None:
    """The column with the surest name for it. One whose name could mean something else is used, and asked about."""
    if key in survey.columns or key in survey.resources or not is_switched_on(survey, key):
        return
    matches = {column: _match(survey, key, column) for column in survey.unasked}
    found = [column for column, match in matches.items() if match > Match.HINTED and fits(survey, key, column)]
    column = max(found, key=lambda each: (matches[each], not each.heading.is_line_total), default=None)
    if column is None or (column.heading.words == ("beta",) and not survey.is_behind_file):  # or a Weibull shape
        return
    survey.columns[key] = [column]
    if matches[column] == Match.LIKELY:
        _confirm(survey, key, column)


def _confirm(survey: Survey, key: str, column: Profile) -> None:
    is_plain_stock = len(column.heading.words) > 1 and not (survey.choices and survey.is_constant(column))
    if key == "max_count" and is_plain_stock:
        return
    keys = [each for each in (key, *_OR_ELSE.get(key, ())) if fits(survey, each, column)]
    answers = [Answer(f"it is {FIELDS[each].what}", {"columns": {each: column.name}}) for each in keys]
    answers.append(Answer("it plays no part", ignoring([column])))
    seen = f"{column.name!r} looks like {FIELDS[key].what} ({column.examples()})"
    survey.ask("column", [column], seen, "What is it?", answers, "it is read as that")


def _match(survey: Survey, key: str, column: Profile) -> Match:
    """In a bill of materials, `No. required` is how many there are, rather than k."""
    words = set(column.heading.words)
    is_either = column.heading.key == "k" and "required" in words and not words & {"k", "minimum", "working"}
    if is_either and survey.has_rows("assembly") and "quantity" not in survey.mapped:
        return Match.LIKELY if key == "quantity" else Match.NONE
    return survey.match(key, column)


def counts_units(survey: Survey, column: Profile) -> bool:
    """Whether it is headed like a quantity, and holds one that says something."""
    key, words, is_sure = column.heading.key, set(column.heading.words), column.heading.match >= Match.SURE
    if not column.is_numeric or column.unit.kind or (column.is_harmless and not is_sure):
        return False
    if _is_one_of_each(survey, column):
        return False
    if words == {"number"}:
        return column.are_counts and not is_numbering(survey, column)
    if key == "k":
        return "required" in words and not survey.is_constant(column)
    return key == "quantity" and not column.heading.is_line_total and (is_sure or column.are_counts)


def _is_one_of_each(survey: Survey, column: Profile) -> bool:
    """As in a quotation. Whether its rows are all needed is then judged as if it had no quantities."""
    is_idle = not (survey.is_behind_file and survey.choices) and not says_installed(column.title)
    return is_idle and set(column.values) == {1}


def is_numbering(survey: Survey, column: Profile) -> bool:
    """Whether it counts off the subsystems, or the rows of each."""
    texts = [[column.text(row) for row in group.parts if not column.is_blank(row)] for group in survey.groups.values()]
    if survey.is_constant(column):
        firsts = [each[0] for each in texts if each]
        return firsts == sorted(set(firsts), key=lambda text: (len(text), text)) and (
            len(firsts) > 2 or is_label(column)
        )
    return all(each == sorted(set(each), key=lambda text: (len(text), text)) for each in texts)


def _find_votes(survey: Survey) -> None:
    """`2oo3` gives k. Whether it also gives the number of units is for the user to say."""
    column = survey.column("k") or next(filter(_holds_votes, survey.free), None)
    if column and "k" not in survey.mapped and any(map(read_voting, column.texts)) and survey.is_constant(column):
        survey.columns["k"] = [column]
        _ask_about_votes(survey, column)


def _ask_about_votes(survey: Survey, column: Profile) -> None:
    lacks_k = any(vote and vote.k is None for vote in map(read_voting, column.texts))
    seen = f"{column.name!r} gives both how many units must work and how many there are ({column.examples()})"
    if lacks_k:
        seen += ", but N is not given, and is the k under 'subsystems:' or else 1"
    if any("standby" in text.lower() or "spare" in text.lower() for text in column.texts):
        seen += ", and they all run unless 'redundancy:' says otherwise"
    capped = Answer("it may choose no more units than that", {"columns": {"k": column.name, "n_max": column.name}})
    free = Answer("it may choose any number of units", {"columns": {"k": column.name}})
    answers = [free] if lacks_k and not survey.goal.subsystems else [capped, free]
    survey.ask("votes", [column], seen, "May the search choose the number?", answers, "only k is read from it")


def _holds_votes(column: Profile) -> bool:
    """`2/3` and `1+1` could be other things, under another header."""
    is_headed = column.heading.key in ("k", "redundancy")
    if is_label(column) or not (is_headed or any(map(is_unmistakable_voting, column.texts))):
        return False
    return all(map(read_voting, column.texts)) and not all(map(read_redundancy, column.texts))


def _uses_laws(survey: Survey) -> bool:
    """Until the files ask for a law beyond doubt, a column such as `Beta` or `Switch` is only asked about."""
    is_erlang = [key for key in survey.columns if key in LIVES] == ["erlang_rate"]
    if survey.repaired or is_erlang or (survey.goal.laws | survey.mapped) & set(_LAWS):
        return True
    return any(_is_beyond_doubt(survey, column) for column in survey.free)


def _is_beyond_doubt(survey: Survey, column: Profile) -> bool:
    key = column.heading.key
    is_named = is_same(column.header, key) or (column.heading.match == Match.SURE and not survey.is_behind_file)
    if key not in ("redundancy", "common_cause", "demand") or not is_named or not fits(survey, key, column):
        return False
    if key == "redundancy":
        kinds = set(map(read_redundancy, column.texts))
        return None not in kinds and bool(kinds - ({"active", "none"} if survey.is_behind_file else {"active"}))
    return key == "common_cause" or any(is_same(other.header, "capacity") for other in survey.profiles)


def ask_for_missing_columns(survey: Survey) -> None:
    """The goal needs a key that no header names."""
    given = {*survey.columns, *survey.goal.laws}
    if survey.repaired and not given & {"mttr", "test_interval", *WITH_REPAIR}:
        _ask_for(survey, "mttr", "availability")
    if "demand" in given and "capacity" not in given and not survey.is_behind_file:
        _ask_for(survey, "capacity", "a demand")


def _ask_for(survey: Survey, key: str, need: str) -> None:
    columns = [
        each for each in survey.free if each.is_numeric and fits(survey, key, each) and each not in survey.prices
    ]
    columns = sorted(columns, key=lambda column: column.heading.key != key)[:8]
    if columns and not survey.questions:
        answers = [Answer(f"it is {column.name!r}", {"columns": {key: column.name}}) for column in columns]
        seen = f"no column gives the {key}, which {need} needs ({columns[0].name!r} has {columns[0].examples()})"
        survey.ask("missing", columns, seen, f"Which column gives {FIELDS[key].what}?", answers)
