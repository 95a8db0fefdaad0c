"""A comparison's variants side by side, with what each of them spent."""

from redga.analysis.comparison import (
    ALL_CASES,
    BUDGET_TOLERANCE,
    SIGNIFICANCE,
    Comparison,
    Imbalance,
    Standing,
    targets_of,
)
from redga.output.formats.render import listed
from redga.output.formats.table import Table
from redga.output.results.case_cells import INCOMPLETE, count_text

_HEADERS = [
    "case",
    "variant",
    "evaluations\na trial",
    "seconds\na trial",
    "reached",
    "success\nrate %",
    "95%\ninterval",
    "expected\nevaluations",
    "p",
    "adjusted\np",
    "verdict",
]
# Marks a count of trials that reached the best design found, in a table where others reached a proven optimum.
_UNPROVEN = "*"
_SMALLEST_P = 1e-9  # the digits of a smaller one mean nothing


def comparison_table(comparison: Comparison) -> Table:
    mixes_targets = len({standing.target for standing in comparison.by_case}) > 1
    notes = [budget_note(comparison), *_method_notes(comparison, mixes_targets)] if comparison.by_case else []
    if not all(case.is_complete for cases in comparison.variants.values() for case in cases):
        notes.append(f"{INCOMPLETE} Some trials are missing, and the figures cover only those that are stored.")
    if comparison.left_out:
        notes.append(f"Left out, as not every variant ran the same problem: {listed(comparison.left_out)}.")
    return Table(
        title=f"{comparison.name}: the variants side by side",
        headers=_HEADERS,
        rows=[_row(standing, mixes_targets) for standing in comparison.by_case],
        notes=notes,
        text_columns=(0, 1, len(_HEADERS) - 1),
        totals=[_row(standing, mixes_targets) for standing in comparison.overall],
        key_columns=2,
        one_line_rows=True,
    )


def _row(standing: Standing, marks_unproven: bool) -> list[str]:
    low, high = standing.interval
    mark = _UNPROVEN if marks_unproven and standing.target != "optimum" else ""
    return [
        standing.case,
        standing.variant,
        count_text(standing.mean_evaluations),
        f"{standing.mean_seconds:.4f}",
        f"{mark}{standing.successes}/{standing.trials}",
        f"{100 * standing.success_rate:.1f}",
        f"{100 * low:.1f}-{100 * high:.1f}",
        count_text(standing.expected_evaluations) if standing.successes else "-",
        p_text(standing.p_value),
        p_text(standing.p_adjusted),
        {None: "-", True: "better", False: "worse"}[standing.better],
    ]


def p_text(p_value: float | None) -> str:
    if p_value is None:
        return "-"
    return f"{p_value:.2g}" if p_value >= _SMALLEST_P else f"<{_SMALLEST_P:.0e}"


def _method_notes(comparison: Comparison, mixes_targets: bool) -> list[str]:
    best_found = "the best design that any variant found"
    if mixes_targets:
        target = f"the proven optimum, or where marked {_UNPROVEN}, {best_found}"
    else:
        target = "the proven optimum" if targets_of(comparison.variants).proven else f"{best_found}; none is proven"
    first = next(iter(comparison.variants))
    adjusted = f"Adjusted: by Holm's method, for these {comparison.tests:,} tests. " if comparison.tests > 1 else ""
    return [
        f"Reached: {target}. Interval: Wilson's. Expected evaluations: all those spent before that, for each success.",
        f"p: a two-sided permutation test of the ranks of the final results against those of {first}, stratified by "
        f"case. {adjusted}There is a verdict only where the adjusted p is at most {SIGNIFICANCE}.",
    ]


def budget_note(comparison: Comparison) -> str:
    if comparison.kinds_differ and not comparison.has_equal_time:
        return f"{spending_note(comparison)} {kinds_note(comparison)} `redga compare` ranks the variants at equal time."
    return spending_note(comparison)


def kinds_note(comparison: Comparison) -> str:
    cheap = listed(comparison.with_cheap_evaluations)
    return (
        f"The evaluations are of different kinds: those of {cheap} include changes to one subsystem and bounds, "
        "which cost far less than a whole design."
    )


def spending_note(comparison: Comparison) -> str:
    """Goes by what the variants spent, since one can stop well short of its limit."""
    evaluations, seconds = comparison.evaluations_imbalance, comparison.seconds_imbalance
    within = f"to within {BUDGET_TOLERANCE:.0%}"
    if evaluations is None:
        in_time = f" In time, {_excess(seconds, 'seconds')}." if seconds else ""
        return f"Equal budgets: the variants spent the same evaluations, {within}.{in_time}"
    if comparison.has_equal_budgets:
        return f"Equal budgets of time: the variants spent the same seconds, {within}; {_excess(evaluations)}."
    spent = _excess(evaluations)
    if seconds and seconds._replace(ratio=0) == evaluations._replace(ratio=0):
        spent += f", and {seconds.ratio:,.1f} times the seconds"
    elif seconds:
        spent += f"; {_excess(seconds, 'seconds')}"
    if comparison.shared_limit("max_evaluations") or comparison.shared_limit("time_limit"):
        return f"Budgets differ: {spent}. All had the same limit, but some trials stopped short (see ga.spend_budget)."
    return f"Budgets differ: {spent}. To compare like with like, give all the same max_evaluations or time_limit."


def _excess(imbalance: Imbalance, unit: str = "evaluations") -> str:
    where = "" if imbalance.case == ALL_CASES else f" in case {imbalance.case}"
    return f"{imbalance.most} spent {imbalance.ratio:,.1f} times the {unit} of {imbalance.least}{where}"
