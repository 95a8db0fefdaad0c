"""The regression gate: thresholds, and tests against an earlier run."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from redga.analysis.gate.findings import (
    ChangedProblem,
    Completeness,
    Finding,
    GapThreshold,
    MeanTest,
    NoResults,
    Presence,
    RefutedProof,
    Rise,
    ShareTest,
    ShareThreshold,
    Unproven,
    Unreadable,
)
from redga.analysis.gate.reference import Figures, figures_of
from redga.analysis.groups import by_experiment
from redga.analysis.statistics import Share, fewer_successes, higher_mean, pooled
from redga.analysis.summary import CaseSummary
from redga.analysis.totals import overall_gap
from redga.files.disk.escaping import inert

# The chance of failing a run that differs only in its seed, shared out among all the tests made.
FALSE_ALARM_BUDGET = 0.009
_TESTS = 3

# One case in the earlier run, and in this one.
Pair = tuple[Figures, Figures]


@dataclass(frozen=True)
class Thresholds:
    min_optimal: float | None = None
    min_feasible: float | None = None
    max_gap: float | None = None
    per_case: bool = False


def check_results(
    summaries: Sequence[CaseSummary], damage: Sequence[str], thresholds: Thresholds, reference: Sequence[Figures]
) -> list[Finding]:
    findings = [Finding("results", "readable", False, Unreadable(message)) for message in damage]
    if not summaries:
        findings.append(Finding("results", "present", False, NoResults()))
    for cases in by_experiment(summaries):
        name = cases[0].stored.experiment
        findings.append(_completeness(name, cases))
        if refuted := [case.stored.name for case in cases if case.refutes_proof]:
            findings.append(Finding(name, "proofs hold", False, RefutedProof(refuted)))
        groups = {f"{name}/{case.stored.name}": [case] for case in cases} if thresholds.per_case else {name: cases}
        for subject, group in groups.items():
            findings += _against_thresholds(subject, group, thresholds)
    return findings + list(_against_reference(summaries, reference))


def _completeness(subject: str, cases: Sequence[CaseSummary]) -> Finding:
    incomplete = {case.stored.name: Share(case.trials, case.planned) for case in cases if not case.is_complete}
    return Finding(subject, "complete", not incomplete, Completeness(sum(case.trials for case in cases), incomplete))


def _against_thresholds(subject: str, cases: Sequence[CaseSummary], thresholds: Thresholds) -> Iterator[Finding]:
    if thresholds.min_feasible is not None:
        feasible = {case.stored.name: case.feasible_share for case in cases}
        yield _share_at_least(subject, "share feasible", feasible, thresholds.min_feasible)
    if thresholds.min_optimal is None and thresholds.max_gap is None:
        return
    if unproven := [case.stored.name for case in cases if case.optimum is None]:
        yield Finding(subject, "optimum known", False, Unproven(unproven))
        return
    if thresholds.min_optimal is not None:
        optimal = {case.stored.name: case.optimal_share for case in cases if case.optimal_share}
        yield _share_at_least(subject, "share optimal", optimal, thresholds.min_optimal)
    if thresholds.max_gap is not None:
        gaps = {case.stored.name: _gap(case, thresholds) for case in cases}
        mean = sum(gaps.values()) / len(gaps)
        evidence = GapThreshold(mean, thresholds.max_gap, widest_case=max(gaps, key=gaps.__getitem__))
        yield Finding(subject, "mean gap", mean <= thresholds.max_gap, evidence)


def _gap(case: CaseSummary, thresholds: Thresholds) -> float:
    """Infeasible trials are left out of it only where a threshold of their own says how many there may be."""
    gap = overall_gap([case]) if thresholds.min_feasible is None else case.gap
    return math.inf if gap is None else gap


def _share_at_least(subject: str, check: str, by_case: Mapping[str, Share], least: float) -> Finding:
    share = pooled(by_case.values())
    below = [name for name, own in by_case.items() if own.rate < least]
    return Finding(subject, check, share.rate >= least, ShareThreshold(share, least, below))


def _against_reference(summaries: Sequence[CaseSummary], reference: Sequence[Figures]) -> Iterator[Finding]:
    # A name in a CSV may have gained an apostrophe.
    current = {(inert(case.stored.experiment), inert(case.stored.name)): figures_of(case) for case in summaries}
    experiments: dict[str, list[Pair]] = {}
    for name in dict.fromkeys(old.experiment for old in reference):
        earlier = [old for old in reference if old.experiment == name]
        experiments[name], missing, changed = _matched(earlier, current)
        yield Finding(name, "cases present", not missing, Presence(len(earlier), missing))
        if changed:
            yield Finding(name, "same problem", False, ChangedProblem(changed))
    for name, matched in experiments.items():
        if matched:
            yield from regressions(name, matched, FALSE_ALARM_BUDGET / len(experiments))


def _matched(
    earlier: Sequence[Figures], current: Mapping[tuple[str, str], Figures]
) -> tuple[list[Pair], list[str], list[str]]:
    """The pairs that can be compared, the cases that are missing now, and those whose problem has changed."""
    pairs, missing, changed = [], [], []
    for old in earlier:
        new = current.get((inert(old.experiment), inert(old.case)))
        if new is None:
            missing.append(old.case)
        elif new.same_problem(old):
            pairs.append((old, new))
        else:
            changed.append(old.case)
    return pairs, missing, changed


def regressions(experiment: str, pairs: Sequence[Pair], budget: float) -> Iterator[Finding]:
    """Half of the budget looks for a drift over all the cases, and half for one case gone wrong."""
    if len(pairs) == 1:
        yield from _tests(experiment, pairs, budget)
        return
    yield from _tests(experiment, pairs, budget / 2)
    for old, new in pairs:
        findings = _tests(f"{experiment}/{old.case}", [(old, new)], budget / 2 / len(pairs))
        yield from (finding for finding in findings if not finding.passed)


def _tests(subject: str, pairs: Sequence[Pair], budget: float) -> Iterator[Finding]:
    level = budget / _TESTS
    shares = {
        "feasible as before": [(old.feasible, new.feasible) for old, new in pairs],
        "optimal as before": [(old.optimal, new.optimal) for old, new in pairs if old.optimal and new.optimal],
    }
    for check, strata in shares.items():
        if strata:
            test = ShareTest(
                pooled(old for old, _ in strata), pooled(new for _, new in strata), fewer_successes(strata)
            )
            yield Finding(subject, check, test.p_value >= level, test)
    p_value = higher_mean((old.losses, new.losses) for old, new in pairs)
    rises = [
        Rise(old.case, new.loss_name, old.losses.mean, new.losses.mean)
        for old, new in pairs
        if old.losses.size and new.losses.size and new.losses.mean > old.losses.mean
    ]
    steepest = max(rises, key=lambda rise: (rise.new - rise.old) / (abs(rise.old) or 1), default=None)
    yield Finding(subject, "mean as before", p_value >= level, MeanTest(len(rises), len(pairs), p_value, steepest))
