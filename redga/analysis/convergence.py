"""Convergence histories on a common grid of evaluations."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from redga.analysis.summary import CaseSummary
from redga.files.text import csv_cell, csv_line

Array = NDArray[Any]

COLUMNS = ("evaluations", "value", "function", "algorithm", "dimension", "run")


def evaluation_grid(cases: Sequence[CaseSummary], start: int, points: int) -> Array:
    """Even on a log scale, up to the longest trial."""
    end = max([start, *(max(case.evaluations, default=1) for case in cases)])
    return np.unique(np.rint(np.geomspace(start, end, points)).astype(np.int64))


def best_so_far(case: CaseSummary, grid: Array, as_loss: bool = False) -> Iterator[tuple[int, Array]]:
    """For each trial that found a feasible design: its objective or its loss on the grid, NaN before the first."""
    for trial, steps in case.stored.histories():
        values = [step.unreliability if as_loss and step.unreliability is not None else step.value for step in steps]
        yield (trial, np.array([np.nan, *values])[np.searchsorted([step.evaluations for step in steps], grid, "right")])


def _filled(case: CaseSummary, grid: Array) -> Iterator[tuple[int, Array]]:
    """IOHanalyzer loses a whole run to one empty value. So until a trial has a feasible design, it gets a value
    that is worse than any real one: reliability 0, or twice the worst total that the case's trials recorded."""
    stand_in = 0.0
    if not case.problem.maximizes_reliability:
        worst = max((steps[0].value for _, steps in case.stored.histories()), default=None)
        if worst is None:
            return
        stand_in = worst + (abs(worst) or 1.0)
    found = dict(best_so_far(case, grid))
    for trial in case.stored.trials():
        yield trial.number, np.nan_to_num(found.get(trial.number, np.full(len(grid), np.nan)), nan=stand_in)


def long_csv(cases: Sequence[CaseSummary], points: int) -> Iterator[str]:
    start = min((steps[0].evaluations for case in cases for _, steps in case.stored.histories()), default=1)
    grid = evaluation_grid(cases, start, points)
    yield csv_line(COLUMNS)
    for case in cases:
        stored = case.stored
        compared = stored.comparison or {"name": stored.experiment, "variant": stored.algorithm}
        for trial, values in _filled(case, grid):
            tail = csv_line(
                [f"{compared['name']}/{stored.name}", compared["variant"], len(case.problem.subsystems), trial]
            )
            yield "".join(
                f"{count},{csv_cell(value)},{tail}" for count, value in zip(grid.tolist(), values.tolist(), strict=True)
            )
