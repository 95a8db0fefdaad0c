"""The proven optimum of a problem."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import numpy as np

from redga.exact.budget import Deadline, OutOfTime
from redga.exact.criteria import Criteria, criteria_of
from redga.exact.enumeration import feasible_slots
from redga.exact.incumbent import Incumbent
from redga.exact.nonlinear import candidates
from redga.exact.options import Designs, Options, design_of, list_options, one_subsystem_each
from redga.exact.separable import solve_separable
from redga.model.arithmetic import probabilities_of
from redga.model.evaluation import Evaluation, objective_of
from redga.model.problem import Problem

_PIECE = 1000


@dataclass(frozen=True)
class Solution:
    """What `redga.solve` found.

    Attributes:
        status: `optimal` and `infeasible` are proven. `time_limit` means that the proof did not end.
        best: The best design found, or None.
        bound: The objective that no design can beat: a reliability, or the minimised quantity. None if none is known.
        gap: How much better than `best` a design might still be, as a share of its unreliability or of its
            minimised quantity. It is 0 for a proven optimum, and None without a design and a bound.
    """

    status: Literal["optimal", "infeasible", "time_limit"]
    best: Evaluation | None
    bound: float | None
    gap: float | None = None


def solve(problem: Problem, time_limit: float | None = None, patient: bool = True) -> Solution:
    """Raises TooLarge for a problem past the limits of the methods here. `Deadline` explains `patient`."""
    incumbent = Incumbent(problem)
    with suppress(OutOfTime):
        prove(incumbent, Deadline(time_limit, patient=patient))
    return solution_of(incumbent)


def solution_of(incumbent: Incumbent) -> Solution:
    """As far as the proof has come."""
    problem, best = incumbent.problem, incumbent.best
    if incumbent.is_proven:
        if best is None:
            return Solution("infeasible", None, None)
        return Solution("optimal", best, objective_of(problem, best.score), 0.0)
    if math.isinf(incumbent.bound):
        return Solution("time_limit", best, None)
    bound = objective_of(problem, incumbent.bound)
    if best is None:
        return Solution("time_limit", None, bound)
    found, least = best.score, incumbent.bound
    if problem.maximizes_reliability:
        found, least = best.unreliability, probabilities_of(least)[1]
    return Solution("time_limit", best, bound, (found - least) / (max(abs(found), abs(least)) or 1.0))


def prove(incumbent: Incumbent, deadline: Deadline) -> None:
    """Offer the incumbent designs until none is left that it wants. Raises OutOfTime or TooLarge."""
    problem = incumbent.problem
    criteria = criteria_of(problem, [problem.objective_slot], incumbent.wanted)
    options = list_options(problem, criteria, deadline)
    if all(len(option.counts) for option in options):
        (solve_separable if criteria.separable else _enumerate)(incumbent, criteria, options, deadline)
    incumbent.raise_bound(math.inf)


def _enumerate(incumbent: Incumbent, criteria: Criteria, options: list[Options], deadline: Deadline) -> None:
    problem = incumbent.problem

    def hazard_to_beat() -> float:
        return incumbent.score if problem.maximizes_reliability else math.inf

    for batch in candidates(problem, criteria, one_subsystem_each(options), deadline, hazard_to_beat):
        for designs, row in _feasible_best_first(problem, batch, deadline):
            if incumbent.offer(design_of(options, designs, row)):
                break


def _feasible_best_first(problem: Problem, batch: Designs, deadline: Deadline) -> Iterator[tuple[Designs, int]]:
    """Formulas are slow to work out, so where the score needs none, they are left until a design is reached."""
    slot = problem.objective_slot
    pieces = [batch]
    if slot < problem.ledger.columns:
        order = np.argsort(batch.columns[:, slot], kind="stable")
        pieces = [batch.only(order[start : start + _PIECE]) for start in range(0, len(order), _PIECE)]
    for piece in pieces:
        deadline.check()
        designs, slots = feasible_slots(problem, piece)
        for row in np.argsort(slots[:, slot], kind="stable").tolist():
            yield designs, row
