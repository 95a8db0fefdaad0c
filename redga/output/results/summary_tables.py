"""The tables that sum up an experiment. Those of one problem are laid out after Tables 1, 3 and 4 of the paper."""

import re
from collections.abc import Callable, Mapping, Sequence

from redga.analysis.comparison import comparisons
from redga.analysis.groups import by_experiment, limit_names, share_a_problem, stored_warnings
from redga.analysis.levels import Level, Levels
from redga.analysis.records import PUBLISHED_FIGURES
from redga.analysis.summary import CaseSummary
from redga.analysis.totals import Totals, published_level, published_mean, published_share, totals_of
from redga.ga.settings import ALGORITHM_VERSIONS
from redga.output.formats.render import amount_text
from redga.output.formats.table import Table
from redga.output.results.best_designs import design_table
from redga.output.results.case_cells import (
    Column,
    baseline_text,
    case_table,
    count_text,
    fixed_text,
    level_text,
    mean_text,
    optimum_text,
    share_text,
    std_text,
    with_unit,
)
from redga.output.results.comparison_table import comparison_table
from redga.output.results.summary_notes import BROKEN, experiment_notes, shows_baseline


def summary_tables(summaries: Sequence[CaseSummary]) -> list[Table]:
    """Every experiment's, and then the comparisons, which thereby stay on the screen."""
    tables = []
    for cases in by_experiment(summaries):
        results, *others = experiment_tables(cases)
        results.notes += [f"Warning about the input: {warning}" for warning in stored_warnings(cases)]
        tables += [results, *others]
    return tables + list(map(comparison_table, comparisons(summaries)))


def experiment_tables(cases: Sequence[CaseSummary]) -> list[Table]:
    totals = totals_of(cases)
    figures = _figure_columns(cases, totals)
    if not share_a_problem(cases):
        results = _many_problems_table(cases, figures)
    elif cases[0].problem.maximizes:
        results = _maximum_table(cases, figures)
    else:
        results = _cost_table(cases, figures)
    results.notes = experiment_notes(cases, totals)
    # The paper's Table 4 has the designs of its Table 3.
    title = "each case's best design" + (" (Table 4)" if _follows_paper(cases, table=3) else "")
    return [results, *_published_tables(cases, figures), design_table(title, cases, totals)]


def _follows_paper(cases: Sequence[CaseSummary], table: int) -> bool:
    """Whether the config names this table of Coit & Smith as the source of its published figures."""
    sources = [str(case.stored.published.get("source", "")) for case in cases]
    return any(re.search(r"Coit\b.*\bSmith", source) and re.search(rf"Table {table}\b", source) for source in sources)


def _figure_columns(cases: Sequence[CaseSummary], totals: Totals) -> dict[str, Column]:
    """By the names of the CSV's columns, where it has them."""

    def level(header: str, pick: Callable[[CaseSummary, Levels], Level | None]) -> Column:
        total = mean_text(cases[0].problem, pick(cases[0], totals.levels))
        return Column(header, lambda case: level_text(case.problem, pick(case, case.levels)), total)

    def figure(header: str, text: Callable[[CaseSummary | Totals], str]) -> Column:
        return Column(header, text, text(totals))

    problem, means = cases[0].problem, totals.levels
    return {
        "best": level("best", lambda _, levels: levels.best),
        "worst": level("worst", lambda _, levels: levels.worst),
        "max": level("max", lambda case, levels: levels.best if case.problem.maximizes else levels.worst),
        "min": level("min", lambda case, levels: levels.worst if case.problem.maximizes else levels.best),
        "mean": Column("mean", lambda case: mean_text(case.problem, case.levels.mean), mean_text(problem, means.mean)),
        "std": Column("std dev", std_text),
        "optimum": Column("proven\noptimum", optimum_text, mean_text(problem, means.optimum)),
        "baseline": Column("baseline", baseline_text, mean_text(problem, means.baseline)),
        "mpi": figure("MPI\n%", lambda row: fixed_text(row.mpi)),
        "gap": figure("gap\n%", lambda row: fixed_text(row.gap)),
        "optimal": figure("optimal", lambda row: share_text(row.optimal_share)),
        "feasible": figure("feasible", lambda row: share_text(row.feasible_share)),
        "mean_generation": figure("mean\ngeneration", lambda row: fixed_text(row.mean_generation)),
        "mean_evaluations": figure("evaluations\na trial", lambda row: count_text(row.mean_evaluations)),
    }


def _maximum_table(cases: Sequence[CaseSummary], figures: Mapping[str, Column]) -> Table:
    problem = cases[0].problem
    limited = [name for name in limit_names(cases) if name in problem.quantities]
    keys = _shown(cases, ["max", "mean", "min", "std", "mpi", "optimum", "optimal", "gap", "feasible"])
    columns = [figures["baseline"], *map(_baseline_total, limited)] if shows_baseline(cases) else []
    columns += [figures[key] for key in keys]
    suffix = " (Table 1)" if _follows_paper(cases, table=1) else ""
    objective = with_unit(problem, problem.objective) if problem.maximizes_life else problem.objective
    return case_table(f"{objective}, {_algorithms(cases)}{suffix}", cases, columns)


def _baseline_total(name: str) -> Column:
    def cell(case: CaseSummary) -> str:
        if "baseline" not in case.stored.published:
            return amount_text(case.no_mixing.totals[name], digits=7) if case.no_mixing else ""
        printed = case.stored.published.get("baseline_totals", {}).get(name, "")
        return f"{BROKEN}{printed}" if name in case.limits_broken_by_baseline else str(printed)

    return Column(f"its\n{name}", cell)


def _cost_table(cases: Sequence[CaseSummary], figures: Mapping[str, Column]) -> Table:
    objective = cases[0].problem.objective
    headers = {"min": f"minimum\n{objective}", "mean": f"average\n{objective}"}
    suffix = ""
    if _follows_paper(cases, table=3):
        headers |= {"optimum": "global\nminimum", "baseline": "previous\nbest"}
        suffix = " (Table 3)"
    keys = ["optimum", "baseline", "min", "mean", "mean_generation", "optimal", "feasible", "gap", "mpi"]
    columns = list(map(_limit, limit_names(cases)))
    for key in _shown(cases, keys):
        columns.append(figures[key]._replace(header=headers.get(key, figures[key].header)))
    return case_table(f"least {objective}, {_algorithms(cases)}{suffix}", cases, columns)


def _limit(name: str) -> Column:
    return Column(f"{name}\nlimit", lambda case: amount_text(case.problem.limits.get(name), digits=15))


def _many_problems_table(cases: Sequence[CaseSummary], figures: Mapping[str, Column]) -> Table:
    keys = ["optimum", "best", "mean", "worst", "optimal", "gap", "feasible", "mean_evaluations", "baseline", "mpi"]
    objective = Column("objective", lambda case: case.problem.objective, holds_words=True)
    columns = [objective, *(figures[key] for key in _shown(cases, keys))]
    return case_table(f"{len(cases):,} cases, {_algorithms(cases)}", cases, columns)


def _shown(cases: Sequence[CaseSummary], keys: list[str]) -> list[str]:
    return keys if shows_baseline(cases) else [key for key in keys if key not in ("baseline", "mpi")]


def _algorithms(cases: Sequence[CaseSummary]) -> str:
    names = sorted({case.stored.algorithm for case in cases})
    return " and ".join(f"{name} GA" if name in ALGORITHM_VERSIONS else name for name in names)


def _published_tables(all_cases: Sequence[CaseSummary], figures: Mapping[str, Column]) -> list[Table]:
    cases = [case for case in all_cases if case.stored.published.keys() & PUBLISHED_FIGURES]
    if not cases:
        return []
    if len(cases) < len(all_cases):  # both sides' totals must cover the same cases
        figures = _figure_columns(cases, totals_of(cases))

    def pair(key: str) -> list[Column]:
        header = {"mean_generation": "gen.", "mpi": "MPI %", "std": "std dev"}.get(key, key)
        total = _published_total(cases, key) if figures[key].total else ""
        theirs = Column(f"{header}\npubl.", lambda case: case.stored.published.get(key, ""), total)
        return [figures[key]._replace(header=f"{header}\nours"), theirs]

    keys = [key for key in PUBLISHED_FIGURES if any(key in case.stored.published for case in cases)]
    title = f"ours beside those published in {cases[0].stored.published['source']}"
    return [case_table(title, cases, [column for key in keys for column in pair(key)])]


def _published_total(cases: Sequence[CaseSummary], key: str) -> str:
    if key in ("optimal", "feasible"):
        return share_text(published_share(cases, key))
    if key in ("mpi", "mean_generation"):
        return fixed_text(published_mean(cases, key))
    return mean_text(cases[0].problem, published_level(cases, key))
