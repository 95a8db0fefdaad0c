"""The optimum when the objective and the limits are linear in the totals and the unreliability."""

from dataclasses import dataclass

import numpy as np

from redga.exact.budget import Deadline, TooManyTies
from redga.exact.criteria import Criteria, criteria_of
from redga.exact.formulas.secants import CurvedSearch
from redga.exact.incumbent import Incumbent
from redga.exact.plants.groups import Linear
from redga.exact.plants.series import Series
from redga.exact.subsystems.options import Designs
from redga.model.problem import Problem


@dataclass(frozen=True)
class _IncumbentAsJudge:
    incumbent: Incumbent
    series: Series
    offset: float

    @property
    def score(self) -> float:
        return self.incumbent.score

    def accepts(self, design: Designs) -> bool:
        return self.incumbent.offer(self.series.design(design))

    def raise_bound(self, bound: float) -> None:
        self.incumbent.raise_bound(bound)


def accepts(problem: Problem) -> bool:
    """Each formula is linear in the totals and the unreliability, or is a lone max() that is not minimised."""
    return not (problem.formulas or problem.goals) or criteria_of(problem, [problem.objective_slot]).separable


def prove(incumbent: Incumbent, deadline: Deadline) -> None:
    problem = incumbent.problem
    criteria = criteria_of(problem, [problem.objective_slot], incumbent.wanted)
    try:
        _prove(incumbent, criteria, Series(problem, criteria, deadline), deadline)
    except TooManyTies:
        _prove(incumbent, criteria, Series(problem, criteria, deadline, may_generate=False), deadline)


def _prove(incumbent: Incumbent, criteria: Criteria, series: Series, deadline: Deadline) -> None:
    if series.groups is None:
        return
    linear = Linear(np.vstack([criteria.goals, criteria.limits]), criteria.caps)
    judge = _IncumbentAsJudge(incumbent, series, float(criteria.offsets[0]))
    if criteria.curved:
        CurvedSearch(series.groups, linear, criteria, judge).prove(deadline)
    else:
        series.groups.prove(linear, judge)
