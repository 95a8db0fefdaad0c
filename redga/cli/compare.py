"""The commands for comparing algorithms: the suites to run them on, and the comparison itself."""

from pathlib import Path

import click

from redga.cli.common import PATH, SECONDS, format_option, warn
from redga.cli.printing import emit, implied_format, out_option, tables_text
from redga.cli.results import folder_argument, results_format, stored_summaries


@click.command()
@folder_argument
@format_option("table", "markdown", "csv", "json", "latex", "xlsx")
@out_option
@click.option("--figures", type=PATH, metavar="DIR", help="Also save the figures in this folder.")
@click.option(
    "--figure-format",
    type=click.Choice(["pdf", "svg", "png"]),
    help="For --figures.  [default: pdf; for Markdown, svg]",
)
@click.option(
    "--evaluations", type=click.IntRange(1), metavar="N", help="Read every trial at this many, not at its end."
)
@click.option("--seconds", type=SECONDS, help="Read every trial at this time, not at its end.")
@click.option("--name", help="Which comparison, if DIR holds several.")
def compare(
    folder: Path,
    style: str,
    out: Path | None,
    figures: Path | None,
    figure_format: str | None,
    evaluations: int | None,
    seconds: float | None,
    name: str | None,
) -> None:
    """Rank and test the variants stored below DIR, for a paper.

    DIR holds the results of a config with `compare:`. Without --format, the ending of the --out file
    chooses: .csv, .json, .md, .tex or .xlsx. Markdown and LaTeX include the figures that --figures saves.

    \b
    Examples:
      redga compare results
      redga compare results --out paper/results.tex --figures paper/figures
      redga compare results --evaluations 10000 --format json
    """
    from redga.analysis.study.study import budget_asked, chosen_comparison, study_of
    from redga.output.formats.render import render_json
    from redga.output.formats.terminal import FIXED_WIDTH
    from redga.output.results.study import data, document
    from redga.output.results.study.prose import cautions

    style, budget = results_format(style, out), budget_asked(evaluations, seconds)
    study = study_of(chosen_comparison(stored_summaries(folder)[0], name, str(folder)), budget)
    kind = figure_format or ("svg" if style == "markdown" else "pdf")
    saved = document.save_figures(study, figures, kind) if figures else []
    if style == "xlsx" and out:
        data.write_study_workbook(study, out)
    elif style == "json":
        emit(render_json(data.study_data(study)), out)
    elif style == "csv":
        for caution in cautions(study):
            warn(f"warning: {caution}")
        emit(data.study_csv(study), out)
    elif style == "table":
        emit(document.plain_text(study, FIXED_WIDTH if out else None), out)
    else:
        write = document.latex if style == "latex" else document.markdown
        emit(write(study, saved, out.parent if out else Path()), out)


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
