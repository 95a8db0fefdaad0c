"""The core of a knapsack: the few options that a design near the Lagrangian bound can hold.

With multipliers on the limits, an option's *reduced cost* is its priced value less the least in its group.
Every design then has

    objective = Lagrangian bound + its options' reduced costs + its slack, priced by the multipliers,

and in a feasible one no term after the bound is negative. So the reduced costs of a design that reaches a
target add up to no more than the gap between that target and the bound.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from redga.exact.knapsack.multipliers import Knapsack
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


class Abandoned(Exception):
    """Raised by whoever is offered a design, to end a proof that is no longer wanted."""


class Finds(Protocol):
    """Where a search of a core takes the designs that it finds."""

    @property
    def cutoff(self) -> float:
        """The highest objective that is still worth finding. It falls as designs are accepted."""

    def offer(self, rows: Array) -> bool:
        """Whether the design, given as rows of the whole knapsack, is accepted. The model has the last word."""
