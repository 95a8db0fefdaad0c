"""Path sets as a binary decision diagram.

A diagram is an array of nodes (subsystem, next node if it has failed, next node if it works). Node 0 is
"the system fails", node 1 is "the system works", and the listed nodes count from 2. Each node refers only
to earlier ones, and the last is the root.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from redga.model.errors import InputError
from redga.model.structures.blocks import Paths

MAX_PATHS = 1000
MAX_NETWORK_SUBSYSTEMS = 200
MAX_NODES = 2_000_000
# Building a level costs its width times the square of the paths left; this bounds the total.
_MAX_WORK = 2e11
_BLOCK = 8192

Nodes = NDArray[np.uint32]
Flags = NDArray[np.bool_]


@lru_cache(maxsize=64)
def decision_diagram(paths: Paths) -> Nodes:
    """The smallest diagram over a few orders of the subsystems."""
    subsystems = max(map(max, paths)) + 1
    if len(paths) > MAX_PATHS or subsystems > MAX_NETWORK_SUBSYSTEMS:
        raise InputError(f"a network may have {MAX_PATHS:,} paths and {MAX_NETWORK_SUBSYSTEMS} subsystems")
    members = np.zeros((len(paths), subsystems), dtype=bool)
    for row, path in enumerate(paths):
        members[row, list(path)] = True
    # The diagram's size follows the number of distinct unfinished paths, which is cheap to count.
    orders = [list(range(subsystems)), _order_along(paths), _greedy_order(paths)]
    orders += [order[::-1] for order in orders]
    order = min(orders, key=lambda order: _unfinished_paths(paths, order))
    return _build(members[:, order], order)


def _masks(paths: Paths) -> set[int]:
    return {sum(1 << subsystem for subsystem in set(path)) for path in paths}


def _without(masks: set[int], subsystem: int) -> set[int]:
    return {mask & ~(1 << subsystem) for mask in masks}


def _unfinished_paths(paths: Paths, order: list[int]) -> int:
    masks, total = _masks(paths), 0
    for subsystem in order:
        masks = _without(masks, subsystem)
        total += len(masks)
    return total


def _order_along(paths: Paths) -> list[int]:
    """By mean position in the paths, which users tend to write from source to sink."""
    positions: dict[int, list[float]] = {}
    for path in paths:
        for position, subsystem in enumerate(path):
            positions.setdefault(subsystem, []).append((position + 0.5) / len(path))
    return sorted(positions, key=lambda subsystem: sum(positions[subsystem]) / len(positions[subsystem]))


def _greedy_order(paths: Paths) -> list[int]:
    """Next is the subsystem that merges the most paths, then the one on the most short paths."""
    masks, left, order = _masks(paths), sorted({subsystem for path in paths for subsystem in path}), []

    def merit(subsystem: int) -> tuple[int, float]:
        through = [mask for mask in masks if mask >> subsystem & 1]
        merged = sum(mask ^ (1 << subsystem) in masks for mask in through)
        return merged, sum(0.5 ** mask.bit_count() for mask in through)

    while left:
        order.append(max(left, key=merit))
        left.remove(order[-1])
        masks = _without(masks, order[-1])
    return order


def _distinct_rows(rows: Flags) -> tuple[Flags, NDArray[np.intp]]:
    """The distinct rows, and the index among them of each row."""
    packed = np.packbits(np.pad(rows, ((0, 0), (0, 1))), axis=1)
    whole = np.ascontiguousarray(packed).view(f"V{packed.shape[1]}").ravel()
    _, first, inverse = np.unique(whole, return_index=True, return_inverse=True)
    return rows[first], inverse


def _implied(states: Flags, contains: Flags) -> Flags:
    weights = contains.astype(np.float32)
    blocks = [states[at : at + _BLOCK].astype(np.float32) @ weights > 0 for at in range(0, len(states), _BLOCK)]
    return np.concatenate(blocks)


def _build(rests: Flags, order: list[int]) -> Nodes:
    """Decide the subsystems one level at a time.

    A state is the set of path rests that would each complete a working system. It includes every rest
    that contains another in the set, so two states are equal exactly when their futures are.
    """
    states = np.ones((1, len(rests)), dtype=bool)
    levels, size, work = [], 0, 0.0
    for _ in order:
        size += len(states)
        work += 2.0 * len(states) * len(rests) ** 2
        if size > MAX_NODES or work > _MAX_WORK:
            raise InputError(
                f"the paths are too tangled: their decision diagram would pass {MAX_NODES:,} nodes"
                f" or {_MAX_WORK:.0e} steps to build"
            )
        shorter, _ = _distinct_rows(rests[:, 1:])
        contains = rests[:, 1:].astype(np.float32) @ (~shorter).T.astype(np.float32) == 0
        both = np.concatenate([_implied(states & ~rests[:, 0], contains), _implied(states, contains)])
        states, successors = _distinct_rows(both)
        levels.append(successors.reshape(2, -1))
        rests = shorter
    return _numbered(order, levels, terminals=states[:, 0])


def _numbered(order: list[int], levels: list[NDArray[np.intp]], terminals: Flags) -> Nodes:
    """Number the states from the bottom up, skipping those where the subsystem makes no difference."""
    node_of, count, blocks = terminals.astype(np.int64), 2, []
    for subsystem, successors in zip(reversed(order), reversed(levels), strict=True):
        if_failed, if_working = node_of[successors]
        matters = if_failed != if_working
        node_of = np.where(matters, count - 1 + np.cumsum(matters), if_failed)
        blocks.append(np.column_stack([np.full(len(matters), subsystem), if_failed, if_working])[matters])
        count += len(blocks[-1])
    return np.concatenate(blocks).astype(np.uint32)
