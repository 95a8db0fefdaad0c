"""The command that shows a problem as it was read."""

from pathlib import Path

import click

from redga.cli.common import (
    Changes,
    format_option,
    problem_argument,
    problem_options,
    read_problem,
    show_reading,
    strict_option,
)
from redga.cli.printing import emit, out_option, tables_text


@click.command()
@problem_argument
@problem_options
@format_option("table", "json")
@strict_option
@out_option
def inspect(path: Path, changes: Changes, style: str, strict: bool, out: Path | None) -> None:
    """Show how a problem file or a sheet was read.

    Gives each column's role and unit, the skipped rows, each subsystem's k and n_max, and each part's reliability.
    Warnings follow on standard error.

    \b
    Example:
      redga inspect problems/cooling/cooling.yaml
    """
    from redga.output.formats.render import render_json
    from redga.output.reading.tables import inspection_data, inspection_tables

    problem = read_problem(path, changes)
    if style == "json":
        emit(render_json(inspection_data(problem)), out)
    else:
        emit(tables_text(inspection_tables(problem), style, out), out)
    show_reading([problem], strict)
