"""Two parallel planes that hold each formula between them, over a box of the system's totals (affine arithmetic).

They close in on it as the square of the box's width. A max() has no slope, since it is no sum over the subsystems.
"""

import math
from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from redga.exact.formulas.ranges import Range, range_of
from redga.exact.pareto import Array
from redga.model import arithmetic
from redga.model.ledger import Ledger

# Relative, at each step: more than its rounding, and than what `arithmetic.add` may move a sum by.
_NOISE = 1e-14
_HUGE = 1e300
_TWO_OPERANDS = (arithmetic.ADD, arithmetic.SUBTRACT, arithmetic.MULTIPLY, arithmetic.DIVIDE, arithmetic.POWER)


class Planes(NamedTuple):
    """Where the slot is defined, it is from `slopes @ totals + low` to `slopes @ totals + high`, and within `span`."""

    slopes: Array
    low: float
    high: float
    span: Range


class Undefined(Exception):
    """Some formula is undefined throughout the box."""


def curved_columns(ledger: Ledger, slots: Collection[int]) -> list[int]:
    """Those in which one of these slots is not linear, so that only a narrow range of them gives close planes."""
    used = {column: {column} for column in range(ledger.columns)}
    curved = {column: {column} for column in range(ledger.columns) if ledger.takes_max[column]}
    for operation, target, left, right in ledger.system_steps:
        in_left, in_right = used.get(left, set()), used.get(right, set())
        used[target] = in_left | in_right
        is_scaling = operation == arithmetic.MULTIPLY and not (in_left and in_right)
        is_scaling |= operation == arithmetic.DIVIDE and not in_right
        is_linear = is_scaling or operation in (arithmetic.ADD, arithmetic.SUBTRACT)
        curved[target] = curved.get(left, set()) | curved.get(right, set()) if is_linear else used[target]
    return sorted({column for slot in slots for column in curved.get(slot, ())})


class Enclosure:
    """The planes of every slot of the ledger, by slot."""

    def __init__(self, ledger: Ledger, lows: Array, highs: Array) -> None:
        self.lows, self.highs = lows, highs
        self.flat = np.zeros(ledger.columns)
        planes = {slot: self._constant(Range(value, value)) for slot, value in enumerate(ledger.blank)}
        for column, unit in enumerate(np.eye(ledger.columns)):
            span = Range(float(lows[column]), float(highs[column]))
            planes[column] = self._constant(span) if ledger.takes_max[column] else Planes(unit, 0.0, 0.0, span)
        with np.errstate(all="ignore"):  # what overflows is dropped in `_settled`
            for operation, target, left, right in ledger.system_steps:
                planes[target] = self._step(operation, planes[left], planes[right])
        self.planes: Mapping[int, Planes] = planes

    def _constant(self, span: Range) -> Planes:
        return Planes(self.flat, span.low, span.high, span)

    def _step(self, operation: int, left: Planes, right: Planes) -> Planes:
        if _is_undefined(operation, left.span, right.span):
            raise Undefined
        if _is_point(left.span) and _is_point(right.span):
            value = arithmetic.operate(operation, left.span.low, right.span.low)
            if not (left.slopes.any() or right.slopes.any() or math.isnan(value)):
                return self._constant(Range(value, value))
        if operation == arithmetic.SUBTRACT:
            return self._step(arithmetic.ADD, left, _scaled(right, -1.0))
        if operation == arithmetic.DIVIDE:
            reciprocal = self._step(arithmetic.POWER, right, self._constant(Range(-1.0, -1.0)))
            return self._step(arithmetic.MULTIPLY, left, self._settled(reciprocal, reciprocal.span))
        span = range_of(operation, left.span, right.span)
        if operation == arithmetic.ADD:
            low = span.low - _NOISE * (abs(left.span.low) + abs(right.span.low))
            high = span.high + _NOISE * (abs(left.span.high) + abs(right.span.high))
            return self._settled(_sum(left, right), Range(low, high), self._size(left) + self._size(right))
        if operation == arithmetic.MULTIPLY:
            return self._settled(_product(left, right), span, self._size(left) * self._size(right))
        if operation == arithmetic.POWER and not _is_point(right.span) and left.span.low > 0:
            logarithm = self._step(arithmetic.MULTIPLY, right, self._step(arithmetic.LOG, left, left))
            return self._step(arithmetic.EXP, logarithm, logarithm)
        return self._settled(_curve(operation, left, right.span) or self._constant(span), span, span.size)

    def _size(self, planes: Planes) -> float:
        """Of the terms that make up a value."""
        return float(np.abs(planes.slopes) @ np.maximum(-self.lows, self.highs)) + max(-planes.low, planes.high)

    def _settled(self, planes: Planes, span: Range, terms: float = 0.0) -> Planes:
        """With room for rounding, and with the span narrowed to what the planes allow."""
        span = Range(min(span.low, _HUGE), max(span.high, -_HUGE))
        span = Range(span.low - _NOISE * abs(span.low), span.high + _NOISE * abs(span.high))
        if not span.low <= span.high:
            span = Range()
        noise = _NOISE * max(self._size(planes), terms)
        if not math.isfinite(noise + planes.low + planes.high):
            return self._constant(span)
        low, high = planes.low - noise, planes.high + noise
        ends = np.array([planes.slopes * self.lows, planes.slopes * self.highs])
        least, most = float(ends.min(axis=0).sum()) + low, float(ends.max(axis=0).sum()) + high
        return Planes(planes.slopes, low, high, Range(max(span.low, least), min(span.high, most)))


def _is_point(span: Range) -> bool:
    return span.low == span.high


def _is_undefined(operation: int, left: Range, right: Range) -> bool:
    is_root = operation == arithmetic.POWER and _is_point(right) and right.low % 1 != 0
    if operation == arithmetic.DIVIDE:
        return right.size == 0
    return left.high < 0 and (is_root or operation in (arithmetic.LOG, arithmetic.SQRT))


def _sum(left: Planes, right: Planes) -> Planes:
    return Planes(left.slopes + right.slopes, left.low + right.low, left.high + right.high, Range())


def _scaled(planes: Planes, factor: float, shift: float = 0.0) -> Planes:
    low, high = sorted([factor * planes.low, factor * planes.high])
    least, most = sorted([factor * planes.span.low, factor * planes.span.high])
    return Planes(factor * planes.slopes, low + shift, high + shift, Range(least, most))


def _product(left: Planes, right: Planes) -> Planes:
    """About the middles a and b, xy = bx + ay - ab + (x - a)(y - b), and the last term is within the half widths'."""
    a, b = (left.span.low + left.span.high) / 2, (right.span.low + right.span.high) / 2
    rest = (left.span.high - left.span.low) * (right.span.high - right.span.low) / 4
    linear = _sum(_scaled(left, b, -a * b), _scaled(right, a))
    return linear._replace(low=linear.low - rest, high=linear.high + rest)


def _curve(operation: int, argument: Planes, exponent: Range) -> Planes | None:
    """For a function that is convex or concave over the span; None for any other.

    It lies on one side of its secant, and nowhere further from it than twice as far as at the middle.
    """
    low, high = argument.span.low, argument.span.high
    if operation in _TWO_OPERANDS:
        is_even = exponent.low > 0 and exponent.low % 2 == 0
        if not _is_point(exponent) or (low < 0 < high and not is_even):
            return None
    at_low, at_middle, at_high = (arithmetic.operate(operation, x, exponent.low) for x in (low, (low + high) / 2, high))
    if not (math.isfinite(at_low + at_middle + at_high + high - low) and low < high):
        return None
    slope = (at_high - at_low) / (high - low)
    secant = _scaled(argument, slope, at_low - slope * low)
    bulge = 2 * at_middle - at_low - at_high
    noise = _NOISE * abs(slope) * argument.span.size
    return secant._replace(low=secant.low + min(bulge, 0.0) - noise, high=secant.high + max(bulge, 0.0) + noise)
