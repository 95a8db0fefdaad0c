"""A front as a table and as CSV."""

from collections.abc import Sequence

from redga.experiment.store.layout import quantity_columns
from redga.model.evaluation import Evaluation
from redga.model.problem import Problem
from redga.output.design.compact import compact_design
from redga.output.design.tables import heading
from redga.output.formats.render import amount_text, reliability_text, render_csv
from redga.output.formats.table import Table
from redga.output.reading.tables import with_warning_count

# A longer front is too long to read on a terminal, which shows the second number of rows instead.
_LONGEST_SHOWN, _SELECTED = 40, 20
_SHORT_DESIGN = 70


def front_title(problem: Problem, points: Sequence[Evaluation]) -> str:
    return f"{problem.name}: {len(points):,} non-dominated design{'s' * (len(points) != 1)}"


def front_csv(problem: Problem, points: Sequence[Evaluation]) -> str:
    rows = ([point.reliability, point.unreliability, *point.resources.values(), point.design] for point in points)
    return render_csv([*problem.measure, *quantity_columns(problem, ["design"]), "design"], rows)


def front_table(problem: Problem, points: Sequence[Evaluation], selects: bool) -> Table:
    """If it `selects`, a long front is cut down to what a person would read."""
    shown, notes = points, []
    designs = [point.design for point in points]
    if selects and len(points) > _LONGEST_SHOWN:
        places = {round(row * (len(points) - 1) / (_SELECTED - 1)) for row in range(_SELECTED)}
        best = min(range(len(points)), key=lambda place: points[place].score)
        shown = [points[place] for place in sorted({*places, best})]
        designs = [point.design for point in shown]
        if max(map(len, designs)) > _SHORT_DESIGN:
            designs = [compact_design(problem, point.counts) for point in shown]
            notes.append("Design: a group for each subsystem, with each part's name or else its place in the list.")
        notes.append(
            f"These are {len(shown)} of the {len(points):,}, evenly spaced. "
            "For all of them, with their designs in full, add `--format csv --out front.csv`."
        )
    rows = [
        [
            reliability_text(point.reliability, point.unreliability, decimals=8),
            f"{point.unreliability:.4e}",
            *map(amount_text, point.resources.values()),
            design,
        ]
        for point, design in zip(shown, designs, strict=True)
    ]
    headers = [*problem.measure, *(heading(problem, name) for name in problem.quantities), "design"]
    title = with_warning_count(front_title(problem, points), problem)
    return Table(title, headers, rows, notes, text_columns=(len(headers) - 1,))
