"""Affine arithmetic on many boxes at once: the vector form of `formulas.planes`, which also tracks what is undefined.

Within a box, each reliability is its middle plus half its width times a coordinate from -1 to 1. A `Band` holds a
quantity between two parallel planes in those coordinates, which close in on it as the square of the box's width.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from redga.exact.pareto import Array
from redga.model import arithmetic
from redga.model.ledger import Step

# Relative, at each step: more than its rounding, and than what `arithmetic.add` may move a sum by.
_NOISE = 6e-15
# A defined value is finite, so this stands for an open end.
_LARGEST = float(np.finfo(float).max)
_SMALLEST = math.ulp(0.0)
_LARGEST_EXPONENT = 709.0
_OVERFLOW = math.exp(_LARGEST_EXPONENT)


class Band(NamedTuple):
    """Where it is defined, a value is within `error` of `middle + coordinates @ slopes`, and from `low` to `high`."""

    middle: Array
    slopes: Array  # a row for each coordinate
    error: Array
    low: Array
    high: Array

    @property
    def size(self) -> Array:
        return np.asarray(np.maximum(-self.low, self.high))

    def negated(self) -> "Band":
        return Band(-self.middle, -self.slopes, self.error, -self.high, -self.low)


# A plain array is the model's own value, which is the same throughout each box.
Value = Band | Array


class Calculator:
    """Call it with floating-point warnings off. It notes the boxes in which a step is undefined, or may be."""

    def __init__(self, boxes: int, dimensions: int) -> None:
        self.flat = np.zeros((dimensions, boxes))
        self.undefined = np.zeros(boxes, bool)
        self.doubtful = np.zeros(boxes, bool)
        self.edges = np.zeros((dimensions, boxes), bool)  # where the caller notes which coordinate is in doubt

    def variable(self, dimension: int, low: Array, high: Array) -> Band:
        slopes = self.flat.copy()
        slopes[dimension] = (high - low) / 2
        return Band((low + high) / 2, slopes, np.spacing(high), low, high)

    def band(self, value: Value) -> Band:
        return value if isinstance(value, Band) else Band(value, self.flat, np.zeros(len(value)), value, value)

    def run(self, steps: list[Step], slots: list[Value]) -> None:
        for operation, target, left, right in steps:
            slots[target] = self.operate(operation, slots[left], slots[right])

    def operate(self, operation: int, left: Value, right: Value) -> Value:
        if not (isinstance(left, Band) or isinstance(right, Band)):
            return self._exactly(operation, left, right)
        band = self.band(left)
        match operation:
            case arithmetic.ADD:
                return self.add(band, self.band(right))
            case arithmetic.SUBTRACT:
                return self.add(band, self.band(right).negated())
            case arithmetic.MULTIPLY:
                return self.multiply(left, right)
            case arithmetic.DIVIDE:
                return self.multiply(left, self.operate(arithmetic.POWER, right, np.full(len(band.low), -1.0)))
            case arithmetic.POWER:
                return self._varying_power(band, right) if isinstance(right, Band) else self._power(band, right)
            case arithmetic.EXP:
                return self.curve(np.exp, self.within(band, -_LARGEST, _LARGEST_EXPONENT))
            case arithmetic.LOG:
                return self.curve(np.log, self.within(band, _SMALLEST))
            case arithmetic.SQRT:
                return self.curve(np.sqrt, self.within(band, 0.0))
        return left

    def _exactly(self, operation: int, left: Array, right: Array) -> Array:
        """Boxes come in runs with the same operands, and each run is worked out once."""
        is_first = np.ones(len(left), bool)
        is_first[1:] = (left[1:] != left[:-1]) | (right[1:] != right[:-1])
        firsts = map(partial(arithmetic.operate, operation), left[is_first].tolist(), right[is_first].tolist())
        values = np.array(list(firsts))[is_first.cumsum() - 1]
        self.undefined |= np.isnan(values)
        return np.asarray(values)

    def within(self, band: Band, least: Array | float, most: float = _LARGEST) -> Band:
        """A value outside this domain makes a design infeasible."""
        self.undefined |= (band.high < least) | (band.low > most)
        self.doubtful |= (band.low < least) | (band.high > most)
        return clipped(band, least, most)

    def add(self, left: Band, right: Band) -> Band:
        low = left.low + right.low - _NOISE * (np.abs(left.low) + np.abs(right.low))
        high = left.high + right.high + _NOISE * (np.abs(left.high) + np.abs(right.high))
        error = left.error + right.error + _NOISE * (left.size + right.size)
        return self._settled(left.middle + right.middle, left.slopes + right.slopes, error, low, high)

    def multiply(self, one: Value, other: Value) -> Band:
        """About the middles a and b, xy = ab + b(x - a) + a(y - b) + (x - a)(y - b)."""
        left, right = self.band(one), self.band(other)
        ends = np.array([left.low * right.low, left.low * right.high, left.high * right.low, left.high * right.high])
        slopes = left.slopes * right.middle + right.slopes * left.middle
        error = left.error * np.abs(right.middle) + right.error * np.abs(left.middle)
        if left is one and right is other:
            error += _radius(left.slopes, left.error) * _radius(right.slopes, right.error)
        return self._settled(left.middle * right.middle, slopes, error, ends.min(axis=0), ends.max(axis=0))

    def log_sum(self, left: Band, right: Band) -> Band:
        """log(exp(left) + exp(right))"""
        excess = self.curve(partial(np.logaddexp, 0.0), self.add(right, left.negated()))
        low, high = np.logaddexp(left.low, right.low), np.logaddexp(left.high, right.high)
        return self._settled(*self.add(left, excess)[:3], low - _NOISE, high + _NOISE)

    def curve(self, function: Callable[[Array], Array], argument: Band) -> Band:
        """For a function that is monotone over the argument's span, and convex or concave.

        It lies on one side of its secant, and nowhere further from it than twice as far as at the middle.
        """
        return self._settled(*_along_secant(function, argument))

    def _power(self, base: Band, exponent: Array) -> Band:
        base = self.within(base, np.where(exponent % 1 == 0, -_LARGEST, 0.0))
        middle, slopes, error, low, high = _along_secant(lambda value: (value + 0.0) ** exponent, base)
        meets_zero = (base.low < 0) & (base.high >= 0)
        if meets_zero.any():
            is_even = exponent % 2 == 0
            has_pole = meets_zero & (exponent < 0)
            error = np.where(has_pole | (meets_zero & ~is_even), np.inf, error)
            low = np.where(meets_zero & is_even & (exponent > 0), 0.0, np.where(has_pole & ~is_even, -np.inf, low))
            high = np.where(has_pole, np.inf, high)
        self.undefined |= low > _OVERFLOW
        return self._settled(middle, slopes, error, low, high)

    def _varying_power(self, base: Band, exponent: Band) -> Band:
        """A base of 0 gives 0 or 1, and one below 0 gives a value only at whole exponents."""
        logarithm = self.multiply(exponent, self.curve(np.log, clipped(base, _SMALLEST)))
        middle, slopes, error, low, high = _along_secant(np.exp, logarithm)
        self.doubtful |= base.low <= 0
        low = np.where(base.low > 0, low, np.where(base.low == 0, 0.0, -np.inf))
        high = np.where(base.low >= 0, high, np.inf)
        return self._settled(middle, slopes, np.where(base.low > 0, error, np.inf), low, high)

    def _settled(self, middle: Array, slopes: Array, error: Array, low: Array, high: Array) -> Band:
        """With room for rounding. The planes narrow the span, and give way to it where it is the narrower."""
        radius = _radius(slopes, error)
        noise = _NOISE * (np.abs(middle) + radius)
        error, radius = error + noise, radius + noise
        # fmax and fmin pass over the NaN of an overflow.
        low = np.fmin(np.fmax(np.fmax(low - _NOISE * np.abs(low), middle - radius), -_LARGEST), _LARGEST)
        high = np.fmax(np.fmin(np.fmin(high + _NOISE * np.abs(high), middle + radius), _LARGEST), -_LARGEST)
        self.doubtful |= (high > _OVERFLOW) | (low < -_OVERFLOW)
        half_width = high / 2 - low / 2
        is_flat = ~(error < half_width)
        if is_flat.any():
            middle = np.where(is_flat, low / 2 + high / 2, middle)
            slopes = np.where(is_flat, 0.0, slopes)
            error = np.where(is_flat, half_width + _NOISE * np.abs(middle), error)
        return Band(middle, slopes, error, low, high)


def clipped(band: Band, least: Array | float, most: float = _LARGEST) -> Band:
    """For a value that is known to be within these."""
    low, high = (np.minimum(np.maximum(end, least), most) for end in (band.low, band.high))
    return Band(band.middle, band.slopes, band.error, low, high)


def _radius(slopes: Array, error: Array) -> Array:
    return np.asarray(np.abs(slopes).sum(axis=0) + error)


def _along_secant(function: Callable[[Array], Array], argument: Band) -> Band:
    low, high = argument.low, argument.high
    at_low, at_middle, at_high = function(np.array([low, low / 2 + high / 2, high]))
    slope = (at_high - at_low) / np.maximum(high - low, _SMALLEST)
    half_bulge = at_middle - (at_low + at_high) / 2
    middle = at_low + slope * (argument.middle - low) + half_bulge
    error = np.abs(slope) * (argument.error + _NOISE * argument.size) + np.abs(half_bulge)
    error += _NOISE * (np.abs(at_low) + np.abs(at_high))
    return Band(middle, slope * argument.slopes, error, np.minimum(at_low, at_high), np.maximum(at_low, at_high))
