"""One design as a page for a review: the answer first, and then what stands behind it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from redga.analysis.design.review import Review
from redga.analysis.design.sensitivity import Sensitivity
from redga.analysis.design.trade_off import USUAL_SECONDS, trade_off_of
from redga.model.problem import Problem
from redga.model.upgrade import Upgrade
from redga.output.design.assumptions import assumptions
from redga.output.design.goal_tables import goal_tables
from redga.output.design.page import budgets, parts, summary
from redga.output.design.page.cards import cards
from redga.output.design.page.diagram import diagram
from redga.output.design.page.failures import failures, importance
from redga.output.design.page.phrases import capitalized, counted
from redga.output.design.page.questions import question_sections
from redga.output.design.page.stops import Stops, stops_of
from redga.output.design.plots import survival_figures
from redga.output.design.tables import totals_table
from redga.output.design.upgrade_tables import before_and_after_table
from redga.output.formats.page import (
    Section,
    html_block,
    html_figure,
    html_folded,
    html_heading,
    html_list,
    html_navigation,
    html_page,
    html_paragraph,
    html_section,
    html_sections,
    html_table,
)
from redga.output.formats.slots import Slots
from redga.output.formats.table import Table
from redga.output.reading.tables import inspection_tables

_STYLE_SHEET = Path(__file__).with_name("design.css")
_MOST_WARNINGS_ON_TOP = 3
_MOST_UNFOLDED = 12


def design_page(verdict: str, review: Review, sensitivity: Sensitivity) -> str:
    """It also proves what other budgets would buy, within the review's time limit."""
    problem, optimum = review.problem, sensitivity.optimum
    stops = stops_of(review, optimum, trade_off_of(review.design, review.time_limit or USUAL_SECONDS))
    slots = Slots(stops.start)
    following: list[Section] = [
        ("Block diagram", diagram(stops, slots)),
        ("Parts list", [*parts.parts_list(stops, slots), parts.design_lines(stops, slots)]),
    ]
    fixed = [*_analysis(review, stops), *question_sections(review, sensitivity, stops.trade_off), *_background(problem)]
    sections = [html_section(number, section) for number, section in enumerate([*following, *fixed])]
    top = [*_first_screen(stops, slots), *_first_warnings(problem), html_navigation([*following, *fixed])]
    body = [
        summary.answer(review, stops, optimum),
        html_block("following", [*top, *sections[: len(following)]]),
        html_paragraph(f"What follows is about {stops.own.name}, and does not follow the slider.", "warning aside"),
        *sections[len(following) :],
        slots.script(),
    ]
    is_sound = review.design.feasible and (optimum.best is not review.design or optimum.status == "optimal")
    return _page(problem, summary.header(problem, verdict, is_sound), body)


def page_without_design(problem: Problem, verdict: str, reasons: Sequence[str]) -> str:
    body = [
        html_paragraph(summary.goal_text(problem), "answer"),
        html_list(map(capitalized, reasons)),
        html_sections(_background(problem)),
    ]
    return _page(problem, summary.header(problem, verdict, is_sound=False), body)


def _page(problem: Problem, header: str, body: Sequence[str]) -> str:
    footer = f'@page {{ @bottom-left {{ content: "Design review, {summary.today_text()}"; }} }}\n'
    return html_page(f"Design review: {problem.name}", body, _STYLE_SHEET.read_text("utf-8") + footer, header)


def _first_screen(stops: Stops, slots: Slots) -> Iterator[str]:
    yield budgets.slider(stops, slots)
    yield cards(stops, slots)
    title = "What changes in the installed design" if stops.installed else "What to buy"
    shading = html_paragraph(f"Shading marks what differs from {stops.own.name}.", "note shading")
    columns = [html_block("purchases", [html_heading(title), parts.purchases(stops, slots), shading])]
    if chart := list(budgets.chart(stops, slots)):
        columns.append(html_block("budgets", [html_heading("What other budgets buy"), *chart]))
    yield html_block("columns", columns)
    yield budgets.steps(stops)


def _first_warnings(problem: Problem) -> Iterator[str]:
    for warning in problem.warnings[:_MOST_WARNINGS_ON_TOP]:
        yield html_paragraph(f"Warning about the input: {warning}", "warning")
    if more := problem.warnings[_MOST_WARNINGS_ON_TOP:]:
        yield html_paragraph(f"The last section has {counted(len(more), 'more warning')}.", "warning")


def _analysis(review: Review, stops: Stops) -> Iterator[Section]:
    yield "What it achieves", _achievements(review, stops)
    yield "How is it likeliest to fail?", failures(review)
    yield "Importance", importance(review)
    if review.curve:
        figures = [html_figure(figure, label) for label, figure in survival_figures(review).items()]
        yield "Reliability over time", [html_block("charts", figures)]


def _achievements(review: Review, stops: Stops) -> Iterator[str]:
    totals = totals_table(review)
    yield html_block("columns", [html_table(replace(totals, notes=[])), html_list(totals.notes)])
    if stops.installed and (upgrade := Upgrade(stops.installed, review.design)).changes:
        yield html_table(replace(before_and_after_table(upgrade), title="Before and after"))
    yield from map(html_table, goal_tables(review))


def _background(problem: Problem) -> list[Section]:
    data = [html_paragraph(f"Warning: {warning}", "warning") for warning in problem.warnings]
    data = data or [html_paragraph("Reading it gave no warnings.")]
    overview, *others = inspection_tables(problem)
    data.append(html_table(replace(overview, title="Settings")))
    if sources := [list(source) for source in problem.reading.sources]:
        data.append(html_table(Table("Files", ["file", "SHA-256"], sources, text_columns=(0, 1))))
    for table in others:
        if (rows := len(table.rows)) > _MOST_UNFOLDED:
            data.append(html_folded(f"{table.title} ({rows:,} rows)", html_table(replace(table, title="")), rows))
        else:
            data.append(html_table(table))
    return [("Assumptions", [html_list(assumptions(problem))]), ("The data as it was read", [html_block("data", data)])]
