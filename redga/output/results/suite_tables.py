"""The shipped suites and their cases, as records and as tables."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from redga.experiment.suites.registry import PREFIX, SUITES, suite_named
from redga.model.problem import Problem
from redga.output.formats.render import amount_text
from redga.output.formats.table import Table

Record = dict[str, Any]


def suite_records() -> list[Record]:
    records = []
    for name, suite in SUITES.items():
        cases = case_records(name)
        sizes = {
            key: [min(case[key] for case in cases), max(case[key] for case in cases)] for key in ("subsystems", "parts")
        }
        about = {"holds": suite.holds, "source": suite.source, "checked": suite.checked}
        records.append({"name": name, "cases": len(cases), **sizes, **about})
    return records


def case_records(suite: str) -> list[Record]:
    return [_case_record(case.name, case.problem()) for case in suite_named(suite).cases()]


def _case_record(name: str, problem: Problem) -> Record:
    return {
        "case": name,
        "objective": problem.objective,
        "subsystems": len(problem.subsystems),
        "parts": sum(len(subsystem.components) for subsystem in problem.subsystems),
        "search_space": f"{Decimal(problem.search_space_size()):.1e}",
        "limits": dict(problem.limits),
    }


def suite_tables(suites: Sequence[Record]) -> list[Table]:
    sizes = [
        [row["name"], str(row["cases"]), _span(*row["subsystems"]), _span(*row["parts"]), row["holds"]]
        for row in suites
    ]
    sources = [[row["name"], f"{row['source']}. {row['checked']}."] for row in suites]
    advice = f"Name one in a config, as in `problems: [{PREFIX}fyffe]`. `redga suites NAME` lists its cases."
    return [
        Table("Suites", ["suite", "cases", "subsystems", "parts\non offer", "holds"], sizes, text_columns=(0, 4)),
        Table("Their sources", ["suite", "source"], sources, [advice], text_columns=(0, 1)),
    ]


def _span(least: int, most: int) -> str:
    return f"{least}" if least == most else f"{least} to {most}"


def cases_table(name: str, cases: Sequence[Record]) -> Table:
    suite = suite_named(name)
    rows = [
        [
            *(str(case[key]) for key in ("case", "objective", "subsystems", "parts", "search_space")),
            ", ".join(f"{quantity} {amount_text(limit)}" for quantity, limit in case["limits"].items()),
        ]
        for case in cases
    ]
    headers = ["case", "objective", "subsystems", "parts\non offer", "designs", "limits"]
    return Table(f"{name}: {suite.holds}", headers, rows, [f"{suite.source}. {suite.checked}."], text_columns=(0, 1, 5))
