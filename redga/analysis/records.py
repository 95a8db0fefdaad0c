"""Each case's figures as one flat record, under the names of the summary's columns."""

from collections.abc import Sequence
from decimal import Decimal

from redga.analysis.groups import limit_names
from redga.analysis.summary import CaseSummary

PUBLISHED_FIGURES = ("optimum", "max", "mean", "min", "std", "mpi", "mean_generation", "optimal", "feasible")
LIMIT_PREFIX = "limit_"
# A column only where some case maximises a life, since a resource that is minimised may have the same name.
MAXIMIZED = "maximized"

# The size of a search space can pass the range of a float, and so is a Decimal.
Record = dict[str, str | float | Decimal | None]


def case_records(summaries: Sequence[CaseSummary]) -> list[Record]:
    """All with the same keys."""
    limits = limit_names(summaries)
    losses = list(dict.fromkeys(case.problem.measure.fails for case in summaries))
    has_lives = any(case.problem.maximizes_life for case in summaries)
    published = dict.fromkeys(key for case in summaries for key in case.stored.published if key in PUBLISHED_FIGURES)
    return [
        {
            "experiment": case.stored.experiment,
            "case": case.stored.name,
            **{f"{LIMIT_PREFIX}{name}": case.problem.limits.get(name) for name in limits},
            **_figures(case, losses),
            **({MAXIMIZED: case.problem.maximizes} if has_lives else {}),
            **{f"published_{key}": _as_number(case.stored.published.get(key)) for key in published},
        }
        for case in summaries
    ]


def _figures(case: CaseSummary, losses: Sequence[str]) -> Record:
    problem, levels = case.problem, case.levels
    mean_losses: Record = {f"mean_{name}": None for name in losses}
    if problem.maximizes_reliability and levels.mean:
        mean_losses[f"mean_{case.loss_name}"] = levels.mean.loss
    return {
        "trials": case.trials,
        "feasible": case.feasible,
        "max": max(case.objectives, default=None),
        "mean": levels.mean.objective if levels.mean else None,
        "min": min(case.objectives, default=None),
        "std": case.std,
        "optimum": levels.optimum.objective if levels.optimum else None,
        "optimal": case.optimal,
        "baseline": levels.baseline.objective if levels.baseline else None,
        "mpi": case.mpi,
        "mean_generation": case.mean_generation,
        "objective": problem.objective,
        "planned": case.planned,
        "failed": case.failed,
        "gap": case.gap,
        **mean_losses,
        "baseline_source": case.baseline_source,
        "optimum_no_mixing": case.no_mixing.objective(problem) if case.no_mixing else None,
        "mpi_no_mixing": case.mpi_no_mixing,
        "mean_evaluations": case.mean_evaluations,
        "search_space": case.search_space,
        "effort_ratio": case.effort_ratio,
        "best_design": case.best.design if case.best else None,
    }


def _as_number(printed: str | None) -> float | str | None:
    try:
        return None if printed is None else float(printed)
    except ValueError:
        return printed
