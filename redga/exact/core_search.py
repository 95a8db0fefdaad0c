"""Every design of a knapsack that could reach a target, by dynamic programming over its core.

A design's objective is the Lagrangian bound, plus its options' reduced costs, plus the price of its slack.
So only options whose reduced cost is within the gap between bound and target can take part: the *core*.
Partial designs are dropped when a bound, under any of several nearby multipliers, puts the target out of
their reach, or when another dominates them.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from redga.exact.budget import Deadline
from redga.exact.criteria import ROUNDING as ROUNDING
from redga.exact.multipliers import Knapsack
from redga.exact.pareto import Array, non_dominated

_WORTH_FILTERING = 400
_SPREADS = (0.003, 0.01, 0.03, 0.1, 0.3, 1.0)
_GROWTH = 8
_MOST_RETURNED = 200


class Plan(NamedTuple):
    width: int  # the most partial designs held
    # Subsystems with a near tie go last to keep a full search small, or first to find some design sooner.
    ties_first: bool


class Found(NamedTuple):
    designs: Array  # rows of picks, best first
    complete: bool  # False if partial designs were dropped for want of room


@lru_cache
def _nudges(limits: int) -> Array:
    """Fixed relative changes to the multipliers: none, then each spread in several directions."""
    directions = np.random.default_rng(0).normal(size=(len(_SPREADS), min(2 * limits, 6), limits))
    directions /= np.linalg.norm(directions, axis=2, keepdims=True)
    nudges = (directions * np.array(_SPREADS)[:, None, None]).reshape(len(_SPREADS) * directions.shape[1], limits)
    return np.vstack([np.zeros(limits), nudges, -nudges])


def _bounding_weights(core: Knapsack, weights: Array) -> Array:
    """Columns of weights: first those that bound the objective, then one for each limit alone."""
    spreads = core.spreads
    natural = np.divide(spreads[0], spreads[1:], out=np.zeros(len(core.caps)), where=spreads[1:] > 0)
    multipliers = weights[1:] + _nudges(len(core.caps)) * np.where(weights[1:] > 0, weights[1:], natural)
    nearby = np.column_stack([np.ones(len(multipliers)), np.maximum(multipliers, 0.0)])
    return np.vstack([nearby, np.eye(len(weights))[1:]]).T


def search_core(core: Knapsack, weights: Array, target: float, plan: Plan, deadline: Deadline) -> Found:
    """Within a subsystem, the core's rows must rise in reduced cost."""
    width = plan.width
    bounding = _bounding_weights(core, weights)
    priced = core.values @ bounding
    least, starts = core.least(priced), core.starts
    sizes = np.diff(starts, append=len(priced))
    goal = np.append(target, core.caps)
    room = goal @ bounding - least.sum(axis=0) + ROUNDING * (np.abs(goal) @ bounding + np.abs(least).sum(axis=0))
    losses = priced - least[core.owners]
    free = np.flatnonzero(sizes > 1)
    free = free[np.argsort(losses[starts[free] + 1, 0], kind="stable")][:: 1 if plan.ties_first else -1]

    totals = core.values[starts[sizes == 1]].sum(axis=0, keepdims=True)
    spent, trail, complete = np.zeros((1, len(room))), [], True
    for subsystem in free.tolist():
        deadline.check()
        start = starts[subsystem]
        counts = losses[start : start + sizes[subsystem], 0].searchsorted(room[0] - spent[:, 0], "right")
        if counts.sum() > _GROWTH * width:
            order = _most_promising(spent, room, len(core.caps))
            counts[order[counts[order].cumsum() > _GROWTH * width]], complete = 0, False
        parents = np.repeat(np.arange(len(counts)), counts)
        rows = np.arange(start, start + len(parents)) - (counts.cumsum() - counts)[parents]
        spent = spent.take(parents, axis=0) + losses.take(rows, axis=0)
        kept = np.flatnonzero((spent <= room).all(axis=1))
        totals = totals.take(parents[kept], axis=0) + core.values.take(rows[kept], axis=0)
        if len(kept) > _WORTH_FILTERING:
            best = non_dominated(totals, deadline)
            if len(best) > width:
                best, complete = best[_most_promising(spent[kept[best]], room, len(core.caps))[:width]], False
            kept, totals = kept[best], totals[best]
        spent = spent.take(kept, axis=0)
        trail.append((subsystem, parents[kept].astype(np.int32), rows[kept].astype(np.int32)))
        if not len(kept):
            break

    states = np.flatnonzero((totals[:, 1:] <= core.caps).all(axis=1))
    states = states[np.argsort(totals[states, 0], kind="stable")][:_MOST_RETURNED]
    designs = np.tile(starts, (len(states), 1))
    for subsystem, parents, rows in reversed(trail):
        designs[:, subsystem], states = rows[states], parents[states]
    return Found(designs, complete)


def _most_promising(spent: Array, room: Array, limits: int) -> Array:
    """Partial designs in order of their strongest bound on the objective."""
    return np.argsort((spent - room)[:, : len(room) - limits].max(axis=1), kind="stable")
