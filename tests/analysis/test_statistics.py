import math
import random
import statistics

import pytest

from redga.analysis.statistics import Sample, Share, fewer_successes, higher_mean, rank_test, wilson_interval


def test_wilson_interval_worked_by_hand():
    assert wilson_interval(8, 10) == pytest.approx((0.4902, 0.9433), abs=1e-4)


def test_one_stratum_is_mann_whitney_with_ties():
    # Midranks 1, 3, 3 sum to 7 against 10.5 expected; the variance is 9/12 * (7 - 24/30).
    test = rank_test([([1, 2, 2], [2, 5, math.inf])])
    assert test == (pytest.approx(math.erfc(3.5 / math.sqrt(2 * 4.65))), True)
    assert rank_test([([1, 1], [1, 1 + 1e-15])]).p_value == 1


def test_fishers_test_worked_by_hand():
    tea = Share(3, 4), Share(1, 4)
    assert fewer_successes([tea]) == pytest.approx(17 / 70)
    # The two counts, each with chances 1, 16, 36, ... in 70, add up to at most 2.
    assert fewer_successes([tea, tea]) == pytest.approx((1 + 2 * 16 + 2 * 36 + 16 * 16) / 70**2)


@pytest.mark.parametrize(("old", "new"), [(10, 10), (100, 3), (3, 100)])
@pytest.mark.parametrize("rarity", [0.02, 0.5])
def test_the_mean_test_keeps_its_level_with_rare_bad_trials(old, new, rarity):
    rng = random.Random(1)

    def sample(size, shift=0):
        values = [shift + (rng.random() < rarity) * rng.expovariate(1) for _ in range(size)]
        return Sample(size, statistics.fmean(values), statistics.stdev(values), max(values) - min(values))

    assert sum(higher_mean([(sample(old), sample(new))]) < 0.01 for _ in range(1000)) <= 10
    assert higher_mean([(sample(old), sample(new, shift=3)) for _ in range(6)]) < 1e-4
