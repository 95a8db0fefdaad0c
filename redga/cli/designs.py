"""The commands that show one design."""

import sys
from collections.abc import Callable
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
from redga.cli.printing import out_option
from redga.cli.status_line import StatusLine

if TYPE_CHECKING:
    from redga.exact.incumbent import Incumbent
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


@click.command()
@problem_argument
@problem_options
@no_mixing_option
@click.option(
    "--time-limit",
    type=SECONDS,
    help="Stop with the best design so far, a bound and the gap. --explain and --report each get as long again.",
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
    from redga.cli.answers import Outcome, Outputs, show
    from redga.exact.budget import TooLarge
    from redga.exact.incumbent import Incumbent
    from redga.exact.solver import solution_of
    from redga.experiment.anytime import search
    from redga.output.design.verdict import solve_verdict

    outputs = Outputs(**asked)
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
    outcome = Outcome(problem, solution.best, verdict, solution, keys)
    if solution.status == "infeasible":
        outcome.reasons, more_keys = explain_infeasible(problem, outputs.time_limit)
        keys |= more_keys
    elif solution.best is None:
        warn(verdict)
    show(outcome, outputs)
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
@click.option(
    "--time-limit", type=SECONDS, help="The time for the re-solves of --explain, and again for the slider of --report."
)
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
    from redga.cli.answers import Outcome, Outputs, show
    from redga.model.evaluation import evaluate_design
    from redga.output.design.verdict import evaluate_verdict

    outputs = Outputs(**asked)
    problem = load_problem(path, changes, strict=strict, prints_table=outputs.prints_table)
    evaluation = evaluate_design(problem, _given_design(problem, design))
    show(Outcome(problem, evaluation, evaluate_verdict(problem, evaluation, is_installed=design is None)), outputs)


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
