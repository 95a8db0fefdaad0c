"""The commands that show one design."""

import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from redga.cli.common import (
    INFEASIBLE,
    INTERRUPTED,
    PATH,
    SECONDS,
    Changes,
    Command,
    format_option,
    load_problem,
    no_mixing_option,
    picture_file,
    problem_argument,
    problem_options,
    strict_option,
    warn,
)
from redga.cli.infeasible import explain_infeasible
from redga.cli.printing import chosen_format, emit, emit_rows, out_option, tables_text
from redga.cli.status_line import StatusLine

if TYPE_CHECKING:
    from redga.analysis.review import Review
    from redga.analysis.sensitivity import Sensitivity
    from redga.exact.incumbent import Incumbent
    from redga.exact.solver import Solution
    from redga.model.evaluation import Evaluation
    from redga.model.filling import Design
    from redga.model.problem import Problem


def _page_file(ctx: click.Context, param: click.Parameter, path: Path | None) -> Path | None:
    if path is not None and path.suffix.lower() not in (".html", ".htm"):
        raise click.BadParameter(f"{path} must end in .html")
    return path


def _output_options(command: Command) -> Command:
    file_option = partial(click.option, type=PATH, metavar="FILE")
    options: list[Callable[[Command], Command]] = [
        click.option(
            "--explain", is_flag=True, help="Add the limits' worth, the next best, and the effect of bad data."
        ),
        file_option("--report", callback=_page_file, help="Write all of it as one page (.html)."),
        file_option("--diagram", callback=picture_file, help="Draw the block diagram (.svg, .png or .pdf)."),
        format_option("table", "json", "csv", "xlsx"),
        out_option,
        strict_option,
    ]
    for option in reversed(options):
        command = option(command)
    return command


@dataclass
class _Outputs:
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
    def is_parts_list(self) -> bool:
        return self.style in ("csv", "xlsx")

    @property
    def prints_table(self) -> bool:
        return self.out is None and self.style == "table"


@dataclass
class _Outcome:
    problem: "Problem"
    design: "Evaluation | None"
    verdict: str
    solution: "Solution | None" = None
    keys: dict[str, Any] = field(default_factory=dict)  # that lead the JSON


@click.command()
@problem_argument
@problem_options
@no_mixing_option
@click.option(
    "--time-limit",
    type=SECONDS,
    help="Stop with the best design so far, a bound and the gap. The re-solves of --explain get as long again.",
)
@_output_options
def solve(path: Path, changes: Changes, no_mixing: bool, strict: bool, **asked: Any) -> None:
    """Find the best design and prove that it is the best.

    PROBLEM is a problem file, or a sheet of parts. If a sheet leaves something open, you get a question, and status 2.

    If no design is feasible, the status is 3, and the nearest limits that can be met are given. Ctrl-C prints the
    best design so far.

    \b
    Examples:
      redga solve parts.xlsx --mission-time "1 year" --limit cost=90000 --n-max 3
      redga solve problems/fyffe.yaml --limit weight=180 --out design.xlsx --diagram design.svg
      redga solve problems/cooling/cooling.yaml --explain --report cooling.html
    """
    from redga.exact.budget import TooLarge
    from redga.exact.incumbent import Incumbent
    from redga.exact.solver import solution_of
    from redga.experiment.anytime import search
    from redga.output.design.verdict import solve_verdict

    outputs = _Outputs(**asked)
    problem = load_problem(path, changes, no_mixing, strict, outputs.prints_table)
    incumbent = Incumbent(problem)
    is_interrupted, obstacle, refusal = False, "", None
    try:
        with StatusLine(partial(_solving_status, incumbent)):
            obstacle = search(incumbent, outputs.time_limit)
        stopped_by = "too large to prove" if obstacle else "time limit reached"
    except TooLarge as error:
        refusal, stopped_by, obstacle = error, "too large to prove", error.cause
    except KeyboardInterrupt:
        is_interrupted, stopped_by = True, "interrupted"
        outputs.explain, outputs.report = False, None

    solution = solution_of(incumbent)
    status = "interrupted" if is_interrupted and solution.status == "time_limit" else solution.status
    keys: dict[str, Any] = {"status": "too_large" if refusal else status, "bound": solution.bound, "gap": solution.gap}
    verdict = solve_verdict(problem, solution, stopped_by, obstacle)
    if solution.status == "infeasible":
        keys |= explain_infeasible(problem, outputs.time_limit)
    elif solution.best is None:
        warn(verdict)
    _show(_Outcome(problem, solution.best, verdict, solution, keys), outputs)
    if refusal:
        raise refusal
    if is_interrupted or solution.best is None:
        raise SystemExit(INTERRUPTED if is_interrupted else INFEASIBLE)


def _solving_status(incumbent: "Incumbent") -> str:
    from redga.exact.solver import solution_of
    from redga.output.design.verdict import progress_text

    return progress_text(incumbent.problem, solution_of(incumbent))


@click.command()
@problem_argument
@click.argument("design", required=False)
@problem_options
@click.option("--time-limit", type=SECONDS, help="The time that the re-solves of --explain and --report share.")
@_output_options
def evaluate(path: Path, design: str | None, changes: Changes, strict: bool, **asked: Any) -> None:
    """Show one design's reliability, totals, slack and weak points.

    DESIGN is a line as in trials.csv and the output of solve, or - to read that from stdin, or a parts list as
    `solve --out` writes it. Without it, the installed design is evaluated.

    \b
    Examples:
      redga evaluate problems/k_out_of_n.yaml "1: 4 x 1 + 2 x 6; 2: 4 x 6 + 1 x 10"
      redga evaluate problems/fyffe.yaml design.xlsx
    """
    from redga.model.evaluation import evaluate_design
    from redga.output.design.verdict import evaluate_verdict

    outputs = _Outputs(**asked)
    problem = load_problem(path, changes, strict=strict, prints_table=outputs.prints_table)
    evaluation = evaluate_design(problem, _given_design(problem, design))
    _show(_Outcome(problem, evaluation, evaluate_verdict(problem, evaluation, is_installed=design is None)), outputs)


def _given_design(problem: "Problem", argument: str | None) -> "Design":
    from redga.files.design_file import is_design_file, read_design
    from redga.model.design import parse_design

    if argument is None:
        if problem.installed is None:
            raise click.UsageError("give a DESIGN, since the problem has no installed parts")
        return problem.installed
    if argument == "-":
        return parse_design(problem, sys.stdin.buffer.read().decode("utf-8-sig", "replace"))
    return read_design(problem, Path(argument)) if is_design_file(argument) else parse_design(problem, argument)


def _show(outcome: _Outcome, outputs: _Outputs) -> None:
    from redga.analysis.review import Review

    review = Review(outcome.problem, outcome.design, outputs.time_limit) if outcome.design else None
    # On a screen the design comes at once, since the re-solves take a while.
    if review and outputs.prints_table:
        emit(_design_text(review, outcome.verdict, None), None)
    sensitivity = None
    if review and (outputs.explain or outputs.report):
        sensitivity = _sensitivity(review, outcome.solution, outputs.time_limit)
    explained = sensitivity if outputs.explain else None
    if outputs.style == "json":
        emit(_json_text(outcome, review, explained), outputs.out)
    elif review and outputs.is_parts_list:
        _write_parts_list(outcome, review, explained, outputs)
    elif review and (explained or not outputs.prints_table):
        design = "" if outputs.prints_table else _design_text(review, outcome.verdict, outputs.out) + "\n"
        emit(f"{design}\n{_sensitivity_text(review, explained, outputs.out)}" if explained else design, outputs.out)
    if outputs.diagram or outputs.report:
        with StatusLine(lambda: "drawing"):
            _draw(outcome, review, sensitivity, outputs)


def _write_parts_list(outcome: _Outcome, review: "Review", explained: "Sensitivity | None", outputs: _Outputs) -> None:
    """A list of parts has no room for a doubt or for the answers of `--explain`, so those are shown beside it."""
    from redga.output.design.parts_list import parts_list_rows, summary_rows

    sheets = {"Design": parts_list_rows(review.design), "Summary": summary_rows(review.design, outcome.verdict)}
    emit_rows(sheets, outputs.style, outputs.out)
    if not review.design.feasible or (outcome.solution and outcome.solution.status != "optimal"):
        warn(outcome.verdict)
    if explained:
        click.echo(_sensitivity_text(review, explained, None), err=outputs.out is None)


def _sensitivity(review: "Review", optimum: "Solution | None", time_limit: float | None) -> "Sensitivity":
    from redga.analysis.sensitivity import USUAL_SECONDS, sensitivity_of

    progress = [""]

    def report(done: int, total: int) -> None:
        progress[0] = f"re-solving: {done:,} of {total:,} done"

    with StatusLine(lambda: progress[0]):
        return sensitivity_of(review.problem, review.design, optimum, time_limit or USUAL_SECONDS, report)


def _design_text(review: "Review", verdict: str, out: Path | None) -> str:
    from redga.model.upgrade import upgrade_of
    from redga.output.design.goal_tables import goal_tables
    from redga.output.design.tables import subsystems_table, totals_table
    from redga.output.design.upgrade_tables import upgrade_tables
    from redga.output.design.wording import design_line

    upgrade = upgrade_of(review.problem, review.design)
    tables = [subsystems_table(review, verdict), totals_table(review), *goal_tables(review)]
    tables += upgrade_tables(upgrade) if upgrade else []
    return f"{tables_text(tables, 'table', out)}\nDesign: {design_line(review.design)}"


def _sensitivity_text(review: "Review", sensitivity: "Sensitivity", out: Path | None) -> str:
    from redga.output.design.sensitivity_tables import sensitivity_tables

    return tables_text(sensitivity_tables(review, sensitivity), "table", out)


def _json_text(outcome: _Outcome, review: "Review | None", sensitivity: "Sensitivity | None") -> str:
    from redga.output.design.data import design_data, no_design_data, sensitivity_data
    from redga.output.formats.render import render_json
    from redga.output.reading.tables import reading_data

    data = outcome.keys | (design_data(review) if review else no_design_data(outcome.problem))
    data["warnings"] = list(outcome.problem.warnings)
    if outcome.problem.reading.is_sheet:
        data["reading"] = reading_data(outcome.problem)
    if review and sensitivity:
        data["explain"] = sensitivity_data(review, sensitivity)
    return render_json(data)


def _draw(outcome: _Outcome, review: "Review | None", sensitivity: "Sensitivity | None", outputs: _Outputs) -> None:
    from redga.files.disk.writing import write_text
    from redga.output.design.diagram.block_diagram import block_diagram
    from redga.output.formats.figures import save_figure

    if outputs.diagram and review:
        save_figure(block_diagram(review), outputs.diagram)
    if outputs.report:
        from redga.output.design.page import design_page, page_without_design

        if review and sensitivity:
            page = design_page(outcome.verdict, review, sensitivity)
        else:
            page = page_without_design(outcome.problem, outcome.verdict, outcome.keys.get("reasons", []))
        write_text(outputs.report, page)
