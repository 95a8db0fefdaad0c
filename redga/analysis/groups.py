"""What several stored cases have in common."""

from collections.abc import Iterable, Sequence

from redga.analysis.summary import CaseSummary
from redga.experiment.store.reader import Achieved

ANY_LOSS = "loss"


def best_known(cases: Sequence[CaseSummary]) -> Achieved | None:
    """For runs of one problem: its proven optimum, or else the best design that any of them found."""
    designs = [design for case in cases for design in (case.optimum, case.best) if design]
    return min(designs, key=lambda design: design.score(cases[0].problem), default=None)


def by_experiment(summaries: Iterable[CaseSummary]) -> list[list[CaseSummary]]:
    experiments: dict[str, list[CaseSummary]] = {}
    for case in summaries:
        experiments.setdefault(case.stored.experiment, []).append(case)
    return list(experiments.values())


def share_a_problem(cases: Iterable[CaseSummary]) -> bool:
    """Whether they differ only in limits and settings, so that their objectives and totals are on one scale."""
    kinds = {
        (case.stored.problem_label, case.problem.objective, case.problem.measure, case.problem.quantities)
        for case in cases
    }
    return len(kinds) <= 1


def common_loss_name(cases: Iterable[CaseSummary]) -> str:
    names = {case.loss_name for case in cases}
    return names.pop() if len(names) == 1 else ANY_LOSS


def shortfall_name(cases: Iterable[CaseSummary]) -> str:
    """As in "cost above" or "mttf below" the optimum."""
    cases = list(cases)
    name = common_loss_name(cases)
    return (
        f"{name} below" if name != ANY_LOSS and all(case.problem.maximizes_life for case in cases) else f"{name} above"
    )


def limit_names(summaries: Iterable[CaseSummary]) -> list[str]:
    return list(dict.fromkeys(name for summary in summaries for name in summary.problem.limits))


def stored_warnings(summaries: Iterable[CaseSummary]) -> list[str]:
    """What was doubtful when the problems were read, each once."""
    return list(dict.fromkeys(warning for case in summaries for warning in case.stored.warnings))
