"""The variants ranked within each case, and tested over the cases."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from statistics import fmean, median
from typing import NamedTuple

from redga.analysis.comparison import SIGNIFICANCE, Variants
from redga.analysis.groups import best_known
from redga.analysis.statistics import Share, holm_adjusted, pooled
from redga.analysis.study import significance
from redga.analysis.summary import CaseSummary
from redga.analysis.timelines import Clock
from redga.analysis.totals import overall_gap
from redga.model.arithmetic import is_better

# Leads that agree to this many digits are equal, so that rounding noise does not rank them.
_LEAD_DIGITS = 9


class Budget(NamedTuple):
    """Where the trials of each case are read."""

    clock: Clock
    by_case: list[float]
    amount: float | None = None  # if the user chose one for all cases


class Overall(NamedTuple):
    """One variant over all the cases."""

    variant: str
    mean_rank: float
    feasible: Share
    optimal: Share | None  # these three cover the cases with a proven optimum
    mean_gap: float | None  # a trial with no feasible design has an infinite gap
    median_gap: float | None
    mean_evaluations: float
    mean_seconds: float


class Pair(NamedTuple):
    """The fields are keys of the JSON."""

    a: str
    b: str
    wins: int  # the cases in which a ranks better
    ties: int
    losses: int
    a12: float
    statistic: float
    p_value: float
    p_adjusted: float
    better: str | None  # None unless the difference is significant


@dataclass(frozen=True)
class Contest:
    variants: Variants
    budget: Budget | None = None  # None for the trials' final results

    @cached_property
    def runs(self) -> list[tuple[CaseSummary, ...]]:
        """By case, then by variant."""
        return list(zip(*self.variants.values(), strict=True))

    @cached_property
    def ranks(self) -> list[list[float]]:
        """By case, then by variant."""
        return [significance.midranks(list(map(_standing, runs)), _stands_before) for runs in self.runs]

    @cached_property
    def mean_ranks(self) -> dict[str, float]:
        return dict(zip(self.variants, map(fmean, zip(*self.ranks, strict=True)), strict=True))

    @cached_property
    def friedman(self) -> significance.Test:
        return significance.friedman(self.ranks)

    @cached_property
    def critical_difference(self) -> float:
        return significance.critical_difference(len(self.variants), len(self.runs), SIGNIFICANCE)

    @cached_property
    def overall(self) -> list[Overall]:
        return [_overall(name, cases, self.mean_ranks[name]) for name, cases in self.variants.items()]

    @cached_property
    def pairs(self) -> list[Pair]:
        """Every pair of variants, in the config's order. Their tests are corrected as one family."""
        pairs = [self._pair(a, b) for a, b in combinations(range(len(self.variants)), 2)]
        adjusted = holm_adjusted([pair.p_value for pair in pairs])
        return [
            pair._replace(p_adjusted=p_value, better=pair.better if p_value <= SIGNIFICANCE else None)
            for pair, p_value in zip(pairs, adjusted, strict=True)
        ]

    @property
    def cliques(self) -> list[list[str]]:
        """The longest runs of variants, in order of mean rank, among which no pair differs significantly."""
        order = sorted(self.mean_ranks, key=self.mean_ranks.__getitem__)
        differing = {frozenset((pair.a, pair.b)) for pair in self.pairs if pair.better is not None}
        cliques: list[list[str]] = []
        for first in range(len(order)):
            run = [order[first]]
            for name in order[first + 1 :]:
                if any(frozenset((member, name)) in differing for member in run):
                    break
                run.append(name)
            if len(run) > 1 and not (cliques and run[-1] in cliques[-1]):
                cliques.append(run)
        return cliques

    def _pair(self, a: int, b: int) -> Pair:
        """Before the correction."""
        names = list(self.variants)
        decided = [
            (runs, ranks[a] < ranks[b])
            for runs, ranks in zip(self.runs, self.ranks, strict=True)
            if ranks[a] != ranks[b]
        ]
        sizes = significance.midranks([_lead(runs, runs[a], runs[b]) for runs, _ in decided], tuple.__lt__)
        signed_ranks = [size if won else -size for size, (_, won) in zip(sizes, decided, strict=True)]
        test, wins = significance.wilcoxon(signed_ranks), sum(won for _, won in decided)
        return Pair(
            a=names[a],
            b=names[b],
            wins=wins,
            ties=len(self.runs) - len(decided),
            losses=len(decided) - wins,
            a12=fmean(significance.a12(runs[a].ranked_scores, runs[b].ranked_scores) for runs in self.runs),
            statistic=test.statistic,
            p_value=test.p_value,
            p_adjusted=test.p_value,
            better=names[a] if sum(signed_ranks) > 0 else names[b],
        )


def _standing(run: CaseSummary) -> tuple[float, float]:
    """Lower is better: the feasible share decides, and then the mean objective."""
    all_optimal = run.problem.is_tuned and run.optimal and run.optimal == run.feasible
    mean = run.levels.optimum if all_optimal else run.levels.mean
    return -run.feasible_share.rate, run.score_of(mean) if mean else math.inf


def _stands_before(one: tuple[float, float], other: tuple[float, float]) -> bool:
    return one[0] < other[0] if one[0] != other[0] else is_better(one[1], other[1])


def _lead(runs: Sequence[CaseSummary], one: CaseSummary, other: CaseSummary) -> tuple[float, float]:
    """How far apart two variants are in a case, on a scale that all cases share.

    A difference in feasible share outweighs any other. Otherwise it is that of their mean losses, over the least known.
    """
    shares = abs(one.feasible_share.rate - other.feasible_share.rate)
    best, means = best_known(runs), (one.levels.mean, other.levels.mean)
    if shares or not (best and means[0] and means[1]):
        return round(shares, _LEAD_DIGITS), 0.0
    gaps = abs(means[0].loss - means[1].loss) / (abs(one.loss(best)) or 1.0)
    return 0.0, float(f"{gaps:.{_LEAD_DIGITS}g}")


def _overall(variant: str, cases: Sequence[CaseSummary], mean_rank: float) -> Overall:
    optimal = [case.optimal_share for case in cases if case.optimal_share]
    gaps = [gap for case in cases for gap in case.trial_gaps]
    trials = sum(case.trials for case in cases)
    return Overall(
        variant=variant,
        mean_rank=mean_rank,
        feasible=pooled(case.feasible_share for case in cases),
        optimal=pooled(optimal) if optimal else None,
        mean_gap=overall_gap(cases),
        median_gap=median(gaps) if gaps else None,
        mean_evaluations=sum(sum(case.evaluations) for case in cases) / trials,
        mean_seconds=sum(sum(case.seconds) for case in cases) / trials,
    )
