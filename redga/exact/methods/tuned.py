"""The optimum when the search also chooses reliabilities."""

from contextlib import suppress

from redga.exact.budget import Deadline, OutOfTime, TooLarge
from redga.exact.incumbent import Incumbent
from redga.model.problem import Problem


def accepts(problem: Problem) -> bool:
    return problem.is_tuned


def prove(incumbent: Incumbent, deadline: Deadline) -> None:
    from redga.exact.tuned.search import Search  # late, since few problems need it

    Search(incumbent, deadline).run()


def bound(incumbent: Incumbent, seconds: float) -> None:
    """The proof has a bound from its first step, so this is only a fresh start at it."""
    with suppress(OutOfTime, TooLarge):
        prove(incumbent, Deadline(min(seconds, 1.0)))
