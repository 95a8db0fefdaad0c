"""Warnings about what a catalog says only in words: a unit in its title, or a vote in a name or a remark."""

import re
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal

from redga.files.catalog.columns import SUBSYSTEM, Column
from redga.files.catalog.notation import is_unmistakable_voting, mentioned_voting
from redga.files.catalog.table import CatalogTable, Value
from redga.files.findings import hint, inline
from redga.files.headings import combined, read_heading
from redga.files.quantities.times import RATE_KEYS, TIMED_KEYS, Clock, Measured
from redga.files.quantities.units import CLOCKS, Unit, parse_unit
from redga.files.sheets.cells import Row
from redga.model.measure import WITHOUT_REPAIR

_UNIT_PHRASE = re.compile(r"(?:\bin |\(|(?=\bper ))([^,;.()]*(?:[,.]\d[^,;.()]*)*)", re.IGNORECASE)
_LENGTH_OF_TIME = re.compile(r"(\d[\d,]*(?:\.\d+)?)[ -]?([^\W\d]+)")
_SUBJECTS = {"failure_rate": r"rate|λ|lambda", "mtbf": r"mt[bt]f|life|times", "mttr": r"mttr|repair|times"}
_LONGEST_NOTE = 500


def warn_of_mentioned_k(
    table: CatalogTable, name: str, rows: Sequence[Row], settings: Mapping[str, Value], is_confirmed: bool
) -> None:
    """As in the name `Sensors (2oo3)`, or the remark `2 of 3 must work`."""
    if is_confirmed or "demand" in settings:
        return
    k = settings["k"].value if "k" in settings else 1
    columns = [
        column for column in table.columns if column.key == SUBSYSTEM or (column.is_free and not column.resource)
    ]
    for row in rows:
        for column in columns:
            text = table.text(row, column)
            voting = mentioned_voting(text)
            if voting and voting.k != k and (column.key or not is_unmistakable_voting(text)):  # else told by column
                cause = f"mentions k = {voting.k}, but the subsystem's k is {k}"
                settle = f"give the right one, as in 'subsystems: [{inline({'name': name, 'k': str(voting.k)})}]'"
                table.findings.warn(table.place(row, column), f"{cause}; {settle}")
                return


def warn_of_mentioned_units(table: CatalogTable, clock: Clock) -> None:
    """As in the title `MTBF in thousands of hours`, over a column that gives no unit."""
    settled = {*table.units, *(table.section.factors or {})}
    for column in table.columns_for(*TIMED_KEYS):
        if column.key in clock.bare_keys and column.key not in settled and not column.has_unit:
            for row, unit in _units_in_notes(table, column):
                if unit.size != 1:
                    cause = f"mentions {unit.text!r}, but {column.header!r} is read without a unit"
                    settle = f"give it, as in {hint('units', {column.key: unit.text})}"
                    table.findings.warn(table.place(row), f"{cause}; {settle}")
                    break
    if clock.mission_time and not table.section.reliability_at:
        _warn_of_mentioned_time(table, clock)


def _notes(table: CatalogTable, subject: str) -> Iterator[tuple[Row, str]]:
    for row in table.notes:
        text = " ".join(map(str, row.cells))[:_LONGEST_NOTE]
        if re.search(subject, text, re.IGNORECASE):
            yield row, text


def _units_in_notes(table: CatalogTable, column: Column) -> Iterator[tuple[Row, Unit]]:
    found = [(row, combined(read_heading("", str(row.cell(column.position))).units)) for row in table.notes]
    for row, text in _notes(table, _SUBJECTS.get(column.key, column.key.partition("_")[2])):
        found += [(row, parse_unit(phrase)) for phrase in _UNIT_PHRASE.findall(text)]
    for row, unit in found:
        if unit and unit.kind in CLOCKS and unit.per == (column.key in RATE_KEYS):
            yield row, unit


def _warn_of_mentioned_time(table: CatalogTable, clock: Clock) -> None:
    columns = table.columns_for(*WITHOUT_REPAIR)
    if not columns or table.columns_for(*TIMED_KEYS) or any(unit.kind for unit in columns[0].heading.units):
        return
    for row, text in _notes(table, r"reliabilit|mission"):
        for number, word in _LENGTH_OF_TIME.findall(text):
            unit = parse_unit(word)
            if unit and unit.kind in CLOCKS and len(number) < 16 and float(number.replace(",", "")):
                time = Measured(Decimal(number.replace(",", "")), unit)
                if not clock.is_mission(time):
                    cause = f"mentions {time}, but {columns[0].header!r} is taken for the whole mission"
                    settle = f"give the time that it is quoted for, as in {hint('reliability_at', str(time))}"
                    table.findings.warn(table.place(row), f"{cause}; {settle}")
                return
