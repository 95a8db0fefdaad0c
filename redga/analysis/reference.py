"""What `check` compares: the figures of a case, from stored results or from a summary CSV."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from redga.analysis.statistics import Sample, Share
from redga.analysis.summary import CaseSummary, summarize_folder, summary_records
from redga.files.document import Document, to_number
from redga.files.sheets import read_sheet
from redga.model.errors import InputError
from redga.model.problem import RELIABILITY, UNRELIABILITY

_TEXT = ("experiment", "case", "objective")
_NUMBERS = ("trials", "feasible", "max", "mean", "min", "std", "optimum", "optimal", "mean_unreliability")
_REQUIRED = ("experiment", "case", "objective", "trials", "feasible", "max", "mean", "min", "std")
_LIMIT = "limit_"
_MOST_TRIALS = 10**7


class Figures(NamedTuple):
    experiment: str
    case: str
    limits: dict[str, float]
    optimum: float | None
    feasible: Share
    optimal: Share | None
    loss_name: str
    losses: Sample  # lower is better

    def same_problem(self, other: "Figures") -> bool:
        if self.loss_name != other.loss_name or self.limits.keys() != other.limits.keys():
            return False
        pairs = [(self.optimum, other.optimum), *((limit, other.limits[name]) for name, limit in self.limits.items())]
        return all(ours is None or theirs is None or math.isclose(ours, theirs, rel_tol=1e-8) for ours, theirs in pairs)


def figures_of(summary: CaseSummary) -> Figures:
    return _figures(summary_records([summary])[0])


def _figures(row: Mapping[str, Any]) -> Figures:
    trials, feasible, mean = int(row["trials"]), int(row["feasible"]), row["mean"] or 0.0
    maximizes = row["objective"] == RELIABILITY
    if maximizes:
        # Of reliability and unreliability, the smaller holds the digits.
        mean = -mean if mean < 1e-3 else row.get("mean_unreliability") or 1 - mean
    # Many nines hide the span, and then the spread bounds it.
    span = max((row["max"] or 0.0) - (row["min"] or 0.0), 0.0) or math.inf
    return Figures(
        experiment=row["experiment"],
        case=row["case"],
        limits={key.removeprefix(_LIMIT): row[key] for key in row if key.startswith(_LIMIT) and row[key] is not None},
        optimum=row.get("optimum"),
        feasible=Share(feasible, trials),
        optimal=None if row.get("optimal") is None else Share(int(row["optimal"]), trials),
        loss_name=UNRELIABILITY if maximizes else row["objective"],
        losses=Sample(feasible, mean, row["std"] or 0.0, span if row["std"] else 0.0),
    )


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
    _, rows, start, _ = read_sheet(path, _is_header)
    if start is None:
        raise InputError(
            f"{path}: not the output of `redga summarize --format csv`: it needs the columns {', '.join(_REQUIRED)}"
        )
    header, figures = [str(cell) for cell in rows[start].cells], []
    for number, cells in rows[start + 1 :]:
        row: dict[str, Any] = dict(zip(header, [*cells, *[""] * len(header)], strict=False))
        for key in header:
            if key in _NUMBERS or key.startswith(_LIMIT):
                row[key] = _number(row[key], f"{path}, row {number}, column {key}")
        counts = [0, row.get("optimal") or 0, row["feasible"], row["trials"], _MOST_TRIALS]
        if None in counts or counts != sorted(counts) or (row["feasible"] and row["mean"] is None):
            raise InputError(
                f"{path}, row {number}: the trials, feasible, optimal and mean columns do not fit together"
            )
        figures.append(_figures(row | {key: str(row[key]) for key in _TEXT}))
    return figures


def _is_header(cells: list[Any]) -> bool:
    return set(_REQUIRED) <= set(cells)


def _number(cell: Any, place: str) -> float | None:
    if cell == "":
        return None
    with Document(place, None).at():
        return to_number(str(cell).replace(",", "."))  # a summary has no thousands separators
