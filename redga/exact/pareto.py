"""The non-dominated rows of a table in which lower is better."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from redga.exact.budget import Deadline
from redga.model.arithmetic import is_better

Array = NDArray[Any]

_LARGEST_BATCH = 2048
_ROWS_AT_ONCE = 16384


def ranks_of(values: Array) -> Array:
    """Each column as ranks. Values that differ only by rounding noise share one."""
    ranks = np.empty(values.shape, np.int64)
    for column in range(values.shape[1]):
        distinct, inverse = np.unique(values[:, column], return_inverse=True)
        rises: Any = is_better(distinct[:-1], distinct[1:])  # type: ignore[arg-type]
        ranks[:, column] = np.concatenate([[0], np.cumsum(rises)])[inverse]
    return ranks


def best_of_equals(scores: Array, keys: Array) -> Array:
    """The row of least score among each set of rows whose keys are equal."""
    ranks = ranks_of(keys)
    order = np.lexsort([scores, *ranks.T])
    first = np.ones(len(order), bool)
    first[1:] = (ranks[order[1:]] != ranks[order[:-1]]).any(axis=1)
    return order[first]


def non_dominated(values: Array, deadline: Deadline) -> Array:
    """The indices of the non-dominated rows, one for each distinct point."""
    ranks = ranks_of(values)
    # In this order a row can be dominated only by an earlier one.
    remaining = np.argsort((ranks / (ranks.max(axis=0, initial=0) + 1)).sum(axis=1), kind="stable")
    kept, size = [remaining[:0]], 256
    while len(remaining):
        deadline.check()
        survives = ~_dominated_by_leaders(ranks[remaining], min(size, len(remaining)))
        kept.append(remaining[:size][survives[:size]])
        remaining = remaining[size:][survives[size:]]
        size = min(2 * size, _LARGEST_BATCH)
    return np.concatenate(kept)


def _dominated_by_leaders(ranks: Array, leaders: int) -> Array:
    """Whether an earlier row among the first `leaders` is at least as good in every column.

    Sets of leaders are bit masks, so a row meets 64 of them in one operation for each column.
    """
    numbers = np.arange(leaders)
    singles = np.zeros((leaders + 1, -(-leaders // 64)), np.uint64)
    singles[numbers + 1, numbers // 64] = np.uint64(1) << (numbers % 64).astype(np.uint64)
    columns = []
    for column in ranks.T:
        order = np.argsort(column[:leaders])
        at_most = np.cumsum(np.bincount(column[:leaders], minlength=column.max() + 1))[column]
        columns.append((np.bitwise_or.accumulate(singles[np.concatenate([[0], order + 1])]), at_most))
    earlier = np.bitwise_or.accumulate(singles)
    dominated = np.empty(len(ranks), bool)
    for start in range(0, len(ranks), _ROWS_AT_ONCE):
        stop = min(start + _ROWS_AT_ONCE, len(ranks))
        rivals = earlier.take(np.minimum(np.arange(start, stop), leaders), axis=0)
        for prefixes, at_most in columns:
            rivals &= prefixes.take(at_most[start:stop], axis=0)
        dominated[start:stop] = rivals.any(axis=1)
    return dominated
