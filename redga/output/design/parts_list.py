"""A design as a parts list: a line for each part, with its quantity, the user's own columns and its totals."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from redga._version import VERSION
from redga.files import design_file
from redga.model.chances import spares_of
from redga.model.evaluation import Evaluation, line_amounts
from redga.model.filling import Tuned
from redga.model.parts.component import Component
from redga.model.problem import Problem
from redga.model.reading import IGNORED
from redga.model.subsystem import Subsystem
from redga.output.design.wording import design_line, in_own_unit, label
from redga.output.formats.workbook import Cell
from redga.output.reading.units import time_text

# A point before three digits may separate thousands, so such a cell stays text, and so does a code such as 007.
_PLAIN_NUMBER = re.compile(r"-?(?![1-9]\d{0,2}\.\d{3}$)(0|[1-9]\d{0,11})(\.\d{1,15})?([eE]-\d{1,2})?")


class Line(NamedTuple):
    subsystem: Subsystem
    part: Component  # at its chosen reliability, if it has a range
    quantity: int
    spares: int
    totals: dict[str, float]  # by resource


def lines_of(design: Evaluation) -> Iterator[Line]:
    """An installed part that the design removes has a line too."""
    problem = design.problem
    for subsystem, counts in zip(problem.subsystems, design.counts, strict=True):
        chosen = subsystem.at_reliabilities(counts.reliabilities) if isinstance(counts, Tuned) else subsystem
        waiting = subsystem.waiting(counts, spares_of(subsystem, counts))
        for index, part in enumerate(chosen.components):
            if counts[index] or part.installed:
                totals = dict(zip(problem.resources, line_amounts(chosen, counts, index), strict=True))
                yield Line(subsystem, part, counts[index], waiting[index], totals)


def parts_list_rows(design: Evaluation) -> list[list[Cell]]:
    """The header, the lines, and a row of totals. `redga.files.design_file` reads it back."""
    problem, lines = design.problem, list(lines_of(design))
    leading = _design_columns(problem, lines)
    totals: dict[str, list[Cell]] = {}
    for name in problem.resources:
        totals[f"total {label(problem, name)}"] = [_tidy(line.totals[name]) for line in lines]
    columns = leading | _own_columns(problem, lines, taken=[*design_file.COLUMNS, *leading, *totals]) | totals
    closing: dict[str, Cell] = {design_file.SUBSYSTEM: "Total", design_file.QUANTITY: sum(map(sum, design.counts))}
    closing |= {header: _tidy(design.resources[name]) for header, name in zip(totals, problem.resources, strict=True)}
    return [list(columns), *map(list, zip(*columns.values(), strict=True)), list(map(closing.get, columns))]


def _design_columns(problem: Problem, lines: Sequence[Line]) -> dict[str, list[Cell]]:
    """A column that is None in every line is left out."""
    rows = [_design_cells(problem, line) for line in lines]
    filled = {header for row in rows for header, cell in row.items() if cell is not None}
    headers = [header for header in rows[0] if header in filled] if rows else design_file.COLUMNS[:3]
    return {header: [row[header] for row in rows] for header in headers}


def _design_cells(problem: Problem, line: Line) -> dict[str, Cell]:
    part = line.part
    return {
        design_file.SUBSYSTEM: line.subsystem.name,
        design_file.PART: part.name,
        design_file.QUANTITY: line.quantity,
        design_file.SPARES: line.spares if line.subsystem.standby else None,
        design_file.CHOSEN: _in_full(part.reliability) if part.tuning else None,
        "installed": part.installed if problem.installed else None,
        "to add": line.quantity - part.installed if problem.installed else None,
        "description": None if problem.reading.cells else part.description or None,
    }


def _in_full(number: float) -> Cell:
    """A spreadsheet keeps 15 digits of a number, and a design on its limits may need them all."""
    return number if float(f"{number:.15g}") == number else repr(number)


def _own_columns(problem: Problem, lines: Sequence[Line], taken: Sequence[str]) -> dict[str, list[Cell]]:
    """The columns of the user's sheet. One that is headed like one of ours is marked, so as not to be read back."""
    cells = [problem.reading.cells.get((line.subsystem.name, line.part.name), {}) for line in lines]
    ours = {header.casefold() for header in taken}
    figures = {column.header for column in problem.reading.columns if column.role not in (IGNORED, "description")}
    columns = {}
    for header in dict.fromkeys(header for row in cells for header in row):
        shown = f"{header} (in the sheet)" if header.casefold() in ours else header
        columns[shown] = [_typed(row.get(header, ""), header in figures) for row in cells]
    return columns


def _typed(text: str, is_figure: bool) -> Cell:
    """A price of 12.50 is a number. In a column that was not read, 1.10 may be a version, and keeps its digits."""
    if _PLAIN_NUMBER.fullmatch(text) and (is_figure or text in (repr(float(text)), f"{float(text):.0f}")):
        return float(text)
    return text or None


def _tidy(total: float) -> float:
    """Without the noise of its summation."""
    return float(f"{total:.14g}")


def summary_rows(design: Evaluation, verdict: str) -> list[list[Cell]]:
    """What the design achieves, for a workbook's second sheet."""
    problem = design.problem
    figures = dict(zip(problem.measure, (design.reliability, design.unreliability), strict=True))
    figures |= {name: _tidy(total) for name, total in design.resources.items()}
    rows: list[list[Cell]] = [["figure", "value", "limit"], ["verdict", verdict.replace("\n", " "), None]]
    if problem.mission_time:
        rows.append(["mission time", time_text(problem, problem.mission_time), None])
    for name, figure in figures.items():
        limit = in_own_unit(problem, name, problem.limits[name]) if name in problem.limits else None
        rows.append([label(problem, name), in_own_unit(problem, name, figure), limit])
    rows += [["warning", warning, None] for warning in problem.warnings]
    return [*rows, ["design", design_line(design), None], ["made by", f"redga {VERSION}", None]]
