"""The optimum when the objective and the limits are linear in the totals and the unreliability."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from redga.exact.budget import Deadline
from redga.exact.criteria import Criteria, criteria_of
from redga.exact.formulas.secants import CurvedSearch
from redga.exact.incumbent import Incumbent
from redga.exact.plants.enumeration import designs_by_block
from redga.exact.plants.groups import Groups, Linear
from redga.exact.plants.plant import Plant, plant_of
from redga.exact.subsystems.options import Designs, Options, design_of, have_designs, list_options, one_subsystem_each
from redga.model.problem import Problem


@dataclass(frozen=True)
class _IncumbentAsJudge:
    incumbent: Incumbent
    options: Sequence[Options]
    offset: float

    @property
    def score(self) -> float:
        return self.incumbent.score

    def accepts(self, design: Designs) -> bool:
        return self.incumbent.offer(design_of(self.options, design))

    def raise_bound(self, bound: float) -> None:
        self.incumbent.raise_bound(bound)


def accepts(problem: Problem) -> bool:
    """Each formula is linear in the totals and the unreliability, or is a lone max() that is not minimised."""
    return not problem.formulas or criteria_of(problem, [problem.objective_slot]).separable


def prove(incumbent: Incumbent, deadline: Deadline) -> None:
    problem = incumbent.problem
    criteria = criteria_of(problem, [problem.objective_slot], incumbent.wanted)
    options = list_options(problem, criteria, deadline)
    subsystems = one_subsystem_each(options)
    series = in_series(problem, criteria, subsystems, deadline) if have_designs(subsystems) else None
    if series is None:
        return
    linear = Linear(np.vstack([criteria.goals, criteria.limits]), criteria.caps)
    judge = _IncumbentAsJudge(incumbent, options, float(criteria.offsets[0]))
    if criteria.curved:
        CurvedSearch(series, linear, criteria, judge).prove(deadline)
    else:
        series.prove(linear, judge)


def in_series(
    problem: Problem, criteria: Criteria, subsystems: Sequence[Designs], deadline: Deadline
) -> Groups | Plant | None:
    """The problem as groups in series; None if one of them has no design that fits the limits."""
    if problem.is_series:
        return Groups(subsystems, deadline)
    if not criteria.reliability_may_harm:
        return plant_of(problem, criteria, subsystems, deadline)
    # Pricing takes a less reliable block to be a worse one.
    groups = designs_by_block(problem, criteria, subsystems, deadline)
    return Groups(groups, deadline) if have_designs(groups) else None
