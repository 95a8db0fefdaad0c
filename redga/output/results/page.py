"""The report on stored experiments: the comparisons first, and then each experiment."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from html import escape
from pathlib import Path

from matplotlib.figure import Figure

from redga._version import VERSION
from redga.analysis.comparison import Comparison, comparisons
from redga.analysis.design.review import Review
from redga.analysis.groups import by_experiment, share_a_problem, stored_warnings
from redga.analysis.study.study import Study, study_of
from redga.analysis.summary import CaseSummary
from redga.files.disk.escaping import file_name
from redga.model.errors import InputError
from redga.model.problem import Problem
from redga.output.design.diagram.block_diagram import block_diagram
from redga.output.design.tables import subsystems_table, totals_table
from redga.output.formats.figures import save_figure
from redga.output.formats.page import (
    html_details,
    html_figure,
    html_heading,
    html_page,
    html_paragraph,
    html_sections,
    html_table,
)
from redga.output.results.case_cells import design_status, level_text
from redga.output.results.comparison_table import budget_note, comparison_table, spending_note
from redga.output.results.plots.progress import convergence_figure, success_figure
from redga.output.results.plots.sweep import problems_figure, sweep_figure
from redga.output.results.plots.trials import trials_figure
from redga.output.results.settings_table import settings_table
from redga.output.results.study.figures import SCREEN, study_figures
from redga.output.results.study.prose import cautions, setup
from redga.output.results.study.tables import cases_tables, overview_tables
from redga.output.results.summary_tables import experiment_tables

# Subsystems drawn for one experiment. Past this, a case has its parts list without a diagram.
MAX_DRAWN = 5000
# Up to this many designs are shown unfolded.
_FEW_CASES = 6
# A longer comparison shows its totals, and folds its cases away.
_MOST_UNFOLDED_ROWS = 24


@dataclass(frozen=True)
class Gallery:
    """Puts figures on the page, and also saves each in `folder`, if there is one, as that `kind` of file."""

    folder: Path | None
    kind: str
    # The names of the figures so far, for whoever shows progress.
    drawn: list[str] = field(default_factory=list)

    def show(self, figure: Figure, name: str) -> str:
        self.save(figure, name)
        return html_figure(figure, name)

    def save(self, figure: Figure, name: str) -> None:
        if self.folder is not None:
            save_figure(figure, self.folder / f"{file_name(name)}.{self.kind}")
        self.drawn.append(name)


class _Diagrams:
    """Puts each distinct design on the page once, however many variants and limits lead to it."""

    def __init__(self, gallery: Gallery) -> None:
        self.gallery = gallery
        # By design: each system that it was drawn for, with a link to that drawing.
        self.shown: dict[str, list[tuple[Problem, str]]] = {}
        self.anchors = (f"design-{number}" for number in itertools.count(1))

    def show(self, case: CaseSummary, review: Review) -> str:
        experiment, name = case.stored.experiment, case.stored.name
        file = f"{experiment}-design-{name}"
        system, earlier = replace(case.problem, name="", limits={}), self.shown.setdefault(review.design.design, [])
        if link := next((link for other, link in earlier if other == system), None):
            if self.gallery.folder:  # every case still has a file under its own name
                self.gallery.save(block_diagram(review), file)
            return f'<p class="note">The same design is drawn under {link}.</p>'
        anchor = next(self.anchors)
        earlier.append((system, f'<a href="#{anchor}">{escape(experiment)}: {escape(name)}</a>'))
        return f'<div id="{anchor}">{self.gallery.show(block_diagram(review), file)}</div>'


def results_page(summaries: Sequence[CaseSummary], damage: Sequence[str], gallery: Gallery) -> str:
    trials, diagrams = sum(case.trials for case in summaries), _Diagrams(gallery)
    sections = [(f"{found.name}: comparison", _comparison(found, gallery)) for found in comparisons(summaries)]
    sections += [
        (cases[0].stored.experiment, _experiment(cases, gallery, diagrams)) for cases in by_experiment(summaries)
    ]
    body = [
        html_paragraph(f"Cases: {len(summaries):,}. Trials: {trials:,}. Made by redga {VERSION}.", "note"),
        *(html_paragraph(f"Left out: {message}", "warning") for message in damage),
        *(html_paragraph(f"Warning about the input: {text}", "warning") for text in stored_warnings(summaries)),
        html_sections(sections),
    ]
    return html_page("Redundancy allocation report", body)


def _comparison(comparison: Comparison, gallery: Gallery) -> Iterator[str]:
    table = comparison_table(comparison)
    if not comparison.by_case:
        yield html_table(table)
        return
    # The budgets decide how the table is to be read, so here they come first.
    table.notes.remove(budget_note(comparison))
    if comparison.has_equal_budgets:  # or else it is among the study's cautions
        yield html_paragraph(spending_note(comparison))
    yield from _study(study_of(comparison), gallery)
    if len(table.rows) > _MOST_UNFOLDED_ROWS and table.totals:
        yield html_table(replace(table, rows=table.totals, totals=[]))
        yield html_details("Case by case", [html_table(replace(table, title="", notes=[]))])
    else:
        yield html_table(table)
    variants, name = comparison.variants, f"{comparison.name}-comparison"
    if any(case.best for cases in variants.values() for case in cases):
        yield gallery.show(success_figure(variants), f"{name}-success")
        yield gallery.show(success_figure(variants, "seconds"), f"{name}-success-seconds")
        yield gallery.show(convergence_figure(variants), f"{name}-convergence")
    yield html_table(settings_table(variants))


def _study(study: Study, gallery: Gallery) -> Iterator[str]:
    """What `redga compare` gives."""
    yield from (html_paragraph(caution, "warning") for caution in cautions(study))
    yield html_paragraph(f"Setup: {setup(study)}")
    yield from map(html_table, overview_tables(study))
    for name, figure, caption in study_figures(study, SCREEN):
        yield gallery.show(figure, f"{study.comparison.name}-comparison-{name}")
        yield html_paragraph(caption, "note")
    for contest in study.contests:
        (table,) = cases_tables(study, contest)
        yield html_details(table.title, [html_table(replace(table, title=""))], len(table.rows) <= _MOST_UNFOLDED_ROWS)


def _experiment(cases: Sequence[CaseSummary], gallery: Gallery, diagrams: _Diagrams) -> Iterator[str]:
    name = cases[0].stored.experiment
    if any(case.trials for case in cases):
        yield gallery.show(_results_figure(cases), f"{name}-cases")
    yield from map(html_table, experiment_tables(cases))
    if any(case.best for case in cases):
        yield gallery.show(convergence_figure({name: cases}), f"{name}-convergence")
        yield gallery.show(success_figure({name: cases}), f"{name}-success")
    yield html_table(settings_table({"value": cases}))
    yield html_heading("Block diagrams and parts lists", 3)
    drawn = 0
    for index, case in enumerate(cases):
        drawn += len(case.problem.subsystems)
        yield _design(case, diagrams if drawn <= MAX_DRAWN else None, unfolded=index == 0 or len(cases) <= _FEW_CASES)


def _results_figure(cases: Sequence[CaseSummary]) -> Figure:
    if len(cases) == 1:
        return trials_figure(cases[0])
    return sweep_figure(cases) if share_a_problem(cases) else problems_figure(cases)


def _design(case: CaseSummary, diagrams: _Diagrams | None, unfolded: bool) -> str:
    """The best that is known: the trials' best, or the proven optimum where they fell short of it."""
    problem, stored = case.problem, case.stored
    missed = case.optimum is not None and not case.optimal
    design = case.optimum if missed else case.best
    if design is None:
        return html_paragraph(f"{stored.name}: no feasible design was found.")
    try:
        review = Review(problem, case.evaluate(design))
    except InputError as error:
        return html_paragraph(f"{stored.folder}: damaged: {error}", "warning")
    if diagrams:
        diagram = diagrams.show(case, review)
    else:
        diagram = html_paragraph(f"Not drawn: at most {MAX_DRAWN:,} subsystems are, for one experiment.", "note")
    tables = [subsystems_table(review, ""), totals_table(review)]
    status = "optimal, from the exact solver; no trial reached it" if missed else design_status(case)
    caption = f"{stored.name}: {problem.objective} {level_text(problem, case.level(design))} ({status})"
    return html_details(caption, [diagram, *map(html_table, tables)], unfolded)
