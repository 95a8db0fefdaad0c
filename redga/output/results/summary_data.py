"""The summary for programs and spreadsheets: as records, CSV, JSON or a workbook."""

from collections.abc import Sequence
from dataclasses import asdict
from decimal import Decimal
from pathlib import Path

from redga.analysis.comparison import Standing, comparisons
from redga.analysis.groups import stored_warnings
from redga.analysis.records import case_records
from redga.analysis.summary import CaseSummary
from redga.output.formats.render import render_csv, render_json
from redga.output.formats.workbook import Cell, write_workbook


def summary_records(summaries: Sequence[CaseSummary]) -> list[dict[str, Cell]]:
    """One flat row for each case. A figure that can pass the range of a float is given as text."""
    return [
        {key: f"{value:.6e}" if isinstance(value, Decimal) else value for key, value in record.items()}
        for record in case_records(summaries)
    ]


def summary_csv(summaries: Sequence[CaseSummary]) -> str:
    header, *rows = header_and_rows(summary_records(summaries))
    return render_csv(list(map(str, header)), rows)


def summary_json(summaries: Sequence[CaseSummary]) -> str:
    standings = [asdict(standing) for standing in _standings(summaries)]
    warnings = stored_warnings(summaries)
    return render_json({"cases": summary_records(summaries), "comparisons": standings, "warnings": warnings})


def write_summary_workbook(summaries: Sequence[CaseSummary], path: Path) -> None:
    """With a sheet for each key of the JSON that has something to show."""
    sheets: dict[str, list[dict[str, Cell]]] = {
        "cases": summary_records(summaries),
        "comparisons": [_flat(standing) for standing in _standings(summaries)],
        "warnings": [{"warning": warning} for warning in stored_warnings(summaries)],
    }
    write_workbook({name: header_and_rows(records) for name, records in sheets.items() if records}, path)


def _standings(summaries: Sequence[CaseSummary]) -> list[Standing]:
    return [standing for comparison in comparisons(summaries) for standing in comparison.standings]


def _flat(standing: Standing) -> dict[str, Cell]:
    cells: dict[str, Cell] = {}
    for key, value in asdict(standing).items():
        cells |= {f"{key}_low": value[0], f"{key}_high": value[1]} if isinstance(value, tuple) else {key: value}
    return cells


def header_and_rows(records: Sequence[dict[str, Cell]]) -> list[list[Cell]]:
    """The header, and then the values."""
    return [list(records[0]), *(list(record.values()) for record in records)]
