"""The statistics of `redga compare`, against scipy and values worked by hand."""

import json
import math
import random
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import redga
from redga.analysis.comparison import comparisons
from redga.analysis.study import significance
from redga.analysis.study.contest import Contest
from redga.analysis.study.targets import targets_reached
from redga.analysis.summary import summarize_folder
from tests.stored import Trial, edit_manifests, prose, store_trials, store_work
from tests.support import invoke

HIT, MISS, LOST = Trial(cost=1), Trial(cost=2), Trial(cost=None)


def compared(folder, *flags):
    return json.loads(invoke("compare", folder, "--format", "json", *flags).stdout)


def variants_in(folder):
    return comparisons(summarize_folder(folder)[0])[0].variants


@settings(max_examples=60)
@given(st.integers(3, 9), st.integers(2, 40), st.integers(0, 10**6))
def test_friedman_is_scipys(variants, cases, seed):
    values = np.random.default_rng(seed).integers(0, 4, (cases, variants)) + (np.arange(variants) == 0) * 0.5
    ranks = [significance.midranks(list(row), float.__lt__) for row in values.tolist()]
    assert ranks == stats.rankdata(values, axis=1).tolist()
    assert significance.friedman(ranks) == pytest.approx(tuple(stats.friedmanchisquare(*values.T)), rel=1e-9, abs=1e-12)


@pytest.mark.parametrize(
    ("cases", "has_ties"), [(2, False), (9, True), (9, False), (50, False), (51, False), (90, True)]
)
def test_wilcoxon_is_scipys(cases, has_ties):
    rng = np.random.default_rng(cases)
    for _ in range(3):
        differences = rng.choice([-2, -1, 1, 2, 3], cases) if has_ties else rng.normal(0.3, 1, cases)
        method = "approx" if cases > 50 else stats.PermutationMethod() if has_ties else "exact"
        found = significance.wilcoxon(list(np.sign(differences) * stats.rankdata(abs(differences))))
        assert found == pytest.approx(tuple(stats.wilcoxon(differences, method=method)), rel=1e-9)


@pytest.mark.parametrize("variants", [2, 4, 10, 50])
def test_the_critical_difference_is_nemenyis(variants):
    q = stats.studentized_range.ppf(0.95, variants, np.inf) / math.sqrt(2)
    expected = q * math.sqrt(variants * (variants + 1) / (6 * 14))
    assert significance.critical_difference(variants, 14, 0.05) == pytest.approx(expected, rel=1e-7)


def test_rounding_noise_is_a_tie():
    assert significance.a12([0.3, 1, math.inf], [0.1 + 0.2, 1, math.inf]) == 0.5


@pytest.mark.parametrize("seed", range(4))
def test_a_study_with_ties_and_infeasible_trials_agrees_with_scipy(tmp_path, seed):
    rng = random.Random(seed)
    odds = {"a": [1, 1, 1, 2], "b": [1, 1, 2, 3, None], "c": [1, 2, 4, None, None], "d": [1, 1, 1, 2]}
    costs = {name: [rng.choices(own, k=2) for _ in range(10)] for name, own in odds.items()}
    store_trials(tmp_path, **{name: [list(map(Trial, case)) for case in own] for name, own in costs.items()})
    found = compared(tmp_path)

    def value(case):
        """One number that orders as the feasible share and then the mean do."""
        feasible = [cost for cost in case if cost]
        return 100 * case.count(None) + (np.mean(feasible) if feasible else 0)

    values = {name: np.array(list(map(value, own))) for name, own in costs.items()}
    ranks = stats.rankdata(list(values.values()), axis=0)
    assert found["mean_ranks"] == pytest.approx(dict(zip(odds, ranks.mean(axis=1), strict=True)))
    assert tuple(found["friedman"].values()) == pytest.approx(tuple(stats.friedmanchisquare(*values.values())))

    p_values = []
    for pair, (a, b) in zip(found["pairs"], combinations(odds, 2), strict=True):
        differences = values[a] - values[b]
        differences = np.where(abs(differences) > 50, differences.round(-2), differences)
        p_values.append(stats.wilcoxon(differences[differences != 0], method=stats.PermutationMethod()).pvalue)
        scores = [[[cost or 99 for cost in case] for case in costs[name]] for name in (b, a)]
        a12 = stats.mannwhitneyu(*scores, axis=1, method="asymptotic").statistic.mean() / 4
        assert (pair["a"], pair["b"], pair["p_value"], pair["a12"]) == pytest.approx((a, b, p_values[-1], a12))
        assert [pair[key] for key in ("wins", "ties", "losses")] == [
            sum(np.sign(differences) == sign) for sign in (-1, 0, 1)
        ]
    holm = np.minimum(1, np.maximum.accumulate(np.sort(p_values) * np.arange(6, 0, -1)))
    assert sorted(pair["p_adjusted"] for pair in found["pairs"]) == pytest.approx(holm)


def test_variants_that_always_tie_do_not_differ(tmp_path):
    store_trials(tmp_path, a=[[HIT], [LOST]], b=[[HIT], [LOST]])
    found = compared(tmp_path)
    assert (found["mean_ranks"], found["friedman"]) == ({"a": 1.5, "b": 1.5}, {"statistic": 0, "p_value": 1})
    assert [found["pairs"][0][key] for key in ("ties", "a12", "p_adjusted", "better")] == [2, 0.5, 1, None]


@pytest.mark.parametrize(("cases", "better"), [(5, None), (6, "b")])
def test_it_says_when_there_are_too_few_cases(tmp_path, cases, better):
    store_trials(tmp_path, a=[[MISS]] * cases, b=[[HIT]] * cases)
    found = compared(tmp_path)
    assert found["pairs"][0]["better"] == better
    assert any("Too few cases" in warning for warning in found["warnings"]) == (better is None)


def test_a_bar_joins_only_variants_that_do_not_differ(tmp_path):
    store_trials(tmp_path, a=[[HIT]] * 9, b=[[HIT], [MISS], [Trial(3)]] * 3, c=[[Trial(2)]] * 9, d=[[Trial(4)]] * 9)
    assert Contest(variants_in(tmp_path)).cliques == [["a", "b"], ["b", "c"]]


def test_failing_never_improves_the_gap_over_all_cases(tmp_path):
    store_trials(
        tmp_path, poor=[[HIT, HIT], [HIT, MISS]], some=[[HIT, HIT], [HIT, LOST]], none=[[HIT, HIT], [LOST, LOST]]
    )
    assert [row["mean_gap"] for row in compared(tmp_path)["variants"]] == [25, None, None]
    for variant, total, status in (("poor", "25.00", 0), ("some", "inf", 1), ("none", "inf", 1)):
        lines = invoke("summarize", tmp_path / f"study.{variant}").stdout.splitlines()
        assert total in next(line for line in lines if line.startswith("total")).split()
        invoke("check", tmp_path / f"study.{variant}", "--max-gap", 30, status=status)
    invoke("check", tmp_path / "study.some", "--max-gap", 30, "--min-feasible", 0.75)


def test_unlike_evaluations_are_compared_at_equal_time_first(tmp_path):
    store_trials(tmp_path, plain=[[Trial(2, seconds=1)]] * 2, cheap=[[Trial(1, seconds=4)]] * 2)
    store_work(tmp_path / "study.plain", "1000,0,0", 0.5)
    store_work(tmp_path / "study.cheap/0", "10,90,900", 0.9)
    store_work(tmp_path / "study.cheap/1", "10,90,900", 1.1)  # at an even pace, it would be 0.4
    found = compared(tmp_path)
    assert (found["mean_ranks"], found["equal_time"]["mean_ranks"]) == (
        {"plain": 2, "cheap": 1},
        {"plain": 1.5, "cheap": 1.5},
    )
    assert [row["mean_seconds"] for row in found["equal_time"]["cases"]] == [1] * 4
    assert [found["cases"][1][f"mean_{kind}"] for kind in ("whole_designs", "delta_evaluations", "bounds")] == [
        10,
        90,
        900,
    ]
    text = prose(invoke("compare", tmp_path).stdout)
    assert text.index("of different kinds") < text.index("cases, at equal time") < text.index("at equal evaluations")
    assert "of different kinds" in prose(invoke("summarize", tmp_path).stdout)
    assert "steadier" not in text


def test_a_very_short_equal_time_is_called_unsteady(tmp_path):
    store_trials(tmp_path, plain=[[Trial(seconds=1)]], cheap=[[Trial(seconds=0.004)]])
    store_work(tmp_path / "study.cheap", "10,90,900", 0.001)
    assert any("only about 0.004 seconds" in warning for warning in compared(tmp_path)["warnings"])


def test_trials_of_one_time_limit_are_at_equal_time_already(tmp_path):
    store_trials(tmp_path, plain=[[HIT]], cheap=[[Trial(evaluations=9000)]])
    store_work(tmp_path / "study.cheap", "10,90,8900", 0.5)
    edit_manifests(tmp_path, lambda manifest: manifest["ga"].update(time_limit=1))
    found = compared(tmp_path)
    assert (found["basis"], found["equal_time"], found["kinds_differ"]) == ("at equal time", None, True)


def test_reading_trials_at_a_budget_gives_what_running_to_that_budget_gives(tmp_path):
    variants = [{"name": str(rate), "ga": {"algorithm": "paper", "mutation_rate": rate}} for rate in (0.05, 0.2)]
    for budget in (1010, 5000):
        keys = {"compare": variants, "ga": {"max_evaluations": budget, "spend_budget": True}, "exact": False}
        redga.run("suite:k_out_of_n", out=tmp_path / str(budget), trials=4, workers=1, overrides=keys)
    whole, cut = redga.compare(tmp_path / "1010"), redga.compare(tmp_path / "5000", evaluations=1010)
    columns = ["case", "rank", "best", "mean", "worst", "std", "feasible", "mean_evaluations"]
    assert cut.cases[columns].equals(whole.cases[columns]) and cut.pairs.equals(whole.pairs)
    assert not cut.cases[columns].equals(redga.compare(tmp_path / "5000").cases[columns])


def test_the_share_of_targets_worked_by_hand(tmp_path):
    # A cost of 2 is 100% above the optimum, which meets just the first of 22 targets.
    first = [[Trial(1, to_best=10), Trial(2, to_best=100)], [Trial(None, evaluations=3000)]]
    store_trials(tmp_path, a=first, b=[[HIT], [HIT]])
    curve = targets_reached(variants_in(tmp_path), "evaluations")["a"]
    shares = [curve.shares[np.searchsorted(curve.spent, spent * 1.001) - 1] for spent in (9, 10, 99, 100, 3000)]
    assert shares == pytest.approx([0, 1 / 4, 1 / 4, 1 / 4 + 1 / 88, 1 / 4 + 1 / 88])
    assert (curve.spent[-1], curve.median_budget) == (3000, 1000)
