"""One design as a page for a review."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from redga._version import VERSION
from redga.analysis.review import Review
from redga.analysis.sensitivity import Sensitivity
from redga.model.chances import spares_of
from redga.model.component import Component
from redga.model.design import format_parts
from redga.model.lifetimes import Exponential
from redga.model.problem import Problem
from redga.output.design.assumptions import assumptions
from redga.output.design.diagram.block_diagram import diagram_pages
from redga.output.design.plots import MOST_BARS, importance_figure, limits_figure, rates_figure, survival_figure
from redga.output.design.sensitivity_tables import alternatives_table, limits_table, rates_table
from redga.output.design.tables import heading, needs_text, share_text, totals_table
from redga.output.formats.page import (
    html_figure,
    html_heading,
    html_list,
    html_page,
    html_paragraph,
    html_sections,
    html_table,
)
from redga.output.formats.render import amount_text, reliability_text
from redga.output.formats.table import Table, table_of_filled_columns
from redga.output.reading.tables import inspection_tables, lifetime_text, part_label, time_text, with_unit

_STYLE = """
body { max-width: 900px; }
.verdict { font-size: 1.15rem; font-weight: 600; padding: .6rem .9rem; background: #eaf4fb; }
.design { font-family: ui-monospace, monospace; font-size: .8rem; }
td:first-child { white-space: normal; }
@media screen and (max-width: 800px) { table { font-size: 8pt; } th, td { padding: .1rem .3rem; } }
td.left:last-child { min-width: 9em; overflow-wrap: anywhere; }
figure { text-align: center; }
@media print { svg { max-height: 245mm; } .design { font-size: 7.5pt; } h2 { margin-top: 1.4rem; } }
"""
# Past this, the design's text is left to the parts list.
_MOST_IN_SUMMARY = 16


def design_page(verdict: str, review: Review, sensitivity: Sensitivity) -> str:
    problem = review.problem
    sections = [
        ("Block diagram", _diagram(review)),
        ("Parts list", [html_table(_parts_list(review))]),
        ("Importance", _importance(review)),
        *([("Reliability over time", _over_time(review))] if review.curve else []),
        *([("What is each limit worth?", _limits(problem, sensitivity))] if sensitivity.limits else []),
        ("What else is nearly as good?", [_untitled(alternatives_table(review, sensitivity))]),
        ("What if the data is wrong?", _rates(review, sensitivity)),
        *_background(problem),
    ]
    return _page(problem, [*_verdict(problem, verdict), *_summary(review), html_sections(sections)])


def page_without_design(problem: Problem, verdict: str, reasons: Sequence[str]) -> str:
    return _page(problem, [*_verdict(problem, verdict), html_list(reasons), html_sections(_background(problem))])


def _page(problem: Problem, body: Sequence[str]) -> str:
    return html_page(f"Design review: {problem.name}", body, _STYLE)


def _untitled(table: Table) -> str:
    return html_table(replace(table, title=""))


def _verdict(problem: Problem, verdict: str) -> Iterator[str]:
    first_line, *others = verdict.split("\n")
    yield html_paragraph(first_line, "verdict")
    yield from map(html_paragraph, others)
    goal = f"{'Maximise' if problem.maximizes_reliability else 'Minimise'} {with_unit(problem, problem.objective)}"
    mission = f", over a mission of {time_text(problem, problem.mission_time)}" if problem.mission_time else ""
    yield html_paragraph(f"{goal}{mission}.")


def _summary(review: Review) -> Iterator[str]:
    problem, design = review.problem, review.design
    if len(problem.subsystems) <= _MOST_IN_SUMMARY:
        rows = [
            [subsystem.name, format_parts(subsystem, counts), needs_text(problem, subsystem, counts)]
            for subsystem, counts in zip(problem.subsystems, design.counts, strict=True)
        ]
        yield html_table(Table("", ["subsystem", "parts", "needs"], rows, text_columns=(0, 1)))
    totals = totals_table(review)
    yield html_table(replace(totals, notes=[]))
    yield html_list(totals.notes)
    yield html_paragraph(f"Design: {design.design}", "note design")


def _diagram(review: Review) -> Iterator[str]:
    pages = diagram_pages(review)
    for number, figure in enumerate(pages, 1):
        yield html_figure(figure, f"Block diagram, {number} of {len(pages)}")
    note = f"Below each subsystem is its {review.problem.measure.works}."
    yield html_paragraph(note + " Each piece goes on in series with the next." * (len(pages) > 1), "note")


def _parts_list(review: Review) -> Table:
    problem, design = review.problem, review.design
    lines = [
        _part_cells(problem, subsystem.name, part, count, spares_of(subsystem, counts))
        for subsystem, counts in zip(problem.subsystems, design.counts, strict=True)
        for part, count in zip(subsystem.components, counts, strict=True)
        if count
    ]
    if not lines:
        return Table("", ["part"], [], ["The design has no parts."])
    table = table_of_filled_columns("", lines)
    totals = [amount_text(design.resources[name]) for name in problem.resources]
    closing = ["total", "", str(sum(map(sum, design.counts)))]
    table.totals = [closing + [""] * (len(table.headers) - len(closing) - len(totals)) + totals]
    return table


def _part_cells(problem: Problem, subsystem: str, part: Component, count: int, spares: int) -> list[tuple[str, str]]:
    """Each text with its column's header."""
    rate = f"{part.lifetime.rate:.4g}" if isinstance(part.lifetime, Exponential) else ""
    rate_unit = f"\n(per {problem.reading.time_unit})" if problem.reading.time_unit else ""
    amounts = zip(problem.resources, part.amounts, strict=True)
    return [
        ("subsystem", subsystem),
        ("part", part_label(part)),
        ("quantity", f"{count - spares} + {spares} standby" if spares else str(count)),
        (f"failure rate{rate_unit}", rate),
        ("lifetime", "" if rate else lifetime_text(problem, part)),
        ("MTTR", time_text(problem, part.mttr)),
        (f"{problem.measure.works}\nof one", reliability_text(part.reliability, part.unreliability)),
        (heading(problem, "capacity"), amount_text(part.capacity)),
        *((heading(problem, name), _line_total(count, amount)) for name, amount in amounts),
    ]


def _line_total(count: int, amount: float) -> str:
    total = amount_text(count * amount)
    return total if count == 1 else f"{count} \u00d7 {amount_text(amount)} = {total}"


def _importance(review: Review) -> Iterator[str]:
    problem, design, importance = review.problem, review.design, review.importance
    yield html_figure(importance_figure(review), "Each subsystem's importance")
    rows = []
    for index in sorted(range(len(problem.subsystems)), key=lambda index: -importance.shares[index]):
        subsystem, value = problem.subsystems[index], design.subsystems[index]
        rows.append(
            [
                subsystem.name,
                needs_text(problem, subsystem, design.counts[index]),
                reliability_text(value.reliability, value.unreliability, decimals=8),
                f"{value.unreliability:.3e}",
                share_text(importance.shares[index]),
                "yes" if index in importance.single_points else "no",
            ]
        )
    notes = ["A single point of failure is a subsystem in which one part's failure fails the system."]
    notes += [f"The chart shows the {MOST_BARS} most important."] * (len(rows) > MOST_BARS)
    if not problem.is_series:
        notes.append("Blocks that back each other up share the same failures, so the shares need not add up to 100%.")
    headers = ["subsystem", "needs", *problem.measure, "importance", "single point\nof failure"]
    yield html_table(Table("", headers, rows, notes))


def _over_time(review: Review) -> Iterator[str]:
    yield html_figure(survival_figure(review), "Reliability over time")


def _limits(problem: Problem, sensitivity: Sensitivity) -> Iterator[str]:
    if sensitivity.optimum.best:
        yield html_figure(limits_figure(problem, sensitivity), "The optimum as each limit changes")
    yield _untitled(limits_table(problem, sensitivity))


def _rates(review: Review, sensitivity: Sensitivity) -> Iterator[str]:
    if sensitivity.rates:
        yield html_figure(rates_figure(review, sensitivity), "The design as each failure rate is doubled and halved")
    yield _untitled(rates_table(review, sensitivity))


def _background(problem: Problem) -> list[tuple[str, Sequence[str]]]:
    data = [html_paragraph(f"Warning: {warning}", "warning") for warning in problem.warnings]
    data = data or [html_paragraph("Reading it gave no warnings.")]
    sources = [list(source) for source in problem.reading.sources]
    data.append(html_table(Table("", ["file", "SHA-256"], sources, [f"Made by redga {VERSION}."], text_columns=(0, 1))))
    overview, *others = inspection_tables(problem)
    data += [html_heading("Settings", 3), _untitled(overview), *map(html_table, others)]
    return [("Assumptions", [html_list(assumptions(problem))]), ("The data as it was read", data)]
