"""Every trial's convergence as one long CSV, in the layout that IOHanalyzer reads."""

from collections.abc import Iterator, Sequence

from redga.analysis.convergence import evaluation_grid, gapless_histories
from redga.analysis.summary import CaseSummary
from redga.files.disk.escaping import csv_cell, csv_line

_COLUMNS = ("evaluations", "value", "function", "algorithm", "dimension", "run")


def convergence_csv(cases: Sequence[CaseSummary], points: int) -> Iterator[str]:
    """The header, and then one trial's lines at a time."""
    grid = evaluation_grid(cases, points)
    counts = [f"{count:.0f}" for count in grid]
    yield csv_line(_COLUMNS)
    for case in cases:
        stored = case.stored
        compared = stored.comparison or {"name": stored.experiment, "variant": stored.algorithm}
        function = f"{compared['name']}/{stored.name}"
        for trial, values in gapless_histories(case, grid):
            tail = csv_line([function, compared["variant"], len(case.problem.subsystems), trial])
            steps = zip(counts, values.tolist(), strict=True)
            yield "".join(f"{count},{csv_cell(value)},{tail}" for count, value in steps)
