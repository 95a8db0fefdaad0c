"""An experiment's cases taken together: counts are summed, and other figures are averaged over the cases."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from redga.analysis.groups import share_a_problem
from redga.analysis.levels import Level, Levels
from redga.analysis.statistics import Share, mean_of, pooled
from redga.analysis.summary import CaseSummary


@dataclass(frozen=True)
class Totals:
    """A figure that a case has too goes by the same name."""

    levels: Levels  # each only if every case has it, and they share a problem
    feasible_share: Share
    optimal_share: Share | None  # of the trials of the cases with a proven optimum
    solved_share: Share | None  # of those cases, the ones where some trial is optimal
    gap: float | None
    mpi: float | None
    mean_generation: float | None
    mean_evaluations: float | None
    # The largest of any case.
    search_space: Decimal
    effort_ratio: Decimal | None
    # Of the incomplete cases: their stored trials out of those planned, and the trials that failed.
    stored_share: Share | None
    failed: int


def totals_of(cases: Sequence[CaseSummary]) -> Totals:
    optimal = [case.optimal_share for case in cases if case.optimal_share]
    stored_share, failed = _shortfall(cases)
    return Totals(
        levels=_mean_levels(cases),
        feasible_share=pooled(case.feasible_share for case in cases),
        optimal_share=pooled(optimal) if optimal else None,
        solved_share=Share(sum(share.successes > 0 for share in optimal), len(optimal)) if optimal else None,
        gap=overall_gap(cases),
        mpi=_mean_mpi(cases),
        mean_generation=_mean_of_known(case.mean_generation for case in cases),
        mean_evaluations=_mean_of_known(case.mean_evaluations for case in cases),
        search_space=max(case.search_space for case in cases),
        effort_ratio=max(filter(None, (case.effort_ratio for case in cases)), default=None),
        stored_share=stored_share,
        failed=failed,
    )


def overall_gap(cases: Iterable[CaseSummary]) -> float | None:
    """The mean over the cases with a proven optimum. It is infinite if any of their trials found no feasible design.

    Leaving such a trial out would improve the figure of the variant that failed.
    """
    return _mean_of_known(math.inf if case.optimum and case.feasible < case.trials else case.gap for case in cases)


def _mean_levels(cases: Sequence[CaseSummary]) -> Levels:
    on_one_scale = share_a_problem(cases)
    columns = zip(*(case.levels for case in cases), strict=True)
    return Levels(*(_mean_level(column) if on_one_scale else None for column in columns))


def _mean_mpi(cases: Sequence[CaseSummary]) -> float | None:
    """None if a case has a baseline but no feasible trial, since leaving it out would flatter the rest."""
    if any(case.trials and case.levels.baseline and not case.best for case in cases):
        return None
    return _mean_of_known(case.mpi for case in cases)


def _shortfall(cases: Sequence[CaseSummary]) -> tuple[Share | None, int]:
    incomplete = [case for case in cases if not case.is_complete]
    stored = pooled(Share(case.trials, case.planned) for case in incomplete) if incomplete else None
    return stored, sum(case.failed for case in incomplete)


def _mean_of_known(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return sum(known) / len(known) if known else None


def _mean_level(levels: Sequence[Level | None]) -> Level | None:
    known = [level for level in levels if level]
    objective = mean_of([level.objective for level in known])
    loss = mean_of([level.loss for level in known])
    return None if objective is None or loss is None or len(known) < len(levels) else Level(objective, loss)


def published_share(cases: Sequence[CaseSummary], key: str) -> Share | None:
    """The sum of a published count, if every case gives it as in `18/20`."""
    counts = [re.fullmatch(r"(\d+) */ *(\d+)", case.stored.published.get(key, "")) for case in cases]
    return pooled(Share(int(count[1]), int(count[2])) for count in counts if count) if all(counts) else None


def published_mean(cases: Sequence[CaseSummary], key: str) -> float | None:
    """The mean of a published figure, if every case gives it."""
    if any(key not in case.stored.published for case in cases):
        return None
    return mean_of([float(case.stored.published[key]) for case in cases])


def published_level(cases: Sequence[CaseSummary], key: str) -> Level | None:
    """The same for a value of the objective."""
    return _mean_level([case.published_level(key) for case in cases])
