"""The commands for comparing algorithms: the suites to run them on, and the comparison itself."""

from pathlib import Path

import click

from redga.cli.common import PATH, format_option
from redga.cli.printing import emit, implied_format, out_option, tables_text


@click.command()
@click.argument("name", required=False)
@format_option("table", "markdown", "json", "latex")
@out_option
@click.option("--export", type=PATH, metavar="DIR", help="Write each case of the suite NAME as a problem file.")
def suites(name: str | None, style: str, out: Path | None, export: Path | None) -> None:
    """List the shipped suites of cases, or the cases of the suite NAME.

    A config names one as in `problems: [suite:fyffe, suite:networks]`. A suite never changes under its name.

    \b
    Examples:
      redga suites
      redga suites networks --export networks
    """
    from redga.experiment.suites.registry import PREFIX
    from redga.output.formats.render import render_json
    from redga.output.results.suite_tables import case_records, cases_table, suite_records, suite_tables

    if export and not name:
        raise click.UsageError("--export needs the NAME of a suite")
    name, style = (name or "").removeprefix(PREFIX), implied_format(style, out)
    records = case_records(name) if name else suite_records()
    if export:
        _export(name, export)
    if style == "json":
        emit(render_json(records), out)
    else:
        emit(tables_text([cases_table(name, records)] if name else suite_tables(records), style, out), out)


def _export(name: str, folder: Path) -> None:
    from redga.experiment.suites.registry import suite_named
    from redga.files.disk.escaping import file_name
    from redga.files.disk.writing import write_text
    from redga.files.problem.writer import problem_to_dict, problem_yaml

    suite = suite_named(name)
    for case in suite.cases():
        heading = f"# From the suite {name}. {suite.source}. {suite.checked}.\n"
        write_text(folder / f"{file_name(case.name)}.yaml", heading + problem_yaml(problem_to_dict(case.problem())))
