"""What `check` compares: the figures of a case, from stored results or from a summary."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from redga.analysis.levels import TUNED_TOLERANCE
from redga.analysis.records import LIMIT_PREFIX, MAXIMIZED, case_records
from redga.analysis.statistics import Sample, Share
from redga.analysis.summary import CaseSummary, summarize_folder
from redga.files.disk.escaping import inert
from redga.files.document import Document, to_number
from redga.files.sheets import read_sheet
from redga.model.errors import InputError
from redga.model.measure import WITH_REPAIR, WITHOUT_REPAIR

_TEXTS = ("experiment", "case", "objective")
_REQUIRED = (*_TEXTS, "trials", "feasible", "max", "mean", "min", "std")
_NUMBERS = (*_REQUIRED[len(_TEXTS) :], "optimum", "optimal", "mean_unreliability", "mean_unavailability")
_MOST_TRIALS = 10**7
_SAME = 1e-8


class Figures(NamedTuple):
    experiment: str
    case: str
    objective: str
    limits: dict[str, float]
    optimum: float | None
    feasible: Share
    optimal: Share | None
    loss_name: str
    losses: Sample  # lower is better
    slack: float = 0.0  # how far another proof of the same problem may put the optimum

    def same_problem(self, other: "Figures") -> bool:
        if inert(self.objective) != inert(other.objective) or self.limits.keys() != other.limits.keys():
            return False
        if not all(math.isclose(limit, other.limits[name], rel_tol=_SAME) for name, limit in self.limits.items()):
            return False
        if self.optimum is None or other.optimum is None:
            return True
        return math.isclose(self.optimum, other.optimum, rel_tol=_SAME, abs_tol=max(self.slack, other.slack))


def figures_of(summary: CaseSummary) -> Figures:
    """By way of its row of the summary, so that a folder and a file give the same figures."""
    (record,) = case_records([summary])
    numbers = {key: value for key, value in record.items() if isinstance(value, int | float)}
    figures = _figures(summary.stored.experiment, summary.stored.name, summary.problem.objective, numbers)
    optimum = summary.levels.optimum
    return figures._replace(
        slack=2 * TUNED_TOLERANCE * abs(optimum.loss) if optimum and summary.problem.is_tuned else 0.0
    )


def _figures(experiment: str, case: str, objective: str, numbers: Mapping[str, float]) -> Figures:
    """`numbers` has the row's cells that are not empty."""
    trials, feasible = int(numbers["trials"]), int(numbers["feasible"])
    loss_name, mean_loss = _mean_loss(objective, numbers)
    std = numbers.get("std", 0.0)
    # Many nines hide the span, and then the spread bounds it.
    span = max(numbers.get("max", 0.0) - numbers.get("min", 0.0), 0.0) or math.inf
    return Figures(
        experiment=experiment,
        case=case,
        objective=objective,
        limits={key.removeprefix(LIMIT_PREFIX): numbers[key] for key in numbers if key.startswith(LIMIT_PREFIX)},
        optimum=numbers.get("optimum"),
        feasible=Share(feasible, trials),
        optimal=Share(int(numbers["optimal"]), trials) if "optimal" in numbers else None,
        loss_name=loss_name,
        losses=Sample(feasible, mean_loss, std, span if std else 0.0),
    )


def _mean_loss(objective: str, numbers: Mapping[str, float]) -> tuple[str, float]:
    """Its name and its value."""
    mean = numbers.get("mean", 0.0)
    # A resource may be called availability, and is then minimised like any other.
    measure = WITH_REPAIR if "mean_unavailability" in numbers else WITHOUT_REPAIR
    if objective != measure.works:
        return (f"-{objective}", -mean) if numbers.get(MAXIMIZED) else (objective, mean)
    if mean < 1e-3:  # of the two chances, the smaller holds the digits
        return f"-{measure.works}", -mean
    return measure.fails, numbers.get(f"mean_{measure.fails}", 1 - mean)


def read_reference(path: Path) -> list[Figures]:
    if path.is_dir():
        summaries, damage = summarize_folder(path)
        if damage:
            raise InputError(damage[0])
        figures = list(map(figures_of, summaries))
    else:
        figures = _read_summary(path)
    if not figures:
        raise InputError(f"{path}: holds no results to check against")
    return figures


def _read_summary(path: Path) -> list[Figures]:
    sheet = read_sheet(path, _is_header)
    if sheet.header is None:
        raise InputError(
            f"{path}: not the output of `redga summarize --format csv`: it needs the columns {', '.join(_REQUIRED)}"
        )
    header, *rows = sheet.rows[sheet.header :]
    columns = list(map(str, header.cells))
    return [
        _read_row(dict(zip(columns, map(str, row.cells), strict=False)), f"{path}, row {row.number}") for row in rows
    ]


def _is_header(cells: Sequence[object]) -> bool:
    return set(_REQUIRED) <= set(cells)


def _read_row(cells: Mapping[str, str], place: str) -> Figures:
    numbers = {
        column: _number(cell, f"{place}, column {column}")
        for column, cell in cells.items()
        if cell and (column in _NUMBERS or column.startswith(LIMIT_PREFIX))
    }
    numbers[MAXIMIZED] = cells.get(MAXIMIZED, "").lower() in ("true", "1")
    counts = [0, numbers.get("optimal", 0), numbers.get("feasible", -1), numbers.get("trials", -1), _MOST_TRIALS]
    if counts != sorted(counts) or (numbers["feasible"] and "mean" not in numbers):
        raise InputError(f"{place}: the trials, feasible, optimal and mean columns do not fit together")
    experiment, case, objective = (cells.get(column, "") for column in _TEXTS)
    return _figures(experiment, case, objective, numbers)


def _number(cell: str, place: str) -> float:
    with Document(place, None).at():
        return to_number(cell.replace(",", "."))  # a summary has no thousands separators
