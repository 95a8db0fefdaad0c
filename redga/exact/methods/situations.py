"""The optimum when a load curve or a life judges the design.

The package that proves it is imported late, so that other problems do not pay for it at start-up.
"""

import math
import time

from redga.exact.budget import Deadline
from redga.exact.incumbent import Incumbent
from redga.model.measure import LIFE, OUTAGES
from redga.model.problem import Problem

# A proof that is not this close to its end after so many seconds stops for a design and a bound, so that it can be cut
# short, and ever more seldom from then on.
_CLOSE, _FIRST_STOP = 0.05, 2.0


def accepts(problem: Problem) -> bool:
    return bool(problem.load_curve or set(problem.goals) - {OUTAGES})


def prove(incumbent: Incumbent, deadline: Deadline) -> None:
    from redga.exact.situations import lives, proof
    from redga.exact.situations.work import watched

    started, next_stop = time.monotonic(), _FIRST_STOP

    def stop_for_bound() -> None:
        nonlocal next_stop
        is_close = incumbent.best and incumbent.score - incumbent.bound <= _CLOSE * abs(incumbent.score) < math.inf
        if time.monotonic() - started > next_stop and not is_close:
            bound(incumbent, min(next_stop / 2, deadline.remaining))
            next_stop = 3 * (time.monotonic() - started)

    (lives if LIFE in incumbent.problem.goals else proof).prove(incumbent, watched(deadline, stop_for_bound))


def bound(incumbent: Incumbent, seconds: float) -> None:
    from redga.exact.situations import bounds

    bounds.bound(incumbent, seconds)
