"""The optimum under any formulas: by boxes of the totals, or else by enumeration."""

from contextlib import suppress

from redga.exact.budget import Deadline, TooLarge, TooManyTies
from redga.exact.criteria import criteria_of
from redga.exact.incumbent import Incumbent
from redga.exact.methods.boxes import BoxSearch
from redga.exact.methods.enumerated import offer_all
from redga.exact.subsystems.fillings import has_few_fillings
from redga.model.problem import Problem

# A small problem is enumerated in less time than a few boxes take.
_FEW_SUBSYSTEMS = 8
_FIRST_EFFORT = 3e-4


def accepts(problem: Problem) -> bool:
    return True


def prove(incumbent: Incumbent, deadline: Deadline) -> None:
    problem = incumbent.problem
    criteria = criteria_of(problem, [problem.objective_slot], incumbent.wanted)
    are_small = all(has_few_fillings(subsystem, problem.mixing) for subsystem in problem.subsystems)
    if are_small and len(problem.subsystems) <= _FEW_SUBSYSTEMS:
        with suppress(TooLarge):
            return offer_all(incumbent, criteria, deadline, _FIRST_EFFORT)
    with suppress(TooLarge):
        with suppress(TooManyTies):
            return BoxSearch(incumbent, criteria, deadline, may_generate=True).prove()
        return BoxSearch(incumbent, criteria, deadline, may_generate=False).prove()
    return offer_all(incumbent, criteria, deadline)
