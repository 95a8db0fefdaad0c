"""Whether one row's numbers are the sum of other rows'."""

import math
from collections.abc import Callable, Sequence

from redga.files.catalog.columns import Column
from redga.files.catalog.table import CatalogTable
from redga.files.problem.law_keys import QUANTITY
from redga.files.quantities.units import NUMBER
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
# Totals are often rounded. Without a label to back it, only a close match is more than chance.
_LOOSE = 0.05
_CLOSE = 0.005


class Sums:
    def __init__(self, table: CatalogTable) -> None:
        self.table = table
        self.quantity = table.column(QUANTITY)
        self.lives = table.columns_for(*_ADDITIVE)
        self.amounts = [each for each in table.columns if each.resource or (each.is_free and not each.is_label)]
        self._figures: dict[tuple[int, int], float] = {}

    def bears_out_label(self, row: Row, others: Sequence[Row]) -> bool:
        """For a row that is named like a total: its reliability is proof enough, or else any amount."""
        lives, amounts = self._filled(row, self.lives), self._filled(row, self.amounts)
        tolerance = _LOOSE if len(others) > 1 else _CLOSE
        fits = any(self._adds_up(row, others, column, tolerance) for column in lives or amounts)
        return fits and not any(self._falls_short(row, others, column) for column in amounts if column.is_named)

    def is_beyond_chance(self, row: Row, others: Sequence[Row]) -> bool:
        """For a row with a name of its own: its reliability must fit, and so must each amount that is limited."""
        if len(others) < 2:
            return False
        lives = [column for column in self._filled(row, self.lives) if self._adds_up(row, others, column, _CLOSE)]
        if not lives:
            return False
        amounts = self._filled(row, self.amounts)
        fitting = [column for column in amounts if self._adds_up(row, others, column, _CLOSE)]
        misfits = [column for column in amounts if column not in fitting]
        if any(column.is_named for column in misfits):
            return False
        # Columns that are in proportion to each other are one piece of evidence.
        shares = {round(self._figure(others[0], each) / self._figure(row, each), 6) for each in (lives[0], *fitting)}
        if len(shares) > 1 or len(others) > 2:
            return True
        return not misfits and not self._is_round(row, others, lives[0])

    def _is_round(self, row: Row, others: Sequence[Row], column: Column) -> bool:
        """Of three round figures, one is often the sum of the others; and most often among one subsystem's parts."""
        digits = len(f"{self._figure(row, column):.5e}".partition("e")[0].replace(".", "").rstrip("0"))
        is_among_them = self.table.subsystem_of(row) == self.table.subsystem_of(others[0])
        return digits <= (2 if is_among_them else 1)

    def _falls_short(self, row: Row, others: Sequence[Row], column: Column) -> bool:
        """No total costs less than one of its parts."""
        largest = max((self._figure(other, column) for other in others), default=0.0)
        return self._figure(row, column) < largest * (1 - _LOOSE)

    def _adds_up(self, row: Row, others: Sequence[Row], column: Column, tolerance: float) -> bool:
        """As parts in series combine, or as a spreadsheet's SUM does; counting each row once, or by its quantity."""
        figures = [self._figure(other, column) for other in others]
        counts = [self._figure(other, self.quantity) if self.quantity else 1.0 for other in others]
        for additive in (_ADDITIVE.get(column.key, float), float):
            try:
                total, terms = additive(self._figure(row, column)), list(map(additive, figures))
            except (ValueError, ZeroDivisionError):
                continue
            sums = (sum(terms), sum(term * count for term, count in zip(terms, counts, strict=True)))
            if total and any(math.isclose(total, each, rel_tol=tolerance) for each in sums):
                return True
        return False

    def _filled(self, row: Row, columns: Sequence[Column]) -> list[Column]:
        return [column for column in columns if self._figure(row, column)]

    def _figure(self, row: Row, column: Column) -> float:
        """A cell's number, near enough for this purpose; 0 if it has none."""
        cell = (row.number, column.position)
        if cell not in self._figures:
            self._figures[cell] = 0.0
            if written := self.table.written(row, column):
                unit = written.unit or next((unit for unit in column.heading.units if not unit.kind), NUMBER)
                values = set(written.readings.values())
                value = values.pop() if len(values) == 1 else written.readings[self.table.decimal_mark(column) or "."]
                self._figures[cell] = float(value) * float(unit.size)
        return self._figures[cell]
