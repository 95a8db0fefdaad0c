import itertools
import math
import random
import statistics

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from redga.analysis.ranks import rank_test
from redga.analysis.statistics import Sample, Share, fewer_successes, higher_mean, holm_adjusted, wilson_interval


def test_wilson_interval_worked_by_hand():
    assert wilson_interval(8, 10) == pytest.approx((0.4902, 0.9433), abs=1e-4)


def test_holms_correction_worked_by_hand():
    assert holm_adjusted([0.04, 0.01, 0.03, 0.6]) == pytest.approx([0.09, 0.04, 0.09, 0.6])
    assert holm_adjusted([0.7, 0.8]) == [1, 1]


def test_tied_trials_give_fishers_p():
    # All four misses fall to one side in 2 x C(10, 4) of the C(20, 4) ways.
    assert rank_test([([1] * 10, [1] * 6 + [2] * 4)]) == (pytest.approx(2 * 210 / 4845), True)
    assert rank_test([([1, 1], [1, 1 + 1e-15])]).p_value == 1
    assert rank_test([([1], [math.inf])]).p_value == 1


def p_by_relabelling(samples):
    sums, observed = [0], 0
    for first, second in samples:
        ranks = stats.rankdata(first + second)
        observed += ranks[: len(first)].sum()
        sums = [total + sum(chosen) for total in sums for chosen in itertools.combinations(ranks, len(first))]
    return min(
        1, 2 * min(sum(total <= observed for total in sums), sum(total >= observed for total in sums)) / len(sums)
    )


RESULTS = st.lists(st.sampled_from([1, 1, 2, 3, 4, 5, math.inf]), min_size=1, max_size=4)


@settings(max_examples=80, deadline=None, derandomize=True)
@given(st.lists(st.tuples(RESULTS, RESULTS), min_size=1, max_size=2))
def test_the_rank_test_counts_every_relabelling(samples):
    assert rank_test(samples).p_value == pytest.approx(p_by_relabelling(samples))


@pytest.mark.parametrize(("trials", "misses"), [(100_000, (1, 7)), (1000, (10, 24)), (1000, (40, 62)), (200, (70, 95))])
def test_many_trials_with_ties_stay_close_to_fishers_p(trials, misses):
    samples = [[2] * missed + [1] * (trials - missed) for missed in misses]
    expected = stats.fisher_exact([[missed, trials - missed] for missed in misses]).pvalue
    assert rank_test([samples]).p_value == pytest.approx(expected, rel=1e-6 if sum(misses) <= 50 else 0.03)


@pytest.mark.parametrize(("trials", "tolerance"), [(30, 1e-9), (60, 0.05)])
def test_untied_trials_give_mann_whitneys_p(trials, tolerance):
    rng = random.Random(3)
    first, second = ([rng.gauss(mean, 1) for _ in range(trials)] for mean in (0.4, 0))
    expected = stats.mannwhitneyu(first, second, method="exact").pvalue
    assert rank_test([(first, second)]) == (pytest.approx(expected, rel=tolerance), False)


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
