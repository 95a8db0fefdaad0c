"""Search a knapsack's core by dynamic programming, one group at a time.

A *state* is a partial design. It is dropped when a Lagrangian bound puts the target out of its reach, or when
another state dominates it. That is quick with one or two limits, and with more the states soon grow too many.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from redga.exact.budget import Deadline
from redga.exact.criteria import ROUNDING
from redga.exact.knapsack.core import Core, Finds
from redga.exact.pareto import Array, non_dominated

# Fewer states than this are quicker to extend than to test for dominance.
_FEW_STATES = 400
_MOST_STATES = 200_000
# How far the perturbed multipliers lie from the best ones, relative to those.
_PERTURBATIONS = (0.003, 0.01, 0.03, 0.1, 0.3, 1.0)
_MOST_DIRECTIONS = 6


class _Stage(NamedTuple):
    """How the states were made when a group was added."""

    group: int
    parents: Array  # each one's state in the stage before
    options: Array  # and the row of the core that it added


class _Bounds(NamedTuple):
    """Many Lagrangian bounds at once, one in each column.

    Under any weights that are not negative, a design within the target and the caps weighs no more than those
    do, and each group adds at least its lightest option. So its options' `excess` over the lightest fits in `room`.
    """

    excess: Array  # a row for each option; column 0 is its reduced cost
    room: Array


class DynamicProgram:
    """The searches of one proof, which share an allowance of work."""

    def __init__(self, states: float, deadline: Deadline) -> None:
        self.states_left = states
        self.deadline = deadline

    def search(self, core: Core, target: float, finds: Finds) -> bool:
        """Offer the best design within the core's budget that reaches the target. False if it had to give up."""
        if self.states_left <= 0:
            return False
        excess, room = _bounds(core, target)
        fixed = core.starts[core.sizes == 1]
        totals = core.values[fixed].sum(axis=0, keepdims=True)
        used = np.zeros((1, len(room)))
        stages = []
        # Near ties multiply the states, so they come last.
        for group in core.free_groups[::-1].tolist():
            self.deadline.check()
            start = core.starts[group]
            reduced_costs = excess[start : start + core.sizes[group], 0]
            affordable = reduced_costs.searchsorted(room[0] - used[:, 0], "right")
            if not self._spend(int(affordable.sum())):
                return False
            parents, options = _extensions(affordable, start)
            used = used.take(parents, axis=0) + excess.take(options, axis=0)
            kept = np.flatnonzero((used <= room).all(axis=1))
            if not len(kept):
                return True
            totals = totals.take(parents[kept], axis=0) + core.values.take(options[kept], axis=0)
            if len(kept) > _FEW_STATES:
                # Whatever completes a dominated state completes the one that dominates it, and no worse.
                undominated = non_dominated(totals, self.deadline)
                kept = kept[undominated]
                totals = totals[undominated]
            used = used.take(kept, axis=0)
            stages.append(_Stage(group, parents[kept], options[kept]))

        feasible = np.flatnonzero((totals[:, 1:] <= core.caps).all(axis=1))
        if not len(feasible):
            return True
        best = feasible[totals[feasible, 0].argmin()]
        # A design that is turned down may have dominated one that would not be, so then nothing is settled.
        return finds.offer(core.rows[_design(core, stages, best)])

    def _spend(self, states: int) -> bool:
        self.states_left = self.states_left - states if states <= _MOST_STATES else 0
        return self.states_left > 0


def _extensions(counts: Array, first_option: int) -> tuple[Array, Array]:
    """Each state with as many of a group's first options as its count says: the states, and the options."""
    parents = np.repeat(np.arange(len(counts)), counts)
    first_of_parent = counts.cumsum() - counts
    options = np.arange(first_option, first_option + len(parents)) - first_of_parent[parents]
    return parents, options


def _design(core: Core, stages: list[_Stage], state: int) -> Array:
    picks = core.starts.copy()
    for stage in reversed(stages):
        picks[stage.group] = stage.options[state]
        state = stage.parents[state]
    return picks


def _bounds(core: Core, target: float) -> _Bounds:
    weights = _bounding_weights(core)
    weighed = core.values @ weights
    lightest = core.least(weighed)
    most = np.append(target, core.caps)
    rounding = ROUNDING * (np.abs(most) @ weights + np.abs(lightest).sum(axis=0))
    room = most @ weights - lightest.sum(axis=0) + rounding
    room[0] = min(room[0], core.budget)
    excess = weighed - lightest[core.owners]
    excess[:, 0] = core.reduced_costs
    return _Bounds(excess, room)


def _bounding_weights(core: Core) -> Array:
    """In columns: the best multipliers, perturbed ones, and each limit alone.

    The multipliers that are best for a whole design are seldom best for what a state has left to fill.
    """
    multipliers = core.weights[1:]
    objective_spread, limit_spreads = core.spreads[0], core.spreads[1:]
    # A limit that has no price yet is perturbed on the scale at which it would trade against the objective.
    exchange_rates = np.divide(objective_spread, limit_spreads, out=np.zeros(len(core.caps)), where=limit_spreads > 0)
    scales = np.where(multipliers > 0, multipliers, exchange_rates)
    perturbed = np.maximum(multipliers + _perturbations(len(multipliers)) * scales, 0.0)
    with_objective = np.column_stack([np.full(len(perturbed), core.weights[0]), perturbed])
    limits_alone = np.eye(len(core.weights))[1:]
    return np.vstack([with_objective, limits_alone]).T


@lru_cache
def _perturbations(limits: int) -> Array:
    """Fixed relative changes to the multipliers: none, then each size in several directions and their opposites."""
    directions_each = min(2 * limits, _MOST_DIRECTIONS)
    sizes = np.repeat(_PERTURBATIONS, directions_each)
    directions = np.random.default_rng(0).normal(size=(len(sizes), limits))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    changes = directions * sizes[:, None]
    return np.vstack([np.zeros(limits), changes, -changes])
