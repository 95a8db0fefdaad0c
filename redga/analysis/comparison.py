"""The variants of a `compare:` config, side by side on the same cases and seeds."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from redga.analysis.groups import best_known
from redga.analysis.ranks import RankTest, rank_test
from redga.analysis.statistics import holm_adjusted, wilson_interval
from redga.analysis.summary import CaseSummary
from redga.experiment.store.reader import Achieved
from redga.ga.settings import Work

ALL_CASES = "all cases"
SIGNIFICANCE = 0.05
# Variants stop at the end of a generation, so even under one limit they spend a little more or less.
BUDGET_TOLERANCE = 0.1

# Each variant's results by its name. All list the same cases in the same order.
Variants = Mapping[str, Sequence[CaseSummary]]


class Targets(NamedTuple):
    """What counts as success in each case: its proven optimum, or else the best design that any variant found."""

    designs: list[Achieved | None]  # None where no feasible design is known
    proven: bool

    @property
    def name(self) -> str:
        return "optimum" if self.proven else "best found"


@dataclass(frozen=True)
class Standing:
    """One variant on one case, or on all of them. The fields are the keys of the summary's JSON."""

    comparison: str
    case: str
    variant: str
    target: str
    trials: int
    successes: int
    interval: tuple[float, float]
    expected_evaluations: float  # spent for each success; infinite without one
    mean_evaluations: float
    mean_seconds: float
    # Against the first variant.
    p_value: float | None = None
    p_adjusted: float | None = None  # for the number of tests in the comparison
    better: bool | None = None  # None unless the difference is significant

    @property
    def success_rate(self) -> float:
        return self.successes / self.trials


class Imbalance(NamedTuple):
    """One variant spent `ratio` times as much as another."""

    case: str
    most: str
    least: str
    ratio: float


@dataclass(frozen=True)
class Comparison:
    name: str
    variants: Variants
    left_out: list[str]  # the cases that some variant lacks, or ran on another problem
    by_case: list[Standing]
    overall: list[Standing]  # empty if there is only one case
    # None where the variants spent about the same.
    evaluations_imbalance: Imbalance | None
    seconds_imbalance: Imbalance | None

    @property
    def standings(self) -> list[Standing]:
        return [*self.by_case, *self.overall]

    @property
    def tests(self) -> int:
        return sum(standing.p_value is not None for standing in self.standings)

    @property
    def has_equal_budgets(self) -> bool:
        """In evaluations, or else in seconds, if those are what was limited."""
        return self.evaluations_imbalance is None or self.has_equal_time

    @property
    def has_equal_time(self) -> bool:
        return self.shared_limit("time_limit") is not None and self.seconds_imbalance is None

    @property
    def work(self) -> dict[str, Work | None]:
        """Each variant's evaluations in all, by kind; None where they were not stored apart."""
        return {name: _total_work(cases) for name, cases in self.variants.items()}

    @property
    def with_cheap_evaluations(self) -> list[str]:
        """The variants whose evaluations are not all of whole designs."""
        return [name for name, work in self.work.items() if work is None or work.whole_designs < sum(work)]

    @property
    def kinds_differ(self) -> bool:
        return 0 < len(self.with_cheap_evaluations) < len(self.variants)

    def shared_limit(self, setting: str) -> float | None:
        """The value of `max_evaluations` or `time_limit`, if every trial had the same."""
        values = {case.stored.settings.get(setting) for cases in self.variants.values() for case in cases}
        return values.pop() if len(values) == 1 else None


def _total_work(cases: Sequence[CaseSummary]) -> Work | None:
    known = [case.work for case in cases if case.work]
    return Work(*map(sum, zip(*known, strict=True))) if known and len(known) == len(cases) else None


def targets_of(variants: Variants) -> Targets:
    runs_by_case = list(zip(*variants.values(), strict=True))
    designs = [best_known(runs) for runs in runs_by_case]
    found = [runs for runs, design in zip(runs_by_case, designs, strict=True) if design]
    return Targets(designs, proven=bool(found) and all(any(run.optimum for run in runs) for runs in found))


def comparisons(summaries: Sequence[CaseSummary]) -> list[Comparison]:
    groups: dict[str, dict[str, dict[str, CaseSummary]]] = {}
    compared = [(case.stored.comparison, case) for case in summaries if case.stored.comparison and case.trials]
    for place, case in sorted(compared, key=lambda pair: pair[0]["position"]):
        groups.setdefault(place["name"], {}).setdefault(place["variant"], {})[case.stored.name] = case
    return [_comparison(name, stored) for name, stored in groups.items() if len(stored) > 1]


def _comparison(name: str, stored: Mapping[str, Mapping[str, CaseSummary]]) -> Comparison:
    """`stored` is by variant, then by case."""
    names = dict.fromkeys(case for cases in stored.values() for case in cases)
    is_shared = {case: _on_one_problem([cases.get(case) for cases in stored.values()]) for case in names}
    shared = [case for case in names if is_shared[case]]

    def select(selected: Sequence[str]) -> Variants:
        return {variant: [cases[case] for case in selected] for variant, cases in stored.items()}

    selections = [(case, select([case])) for case in shared]
    if len(shared) > 1:
        selections.append((ALL_CASES, select(shared)))
    contests = _contests(name, selections)
    return Comparison(
        name=name,
        variants=select(shared),
        left_out=[case for case in names if not is_shared[case]],
        by_case=[standing for contest in contests[: len(shared)] for standing in contest],
        overall=[standing for contest in contests[len(shared) :] for standing in contest],
        evaluations_imbalance=_imbalance(contests, lambda standing: standing.mean_evaluations),
        # One case's seconds are too noisy to speak of.
        seconds_imbalance=_imbalance(contests[-1:], lambda standing: standing.mean_seconds),
    )


def _on_one_problem(runs: Sequence[CaseSummary | None]) -> bool:
    """A folder can keep a variant from before the problem file was edited."""
    problems = [replace(run.problem, name="") for run in runs if run]
    return len(problems) == len(runs) and all(problem == problems[0] for problem in problems)


def _contests(name: str, selections: Sequence[tuple[str, Variants]]) -> list[list[Standing]]:
    """For each selection of cases, every variant's standing. All the tests are corrected as one family."""
    tests = [_tests_against_first(variants) for _, variants in selections]
    adjusted = iter(holm_adjusted([test.p_value for own in tests for test in own]))
    contests = []
    for (label, variants), own_tests in zip(selections, tests, strict=True):
        targets = targets_of(variants)
        first, *rivals = (_standing(name, label, variant, cases, targets) for variant, cases in variants.items())
        judged = [_judged(rival, test, next(adjusted)) for rival, test in zip(rivals, own_tests, strict=True)]
        contests.append([first, *judged])
    return contests


def _tests_against_first(variants: Variants) -> list[RankTest]:
    first, *rivals = ([case.ranked_scores for case in cases] for cases in variants.values())
    return [rank_test(zip(rival, first, strict=True)) for rival in rivals]


def _judged(standing: Standing, test: RankTest, p_adjusted: float) -> Standing:
    better = test.first_is_lower if p_adjusted <= SIGNIFICANCE else None
    return replace(standing, p_value=test.p_value, p_adjusted=p_adjusted, better=better)


def _standing(comparison: str, label: str, variant: str, cases: Sequence[CaseSummary], targets: Targets) -> Standing:
    successes, spent = 0, 0.0
    for case, target in zip(cases, targets.designs, strict=True):
        reached = case.reaching(target) if target else [False] * case.trials
        successes += sum(reached)
        for hit, to_best, in_all in zip(reached, case.evaluations_to_best, case.evaluations, strict=True):
            spent += to_best if hit and math.isfinite(to_best) else in_all
    trials = sum(case.trials for case in cases)
    return Standing(
        comparison=comparison,
        case=label,
        variant=variant,
        target=targets.name,
        trials=trials,
        successes=successes,
        interval=wilson_interval(successes, trials),
        expected_evaluations=spent / successes if successes else math.inf,
        mean_evaluations=sum(sum(case.evaluations) for case in cases) / trials,
        mean_seconds=sum(sum(case.seconds) for case in cases) / trials,
    )


def _imbalance(contests: Sequence[Sequence[Standing]], spent: Callable[[Standing], float]) -> Imbalance | None:
    """That of the last contest, which covers every case; or else the worst, since the cases' can cancel."""
    imbalances = []
    for contest in contests:
        most, least = max(contest, key=spent), min(contest, key=spent)
        if spent(most) > (1 + BUDGET_TOLERANCE) * spent(least):
            ratio = spent(most) / spent(least) if spent(least) else math.inf
            imbalances.append(Imbalance(most.case, most.variant, least.variant, ratio))
    return max(imbalances, key=lambda found: (found.case == ALL_CASES, found.ratio), default=None)
