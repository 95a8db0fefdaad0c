"""Rows that are totals of other rows: known by their labels, or because their numbers add up."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto

from redga.files.catalog.columns import COMPONENT, SUBSYSTEM, Column
from redga.files.catalog.rows import is_kept
from redga.files.catalog.table import CatalogTable
from redga.files.doubts import LIFE_KEYS
from redga.files.findings import hint
from redga.files.sheets.cells import Row
from redga.files.units import NUMBER

_TOTAL_WORD = re.compile(r"(grand|sub)?totals?|totaux|sum|σ|(zwischen|gesamt)?summe|gesamt|rollup")  # noqa: RUF001
_STATISTIC_WORD = re.compile(r"average|avg|mean|median")
_WHOLE_WORD = re.compile(r"system|overall|all|whole|complete|entire|combined|aggregate|assembly|plant|top|level")
_LINK_WORD = re.compile(r"grand|sub|sous|for|of|the|subsystems?|parts|components|items|series|predicted|bom")

# For each key, a function of a part's figure that adds up over parts in series.
_ADDITIVE: dict[str, Callable[[float], float]] = {
    "failure_rate": lambda rate: rate,
    "mtbf": lambda time: 1 / time,
    "reliability": lambda chance: -math.log(chance),
    "availability": lambda chance: -math.log(chance),
    "unreliability": lambda chance: -math.log1p(-chance),
    "unavailability": lambda chance: -math.log1p(-chance),
}
# Totals are often rounded. Without a label to back it, only a close match is more than chance.
_TOLERANCE_WITH_LABEL = 0.05
_TOLERANCE = 0.005


class _Label(Enum):
    TOTAL = auto()  # "Pump total"
    WHOLE = auto()  # "System", "Pump assembly", or a part without a name
    NONE = auto()


def skip_totals(table: CatalogTable) -> None:
    totals = _Totals(table)
    table.skip(totals.named(), "a total")
    totals.settle_by_numbers()


class _Totals:
    def __init__(self, table: CatalogTable) -> None:
        self.table = table
        self.subsystem, self.component = table.column(SUBSYSTEM), table.column(COMPONENT)
        self.quantity = table.column("quantity")
        self.lives = table.columns_for(*_ADDITIVE)
        self.amounts = [
            column for column in table.columns if column.resource or (column.is_free and not column.is_label)
        ]
        self.header_words = {word for column in table.columns for word in _words(column.header)}
        self.names = {_stem(_words(str(name.value))) for name in table.subsystems.values()}
        self.figures: dict[tuple[int, int], float | None] = {}

    def named(self) -> Iterator[Row]:
        """The rows that are labelled as totals and name no part of their own."""
        has_life = self.table.columns_for(*LIFE_KEYS)
        for row in self.table.rows:
            labels = [str(cell) for cell in row.cells[: self._last_label(row) + 1] if cell != ""]
            labels = [label for label in labels if self._label(label, statistics=True) == _Label.TOTAL]
            if labels and not is_kept(self.table, row):
                is_lifeless = all(self.table.is_blank(row, column) for column in has_life)
                is_nameless = self.component is None or self.table.is_blank(row, self.component)
                could_be_part = labels[0].lower() == "sum" and self.component is None
                if is_lifeless or (is_nameless and not could_be_part):
                    yield row

    def _last_label(self, row: Row) -> int:
        """A label is in a column of names or, beside an empty one, anywhere before the first number."""
        names = [column for column in (self.subsystem, self.component) if column]
        if self.component and not self.table.is_blank(row, self.component):
            return max(column.position for column in names)
        return max(*(column.position for column in names), min((each.position for each in self.lives), default=0))

    def _label(self, text: str, statistics: bool = False) -> _Label:
        words = _words(text)
        totals = [word for word in words if _TOTAL_WORD.fullmatch(word) or (statistics and _is_statistic(words))]
        rest = [word for word in words if word not in totals and not _LINK_WORD.fullmatch(word)]
        own = [word for word in rest if not _WHOLE_WORD.fullmatch(word)]
        without_totals = [word for word in words if word not in totals]
        names_another = any(_stem(name) in self.names for name in (without_totals, rest, own) if name != words)
        if totals and (names_another or set(own) <= self.header_words):
            return _Label.TOTAL
        return _Label.WHOLE if own != rest and (names_another or not own) else _Label.NONE

    def _label_of(self, row: Row, is_alone: bool) -> _Label:
        """A subsystem's own name counts only if the row is its only one."""
        part, subsystem = self.table.text(row, self.component), self.table.subsystem_of(row)
        labels = {self._label(part), self._label(subsystem) if is_alone else _Label.NONE}
        if (self.component and self.table.is_blank(row, self.component)) or (part == subsystem and not is_alone):
            labels.add(_Label.WHOLE)
        return min(labels, key=lambda label: label.value)

    def settle_by_numbers(self) -> None:
        groups = list(self.table.parts_by_subsystem().values())
        labels = {row.number: self._label_of(row, len(rows) == 1) for rows in groups for row in rows}
        leaves = [[row for row in rows if labels[row.number] == _Label.NONE] for rows in groups]
        suspects = self._unlabelled_sums(leaves)
        leaves = [[row for row in rows if row.number not in suspects] for rows in leaves]
        everything = [row for rows in leaves for row in rows]
        for index, rows in enumerate(groups):
            blocks = [leaves[index], *(_neighbours(leaves, index) if len(rows) == 1 else []), everything]
            for row in rows:
                label = labels[row.number]
                if not is_kept(self.table, row) and (label != _Label.NONE or row.number in suspects):
                    adds_up = row.number in suspects or any(self._is_sum(row, block, label) for block in blocks)
                    self._settle(row, label, adds_up, is_alone=len(rows) == 1)

    def _unlabelled_sums(self, groups: list[list[Row]]) -> set[int]:
        """A sum stands at either end of its rows, or as a subsystem of its own beside them."""
        found = set()
        for index, rows in enumerate(groups):
            if len(rows) == 1 and any(self._is_sum(rows[0], block) for block in _neighbours(groups, index)):
                found.add(rows[0].number)
            found |= self._sums_at_ends(rows)
        rest = sorted((row for rows in groups for row in rows if row.number not in found), key=lambda row: row.number)
        return found | self._sums_at_ends(rest)

    def _sums_at_ends(self, rows: list[Row]) -> set[int]:
        ends = [(rows[0], rows[1:]), (rows[-1], rows[:-1])] if rows else []
        return {row.number for row, others in ends if self._is_sum(row, others)}

    def _settle(self, row: Row, label: _Label, adds_up: bool, is_alone: bool) -> None:
        table = self.table
        name = " / ".join(filter(None, [table.subsystem_of(row), table.text(row, self.component)]))
        leave_out = hint("ignore_rows", [row.number])
        if adds_up and label != _Label.NONE:
            if label == _Label.WHOLE:
                cause = f"{name!r} is the sum of other rows, so it is left out"
                table.findings.warn(table.place(row), f"{cause}; confirm it with {leave_out}, or use 'keep_rows:'")
                table.spare_rows.append(row)
            table.skip([row], "the sum of other rows")
        elif adds_up or label == _Label.TOTAL or (is_alone and self._label(table.subsystem_of(row)) == _Label.WHOLE):
            sign = "its numbers are the sum of other rows'" if adds_up else "it is named like a total"
            settle = f"leave it out with {leave_out}, or list it under 'keep_rows:'"
            if len(table.rows) > 2:
                table.findings.warn(table.place(row), f"{name!r} is read as a part, but {sign}; {settle}")

    def _is_sum(self, row: Row, others: Sequence[Row], label: _Label = _Label.NONE) -> bool:
        """With a label, the reliability is proof enough, or else any amount. Without one, every number must fit."""
        lives = [column for column in self.lives if self._figure(row, column)]
        amounts = [column for column in self.amounts if self._figure(row, column)]
        if label != _Label.NONE:
            return any(self._adds_up(row, others, column, _TOLERANCE_WITH_LABEL) for column in lives or amounts)
        if len(others) < 2 or not lives:
            return False
        fit = any(self._adds_up(row, others, column, _TOLERANCE) for column in lives)
        return fit and all(self._adds_up(row, others, column, _TOLERANCE) for column in amounts)

    def _adds_up(self, row: Row, others: Sequence[Row], column: Column, tolerance: float) -> bool:
        """As parts in series combine, or as a spreadsheet's SUM does; counting each row once, or by its quantity."""
        figures = [self._figure(other, column) or 0.0 for other in others]
        counts = [(self._figure(other, self.quantity) or 0.0) if self.quantity else 1.0 for other in others]
        for additive in (_ADDITIVE.get(column.key, float), float):
            try:
                total, terms = additive(self._figure(row, column) or 0.0), list(map(additive, figures))
            except (ValueError, ZeroDivisionError):
                continue
            sums = (sum(terms), sum(term * count for term, count in zip(terms, counts, strict=True)))
            if total and any(math.isclose(total, each, rel_tol=tolerance) for each in sums):
                return True
        return False

    def _figure(self, row: Row, column: Column) -> float | None:
        """A cell's number, near enough for this purpose, and without complaint if it has none."""
        if (row.number, column.position) not in self.figures:
            figure = None
            if written := self.table.written(row, column):
                readings = written.readings
                unit = written.unit or next((unit for unit in column.heading.units if not unit.kind), NUMBER)
                value = readings.get(self.table.decimal_mark(column) or ".") or next(iter(readings.values()))
                figure = float(value) * float(unit.size)
            self.figures[row.number, column.position] = figure
        return self.figures[row.number, column.position]


def _neighbours(groups: list[list[Row]], index: int) -> list[list[Row]]:
    return [groups[other] for other in (index - 1, index + 1) if 0 <= other < len(groups)]


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.lower())


def _stem(words: list[str]) -> str:
    return "".join(words).removesuffix("s")


def _is_statistic(words: list[str]) -> bool:
    return len(words) == 1 and bool(_STATISTIC_WORD.fullmatch(words[0]))
