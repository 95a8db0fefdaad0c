"""What interval arithmetic can tell of the formulas without a design: their range, and how a total moves them."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from redga.model import arithmetic
from redga.model.ledger import FIRST_RESOURCE, HAZARD, Step
from redga.model.problem import Problem


class Range(NamedTuple):
    """Of one ledger slot, over every design in which it is defined."""

    low: float = -math.inf
    high: float = math.inf
    # As one column moves, the others staying the same.
    may_rise: bool = False
    may_fall: bool = False
    may_become_undefined: bool = False
    # The size of the terms that may have cancelled in it. Its rounding noise is relative to that, not to itself.
    cancelled: float = 0.0

    @property
    def size(self) -> float:
        return max(-self.low, self.high)

    @property
    def moves(self) -> bool:
        return self.may_rise or self.may_fall


def subsystem_ranges(problem: Problem) -> list[Range]:
    """One for each slot of any subsystem's ledger."""
    ledger = problem.ledger
    ranges = [Range(value, value) for value in ledger.blank]
    ranges[ledger.count_slot] = Range(0.0, max(subsystem.n_max for subsystem in problem.subsystems))
    for resource in range(len(problem.resources)):
        most = max(sub.n_max * part.amounts[resource] for sub in problem.subsystems for part in sub.components)
        ranges[FIRST_RESOURCE + resource] = Range(0.0, most)
    for column in range(FIRST_RESOURCE + len(problem.resources), ledger.first_term):
        ranges[column] = Range(0.0, math.inf)
    _run(ledger.subsystem_steps, ranges)
    return ranges


def system_ranges(problem: Problem) -> list[Range]:
    """One for each slot of the system's ledger."""
    ledger = problem.ledger
    ranges = subsystem_ranges(problem)
    for column in range(ledger.columns):
        if not ledger.takes_max[column]:
            ranges[column] = _total(ranges[column], len(problem.subsystems))
    ranges[HAZARD] = Range(0.0, math.inf)
    _run(ledger.system_steps, ranges)
    return ranges


def within(steps: list[Step], ranges: list[Range], known: Mapping[int, Range]) -> list[Range]:
    """The ranges again, with more known of some columns."""
    ranges = [known.get(slot, before) for slot, before in enumerate(ranges)]
    _run(steps, ranges)
    return ranges


def moved(steps: list[Step], ranges: list[Range], column: int, sign: int) -> list[Range]:
    """The ranges again, with how each slot may answer as this column rises (1) or falls (-1)."""
    return within(steps, ranges, {column: ranges[column]._replace(may_rise=sign > 0, may_fall=sign < 0)})


def _total(term: Range, count: int) -> Range:
    cancelled = min(-term.low, term.high) if term.low < 0 < term.high else 0.0
    return Range(count * term.low, count * term.high, cancelled=count * _if_finite(cancelled))


def _run(steps: list[Step], ranges: list[Range]) -> None:
    for operation, target, left, right in steps:
        operands = ranges[left], ranges[right]
        ranges[target] = _inheriting(range_of(operation, *operands), *operands)


def _inheriting(result: Range, *operands: Range) -> Range:
    """What is computed from an undefined value is undefined."""
    return result._replace(may_become_undefined=any(slot.may_become_undefined for slot in (result, *operands)))


def range_of(operation: int, left: Range, right: Range) -> Range:
    match operation:
        case arithmetic.SURVIVAL:
            return Range(math.exp(-left.high), math.exp(-left.low), left.may_fall, left.may_rise)
        case arithmetic.FAILURE:
            return Range(-math.expm1(-left.low), -math.expm1(-left.high), left.may_rise, left.may_fall)
        case arithmetic.ADD:
            return _sum(left, right)
        case arithmetic.SUBTRACT:
            return _sum(left, _product(right, Range(-1.0, -1.0)))
        case arithmetic.MULTIPLY:
            return _product(left, right)
        case arithmetic.DIVIDE:
            reciprocal = _reciprocal(right)
            return _inheriting(_product(left, reciprocal), reciprocal)
        case arithmetic.POWER:
            return _power(left, right)
        case arithmetic.COPY:
            return left
        case arithmetic.EXP | arithmetic.LOG | arithmetic.SQRT:
            return _rising_function(operation, left, left)
    return _anything(left.moves or right.moves)


def _sum(left: Range, right: Range) -> Range:
    cancelled = left.cancelled + right.cancelled
    if left.low < 0 < right.high or right.low < 0 < left.high:
        cancelled += _if_finite(min(left.size, right.size))
    may_rise = left.may_rise or right.may_rise
    may_fall = left.may_fall or right.may_fall
    return Range(left.low + right.low, left.high + right.high, may_rise, may_fall, cancelled=cancelled)


def _product(left: Range, right: Range) -> Range:
    corners = [_times(one, other) for one in (left.low, left.high) for other in (right.low, right.high)]
    may_rise = may_fall = False
    # The product rule: each factor's change counts with the sign of the other factor.
    for factor, other in ((left, right), (right, left)):
        may_rise |= (factor.may_rise and other.high > 0) or (factor.may_fall and other.low < 0)
        may_fall |= (factor.may_fall and other.high > 0) or (factor.may_rise and other.low < 0)
    cancelled = _if_finite(_times(left.cancelled, right.size) + _times(right.cancelled, left.size))
    overflows = math.isinf(max(map(abs, corners))) and math.isfinite(max(left.size, right.size))
    return Range(min(corners), max(corners), may_rise, may_fall, overflows and (may_rise or may_fall), cancelled)


def _reciprocal(divisor: Range) -> Range:
    if divisor.low > 0 or divisor.high < 0:
        return Range(1 / divisor.high, 1 / divisor.low, divisor.may_fall, divisor.may_rise)
    if divisor.low == 0 < divisor.high:
        return Range(1 / divisor.high, math.inf, divisor.may_fall, divisor.may_rise, divisor.may_fall)
    return _anything(divisor.moves)


def _power(base: Range, exponent: Range) -> Range:
    if exponent.low != exponent.high and base.low > 0:
        logarithm = _product(exponent, _rising_function(arithmetic.LOG, base, base))
        return _inheriting(_rising_function(arithmetic.EXP, logarithm, logarithm), logarithm)
    if base.low < 0 and exponent.low == exponent.high and exponent.low % 2 == 0:
        base = _magnitude(base)
    if base.low < 0 or exponent.low != exponent.high:
        return _anything(base.moves or exponent.moves)
    if exponent.low < 0:
        inverse = _rising_function(arithmetic.POWER, base, Range(-exponent.low, -exponent.low))
        return _inheriting(_reciprocal(inverse), inverse)
    return _rising_function(arithmetic.POWER, base, exponent)


def _magnitude(value: Range) -> Range:
    if value.high <= 0:
        return Range(-value.high, -value.low, value.may_fall, value.may_rise)
    return Range(0.0, value.size, value.moves, value.moves)


def _rising_function(operation: int, argument: Range, exponent: Range) -> Range:
    """Each of these is defined on one interval, so an argument can leave it only past an end that is undefined."""
    at_low = arithmetic.operate(operation, argument.low, exponent.low)
    at_high = arithmetic.operate(operation, argument.high, exponent.low)
    leaves = (math.isnan(at_low) and argument.may_fall) or (math.isnan(at_high) and argument.may_rise)
    least_value = -math.inf if operation == arithmetic.LOG else 0.0
    low = least_value if math.isnan(at_low) else at_low
    high = math.inf if math.isnan(at_high) else at_high
    return Range(low, high, argument.may_rise, argument.may_fall, leaves)


def _anything(moves: bool) -> Range:
    return Range(may_rise=moves, may_fall=moves, may_become_undefined=moves)


def _times(one: float, other: float) -> float:
    """An infinite end stands for finite values, so its product with 0 is 0."""
    return one * other if one and other else 0.0


def _if_finite(size: float) -> float:
    return size if math.isfinite(size) else 0.0
