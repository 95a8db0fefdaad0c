"""The regression gate's findings as text, and as JUnit XML."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import assert_never

from redga.analysis.gate.findings import (
    ChangedProblem,
    Completeness,
    Finding,
    GapThreshold,
    MeanTest,
    NoResults,
    Presence,
    RefutedProof,
    ShareTest,
    ShareThreshold,
    Unproven,
    Unreadable,
)
from redga.analysis.statistics import Share
from redga.output.formats.render import listed
from redga.output.results.case_cells import refutation_text, share_text

_ILLEGAL_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def findings_text(findings: Sequence[Finding]) -> str:
    lines = [f"{'ok  ' if finding.passed else 'FAIL'}  {_sentence(finding)}" for finding in findings]
    return "\n".join([*lines, verdict_text(findings)])


def verdict_text(findings: Sequence[Finding]) -> str:
    failures = _failures(findings)
    return f"{failures} of {len(findings)} checks failed" if failures else f"all {len(findings)} checks passed"


def junit_xml(findings: Sequence[Finding]) -> str:
    from xml.etree import ElementTree

    suites = ElementTree.Element("testsuites")
    counts = {"tests": str(len(findings)), "failures": str(_failures(findings)), "errors": "0"}
    suite = ElementTree.SubElement(suites, "testsuite", {"name": "redga check", **counts})
    for finding, name in zip(findings, _test_names(findings), strict=True):
        case = ElementTree.SubElement(suite, "testcase", classname=finding.subject, name=name)
        if not finding.passed:
            # Some CI systems show the message, and others only the text.
            ElementTree.SubElement(case, "failure", message=_detail(finding)).text = _sentence(finding)
    ElementTree.indent(suites)
    return _ILLEGAL_IN_XML.sub("\ufffd", ElementTree.tostring(suites, encoding="unicode", xml_declaration=True)) + "\n"


def _test_names(findings: Sequence[Finding]) -> list[str]:
    """No two of a subject are alike, since GitLab shows only one of those."""
    names: list[str] = []
    seen: Counter[tuple[str, str]] = Counter()
    for subject, name, _, evidence in findings:
        if isinstance(evidence, Unreadable):
            name += f": {evidence.message.partition(': ')[0]}"
        seen[subject, name] += 1
        names.append(name if seen[subject, name] == 1 else f"{name} ({seen[subject, name]})")
    return names


def _failures(findings: Sequence[Finding]) -> int:
    return sum(not finding.passed for finding in findings)


def _sentence(finding: Finding) -> str:
    return f"{finding.subject}: {finding.check}: {_detail(finding)}"


def _detail(finding: Finding) -> str:
    match finding.evidence:
        case Unreadable(message):
            return message
        case NoResults():
            return "the folder holds no results"
        case Completeness(trials, incomplete):
            return _incomplete_text(incomplete) or f"{trials} trials"
        case ShareThreshold(share, least, cases_below):
            where = "" if finding.passed else f"; below it: {listed(cases_below)}"
            return f"{share_text(share)} = {share.rate:.3f}, at least {least:g} wanted{where}"
        case Unproven(cases):
            return f"no proven optimum to measure against for {listed(cases)}"
        case RefutedProof(cases):
            return refutation_text(cases)
        case GapThreshold() as threshold:
            return _gap_text(threshold)
        case Presence(count, missing):
            return f"missing: {listed(missing)}" if missing else f"{count} cases"
        case ChangedProblem(cases):
            return f"the limits or the optimum differ in {listed(cases)}"
        case ShareTest(old, new, p_value):
            return f"was {share_text(old)}, now {share_text(new)} (p = {p_value:.2g})"
        case MeanTest() as test:
            return _mean_test_text(test, finding.passed)
        case other:
            assert_never(other)


def _incomplete_text(cases: Mapping[str, Share]) -> str:
    short = [f"{name} ({stored} of {planned})" for name, (stored, planned) in cases.items()]
    return f"incomplete: {listed(short)}" if short else ""


def _gap_text(threshold: GapThreshold) -> str:
    mean, most, widest_case = threshold
    if mean == math.inf:
        return f"infinite, at most {most:g}% wanted; see {widest_case}, and whether all of its trials are feasible"
    return f"{mean:.4g}%, at most {most:g}% wanted; widest in {widest_case}"


def _mean_test_text(test: MeanTest, passed: bool) -> str:
    worse_cases, count, p_value, rise = test
    text = f"worse in {worse_cases} of {count} cases (p = {p_value:.2g})"
    if rise and not passed:
        text += f"; most in {rise.case}, where mean {rise.loss_name} went from {rise.old:.6g} to {rise.new:.6g}"
    return text
