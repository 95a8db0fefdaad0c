"""A front over one resource, under a limit on outages, by a proof for each budget that needs one.

Enumeration would have to keep the partial designs apart by their outages too, and those soon grow too many.
"""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import replace

from redga.exact.budget import Deadline
from redga.exact.incumbent import Incumbent
from redga.exact.methods import outages
from redga.model.arithmetic import TOLERANCE, with_tolerance
from redga.model.evaluation import Evaluation, Evaluator
from redga.model.filling import Design
from redga.model.problem import Problem


def applies(problem: Problem, quantities: Sequence[str]) -> bool:
    return len(quantities) == 1 and quantities[0] in problem.resources and outages.accepts(problem)


def designs(problem: Problem, resource: str, unlimited: Sequence[Evaluation], deadline: Deadline) -> Iterator[Design]:
    """From the largest budget down. `unlimited` is the front without the limit, whose designs often meet it anyway."""
    uses = [point.resources[resource] for point in unlimited]
    evaluator = Evaluator(problem)
    budget = problem.limits.get(resource, math.inf)
    while affordable := bisect_right(uses, with_tolerance(budget)):
        deadline.stage = f"proving the best design for a {resource} of {min(budget, uses[-1]):g}"
        best: Evaluation | None = evaluator.evaluate(unlimited[affordable - 1].counts)
        if best and not best.feasible:
            best = _most_available(problem, {resource: budget} if budget < math.inf else {}, deadline)
        if best is None:
            return
        yield best.counts
        if not best.resources[resource]:
            return
        budget = best.resources[resource] * (1 - 3 * TOLERANCE)


def _most_available(problem: Problem, limits: dict[str, float], deadline: Deadline) -> Evaluation | None:
    incumbent = Incumbent(replace(problem.with_limits(limits), objective=problem.measure.works))
    outages.prove(incumbent, deadline)
    return incumbent.best
