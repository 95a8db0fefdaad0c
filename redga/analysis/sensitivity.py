"""What each limit is worth, what else is nearly as good, and what happens if the data is wrong."""

import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from redga.analysis.importance import importance_of
from redga.exact.budget import Deadline, OutOfTime, TooLarge
from redga.exact.incumbent import Incumbent
from redga.exact.solver import Solution, prove, solution_of
from redga.model.arithmetic import complement, is_better
from redga.model.errors import InputError
from redga.model.evaluation import Evaluation, Evaluator
from redga.model.problem import Problem

USUAL_SECONDS = 30.0
LIMIT_CHANGES = (-0.10, -0.05, 0.05, 0.10)
RATE_FACTORS = (2.0, 0.5)
ALTERNATIVES = 5
# The most of the whole time that one re-solve may take. Even shares would leave all of many re-solves unproven.
_LARGEST_SHARE = 0.2


class LimitChange(NamedTuple):
    name: str
    change: float  # positive is looser; for a floor on reliability, it is a share of the unreliability allowed
    limit: float
    solution: Solution


class RateChange(NamedTuple):
    subsystem: int
    component: int
    factor: float
    result: Evaluation  # of the same design
    solution: Solution
    best_changes: bool | None  # None if that was not settled in time


@dataclass(frozen=True)
class Sensitivity:
    optimum: Solution  # under the problem's own limits and data
    limits: list[LimitChange]
    alternatives: list[Evaluation]  # the best other designs, best first
    alternatives_are_proven: bool
    rates: list[RateChange]  # those of the most important subsystem first


def sensitivity_of(
    problem: Problem,
    design: Evaluation,
    optimum: Solution | None,
    seconds: float,
    report: Callable[[int, int], None] = lambda done, total: None,
) -> Sensitivity:
    """`optimum` is solved for, if it is not given. `report` hears how many re-solves are done."""
    limits = [(name, change) for name in problem.limits for change in LIMIT_CHANGES]
    parts = [(index, part) for index, counts in enumerate(design.counts) for part, count in enumerate(counts) if count]
    # If the time runs out, it is the least important parts that go unanswered.
    shares = importance_of(problem, design).shares
    parts.sort(key=lambda place: -shares[place[0]])
    solver = _SharedTime(seconds, (optimum is None) + 1 + len(limits) + len(RATE_FACTORS) * len(parts), report)
    optimum = optimum or solution_of(solver.solve(Incumbent(problem), [design]))
    known = [design, optimum.best] if optimum.best and optimum.best is not design else [design]

    ranking = solver.solve(Incumbent(problem, ALTERNATIVES + 1), known)
    alternatives = [other for other in ranking.ranking if other.counts != design.counts][:ALTERNATIVES]
    limit_changes = []
    for name, change in limits:
        limit = _changed_limit(problem, name, change)
        incumbent = solver.solve(Incumbent(problem.with_limits({name: limit})), [*known, *alternatives])
        limit_changes.append(LimitChange(name, change, limit, solution_of(incumbent)))
    rates = list(_rate_changes(ranking.evaluator, design, optimum, parts, solver))
    return Sensitivity(optimum, limit_changes, alternatives, ranking.is_proven, rates)


def _changed_limit(problem: Problem, name: str, change: float) -> float:
    limit = problem.limits[name]
    if name == problem.measure.works:
        return complement(min(_short(complement(limit) * (1 + change)), 1.0))
    changed = _short(limit + change * abs(limit))
    return min(changed, 1.0) if name == problem.measure.fails else changed


def _short(number: float) -> float:
    """Without the noise of a product, so that 10% less than 130 is 117."""
    return float(f"{number:.14g}")


def _rate_changes(
    evaluator: Evaluator, design: Evaluation, optimum: Solution, parts: list[tuple[int, int]], solver: "_SharedTime"
) -> Iterator[RateChange]:
    for subsystem, component in parts:
        for factor in RATE_FACTORS:
            changed = evaluator.problem.with_rate_scaled(subsystem, component, factor)
            incumbent = Incumbent(changed, evaluator=evaluator.for_change(changed, subsystem))
            try:
                result = incumbent.evaluator.evaluate(design.counts)
                is_optimum = optimum.best is design
                former = result if is_optimum else optimum.best and incumbent.evaluator.evaluate(optimum.best.counts)
                solution = solution_of(solver.solve(incumbent, [former] if former else []))
            except InputError:  # a law that cannot be computed at that rate
                continue
            yield RateChange(subsystem, component, factor, result, solution, _best_changes(optimum, former, solution))


def _best_changes(optimum: Solution, former: Evaluation | None, solution: Solution) -> bool | None:
    """`former` is the optimum's design under the changed data. If it ties for best there, it stands."""
    if optimum.status == "time_limit":
        return None
    if former is None:
        return None if solution.status == "time_limit" and not solution.best else solution.best is not None
    if not former.feasible or (solution.best and is_better(solution.best.score, former.score)):
        return True
    return None if solution.status == "time_limit" else False


class _SharedTime:
    def __init__(self, seconds: float, solves: int, report: Callable[[int, int], None]) -> None:
        self.end = time.monotonic() + seconds
        self.longest = _LARGEST_SHARE * seconds
        self.solves = solves
        self.done = 0
        self.report = report

    def solve(self, incumbent: Incumbent, known: Iterable[Evaluation]) -> Incumbent:
        self.report(self.done, self.solves)
        for design in known:
            incumbent.offer(design.counts)
        seconds = min(self.longest, self.end - time.monotonic())
        if seconds > 0:
            with suppress(OutOfTime, TooLarge):
                prove(incumbent, Deadline(seconds))
        self.done += 1
        return incumbent
