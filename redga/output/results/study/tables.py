"""A study's tables. The best is in bold, where the format has bold."""

from collections.abc import Sequence
from dataclasses import replace

from redga.analysis.comparison import SIGNIFICANCE
from redga.analysis.statistics import mean_of
from redga.analysis.study.contest import Contest
from redga.analysis.study.study import Study
from redga.analysis.summary import CaseSummary
from redga.model.arithmetic import is_better
from redga.output.formats.table import Table
from redga.output.results.case_cells import count_text, level_text, mean_text, share_text, std_text
from redga.output.results.comparison_table import p_text
from redga.output.results.study.prose import basis, counted, seconds_text

_CASE_HEADERS = [
    "case",
    "variant",
    "rank",
    "best",
    "mean",
    "worst",
    "std dev",
    "gap\n%",
    "feasible",
    "evals",
    "seconds",
]
_RANK, _BEST, _MEAN = 2, 3, 4


def overview_tables(study: Study) -> list[Table]:
    """All but those with a row for each case."""
    tables = [
        table for contest in study.contests for table in (ranks_table(study, contest), pairs_table(study, contest))
    ]
    return [*tables, work_table(study)] if study.comparison.with_cheap_evaluations else tables


def label(study: Study, contest: Contest, subject: str) -> str:
    """Names a table, a figure or its file."""
    return f"{subject}-equal-time" if contest is study.equal_time else subject


def _for_a_paper(table: Table, study: Study, name: str) -> Table:
    return replace(table, label=f"tab:{study.comparison.name}:{name}", booktabs=True, wide=True, one_line_rows=True)


def _gap_text(gap: float | None) -> str:
    if gap is None:
        return "-"
    return f"{gap:.2g}" if 0 < gap < 0.01 or gap >= 1e6 else f"{gap:.2f}"


def ranks_table(study: Study, contest: Contest) -> Table:
    overall = sorted(contest.overall, key=lambda own: own.mean_rank)
    rows = [
        [
            own.variant,
            f"{own.mean_rank:.2f}",
            share_text(own.feasible),
            share_text(own.optimal) or "-",
            _gap_text(own.mean_gap),
            _gap_text(own.median_gap),
            count_text(own.mean_evaluations),
            seconds_text(own.mean_seconds),
        ]
        for own in overall
    ]
    statistic, p_value = contest.friedman
    notes = [
        "Within a case, variants rank by feasible share and then by mean objective; 1 is best. Friedman's test: "
        f"chi-squared = {statistic:.2f} with {counted(len(rows) - 1, 'degree')} of freedom, p {_relation(p_value)}."
    ]
    if any(own.optimal for own in overall):
        notes.append(
            "Gap: how far a trial's chance of failure, or its minimised total, is above the proven optimum's. "
            + "For a life, it is how far below. " * any(case.problem.maximizes_life for case in study.cases)
            + "It is infinite (inf) for a trial with no feasible design."
        )
    if contest.budget and contest.budget.amount is None:
        least, most = (seconds_text(pick(contest.budget.by_case)) for pick in (min, max))
        span = least if least == most else f"{least} to {most}"
        notes.append(f"Each case is read at the median time of its quickest variant: {span} seconds.")
    headers = [
        "variant",
        "mean\nrank",
        "feasible",
        "optimal",
        "mean\ngap %",
        "median\ngap %",
        "evaluations\na trial",
        "seconds\na trial",
    ]
    bold = {
        (row, column) for row, own in enumerate(overall) if own.mean_rank == overall[0].mean_rank for column in (0, 1)
    }
    title = f"Ranks over {counted(len(contest.runs), 'case')}, {basis(study, contest)}"
    return _for_a_paper(Table(title, headers, rows, notes, bold=bold), study, label(study, contest, "ranks"))


def _relation(p_value: float) -> str:
    text = p_text(p_value)
    return text.replace("<", "< ") if text.startswith("<") else f"= {text}"


def pairs_table(study: Study, contest: Contest) -> Table:
    rows = [
        [
            pair.a,
            pair.b,
            *map(str, (pair.wins, pair.ties, pair.losses)),
            f"{pair.a12:.2f}",
            *map(p_text, (pair.p_value, pair.p_adjusted)),
            pair.better or "-",
        ]
        for pair in contest.pairs
    ]
    notes = [
        "Wins, ties and losses: the cases in which a ranks before, with and after b. A12: the chance that a trial of "
        "a beats one of b, averaged over the cases; a tie counts half.",
        "p: Wilcoxon's two-sided signed-rank test on the cases' differences in mean gap, where a difference in "
        f"feasible share outweighs any other. Adjusted by Holm's method; a verdict needs at most {SIGNIFICANCE}.",
    ]
    headers = ["a", "b", "wins", "ties", "losses", "A12", "p", "adjusted\np", "better"]
    bold = {(row, len(headers) - 1) for row, pair in enumerate(contest.pairs) if pair.better}
    title = f"Pairs of variants, {basis(study, contest)}"
    table = Table(title, headers, rows, notes, text_columns=(0, 1, len(headers) - 1), key_columns=2, bold=bold)
    return _for_a_paper(table, study, label(study, contest, "pairs"))


def work_table(study: Study) -> Table:
    rows = []
    for name, work in study.comparison.work.items():
        cases = study.comparison.variants[name]
        trials = sum(case.trials for case in cases)
        kinds = [count_text(count / trials) for count in work] if work else ["unknown"] * 3
        rows.append([name, *kinds, count_text(sum(sum(case.evaluations) for case in cases) / trials)])
    notes = [
        "A delta evaluation scores a design with one subsystem changed. A bound says what a partial design can still "
        "achieve. Each counts as one evaluation."
    ]
    headers = ["variant", "whole\ndesigns", "delta\nevaluations", "bounds", "in all"]
    return _for_a_paper(Table("The evaluations of a whole trial, by kind", headers, rows, notes), study, "work")


def cases_tables(study: Study, contest: Contest, most_rows: int | None = None) -> list[Table]:
    """One, unless it must be cut into pages of `most_rows`."""
    cases = list(zip(contest.runs, contest.ranks, strict=True))
    size = max(1, most_rows // len(contest.variants)) if most_rows else len(cases)
    tables = []
    for page, first in enumerate(range(0, len(cases), size), 1):
        title = f"Results by case, {basis(study, contest)}" + " (continued)" * (page > 1)
        table = Table(title, _CASE_HEADERS, [], text_columns=(0, 1), key_columns=2)
        for runs, ranks in cases[first : first + size]:
            table.bold |= {(len(table.rows) + row, column) for row, column in _best_cells(runs, ranks)}
            table.rows += _case_rows(list(contest.variants), runs, ranks)
        tables.append(_for_a_paper(table, study, label(study, contest, "cases") + f"-{page}" * (page > 1)))
    tables[-1].notes = [
        "The objective's figures and its gap to the proven optimum cover the feasible trials. "
        "Evaluations (evals) and seconds are means over all trials."
    ]
    return tables


def _case_rows(names: Sequence[str], runs: Sequence[CaseSummary], ranks: Sequence[float]) -> list[list[str]]:
    rows = []
    for name, run, rank in zip(names, runs, ranks, strict=True):
        levels = run.levels
        figures = [
            level_text(run.problem, levels.best),
            mean_text(run.problem, levels.mean),
            level_text(run.problem, levels.worst),
            std_text(run),
        ]
        spent = [count_text(run.mean_evaluations), seconds_text(mean_of(run.seconds) or 0.0)]
        cells = [*figures, _gap_text(run.gap), share_text(run.feasible_share), *spent]
        rows.append([run.stored.name, name, f"{rank:g}", *(cell or "-" for cell in cells)])
    return rows


def _best_cells(runs: Sequence[CaseSummary], ranks: Sequence[float]) -> list[tuple[int, int]]:
    """The rank and the mean of the variants that rank first, and the best design that any found."""
    scores = [min(run.ranked_scores) for run in runs]
    found = [row for row, run in enumerate(runs) if run.best]
    firsts = [(row, column) for row in found if ranks[row] == min(ranks) for column in (_RANK, _MEAN)]
    return firsts + [(row, _BEST) for row in found if not is_better(min(scores), scores[row])]
