"""The core of a knapsack: the few options that a design near the Lagrangian bound can hold.

With multipliers on the limits, an option's *reduced cost* is its priced value less the least in its group.
Every design then has

    objective = Lagrangian bound + its options' reduced costs + its slack, priced by the multipliers,

and in a feasible one no term after the bound is negative. So the reduced costs of a design that reaches a
target add up to no more than the gap between that target and the bound.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

import numpy as np

from redga.exact.budget import Deadline
from redga.exact.criteria import ROUNDING
from redga.exact.knapsack.multipliers import Knapsack, relax
from redga.exact.pareto import Array


@dataclass
class Core(Knapsack):
    """The options whose reduced cost is within a budget. In each group they rise in reduced cost, from 0."""

    rows: Array  # each option's row in the whole knapsack
    reduced_costs: Array
    weights: Array  # of the objective, then of each limit
    budget: float  # the most that a design's reduced costs may add up to

    @cached_property
    def free_groups(self) -> Array:
        """Those with a choice, the ones with the nearest tie first."""
        free = np.flatnonzero(self.sizes > 1)
        second_best = self.reduced_costs[self.starts[free] + 1]
        return free[np.argsort(second_best, kind="stable")]


def core_of(knapsack: Knapsack, weights: Array, reduced_costs: Array, budget: float) -> Core:
    rows = np.flatnonzero(reduced_costs <= budget)
    rows = rows[np.lexsort([reduced_costs[rows], knapsack.owners[rows]])]
    owners = knapsack.owners[rows]
    return Core(knapsack.values[rows], owners, knapsack.caps, rows, reduced_costs[rows], weights, budget)


def repriced(core: Core, target: float, deadline: Deadline) -> Core | None:
    """The core under the multipliers that best bound one limit, with the target as a limit in its place.

    Where the limits can barely be met, it is they that rule designs out, and this core is far smaller. The
    identity above holds under any weights, so it loses no design. None if no design is left.
    """
    if not len(core.caps):
        return core
    caps = np.append(target, core.caps)
    order = np.arange(len(caps))
    scarcest = 1 + int((core.weights * core.spreads)[1:].argmax())
    order[[0, scarcest]] = scarcest, 0
    relaxation = relax(Knapsack(core.values[:, order], core.owners, caps[order][1:]), deadline)
    weights = relaxation.weights[order]
    priced = core.values @ weights
    least = core.least(priced)
    gap = caps @ weights - least.sum() + ROUNDING * (np.abs(caps) @ weights + np.abs(least).sum())
    if gap < 0:
        return None
    smaller = core_of(core, weights, priced - least[core.owners], float(gap))
    return replace(smaller, rows=core.rows[smaller.rows])


class Abandoned(Exception):
    """Raised by whoever is offered a design, to end a proof that is no longer wanted."""


class Finds(Protocol):
    """Where a search of a core takes the designs that it finds."""

    @property
    def cutoff(self) -> float:
        """The highest objective that is still worth finding. It falls as designs are accepted."""

    def offer(self, rows: Array) -> bool:
        """Whether the design, given as rows of the whole knapsack, is accepted. The model has the last word."""
