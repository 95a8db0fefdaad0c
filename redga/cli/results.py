"""The commands that read stored results."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from redga.cli.common import FAILED, PATH, FiniteRange, format_option, warn
from redga.cli.printing import chosen_format, emit, emit_pieces, out_option, tables_text
from redga.cli.status_line import StatusLine
from redga.model.errors import InputError

if TYPE_CHECKING:
    from redga.analysis.summary import CaseSummary

folder_argument = click.argument("folder", metavar="DIR", type=PATH)


def stored_summaries(folder: Path) -> tuple[list["CaseSummary"], list[str]]:
    from redga.analysis.summary import summarize_folder

    summaries, damage = summarize_folder(folder)
    if not summaries:
        raise InputError("\n".join(damage) or f"{folder}: no results here; `redga run` makes them")
    for message in damage:
        warn(f"warning: {message}; that case is left out")
    if incomplete := sum(not case.is_complete for case in summaries):
        warn(f"warning: {incomplete} of {len(summaries)} cases are incomplete")
    return summaries, damage


def results_format(style: str, out: Path | None) -> str:
    """A file with a workbook's name gets nothing else."""
    style = chosen_format(style, out)
    if style != "xlsx" and out is not None and out.suffix.lower() == ".xlsx":
        raise click.UsageError(f"{out} is the name of a workbook, but --format {style} is text")
    return style


def _repeat_warnings(summaries: list["CaseSummary"]) -> None:
    """For output that has no place of its own for the warnings that were stored with the results."""
    from redga.analysis.groups import stored_warnings

    for warning in stored_warnings(summaries):
        warn(f"warning: {warning}")


@click.command()
@folder_argument
@format_option("table", "markdown", "csv", "json", "latex", "xlsx")
@out_option
def summarize(folder: Path, style: str, out: Path | None) -> None:
    """Print the tables of every experiment below DIR.

    Without --format, the ending of the --out file chooses: .csv, .json, .md, .tex or .xlsx.

    \b
    Examples:
      redga summarize results
      redga summarize results/fyffe_sweep --out fyffe_sweep.csv
      redga summarize results --out summary.xlsx
    """
    from redga.output.results.summary_data import summary_csv, summary_json, write_summary_workbook
    from redga.output.results.summary_tables import summary_tables

    style = results_format(style, out)
    summaries, _ = stored_summaries(folder)
    if style == "xlsx" and out:
        write_summary_workbook(summaries, out)
    elif style == "csv":
        _repeat_warnings(summaries)
        emit(summary_csv(summaries), out)
    elif style == "json":
        emit(summary_json(summaries), out)
    else:
        emit(tables_text(summary_tables(summaries), style, out), out)


@click.command()
@folder_argument
@click.option(
    "--against",
    type=PATH,
    multiple=True,
    metavar="OLD",
    help="An earlier results folder, or its summary as CSV or .xlsx. Repeatable.",
)
@click.option("--min-optimal", type=FiniteRange(0, 1), metavar="FRACTION", help="Least share of trials at the optimum.")
@click.option("--min-feasible", type=FiniteRange(0, 1), metavar="FRACTION", help="Least share of feasible trials.")
@click.option("--max-gap", type=FiniteRange(0), metavar="PERCENT", help="Largest mean gap to the optimum.")
@click.option("--per-case", is_flag=True, help="Apply the thresholds to each case, not to each experiment.")
@click.option("--junit", type=PATH, metavar="FILE.xml", help="Also write the findings as JUnit XML.")
@out_option
def check(
    folder: Path,
    against: tuple[Path, ...],
    min_optimal: float | None,
    min_feasible: float | None,
    max_gap: float | None,
    per_case: bool,
    junit: Path | None,
    out: Path | None,
) -> None:
    """Fail, with status 1, if the results in DIR have regressed.

    Missing, incomplete and damaged cases always fail. The comparison with --against is statistical, so
    another seed alone passes it.

    \b
    Examples:
      redga check results --min-optimal 0.85 --min-feasible 1
      redga check results --against reference.csv --junit check.xml
    """
    from redga.analysis.gate.check import Thresholds, check_results
    from redga.analysis.gate.reference import read_reference
    from redga.analysis.summary import summarize_folder
    from redga.files.disk.writing import write_text
    from redga.output.results.gate_text import findings_text, junit_xml, verdict_text

    reference = [figures for path in against for figures in read_reference(path)]
    summaries, damage = summarize_folder(folder) if folder.is_dir() else ([], [f"{folder}: no such folder"])
    findings = check_results(summaries, damage, Thresholds(min_optimal, min_feasible, max_gap, per_case), reference)
    _repeat_warnings(summaries)
    emit(findings_text(findings), out)
    if junit:
        write_text(junit, junit_xml(findings))
    if not all(finding.passed for finding in findings):
        if out:
            warn(f"{verdict_text(findings)}; see {out}")
        raise SystemExit(FAILED)


@click.command()
@folder_argument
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
    from redga.files.disk.writing import write_text
    from redga.output.results.page import Gallery, results_page

    summaries, damage = stored_summaries(folder)
    out = out or folder / "report.html"
    gallery = Gallery(figures, figure_format)
    with StatusLine(lambda: f"drawing the report: {len(gallery.drawn):,} figures so far"):
        page = results_page(summaries, damage, gallery)
    write_text(out, page)
    click.echo(out)


@click.command()
@folder_argument
@click.option(
    "--points", type=click.IntRange(2, 10_000), default=50, show_default=True, help="Size of the grid of evaluations."
)
@out_option
def convergence(folder: Path, points: int, out: Path | None) -> None:
    """Print every trial's convergence as one long CSV for IOHanalyzer.

    The columns are evaluations, value, function, algorithm, dimension and run. The value is the best
    feasible objective so far, and every run is on the same grid of evaluations. Before its first feasible
    design, a run has a reliability, availability or life of 0, or twice the worst cost recorded.

    \b
    Example:
      redga convergence results --out convergence.csv
    """
    from redga.output.results.convergence_csv import convergence_csv

    summaries, _ = stored_summaries(folder)
    _repeat_warnings(summaries)
    if len({case.problem.maximizes for case in summaries}) > 1:
        warn("warning: some of these cases maximise and some minimise, but IOHanalyzer takes one direction for a file")
    emit_pieces(convergence_csv(summaries, points), out)
