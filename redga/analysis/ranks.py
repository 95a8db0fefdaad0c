"""A permutation test of ranks: Mann and Whitney's for one case, and stratified by case for several.

Were two variants alike, any trial of a case could as well have come from either. The p-value is the chance,
under all such relabellings, of a sum of ranks as extreme as the first variant's.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from redga.analysis.statistics import log_choose
from redga.model.arithmetic import is_better

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

# The relabellings are counted where that is quick: for up to 40 trials against 40, or for any number if all but
# 50 tie, and for a few such cases together or many smaller ones. Past that, the sum is close to normal.
_MOST_WORK_A_CASE = 2**17
_MOST_SUMS = 25_000
# In larger samples, ranks are rounded to this many levels. That keeps the count short, and the test stays
# exact, as it does for any ranks that are given without regard to the labels.
_MOST_RANK_LEVELS = 400


class RankTest(NamedTuple):
    p_value: float  # two-sided
    first_is_lower: bool


class _Stratum(NamedTuple):
    """One case. Ranks are whole numbers, measured from the commonest result, whose trials then add nothing."""

    ranks: list[int]  # of the other trials, ascending
    size: int
    first_size: int
    first_sum: int

    @property
    def most_drawn(self) -> int:
        """How many of `ranks` the first sample can hold."""
        return min(self.first_size, len(self.ranks))

    @property
    def work(self) -> int:
        """In proportion to the steps that counting its relabellings takes."""
        return len(self.ranks) * self.most_drawn**2

    @property
    def sums(self) -> range:
        """Covers every sum that the first sample could have."""
        lowest = sum(rank for rank in self.ranks[: self.most_drawn] if rank < 0)
        highest = sum(rank for rank in self.ranks[-self.most_drawn :] if rank > 0)
        return range(lowest, highest + 1)

    @property
    def expected_sum(self) -> float:
        return self.first_size * sum(self.ranks) / self.size

    @property
    def variance(self) -> float:
        spread = sum(rank**2 for rank in self.ranks) - sum(self.ranks) ** 2 / self.size
        return spread * self.first_size * (self.size - self.first_size) / (self.size * (self.size - 1))

    @property
    def longest_step(self) -> int:
        return max(higher - lower for lower, higher in pairwise(sorted([0, *self.ranks])))


def rank_test(samples: Iterable[tuple[Sequence[float], Sequence[float]]]) -> RankTest:
    """`samples` has the two variants' results on each case."""
    strata = [_stratum(first, second) for first, second in samples if first and second]
    strata = [stratum for stratum in strata if stratum.ranks]
    if not strata:
        return RankTest(1.0, False)
    excess = sum(stratum.first_sum - stratum.expected_sum for stratum in strata)
    work = max(stratum.work for stratum in strata)
    sums = sum(len(stratum.sums) for stratum in strata)
    p_value = _exact_p(strata) if work <= _MOST_WORK_A_CASE and sums <= _MOST_SUMS else _normal_p(strata, excess)
    return RankTest(min(1.0, p_value), excess < 0)


def _stratum(first: Sequence[float], second: Sequence[float]) -> _Stratum:
    groups = _tied_groups(first, second)
    size = len(first) + len(second)
    midranks, passed = [], 0
    for group in groups:
        midranks.append(passed + (len(group) + 1) / 2)
        passed += len(group)
    commonest = max(range(len(groups)), key=lambda index: len(groups[index]))
    scale = min(2, _MOST_RANK_LEVELS / size)  # twice a midrank is a whole number
    ranks, first_sum = [], 0
    for group, midrank in zip(groups, midranks, strict=True):
        if rank := round(scale * (midrank - midranks[commonest])):
            ranks += [rank] * len(group)
            first_sum += rank * sum(group)
    return _Stratum(ranks, size, len(first), first_sum)


def _tied_groups(first: Sequence[float], second: Sequence[float]) -> list[list[bool]]:
    """From the lowest result up: for each trial, whether it is of the first sample."""
    pooled = sorted([*((value, True) for value in first), *((value, False) for value in second)])
    groups: list[list[bool]] = []
    for index, (value, from_first) in enumerate(pooled):
        if index == 0 or is_better(pooled[index - 1][0], value):
            groups.append([])
        groups[-1].append(from_first)
    return groups


def _normal_p(strata: Sequence[_Stratum], excess: float) -> float:
    """With a continuity correction of half of the longest step that the sum can take."""
    correction = max(stratum.longest_step for stratum in strata) / 2
    variance = sum(stratum.variance for stratum in strata)
    return math.erfc((abs(excess) - correction) / math.sqrt(2 * variance))


def _exact_p(strata: Sequence[_Stratum]) -> float:
    """Twice the smaller tail."""
    import numpy as np

    chances, observed = np.ones(1), 0
    for stratum in strata:
        chances = np.convolve(chances, _chances_of_sums(stratum))
        observed += stratum.sums.index(stratum.first_sum)
    return 2 * float(min(chances[: observed + 1].sum(), chances[observed:].sum()))


def _chances_of_sums(stratum: _Stratum) -> "NDArray[np.float64]":
    """The chance of each of its `sums`."""
    import numpy as np

    # ways[count, index] is the number of ways to pick `count` of the ranks that add up to sums[index].
    ways = np.zeros((stratum.most_drawn + 1, len(stratum.sums)))
    ways[0, stratum.sums.index(0)] = 1
    for rank in stratum.ranks:
        ways[1:] += np.roll(ways[:-1], rank, axis=1)  # every sum lies within the row, so none wraps round
    # The rest of the first sample comes from the trials with the commonest result.
    common = stratum.size - len(stratum.ranks)
    relabellings = log_choose(stratum.size, stratum.first_size)
    chances = np.zeros(len(stratum.sums))
    for count in range(max(0, stratum.first_size - common), stratum.most_drawn + 1):
        chances += ways[count] * math.exp(log_choose(common, stratum.first_size - count) - relabellings)
    return chances
