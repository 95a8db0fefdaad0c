"""Ranking without allocation."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from redga.ga.jit import inline, routine
from redga.ga.rng import Array

# Up to here, counting the smaller keys in vector registers beats any sort that branches.
_COUNTING_LIMIT = 400
_BLOCK = 16
_LABEL_MASK = 2**16 - 1
_LARGEST_KEY = 2**63 - 1


def new_keys(count: int) -> Array:
    return np.zeros(count + _BLOCK, np.int64)


@inline
def rank_key(value: float, label: int) -> Any:
    """An integer that sorts as `value` does, to 11 digits, and breaks ties by a label below 65,536."""
    bits = np.float64(value).view(np.int64)
    return ((bits ^ ((bits >> 63) & _LARGEST_KEY)) & ~_LABEL_MASK) | label


@routine
def sort_labels(keys: Array, count: int, labels: Array) -> None:
    """Write the labels of the first `count` keys in the keys' order."""
    if count > _COUNTING_LIMIT:
        shell_sort(keys, count)
        for place in range(count):
            labels[place] = keys[place] & _LABEL_MASK
        return
    for padding in range(_BLOCK):
        keys[count + padding] = _LARGEST_KEY
    for place in range(count):
        rank = start = 0
        while start < count:
            rank += _count_smaller(keys, start, keys[place])
            start += _BLOCK
        labels[rank] = keys[place] & _LABEL_MASK


@intrinsic  # type: ignore[untyped-decorator]
def _count_smaller(_: Any, keys: Any, start: Any, key: Any) -> Any:
    """How many of keys[start : start + _BLOCK] are below `key`, in one vector comparison."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        word = ir.IntType(64)
        vector = ir.VectorType(word, _BLOCK)
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        block = builder.load(builder.bitcast(builder.gep(data, [arguments[1]]), vector.as_pointer()), align=8)
        first_lane = builder.insert_element(vector(None), arguments[2], word(0))
        repeated = builder.shuffle_vector(first_lane, first_lane, ir.VectorType(ir.IntType(32), _BLOCK)(None))
        smaller = builder.bitcast(builder.icmp_signed("<", block, repeated), ir.IntType(_BLOCK))
        return builder.ctpop(builder.zext(smaller, word))

    return types.int64(keys, types.int64, types.int64), generate


@routine
def shell_sort(keys: Array, count: int) -> None:
    gap = count
    while gap > 1:
        gap = gap // 3 + 1
        for place in range(gap, count):
            key, hole = keys[place], place
            while hole >= gap and keys[hole - gap] > key:
                keys[hole] = keys[hole - gap]
                hole -= gap
            keys[hole] = key
