"""What each limit is worth, what else is nearly as good, and what happens if the data is wrong."""

import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

from redga.analysis.design.importance import importance_of
from redga.exact.budget import Deadline, OutOfTime, TooLarge
from redga.exact.incumbent import Incumbent, is_same
from redga.exact.solver import Solution, prove, solution_of
from redga.model.arithmetic import complement, is_better
from redga.model.errors import InputError
from redga.model.evaluation import Evaluation, Evaluator
from redga.model.parts.lifetimes import Aged
from redga.model.problem import Problem

USUAL_SECONDS = 30.0
LIMIT_CHANGES = (-0.10, -0.05, 0.05, 0.10)
RATE_FACTORS = (2.0, 0.5)
ALTERNATIVES = 5
# The most of the whole time that one re-solve may take. Even shares would leave all of many re-solves unproven.
_LARGEST_SHARE = 0.2
# Where reliabilities are chosen, two proofs of one optimum may differ by this much.
_TUNED_GAIN = 2e-6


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


class CapChange(NamedTuple):
    """One more part allowed, where the optimum is at a subsystem's `n_max` or a component's `max_count`."""

    subsystem: int
    component: int | None  # None for n_max
    allowed: int
    solution: Solution
    binds: bool | None  # whether the optimum is then better; None if that was not settled in time


@dataclass(frozen=True)
class Sensitivity:
    optimum: Solution  # under the problem's own limits and data
    limits: list[LimitChange]
    alternatives: list[Evaluation]  # the best other designs, best first
    alternatives_are_proven: bool
    rates: list[RateChange]  # those of the most important subsystem first
    rates_left_out: list[tuple[int, int]]  # the subsystem and component of each whose law fails at another rate
    tuned_parts: list[tuple[int, int]]  # those whose reliability is chosen, and so is no datum
    caps: list[CapChange]


def sensitivity_of(
    problem: Problem,
    design: Evaluation,
    optimum: Solution | None,
    seconds: float,
    report: Callable[[int, int], None] = lambda done, total: None,
) -> Sensitivity:
    """`optimum` is solved for, if it is not given. `report` hears how many re-solves are done."""
    parts, tuned = _parts_used(problem, design)
    solves = (optimum is None) + 1 + len(LIMIT_CHANGES) * len(problem.limits) + len(RATE_FACTORS) * len(parts)
    solver = _SharedTime(seconds, solves, report)
    optimum = optimum or solution_of(solver.solve(Incumbent(problem), [design]))
    caps = list(_caps_reached(problem, optimum.best)) if optimum.best else []
    solver.solves += len(caps)
    known = [design, optimum.best] if optimum.best and optimum.best is not design else [design]

    ranking = solver.solve(Incumbent(problem, ALTERNATIVES + 1), known)
    alternatives = [other for other in ranking.ranking if not is_same(other, design)][:ALTERNATIVES]
    limit_changes = list(_limit_changes(problem, [*known, *alternatives], solver))
    rates = list(_rate_changes(ranking.evaluator, design, optimum, parts, solver))
    answered = Counter((change.subsystem, change.component) for change in rates)
    left_out = [place for place in parts if answered[place] < len(RATE_FACTORS)]
    cap_changes = list(_cap_changes(ranking.evaluator, optimum, caps, solver))
    return Sensitivity(optimum, limit_changes, alternatives, ranking.is_proven, rates, left_out, tuned, cap_changes)


def _parts_used(problem: Problem, design: Evaluation) -> tuple[list[tuple[int, int]], list[tuple[int, int]]]:
    """Those whose reliability is given, and those for which it is chosen.

    The most important come first, so that it is the least important that go unanswered if the time runs out.
    """
    parts = [(index, part) for index, counts in enumerate(design.counts) for part, count in enumerate(counts) if count]
    shares = importance_of(problem, design).shares
    parts.sort(key=lambda place: -shares[place[0]])
    tuned = [(index, part) for index, part in parts if problem.subsystems[index].components[part].tuning]
    return [place for place in parts if place not in tuned], tuned


def _limit_changes(problem: Problem, known: list[Evaluation], solver: "_SharedTime") -> Iterator[LimitChange]:
    for name, change in product(problem.limits, LIMIT_CHANGES):
        limit = _changed_limit(problem, name, change)
        incumbent = solver.solve(Incumbent(problem.with_limits({name: limit})), known)
        yield LimitChange(name, change, limit, solution_of(incumbent))


def _changed_limit(problem: Problem, name: str, change: float) -> float:
    limit = problem.limits[name]
    if name == problem.measure.works:
        return complement(min(_short(complement(limit) * (1 + change)), 1.0))
    changed = _short(limit + (-change if problem.is_floor(name) else change) * abs(limit))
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
    best = solution.best
    if best and former.problem.is_tuned and best.counts == former.counts:  # the reliabilities always move a little
        return None if solution.status == "time_limit" else False
    if not former.feasible or (best and is_better(best.score, former.score)):
        return True
    return None if solution.status == "time_limit" else False


def _caps_reached(problem: Problem, best: Evaluation) -> Iterator[tuple[int, int | None]]:
    """The stock of a worn part is the units that are installed, and no more can be had."""
    for index, (subsystem, counts) in enumerate(zip(problem.subsystems, best.counts, strict=True)):
        if sum(counts) == subsystem.n_max:
            yield index, None
        for place, (part, count) in enumerate(zip(subsystem.components, counts, strict=True)):
            is_worn = isinstance(part.lifetime, Aged) and part.installed
            if 0 < count < subsystem.n_max and count == part.max_count and not is_worn:
                yield index, place


def _cap_changes(
    evaluator: Evaluator, optimum: Solution, caps: list[tuple[int, int | None]], solver: "_SharedTime"
) -> Iterator[CapChange]:
    if (best := optimum.best) is None:
        return
    least_gain = _TUNED_GAIN * abs(best.score) if evaluator.problem.is_tuned else 0.0
    for index, place in caps:
        allowed = 1 + (sum(best.counts[index]) if place is None else best.counts[index][place])
        changed = _allowing(evaluator.problem, index, place, allowed)
        try:
            incumbent = Incumbent(changed, evaluator=evaluator.for_change(changed, index))
            solution = solution_of(solver.solve(incumbent, [best]))
        except InputError:  # a law that cannot be computed at that size
            solution = Solution("time_limit", None, None)
        binds = bool(solution.best and is_better(solution.best.score + least_gain, best.score))
        is_settled = optimum.status == "optimal" and (binds or solution.status == "optimal")
        yield CapChange(index, place, allowed, solution, binds if is_settled else None)


def _allowing(problem: Problem, index: int, place: int | None, allowed: int) -> Problem:
    subsystems = list(problem.subsystems)
    parts = list(subsystems[index].components)
    if place is not None:
        parts[place] = replace(parts[place], max_count=allowed)
    n_max = allowed if place is None else subsystems[index].n_max
    subsystems[index] = replace(subsystems[index], components=tuple(parts), n_max=n_max)
    return replace(problem, subsystems=tuple(subsystems))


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
