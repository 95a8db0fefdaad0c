"""A design under uncertain failure rates, beside the one that would be best if every rate were its median."""

from contextlib import suppress
from typing import NamedTuple

from redga.exact.budget import Deadline, OutOfTime, TooLarge
from redga.exact.incumbent import Incumbent
from redga.exact.solver import prove
from redga.model.evaluation import Evaluation, evaluate_design
from redga.model.filling import Design
from redga.model.goals.doubt import Interval, interval_of, nominal_problem
from redga.model.problem import Problem

USUAL_SECONDS = 10.0


class Prospect(NamedTuple):
    """What one design may achieve."""

    expected: Evaluation
    at_medians: Evaluation
    interval: Interval


class Uncertainty(NamedTuple):
    design: Prospect
    nominal: Prospect | None  # None if no design is feasible at the medians, or none was found in time
    nominal_is_proven: bool


def uncertainty_of(problem: Problem, design: Design, seconds: float) -> Uncertainty:
    nominal = nominal_problem(problem)
    incumbent = Incumbent(nominal)
    incumbent.offer(design)  # so that it stands, where it ties for best
    with suppress(OutOfTime, TooLarge):
        prove(incumbent, Deadline(seconds))

    def prospect(counts: Design) -> Prospect:
        interval = interval_of(problem, counts)
        assert interval is not None
        return Prospect(evaluate_design(problem, counts), evaluate_design(nominal, counts), interval)

    best = prospect(incumbent.best.counts) if incumbent.best else None
    return Uncertainty(prospect(design), best, incumbent.is_proven)
