"""The optimum when a load curve or a life judges the design."""

from redga.exact.budget import Deadline
from redga.exact.incumbent import Incumbent
from redga.model.measure import LIFE, OUTAGES
from redga.model.problem import Problem


def accepts(problem: Problem) -> bool:
    return bool(problem.load_curve or set(problem.goals) - {OUTAGES})


def prove(incumbent: Incumbent, deadline: Deadline) -> None:
    # Imported late, so that other problems do not pay for it at start-up.
    from redga.exact.situations import lives, proof

    (lives if LIFE in incumbent.problem.goals else proof).prove(incumbent, deadline)


def bound(incumbent: Incumbent, seconds: float) -> None:
    """No bound is known."""
