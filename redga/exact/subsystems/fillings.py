"""The ways to fill one subsystem, as rows of counts, less some that no best design needs."""

import math
import operator
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from redga.exact.budget import Deadline, TooLarge
from redga.exact.criteria import Criteria
from redga.exact.pareto import Array, best_layers
from redga.exact.subsystems.parts import useful_parts
from redga.model.arithmetic import k_out_of_n
from redga.model.laws.batch import hazards_of, weaknesses
from redga.model.ledger import FIRST_RESOURCE, HAZARD
from redga.model.parts.component import Component
from redga.model.problem import Problem
from redga.model.subsystem import Subsystem

# Of one subsystem: the unfinished fillings that survive pruning, and the counts in all that are listed at once.
MAX_FILLINGS = 150_000
_MAX_CELLS = 30_000_000
# Numbers compared in one pruning: some seconds' worth.
_MOST_COMPARISONS = 2e10
# The fillings of vast subsystems that an impatient proof prunes in all: some seconds' worth too.
_IMPATIENT_FILLINGS = 2e6
# With a demand, a filling counts once for so many of its levels.
_LEVELS_AS_ONE = 5
# Fewer fillings than these are quicker to list than to prune, and to prune than to generate.
_FEW, _WORTH_PRUNING = 1500, 3500
_VAST = 10**7


def has_few_fillings(subsystem: Subsystem, mixing: bool) -> bool:
    return _with_every_size(subsystem) <= _FEW or not subsystem.may_mix(mixing)


def is_quick_to_list(subsystem: Subsystem, mixing: bool) -> bool:
    unmixed = subsystem.n_max * len(subsystem.components)
    return (_with_every_size(subsystem) if subsystem.may_mix(mixing) else unmixed) <= _WORTH_PRUNING


def is_vast(subsystem: Subsystem, mixing: bool) -> bool:
    return subsystem.may_mix(mixing) and _with_every_size(subsystem) > _VAST


def _with_every_size(subsystem: Subsystem) -> int:
    return math.comb(subsystem.n_max + len(subsystem.components), subsystem.n_max)


def can_generate(problem: Problem, subsystem: Subsystem) -> bool:
    """Whether `walk` knows its law: types fail apart, each by its `copies`, and each added unit uses the same."""
    if problem.is_listed(subsystem):
        return False
    if not subsystem.may_mix(problem.mixing) and (subsystem.standby or any(subsystem.installed)):
        return False
    if any(map(operator.gt, subsystem.kept, subsystem.stock)):
        return False
    return not any(subsystem.installed) or not (subsystem.may_remove or subsystem.variety_pays)


def all_fillings(subsystem: Subsystem, mixing: bool) -> Array:
    """Those that its rules allow. Some may fall short of a demand."""
    if sum(subsystem.stock) * len(subsystem.stock) > _MAX_CELLS:
        raise TooLarge(f"subsystem {subsystem.name} has too many fillings to list")
    sizes = subsystem.fewest_if_built, subsystem.n_max
    fillings = _all_fillings(subsystem.kept, subsystem.stock, *sizes, subsystem.may_mix(mixing))
    may_be_empty = subsystem.optional and not any(subsystem.kept)
    return np.vstack([fillings, _nothing(subsystem.stock)]) if may_be_empty else fillings


def amounts_of(subsystem: Subsystem, fillings: Array) -> Array:
    """With every part running."""
    each = np.array([part.amounts for part in subsystem.components])
    amounts = fillings @ each
    if paid := list(subsystem.paid):
        amounts[:, paid] = np.maximum(fillings - subsystem.installed, 0) @ each[:, paid]
    return np.asarray(amounts)


def plain_columns(subsystems: Sequence[Subsystem], fillings: Array) -> Array:
    """By subsystem and filling, up to the resources. All are plain, and have the same k and n_max."""
    k, n_max = subsystems[0].k, subsystems[0].n_max
    parts = np.array(
        [[(part.reliability, part.unreliability, *part.amounts) for part in sub.components] for sub in subsystems]
    )
    columns = np.zeros((len(subsystems), len(fillings), FIRST_RESOURCE + parts.shape[2] - 2))
    columns[:, :, FIRST_RESOURCE:] = fillings.astype(float) @ parts[:, :, 2:]
    # An empty place counts as a part that never works.
    by_place = (fillings.cumsum(axis=1) <= np.arange(n_max)[:, None, None]).sum(axis=2)
    works, fails = np.zeros((2, parts.shape[1] + 1, len(subsystems)))
    works[:-1], fails[:-1], fails[-1] = parts[:, :, 0].T, parts[:, :, 1].T, 1.0
    chances = k_out_of_n(k, n_max, works[by_place], fails[by_place], [0.0] * k)
    columns[:, :, HAZARD] = hazards_of(*map(np.asarray, chances)).T
    return columns


@lru_cache(maxsize=64)
def _all_fillings(kept: tuple[int, ...], stock: tuple[int, ...], fewest: int, most: int, mixing: bool) -> Array:
    fillings = _nothing(stock)
    copies = [range(least, count + 1) for least, count in zip(kept, stock, strict=True)]
    if not mixing:
        unmixed = [_extended(fillings, part, copies[part], fewest, most) for part in range(len(stock))]
        return np.vstack(
            [fillings[:0], *(rows for least, rows in zip(kept, unmixed, strict=True) if least == sum(kept))]
        )
    for part in range(len(stock)):
        fillings = _extended(fillings, part, copies[part], fewest - sum(stock[part + 1 :]), most)
    return fillings


def _nothing(stock: tuple[int, ...]) -> Array:
    return np.zeros((1, len(stock)), np.int16)


def _extended(fillings: Array, component: int, copies: range, fewest: int, most: int) -> Array:
    """Each filling with each number of copies of the component, where that gives a size from `fewest` to `most`."""
    sizes = fillings.sum(axis=1, dtype=np.int16)[:, None] + np.array(copies, np.int16)
    rows, places = np.nonzero((sizes >= max(fewest, 0)) & (sizes <= most))
    grown = fillings[rows]
    grown[:, component] = copies.start + places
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
        self.weights = criteria.resource_weights
        self.fillings_left = math.inf if deadline.patient else _IMPATIENT_FILLINGS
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
            fewest = subsystem.fewest_if_built - sum(stock[later] for later in to_come)
            copies = min(stock[component], subsystem.n_max - fewest) + 1
            if len(fillings) > MAX_FILLINGS or len(fillings) * copies * len(stock) > _MAX_CELLS:
                raise _too_many(subsystem)
            allowed = range(subsystem.kept[component], stock[component] + 1)
            fillings = _extended(fillings, component, allowed, fewest, subsystem.n_max)
            fillings = fillings[(amounts_of(subsystem, fillings) <= allowance).all(axis=1)]
        # The pruning took every part to be running. An unmixed filling may do better, with spares.
        if subsystem.standby or subsystem.optional:
            is_mixed = fillings.max(axis=1) < fillings.sum(axis=1)
            fillings = np.vstack([fillings[is_mixed], all_fillings(subsystem, mixing=False)])
        return fillings

    def _useful_components(self, subsystem: Subsystem) -> list[int]:
        """Most reliable first, where that is better."""
        if self.criteria.reliability_may_harm:
            return list(range(len(subsystem.components)))
        return useful_parts(subsystem, self.weights, self.criteria.designs_wanted)

    def _pruned(self, subsystem: Subsystem, fillings: Array) -> Array:
        if self.criteria.reliability_may_harm:
            return fillings
        sizes = fillings.sum(axis=1)
        levels = subsystem.law.enough if subsystem.demand else 1
        self.fillings_left -= (
            len(fillings) * math.ceil(levels / _LEVELS_AS_ONE) if is_vast(subsystem, mixing=True) else 0
        )
        comparisons = (np.bincount(sizes) ** 2.0).sum() * levels
        if self.fillings_left < 0 or len(fillings) * levels > _MAX_CELLS / 3 or comparisons > _MOST_COMPARISONS:
            raise _too_many(subsystem)
        weakness = weaknesses(subsystem, fillings)
        usage = amounts_of(subsystem, fillings) @ self.weights.T
        kept = []
        for size in np.unique(sizes).tolist():
            rows = np.flatnonzero(sizes == size)
            keys = np.hstack([weakness[rows], usage[rows]])
            kept.append(rows[best_layers(keys, self.deadline, self.criteria.designs_wanted)])
        return fillings[np.concatenate(kept)]


def _too_many(subsystem: Subsystem) -> TooLarge:
    return TooLarge(f"subsystem {subsystem.name} has too many fillings that no other dominates")


def _least_amounts(subsystem: Subsystem) -> Array:
    return np.asarray(subsystem.n_min * least_of_a_unit(subsystem, subsystem.components))


def least_of_a_unit(subsystem: Subsystem, parts: Sequence[Component]) -> Array:
    """Of each resource. An installed unit, or a spare, may use none."""
    least = np.min([part.amounts for part in parts], axis=0).astype(float)
    least[list(subsystem.running_only if subsystem.standby else ())] = 0.0
    least[list(subsystem.paid if any(part.installed for part in parts) else ())] = 0.0
    return np.asarray(least)
