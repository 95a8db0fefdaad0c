"""The non-dominated rows of a table in which lower is better."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from redga.exact.budget import Deadline

Array = NDArray[Any]

# Relative. Sums that are equal on paper differ by less. It is far below the model's tolerance, since a design
# is compared many times as it is built up, and may lose this much each time.
NOISE = 1e-14

_LARGEST_BATCH = 2048
_ROWS_AT_ONCE = 16384
_ROWS_WORTH_SIEVING = 3000
_MOST_COLUMNS_TO_SIEVE = 3


def ranks_of(values: Array, tolerance: float = NOISE) -> Array:
    """Each column as ranks. Values within the relative tolerance may share one."""
    return np.array([_ranks(column, tolerance) for column in values.T], np.int64).reshape(values.shape[::-1]).T


def _ranks(values: Array, tolerance: float) -> Array:
    if not len(values):
        return values
    order = np.argsort(values)
    ranks = np.empty(len(values), np.int64)
    ranks[order] = _cluster_numbers(values[order], tolerance)
    return ranks


def _cluster_numbers(rising: Array, tolerance: float) -> Array:
    """Near ties can chain, so a cluster that grows wider than the tolerance is cut at its widest gaps."""
    gaps = np.diff(rising, prepend=rising[0])
    allowed = tolerance * np.abs(rising)
    begins = gaps > allowed
    begins[0] = True
    while True:
        starts = np.flatnonzero(begins)
        numbers = begins.cumsum() - 1
        too_wide = rising[np.append(starts[1:], len(rising)) - 1] - rising[starts] > allowed[starts]
        if not too_wide.any():
            return np.asarray(numbers)
        inner_gaps = np.where(begins, 0.0, gaps)
        widest = np.maximum.reduceat(inner_gaps, starts)
        begins |= too_wide[numbers] & (inner_gaps > widest[numbers] / 2)


def best_of_equals(scores: Array, keys: Array, wanted: int = 1) -> Array:
    """The `wanted` rows of least score among each set of rows whose keys are equal."""
    ranks = ranks_of(keys)
    order = np.lexsort([scores, *ranks.T])
    kept = np.ones(len(order), bool)
    kept[wanted:] = (ranks[order[wanted:]] != ranks[order[:-wanted]]).any(axis=1)
    return order[kept]


def best_layers(values: Array, deadline: Deadline, layers: int) -> Array:
    """The non-dominated rows, then those of the rest, and so on. Any other row has `layers` that are as good."""
    kept = non_dominated(values, deadline)
    for _ in range(layers - 1):
        if len(kept) == len(values):
            break
        rest = np.delete(np.arange(len(values)), kept)
        kept = np.append(kept, rest[non_dominated(values[rest], deadline)])
    return kept


def non_dominated(values: Array, deadline: Deadline, tolerance: float = NOISE) -> Array:
    """The indices of the non-dominated rows, one for each distinct point."""
    if len(values) < 2:
        return np.arange(len(values))
    rows = sieved(values)
    ranks = ranks_of(values.take(rows, axis=0), tolerance)
    return np.asarray(rows[_of_two_columns(ranks) if ranks.shape[1] == 2 else _by_leaders(ranks, deadline)])


def is_quick_to_filter(values: Array) -> bool:
    """Whether the time of `non_dominated` grows only with the rows, and not also with those that it keeps."""
    fractional_columns = sum(not _is_whole(column) for column in values.T)
    return values.shape[1] <= 2 or (values.shape[1] <= _MOST_COLUMNS_TO_SIEVE and fractional_columns <= 1)


def _is_whole(column: Array) -> bool:
    return bool((column == np.rint(column)).all())


def sieved(values: Array) -> Array:
    """The rows that survive a quick test, without sorting: none scores less in a cell that is surely as good."""
    if len(values) <= _ROWS_WORTH_SIEVING or not 1 < values.shape[1] <= _MOST_COLUMNS_TO_SIEVE:
        return np.arange(len(values))
    columns = list(np.ascontiguousarray(values.T))
    are_whole = list(map(_is_whole, columns))
    score = are_whole.index(False) if False in are_whole else 0
    scores = columns.pop(score)
    del are_whole[score]
    side = math.ceil(len(values) ** (1 / len(columns)))
    cells = np.zeros(len(values), np.intp)
    surely_as_good = 0  # how far back such a cell lies
    for column, is_whole in zip(columns, are_whole, strict=True):
        least = column.min()
        span = column.max() - least
        is_exact = is_whole and span < side  # then a cell holds one value
        places = column - least if is_exact else (column - least) / (span or 1.0) * (side - 1)
        cells = cells * (side + 1) + places.astype(np.intp) + 1
        surely_as_good = surely_as_good * (side + 1) + (0 if is_exact else 1)
    best = np.full([side + 1] * len(columns), math.inf)
    np.minimum.at(best.ravel(), cells, scores)
    for axis in range(len(columns)):
        np.minimum.accumulate(best, axis=axis, out=best)
    return np.flatnonzero(scores <= best.ravel()[cells - surely_as_good])


def hull_vertices(hazards: Array, prices: Array, steepest: float) -> Array:
    """Those that are cheapest when a unit of hazard costs something from 0 to `steepest`; most reliable first."""
    order = sieved(np.column_stack([hazards, prices]))
    order = order[np.lexsort([prices[order], hazards[order]])]
    lowest_so_far = np.minimum.accumulate(prices[order])
    order = order[np.append(True, lowest_so_far[1:] < lowest_so_far[:-1])]
    while len(order) > 1:
        x, y = hazards[order], prices[order]
        with np.errstate(over="ignore"):
            slopes = (y[:-1] - y[1:]) / (x[1:] - x[:-1])
        # A point that is no lower than the chord between its neighbours is no vertex.
        is_convex = slopes[:-1] > slopes[1:]
        if is_convex.all():
            return np.asarray(order[np.count_nonzero(slopes > steepest) :])
        order = order[np.concatenate([[True], is_convex, [True]])]
    return np.asarray(order)


def _of_two_columns(ranks: Array) -> Array:
    order = np.argsort(ranks[:, 0] * len(ranks) + ranks[:, 1])
    least_so_far = np.minimum.accumulate(ranks[order, 1])
    return np.asarray(order[np.append(True, least_so_far[1:] < least_so_far[:-1])])


def _by_leaders(ranks: Array, deadline: Deadline) -> Array:
    # In this order a row can be dominated only by an earlier one.
    remaining = np.argsort((ranks / (ranks.max(axis=0) + 1)).sum(axis=1), kind="stable")
    kept, size = [], 256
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
