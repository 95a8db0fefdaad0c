"""Every non-dominated design within the limits."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from redga.exact import outage_front
from redga.exact.budget import Deadline, OutOfTime, TooLarge
from redga.exact.budget_sweep import swept_designs
from redga.exact.criteria import Criteria, criteria_of
from redga.exact.methods import situations
from redga.exact.methods.enumerated import candidates
from redga.exact.methods.outages import without_outages
from redga.exact.pareto import non_dominated, ranks_of
from redga.exact.plants.enumeration import (
    MAX_PARTIAL_DESIGNS,
    MAX_TOTAL_PAIRS,
    Enumerator,
    Room,
    designs_by_block,
    feasible_slots,
)
from redga.exact.situations import fronts
from redga.exact.solver import solve
from redga.exact.subsystems.options import Designs, designs_in, have_designs, list_options, one_subsystem_each, stacked
from redga.model.arithmetic import TOLERANCE
from redga.model.errors import InputError, suggestion
from redga.model.evaluation import Evaluation, Evaluator
from redga.model.filling import Design
from redga.model.ledger import HAZARD
from redga.model.problem import Problem

# With one quantity, enumeration gets this much work before the sweep takes over.
_PAIRS_BEFORE_SWEEP = 300_000
_SECONDS_FOR_OPTIMUM = 5.0


def traded_quantities(problem: Problem, over: Sequence[str] | None) -> tuple[str, ...]:
    """The quantities of a front: those that `over` names, or else all but its merit."""
    merit = fronts.merit_of(problem)
    for name in over or ():
        if name in (merit, *problem.measure):
            raise InputError(f"this front is always over {merit}; name what to trade it against")
        if name not in problem.quantities:
            raise InputError(f"{name!r} is not a resource or a formula{suggestion(name, problem.quantities)}")
    return tuple(name for name in dict.fromkeys(over or problem.quantities) if name != merit)


def front(problem: Problem, over: Sequence[str] | None = None, deadline: Deadline | None = None) -> list[Evaluation]:
    """One design for each distinct point over the merit (mostly reliability) and the quantities; least merit first."""
    if problem.is_tuned:
        raise InputError(
            "with a range of reliability the front is a continuum, which cannot be listed; "
            "sweep a limit with `redga run`, or give each part a fixed reliability"
        )
    quantities = traded_quantities(problem, over)
    deadline = deadline or Deadline()
    advice = "Tighter limits leave fewer designs"
    if len(quantities) > 1:
        advice += f", and `--over {quantities[0]}` trades {fronts.merit_of(problem)} against that alone"
    try:
        return _non_dominated(problem, quantities, _designs(problem, quantities, deadline), deadline)
    except (TooLarge, MemoryError) as error:
        cause = error.cause if isinstance(error, TooLarge) else "the front needs more memory than there is"
        raise TooLarge(cause, f"{advice}. `redga solve` or `redga run` looks for one best design") from None
    except OutOfTime:
        raise InputError(f"the time limit passed before the front was whole. {advice}") from None


def optimum_beside(problem: Problem, quantities: Sequence[str], points: Sequence[Evaluation]) -> Evaluation | None:
    """The problem's optimum, which is on its front unless the objective was left out. None if it takes long."""
    if problem.maximizes or problem.objective in quantities:
        return min(points, key=lambda point: point.score)
    with suppress(TooLarge):
        solution = solve(problem, _SECONDS_FOR_OPTIMUM, patient=False)
        if solution.status == "optimal":
            return solution.best
    return None


def _non_dominated(
    problem: Problem, quantities: Sequence[str], designs: Iterator[Design], deadline: Deadline
) -> list[Evaluation]:
    """By the model's own arithmetic, which has the last word."""
    evaluator = Evaluator(problem)
    feasible = []
    for design in designs:
        deadline.check()
        if (evaluation := evaluator.evaluate(design)).feasible:
            feasible.append(evaluation)
    if not feasible:
        return []
    names = fronts.merit_of(problem), *quantities
    points = np.array([[fronts.score_in(point, name) for name in names] for point in feasible])
    kept = non_dominated(points, deadline, TOLERANCE)
    ranks = ranks_of(points[kept], TOLERANCE)
    return [feasible[row] for row in kept[np.lexsort([*ranks.T[:0:-1], -ranks[:, 0]])].tolist()]


def _designs(problem: Problem, quantities: Sequence[str], deadline: Deadline) -> Iterator[Design]:
    if situations.accepts(problem):
        yield from fronts.candidates(problem, quantities, deadline)
        return
    if outage_front.applies(problem, quantities):
        unlimited = front(without_outages(problem), quantities, deadline)
        yield from outage_front.designs(problem, quantities[0], unlimited, deadline)
        return
    goals = [HAZARD, *(problem.ledger.slot_of[name] for name in quantities)]
    criteria = criteria_of(problem, goals)
    options = list_options(problem, criteria, deadline)
    subsystems = one_subsystem_each(options)
    if not have_designs(subsystems):
        return
    designs = None
    for batch in _batches(problem, criteria, subsystems, deadline):
        designs, slots = feasible_slots(problem, stacked([designs, batch]) if designs else batch)
        designs = designs.only(non_dominated(slots[:, goals], deadline))
        if len(designs.picks) > MAX_PARTIAL_DESIGNS:
            raise TooLarge(f"the front has more than {MAX_PARTIAL_DESIGNS:,} points")
    if designs:
        deadline.stage = f"evaluating {len(designs.picks):,} designs"
        yield from designs_in(options, designs)


def _batches(problem: Problem, criteria: Criteria, subsystems: list[Designs], deadline: Deadline) -> Iterator[Designs]:
    if not criteria.separable:
        return candidates(problem, criteria, subsystems, deadline)
    if len(criteria.goals) != 2 or criteria.curved:
        return iter(_enumerated(problem, criteria, subsystems, deadline, MAX_TOTAL_PAIRS))
    with suppress(TooLarge):
        return iter(_enumerated(problem, criteria, subsystems, deadline, _PAIRS_BEFORE_SWEEP))
    return iter(swept_designs(problem, criteria, subsystems, deadline))


def _enumerated(
    problem: Problem, criteria: Criteria, subsystems: list[Designs], deadline: Deadline, pairs: int
) -> list[Designs]:
    groups = designs_by_block(problem, criteria, subsystems, deadline, pairs)
    if not have_designs(groups):
        return []
    room = Room(groups, criteria.limits, criteria.caps)
    return [Enumerator(problem, criteria, room, deadline, pairs).series(groups)]
