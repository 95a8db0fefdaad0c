"""A case's figures, and an experiment's totals, as the text of a table's cells. An empty text means none."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from redga.analysis.levels import Level
from redga.analysis.statistics import Share
from redga.analysis.summary import CaseSummary
from redga.model.measure import LIVES
from redga.model.problem import Problem
from redga.output.formats.render import amount_text, listed, reliability_text
from redga.output.formats.table import Table

INCOMPLETE = "(!)"
TOTAL = "total"
# Where reliabilities are chosen too, algorithms differ only in the later digits.
_DECIMALS, _TUNED_DECIMALS, _MOST_DECIMALS = 6, 10, 12


class Column(NamedTuple):
    header: str
    cell: Callable[[CaseSummary], str]
    total: str = ""
    holds_words: bool = False


def case_table(title: str, cases: Sequence[CaseSummary], columns: Sequence[Column]) -> Table:
    """A row for each case, and one of totals if there are several. Columns with nothing to show are left out."""
    columns = [Column("case", _case_name, TOTAL, holds_words=True), *columns]
    filled = [(column, [column.cell(case) for case in cases]) for column in columns]
    shown = [(column, cells) for column, cells in filled if any(cells)]
    return Table(
        title=f"{cases[0].stored.experiment}: {title}",
        headers=[column.header for column, _ in shown],
        rows=[[cells[row] or "-" for _, cells in shown] for row in range(len(cases))],
        text_columns=tuple(index for index, (column, _) in enumerate(shown) if column.holds_words),
        totals=[[column.total for column, _ in shown]] if len(cases) > 1 else [],
        one_line_rows=True,
    )


def _case_name(case: CaseSummary) -> str:
    return case.stored.name if case.is_complete else f"{case.stored.name} {INCOMPLETE}"


def with_unit(problem: Problem, quantity: str, label: str = "") -> str:
    """The label, which by default is the quantity's name, and the unit that the input gave it."""
    is_life = quantity in LIVES and quantity in problem.goals
    unit = problem.reading.time_unit if is_life else problem.reading.units.get(quantity)
    return f"{label or quantity} ({unit})" if unit else label or quantity


def fixed_text(value: float | None, decimals: int = 2) -> str:
    return "" if value is None else f"{value:.{decimals}f}"


def count_text(value: float | None) -> str:
    return "" if value is None else f"{value:,.0f}"


def share_text(share: Share | None) -> str:
    return "" if share is None else f"{share.successes}/{share.trials}"


def chance_text(problem: Problem, reliability: float, unreliability: float) -> str:
    """In decimals, as papers print it, with three digits past its nines. Past a dozen decimals, they are counted."""
    decimals = _TUNED_DECIMALS if problem.is_tuned else _DECIMALS
    if 0 < unreliability < 10 ** (2 - decimals):
        decimals = min(2 + math.ceil(-math.log10(unreliability)), _MOST_DECIMALS)
    return reliability_text(reliability, unreliability, decimals)


def level_text(problem: Problem, level: Level | None) -> str:
    """The objective of one design."""
    if level is None:
        return ""
    return chance_text(problem, *level) if problem.maximizes_reliability else amount_text(level.objective, digits=9)


def mean_text(problem: Problem, level: Level | None) -> str:
    """The mean objective of several designs, which needs fewer digits."""
    if level is None or problem.maximizes_reliability:
        return level_text(problem, level)
    return f"{level.objective:.2f}" if abs(level.objective) >= 100 else f"{level.objective:.5g}"


def std_text(case: CaseSummary) -> str:
    if case.std is not None and 0 < case.std < 1e-5:
        return f"{case.std:.2e}"
    if case.std and case.std < 0.01 and not case.problem.maximizes_reliability:
        return f"{case.std:.2g}"
    return fixed_text(case.std, 6 if case.problem.maximizes_reliability else 2)


def optimum_text(case: CaseSummary) -> str:
    without_optimum = {"": "", "infeasible": "none"}.get(case.stored.proofs[0].status, "unproven")
    return level_text(case.problem, case.levels.optimum) or without_optimum


def baseline_text(case: CaseSummary) -> str:
    """A published one keeps the digits that it was printed with."""
    without_baseline = "none" if case.stored.proofs[1].status == "infeasible" else ""
    printed = case.stored.published.get("baseline", "")
    return printed or level_text(case.problem, case.levels.baseline) or without_baseline


def refutation_text(cases: Sequence[str]) -> str:
    return f"a trial beat the stored proof of {listed(cases)}, so that is wrong; delete its exact.json and run again"


def design_status(case: CaseSummary) -> str:
    return "optimal" if case.optimal and not case.refutes_proof else "best found" if case.best else "none found"
