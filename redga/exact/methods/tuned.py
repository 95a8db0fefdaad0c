"""The optimum when the search also chooses reliabilities."""

from redga.exact.budget import Deadline
from redga.exact.incumbent import Incumbent
from redga.model.problem import Problem


def accepts(problem: Problem) -> bool:
    return problem.is_tuned


def prove(incumbent: Incumbent, deadline: Deadline) -> None:
    from redga.exact.tuned.search import Search  # late, since few problems need it

    Search(incumbent, deadline).run()


def bound(incumbent: Incumbent, seconds: float) -> None:
    """The proof gives a bound from its first step. One that could not take that step has none."""
