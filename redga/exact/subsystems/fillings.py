"""The ways to fill one subsystem, as rows of counts, less some that no best design needs."""

import math
from functools import lru_cache

import numpy as np

from redga.exact.budget import Deadline, TooLarge
from redga.exact.criteria import Criteria
from redga.exact.pareto import Array, best_layers
from redga.model.laws.batch import weaknesses
from redga.model.ledger import FIRST_RESOURCE
from redga.model.problem import Problem
from redga.model.subsystem import Subsystem

# Of one subsystem: the unfinished fillings that survive pruning, and the counts in all that are listed at once.
MAX_FILLINGS = 150_000
_MAX_CELLS = 30_000_000
# Fewer fillings than this are quicker to list than to prune.
_FEW = 1500


def has_few_fillings(subsystem: Subsystem, mixing: bool) -> bool:
    with_every_size = math.comb(subsystem.n_max + len(subsystem.components), subsystem.n_max)
    return with_every_size <= _FEW or not subsystem.may_mix(mixing)


def all_fillings(subsystem: Subsystem, mixing: bool) -> Array:
    """Those of k parts or more. Some may fall short of a demand."""
    fillings = _all_fillings(subsystem.stock, subsystem.k, subsystem.n_max, subsystem.may_mix(mixing))
    return np.vstack([fillings, _nothing(subsystem.stock)]) if subsystem.optional else fillings


def amounts_of(subsystem: Subsystem, fillings: Array) -> Array:
    return np.asarray(fillings @ np.array([part.amounts for part in subsystem.components]))


@lru_cache(maxsize=64)
def _all_fillings(stock: tuple[int, ...], fewest: int, most: int, mixing: bool) -> Array:
    fillings = _nothing(stock)
    if not mixing:
        return np.vstack([_extended(fillings, part, stock[part], fewest, most) for part in range(len(stock))])
    for part in range(len(stock)):
        fillings = _extended(fillings, part, stock[part], fewest - sum(stock[part + 1 :]), most)
    return fillings


def _nothing(stock: tuple[int, ...]) -> Array:
    return np.zeros((1, len(stock)), np.int16)


def _extended(fillings: Array, component: int, stock: int, fewest: int, most: int) -> Array:
    """Each filling with 0 to `stock` of the component added, where that gives a size from `fewest` to `most`."""
    sizes = fillings.sum(axis=1, dtype=np.int16)[:, None] + np.arange(stock + 1, dtype=np.int16)
    rows, copies = np.nonzero((sizes >= max(fewest, 0)) & (sizes <= most))
    grown = fillings[rows]
    grown[:, component] = copies
    return grown


class Pruner:
    """Builds a large subsystem's fillings one component at a time, dropping unfinished ones as it goes.

    One unfinished filling replaces another of the same size if it uses no more of anything, and is no weaker. That
    holds under common cause too, since the components still to come are of other types, and so independent of both.
    Where a formula might reward using more, the amounts must be equal.
    """

    def __init__(self, problem: Problem, criteria: Criteria, deadline: Deadline) -> None:
        self.criteria = criteria
        self.deadline = deadline
        resources = len(problem.resources)
        self.weights = criteria.weights[:, FIRST_RESOURCE : FIRST_RESOURCE + resources]
        self.weights = self.weights[self.weights.any(axis=1)]
        if problem.ledger.subsystem_steps or not criteria.separable:
            self.weights = np.vstack([np.eye(resources), -np.eye(resources)])
        limits = np.array([problem.limits.get(name, math.inf) for name in problem.resources])
        self.spare = limits * (1 + 1e-9) - sum(map(_least_amounts, problem.subsystems))

    def fillings(self, subsystem: Subsystem) -> Array:
        allowance = self.spare + _least_amounts(subsystem)
        stock = subsystem.stock
        to_come = self._useful_components(subsystem)
        fillings = _nothing(stock)
        while to_come:
            self.deadline.check()
            if len(fillings) > _FEW:
                fillings = self._pruned(subsystem, fillings)
            component = to_come.pop(0)
            fewest = subsystem.k - sum(stock[later] for later in to_come)
            copies = min(stock[component], subsystem.n_max - fewest) + 1
            if len(fillings) > MAX_FILLINGS or len(fillings) * copies * len(stock) > _MAX_CELLS:
                raise TooLarge(f"subsystem {subsystem.name} has too many fillings that no other dominates")
            fillings = _extended(fillings, component, stock[component], fewest, subsystem.n_max)
            fillings = fillings[(amounts_of(subsystem, fillings) <= allowance).all(axis=1)]
        # The pruning took every part to be running. An unmixed filling may do better, with spares.
        if subsystem.standby or subsystem.optional:
            is_mixed = fillings.max(axis=1) < fillings.sum(axis=1)
            fillings = np.vstack([fillings[is_mixed], all_fillings(subsystem, mixing=False)])
        return fillings

    def _useful_components(self, subsystem: Subsystem) -> list[int]:
        """Those that no component in full stock can stand in for, most reliable first."""
        keys = np.array(
            [[part.hazard, -(part.capacity or 0.0), *self.weights @ part.amounts] for part in subsystem.components]
        )
        order: list[int] = np.lexsort(keys.T[::-1]).tolist()
        # Under common cause, a worse part earns its place by being different.
        if subsystem.variety_pays or self.criteria.reliability_may_harm or self.criteria.designs_wanted > 1:
            return order
        useful, stand_ins = [], list[int]()
        for index in order:
            if not (keys[stand_ins] <= keys[index]).all(axis=1).any():
                useful.append(index)
                if subsystem.stock[index] == subsystem.n_max:
                    stand_ins.append(index)
        return useful

    def _pruned(self, subsystem: Subsystem, fillings: Array) -> Array:
        if self.criteria.reliability_may_harm:
            return fillings
        sizes = fillings.sum(axis=1)
        weakness = weaknesses(subsystem, fillings)
        usage = amounts_of(subsystem, fillings) @ self.weights.T
        kept = []
        for size in np.unique(sizes).tolist():
            rows = np.flatnonzero(sizes == size)
            keys = np.hstack([weakness[rows], usage[rows]])
            kept.append(rows[best_layers(keys, self.deadline, self.criteria.designs_wanted)])
        return fillings[np.concatenate(kept)]


def _least_amounts(subsystem: Subsystem) -> Array:
    return np.asarray(subsystem.n_min * np.min([part.amounts for part in subsystem.components], axis=0))
