"""A percentile life, as a limit and as the goal.

A design's life is at least t just when its reliability at t is high enough. So a limit on the life is one on the
reliability at that time, and the longest life is found by moving t to the life of the most reliable design at t,
until it stays.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from redga.exact.budget import Deadline, OutOfTime, TooLarge
from redga.exact.incumbent import Incumbent
from redga.exact.methods import nonlinear, relaxations, separable
from redga.exact.situations import proof
from redga.exact.situations.judge import Outlasted
from redga.exact.situations.requirements import hazard_at_life, without_situations
from redga.model.arithmetic import is_better, with_tolerance
from redga.model.evaluation import Evaluation
from redga.model.measure import LIFE
from redga.model.problem import Problem

# A climb that takes longer than this stops for a bound.
_QUICK_SECONDS = 0.5
_BOUNDING_SECONDS = 0.1
_FIRST_REACH = 0.002


def prove(incumbent: Incumbent, deadline: Deadline) -> None:
    problem = incumbent.problem
    is_goal = problem.maximizes_life and problem.objective == LIFE
    if not is_goal and _needs_one_time(problem) and problem.limits.get(LIFE) and not problem.maximizes_reliability:
        return _prove_at_floor(incumbent, deadline)
    if not is_goal:
        return proof.prove(incumbent, deadline)
    if _needs_one_time(problem):
        with suppress(OutOfTime):
            return _climb(incumbent, _within(deadline, _QUICK_SECONDS))
        _bound_life(incumbent, deadline)
        return _climb(incumbent, deadline)
    while True:
        with suppress(Outlasted):
            return proof.prove(incumbent, deadline, _time_to_outlast(incumbent))


def _needs_one_time(problem: Problem) -> bool:
    """Whether neither the mttf nor the mission matters, so that the ordinary proofs can serve."""
    plain = without_situations(problem)
    uses_mission = plain.ledger.formulas_use_hazard or plain.limits.keys() & set(problem.measure)
    return problem.goals == (LIFE,) and not uses_mission


def _time_to_outlast(incumbent: Incumbent) -> float:
    """Until a design has been found, any time will do."""
    problem = incumbent.problem
    if incumbent.score < math.inf:
        return with_tolerance(1 / incumbent.score)
    return problem.limits.get(LIFE) or problem.mission_time or 1.0


def _at_time(incumbent: Incumbent, time: float, floor: float | None = None) -> Incumbent:
    """For the ordinary problem whose mission is this long, with the designs that are known."""
    problem = without_situations(incumbent.problem)
    problem = replace(problem, subsystems=tuple(subsystem.at_time(time) for subsystem in problem.subsystems))
    if floor is not None:
        problem = problem.with_limits({problem.measure.works: floor})
    ordinary = Incumbent(problem, incumbent.wanted)
    for known in incumbent.ranking:
        ordinary.offer(known.counts)
    return ordinary


def _within(deadline: Deadline, seconds: float = math.inf, watcher: Callable[[], None] = lambda: None) -> Deadline:
    def watch() -> None:
        watcher()
        deadline.check()

    return Deadline(min(seconds, deadline.remaining), watch, deadline.patient)


def _prove_for(incumbent: Incumbent, ordinary: Incumbent, deadline: Deadline, shares_bound: bool = False) -> None:
    """Prove the ordinary problem, and pass its designs on as they come."""
    passed_on: list[Evaluation] = list(ordinary.ranking)

    def pass_on() -> None:
        for design in ordinary.ranking:
            if not any(design is other for other in passed_on):
                incumbent.offer(design.counts)
        passed_on[:] = ordinary.ranking
        if shares_bound:
            incumbent.raise_bound(min(ordinary.bound, ordinary.score))

    method = separable if separable.accepts(ordinary.problem) else nonlinear
    try:
        method.prove(ordinary, _within(deadline, watcher=pass_on))
        ordinary.finish()
    except TooLarge:
        relaxations.bound(ordinary, _QUICK_SECONDS)
        raise
    finally:
        pass_on()


def _prove_at_floor(incumbent: Incumbent, deadline: Deadline) -> None:
    problem = incumbent.problem
    _prove_for(incumbent, _at_time(incumbent, problem.limits[LIFE], problem.life_at), deadline, shares_bound=True)


def _climb(incumbent: Incumbent, deadline: Deadline) -> None:
    """If any design that is not yet kept outlasts the last that is, so does one of the most reliable at that time."""
    while True:
        score = incumbent.score
        _prove_for(incumbent, _at_time(incumbent, _time_to_outlast(incumbent)), deadline)
        if not (incumbent.score < score and is_better(incumbent.score, score)):
            return


def _bound_life(incumbent: Incumbent, deadline: Deadline) -> None:
    """Try ever later times, until the bound on the reliability shows that no design lasts so long."""
    reach = _FIRST_REACH
    while reach < 1 / _FIRST_REACH**2:
        time = _time_to_outlast(incumbent) * (1 + reach)
        ordinary = _at_time(incumbent, time)
        with suppress(OutOfTime, TooLarge):
            _prove_for(incumbent, ordinary, _within(deadline, _BOUNDING_SECONDS))
        if min(ordinary.bound, ordinary.score) > with_tolerance(hazard_at_life(incumbent.problem)):
            return incumbent.raise_bound(min(1 / time, incumbent.score))
        deadline.check()
        reach *= 4
