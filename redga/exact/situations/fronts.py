"""The front of a problem with a load curve or a life."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from redga.exact.budget import Deadline, TooLarge
from redga.exact.incumbent import Incumbent
from redga.exact.pareto import Array, non_dominated, ranks_of
from redga.exact.situations import lives, proof
from redga.exact.situations.core import extent_of
from redga.exact.situations.networks import merged
from redga.exact.situations.options import list_options
from redga.exact.situations.requirements import Requirements, without_situations
from redga.exact.situations.sweep import Partials, Sweep
from redga.exact.situations.work import MAX_WORK, Work
from redga.exact.subsystems.options import Designs, Options, designs_in, have_designs, one_subsystem_each, stacked
from redga.model.arithmetic import TOLERANCE
from redga.model.errors import InputError
from redga.model.evaluation import Evaluation, Evaluator
from redga.model.filling import Design
from redga.model.measure import LIFE, LIVES
from redga.model.problem import Problem

_CELLS_AT_ONCE = 2_000_000
# With one quantity, the sweep gets this share of the work before the proofs take over.
_SHARE_BEFORE_PROOFS = 0.2
_MOST_PROOFS = 500
_STEPS_OF_AN_EVALUATION = 100_000


def merit_of(problem: Problem) -> str:
    """What its front trades against the quantities: the life that it asks for, or else the reliability."""
    if problem.maximizes_life:
        return problem.objective
    names_reliability = problem.maximizes_reliability or problem.limits.keys() & set(problem.measure)
    floors = [name for name in problem.goals if name in LIVES and problem.limits.get(name)]
    return floors[0] if floors and not names_reliability else problem.measure.works


def front(problem: Problem, quantities: Sequence[str], deadline: Deadline) -> list[Evaluation]:
    """One design for each distinct point, the one of least merit first. A life counts as better when it is longer."""
    merit = merit_of(problem)
    quantities = [name for name in quantities if name != merit]
    evaluator = Evaluator(problem)
    designs = []
    for counts in _candidates(replace(problem, objective=merit), quantities, deadline):
        deadline.check()
        if (design := evaluator.evaluate(counts)).feasible:
            designs.append(design)
    if not designs:
        return []
    points = np.array([[_score(design, name) for name in (merit, *quantities)] for design in designs])
    kept = non_dominated(points, deadline, TOLERANCE)
    ranks = ranks_of(points[kept], TOLERANCE)
    return [designs[row] for row in kept[np.lexsort([*ranks.T[:0:-1], -ranks[:, 0]])].tolist()]


def _score(design: Evaluation, name: str) -> float:
    if name in design.measure:
        return design.hazard
    return -design.resources[name] if design.problem.is_floor(name) else design.resources[name]


def _candidates(problem: Problem, quantities: Sequence[str], deadline: Deadline) -> Iterator[Design]:
    has_life = LIFE in problem.goals and LIFE in (problem.objective, *quantities)
    if len(quantities) > 1 and has_life:
        raise InputError("a front with a life has one other side; name it, as in `--over cost`")
    if len(quantities) > 1:
        return _swept(problem, quantities, Work(deadline))
    with suppress(TooLarge):
        if quantities and not has_life:
            return _swept(problem, quantities, Work(deadline, _SHARE_BEFORE_PROOFS * MAX_WORK))
    return _proven_in_turn(problem, quantities, deadline)


def _proven_in_turn(problem: Problem, quantities: Sequence[str], deadline: Deadline) -> Iterator[Design]:
    """The optimum, then the optimum among the designs that are better in the quantity than that one, and so on."""
    evaluator, options = Evaluator(problem), list[Options]()
    for proofs in range(_MOST_PROOFS):
        deadline.stage = f"{proofs:,} designs so far"
        incumbent = Incumbent(problem, evaluator=evaluator)
        if LIFE in problem.goals:
            lives.prove(incumbent, deadline)
        else:
            if proofs == 1:  # from now on the same quantities are limited
                options = list_options(Requirements(problem), Work(deadline))
            proof.prove(incumbent, deadline, options=options)
        if incumbent.best:
            yield incumbent.best.counts
        if not (incumbent.best and quantities):
            return
        name, value = quantities[0], incumbent.best.resources[quantities[0]]
        margin = 3 * TOLERANCE * (abs(value) or 1.0)
        problem = replace(
            problem, limits={**problem.limits, name: value + margin * (1 if problem.is_floor(name) else -1)}
        )
        evaluator = evaluator.for_change(problem, -1)
    raise TooLarge(f"the front has more than {_MOST_PROOFS} points, and each takes a proof")


def _swept(problem: Problem, quantities: Sequence[str], work: Work) -> Iterator[Design]:
    """The designs that no other can stand in for."""
    plain = without_situations(problem)
    requirements = Requirements(
        problem, traded=[plain.ledger.slot_of[name] for name in quantities if name not in problem.goals]
    )
    options = list_options(requirements, work)
    groups = one_subsystem_each(options)
    groups, structure = merged(groups, requirements, work) if have_designs(groups) else (groups, None)
    if not have_designs(groups):
        return iter(())
    if structure is not None:
        raise TooLarge("a block has too many designs to list")
    kept: list[Designs] = []
    sweep = Sweep(groups, _FrontGuide(groups, requirements, work), requirements, work)
    for batch in sweep.run(_CELLS_AT_ONCE // requirements.width):
        batch = stacked([*kept, requirements.feasible(batch)[0]])
        kept = [batch.only(work.best_layers(requirements.keys_of_whole(batch.columns), 1))]
    work.spend(sum(len(designs.picks) for designs in kept) * _STEPS_OF_AN_EVALUATION)
    return designs_in(options, kept[0]) if kept else iter(())


class _FrontGuide:
    """Keeps every partial design that may yet meet the limits, and that no other can stand in for."""

    def __init__(self, groups: Sequence[Designs], requirements: Requirements, work: Work) -> None:
        self.groups, self.requirements, self.work = groups, requirements, work
        self.high = extent_of(groups, requirements.takes_max).high
        least = np.array([group.columns.min(axis=0) for group in groups]) * ~requirements.takes_max
        self.least_to_come = least[::-1].cumsum(axis=0)[::-1]

    def reach(self, partials: Partials) -> Array:
        return np.full(len(partials.rows), len(self.groups[partials.depth].picks))

    def kept(self, partials: Partials) -> Partials:
        if partials.depth == len(self.groups):
            return partials
        totals = self.requirements.least_totals(partials.columns + self.least_to_come[partials.depth], self.high)
        partials = partials.only(np.flatnonzero((totals <= self.requirements.caps(math.inf)).all(axis=1)))
        return partials.only(self.work.best_rows(partials.columns, self.requirements))
