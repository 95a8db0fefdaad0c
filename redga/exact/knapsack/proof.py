"""Prove the optimum of a multiple-choice knapsack.

The Lagrangian bound is raised in rounds. Each searches the core for every design up to a target, and either finds
the optimum or proves the target too low. The work grows so fast with the target that the last round is most of it.
"""

import math
from contextlib import suppress
from typing import Protocol, TypeVar

import numpy as np

from redga.exact.budget import Deadline, OutOfTime, TooLarge
from redga.exact.criteria import ROUNDING
from redga.exact.knapsack.core import Abandoned, Core, core_of, repriced
from redga.exact.knapsack.core_search import DynamicProgram
from redga.exact.knapsack.greedy import greedy_design
from redga.exact.knapsack.integer_program import alike_groups, solve_core
from redga.exact.knapsack.multipliers import Knapsack, Relaxation, relax
from redga.exact.knapsack.steps import common_step, cutoff_below, round_down
from redga.exact.pareto import Array
from redga.model.arithmetic import TOLERANCE

# The options of the first core, besides each group's best: for the dynamic program, and for meeting in the middle.
_FIRST_CORE, _FIRST_MEETING = 12, 70
_GREEDY_CORE = 4000
_BUDGET_GROWTH = 1.7
_WORK_GROWTH = 5.0
# The dynamic program's states, before the compiled search takes over. With few limits, dominance keeps it in the race.
# With more, it only spares a small problem the loading of that search.
_STATES_WITH_FEW_LIMITS, _STATES_WITH_FEW_GROUPS = 300_000, 5000
_FEW_LIMITS, _FEW_GROUPS = 2, 20
# Partial designs that meeting in the middle walks in some milliseconds, in a second or so, and in some minutes.
_SHORT_WALK, _QUICK_WALK, _LONGEST_WALK = 1e5, 1e7, 3e9
# A core whose walk is not short is repriced, and the new one is taken if its walk is this share or less.
_REPRICED_SIZE = 0.5


Offer = TypeVar("Offer", contravariant=True)


class Judge(Protocol[Offer]):
    """What a proof reports to. A design's score is its total in the knapsack's column 0, plus `offset`."""

    @property
    def offset(self) -> float: ...

    @property
    def score(self) -> float:
        """The score to beat."""

    def accepts(self, design: Offer, /) -> bool:
        """Take a design within the caps. If it is accepted, no design with a higher total is wanted."""

    def raise_bound(self, bound: float) -> None:
        """No design that beats `score` has a score below this."""


def prove(knapsack: Knapsack, judge: Judge[Array], deadline: Deadline) -> None:
    """Bring the judge the best design that it accepts, as rows of the knapsack, unless none beats its score."""
    if proof := _prepared(knapsack, judge, deadline):
        try:
            proof.run()
        except OutOfTime:
            with suppress(Abandoned):
                proof.offer_first_designs()
            raise


def offer_first_designs(knapsack: Knapsack, judge: Judge[Array], deadline: Deadline) -> None:
    """Bring the judge only what can be found at once."""
    if proof := _prepared(knapsack, judge, deadline):
        proof.offer_first_designs()


def _prepared(knapsack: Knapsack, judge: Judge[Array], deadline: Deadline) -> "_Proof | None":
    """None if the relaxation already shows that no design is feasible."""
    rows = _rows_that_fit(knapsack)
    values = knapsack.values.T.take(rows, axis=1).T
    fitting = Knapsack(values, knapsack.owners[rows], knapsack.caps)
    if len(fitting.starts) < len(knapsack.starts):
        return None
    objective_step, *steps = map(common_step, values.T)
    fitting.caps = np.array(list(map(round_down, knapsack.caps, steps)))
    relaxation = relax(fitting, deadline)
    if math.isinf(relaxation.bound):
        return None
    return _Proof(fitting, relaxation, _Finds(fitting, rows, objective_step, judge), deadline)


def _rows_that_fit(knapsack: Knapsack) -> Array:
    """The options that meet every limit when all the other groups use their least."""
    usage = knapsack.values[:, 1:]
    least = knapsack.least(usage)
    spare = knapsack.caps - least.sum(axis=0) + ROUNDING * np.abs(least).sum(axis=0)
    allowances = (least + spare).T.take(knapsack.owners, axis=1)
    return np.flatnonzero((allowances >= usage.T).all(axis=0))


class _Finds:
    """Hands designs to the judge, and keeps the cutoff."""

    def __init__(self, knapsack: Knapsack, rows: Array, step: float, judge: Judge[Array]) -> None:
        self.objectives = knapsack.values[:, 0]
        self.rows = rows  # of each option, in the judge's knapsack
        self.step = step
        self.judge = judge
        dearest = knapsack.most(self.objectives)
        self.cutoff = float(dearest.sum() + TOLERANCE * np.abs(dearest).sum())
        self._must_beat(judge.score - judge.offset)

    def offer(self, rows: Array) -> bool:
        accepted = self.judge.accepts(self.rows[rows])
        if accepted:
            self._must_beat(float(self.objectives[rows].sum()))
        self._must_beat(self.judge.score - self.judge.offset)
        return accepted

    def _must_beat(self, objective: float) -> None:
        self.cutoff = min(self.cutoff, cutoff_below(objective, self.judge.offset, self.step))


class _Proof:
    def __init__(self, knapsack: Knapsack, relaxation: Relaxation, finds: _Finds, deadline: Deadline) -> None:
        self.knapsack = knapsack
        self.relaxation = relaxation
        self.finds = finds
        self.deadline = deadline
        priced = knapsack.values @ relaxation.weights
        least = knapsack.least(priced)
        self.reduced_costs = priced - least[knapsack.owners]
        self.rounding = ROUNDING * (np.abs(least).sum() + np.abs(knapsack.caps) @ relaxation.weights[1:])
        self.priced_limits = np.count_nonzero(relaxation.weights[1:])
        states = _STATES_WITH_FEW_GROUPS if len(least) <= _FEW_GROUPS else 0
        if self.priced_limits <= _FEW_LIMITS:
            states = _STATES_WITH_FEW_LIMITS
        self.program = DynamicProgram(states, deadline)
        self.growth = _BUDGET_GROWTH
        self.tried_greedy = False

    def run(self) -> None:
        finds = self.finds
        bound = self.relaxation.bound - self.rounding
        # No design that is still wanted has an objective of `cleared` or less.
        cleared = math.nextafter(bound, -math.inf)
        finds.judge.raise_bound(cleared + finds.judge.offset)
        if not self.priced_limits:  # then the first design is likely to be the answer
            self.offer_first_designs()
        budget = self._budget_for(_FIRST_CORE if self.program.states_left else _FIRST_MEETING)
        whole_budget = self.reduced_costs.max() * len(self.knapsack.starts)
        while cleared < finds.cutoff:
            within_budget = round_down(bound + budget, finds.step) if budget < whole_budget else math.inf
            # A budget too small to clear the next whole step may still hold a design that reaches it.
            next_step = round_down(cleared + 1.001 * finds.step, finds.step)
            target = min(max(within_budget, next_step), finds.cutoff)
            self._search(self._core(min(budget, target - bound) if budget < whole_budget else whole_budget), target)
            cleared = max(cleared, min(within_budget, target))
            finds.judge.raise_bound(min(cleared, finds.cutoff) + finds.judge.offset)
            budget *= self.growth

    def _budget_for(self, options: int) -> float:
        """One that lets this many options into the core, ties for the best aside."""
        untied = self.reduced_costs[self.reduced_costs > self.rounding]
        if len(untied) <= options:
            return float(untied.max(initial=0.0)) or math.inf
        return float(np.partition(untied, options)[options])

    def _core(self, budget: float) -> Core:
        return core_of(self.knapsack, self.relaxation.weights, self.reduced_costs, budget + self.rounding)

    def offer_first_designs(self) -> None:
        if self.tried_greedy:
            return
        self.tried_greedy = True
        accepted = self.relaxation.picks is not None and self.finds.offer(self.relaxation.picks)
        if accepted and not self.priced_limits:
            return
        core = self._core(self._budget_for(_GREEDY_CORE))
        if (picks := greedy_design(core)) is not None:
            self.finds.offer(core.rows[picks])

    def _search(self, core: Core, target: float) -> None:
        """Search the core by the first method that does not give up."""
        self.growth = _BUDGET_GROWTH
        if self.program.search(core, target, self.finds):
            return
        if not self._search_large(core, target):
            self.offer_first_designs()
            if not (self.deadline.patient or _is_repetitive(core)):
                raise TooLarge("too many designs are nearly as good as the best")
            solve_core(core, min(target, self.finds.cutoff), self.finds, self.deadline)

    def _search_large(self, core: Core, target: float) -> bool:
        # Imported late, as it brings in the compiler.
        from redga.exact.knapsack.meet_in_middle import MeetInMiddle, halves_of

        halves = halves_of(core)
        # The logarithm of the size grows as the square root of the budget.
        self.growth = min(_BUDGET_GROWTH, (1 + math.log(_WORK_GROWTH) / math.log(halves.size)) ** 2)
        if halves.size > _SHORT_WALK:
            self.offer_first_designs()
            if (other_core := repriced(core, target, self.deadline)) is None:
                return True
            if (other_halves := halves_of(other_core)).size < _REPRICED_SIZE * halves.size:
                core, halves = other_core, other_halves
                self.growth = _BUDGET_GROWTH
        if halves.size > _QUICK_WALK and _is_repetitive(core):
            self.growth = _BUDGET_GROWTH
            return False
        if halves.size > (_LONGEST_WALK if self.deadline.patient else _QUICK_WALK):
            return False
        return MeetInMiddle(core, halves, target, self.finds, self.deadline).search()


def _is_repetitive(core: Core) -> bool:
    """Repeated groups swell the other methods, and shrink the integer program."""
    return 3 * len(alike_groups(core)) <= len(core.starts)
