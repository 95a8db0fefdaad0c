"""The command that lists the non-dominated designs."""

from pathlib import Path

import click

from redga.cli.common import (
    INFEASIBLE,
    PATH,
    format_option,
    limit_option,
    load_problem,
    no_mixing_option,
    picture_file,
    problem_argument,
)
from redga.cli.infeasible import explain_infeasible


@click.command()
@problem_argument
@limit_option
@no_mixing_option
@format_option("table", "csv", "json")
@click.option("--plot", type=PATH, callback=picture_file, metavar="FILE", help="Draw the curve (.svg, .png or .pdf).")
def front(path: Path, limits: tuple[str, ...], no_mixing: bool, style: str, plot: Path | None) -> None:
    """List every non-dominated design within the limits.

    No other design is as good in reliability, every resource and every formula, and better in one.

    \b
    Example:
      redga front problems/k_out_of_n.yaml --limit reliability=0.95 --plot front.png
    """
    from redga.exact.front import front
    from redga.experiment.store.layout import quantity_columns
    from redga.model.problem import PROBABILITIES
    from redga.output.design_tables import front_table
    from redga.output.render import render_csv, render_json, render_tables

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
        explain_infeasible(problem, None)
        raise SystemExit(INFEASIBLE)
    if plot:
        from redga.output.figures import save_figure
        from redga.output.front_plot import front_figure

        save_figure(front_figure(problem, points), plot)
