"""The command that lists the non-dominated designs."""

import sys
from dataclasses import replace
from pathlib import Path

import click

from redga.cli.common import (
    INFEASIBLE,
    PATH,
    SECONDS,
    Changes,
    format_option,
    load_problem,
    no_mixing_option,
    picture_file,
    problem_argument,
    problem_options,
    strict_option,
)
from redga.cli.infeasible import explain_infeasible
from redga.cli.printing import chosen_format, emit, emit_rows, out_option, tables_text
from redga.cli.status_line import StatusLine


@click.command()
@problem_argument
@click.option("--over", multiple=True, metavar="NAME", help="Trade reliability against only this. Repeatable.")
@problem_options
@no_mixing_option
@click.option("--time-limit", type=SECONDS, help="Past this, give up with status 2. A front is never cut short.")
@format_option("table", "csv", "json", "xlsx")
@out_option
@click.option("--plot", type=PATH, callback=picture_file, metavar="FILE", help="Draw the curve (.svg, .png or .pdf).")
@strict_option
def front(
    path: Path,
    over: tuple[str, ...],
    changes: Changes,
    no_mixing: bool,
    time_limit: float | None,
    style: str,
    out: Path | None,
    plot: Path | None,
    strict: bool,
) -> None:
    """List every non-dominated design within the limits.

    No other design is as good in reliability, every resource and every formula, and better in one. With --over,
    only the quantities that it names count, and the limits on the others still hold.

    \b
    Examples:
      redga front problems/k_out_of_n.yaml --limit reliability=0.95 --plot front.png
      redga front problems/fyffe.yaml --over cost --out front.csv
    """
    from redga.exact.budget import Deadline
    from redga.exact.front import front, optimum_beside, traded_quantities
    from redga.files.messages import flow
    from redga.files.problem.sources import is_sheet
    from redga.model.measure import GOALS
    from redga.output.design.front_table import front_records, front_rows, front_table
    from redga.output.formats.render import render_json

    columns = [name for name in over if name not in GOALS]
    if columns and is_sheet(path):  # of a sheet, only the columns that are asked for are read
        changes = replace(changes, assignments=(f"resources={flow(columns)}", *changes.assignments))
    style = chosen_format(style, out)
    problem = load_problem(path, changes, no_mixing, strict, prints_table=style == "table" and out is None)
    problem = problem.trading(over)
    deadline = Deadline(time_limit)
    with StatusLine(lambda: f"finding the front: {deadline.stage or deadline.detail or 'listing options'}"):
        points = front(problem, over, deadline)
    if style in ("csv", "xlsx"):
        emit_rows({"Front": front_rows(problem, points)}, style, out)
    elif style == "json":
        emit(render_json(front_records(problem, points)), out)
    elif points:
        table = front_table(problem, points, selects=out is None and sys.stdout.isatty())
        emit(tables_text([table], style, out), out)
    if not points:
        explain_infeasible(problem, time_limit)
        raise SystemExit(INFEASIBLE)
    if plot:
        from redga.output.design.front_plot import front_figure
        from redga.output.formats.figures import save_figure

        quantities = traded_quantities(problem, over)
        save_figure(front_figure(problem, points, quantities, optimum_beside(problem, quantities, points)), plot)
