"""The variants of a `compare:` config, side by side on the same cases and seeds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from redga.analysis.statistics import rank_test, wilson_interval
from redga.analysis.summary import CaseSummary, best_known
from redga.experiment.store.reader import Achieved
from redga.output.render import Table

ALL_CASES = "all cases"


@dataclass(frozen=True)
class Standing:
    """One variant on one case, or on all of them."""

    comparison: str
    case: str
    variant: str
    target: str  # "optimum", or "best found" by any variant where none is proven
    trials: int
    successes: int
    interval: tuple[float, float]
    expected_evaluations: float  # spent for each success; infinite without one
    mean_seconds: float
    p_value: float | None  # against the first variant
    better: bool | None


def compared_cases(summaries: Sequence[CaseSummary]) -> dict[str, dict[str, dict[str, CaseSummary]]]:
    """By comparison, variant and case."""
    groups: dict[str, dict[str, dict[str, CaseSummary]]] = {}
    compared = [(case.stored.comparison, case) for case in summaries if case.stored.comparison and case.trials]
    for comparison, case in sorted(compared, key=lambda pair: pair[0]["position"]):
        groups.setdefault(comparison["name"], {}).setdefault(comparison["variant"], {})[case.stored.name] = case
    return {name: variants for name, variants in groups.items() if len(variants) > 1}


def comparisons(summaries: Sequence[CaseSummary]) -> list[Standing]:
    standings = []
    for name, variants in compared_cases(summaries).items():
        first = next(iter(variants.values()))
        shared = [case for case in first if all(case in cases for cases in variants.values())]
        selections = [(case, [case]) for case in shared] + [(ALL_CASES, shared)] * (len(shared) > 1)
        targets = {case: best_known([cases[case] for cases in variants.values()]) for case in shared}
        for label, names in selections:
            for variant, cases in variants.items():
                rivals = None if cases is first else [first[case] for case in names]
                pairs = [(cases[case], targets[case]) for case in names]
                standings.append(_standing((name, label, variant), pairs, rivals))
    return standings


def _standing(
    names: tuple[str, str, str], pairs: list[tuple[CaseSummary, Achieved | None]], rivals: list[CaseSummary] | None
) -> Standing:
    cases, successes, spent = [case for case, _ in pairs], 0, 0.0
    for case, target in pairs:
        reached = case.reaching(target) if target else [False] * case.trials
        successes += sum(reached)
        for hit, to_best, in_all in zip(reached, case.evaluations_to_best, case.evaluations, strict=True):
            spent += to_best if hit and math.isfinite(to_best) else in_all
    trials = sum(case.trials for case in cases)
    test = rank_test((case.scores, rival.scores) for case, rival in zip(cases, rivals, strict=True)) if rivals else None
    return Standing(
        *names,
        target="optimum" if all(case.optimum for case in cases) else "best found",
        trials=trials,
        successes=successes,
        interval=wilson_interval(successes, trials),
        expected_evaluations=spent / successes if successes else math.inf,
        mean_seconds=sum(sum(case.seconds) for case in cases) / trials,
        p_value=test.p_value if test else None,
        better=test.first_is_lower if test and test.p_value < 1 else None,
    )


def comparison_tables(standings: Sequence[Standing]) -> list[Table]:
    headers = ["case", "variant", "target", "reached", "success\nrate %", "95% confidence\ninterval"]
    headers += ["expected\nevaluations", "seconds\na trial", "rank test\np", "ranks"]
    tables = []
    for name in dict.fromkeys(standing.comparison for standing in standings):
        own = [standing for standing in standings if standing.comparison == name]
        notes = [
            "Interval: Wilson's. Expected evaluations: all those spent before reaching the target, for each success.",
            f"Rank test: final results against those of {own[0].variant}; Mann-Whitney, stratified by case; two-sided.",
        ]
        tables.append(Table(f"{name}: the variants side by side", headers, list(map(_row, own)), notes, (0, 1, 2, 9)))
    return tables


def _row(standing: Standing) -> list[str]:
    low, high = standing.interval
    return [
        standing.case,
        standing.variant,
        standing.target,
        f"{standing.successes}/{standing.trials}",
        f"{100 * standing.successes / standing.trials:.1f}",
        f"{100 * low:.1f} to {100 * high:.1f}",
        f"{standing.expected_evaluations:,.0f}" if standing.successes else "-",
        f"{standing.mean_seconds:.4f}",
        "-" if standing.p_value is None else f"{standing.p_value:.2g}",
        {None: "-", True: "better", False: "worse"}[standing.better],
    ]
