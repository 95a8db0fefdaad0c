"""The trials' final results, arranged for charts: from case to case, and from trial to trial."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from redga.analysis.groups import best_known, limit_names
from redga.analysis.levels import TUNED_TOLERANCE, Level, level_at, percent_above
from redga.analysis.statistics import Share
from redga.analysis.summary import CaseSummary


class RankedTrial(NamedTuple):
    rank: int  # 1 is the best
    level: Level | None  # None if it found no feasible design
    evaluations_to_best: float  # NaN in that case
    evaluations: float


def ranked_trials(case: CaseSummary, most: int) -> list[RankedTrial]:
    """From best to worst, and among equals from quickest to slowest. Of more than `most`, an even selection."""
    order = sorted(range(case.trials), key=lambda row: (_rounded(case.scores[row]), case.evaluations_to_best[row]))
    shown = min(most, case.trials)
    places = [round(step * (case.trials - 1) / max(1, shown - 1)) for step in range(shown)]
    rows = {place: order[place] for place in places}
    return [
        RankedTrial(place + 1, _level(case, case.scores[row]), case.evaluations_to_best[row], case.evaluations[row])
        for place, row in rows.items()
    ]


def _rounded(score: float) -> float:
    """Without the noise of summation, which would part equal results."""
    mantissa, exponent = math.frexp(score)
    return math.ldexp(round(mantissa, 11), exponent)


def _level(case: CaseSummary, score: float) -> Level | None:
    return None if math.isinf(score) else level_at(case.problem, score)


def swept_limit(cases: Sequence[CaseSummary]) -> str | None:
    """The one limit that differs between the cases, if it only rises or only falls from each to the next."""
    values = {name: [case.problem.limits.get(name, math.nan) for case in cases] for name in limit_names(cases)}
    varying = [name for name in values if len(set(values[name])) > 1]
    if len(varying) != 1:
        return None
    steps = [after - before for before, after in pairwise(values[varying[0]])]
    return varying[0] if all(step > 0 for step in steps) or all(step < 0 for step in steps) else None


def gap_between(level: Level | None, target: Level | None) -> float:
    """In percent of the target's loss. NaN where it has no finite value, and 0 where a chart would show only noise."""
    gap = percent_above(level.loss, target.loss) if level and target else math.nan
    if abs(gap) <= 100 * TUNED_TOLERANCE:
        return 0.0
    return gap if math.isfinite(gap) else math.nan


def share_at_best_known(case: CaseSummary) -> Share:
    """The trials that reached the proven optimum, or where there is none, the best of the trials."""
    target = best_known([case])
    return Share(sum(case.reaching(target)) if target else 0, case.trials)
