"""Steps of hot loops that compile to vector or bit instructions, which numba does not find for loops this short.

These are the plain twins, which say what each does; `intrinsics` has what is compiled in their place. That checks
no bounds, so callers pad their arrays to whole blocks.
"""

import ctypes

import numpy as np
from numpy.typing import NDArray

COUNT_BLOCK = 16
COMPARE_BLOCK = 8
SUM_BLOCK = 4


def padded(length: int, block: int) -> int:
    """The length, rounded up to whole blocks."""
    return -(-length // block) * block


def count_smaller(keys: NDArray[np.int64], start: int, key: int) -> int:
    """How many of the COUNT_BLOCK keys from `start` are below `key`."""
    return int(np.count_nonzero(keys[start : start + COUNT_BLOCK] < key))


def differing_columns(table: NDArray[np.uint32], one: int, other: int, start: int) -> int:
    """A bit for each of the COMPARE_BLOCK columns from `start` at which two rows differ, lowest bit first."""
    return sum(1 << bit for bit in range(COMPARE_BLOCK) if table[one, start + bit] != table[other, start + bit])


def sum_rows(table: NDArray[np.float64], rows: NDArray[np.uint32], start: int, totals: NDArray[np.float64]) -> None:
    """Add up the chosen rows, in order, over the SUM_BLOCK columns from `start`, into those columns of `totals`."""
    columns = slice(start, start + SUM_BLOCK)
    totals[columns] = 0.0
    for row in rows:
        totals[columns] += table[row, columns]


def trailing_zeros(bits: int) -> int:
    """The position of the lowest bit that is set. There must be one."""
    return int(bits & -bits).bit_length() - 1


def float_bits(value: float) -> int:
    """The 64 bits of a float, as a signed integer."""
    return int(np.float64(value).view(np.int64))


def call_native(address: int, first: int, second: int) -> None:
    """Call the C function at this address with two words. A kernel reads the system's clock in this way."""
    ctypes.CFUNCTYPE(None, ctypes.c_int64, ctypes.c_int64)(int(address))(int(first), int(second))
