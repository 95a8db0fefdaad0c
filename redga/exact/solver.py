"""The proven optimum of a problem."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from redga.exact.budget import Deadline, OutOfTime
from redga.exact.candidates import Candidates
from redga.exact.criteria import criteria_of
from redga.exact.incumbent import Incumbent
from redga.exact.options import design_of, list_options
from redga.exact.separable import solve_separable
from redga.model.evaluation import Evaluation, objective_of
from redga.model.problem import Problem


@dataclass(frozen=True)
class Solution:
    """`optimal` and `infeasible` are proven. At `time_limit`, `best` is the best design found, if any.

    `bound` is the objective that no design can beat: a reliability, or the minimised quantity.
    """

    status: Literal["optimal", "infeasible", "time_limit"]
    best: Evaluation | None
    bound: float | None


def solve(problem: Problem, time_limit: float | None = None) -> Solution:
    """Raises TooLarge for a problem past the limits of the methods here."""
    incumbent = Incumbent(problem)
    try:
        _prove(incumbent, Deadline(time_limit))
    except OutOfTime:
        bound = min(incumbent.bound, incumbent.score)
        return Solution("time_limit", incumbent.best, objective_of(problem, bound) if math.isfinite(bound) else None)
    if incumbent.best is None:
        return Solution("infeasible", None, None)
    return Solution("optimal", incumbent.best, objective_of(problem, incumbent.score))


def _prove(incumbent: Incumbent, deadline: Deadline) -> None:
    problem = incumbent.problem
    criteria = criteria_of(problem, [problem.objective_slot])
    if problem.is_series and criteria.separable:
        options = list_options(problem, criteria, deadline)
        if all(len(option.parts) for option in options):
            solve_separable(incumbent, criteria, options, deadline)
        return
    candidates = Candidates(problem, criteria, deadline)
    for designs, slots in candidates.batches(lambda: incumbent.score):
        for row in np.argsort(slots[:, problem.objective_slot], kind="stable"):
            if incumbent.offer(design_of(problem, candidates.options, designs.picks[row])):
                break
