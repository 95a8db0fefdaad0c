"""The regression gate: thresholds, and tests against an earlier run."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from redga.analysis.reference import Figures, figures_of
from redga.analysis.statistics import fewer_successes, higher_mean
from redga.analysis.summary import CaseSummary, by_experiment
from redga.files.text import inert

# The chance of failing a run that differs only in its seed, shared out among all the tests made.
FALSE_ALARM_BUDGET = 0.009
_TESTS = 3
_NAMED = 5

Pair = tuple[Figures, Figures]


class Finding(NamedTuple):
    subject: str
    check: str
    passed: bool
    detail: str


@dataclass(frozen=True)
class Thresholds:
    min_optimal: float | None = None
    min_feasible: float | None = None
    max_gap: float | None = None
    per_case: bool = False


def check_results(
    summaries: Sequence[CaseSummary], damage: Sequence[str], thresholds: Thresholds, reference: Sequence[Figures]
) -> list[Finding]:
    findings = [Finding("results", "readable", False, message) for message in damage]
    if not summaries:
        findings.append(Finding("results", "present", False, "the folder holds no results"))
    for cases in by_experiment(summaries):
        name = cases[0].stored.experiment
        findings.append(_completeness(name, cases))
        groups = {f"{name}/{case.stored.name}": [case] for case in cases} if thresholds.per_case else {name: cases}
        for subject, group in groups.items():
            findings += _against_thresholds(subject, group, thresholds)
    return findings + list(_against_reference(summaries, reference))


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names[:_NAMED]) + (f" and {len(names) - _NAMED} more" if len(names) > _NAMED else "")


def _completeness(subject: str, cases: Sequence[CaseSummary]) -> Finding:
    short = [f"{case.stored.name} ({case.trials} of {case.planned})" for case in cases if case.trials < case.planned]
    trials = sum(case.trials for case in cases)
    return Finding(subject, "complete", not short, f"incomplete: {_listed(short)}" if short else f"{trials} trials")


def _against_thresholds(subject: str, cases: Sequence[CaseSummary], thresholds: Thresholds) -> Iterator[Finding]:
    def share(check: str, counts: list[int], least: float) -> Finding:
        count, trials = sum(counts), sum(case.trials for case in cases)
        value = count / trials if trials else 0.0
        short = [case.stored.name for case, own in zip(cases, counts, strict=True) if own < least * case.trials]
        where = f"; below it: {_listed(short)}" if value < least and short else ""
        return Finding(
            subject, check, value >= least, f"{count}/{trials} = {value:.3f}, at least {least:g} wanted{where}"
        )

    if thresholds.min_feasible is not None:
        yield share("share feasible", [case.feasible for case in cases], thresholds.min_feasible)
    if thresholds.min_optimal is None and thresholds.max_gap is None:
        return
    if unproven := [case.stored.name for case in cases if case.optimum is None]:
        yield Finding(subject, "optimum known", False, f"no proven optimum to measure against for {_listed(unproven)}")
        return
    if thresholds.min_optimal is not None:
        yield share("share optimal", [case.optimal or 0 for case in cases], thresholds.min_optimal)
    if thresholds.max_gap is not None:
        gaps = [float("inf") if case.gap is None else case.gap for case in cases]
        mean, widest = sum(gaps) / len(gaps), cases[gaps.index(max(gaps))].stored.name
        detail = f"{mean:.4g}%, at most {thresholds.max_gap:g}% wanted; widest in {widest}"
        yield Finding(subject, "mean gap", mean <= thresholds.max_gap, detail)


def _against_reference(summaries: Sequence[CaseSummary], reference: Sequence[Figures]) -> Iterator[Finding]:
    current = {(inert(case.stored.experiment), inert(case.stored.name)): figures_of(case) for case in summaries}
    experiments: dict[str, list[Pair]] = {}
    for name in dict.fromkeys(old.experiment for old in reference):
        pairs = [(old, current.get((inert(name), inert(old.case)))) for old in reference if old.experiment == name]
        missing = [old.case for old, new in pairs if new is None]
        changed = [old.case for old, new in pairs if new is not None and not new.same_problem(old)]
        yield Finding(
            name, "cases present", not missing, f"missing: {_listed(missing)}" if missing else f"{len(pairs)} cases"
        )
        if changed:
            yield Finding(name, "same problem", False, f"the limits or the optimum differ in {_listed(changed)}")
        experiments[name] = [(old, new) for old, new in pairs if new is not None and old.case not in changed]
    for name, matched in experiments.items():
        if matched:
            yield from regressions(name, matched, FALSE_ALARM_BUDGET / len(experiments))


def regressions(experiment: str, pairs: Sequence[Pair], budget: float) -> Iterator[Finding]:
    """Half of the budget looks for a drift over all the cases, and half for one case gone wrong."""
    if len(pairs) == 1:
        yield from _tests(experiment, pairs, budget)
        return
    yield from _tests(experiment, pairs, budget / 2)
    for pair in pairs:
        findings = _tests(f"{experiment}/{pair[0].case}", [pair], budget / 2 / len(pairs))
        yield from (finding for finding in findings if not finding.passed)


def _tests(subject: str, pairs: Sequence[Pair], budget: float) -> Iterator[Finding]:
    level = budget / _TESTS
    shares = {
        "feasible": [(old.feasible, new.feasible) for old, new in pairs],
        "optimal": [(old.optimal, new.optimal) for old, new in pairs if old.optimal and new.optimal],
    }
    for name, strata in shares.items():
        if strata:
            was, now = (
                f"{sum(s.successes for s in side)}/{sum(s.trials for s in side)}" for side in zip(*strata, strict=True)
            )
            p_value = fewer_successes(strata)
            yield Finding(subject, f"{name} as before", p_value >= level, f"was {was}, now {now} (p = {p_value:.2g})")
    p_value = higher_mean((old.losses, new.losses) for old, new in pairs)
    worse = [
        (old, new) for old, new in pairs if old.losses.size and new.losses.size and new.losses.mean > old.losses.mean
    ]
    detail = f"worse in {len(worse)} of {len(pairs)} cases (p = {p_value:.2g})"
    if p_value < level:
        old, new = max(
            worse, key=lambda pair: (pair[1].losses.mean - pair[0].losses.mean) / (abs(pair[0].losses.mean) or 1)
        )
        detail += (
            f"; most in {old.case}, where mean {new.loss_name} went from {old.losses.mean:.6g} to {new.losses.mean:.6g}"
        )
    yield Finding(subject, "mean as before", p_value >= level, detail)


def junit_xml(findings: Sequence[Finding]) -> str:
    from xml.etree import ElementTree

    failures = sum(not finding.passed for finding in findings)
    suites = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(
        suites, "testsuite", name="redga check", tests=str(len(findings)), failures=str(failures), errors="0"
    )
    for finding in findings:
        case = ElementTree.SubElement(suite, "testcase", classname=finding.subject, name=finding.check)
        if not finding.passed:
            ElementTree.SubElement(case, "failure", message=finding.detail)
    ElementTree.indent(suites)
    return ElementTree.tostring(suites, encoding="unicode", xml_declaration=True) + "\n"
