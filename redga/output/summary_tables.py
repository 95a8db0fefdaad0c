"""The summary tables, laid out after Tables 1, 3 and 4 of the paper."""

from collections.abc import Callable, Sequence

from redga.analysis.comparison import comparison_tables, comparisons
from redga.analysis.summary import NO_MIXING, PUBLISHED_FIGURES, CaseSummary, by_experiment, limit_names, mean_of
from redga.experiment.store.reader import Achieved
from redga.model.arithmetic import with_tolerance
from redga.model.problem import RELIABILITY
from redga.output.render import Table, amount_text, reliability_text

Column = tuple[str, Callable[[CaseSummary], str]]

_BROKEN, _INCOMPLETE = "*", "(!)"


def summary_tables(summaries: Sequence[CaseSummary]) -> list[Table]:
    tables = [table for cases in by_experiment(summaries) for table in experiment_tables(cases)]
    return tables + comparison_tables(comparisons(summaries))


def experiment_tables(cases: Sequence[CaseSummary]) -> list[Table]:
    results = _reliability_table(cases) if cases[0].problem.maximizes_reliability else _cost_table(cases)
    results.notes = _notes(cases)
    return [results, *_published_tables(cases), _design_table(cases)]


def _table(title: str, cases: Sequence[CaseSummary], columns: Sequence[Column]) -> Table:
    """Columns with nothing to show are left out."""
    cells = {header: [cell(case) for case in cases] for header, cell in [("case", _case_name), *columns]}
    cells = {header: column for header, column in cells.items() if any(column)}
    rows = [[cell or "-" for cell in row] for row in zip(*cells.values(), strict=True)]
    return Table(f"{cases[0].stored.experiment}: {title}", list(cells), rows)


def _case_name(case: CaseSummary) -> str:
    return case.stored.name if case.trials >= case.planned else f"{case.stored.name} {_INCOMPLETE}"


def _fixed(value: float | None, decimals: int) -> str:
    return "" if value is None else f"{value:.{decimals}f}"


def objective_text(case: CaseSummary, design: Achieved | None) -> str:
    if design is None:
        return ""
    if case.problem.maximizes_reliability:
        return reliability_text(design.reliability, design.unreliability)
    return amount_text(case.loss(design), digits=9)


def _mean(case: CaseSummary) -> str:
    mean, loss = mean_of(case.objectives), mean_of(case.losses)
    if mean is None or loss is None:
        return ""
    if case.problem.maximizes_reliability:
        return reliability_text(mean, loss)
    return f"{mean:.2f}" if abs(mean) >= 100 else f"{mean:.5g}"


def _std(case: CaseSummary) -> str:
    if case.std is None:
        return ""
    return (
        f"{case.std:.2e}" if 0 < case.std < 1e-5 else _fixed(case.std, 6 if case.problem.maximizes_reliability else 2)
    )


def _optimum(case: CaseSummary) -> str:
    status = case.stored.proofs[0].status
    return objective_text(case, case.optimum) or {"": "", "infeasible": "none"}.get(status, "unproven")


def _baseline(case: CaseSummary) -> str:
    none = "none" if case.stored.proofs[1].status == "infeasible" else ""
    return str(case.stored.published.get("baseline") or objective_text(case, case.no_mixing) or none)


def _baseline_total(name: str) -> Column:
    def cell(case: CaseSummary) -> str:
        if "baseline" not in case.stored.published:
            return amount_text(case.no_mixing.totals[name], digits=7) if case.no_mixing else ""
        printed = case.stored.published.get("baseline_totals", {}).get(name, "")
        return f"{_BROKEN}{printed}" if name in _broken_by_baseline(case) else str(printed)

    return f"its\n{name}", cell


def _broken_by_baseline(case: CaseSummary) -> list[str]:
    totals, limits = case.stored.published.get("baseline_totals", {}), case.problem.limits
    return [name for name in totals if name in limits and float(totals[name]) > with_tolerance(limits[name])]


def _limit(name: str) -> Column:
    return f"{name}\nlimit", lambda case: amount_text(case.problem.limits.get(name), digits=15)


_FIGURES: dict[str, Column] = {
    "optimum": ("proven\noptimum", _optimum),
    "max": ("max", lambda case: objective_text(case, case.best if case.problem.maximizes_reliability else case.worst)),
    "mean": ("mean", _mean),
    "min": ("min", lambda case: objective_text(case, case.worst if case.problem.maximizes_reliability else case.best)),
    "std": ("std dev", _std),
    "mpi": ("MPI\n%", lambda case: _fixed(case.mpi, 2)),
    "mean_generation": ("mean\ngeneration", lambda case: _fixed(mean_of(case.generations), 2)),
    "optimal": ("optimal", lambda case: "" if case.optimal is None else f"{case.optimal}/{case.trials}"),
    "feasible": ("feasible", lambda case: f"{case.feasible}/{case.trials}"),
    "gap": ("gap\n%", lambda case: _fixed(case.gap, 2)),
}


def _reliability_table(cases: Sequence[CaseSummary]) -> Table:
    limited = [name for name in limit_names(cases) if name in cases[0].problem.quantities]
    figures = ("max", "mean", "min", "std", "mpi", "optimum", "optimal", "gap", "feasible")
    columns = [("baseline", _baseline), *map(_baseline_total, limited), *map(_FIGURES.__getitem__, figures)]
    return _table(f"reliability, {_algorithms(cases)} GA (Table 1)", cases, columns)


def _cost_table(cases: Sequence[CaseSummary]) -> Table:
    objective = cases[0].problem.objective
    columns = [
        *map(_limit, limit_names(cases)),
        ("global\nminimum", _optimum),
        ("previous\nbest", _baseline),
        (f"minimum\n{objective}", _FIGURES["min"][1]),
        (f"average\n{objective}", _mean),
        *map(_FIGURES.__getitem__, ("mean_generation", "optimal", "feasible", "gap", "mpi")),
    ]
    return _table(f"least {objective}, {_algorithms(cases)} GA (Table 3)", cases, columns)


def _algorithms(cases: Sequence[CaseSummary]) -> str:
    return " and ".join(sorted({case.stored.algorithm for case in cases}))


def _published_tables(cases: Sequence[CaseSummary]) -> list[Table]:
    cases = [case for case in cases if case.stored.published.keys() & PUBLISHED_FIGURES]

    def pair(key: str) -> list[Column]:
        header = {"mean_generation": "gen.", "mpi": "MPI %", "std": "std dev"}.get(key, key)
        return [
            (f"{header}\nours", _FIGURES[key][1]),
            (f"{header}\npubl.", lambda case: case.stored.published.get(key, "")),
        ]

    keys = [key for key in PUBLISHED_FIGURES if any(key in case.stored.published for case in cases)]
    columns = [column for key in keys for column in pair(key)]
    return (
        [_table(f"ours beside those published in {cases[0].stored.published['source']}", cases, columns)]
        if cases
        else []
    )


def design_status(case: CaseSummary) -> str:
    return "optimal" if case.optimal else "best found" if case.best else "none found"


def _design_table(cases: Sequence[CaseSummary]) -> Table:
    def total(name: str) -> Column:
        # The space keeps a resource called "case" or "design" apart from those columns.
        return f"{name} ", lambda case: amount_text(case.best.totals[name], digits=9) if case.best else ""

    columns: list[Column] = [
        (RELIABILITY, lambda case: reliability_text(*case.best[:2]) if case.best else ""),
        *map(total, cases[0].problem.quantities),
        ("status", design_status),
        ("design", lambda case: case.best.design if case.best else ""),
    ]
    table = _table("each case's best design (Table 4)", cases, columns)
    table.text_columns = (0, *(index for index, header in enumerate(table.headers) if header in ("status", "design")))
    table.headers = [header.strip() for header in table.headers]
    return table


def _notes(cases: Sequence[CaseSummary]) -> list[str]:
    notes = []
    if any(map(_broken_by_baseline, cases)):
        notes.append(f"{_BROKEN} Infeasible: the published baseline breaks this limit.")
    if incomplete := [case for case in cases if case.trials < case.planned]:
        done, planned = sum(case.trials for case in incomplete), sum(case.planned for case in incomplete)
        failed = sum(case.failed for case in incomplete)
        notes.append(
            f"{_INCOMPLETE} Incomplete: {done} of {planned} trials are stored{f'; {failed} failed' if failed else ''}."
        )
    loss = cases[0].loss_name
    if sources := dict.fromkeys(filter(None, (case.baseline_source for case in cases))):
        named = [f"the proven {source}" if source == NO_MIXING else f"{source}, as published" for source in sources]
        notes.append(f"Baseline: {', or else '.join(named)}. MPI: the share of its {loss} that our best removes.")
    if any(case.gap is not None for case in cases):
        notes.append(f"Gap: how far the mean {loss} of the feasible trials is above the optimum's.")
    if any(case.optimum is None and case.best for case in cases):
        notes.append("Where no optimum is proven, the figures are the best found, and a better design may exist.")
    ratios = [case.effort_ratio for case in cases if case.effort_ratio is not None]
    effort = f" Percent effort ratio: at most {max(ratios):.1e} %." if ratios else ""
    return [*notes, f"Search space: {max(case.search_space for case in cases):.1e} designs.{effort}"]
