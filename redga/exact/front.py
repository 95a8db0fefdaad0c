"""Every non-dominated design within the limits."""

import numpy as np

from redga.exact.budget import Deadline, TooLarge
from redga.exact.candidates import Candidates
from redga.exact.criteria import criteria_of
from redga.exact.enumeration import MAX_PARTIAL_DESIGNS
from redga.exact.options import design_of
from redga.exact.pareto import non_dominated, ranks_of
from redga.model.evaluation import Evaluation, evaluate_design
from redga.model.ledger import HAZARD
from redga.model.problem import Problem


def front(problem: Problem) -> list[Evaluation]:
    """One design for each distinct point over reliability, the resources and the formulas; least reliable first."""
    goals = [HAZARD, *(problem.ledger.slot_of[name] for name in problem.quantities)]
    deadline = Deadline()
    candidates = Candidates(problem, criteria_of(problem, goals), deadline)
    picks, points = np.zeros((0, len(problem.subsystems)), np.int32), np.zeros((0, len(goals)))
    for designs, slots in candidates.batches():
        picks, points = np.vstack([picks, designs.picks]), np.vstack([points, slots[:, goals]])
        kept = non_dominated(points, deadline)
        picks, points = picks[kept], points[kept]
        if len(kept) > MAX_PARTIAL_DESIGNS:
            raise TooLarge(f"the front has more than {MAX_PARTIAL_DESIGNS:,} points")
    ranks = ranks_of(points)
    ordered = picks[np.lexsort([*ranks.T[:0:-1], -ranks[:, 0]])]
    evaluations = (evaluate_design(problem, design_of(problem, candidates.options, row)) for row in ordered)
    return [evaluation for evaluation in evaluations if evaluation.feasible]
