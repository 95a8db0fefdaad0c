import itertools
import math

import numpy as np
import pytest

import redga
from redga.exact.budget import Deadline
from redga.exact.incumbent import Incumbent
from redga.exact.solver import prove, solve
from redga.files.problem.reader import problem_from_dict
from tests.exact.tuned import oracle


def score_of(evaluation):
    return evaluation.unreliability if evaluation.problem.maximizes else evaluation.score


def chosen_in(evaluation):
    return [
        counts.reliabilities[place]
        for subsystem, counts in zip(evaluation.problem.subsystems, evaluation.counts, strict=True)
        for place, part in enumerate(subsystem.components)
        if part.tuning and counts[place]
    ]


def check_optimum(data, time_limit=None):
    problem = problem_from_dict(data)
    solution = solve(problem, time_limit)
    sampled = min(oracle.best_by_design(data).values(), default=math.inf)
    if solution.status == "infeasible":
        assert sampled == math.inf
        return solution
    best = solution.best
    assert solution.status == "optimal"
    assert solution.gap <= 1e-6
    found = score_of(best)
    assert found - solution.gap * abs(found) <= sampled + 1e-11 * abs(sampled) + 1e-15
    # On the edge of a formula's domain, two ways of rounding may disagree.
    point = np.array(chosen_in(best))
    nudges = np.array(list(itertools.product([0, -1e-14, 1e-14], repeat=len(point))))
    assert pytest.approx(found, rel=1e-6, abs=1e-9) in list(oracle.scores_of(data, best.counts, point + nudges, 1e-9))
    again = redga.evaluate(problem, best.design)
    assert (again.feasible, again.score) == (True, best.score)
    return solution


def check_next_best(data, time_limit=None):
    incumbent = Incumbent(problem_from_dict(data), 4)
    prove(incumbent, Deadline(time_limit))
    sampled = sorted(oracle.best_by_design(data).values())[:4]
    assert len({design.counts for design in incumbent.ranking}) == len(incumbent.ranking) >= len(sampled)
    for design, score in zip(incumbent.ranking, sampled, strict=False):
        assert score_of(design) <= score + 1e-6 * abs(score) + 1e-15
