"""Which columns give the resources, and how their numbers are written."""

import re
from collections.abc import Iterable

from redga.files.catalog.keys import Mode
from redga.files.catalog.questions import Answer
from redga.files.catalog.survey.state import Profile, Survey, ignoring, listed, names
from redga.files.catalog.table import simplified
from redga.files.catalog.vocabulary import Sort, is_plain_amount, is_running_cost, resource_family
from redga.files.fields import words_of
from redga.files.quantities.numbers import Written, proven_mark
from redga.files.quantities.units import HOUR, MONEY, PERCENT
from redga.files.sheets.cells import Number
from redga.model.errors import InputError, suggestion
from redga.model.measure import GOALS, WITH_REPAIR

# Columns of numbers that are labels, not amounts.
_LABEL = re.compile(
    r"(.*_)?(id|no|nr|num|number|code|sku|ref|index|row|line|item|year|date|rev|revision|name"
    r"|notes?|comments?|remarks?|description|supplier|vendor|manufacturer)|unnamed.*|"
)


def is_label(column: Profile) -> bool:
    return bool(_LABEL.fullmatch(simplified(column.header)))


def find_resources(survey: Survey) -> None:
    """Those that the problem names, under other headers too: `Unit price`, `Gewicht`, `weight_kg`."""
    for name in survey.goal.resources:
        if name in survey.resources or name in survey.columns or name in (*WITH_REPAIR, *GOALS):
            continue
        sure, possible = _columns_for(survey, name)
        if not (sure or survey.is_behind_file):
            sure = [column for column in possible if _is_of_the_purchase(column, name)]
        if len(sure) == 1:
            survey.resources[name] = sure[0]
        elif columns := sure or possible:
            answers = [Answer(f"it is {column.name!r}", {"columns": {name: column.name}}) for column in columns[:8]]
            seen = f"no column is headed {name!r}, and {listed(names(columns))} could be meant"
            seen += f" ({columns[0].name!r} has {columns[0].examples()})"
            survey.ask("resource", columns[:8], seen, f"Which column gives the {name} of one unit?", answers)
            survey.resources[name] = columns[0]


def _columns_for(survey: Survey, name: str) -> tuple[list[Profile], list[Profile]]:
    """Those that are plainly this resource, and those that could be."""
    words, family = tuple(words_of(name)), resource_family(name)
    numeric = [column for column in survey.free if column.is_numeric or (column.numbers and column.family)]
    amounts = [column for column in numeric if not column.unit.per]
    own = [each for each in amounts if each.heading.words in (words, ("unit", *words), (*words, "per", "unit"))]
    kin = _of_one_unit([column for column in numeric if family and column.family == family])
    return own or list(filter(_is_plain, kin)), kin or _unknown_amounts(survey, numeric)


def _of_one_unit(columns: list[Profile]) -> list[Profile]:
    """A row's total is a last resort."""
    return [column for column in columns if not column.heading.is_line_total] or columns


def _is_of_the_purchase(column: Profile, name: str) -> bool:
    """As `Bid price` and `Shipping mass` are, and `Repair cost` is not."""
    is_kin = bool(column.family) and column.family == resource_family(name)
    return is_kin and not column.unit.per and not is_running_cost(column.header)


def _is_plain(column: Profile) -> bool:
    return is_plain_amount(" ".join(column.heading.words)) and not column.unit.per


def _unknown_amounts(survey: Survey, numeric: list[Profile]) -> list[Profile]:
    unknown = [each for each in numeric if not (each.heading.key or each.family or is_label(each))]
    return [] if survey.is_behind_file else [each for each in unknown if each.sort in (Sort.OTHER, Sort.REMARK)]


def sum_spare_columns(survey: Survey) -> None:
    """Behind a problem file, any column of plain amounts is a resource. Of a sheet by itself, only the price is."""
    if survey.goal.mode == Mode.SHEET and not any(each.family == "cost" for each in survey.resources.values()):
        prices, _ = _columns_for(survey, "cost")
        if len(prices) == 1 and prices[0] in survey.unasked and _can_be_summed(survey, "cost", prices[0]):
            survey.resources["cost"] = prices[0]
    for column in survey.free if survey.is_behind_file else ():
        name = simplified(column.header)
        is_new = name not in survey.resources and name not in survey.columns
        if is_new and not is_label(column) and _can_be_summed(survey, name, column):
            survey.resources[name] = column


def _can_be_summed(survey: Survey, name: str, column: Profile) -> bool:
    """Under a header without a unit, `24 V` or `10k` is a rating rather than something to add up."""
    if not column.is_numeric:
        return False
    layout, kinds = survey.layout(resources=survey.resources | {name: column}), set()
    for row in survey.parts:
        amount, written = layout.value_or_none(row, name, column), column.written(row)
        if amount is None or not 0 <= amount.value <= 1e100:
            return False
        unit = written and written.unit
        is_shown = isinstance(row.cell(column.position), Number) or column.unit_text or column.heading.unit
        if unit and not (is_shown or unit == PERCENT or unit.kind == MONEY):
            return False
        kinds.add(
            amount.unit.base if amount.unit.kind == MONEY and not survey.keys.exchange_rates else amount.unit.kind
        )
    return len(kinds - {""}) < 2


def ask_about_numbers(survey: Survey) -> None:
    _require_known_names(survey)
    _ask_about_currencies(survey)
    figures = {column for _, column in survey.layout().figures()}
    columns = [each for each in survey.profiles if each in figures and not proven_mark(each.numbers)]
    unsure = ((column, number) for column in columns for number in column.numbers if number.is_ambiguous)
    if not survey.keys.decimal and (first := next(unsure, None)):
        _settle_decimal_mark(survey, *first)


def _settle_decimal_mark(survey: Survey, column: Profile, number: Written) -> None:
    """A column that is not read may prove the mark, or cast doubt on the point of a comma-separated file."""
    read = set(survey.profiles) - set(survey.free)
    elsewhere = _proven_mark(each for each in survey.free if each.heading.unit)
    mark, sensible = survey.layout().decimal_mark(column), _mark_by_sense(survey, read)
    is_proven = any(map(_proves_a_mark, read))
    rival = sensible or (elsewhere if "," in number.text and not is_proven else None)
    if mark is None and (found := elsewhere or (not is_proven and sensible)):
        survey.settle(decimal=found)
    elif mark is None or rival not in (None, mark):
        _ask_about_decimal_mark(survey, column, number)


def _mark_by_sense(survey: Survey, read: set[Profile]) -> str | None:
    """Nobody gives several prices, or lives in hours, to exactly three decimals. Their mark groups the thousands."""
    columns = [each for each in (*survey.prices, *survey.lives) if each in read and _is_given_whole(each)]
    texts = {number.text for column in columns for number in column.numbers if number.is_ambiguous}
    marks = {"." if "," in text else "," for text in texts}
    return marks.pop() if len(texts) > 1 and len(marks) == 1 and not survey.is_behind_file else None


def _proves_a_mark(column: Profile) -> bool:
    return any(number.proves for number in column.numbers)


def _is_given_whole(column: Profile) -> bool:
    is_whole = column.unit == HOUR or (column.unit.kind == MONEY and column.unit.multiple == 1)
    return is_whole and not proven_mark(column.numbers)


def _proven_mark(columns: Iterable[Profile]) -> str | None:
    return proven_mark(number for column in columns for number in column.numbers)


def _ask_about_decimal_mark(survey: Survey, column: Profile, number: Written) -> None:
    values = {mark: f"{value.normalize():f}" for mark, value in number.readings.items()}
    answers = [Answer(f"it is {value}", {"decimal": mark}) for mark, value in values.items()]
    row = next(row for row in column.rows if column.text(row) == number.text)
    seen = f"{number.text!r} could be {' or '.join(sorted(values.values(), key=float))}"
    survey.ask("decimal", [column], seen, "Which is it?", answers, row=row)


def _require_known_names(survey: Survey) -> None:
    known = [*survey.columns, *survey.resources]
    for key in ("factors", "units") if not survey.questions or survey.is_behind_file else ():
        for name in set(getattr(survey.keys, key) or {}) - set(known):
            cause = f"'{key}:' names {name!r}, which is not a column{suggestion(name, known)}"
            raise InputError(f"{survey.table.place()}: {cause}")


def _ask_about_currencies(survey: Survey) -> None:
    column = survey.column("currency")
    if column is None or survey.keys.exchange_rates or len({text.upper() for text in column.texts}) < 2:
        return
    del survey.columns["currency"]
    if any(each.family == "cost" for each in survey.resources.values()):
        rates = f"--set exchange_rates.{column.texts[0]}=1 --set exchange_rates.{column.texts[1]}=RATE"
        seen = f"{column.name!r} has several currencies ({column.examples()}), and no 'exchange_rates:' are given"
        asked = f"To convert them, give the worth of each, as in {rates}. Or shall they be added up as they stand?"
        answer = Answer("the amounts are all in one currency already", ignoring([column]))
        survey.ask("currencies", [column], seen, asked, [answer], "they are added up as if they were one")
