"""A comparison as a paper reports it: which contests it holds, and what a reader should be told about them."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from redga.analysis.comparison import Comparison, Variants, comparisons
from redga.analysis.study.contest import Budget, Contest
from redga.analysis.summary import CaseSummary
from redga.analysis.timelines import Clock, cut_short
from redga.model.errors import InputError, suggestion

_LARGEST_BUDGET = 1e15


@dataclass(frozen=True)
class Study:
    comparison: Comparison
    contest: Contest  # on the final results, or at the budget that was asked for
    equal_time: Contest | None  # only where it must lead, since the variants' evaluations cannot be compared

    @property
    def contests(self) -> list[Contest]:
        return [self.equal_time, self.contest] if self.equal_time else [self.contest]

    @property
    def cases(self) -> list[CaseSummary]:
        """Those of every variant."""
        return [case for cases in self.comparison.variants.values() for case in cases]


def budget_asked(evaluations: int | None, seconds: float | None) -> tuple[Clock, float] | None:
    if evaluations is not None and seconds is not None:
        raise InputError("give a budget of evaluations or of seconds, not both")
    clock: Clock = "evaluations" if seconds is None else "seconds"
    amount = evaluations if seconds is None else seconds
    if amount is not None and not 0 < amount <= _LARGEST_BUDGET:
        raise InputError(f"{clock} must be above 0 and at most {_LARGEST_BUDGET:g}, not {amount}")
    return None if amount is None else (clock, amount)


def study_of(comparison: Comparison, at: tuple[Clock, float] | None = None) -> Study:
    """`at` is a budget at which to read every trial, in place of its end."""
    variants = comparison.variants
    runs = list(zip(*variants.values(), strict=True))
    if at is not None:
        return Study(comparison, _contest_at(variants, Budget(at[0], [at[1]] * len(runs), at[1])), None)
    if not comparison.kinds_differ or comparison.has_equal_time:
        return Study(comparison, Contest(variants), None)
    # No variant can be given more time than it had, so each case is read when its quickest variant ends.
    seconds = [min(median(run.seconds) for run in own) for own in runs]
    return Study(comparison, Contest(variants), _contest_at(variants, Budget("seconds", seconds)))


def _contest_at(variants: Variants, budget: Budget) -> Contest:
    cut = {
        name: [cut_short(case, budget.clock, amount) for case, amount in zip(cases, budget.by_case, strict=True)]
        for name, cases in variants.items()
    }
    return Contest(cut, budget)


def chosen_comparison(summaries: Sequence[CaseSummary], name: str | None, folder: str) -> Comparison:
    """The one of this name, or else the only one."""
    found = {comparison.name: comparison for comparison in comparisons(summaries)}
    if not found:
        advice = "run a config that lists two or more under `compare:`, and give the folder that holds them all"
        raise InputError(f"{folder}: there are no variants to compare; {advice}")
    if name is None and len(found) > 1:
        raise InputError(f"{folder} holds several comparisons; choose one with --name: {', '.join(found)}")
    if name is not None and name not in found:
        raise InputError(f"{folder} holds no comparison named {name!r}{suggestion(name, found)}")
    comparison = found[name or next(iter(found))]
    if not comparison.by_case:
        raise InputError(f"{folder}: the variants of {comparison.name} have no case in common, on the same problem")
    return comparison
