"""The optimum under any formulas: by boxes of the totals, or where those are too many, by enumeration."""

from contextlib import suppress

from redga.exact.budget import Deadline, TooLarge, TooManyTies
from redga.exact.criteria import criteria_of
from redga.exact.incumbent import Incumbent
from redga.exact.methods.boxes import BoxSearch
from redga.exact.methods.enumerated import offer_all
from redga.model.problem import Problem


def accepts(problem: Problem) -> bool:
    return True


def prove(incumbent: Incumbent, deadline: Deadline) -> None:
    problem = incumbent.problem
    criteria = criteria_of(problem, [problem.objective_slot], incumbent.wanted)
    with suppress(TooLarge):
        with suppress(TooManyTies):
            return BoxSearch(incumbent, criteria, deadline, may_generate=True).prove()
        return BoxSearch(incumbent, criteria, deadline, may_generate=False).prove()
    return offer_all(incumbent, criteria, deadline)
