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
from redga.files.catalog.vocabulary import is_harmless_figure
from redga.files.fields import FIELDS, LIVES, Match
from redga.files.quantities.units import CLOCKS, NUMBER, PERCENT
from redga.files.quantities.values import COUNT, PLAIN, RATE, SHARE, TIME

_COUNTS = ("k", "n_max", "max_count", "quantity")
_LAWS = ("redundancy", "switch", "switch_model", "dormancy", "common_cause", "demand", "optional")
_WORDS = {"redundancy": read_redundancy, "switch_model": read_switch_model, "optional": read_truth}


def fits(survey: Survey, key: str, column: Profile) -> bool:
    """Whether its cells could be this key's."""
    field = FIELDS[key]
    if key in _WORDS:
        return any(
            _WORDS[key](text) or (key == "redundancy" and read_truth(text) and not text.isdigit())
            for text in column.texts
        )
    if not column.is_numeric and not (key == "max_count" and column.numbers):
        return False
    if min(column.values, default=0) < 0 or (field.owner == "subsystem" and not survey.is_constant(column)):
        return False
    if field.dimension == COUNT:
        is_whole = all(value == int(value) and value >= (field.owner == "subsystem") for value in column.values)
        has_words = any(not column.written(row) and not is_no_limit(column.text(row)) for row in column.rows)
        return key == "quantity" or (is_whole and not column.unit.kind and not has_words)
    if field.dimension == SHARE:
        return max(column.values, default=0) <= (100 if column.unit.multiple < 1 else 1)
    if field.dimension in (TIME, RATE):
        return not column.unit.kind or (column.unit.kind in CLOCKS and column.unit.per == (field.dimension == RATE))
    return field.dimension != PLAIN or column.unit in (NUMBER, PERCENT)


def find_settings(survey: Survey) -> None:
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


def _take(survey: Survey, key: str) -> None:
    """The column with the surest name for it. One whose name could mean something else is used, and asked about."""
    if key in survey.columns or key in survey.resources or not is_switched_on(survey, key):
        return
    matches = {column: _match(survey, key, column) for column in survey.unasked}
    found = [column for column, match in matches.items() if match > Match.HINTED and fits(survey, key, column)]
    if not found:
        return
    column = max(found, key=lambda each: (matches[each], not each.heading.is_line_total))
    if key == "common_cause" and column.heading.words == ("beta",) and not survey.is_behind_file:
        return  # it may as well be a Weibull shape
    survey.columns[key] = [column]
    is_plain_stock = len(column.heading.words) > 1 and not (survey.choices and survey.is_constant(column))
    if matches[column] == Match.LIKELY and not (key == "max_count" and is_plain_stock):
        keys = [key, *{"max_count": ["n_max"], "k": ["n_min"]}.get(key, [])]
        answers = [
            Answer(f"it is {FIELDS[each].what}", {"columns": {each: column.name}})
            for each in keys
            if fits(survey, each, column)
        ]
        seen = f"{column.name!r} looks like {FIELDS[key].what} ({column.examples()})"
        answers.append(Answer("it plays no part", ignoring([column])))
        survey.ask("column", [column], seen, "What is it?", answers, "it is read as that")


def _match(survey: Survey, key: str, column: Profile) -> Match:
    """In a bill of materials, `No. required` is how many there are, rather than k."""
    words = set(column.heading.words)
    is_either = column.heading.key == "k" and "required" in words and not words & {"k", "minimum", "working"}
    if is_either and survey.has_rows("assembly") and "quantity" not in survey.mapped:
        return Match.LIKELY if key == "quantity" else Match.NONE
    return survey.match(key, column)


def counts_units(survey: Survey, column: Profile) -> bool:
    """Whether it is headed like a quantity, and holds one."""
    key, words = column.heading.key, set(column.heading.words)
    if (
        not column.is_numeric
        or column.unit.kind
        or (is_harmless_figure(column.title) and column.heading.match < Match.SURE)
    ):
        return False
    if words == {"number"}:
        return column.are_counts and not is_numbering(survey, column)
    is_needed = key == "k" and "required" in words and not survey.is_constant(column)
    is_sure = column.heading.match >= Match.SURE
    return is_needed or (key == "quantity" and not column.heading.is_line_total and (is_sure or column.are_counts))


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
    columns = [column for column in survey.free if _holds_votes(column)] if "k" not in survey.columns else []
    column = survey.column("k") or next(iter(columns), None)
    votes = [vote for vote in map(read_voting, column.texts) if vote] if column and "k" not in survey.mapped else []
    if column is None or not votes or not survey.is_constant(column):
        return
    survey.columns["k"] = [column]
    seen = f"{column.name!r} gives both how many units must work and how many there are ({column.examples()})"
    if any(vote.k is None for vote in votes):
        seen += ", but N is not given, and is the k under 'subsystems:' or else 1"
    if any("standby" in text.lower() or "spare" in text.lower() for text in column.texts):
        seen += ", and they all run unless 'redundancy:' says otherwise"
    answers = [
        Answer("it may choose no more units than that", {"columns": {"k": column.name, "n_max": column.name}}),
        Answer("it may choose any number of units", {"columns": {"k": column.name}}),
    ]
    if any(vote.k is None for vote in votes) and not survey.goal.subsystems:
        del answers[0]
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
