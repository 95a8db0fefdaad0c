"""The optimum when a load curve or a life judges the design."""

from redga.exact.budget import Deadline, TooLarge
from redga.exact.incumbent import Incumbent
from redga.model.measure import OUTAGES
from redga.model.problem import Problem


def accepts(problem: Problem) -> bool:
    return bool(problem.situations.points or set(problem.goals) - {OUTAGES})


def prove(incumbent: Incumbent, deadline: Deadline) -> None:
    raise TooLarge("no method covers this combination of keys")


def bound(incumbent: Incumbent, seconds: float) -> None:
    """No bound is known."""
