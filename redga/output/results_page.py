"""The report: one HTML page with no scripts and nothing to fetch."""

from collections.abc import Iterator, Sequence
from html import escape
from pathlib import Path

from matplotlib.figure import Figure

from redga._version import VERSION
from redga.analysis.comparison import compared_cases, comparison_tables, comparisons
from redga.analysis.summary import CaseSummary, by_experiment
from redga.files.text import file_name
from redga.model.design import parse_design
from redga.model.errors import InputError
from redga.model.evaluation import evaluate_design
from redga.output.block_diagram import block_diagram
from redga.output.design_tables import parts_table, totals_table
from redga.output.figures import inline_svg, save_figure
from redga.output.progress_plots import Groups, convergence_figure, success_figure
from redga.output.render import Table
from redga.output.summary_tables import design_status, experiment_tables, objective_text
from redga.output.sweep_plot import sweep_figure

# Subsystems drawn for one experiment. Past this, a case has its parts list without a diagram.
MAX_DRAWN = 5000
# Up to this many designs are shown unfolded.
_FEW_CASES = 6


def build_page(summaries: Sequence[CaseSummary], damage: Sequence[str], figures: Path | None, kind: str) -> str:
    """Also saves each figure in the folder `figures`, if given, as that `kind` of file."""
    page = _Page(figures, kind)
    sections = [(cases[0].stored.experiment, page.experiment(cases)) for cases in by_experiment(summaries)]
    for name, variants in compared_cases(summaries).items():
        groups = {variant: list(cases.values()) for variant, cases in variants.items()}
        sections.append((f"{name}: comparison", page.comparison(name, groups)))
    links = "".join(f'<a href="#section-{number}">{escape(title)}</a> ' for number, (title, _) in enumerate(sections))
    body = [f'<p class="warning">Left out: {escape(message)}</p>' for message in damage]
    for number, (title, parts) in enumerate(sections):
        body += [f'<h2 id="section-{number}">{escape(title)}</h2>', *parts]
    trials = sum(case.trials for case in summaries)
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f"<title>redga report</title>\n<style>\n{Path(__file__).with_suffix('.css').read_text('utf-8')}</style>",
            "</head>\n<body>\n<h1>Redundancy allocation report</h1>",
            f'<p class="note">Cases: {len(summaries):,}. Trials: {trials:,}. Made by redga {VERSION}.</p>',
            f"<nav>{links}</nav>",
            *body,
            "</body>\n</html>\n",
        ]
    )


def _table(table: Table, titled: bool = True) -> str:
    def row(cells: list[str], tag: str) -> str:
        pairs = zip(cells, table.alignment, strict=True)
        return "<tr>" + "".join(f'<{tag} class="{side}">{escape(cell)}</{tag}>' for cell, side in pairs) + "</tr>"

    rows = "\n".join(row(cells, "td") for cells in table.rows)
    return (
        (f"<h3>{escape(table.title)}</h3>\n" if titled else "")
        + f'<div class="scroll"><table>\n<thead>{row(table.headers, "th")}</thead>\n'
        + f"<tbody>\n{rows}\n</tbody></table></div>\n"
        + "\n".join(f'<p class="note">{escape(note)}</p>' for note in table.notes)
    )


class _Page:
    def __init__(self, figures: Path | None, kind: str) -> None:
        self.figures, self.kind = figures, kind

    def figure(self, figure: Figure, name: str) -> str:
        if self.figures is not None:
            save_figure(figure, self.figures / f"{file_name(name)}.{self.kind}")
        return f'<figure role="img" aria-label="{escape(name)}">{inline_svg(figure)}</figure>'

    def experiment(self, cases: Sequence[CaseSummary]) -> Iterator[str]:
        name, drawn = cases[0].stored.experiment, 0
        yield self.figure(sweep_figure(cases), f"{name}-cases")
        yield from map(_table, experiment_tables(cases))
        yield from self.progress(name, {name: cases})
        yield "<h3>Block diagrams and parts lists</h3>"
        for index, case in enumerate(cases):
            drawn += len(case.problem.subsystems)
            yield from self.design(case, unfolded=index == 0 or len(cases) <= _FEW_CASES, draw=drawn <= MAX_DRAWN)

    def comparison(self, name: str, groups: Groups) -> Iterator[str]:
        yield from map(_table, comparison_tables(comparisons([case for cases in groups.values() for case in cases])))
        yield from self.progress(f"{name}-comparison", groups)

    def progress(self, name: str, groups: Groups) -> Iterator[str]:
        if any(case.best for cases in groups.values() for case in cases):
            yield self.figure(convergence_figure(groups), f"{name}-convergence")
            yield self.figure(success_figure(groups), f"{name}-success")

    def design(self, case: CaseSummary, unfolded: bool, draw: bool) -> Iterator[str]:
        """The best that is known: the trials' best, or the proven optimum where they fell short of it."""
        problem, stored = case.problem, case.stored
        missed = case.optimum is not None and not case.optimal
        design = case.optimum if missed else case.best
        if design is None:
            yield f"<p>{escape(stored.name)}: no feasible design was found.</p>"
            return
        status = "optimal, from the exact solver; no trial reached it" if missed else design_status(case)
        caption = f"{stored.name}: {problem.objective} {objective_text(case, design)} ({status})"
        try:
            evaluation = evaluate_design(problem, parse_design(problem, design.design))
        except InputError as error:
            yield f'<p class="warning">{escape(f"{stored.folder}: damaged: {error}")}</p>'
            return
        yield f"<details{' open' * unfolded}><summary>{escape(caption)}</summary>"
        if draw:
            yield self.figure(block_diagram(problem, evaluation), f"{stored.experiment}-design-{stored.name}")
        else:
            yield f'<p class="note">Not drawn: a report draws at most {MAX_DRAWN:,} subsystems for an experiment.</p>'
        yield _table(parts_table(problem, evaluation, ""), titled=False)
        yield _table(totals_table(problem, evaluation), titled=False)
        yield "</details>"
