"""The sentences of a study: its setup, and what a reader must know before believing its tables."""

from collections.abc import Iterable, Iterator, Sequence
from statistics import median

from redga.analysis.comparison import SIGNIFICANCE, Comparison
from redga.analysis.groups import stored_warnings
from redga.analysis.study.contest import Contest
from redga.analysis.study.significance import fewest_cases
from redga.analysis.study.study import Study
from redga.analysis.summary import CaseSummary
from redga.experiment.ga_keys import COMMON_KEYS
from redga.experiment.suites.registry import SUITES
from redga.ga.settings import ALGORITHM_VERSIONS, Settings
from redga.output.formats.render import listed
from redga.output.results.case_cells import refutation_text
from redga.output.results.comparison_table import kinds_note, spending_note

# Friedman's statistic is commonly taken to follow its chi-squared law from about this many cases on.
_CASES_FOR_FRIEDMAN = 10
# Some turns of the operating system's scheduler.
_SHORTEST_STEADY_SECONDS = 0.05


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def seconds_text(seconds: float) -> str:
    return f"{seconds:,.0f}" if seconds >= 1000 else f"{seconds:.3g}" if seconds >= 1e-4 else f"{seconds:.6f}"


def basis(study: Study, contest: Contest) -> str:
    """Completes a title such as "Ranks ..."."""
    comparison = study.comparison
    if contest.budget is None:
        if comparison.has_equal_time:
            return "at equal time"
        return "at the end of the trials" if comparison.evaluations_imbalance else "at equal evaluations"
    clock, amount = contest.budget.clock, contest.budget.amount
    if amount is None:
        return "at equal time"
    return f"at {amount:g} seconds" if clock == "seconds" else f"at {amount:,.0f} evaluations"


def setup(study: Study) -> str:
    """A paragraph for a paper, with all that is needed to repeat it."""
    variants, cases = study.comparison.variants, study.cases
    own_cases = next(iter(variants.values()))
    named = _joined([f"{name} ({_alternatives(map(_algorithm, runs))})" for name, runs in variants.items()])
    seeds = _alternatives(str(case.stored.seed) for case in cases)
    trials = _alternatives(f"{case.trials:,}" for case in cases)
    proven = sum(any(run.optimum for run in runs) for runs in study.contest.runs)
    sentences = [
        f"We compared {named} on {counted(len(own_cases), 'case')}{_origins(own_cases)}.",
        f"Each variant ran {trials} trial{'s' * (trials != '1')} on each case, with seeds derived from {seeds}.",
        _budgets(study.comparison),
        f"An exact solver proved the optimum of {proven:,} of the cases; no search was told it." if proven else "",
        _platform(cases),
    ]
    return " ".join(filter(None, sentences))


def _joined(items: Sequence[str], word: str = "and") -> str:
    return f"{', '.join(items[:-1])} {word} {items[-1]}" if len(items) > 1 else items[0]


def _alternatives(values: Iterable[str]) -> str:
    """Mostly there is just one."""
    distinct = list(dict.fromkeys(values))
    return _joined(distinct, "or") if len(distinct) <= 4 else listed(distinct, most=3)


def _algorithm(case: CaseSummary) -> str:
    """With the settings that are not its defaults, budgets aside."""
    stored = case.stored
    title = f"the {stored.algorithm} GA" if stored.algorithm in ALGORITHM_VERSIONS else f"the plugin {stored.algorithm}"
    changed = {key: value for key, value in stored.settings.items() if value != getattr(Settings, key, None)}
    options = changed.pop("options", {})
    settings = {key: value for key, value in changed.items() if key not in COMMON_KEYS} | options
    return ", ".join(
        [title, f"version {stored.algorithm_version}", *(f"{key} {value}" for key, value in settings.items())]
    )


def _origins(cases: Sequence[CaseSummary]) -> str:
    suites = [case.stored.suite for case in cases]
    if not any(suites):
        return ""
    parts = [f"{suites.count(name)} from redga's suite {name}" for name in dict.fromkeys(suites) if name]
    return f": {_joined(parts + [counted(suites.count(''), 'other')] * ('' in suites))}"


def _budgets(comparison: Comparison) -> str:
    by_budget: dict[str, list[str]] = {}
    for name, cases in comparison.variants.items():
        by_budget.setdefault(_alternatives(map(_budget, cases)), []).append(name)
    if len(by_budget) == 1:
        return f"A trial {next(iter(by_budget))}."
    return " ".join(f"A trial of {_joined(names, 'or')} {budget}." for budget, names in by_budget.items())


def _budget(case: CaseSummary) -> str:
    settings = case.stored.settings
    evaluations, seconds = settings.get("max_evaluations"), settings.get("time_limit")
    limits = ([f"{evaluations:,} evaluations"] if evaluations else []) + ([f"{seconds:g} seconds"] if seconds else [])
    if not limits:
        return "ended by its algorithm's own rule"
    allowed = " or ".join(limits) + ", whichever came first" * (len(limits) > 1)
    return f"ran for {allowed}" if settings.get("spend_budget") else f"ran for at most {allowed}"


def _platform(cases: Sequence[CaseSummary]) -> str:
    versions = [case.stored.versions for case in cases]
    packages = dict.fromkeys(name for own in versions for name in own)
    software = [
        f"{name.replace('python', 'Python')} {_alternatives(own[name] for own in versions if name in own)}"
        for name in packages
    ]
    machines = list(dict.fromkeys(machine for case in cases for machine in case.stored.machines or ["not recorded"]))
    return (
        f"The software was {_joined(software)}. " if software else ""
    ) + f"The machine was {'; or '.join(machines)}."


def cautions(study: Study) -> list[str]:
    return [*_on_budgets(study), *_on_timing(study), *_on_tests(study), *_on_data(study), *_on_the_store(study)]


def _on_budgets(study: Study) -> Iterator[str]:
    comparison, budget = study.comparison, study.contest.budget
    if comparison.kinds_differ:
        is_timed = budget.clock == "seconds" if budget else True
        yield f"{kinds_note(comparison)} " + (
            "The variants are therefore compared at equal time first." if is_timed else "Compare at equal time too."
        )
    if budget is None:
        if not comparison.has_equal_budgets:
            yield spending_note(comparison)
        return
    for name, cases in comparison.variants.items():
        spent = [amount for case in cases for amount in getattr(case, budget.clock)]
        if short := sum(amount < (budget.amount or 0) for amount in spent):
            yield f"{short:,} of the {len(spent):,} trials of {name} ended sooner, and count with their final results."


def _on_timing(study: Study) -> Iterator[str]:
    budget = study.equal_time and study.equal_time.budget
    if budget and median(budget.by_case) < _SHORTEST_STEADY_SECONDS:
        yield (
            f"Equal time is only about {median(budget.by_case):.1g} seconds here, so start-up and other work on the "
            "machine weigh on it. A run with one time_limit for all, and spend_budget, gives a steadier comparison."
        )


def _on_tests(study: Study) -> Iterator[str]:
    runs, variants = study.contest.runs, len(study.comparison.variants)
    needed = fewest_cases(variants * (variants - 1) // 2, SIGNIFICANCE)
    if len(runs) < needed:
        yield (
            f"Too few cases for the tests to mean anything: with {len(runs)}, no pair could differ significantly "
            f"even if one variant won them all. That takes at least {needed}."
        )
    elif len(runs) < _CASES_FOR_FRIEDMAN:
        yield f"With only {len(runs)} cases, Friedman's p is a rough approximation, and the tests have little power."
    problems = len({run.stored.problem_label for run, *_ in runs})
    if needed <= len(runs) and problems < len(runs):
        yield f"The cases are variations of {counted(problems, 'problem')}, but the tests take them to be independent."


def _on_data(study: Study) -> Iterator[str]:
    cases = study.cases
    if incomplete := list(dict.fromkeys(case.stored.name for case in cases if not case.is_complete)):
        yield f"Some trials of {listed(incomplete)} are missing or failed; the figures cover only those stored."
    if study.comparison.left_out:
        yield f"Left out, as not every variant ran the same problem: {listed(study.comparison.left_out)}."
    if refuted := list(dict.fromkeys(case.stored.name for case in cases if case.refutes_proof)):
        yield f"WARNING: {refutation_text(refuted)}."
    for name in dict.fromkeys(case.stored.suite for case in cases):
        if name in SUITES and SUITES[name].is_unchecked:
            yield f"The data of the suite {name} has not been checked against print."
    yield from (f"Warning about the input: {warning}" for warning in stored_warnings(cases))


def _on_the_store(study: Study) -> Iterator[str]:
    if len({machine for case in study.cases for machine in case.stored.machines}) > 1:
        yield "The trials ran on different machines, so their seconds may not be comparable."
    variants = study.comparison.variants
    if untimed := [name for name, cases in variants.items() if not all(case.stored.has_times for case in cases)]:
        yield (
            f"An earlier release stored the trials of {listed(untimed)} without the times of their improvements, "
            "so each trial's pace is taken to be even."
        )
    if uncounted := [name for name, work in study.comparison.work.items() if work is None]:
        yield f"That release also left some of the bounds of {listed(uncounted)} out of its evaluations."
