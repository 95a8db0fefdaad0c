"""The commands that read stored results."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from redga.cli.common import FAILED, PATH, FiniteRange, format_option, warn
from redga.model.errors import InputError

if TYPE_CHECKING:
    from redga.analysis.summary import CaseSummary

_folder_argument = click.argument("folder", metavar="DIR", type=PATH)


def _summaries(folder: Path) -> tuple[list["CaseSummary"], list[str]]:
    from redga.analysis.summary import summarize_folder

    summaries, damage = summarize_folder(folder)
    if not summaries:
        raise InputError("\n".join(damage) or f"{folder}: no results here; `redga run` makes them")
    for message in damage:
        warn(f"warning: {message}; that case is left out")
    if incomplete := sum(case.trials < case.planned for case in summaries):
        warn(f"warning: {incomplete} of {len(summaries)} cases are incomplete")
    return summaries, damage


@click.command()
@_folder_argument
@format_option("table", "markdown", "csv", "json", "latex")
def summarize(folder: Path, style: str) -> None:
    """Print the tables of every experiment below DIR.

    \b
    Examples:
      redga summarize results
      redga summarize results/fyffe_sweep --format csv > fyffe_sweep.csv
    """
    from dataclasses import asdict

    from redga.analysis.comparison import comparisons
    from redga.analysis.summary import summary_records
    from redga.output.render import render_csv, render_json, render_tables
    from redga.output.summary_tables import summary_tables

    summaries, _ = _summaries(folder)
    if style == "csv":
        records = summary_records(summaries)
        click.echo(render_csv(list(records[0]), (list(record.values()) for record in records)))
    elif style == "json":
        standings = list(map(asdict, comparisons(summaries)))
        click.echo(render_json({"cases": summary_records(summaries), "comparisons": standings}))
    else:
        click.echo(render_tables(summary_tables(summaries), style))


@click.command()
@_folder_argument
@click.option(
    "--against",
    type=PATH,
    multiple=True,
    metavar="OLD",
    help="An earlier results folder, or its summary CSV. Repeatable.",
)
@click.option("--min-optimal", type=FiniteRange(0, 1), metavar="FRACTION", help="Least share of trials at the optimum.")
@click.option("--min-feasible", type=FiniteRange(0, 1), metavar="FRACTION", help="Least share of feasible trials.")
@click.option("--max-gap", type=FiniteRange(0), metavar="PERCENT", help="Largest mean gap to the optimum.")
@click.option("--per-case", is_flag=True, help="Apply the thresholds to each case, not to each experiment.")
@click.option("--junit", type=PATH, metavar="FILE.xml", help="Also write the findings as JUnit XML.")
def check(
    folder: Path,
    against: tuple[Path, ...],
    min_optimal: float | None,
    min_feasible: float | None,
    max_gap: float | None,
    per_case: bool,
    junit: Path | None,
) -> None:
    """Fail, with status 1, if the results in DIR have regressed.

    Missing, incomplete and damaged cases always fail. The comparison with --against is statistical, so
    another seed alone passes it.

    \b
    Examples:
      redga check results --min-optimal 0.85 --min-feasible 1
      redga check results --against reference.csv --junit check.xml
    """
    from redga.analysis.check import Thresholds, check_results, junit_xml
    from redga.analysis.reference import read_reference
    from redga.analysis.summary import summarize_folder
    from redga.files.text import write_text

    reference = [figures for path in against for figures in read_reference(path)]
    summaries, damage = summarize_folder(folder) if folder.is_dir() else ([], [f"{folder}: no such folder"])
    findings = check_results(summaries, damage, Thresholds(min_optimal, min_feasible, max_gap, per_case), reference)
    for finding in findings:
        click.echo(f"{'ok  ' if finding.passed else 'FAIL'}  {finding.subject}: {finding.check}: {finding.detail}")
    failures = sum(not finding.passed for finding in findings)
    click.echo(f"{failures} of {len(findings)} checks failed" if failures else f"all {len(findings)} checks passed")
    if junit:
        write_text(junit, junit_xml(findings))
    if failures:
        raise SystemExit(FAILED)


@click.command()
@_folder_argument
@click.option("--out", type=PATH, metavar="FILE.html", help="The page.  [default: DIR/report.html]")
@click.option("--figures", type=PATH, metavar="DIR", help="Also save each figure in this folder.")
@click.option(
    "--figure-format", type=click.Choice(["svg", "png", "pdf"]), default="svg", show_default=True, help="For --figures."
)
def report(folder: Path, out: Path | None, figures: Path | None, figure_format: str) -> None:
    """Write the results below DIR as one self-contained HTML page.

    \b
    Examples:
      redga report results --out report.html
      redga report results --figures figures --figure-format pdf
    """
    from redga.files.text import write_text
    from redga.output.results_page import build_page

    summaries, damage = _summaries(folder)
    out = out or folder / "report.html"
    write_text(out, build_page(summaries, damage, figures, figure_format))
    click.echo(out)


@click.command()
@_folder_argument
@click.option(
    "--points", type=click.IntRange(2, 10_000), default=50, show_default=True, help="Size of the grid of evaluations."
)
def convergence(folder: Path, points: int) -> None:
    """Print every trial's convergence as one long CSV for IOHanalyzer.

    The columns are evaluations, value, function, algorithm, dimension and run. The value is the best
    feasible objective so far, and every run is on the same grid of evaluations. Before its first feasible
    design, a run has reliability 0, or twice the worst cost recorded.

    \b
    Example:
      redga convergence results > convergence.csv
    """
    from redga.analysis.convergence import long_csv

    for text in long_csv(_summaries(folder)[0], points):
        click.echo(text, nl=False)
