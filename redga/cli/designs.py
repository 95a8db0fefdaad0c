"""The commands that show one design."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from redga.cli.common import (
    INFEASIBLE,
    PATH,
    SECONDS,
    format_option,
    limit_option,
    load_problem,
    no_mixing_option,
    picture_file,
    problem_argument,
    warn,
)
from redga.cli.infeasible import explain_infeasible

if TYPE_CHECKING:
    from redga.model.evaluation import Evaluation
    from redga.model.problem import Problem


_diagram_option = click.option(
    "--diagram", type=PATH, callback=picture_file, metavar="FILE", help="Draw the block diagram (.svg, .png or .pdf)."
)


@click.command()
@problem_argument
@limit_option
@no_mixing_option
@click.option("--time-limit", type=SECONDS, help="Stop with the best design so far and a bound.")
@format_option("table", "json")
@_diagram_option
def solve(
    path: Path, limits: tuple[str, ...], no_mixing: bool, time_limit: float | None, style: str, diagram: Path | None
) -> None:
    """Find the best design and prove that it is the best.

    If no design is feasible, the status is 3, and the nearest limits that can be met are given.

    \b
    Example:
      redga solve problems/fyffe.yaml --limit weight=180 --diagram design.svg
    """
    from redga.exact.solver import solve

    problem = load_problem(path, limits, no_mixing)
    solution = solve(problem, time_limit)
    extra: dict[str, Any] = {"status": solution.status, "bound": solution.bound}
    if solution.status == "infeasible":
        extra |= explain_infeasible(problem, time_limit)
    title = f"{problem.name}: optimal design (proven)"
    if solution.status == "time_limit":
        bound = "" if solution.bound is None else f"; no design can beat {problem.objective} {solution.bound!r}"
        found = "best found, not proven" if solution.best else "no design found"
        title = f"{problem.name}: time limit reached; {found}{bound}"
        if solution.best is None:
            warn(title)
    _show_design(problem, solution.best, title, extra, style, diagram)
    if solution.best is None:
        raise SystemExit(INFEASIBLE)


@click.command()
@problem_argument
@click.argument("design")
@limit_option
@format_option("table", "json")
@_diagram_option
def evaluate(path: Path, design: str, limits: tuple[str, ...], style: str, diagram: Path | None) -> None:
    """Show one design's reliability, totals and slack.

    DESIGN is written as in trials.csv and the output of solve. Give - to read it from stdin.

    \b
    Example:
      redga evaluate problems/k_out_of_n.yaml "1: 4 x 1 + 2 x 6; 2: 4 x 6 + 1 x 10"
    """
    from redga.model.design import parse_design
    from redga.model.evaluation import evaluate_design

    problem = load_problem(path, limits)
    text = sys.stdin.buffer.read().decode("utf-8-sig", "replace") if design == "-" else design
    evaluation = evaluate_design(problem, parse_design(problem, text))
    title = f"{problem.name}: {'feasible' if evaluation.feasible else 'infeasible'} design"
    _show_design(problem, evaluation, title, {}, style, diagram)


def _show_design(
    problem: "Problem",
    evaluation: "Evaluation | None",
    title: str,
    extra: dict[str, Any],
    style: str,
    diagram: Path | None,
) -> None:
    from redga.output.design_tables import design_data, parts_table, totals_table
    from redga.output.render import render_json, render_tables

    if style == "json":
        click.echo(render_json({**extra, **design_data(problem, evaluation)}))
    elif evaluation:
        click.echo(render_tables([parts_table(problem, evaluation, title), totals_table(problem, evaluation)], style))
        click.echo(f"Design: {evaluation.design}")
    if diagram and evaluation:
        from redga.output.block_diagram import block_diagram
        from redga.output.figures import save_figure

        save_figure(block_diagram(problem, evaluation), diagram)
