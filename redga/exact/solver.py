"""The proven optimum of a problem."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal, NamedTuple

from redga.exact.budget import Deadline, OutOfTime, TooLarge
from redga.exact.incumbent import Incumbent
from redga.exact.methods import nonlinear, outages, relaxations, separable, situations, tuned
from redga.model.arithmetic import probabilities_of
from redga.model.evaluation import Evaluation, objective_of
from redga.model.problem import Problem


class Method(NamedTuple):
    """One way to prove a problem."""

    accepts: Callable[[Problem], bool]
    # Offers the incumbent designs, and returns once none is left that it wants. Raises OutOfTime or TooLarge.
    prove: Callable[[Incumbent, Deadline], None]
    # Where `prove` gave up without a bound, this raises the incumbent's as far as it can in so many seconds.
    bound: Callable[[Incumbent, float], None]


# The first that accepts a problem is the only one to see it, so the more special methods come first.
METHODS = (
    Method(tuned.accepts, tuned.prove, tuned.bound),
    Method(situations.accepts, situations.prove, situations.bound),
    Method(separable.accepts, separable.prove, relaxations.bound),
    Method(outages.accepts, outages.prove, relaxations.bound),
    Method(nonlinear.accepts, nonlinear.prove, relaxations.bound),
)


@dataclass(frozen=True)
class Solution:
    """What `redga.solve` found.

    Attributes:
        status: `optimal` and `infeasible` are proven. `time_limit` means that the proof did not end.
        best: The best design found, or None.
        bound: The objective that no design can beat: a reliability, or the minimised quantity. None if none is known.
        gap: How much better than `best` a design might still be, as a share of its unreliability or of its
            minimised quantity. It is 0 for a proven optimum, or at most 1e-6 where reliabilities are chosen. It is None
            without a design and a bound.
    """

    status: Literal["optimal", "infeasible", "time_limit"]
    best: Evaluation | None
    bound: float | None
    gap: float | None = None


def solve(problem: Problem, time_limit: float | None = None, patient: bool = True) -> Solution:
    """Raises TooLarge for a problem past the limits of the methods here. `Deadline` explains `patient`."""
    incumbent = Incumbent(problem)
    with suppress(OutOfTime):
        prove(incumbent, Deadline(time_limit, patient=patient))
    return solution_of(incumbent)


def solution_of(incumbent: Incumbent) -> Solution:
    """As far as the proof has come."""
    problem, best = incumbent.problem, incumbent.best
    status: Literal["optimal", "time_limit"] = "optimal" if incumbent.is_proven else "time_limit"
    if incumbent.is_proven and best is None:
        return Solution("infeasible", None, None)
    if best and incumbent.is_proven and not (problem.is_tuned and incumbent.bound < best.score):
        return Solution(status, best, objective_of(problem, best.score), 0.0)
    if math.isinf(incumbent.bound) or math.isinf(bound := objective_of(problem, incumbent.bound)):
        return Solution(status, best, None)
    if best is None:
        return Solution(status, None, bound)
    found, least = best.score, incumbent.bound
    if problem.maximizes_reliability:
        found, least = best.unreliability, probabilities_of(least)[1]
    return Solution(status, best, bound, (found - least) / (max(abs(found), abs(least)) or 1.0))


def method_for(problem: Problem) -> Method:
    return next(method for method in METHODS if method.accepts(problem))


def prove(incumbent: Incumbent, deadline: Deadline) -> None:
    """Offer the incumbent designs until none is left that it wants. Raises OutOfTime or TooLarge."""
    try:
        method_for(incumbent.problem).prove(incumbent, deadline)
    except MemoryError:
        raise TooLarge("the proof needs more memory than there is") from None
    incumbent.finish()
