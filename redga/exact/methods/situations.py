"""The optimum when a load curve or a life judges the design.

The package that proves it is imported late, so that other problems do not pay for it at start-up.
"""

from redga.exact.budget import Deadline
from redga.exact.incumbent import Incumbent
from redga.model.measure import LIFE, OUTAGES
from redga.model.problem import Problem

# A proof that has gone on for so long without a bound stops for one, so that it can be cut short.
_SECONDS_WITHOUT_BOUND = 1.5


def accepts(problem: Problem) -> bool:
    return bool(problem.load_curve or set(problem.goals) - {OUTAGES})


def prove(incumbent: Incumbent, deadline: Deadline) -> None:
    from redga.exact.situations import lives, proof
    from redga.exact.situations.work import watched

    pending = [Deadline(_SECONDS_WITHOUT_BOUND)]

    def bound_once() -> None:
        if pending and not pending[0].remaining and not incumbent.has_bound:
            pending.clear()
            bound(incumbent, min(_SECONDS_WITHOUT_BOUND, deadline.remaining))

    (lives if LIFE in incumbent.problem.goals else proof).prove(incumbent, watched(deadline, bound_once))


def bound(incumbent: Incumbent, seconds: float) -> None:
    from redga.exact.situations import bounds

    bounds.bound(incumbent, seconds)
