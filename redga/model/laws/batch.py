"""The chances of many fillings of one subsystem at once. A filling here is a row of counts, one for each component."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from redga.model.arithmetic import CERTAIN_FAILURE, k_out_of_n
from redga.model.laws.combine import add_copies
from redga.model.laws.common_cause import working_copies
from redga.model.laws.demand import next_levels
from redga.model.subsystem import Subsystem

Counts = NDArray[np.integer]
Chances = NDArray[np.float64]

# Up to this many places in all, plain fillings are quickest to take a part at a time.
_FEW_PLACES = 20_000


class BatchChances(NamedTuple):
    works: Chances
    fails: Chances
    sufficient: NDArray[np.bool_]  # whether the filling has no shortfall


def hazards_of(works: Chances, fails: Chances) -> Chances:
    """`arithmetic.hazard_of`, for arrays."""
    if (fails < 0.5).all():
        return -np.log1p(-fails)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(fails < 0.5, -np.log1p(-fails), np.minimum(-np.log(works), CERTAIN_FAILURE))


def probabilities_at(hazards: Chances) -> tuple[Chances, Chances]:
    """`arithmetic.probabilities_of`, for arrays."""
    return np.exp(-hazards), np.abs(np.expm1(-hazards))


def batch_chances(subsystem: Subsystem, counts: Counts) -> BatchChances:
    """What `combine.filling_chances` and `combine.shortfall` give, for each row."""
    sizes = np.einsum("ij->i", counts)
    if subsystem.is_plain and len(counts) * subsystem.n_max <= _FEW_PLACES:
        works, fails = _part_by_part(subsystem, counts)
    elif _has_few_to_spare(subsystem):
        failures = _failure_chances(subsystem, counts)
        tolerated = np.arange(len(failures))[:, None] <= sizes - subsystem.k
        works, fails = failures.sum(axis=0, where=tolerated), failures.sum(axis=0, where=~tolerated)
    else:
        levels = _level_chances(subsystem, counts)
        works, fails = levels[-1], levels[:-1].sum(axis=0)
    if subsystem.standby:
        tables = subsystem.law.tables
        unmixed = counts.max(axis=1) == sizes
        cells = counts[unmixed].argmax(axis=1), sizes[unmixed]
        works[unmixed] = np.array(tables.unmixed_works)[cells]
        fails[unmixed] = np.array(tables.unmixed_fails)[cells]
    if subsystem.demand is None:
        sufficient = sizes >= subsystem.k
    else:
        sufficient = _full_supply(subsystem, counts) == subsystem.law.enough
    return BatchChances(works, fails, sufficient | (sizes == 0) if subsystem.optional else sufficient)


def weaknesses(subsystem: Subsystem, counts: Counts) -> Chances:
    """A row for each of these unfinished fillings, with all of its parts running.

    Of two fillings of one size, if one's row is nowhere higher, then it is at least as reliable and as sufficient,
    whatever other types of component are added to both. A column is the hazard of falling short of some supply.
    """
    counts_failures = _has_few_to_spare(subsystem)
    chances = _failure_chances(subsystem, counts)[::-1] if counts_failures else _level_chances(subsystem, counts)
    falls_short = chances[:-1].cumsum(axis=0)
    reaches = chances[:0:-1].cumsum(axis=0)[::-1]
    hazards = hazards_of(reaches, falls_short)
    if subsystem.demand is not None:
        return np.vstack([hazards, -_full_supply(subsystem, counts)]).T
    # With few places left, only the supplies nearest to enough can still decide the subsystem.
    places_left = subsystem.n_max - counts.sum(axis=1)
    distance = np.arange(len(hazards))[:: 1 if counts_failures else -1]
    return np.where(distance[:, None] <= places_left, hazards, 0.0).T


def _part_by_part(subsystem: Subsystem, counts: Counts) -> tuple[Chances, Chances]:
    """An empty place counts as a part that never works."""
    parts = _parts_by_place(counts.astype(np.int16).tobytes(), counts.shape[1], subsystem.n_max)
    works = np.array([*(part.reliability for part in subsystem.components), 0.0]).take(parts)
    fails = np.array([*(part.unreliability for part in subsystem.components), 1.0]).take(parts)
    enough, too_few = k_out_of_n(subsystem.k, subsystem.n_max, works, fails, [0.0] * subsystem.k)
    return np.asarray(enough), np.asarray(too_few)


@lru_cache(maxsize=64)  # many subsystems have the same fillings
def _parts_by_place(counts: bytes, components: int, places: int) -> Counts:
    ends = np.frombuffer(counts, np.int16).reshape(-1, components).cumsum(axis=1)
    return np.asarray((ends <= np.arange(places)[:, None, None]).sum(axis=2))


def _has_few_to_spare(subsystem: Subsystem) -> bool:
    """Then it is quicker to count the parts that fail than those that work."""
    return subsystem.demand is None and subsystem.n_max - subsystem.k + 1 < subsystem.k


def _level_chances(subsystem: Subsystem, counts: Counts) -> Chances:
    """By level (see `demand`), then filling: the chance that the parts, all running, supply exactly that."""
    tables = []
    for index, component in enumerate(subsystem.components):
        working = _working(subsystem, index)
        tables.append(_lumped(working, subsystem.needed(component)))
    return _convolved(tables, subsystem.law.next_level or next_levels(subsystem), counts)


def _failure_chances(subsystem: Subsystem, counts: Counts) -> Chances:
    """By number, then filling: the chance that exactly so many parts fail. The last is for more than any can spare."""
    too_many = subsystem.n_max - subsystem.k + 1
    numbers = np.arange(subsystem.n_max + 1)
    # For each count and number failed. A negative number of survivors wraps round to a chance of 0.
    survivors = numbers[:, None] - numbers
    tables = []
    for index in range(len(subsystem.components)):
        working = _working(subsystem, index)
        tables.append(_lumped(working[numbers[:, None], survivors], too_many))
    one_more = [*range(1, too_many + 1), too_many]
    return _convolved(tables, [one_more] * len(tables), counts)


def _working(subsystem: Subsystem, index: int) -> Chances:
    copies = subsystem.law.copies
    return np.array(copies[index] if copies else working_copies(subsystem.components[index], subsystem))


def _lumped(table: Chances, most: int) -> Chances:
    """With the chances of `most` copies and of any more in one column."""
    return np.add.reduceat(table, np.arange(min(most + 1, table.shape[1])), axis=1)


def _convolved(tables: list[Chances], next_level: list[list[int]], counts: Counts) -> Chances:
    """Each component has a table, by count, of the chances that 0, 1, 2... of its copies raise the level."""
    last_level = len(next_level[0]) - 1
    chances = np.zeros((last_level + 1, len(counts)))
    chances[0] = 1.0
    for table, steps, column in zip(tables, next_level, counts.T, strict=True):
        if column.any():
            grown = np.empty_like(chances)
            add_copies(chances, table.T.take(column, axis=1), table.shape[1] - 1, steps, last_level, grown)
            chances = grown
    return chances


def _full_supply(subsystem: Subsystem, counts: Counts) -> Counts:
    """The level while every part works."""
    levels = np.zeros(len(counts), np.int64)
    for next_level, column in zip(np.array(subsystem.law.next_level), counts.T, strict=True):
        for copy in range(column.max(initial=0)):
            levels = np.where(copy < column, next_level[levels], levels)
    return levels
