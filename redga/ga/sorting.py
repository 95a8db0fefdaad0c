"""Ranking without allocation."""

import numpy as np

from redga.compiler import inline
from redga.compiler.vectors import COUNT_BLOCK, count_smaller, float_bits
from redga.ga.arrays import Indices, Ints

# Up to here, counting the smaller keys in vector registers beats any sort that branches.
_COUNTING_LIMIT = 400
MOST_LABELS = 2**16
_LABEL_MASK = MOST_LABELS - 1
_LARGEST_KEY = 2**63 - 1


def new_keys(count: int) -> Ints:
    return np.zeros(count + COUNT_BLOCK, np.int64)


@inline
def rank_key(value: float, label: int) -> int:
    """An integer that sorts as `value` does, to 11 digits, and breaks ties by a label below 65,536."""
    # Rounded rather than cut, so that noise on either side of a whole number ties with it.
    bits = float_bits(value) + _LABEL_MASK // 2
    ordered = bits ^ ((bits >> 63) & _LARGEST_KEY)  # the bits of negative floats sort backward
    return (ordered & ~_LABEL_MASK) | label


def sort_labels(keys: Ints, count: int, labels: Indices) -> None:
    """Write the labels of the first `count` keys in the keys' order."""
    if count > _COUNTING_LIMIT:
        _shell_sort(keys, count)
        for place in range(count):
            labels[place] = keys[place] & _LABEL_MASK
        return
    for padding in range(COUNT_BLOCK):
        keys[count + padding] = _LARGEST_KEY
    for place in range(count):
        rank = start = 0
        while start < count:
            rank += count_smaller(keys, start, keys[place])
            start += COUNT_BLOCK
        labels[rank] = keys[place] & _LABEL_MASK


def _shell_sort(keys: Ints, count: int) -> None:
    gap = count
    while gap > 1:
        gap = gap // 3 + 1
        for place in range(gap, count):
            key, hole = keys[place], place
            while hole >= gap and keys[hole - gap] > key:
                keys[hole] = keys[hole - gap]
                hole -= gap
            keys[hole] = key
