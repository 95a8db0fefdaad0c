"""The interval and the tests behind comparisons and the regression check."""

import math
from collections.abc import Iterable, Sequence
from statistics import NormalDist
from typing import NamedTuple

from redga.model.arithmetic import is_better

_NORMAL = NormalDist()


def wilson_interval(successes: int, trials: int, confidence: float = 0.95) -> tuple[float, float]:
    z = _NORMAL.inv_cdf((1 + confidence) / 2)
    centre = (successes + z * z / 2) / (trials + z * z)
    half = z * math.sqrt(successes * (trials - successes) / trials + z * z / 4) / (trials + z * z)
    return max(0.0, centre - half), min(1.0, centre + half)


class RankTest(NamedTuple):
    p_value: float  # two-sided
    first_is_lower: bool


def rank_test(strata: Iterable[tuple[Sequence[float], Sequence[float]]]) -> RankTest:
    """van Elteren's test, which for one stratum is Mann-Whitney's; normal approximation, ties corrected."""
    statistic = variance = 0.0
    for first, second in strata:
        if not first or not second:
            continue
        size, passed, rank_sum, ties = len(first) + len(second), 0, 0.0, 0
        for from_first in _tied_groups(first, second):
            count = len(from_first)
            rank_sum += sum(from_first) * (passed + (count + 1) / 2)
            passed, ties = passed + count, ties + count**3 - count
        statistic += rank_sum / (size + 1) - len(first) / 2
        variance += len(first) * len(second) / (12 * (size + 1)) * (1 - ties / (size**3 - size))
    return RankTest(math.erfc(abs(statistic) / math.sqrt(2 * variance)) if variance > 0 else 1.0, statistic < 0)


def _tied_groups(first: Sequence[float], second: Sequence[float]) -> list[list[bool]]:
    pooled = sorted([*((value, True) for value in first), *((value, False) for value in second)])
    groups: list[list[bool]] = []
    for index, (value, from_first) in enumerate(pooled):
        if index == 0 or is_better(pooled[index - 1][0], value):
            groups.append([])
        groups[-1].append(from_first)
    return groups


class Share(NamedTuple):
    successes: int
    trials: int


def fewer_successes(strata: Iterable[tuple[Share, Share]]) -> float:
    """The chance of so few successes in the second samples, were both alike: Fisher's exact test, stratified."""
    import numpy as np

    chances, observed = np.ones(1), 0
    for old, new in strata:
        successes = old.successes + new.successes
        possible = range(max(0, successes - old.trials), min(successes, new.trials) + 1)
        logs = np.array(
            [_log_choose(new.trials, count) + _log_choose(old.trials, successes - count) for count in possible]
        )
        chances = np.convolve(chances, np.exp(logs - _log_choose(old.trials + new.trials, successes)))
        observed += new.successes - possible.start
    return min(1.0, float(chances[: observed + 1].sum()))


def _log_choose(total: int, chosen: int) -> float:
    return math.lgamma(total + 1) - math.lgamma(chosen + 1) - math.lgamma(total - chosen + 1)


class Sample(NamedTuple):
    size: int
    mean: float
    std: float
    span: float  # between its extremes


def higher_mean(strata: Iterable[tuple[Sample, Sample]]) -> float:
    """About the most that the chance can be of the second means being so much higher, were both alike.

    Each stratum's difference is scaled by its spread under random relabelling of the trials. Bennett's
    inequality then bounds the tail of the sum. It allows for one rare bad trial landing in the smaller of
    two unequal samples, which a normal approximation would take for a regression.
    """
    total, count, jump = 0.0, 0, 0.0
    for old, new in strata:
        if not old.size or not new.size:
            continue
        size, weight = old.size + new.size, 1 / old.size + 1 / new.size
        differ = is_better(old.mean, new.mean) or is_better(new.mean, old.mean)
        difference = new.mean - old.mean if differ else 0.0
        squares = (old.size - 1) * old.std**2 + (new.size - 1) * new.std**2 + difference**2 / weight
        if squares > 0:
            spread = math.sqrt(squares / (size - 1) * weight)
            reach = min(max(old.span, new.span) + abs(difference), math.sqrt(squares))
            total, count = total + difference / spread, count + 1
            jump = max(jump, reach * abs(1 / old.size - 1 / new.size) / spread)
    if total <= 0:
        return 1.0
    ratio = jump * total / count
    damping = 2 * ((1 + ratio) * math.log1p(ratio) - ratio) / ratio**2 if ratio > 1e-6 else 1.0
    return math.exp(-damping * total**2 / (2 * count))
