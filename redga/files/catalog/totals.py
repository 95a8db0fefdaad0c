"""Rows that are totals of other rows: known by their labels, or because their numbers add up."""

import itertools
import re
from collections.abc import Iterator
from enum import IntEnum
from functools import cache

from redga.files.catalog.columns import COMPONENT, SUBSYSTEM
from redga.files.catalog.rows import is_kept
from redga.files.catalog.sums import Sums
from redga.files.catalog.table import CatalogTable
from redga.files.doubts import LIFE_KEYS
from redga.files.findings import and_more, hint
from redga.files.sheets.cells import Row

_TOTAL_WORD = re.compile(r"(grand|sub)?tot(als?|ale|aal|aux)?|sum|σ|(zwischen|gesamt)?summe|gesamt|rollup")  # noqa: RUF001
_STATISTIC_WORD = re.compile(r"average|avg|mean|median")
_SYSTEM_WORD = re.compile(r"system|overall|all|whole|entire")
_WHOLE_WORD = re.compile(rf"{_SYSTEM_WORD.pattern}|complete|combined|aggregate|assembly|assy|plant|top|level|result")
_LINK_WORD = re.compile(r"grand|sub|sous|for|of|the|subsystems?|parts|components|items|series|predicted|bom")
_PART_HEADER = re.compile(r"part|desc|item|model|^$", re.IGNORECASE)
# So many rows at most are compared with the whole list, which takes a pass over it for each.
_MOST_GRAND_TOTALS = 20

_Groups = list[list[Row]]


class _Label(IntEnum):
    NONE = 0
    POSSIBLE = 1  # "Fan assembly", "Total pressure probe"
    WHOLE = 2  # "System", "Pump assembly" beside "Pump", or a part without a name
    TOTAL = 3  # "Pump total"


def skip_totals(table: CatalogTable) -> None:
    totals = _Totals(table)
    table.skip(totals.named(), "a total")
    totals.settle_by_numbers()


class _Totals:
    def __init__(self, table: CatalogTable) -> None:
        self.table, self.sums = table, Sums(table)
        self.component = table.column(COMPONENT)
        self.part_columns = [column for column in table.columns if _PART_HEADER.search(column.header)]
        self.header_words = {word for column in table.columns for word in _words(column.header)}
        self.names = {_stem(_words(name)) for name in {str(name.value) for name in table.subsystems.values()}}
        self.label = cache(self._label)

    def named(self) -> Iterator[Row]:
        """The rows that are labelled as totals and name no part of their own."""
        table = self.table
        lives = table.columns_for(*LIFE_KEYS)
        # A label is in a column of names, or anywhere before the reliability, or in the row's first filled cell.
        last = max(column.position for column in [*table.columns_for(SUBSYSTEM, COMPONENT), *lives[:1]])
        for row in table.rows:
            is_lifeless = all(table.is_blank(row, column) for column in lives)
            is_nameless = self.component is None or table.is_blank(row, self.component)
            if is_kept(table, row) or not (is_lifeless or is_nameless):
                continue
            first = next(cell for cell in row.cells if cell != "")
            texts = [cell for cell in (first, *row.cells[: last + 1]) if isinstance(cell, str) and cell]
            labels = [text for text in texts if self.label(text, True) == _Label.TOTAL]
            could_be_part = self.component is None and not is_lifeless
            if labels and not (could_be_part and self._is_doubtful(row, labels[0])):
                yield row

    def _is_doubtful(self, row: Row, label: str) -> bool:
        """`Sum` may be a subsystem, and `Total` a supplier or `Average` a grade beside a subsystem's name."""
        subsystem = self.table.text(row, self.table.column(SUBSYSTEM))
        is_a_name = label == subsystem or (not subsystem and label in self._part_texts(row))
        return label.lower() == "sum" or not is_a_name

    def _part_texts(self, row: Row) -> list[str]:
        """What stands for a part's name where no column gives one."""
        return [self.table.text(row, column) for column in self.part_columns]

    def _label(self, text: str, may_be_statistic: bool = False) -> _Label:
        words = _words(text)
        if may_be_statistic and len(words) == 1 and _STATISTIC_WORD.fullmatch(words[0]):
            return _Label.TOTAL
        others = [word for word in words if not _TOTAL_WORD.fullmatch(word)]
        rest = [word for word in others if not _LINK_WORD.fullmatch(word)]
        own = [word for word in rest if not _WHOLE_WORD.fullmatch(word)]
        names_another = any(_stem(name) in self.names for name in (others, rest, own) if name != words)
        if others != words:
            ends_in_total = re.fullmatch(r"(sub)?totals?", words[-1])
            return _Label.TOTAL if names_another or ends_in_total or set(own) <= self.header_words else _Label.POSSIBLE
        if own != rest:
            return _Label.WHOLE if names_another or not own else _Label.POSSIBLE
        return _Label.NONE

    def _label_of(self, row: Row, is_alone: bool) -> _Label:
        """A subsystem's own name counts only if the row is its only one."""
        table = self.table
        part, subsystem = table.text(row, self.component), table.subsystem_of(row)
        labels = [self.label(part), self.label(subsystem, True) if is_alone else _Label.NONE]
        if self.component is None:
            labels += [_Label.WHOLE for text in self._part_texts(row) if self.label(text) == _Label.TOTAL]
        elif table.is_blank(row, self.component) or (part == subsystem and not is_alone):
            labels.append(_Label.WHOLE)
        return max(labels)

    def settle_by_numbers(self) -> None:
        groups = list(self.table.parts_by_subsystem().values())
        labels = {row.number: self._label_of(row, len(rows) == 1) for rows in groups for row in rows}
        runs = _runs_beside(self.table.parts(), labels)
        leaves = [[row for row in rows if labels[row.number] < _Label.WHOLE] for rows in groups]
        suspects = self._sums_without_label(leaves)
        for row in itertools.chain(*leaves):
            if any(self.sums.is_beyond_chance(row, run) for run in runs.get(row.number, [])):
                suspects.add(row.number)
        leaves = [[row for row in rows if row.number not in suspects] for rows in leaves]
        everything = list(itertools.chain(*leaves))
        found, unexplained = [], 0
        for index, rows in enumerate(groups):
            for row in (row for row in rows if not is_kept(self.table, row)):
                if labels[row.number] >= _Label.WHOLE:
                    blocks = [leaves[index], *(_neighbours(leaves, index) if len(rows) == 1 else []), *runs[row.number]]
                    adds_up = any(self.sums.bears_out_label(row, block) for block in blocks)
                    unexplained += not adds_up
                    if adds_up or (unexplained <= _MOST_GRAND_TOTALS and self.sums.bears_out_label(row, everything)):
                        found.append(row)
                    elif labels[row.number] == _Label.TOTAL or (len(rows) == 1 and self._names_the_system(row)):
                        self._warn_of_part(row, "it is named like a total")
                elif row.number in suspects:
                    self._warn_of_part(row, "its numbers are the sum of other rows'")
        self._leave_out(found, labels)

    def _sums_without_label(self, groups: _Groups) -> set[int]:
        """Such a sum stands at either end of its rows, or as a subsystem of its own beside them."""
        found = set()
        for index, rows in enumerate(groups):
            if len(rows) == 1 and any(
                self.sums.is_beyond_chance(rows[0], block) for block in _neighbours(groups, index)
            ):
                found.add(rows[0].number)
            found |= self._sums_at_ends(rows)
        rest = sorted((row for rows in groups for row in rows if row.number not in found), key=lambda row: row.number)
        return found | self._sums_at_ends(rest)

    def _sums_at_ends(self, rows: list[Row]) -> set[int]:
        ends = [(rows[0], rows[1:]), (rows[-1], rows[:-1])] if rows else []
        return {row.number for row, others in ends if self.sums.is_beyond_chance(row, others)}

    def _names_the_system(self, row: Row) -> bool:
        words = [word for word in _words(self.table.subsystem_of(row)) if not _LINK_WORD.fullmatch(word)]
        return any(map(_SYSTEM_WORD.fullmatch, words)) and all(map(_WHOLE_WORD.fullmatch, words))

    def _name(self, row: Row) -> str:
        return " / ".join(filter(None, [self.table.subsystem_of(row), self.table.text(row, self.component)]))

    def _warn_of_part(self, row: Row, sign: str) -> None:
        if len(self.table.rows) > 2:
            settle = f"leave it out with {hint('ignore_rows', [row.number])}, or list it under 'keep_rows:'"
            cause = f"{self._name(row)!r} is read as a part, but {sign}"
            self.table.findings.warn(self.table.place(row), f"{cause}; {settle}")

    def _leave_out(self, rows: list[Row], labels: dict[int, _Label]) -> None:
        table = self.table
        if doubtful := [row for row in rows if labels[row.number] != _Label.TOTAL]:
            cause = f"{self._name(doubtful[0])!r} is the sum of other rows, so it is left out"
            settle = f"confirm it with {hint('ignore_rows', [row.number for row in doubtful])}, or use 'keep_rows:'"
            table.findings.warn(table.place(doubtful[0]) + and_more(doubtful, "row"), f"{cause}; {settle}")
            table.spare_rows += doubtful
        table.skip(rows, "the sum of other rows")


def _runs_beside(rows: list[Row], labels: dict[int, _Label]) -> dict[int, _Groups]:
    """For each labelled row, the rows without a label that come just before it, and those just after."""
    runs: dict[int, _Groups] = {}
    run: list[Row] = []
    for row in rows:
        if labels[row.number] == _Label.NONE:
            run.append(row)
        else:
            before, run = run, []
            runs[row.number] = [before, run]  # the second fills as the loop goes on
    return runs


def _neighbours(groups: _Groups, index: int) -> _Groups:
    return [groups[other] for other in (index - 1, index + 1) if 0 <= other < len(groups)]


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text.lower().replace("∑", " sum ").replace("roll-up", "rollup"))


def _stem(words: list[str]) -> str:
    return "".join(words).removesuffix("s")
