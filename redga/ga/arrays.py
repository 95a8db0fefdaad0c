"""The kinds of array that the kernels use, and the loops that stand in for numpy's operations on them."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
# Genes and options. Unsigned, since numba then leaves out its test for an index that counts from the end.
Indices = NDArray[np.uint32]
Words = NDArray[np.uint64]
Flags = NDArray[np.bool_]

Item = TypeVar("Item", bound=np.generic)


def clear(values: NDArray[Item]) -> None:
    for place in range(len(values)):
        values[place] = 0


def copy(source: NDArray[Item], target: NDArray[Item]) -> None:
    """As many items as the target has."""
    for place in range(len(target)):
        target[place] = source[place]


def add_to(total: Floats, values: Floats) -> None:
    for place in range(len(total)):
        total[place] += values[place]
