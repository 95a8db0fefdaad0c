"""The front of a problem with a load curve or a life."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count

import numpy as np

from redga.exact.budget import Deadline, TooLarge
from redga.exact.incumbent import Incumbent
from redga.exact.pareto import Array
from redga.exact.situations import lives, proof
from redga.exact.situations.core import extent_of
from redga.exact.situations.networks import merged
from redga.exact.situations.options import list_options
from redga.exact.situations.requirements import Requirements, without_situations
from redga.exact.situations.sweep import Partials, Sweep
from redga.exact.situations.work import Work
from redga.exact.subsystems.options import Designs, Options, designs_in, have_designs, one_subsystem_each, stacked
from redga.model.arithmetic import TOLERANCE
from redga.model.errors import InputError
from redga.model.evaluation import Evaluation, Evaluator
from redga.model.filling import Design
from redga.model.measure import LIFE, LIVES
from redga.model.problem import Problem

_CELLS_AT_ONCE = 2_000_000
# With one quantity, proofs take over from the sweep: the sooner, the more situations it must compare designs in.
_WORK_BEFORE_PROOFS = 2e10
_PROOFS_TO_FORESEE, _MOST_PROOFS = 20, 1000
_STEPS_FOR_EACH_CELL = 30
_STEPS_OF_AN_EVALUATION = 100_000


def merit_of(problem: Problem) -> str:
    """What its front trades against the quantities: the life that it asks for, or else the reliability."""
    if problem.maximizes_life:
        return problem.objective
    names_reliability = problem.maximizes_reliability or problem.limits.keys() & set(problem.measure)
    floors = [name for name in problem.goals if name in LIVES and problem.limits.get(name)]
    return floors[0] if floors and not names_reliability else problem.measure.works


def score_in(design: Evaluation, name: str) -> float:
    """Of the merit or of a quantity. Lower is better."""
    if name in design.measure:
        return design.hazard
    return -design.resources[name] if design.problem.is_floor(name) else design.resources[name]


def candidates(problem: Problem, quantities: Sequence[str], deadline: Deadline) -> Iterator[Design]:
    """Designs among which is one for every point of the front."""
    problem = replace(problem, objective=merit_of(problem), traded=problem.goals)
    has_life = LIFE in problem.goals and LIFE in (problem.objective, *quantities)
    if len(quantities) > 1 and has_life:
        raise InputError("a front with a life has one other side; name it, as in `--over cost`")
    if len(quantities) > 1:
        return _swept(problem, quantities, Work(deadline))
    with suppress(TooLarge):
        if quantities and not has_life:
            return _swept(problem, quantities, Work(deadline, _WORK_BEFORE_PROOFS / len(problem.situations.points)))
    return _proven_in_turn(problem, quantities, deadline)


def _proven_in_turn(problem: Problem, quantities: Sequence[str], deadline: Deadline) -> Iterator[Design]:
    """The optimum, then the optimum among the designs that are better in the quantity than that one, and so on."""
    if not (first := _optimum(Incumbent(problem), deadline)):
        return
    yield first.counts
    if not quantities:
        return
    (name,), best = quantities, first
    last = _optimum(Incumbent(replace(problem, objective=name)), deadline) or first
    start, end = first.resources[name], last.resources[name]
    problem = replace(problem, limits={**problem.limits, name: start})
    evaluator = Evaluator(problem)
    keeps_options = name in problem.resources and LIFE not in problem.goals
    options = list_options(Requirements(problem), Work(deadline)) if keeps_options else ()
    for proofs in count(1):
        deadline.stage = f"{proofs:,} designs so far"
        value = best.resources[name]
        if proofs >= _PROOFS_TO_FORESEE and proofs * abs(end - start) > _MOST_PROOFS * abs(value - start):
            raise TooLarge(f"the front would have more than {_MOST_PROOFS} points, and each takes a proof")
        margin = 3 * TOLERANCE * (abs(value) or 1.0) * (1 if problem.is_floor(name) else -1)
        problem = replace(problem, limits={**problem.limits, name: value + margin})
        evaluator = evaluator.for_change(problem, -1)
        if not (following := _optimum(Incumbent(problem, evaluator=evaluator), deadline, options)):
            return
        best = following
        yield best.counts


def _optimum(incumbent: Incumbent, deadline: Deadline, options: Sequence[Options] = ()) -> Evaluation | None:
    if LIFE in incumbent.problem.goals:
        lives.prove(incumbent, deadline)
    else:
        proof.prove(incumbent, deadline, options=options)
    return incumbent.best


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
        # The partial designs seldom grow fewer, so most refusals can be foreseen.
        to_come = sum(len(group.picks) for group in self.groups[partials.depth :])
        if partials.columns.size * to_come * _STEPS_FOR_EACH_CELL > self.work.left:
            raise TooLarge("too many partial designs are non-dominated")
        return np.full(len(partials.rows), len(self.groups[partials.depth].picks))

    def kept(self, partials: Partials) -> Partials:
        if partials.depth == len(self.groups):
            return partials
        totals = self.requirements.least_totals(partials.columns + self.least_to_come[partials.depth], self.high)
        partials = partials.only(np.flatnonzero((totals <= self.requirements.caps(math.inf)).all(axis=1)))
        return partials.only(self.work.best_rows(partials.columns, self.requirements))
