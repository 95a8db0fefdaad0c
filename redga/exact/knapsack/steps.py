"""Totals that move in whole steps, as costs in cents do. Their caps and targets can be rounded down."""

import math

import numpy as np

from redga.exact.criteria import ROUNDING
from redga.exact.pareto import Array
from redga.model.arithmetic import TOLERANCE

_MOST_DECIMALS = 6
# Past this many steps, rounding noise could pass for a fraction of one.
_MOST_STEPS = 1e10


def common_step(values: Array) -> float:
    """The largest decimal step that all the values are multiples of, or 0. No value is rounded to it."""
    largest = np.abs(values).max()
    sample = values[:: len(values) // 8 + 1].tolist()
    for decimals in range(_MOST_DECIMALS + 1):
        if largest * 10**decimals >= _MOST_STEPS:
            break
        if all(math.isclose(round(value, decimals), value) for value in sample):
            scaled = values * 10**decimals
            whole = np.rint(scaled)
            if (np.abs(scaled - whole) <= ROUNDING * np.abs(whole)).all():
                return float(np.gcd.reduce(whole.astype(np.int64)) / 10**decimals)
    return 0.0


def cutoff_below(total: float, offset: float, step: float) -> float:
    """The highest total whose score, the total plus the offset, is better by more than rounding noise."""
    if math.isinf(total):
        return total
    noise = max(TOLERANCE * abs(total + offset), ROUNDING * abs(total), math.ulp(0.0))
    if step and abs(math.remainder(total, step)) <= noise:
        noise = max(noise, step / 2)
    return round_down(total - noise, step)


def round_down(value: float, step: float) -> float:
    """The most that a sum of multiples of `step` can be without passing `value`, with room for rounding."""
    if not step or abs(value) > 10 * _MOST_STEPS * step:
        return value
    rounded = math.floor(value / step + 1e-3) * step
    return min(value, rounded + 2 * ROUNDING * abs(rounded) + ROUNDING * step)
