"""A percentile life, as a limit and as the goal.

A design's life is at least t just when its reliability at t is high enough. So a limit on the life is one on the
reliability at that time, and the longest life is found by moving t to the life of the most reliable design at t,
until it stays.
"""

import math
from contextlib import suppress

from redga.exact.budget import Deadline
from redga.exact.incumbent import Incumbent
from redga.exact.situations import proof
from redga.exact.situations.bounds import in_one_situation, prove_ordinary
from redga.exact.situations.judge import Outlasted
from redga.exact.situations.requirements import without_situations
from redga.exact.situations.work import watched
from redga.model.arithmetic import is_better, with_tolerance
from redga.model.measure import LIFE
from redga.model.problem import Problem


def prove(incumbent: Incumbent, deadline: Deadline) -> None:
    problem = incumbent.problem
    if problem.maximizes_life and problem.objective == LIFE:
        (_climb if _needs_one_time(problem) else _climb_over_situations)(incumbent, deadline)
    elif _needs_one_time(problem) and problem.limits.get(LIFE) and not problem.maximizes_reliability:
        _prove_as(in_one_situation(problem, problem.limits[LIFE], problem.life_at), incumbent, deadline)
    else:
        proof.prove(incumbent, deadline)


def _needs_one_time(problem: Problem) -> bool:
    """Whether neither the mttf nor the mission matters, so that the ordinary proofs can serve."""
    plain = without_situations(problem)
    uses_mission = plain.ledger.formulas_use_hazard or plain.limits.keys() & set(problem.measure)
    return problem.goals == (LIFE,) and not uses_mission


def _climb(incumbent: Incumbent, deadline: Deadline) -> None:
    """If any design that is not yet kept outlasts the last that is, so does one of the most reliable at that time."""
    while True:
        score = incumbent.score
        _prove_as(in_one_situation(incumbent.problem, _time_to_outlast(incumbent)), incumbent, deadline)
        if not (incumbent.score < score and is_better(incumbent.score, score)):
            return


def _climb_over_situations(incumbent: Incumbent, deadline: Deadline) -> None:
    while True:
        with suppress(Outlasted):
            return proof.prove(incumbent, deadline, _time_to_outlast(incumbent))


def _time_to_outlast(incumbent: Incumbent) -> float:
    """Until a design has been found, any time will do."""
    problem = incumbent.problem
    if incumbent.score < math.inf:
        return with_tolerance(1 / incumbent.score)
    return problem.limits.get(LIFE) or problem.mission_time or 1.0


def _prove_as(problem: Problem, incumbent: Incumbent, deadline: Deadline) -> None:
    """Prove an ordinary problem. Its designs are passed on as they come, and its bound too if the goal is the same."""
    ordinary = Incumbent(problem, incumbent.wanted)
    for known in incumbent.ranking:
        ordinary.offer(known.counts)
    passed_on = ordinary.ranking

    def pass_on() -> None:
        nonlocal passed_on
        for design in ordinary.ranking:
            if not any(design is other for other in passed_on):
                incumbent.offer(design.counts)
        passed_on = ordinary.ranking
        if problem.objective == incumbent.problem.objective:
            incumbent.raise_bound(min(ordinary.bound, ordinary.score))

    try:
        prove_ordinary(ordinary, watched(deadline, pass_on))
    finally:
        pass_on()
