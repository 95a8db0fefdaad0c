"""Tests over several cases, after Demšar (JMLR 7, 2006)."""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Sequence
from statistics import NormalDist
from typing import NamedTuple, TypeVar

import numpy as np

from redga.model.arithmetic import with_tolerance

Value = TypeVar("Value", float, tuple[float, float])

_NORMAL = NormalDist()
# For more differences than this, the signed-rank sum is close to normal.
_MOST_COUNTED = 50


class Test(NamedTuple):
    statistic: float
    p_value: float


def midranks(values: Sequence[Value], is_lower: Callable[[Value, Value], bool]) -> list[float]:
    """1 for the lowest. Values of which neither `is_lower` than the other share the mean of their ranks."""
    groups: list[list[int]] = []
    for index in sorted(range(len(values)), key=values.__getitem__):
        if not groups or is_lower(values[groups[-1][0]], values[index]):
            groups.append([])
        groups[-1].append(index)
    ranks, passed = [0.0] * len(values), 0
    for group in groups:
        for index in group:
            ranks[index] = passed + (len(group) + 1) / 2
        passed += len(group)
    return ranks


def friedman(ranks: Sequence[Sequence[float]]) -> Test:
    """Whether the variants differ at all, from each case's ranks of them. It is corrected for ties."""
    cases, variants = len(ranks), len(ranks[0])
    middle = (variants + 1) / 2
    spread = sum((rank - middle) ** 2 for case in ranks for rank in case)
    between = sum((sum(own) - cases * middle) ** 2 for own in zip(*ranks, strict=True))
    statistic = (variants - 1) * between / spread if spread else 0.0
    return Test(statistic, _chi_squared_tail(statistic, variants - 1))


def _chi_squared_tail(value: float, freedom: int) -> float:
    """By the recurrence of the incomplete gamma function, in steps of two degrees of freedom."""
    if value <= 0:
        return 1.0
    half = value / 2
    powers = (step / 2 for step in range(freedom % 2, freedom, 2))
    terms = [math.exp(power * math.log(half) - half - math.lgamma(power + 1)) for power in powers]
    return min(1.0, math.fsum(terms) + (math.erfc(math.sqrt(half)) if freedom % 2 else 0.0))


def wilcoxon(signed_ranks: Sequence[float]) -> Test:
    """The two-sided signed-rank test, for the differences that are not 0. Its statistic is the smaller sum of ranks."""
    sizes = [abs(rank) for rank in signed_ranks]
    smaller = (sum(sizes) - abs(sum(signed_ranks))) / 2
    if len(sizes) > _MOST_COUNTED:
        deviation = math.sqrt(sum(size**2 for size in sizes) / 4)
        return Test(smaller, math.erfc((sum(sizes) / 2 - smaller) / deviation / math.sqrt(2)))
    ways = Counter({0.0: 1})  # to choose the signs, by the sum of the positive ranks
    for size in sizes:
        ways += Counter({total + size: count for total, count in ways.items()})
    as_extreme = sum(count for total, count in ways.items() if total <= smaller)
    return Test(smaller, min(1.0, 2 * as_extreme / 2 ** len(sizes)))


def fewest_cases(pairs: int, level: float) -> int:
    """With fewer, no pair can be significant under Holm's correction, even if one variant wins every case."""
    return math.ceil(math.log2(2 * pairs / level))


def a12(scores: Sequence[float], others: Sequence[float]) -> float:
    """Vargha and Delaney's: the chance that one of `scores` is lower than one of `others`. A tie counts half."""

    def wins(own: Sequence[float], rivals: Sequence[float]) -> int:
        ordered = sorted(rivals)
        return sum(len(ordered) - bisect_right(ordered, with_tolerance(score)) for score in own)

    return 0.5 + (wins(scores, others) - wins(others, scores)) / (2 * len(scores) * len(others))


def critical_difference(variants: int, cases: int, level: float) -> float:
    """Nemenyi's: the least difference of two mean ranks that is significant at this level."""
    return _range_quantile(variants, 1 - level) * math.sqrt(variants * (variants + 1) / (12 * cases))


def _range_quantile(count: int, chance: float) -> float:
    """What the range of this many standard normal draws stays below with this chance. Found by bisection."""
    step = 0.1
    lowest = np.arange(-8, 8, step)
    cdf, pdf = np.vectorize(_NORMAL.cdf), np.vectorize(_NORMAL.pdf)
    low, high = 0.0, 16.0
    while high - low > 1e-10:
        width = (low + high) / 2
        within = count * step * np.sum(pdf(lowest) * (cdf(lowest + width) - cdf(lowest)) ** (count - 1))
        low, high = (width, high) if within < chance else (low, width)
    return low
