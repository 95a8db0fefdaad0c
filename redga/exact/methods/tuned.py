"""The optimum when the search also chooses reliabilities."""

from redga.exact.budget import Deadline, TooLarge
from redga.exact.incumbent import Incumbent
from redga.model.problem import Problem


def accepts(problem: Problem) -> bool:
    return problem.is_tuned


def prove(incumbent: Incumbent, deadline: Deadline) -> None:
    raise TooLarge("no method covers this combination of keys")


def bound(incumbent: Incumbent, seconds: float) -> None:
    """No bound is known."""
