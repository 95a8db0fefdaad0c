"""Showing one design in each of the ways that were asked for: as text, as JSON, as a parts list and as pictures."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from redga.analysis.design.review import Review
from redga.cli.common import warn
from redga.cli.printing import chosen_format, emit, emit_rows, tables_text
from redga.cli.status_line import StatusLine
from redga.model.evaluation import Evaluation
from redga.model.problem import Problem
from redga.model.upgrade import upgrade_of

if TYPE_CHECKING:
    from redga.analysis.design.sensitivity import Sensitivity
    from redga.exact.solver import Solution


@dataclass
class Outputs:
    """What the user asked to see."""

    explain: bool
    report: Path | None
    diagram: Path | None
    style: str
    out: Path | None
    time_limit: float | None

    def __post_init__(self) -> None:
        self.style = chosen_format(self.style, self.out)

    @property
    def prints_table(self) -> bool:
        return self.out is None and self.style == "table"


@dataclass
class Outcome:
    problem: Problem
    design: Evaluation | None
    verdict: str
    solution: "Solution | None" = None
    keys: dict[str, Any] = field(default_factory=dict)  # that lead the JSON
    reasons: list[str] = field(default_factory=list)  # why no design is feasible


def show(outcome: Outcome, outputs: Outputs) -> None:
    if outcome.design is None:
        _show_no_design(outcome, outputs)
        return
    review = Review(outcome.problem, outcome.design, outputs.time_limit)
    if outputs.prints_table:  # on a screen the design comes at once, since the re-solves take a while
        emit(_design_text(review, outcome.verdict, None), None)
    sensitivity = _sensitivity(review, outcome.solution) if outputs.explain or outputs.report else None
    write = {"table": _write_tables, "json": _write_json}.get(outputs.style, _write_parts_list)
    write(outcome, review, sensitivity if outputs.explain else None, outputs)
    if outputs.diagram or outputs.report:
        with StatusLine(lambda: "drawing"):
            _draw(outcome, review, sensitivity, outputs)


def _show_no_design(outcome: Outcome, outputs: Outputs) -> None:
    from redga.output.design.data import no_design_data

    if outputs.style == "json":
        emit(_json_text(outcome, no_design_data(outcome.problem)), outputs.out)
    if outputs.report:
        from redga.files.disk.writing import write_text
        from redga.output.design.page import page_without_design

        write_text(outputs.report, page_without_design(outcome.problem, outcome.verdict, outcome.reasons))


def _sensitivity(review: Review, optimum: "Solution | None") -> "Sensitivity":
    from redga.analysis.design.sensitivity import USUAL_SECONDS, sensitivity_of

    progress = [""]

    def report(done: int, total: int) -> None:
        progress[0] = f"re-solving: {done:,} of {total:,} done"

    with StatusLine(lambda: progress[0]):
        return sensitivity_of(review.problem, review.design, optimum, review.time_limit or USUAL_SECONDS, report)


def _write_tables(outcome: Outcome, review: Review, explained: "Sensitivity | None", outputs: Outputs) -> None:
    """All that is not yet on the screen."""
    design = "" if outputs.prints_table else _design_text(review, outcome.verdict, outputs.out) + "\n"
    if explained:
        emit(f"{design}\n{_sensitivity_text(review, explained, outputs.out)}", outputs.out)
    elif design:
        emit(design, outputs.out)


def _write_json(outcome: Outcome, review: Review, explained: "Sensitivity | None", outputs: Outputs) -> None:
    from redga.output.design.data import design_data, sensitivity_data

    last = {"explain": sensitivity_data(review, explained)} if explained else {}
    emit(_json_text(outcome, design_data(review), **last), outputs.out)


def _write_parts_list(outcome: Outcome, review: Review, explained: "Sensitivity | None", outputs: Outputs) -> None:
    """A list of parts has no room for a warning or for the answers of `--explain`, so those are shown beside it."""
    from redga.output.design.parts_list import parts_list_rows, summary_rows

    sheets = {"Design": parts_list_rows(review.design), "Summary": summary_rows(review.design, outcome.verdict)}
    emit_rows(sheets, outputs.style, outputs.out)
    if not review.design.feasible or (outcome.solution and outcome.solution.status != "optimal"):
        warn(outcome.verdict)
    if explained:
        click.echo(_sensitivity_text(review, explained, None), err=outputs.out is None)


def _design_text(review: Review, verdict: str, out: Path | None) -> str:
    from redga.output.design.goal_tables import goal_tables
    from redga.output.design.tables import subsystems_table, totals_table
    from redga.output.design.upgrade_tables import upgrade_tables
    from redga.output.design.wording import design_line

    tables = [subsystems_table(review, verdict), totals_table(review), *goal_tables(review)]
    if upgrade := upgrade_of(review.problem, review.design):
        tables += upgrade_tables(upgrade)
    return f"{tables_text(tables, 'table', out)}\nDesign: {design_line(review.design)}"


def _sensitivity_text(review: Review, sensitivity: "Sensitivity", out: Path | None) -> str:
    from redga.output.design.sensitivity_tables import sensitivity_tables

    return tables_text(sensitivity_tables(review, sensitivity), "table", out)


def _json_text(outcome: Outcome, design: dict[str, Any], **last: object) -> str:
    from redga.output.formats.render import render_json
    from redga.output.reading.tables import reading_data

    data = outcome.keys | design | {"warnings": list(outcome.problem.warnings)}
    if outcome.problem.reading.is_sheet:
        data["reading"] = reading_data(outcome.problem)
    return render_json(data | last)


def _draw(outcome: Outcome, review: Review, sensitivity: "Sensitivity | None", outputs: Outputs) -> None:
    from redga.files.disk.writing import write_text
    from redga.output.design.diagram.block_diagram import block_diagram
    from redga.output.formats.figures import save_figure

    if outputs.diagram:
        save_figure(block_diagram(review), outputs.diagram)
    if outputs.report and sensitivity:
        from redga.output.design.page import design_page

        write_text(outputs.report, design_page(outcome.verdict, review, sensitivity))
