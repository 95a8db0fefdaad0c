"""Rows whose figures are the sum of other rows', though nothing labels them as totals."""

import itertools
import math
import re
from collections.abc import Callable, Iterator

from redga.files.catalog.keys import in_order
from redga.files.catalog.layout import rounding_of
from redga.files.catalog.questions import Answer
from redga.files.catalog.rows import is_listed, select_rows
from redga.files.catalog.survey.state import Profile, Survey
from redga.files.catalog.table import skipped
from redga.files.catalog.vocabulary import names_levels, names_outline
from redga.files.fields import plain_words
from redga.files.messages import and_more
from redga.files.sheets.cells import Row

# For each key, a function of a part's figure that adds up over parts in series.
_ADDITIVE: dict[str, Callable[[float], float]] = {
    "failure_rate": lambda rate: rate,
    "mtbf": lambda time: 1 / time,
    "reliability": lambda chance: -math.log(chance),
    "availability": lambda chance: -math.log(chance),
    "unreliability": lambda chance: -math.log1p(-chance),
    "unavailability": lambda chance: -math.log1p(-chance),
}
_WHOLE = re.compile(
    r"system[e]?|sistema|overall|all|whole|entire|complete|combined|aggregate|assembly|assy|plant|top|level|result"
    r"|anlage|ensemble|conjunto|the|of"
)
# Totals are often rounded. Without a name to back it, only a close match is more than chance.
_LOOSE = 0.05
_CLOSE = 0.005


class _Sums:
    """Running sums of the parts' figures, so that any run of rows is added up at once."""

    def __init__(self, survey: Survey, rows: list[Row]) -> None:
        layout = survey.layout()
        self.survey, self.rows, self.layout = survey, rows, layout
        amounts = [
            (name, column) for name, column in layout.resources.items() if name in (*survey.goal.resources, "cost")
        ]
        self.figures = [[self._hazard(row) for row in rows]]
        self.figures += [[layout.size(row, *amount) or 0.0 for row in rows] for amount in amounts]
        counts = [layout.size(row, "quantity", layout.column("quantity")) or 1.0 for row in rows]
        self.sums = [
            [
                [0.0, *itertools.accumulate(map(math.prod, zip(figures, weights, strict=True)))]
                for weights in ([1.0] * len(rows), counts)
            ]
            for figures in self.figures
        ]

    def _hazard(self, row: Row) -> float:
        key, column = self.layout.life_of(row)
        try:
            hazard = _ADDITIVE[key](self.layout.size(row, key, column) or 0.0) if key in _ADDITIVE else 0.0
        except (ValueError, ZeroDivisionError):
            return 0.0
        return hazard if math.isfinite(hazard) else 0.0

    def _adds_up(self, figure: int, index: int, run: range, tolerance: float) -> bool:
        """Counting each row once, or by its quantity."""
        total = self.figures[figure][index]
        return bool(total) and any(
            math.isclose(total, sums[run.stop] - sums[run.start], rel_tol=tolerance) for sums in self.sums[figure]
        )

    def bears_out_name(self, index: int, run: range) -> bool:
        """For a row that is named like a whole, its reliability is proof enough, if it costs no less than its parts."""
        amounts = range(1, len(self.figures))
        if not run or any(
            0 < self.figures[each][index] < self.figures[each][run[0]] * (1 - _LOOSE) for each in amounts
        ):
            return False
        tolerance = _LOOSE if len(run) > 1 else _CLOSE
        return any(self._adds_up(each, index, run, tolerance) for each in ([0] if self.figures[0][index] else amounts))

    def is_beyond_chance(self, index: int, run: range) -> bool:
        """For a row with a name of its own, every figure must fit. Of three round figures, two often make the third."""
        if len(run) < 2 or not self._adds_up(0, index, run, _CLOSE):
            return False
        amounts = [each for each in range(1, len(self.figures)) if self.figures[each][index]]
        if not all(self._adds_up(each, index, run, _CLOSE / 5) for each in amounts):
            return False
        row = self.rows[index]
        key, column = self.layout.life_of(row)
        digits = len(f"{self.layout.size(row, key, column):.5e}".partition("e")[0].replace(".", "").rstrip("0"))
        if amounts:
            return len(run) > 2 or digits > 2 or _may_be_parent(row)
        return digits > 2 and self._adds_up(0, index, run, min(_CLOSE, max(1e-4, 2 * rounding_of(column, row))))


def ask_about_sums(survey: Survey) -> None:
    if survey.has_rows("modes"):
        return
    if parents := {row.number: row for row in _parents(survey)}:
        _ask(survey, list(parents.values()), "it is read as a part", "has figures, and other rows under it")
    else:
        _ask_about_figures(survey)


def _ask_about_figures(survey: Survey) -> None:
    owners = {row.number: name for name, group in survey.groups.items() for row in group.parts}
    named = {row.number for row in survey.parts if _is_named_like_a_whole(survey, row, owners[row.number])}
    found = _sums(survey, owners, named)
    _ask(survey, [row for row in found if row.number not in named], "it is read as a part")
    if wholes := [row for row in found if row.number in named]:
        _ask(survey, wholes, "it is left out")
        left_out = [range(row.number, row.number + 1) for row in wholes]
        survey.settle(ignore_rows=in_order([*(survey.keys.ignore_rows or []), *left_out]))
        survey.selection = select_rows(survey.table, survey.keys)
        survey.regroup()


def _sums(survey: Survey, owners: dict[int, str], named: set[int]) -> list[Row]:
    """Subtotals, and then the total of what is left."""
    subtotals = {row.number: row for row in _sums_among(survey, survey.parts, owners, named)}
    rest = [row for row in survey.parts if row.number not in subtotals]
    return [*subtotals.values(), *_sums_among(survey, rest, owners, named)] if subtotals else []


def _parents(survey: Survey) -> Iterator[Row]:
    """In an indented list, the rows that the next one lies under: by its `Level`, or as 2.1 lies under 2."""
    columns = [] if survey.is_behind_file else [each for each in survey.profiles if names_outline(each.title)]
    for column, (row, below) in itertools.product(columns, itertools.pairwise(survey.parts)):
        if _lies_under(column, column.text(below), column.text(row)) and not is_listed(row, survey.keys.keep_rows):
            yield row


def _lies_under(column: Profile, text: str, above: str) -> bool:
    if names_levels(column.header) and text.isdecimal() and above.isdecimal():
        return int(text) == int(above) + 1
    return bool(above) and text.startswith(f"{above}.")


def _may_be_parent(row: Row) -> bool:
    return bool(re.search(r"(?i)\b(assembly|assy)\b", " ".join(map(str, row.cells[:3]))))


def _is_named_like_a_whole(survey: Survey, row: Row, subsystem: str) -> bool:
    """`System`, `Pump assembly` beside `Pump`, or a part without a name."""
    component, is_alone = survey.column("component"), len(survey.groups[subsystem].parts) == 1
    if is_alone and all(map(_WHOLE.fullmatch, plain_words(subsystem))):
        return True
    if component is None or component in survey.columns["subsystem"]:
        return False
    own = [word for word in plain_words(component.text(row)) if not _WHOLE.fullmatch(word)]
    return not own or (own == plain_words(subsystem) and not is_alone)


def _sums_among(survey: Survey, rows: list[Row], owners: dict[int, str], named: set[int]) -> Iterator[Row]:
    sums = _Sums(survey, rows)
    sizes = [len(list(run)) for _, run in itertools.groupby(owners[row.number] for row in rows)]
    edges = [0, 0, *itertools.accumulate(sizes), len(rows)]
    beside = _runs_beside_wholes(rows, named)
    for previous, start, stop, following in zip(edges, edges[1:], edges[2:], edges[3:], strict=False):
        for index in {start, stop - 1, *(each for each in range(start, stop) if each in beside)}:
            runs = [range(start, index), range(index + 1, stop), *beside.get(index, [])]
            runs += [range(previous, start), range(stop, following)] if stop - start == 1 else []
            runs += [range(index), range(index + 1, len(rows))] if index in (0, len(rows) - 1) else []
            test = sums.bears_out_name if rows[index].number in named else sums.is_beyond_chance
            if any(test(index, run) for run in runs) and not is_listed(rows[index], survey.keys.keep_rows):
                yield rows[index]


def _runs_beside_wholes(rows: list[Row], named: set[int]) -> dict[int, list[range]]:
    """For each row that is named like a whole: the rows up to the one before it, and up to the one after."""
    marks = [index for index, row in enumerate(rows) if _may_be_parent(row) or row.number in named]
    return {
        mark: [range(before + 1, mark), range(mark + 1, after)]
        for before, mark, after in zip([-1, *marks], marks, [*marks[1:], len(rows)], strict=False)
    }


def _ask(survey: Survey, rows: list[Row], assumed: str, cause: str = "is the sum of other rows") -> None:
    if rows:
        rows = sorted(rows, key=lambda row: row.number)
        numbers = [row.number for row in rows]
        answers = [Answer("it is a total", {"ignore_rows": numbers}), Answer("it is a part", {"keep_rows": numbers})]
        seen = f"{skipped(rows[:1], '')[0].text!r} in row {numbers[0]}{and_more(rows, 'row')} {cause}"
        survey.ask("sum", [], seen, "Is it a total?", answers, assumed, rows[0])
