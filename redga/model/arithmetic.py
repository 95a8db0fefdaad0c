"""Reliability and formula arithmetic.

Apart from `complement`, these functions keep to the Python that numba compiles, and write only into buffers that
they are given. So the same code serves the model (on lists), the GA's kernels (on arrays) and the exact solver (on
lists of arrays, many designs at once).

A *hazard* here is the cumulative hazard -log R. It adds up over subsystems in series, and near R = 1 it
equals the unreliability to full precision.
"""

import math
from decimal import Decimal
from typing import Protocol, TypeVar

Item = TypeVar("Item")
Row = TypeVar("Row", covariant=True)


class Indexed(Protocol[Row]):
    """A list in the model, an array in a kernel."""

    def __len__(self) -> int: ...
    def __getitem__(self, index: int, /) -> Row: ...


class Buffer(Indexed[Item], Protocol[Item]):
    def __setitem__(self, index: int, value: Item, /) -> None: ...


Integers = Indexed[int]
Floats = Buffer[float]
FloatTable = Indexed[Floats]

# Stands in for -log 0, so that sums and differences of hazards stay finite.
CERTAIN_FAILURE = 1e6

# Relative. Well above the rounding of a long sum, well below any difference that a user means.
TOLERANCE = 1e-12

ADD, SUBTRACT, MULTIPLY, DIVIDE, POWER, EXP, LOG, SQRT, COPY, SURVIVAL, FAILURE, HAZARD_OF = range(12)
_LARGEST_EXPONENT = 709.0


def with_tolerance(limit: float) -> float:
    """The largest value that still meets `limit`, or still ties with it."""
    return limit + TOLERANCE * abs(limit)


def is_better(score: float, other: float) -> bool:
    """Whether `score` is lower than `other` by more than rounding noise."""
    return with_tolerance(score) < other or score == -math.inf


def hazard_of(reliability: float, unreliability: float) -> float:
    """-log R, from whichever of the pair holds it precisely."""
    if unreliability < 0.5:
        return -math.log1p(-unreliability)
    return -math.log(reliability) if reliability > 0.0 else CERTAIN_FAILURE


def probabilities_of(hazard: float) -> tuple[float, float]:
    """Reliability and unreliability."""
    return math.exp(-hazard), abs(math.expm1(-hazard))


def complement(probability: float) -> float:
    """1 - p in decimal, as the user wrote p: the complement of 0.999 is 0.001, not 0.0010000000000000009."""
    return float(1 - Decimal(repr(probability)))


def k_out_of_n(k: int, n: int, works: Indexed[float], fails: Indexed[float], exactly: Floats) -> tuple[float, float]:
    """Reliability and unreliability of n unlike components, of which k must work.

    `exactly` gets the chances that 0 to k - 1 work. Nothing is subtracted, so both results keep full precision.
    """
    for working in range(k):
        exactly[working] = 0.0
    exactly[0] = 1.0
    enough = 0.0
    for part in range(n):
        enough += exactly[k - 1] * works[part]
        for working in range(k - 1, 0, -1):
            exactly[working] = exactly[working] * fails[part] + exactly[working - 1] * works[part]
        exactly[0] = exactly[0] * fails[part]
    too_few = 0.0
    for working in range(k):
        too_few += exactly[working]
    return enough, too_few


def network(
    nodes: Indexed[Integers], works: Indexed[float], fails: Indexed[float], up: Floats, down: Floats
) -> tuple[float, float]:
    """Reliability and unreliability of a decision diagram, given those of its subsystems.

    `up` and `down` are scratch space, two longer than `nodes`; `redga.model.structures.path_diagram` has the layout.
    """
    up[0], down[0] = 0.0, 1.0
    up[1], down[1] = 1.0, 0.0
    for node in range(len(nodes)):
        subsystem, if_failed, if_working = nodes[node][0], nodes[node][1], nodes[node][2]
        up[node + 2] = fails[subsystem] * up[if_failed] + works[subsystem] * up[if_working]
        down[node + 2] = fails[subsystem] * down[if_failed] + works[subsystem] * down[if_working]
    return up[len(nodes) + 1], down[len(nodes) + 1]


def network_flow(
    nodes: Indexed[Integers],
    works: Indexed[float],
    fails: Indexed[float],
    flows: Indexed[float],
    up: Floats,
    down: Floats,
    scratch: Floats,
) -> float:
    """The sum of each subsystem's flow times its Birnbaum importance. `network` has filled `up` and `down`."""
    scratch[0], scratch[1] = 0.0, 0.0
    for node in range(len(nodes)):
        subsystem, if_failed, if_working = nodes[node][0], nodes[node][1], nodes[node][2]
        further = fails[subsystem] * scratch[if_failed] + works[subsystem] * scratch[if_working]
        scratch[node + 2] = further + flows[subsystem] * deciding(up, down, if_failed, if_working)
    return scratch[len(nodes) + 1]


def deciding(up: Floats, down: Floats, if_failed: int, if_working: int) -> float:
    """How much likelier the system is to work from one node than from the other, by the more precise pair."""
    return max(0.0, down[if_failed] - down[if_working] if down[if_working] < 0.5 else up[if_working] - up[if_failed])


def add(left: float, right: float) -> float:
    """The sum. Cancellation lays bare the operands' rounding, which no tolerance relative to the result can cover.

    So a sum that is a short decimal but for that rounding becomes the decimal: 6.000009 - 6 is 9e-6.
    """
    total, size = left + right, abs(left)
    if not (abs(total) < size / 16 and 1e-9 < size < 1e12):
        return total
    scale = math.pow(10.0, 12 - math.floor(math.log10(size)))  # 13 digits of the operands, and exact
    decimal = math.floor(total * scale + 0.5) / scale
    return decimal if abs(decimal - total) <= 4e-15 * size else total


def power(base: float, exponent: float) -> float:
    if math.isnan(base) or math.isnan(exponent):
        return math.nan
    if base == 0.0:
        return math.nan if exponent < 0.0 else math.pow(0.0, exponent)
    if (base < 0.0 and exponent % 1.0 != 0.0) or exponent * math.log(abs(base)) > _LARGEST_EXPONENT:
        return math.nan
    return math.pow(base, exponent)


def operate(operation: int, left: float, right: float) -> float:
    """One step of a formula. NaN means undefined, and spreads to all that is computed from it."""
    if operation == ADD:
        value = add(left, right)
    elif operation == SUBTRACT:
        value = add(left, -right)
    elif operation == MULTIPLY:
        value = left * right
    elif operation == DIVIDE:
        value = left / right if right != 0.0 else math.nan
    elif operation == POWER:
        value = power(left, right)
    elif operation == EXP:
        value = math.exp(left) if left <= _LARGEST_EXPONENT else math.nan
    elif operation == LOG:
        value = math.log(left) if left > 0.0 else math.nan
    elif operation == SQRT:
        value = math.sqrt(left) if left >= 0.0 else math.nan
    elif operation == SURVIVAL:
        value = math.exp(-left)
    elif operation == FAILURE:
        value = abs(math.expm1(-left))
    elif operation == HAZARD_OF:
        value = hazard_of(left, right)
    else:
        value = left
    return value if math.isfinite(value) else math.nan


def run_steps(steps: Indexed[Integers], slots: Floats) -> None:
    """Run rows of (operation, target, left, right), whose last three index `slots`."""
    for step in range(len(steps)):
        slots[steps[step][1]] = operate(steps[step][0], slots[steps[step][2]], slots[steps[step][3]])


def accumulate(total: float, value: float, takes_max: bool) -> float:
    """Add one subsystem to a system total. An undefined value stays undefined."""
    if not takes_max:
        return total + value
    return value if value > total or math.isnan(value) else total
