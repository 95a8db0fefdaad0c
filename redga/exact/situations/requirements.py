"""What a design must do to be wanted: beat the incumbent, and keep each limit. Each of those is a *requirement*.

A design's columns are those of the ledger without situations, and then a hazard H for each situation. The *loss* in a
situation is the chance of failing, 1 - exp(-H); at a time of the mttf it is one less than that, which keeps more
digits. A requirement is a row of weights on the columns, a row of weights on the losses, and a cap.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from redga.exact.criteria import ROUNDING, criteria_of
from redga.exact.formulas.linear import system_forms
from redga.exact.knapsack.steps import common_step, cutoff_below, round_down
from redga.exact.pareto import Array
from redga.exact.plants.enumeration import feasible_slots
from redga.exact.subsystems.options import Designs
from redga.model.arithmetic import complement, hazard_of, probabilities_of
from redga.model.goals.situations import Situations
from redga.model.laws.batch import hazards_of, probabilities_at
from redga.model.ledger import HAZARD, SHORTFALL
from redga.model.measure import LIFE, MTTF
from redga.model.problem import Problem


def without_situations(problem: Problem) -> Problem:
    """Its ledger has the resources and the formulas, and nothing of a load curve or a life."""
    limits = {name: limit for name, limit in problem.limits.items() if name not in problem.goals}
    objective = problem.measure.works if problem.maximizes_life else problem.objective
    return replace(problem, objective=objective, limits=limits, load_curve=None, traded=())


def hazard_at_life(problem: Problem) -> float:
    assert problem.life_at is not None
    return hazard_of(problem.life_at, complement(problem.life_at))


class Requirements:
    """Row 0 is the goal. Where that is the longest life, it is to outlast `time_to_outlast`.

    `traded` are the slots of further quantities by which designs must be told apart, for a front.
    """

    def __init__(
        self, problem: Problem, wanted: int = 1, time_to_outlast: float | None = None, traded: Sequence[int] = ()
    ) -> None:
        self.problem = problem
        self.plain = plain = without_situations(problem)
        self.time_to_outlast = time_to_outlast
        self.situations = _situations_in_use(problem, time_to_outlast)
        self.first_situation = plain.ledger.columns
        self.width = self.first_situation + len(self.situations.points)
        self.takes_max = self._widened(np.array(plain.ledger.takes_max)) > 0
        self.is_time = (np.arange(self.width) >= self.first_situation) & self.situations.are_times
        self.shares = np.append(np.zeros(self.first_situation), self.situations.weights)
        # The unreliability, as weights on the losses.
        self.unreliability = self.shares if problem.load_curve else np.eye(self.width)[HAZARD]
        # No design has a shortfall, so it stands in for a goal that the plain ledger lacks.
        goal_slot = SHORTFALL if problem.maximizes_life else plain.objective_slot
        self.criteria = criteria_of(plain, [goal_slot, *traded], wanted)
        self.offset = float(self.criteria.offsets[0])
        forms = system_forms(plain.ledger)
        nonlinear = [
            (slot, most) for _, slot, most in plain.ceilings if slot not in forms and slot >= plain.ledger.columns
        ]
        # The rows that stand for formulas that are not linear, and their slots. They have no weights of their own.
        self.formulas = {row: slot for row, (slot, _) in enumerate(nonlinear, 1)}
        if goal_slot not in forms:
            self.formulas[0] = goal_slot
        nothing = np.zeros(self.width)
        rows = [self._goal(), *((nothing, nothing, most) for _, most in nonlinear), *self._limits()]
        self.on_columns, self.on_losses, self._caps = map(np.array, zip(*rows, strict=True))
        # By requirement: whether it is linear in the resources alone, and so a sum whatever the structure.
        on_hazards = np.hstack([self.on_losses, self.on_columns[:, self.hazard_columns]])
        self.is_a_sum: Array = np.count_nonzero(on_hazards, axis=1) == 0
        self.is_a_sum[list(self.formulas)] = False
        self._goal_step = 0.0

    def _widened(self, weights: Array) -> Array:
        return np.concatenate([weights, np.zeros((*weights.shape[:-1], len(self.situations.points)))], axis=-1)

    def _at(self, time: float) -> Array:
        return np.asarray(np.eye(self.width)[self.first_situation + self.situations.points.index(time)])

    def _goal(self) -> tuple[Array, Array, float]:
        problem, nothing = self.problem, np.zeros(self.width)
        if self.time_to_outlast is not None:
            return self._at(self.time_to_outlast), nothing, hazard_at_life(problem)
        if problem.maximizes_life or (problem.load_curve and problem.maximizes_reliability):
            return nothing, self.shares, math.inf
        criteria = self.criteria
        return self._widened(criteria.goals[0]), criteria.goal_unreliability[0] * self.unreliability, math.inf

    def _limits(self) -> list[tuple[Array, Array, float]]:
        """Those with losses come first."""
        problem, criteria, nothing = self.problem, self.criteria, np.zeros(self.width)
        rows = []
        for weights, on_unreliability, cap in zip(
            criteria.limits, criteria.limit_unreliability, criteria.caps, strict=True
        ):
            if problem.load_curve and weights[HAZARD]:
                rows.append((nothing, self.shares, -math.expm1(-cap)))
            else:
                rows.append(
                    (self._widened(weights), on_unreliability * self.unreliability, cap + min(on_unreliability, 0))
                )
        for name, _, most in problem.ceilings:
            if name == MTTF and name in problem.goals and problem.limits[name]:
                rows.append((nothing, self.shares, -1 / most))
            elif name == LIFE and name in problem.goals and problem.limits[name]:
                rows.append((self._at(problem.limits[name]), nothing, most))
        return sorted(rows, key=lambda row: not row[1].any())

    def use_whole_steps(self, columns: Array) -> None:
        """Round down the caps of the totals that these options move in whole steps."""
        for row in np.flatnonzero(self.is_a_sum).tolist():
            step = common_step(columns @ self.on_columns[row])
            if row:
                self._caps[row] = round_down(self._caps[row], step)
            else:
                self._goal_step = step

    def caps(self, score: float) -> Array:
        """For a design that beats this score."""
        caps: Array = self._caps.copy()
        if math.isinf(score):
            caps[0] = math.inf
        elif self.time_to_outlast is None:
            caps[0] = cutoff_below(self._total_of(score), self.offset, self._goal_step)
        return caps

    def _total_of(self, score: float) -> float:
        if self.problem.maximizes_life:
            return -1 / score
        if self.problem.load_curve and self.problem.maximizes_reliability:
            return probabilities_of(score)[1]
        return score - self.offset

    def score_of(self, total: float) -> float:
        """The least score of a design whose goal has at least this total."""
        if self.time_to_outlast is not None:
            return 0.0
        if self.problem.maximizes_life:
            return -1 / min(total, -1e-100)
        if self.problem.load_curve and self.problem.maximizes_reliability:
            return -math.log1p(-min(max(total, 0.0), 1 - ROUNDING))
        return total + self.offset

    @cached_property
    def hazard_columns(self) -> list[int]:
        return [HAZARD, *range(self.first_situation, self.width)]

    def losses(self, columns: Array) -> Array:
        """Only those of hazards have a meaning."""
        hazards = np.maximum(columns, 0.0)
        return (
            -np.where(self.is_time, np.exp(-hazards), np.expm1(-hazards)) if self.is_time.any() else -np.expm1(-hazards)
        )

    def least_totals(self, low: Array, high: Array) -> Array:
        """Of each requirement, less rounding, for columns between these. A formula's is minus infinity."""
        totals = np.zeros((*low.shape[:-1], len(self._caps)))
        for weights, as_values in ((self.on_columns, np.asarray), (self.on_losses, self.losses)):
            for end, signed in ((low, np.maximum(weights, 0.0)), (high, np.minimum(weights, 0.0))):
                if signed.any():
                    values = as_values(end)
                    totals += values @ signed.T - ROUNDING * (np.abs(values) @ np.abs(signed).T)
        totals[..., list(self.formulas)] = -math.inf
        return totals

    def feasible(self, designs: Designs) -> tuple[Designs, Array, Array]:
        """The whole designs that meet every limit but for rounding, their goals' totals, and their plain ledgers."""
        totals = self.least_totals(designs.columns, designs.columns)
        rows = np.flatnonzero((totals[:, 1:] <= self._caps[1:]).all(axis=1))
        slots = designs.columns[rows, : self.first_situation]
        if self.problem.load_curve:
            works, fails = probabilities_at(designs.columns[rows, self.first_situation :])
            slots[:, HAZARD] = hazards_of(works @ self.situations.weights, fails @ self.situations.weights)
        if not self.criteria.separable:
            kept, slots = feasible_slots(self.plain, Designs((), rows, slots))
            rows = kept.picks
        goals = slots[:, self.formulas[0]] if 0 in self.formulas else totals[rows, 0]
        return designs.only(rows), goals, slots

    def keys_of(self, columns: Array, in_series: bool) -> Array:
        """Of options or partial designs: one whose keys are nowhere higher than another's can take its place.

        What is in series with them is no more reliable in a later situation. So a gain in an earlier one outweighs
        an equal loss in a later one, and it is enough to compare the running sums of the weighted losses.
        """
        first, criteria = self.first_situation, self.criteria
        situations = columns[:, first:]
        if in_series:
            sums = (self.losses(columns)[:, first:] * self.shares[first:]).cumsum(axis=1)
            situations = np.hstack([sums[:, self.shares[first:] > 0], situations[:, self._is_asked_for]])
        if self.problem.load_curve and criteria.reliability_may_harm:
            situations = np.hstack([situations, -situations])
        return np.hstack([columns[:, :first] @ criteria.weights.T, situations])

    def keys_of_whole(self, columns: Array) -> Array:
        """The like for whole designs that meet the limits, where only the sum of the weighted losses matters."""
        loss = self.losses(columns) @ self.shares
        either_way = [-loss] if self.problem.load_curve and self.criteria.reliability_may_harm else []
        return np.column_stack([columns[:, : self.first_situation] @ self.criteria.weights.T, loss, *either_way])

    @cached_property
    def _is_asked_for(self) -> Array:
        """By situation: whether it is the time of a life."""
        return np.asarray(self.on_columns[:, self.first_situation :].any(axis=0))


def _situations_in_use(problem: Problem, time_to_outlast: float | None) -> Situations:
    """Without the ladder by which the searches find a life."""
    if problem.load_curve:
        return problem.situations
    _, points, weights, _ = problem.situations
    weight_of = {time: weight for time, weight in zip(points, weights, strict=True) if weight}
    floor = problem.limits.get(LIFE) if LIFE in problem.goals else None
    times = sorted({*weight_of, *(time for time in (floor, time_to_outlast) if time)})
    return Situations(True, tuple(times), tuple(weight_of.get(time, 0.0) for time in times))
