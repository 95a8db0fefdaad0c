"""The commands that work on a problem file directly."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from redga.cli.common import INFEASIBLE, PATH, SECONDS, format_option, limit_option, load_problem, warn

if TYPE_CHECKING:
    from redga.model.evaluation import Evaluation
    from redga.model.problem import Problem


def _picture_file(ctx: click.Context, param: click.Parameter, path: Path | None) -> Path | None:
    if path is not None and path.suffix.lower() not in (".svg", ".png", ".pdf"):
        raise click.BadParameter(f"{path} must end in .svg, .png or .pdf")
    return path


_problem_argument = click.argument("path", metavar="PROBLEM", type=PATH)
_no_mixing_option = click.option("--no-mixing", is_flag=True, help="Allow one component type in each subsystem.")
_diagram_option = click.option(
    "--diagram", type=PATH, callback=_picture_file, metavar="FILE", help="Draw the block diagram (.svg, .png or .pdf)."
)


@click.command()
@_problem_argument
@limit_option
@_no_mixing_option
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
        extra |= _explain_infeasible(problem, time_limit)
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
@_problem_argument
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


@click.command()
@_problem_argument
@limit_option
@_no_mixing_option
@format_option("table", "csv", "json")
@click.option("--plot", type=PATH, callback=_picture_file, metavar="FILE", help="Draw the curve (.svg, .png or .pdf).")
def front(path: Path, limits: tuple[str, ...], no_mixing: bool, style: str, plot: Path | None) -> None:
    """List every non-dominated design within the limits.

    No other design is as good in reliability, every resource and every formula, and better in one.

    \b
    Example:
      redga front problems/k_out_of_n.yaml --limit reliability=0.95 --plot front.png
    """
    from redga.analysis.design_tables import front_table
    from redga.analysis.render import render_csv, render_json, render_tables
    from redga.exact.front import front
    from redga.experiment.store.layout import quantity_columns
    from redga.model.problem import PROBABILITIES

    problem = load_problem(path, limits, no_mixing)
    points = front(problem)
    if style == "csv":
        rows = ([point.reliability, point.unreliability, *point.resources.values(), point.design] for point in points)
        click.echo(render_csv([*PROBABILITIES, *quantity_columns(problem, ["design"]), "design"], rows))
    elif style == "json":
        click.echo(render_json([point.to_dict() for point in points]))
    elif points:
        click.echo(render_tables([front_table(problem, points)], style))
    if not points:
        _explain_infeasible(problem, None)
        raise SystemExit(INFEASIBLE)
    if plot:
        from redga.analysis.report.figures import save_figure
        from redga.analysis.report.front_plot import front_figure

        save_figure(front_figure(problem, points), plot)


def _explain_infeasible(problem: "Problem", time_limit: float | None) -> dict[str, Any]:
    from redga.exact.diagnosis import diagnose

    diagnosis = diagnose(problem, time_limit)
    warn("\n  ".join([f"{problem.name} is infeasible:", *diagnosis.reasons]))
    return {"reasons": diagnosis.reasons, "nearest": diagnosis.nearest}


def _show_design(
    problem: "Problem",
    evaluation: "Evaluation | None",
    title: str,
    extra: dict[str, Any],
    style: str,
    diagram: Path | None,
) -> None:
    from redga.analysis.design_tables import design_data, parts_table, totals_table
    from redga.analysis.render import render_json, render_tables

    if style == "json":
        click.echo(render_json({**extra, **design_data(problem, evaluation)}))
    elif evaluation:
        click.echo(render_tables([parts_table(problem, evaluation, title), totals_table(problem, evaluation)], style))
        click.echo(f"Design: {evaluation.design}")
    if diagram and evaluation:
        from redga.analysis.report.block_diagram import block_diagram
        from redga.analysis.report.figures import save_figure

        save_figure(block_diagram(problem, evaluation), diagram)
