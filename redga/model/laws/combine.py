"""One filling's chances, from a law's tables.

These functions keep to the Python that numba compiles. A filling is the component in each of the first `size`
places of `parts`, with like components side by side.
"""

from typing import NamedTuple

from redga.model.arithmetic import Floats, FloatTable, Indexed, Integers, k_out_of_n


class LawTables(NamedTuple):
    """Lists in the evaluator, and arrays in a kernel."""

    # By subsystem.
    k: Integers
    optional: Integers
    has_spares: Integers
    enough: Integers
    first_part: Integers
    # By component, counting on from one subsystem to the next.
    works: Floats
    fails: Floats
    next_level: Indexed[Integers]
    copies: Indexed[FloatTable]
    unmixed_works: FloatTable  # by count, with the best split
    unmixed_fails: FloatTable


def filling_chances(
    laws: LawTables, subsystem: int, parts: Integers, size: int, scratch: FloatTable
) -> tuple[float, float]:
    """Reliability and unreliability, with the best split into running and spare parts.

    `scratch` has three rows of `Law.scratch_width`.
    """
    first = laws.first_part[subsystem]
    if laws.has_spares[subsystem] and size > 0 and parts[0] == parts[size - 1]:
        return laws.unmixed_works[first + parts[0]][size], laws.unmixed_fails[first + parts[0]][size]
    if laws.enough[subsystem] > 0:
        return _by_levels(laws, first, laws.enough[subsystem], parts, size, scratch)
    works, fails = scratch[0], scratch[1]
    for place in range(size):
        works[place] = laws.works[first + parts[place]]
        fails[place] = laws.fails[first + parts[place]]
    return k_out_of_n(laws.k[subsystem], size, works, fails, scratch[2])


def _by_levels(
    laws: LawTables, first: int, enough: int, parts: Integers, size: int, scratch: FloatTable
) -> tuple[float, float]:
    """Different components are independent, so their supplies are convolved one component at a time."""
    chances, grown = scratch[0], scratch[1]
    for level in range(enough + 1):
        chances[level] = 0.0
    chances[0] = 1.0
    count = 0
    for place in range(size):
        count += 1
        if place + 1 == size or parts[place + 1] != parts[place]:
            row = first + parts[place]
            add_copies(chances, laws.copies[row][count], count, laws.next_level[row], enough, grown)
            chances, grown = grown, chances
            count = 0
    too_little = 0.0
    for level in range(enough):
        too_little += chances[level]
    return chances[enough], too_little


def add_copies(chances: Floats, working: Floats, most: int, next_level: Integers, enough: int, grown: Floats) -> None:
    """Put into `grown` the chance of each level, after adding copies of which j work with chance `working[j]`."""
    for level in range(enough + 1):
        grown[level] = 0.0
    for level in range(enough + 1):
        reached = level
        for copies in range(most + 1):
            grown[reached] = grown[reached] + chances[level] * working[copies]
            reached = next_level[reached]


def shortfall(laws: LawTables, subsystem: int, parts: Integers, size: int) -> int:
    """The least number of parts that the filling lacks to be allowed; 0 exactly when it lacks none."""
    if size == 0 and laws.optional[subsystem]:
        return 0
    missing = max(0, laws.k[subsystem] - size)
    if laws.enough[subsystem] == 0 or missing > 0:
        return missing
    level = 0
    for place in range(size):
        level = laws.next_level[laws.first_part[subsystem] + parts[place]][level]
    return 0 if level == laws.enough[subsystem] else 1
