"""The chances of many fillings of one subsystem at once. A filling here is a row of counts, one for each component."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from redga.model.laws.combine import add_copies
from redga.model.laws.common_cause import working_copies
from redga.model.laws.demand import next_levels
from redga.model.subsystem import Subsystem

Counts = NDArray[np.integer]
Chances = NDArray[np.float64]


class BatchChances(NamedTuple):
    works: Chances
    fails: Chances
    sufficient: NDArray[np.bool_]  # whether the filling has no shortfall


def batch_chances(subsystem: Subsystem, counts: Counts) -> BatchChances:
    """What `combine.filling_chances` and `combine.shortfall` give, for each row."""
    levels = level_chances(subsystem, counts)
    works, fails = levels[-1], levels[:-1].sum(axis=0)
    sizes = counts.sum(axis=1)
    if subsystem.standby:
        tables = subsystem.law.tables
        unmixed = counts.max(axis=1) == sizes
        cells = counts[unmixed].argmax(axis=1), sizes[unmixed]
        works[unmixed] = np.array(tables.unmixed_works)[cells]
        fails[unmixed] = np.array(tables.unmixed_fails)[cells]
    sufficient = _is_enough(subsystem, counts) | (subsystem.optional & (sizes == 0))
    return BatchChances(works, fails, sufficient)


def level_chances(subsystem: Subsystem, counts: Counts) -> Chances:
    """By level (see `demand`), then filling: the chance that the parts, all running, supply exactly that."""
    next_level = subsystem.law.next_level or next_levels(subsystem)
    enough = len(next_level[0]) - 1
    chances = np.zeros((enough + 1, len(counts)))
    chances[0] = 1.0
    for index, component in enumerate(subsystem.components):
        if most := int(counts[:, index].max(initial=0)):
            working = np.array(working_copies(component, subsystem.common_cause, most))[counts[:, index]].T
            grown = np.empty_like(chances)
            add_copies(chances, working, most, next_level[index], enough, grown)
            chances = grown
    return chances


def _is_enough(subsystem: Subsystem, counts: Counts) -> NDArray[np.bool_]:
    """While every part works."""
    if subsystem.demand is None:
        return np.asarray(counts.sum(axis=1) >= subsystem.k)
    levels = np.zeros(len(counts), np.int64)
    for next_level, column in zip(np.array(subsystem.law.next_level), counts.T, strict=True):
        for copy in range(column.max(initial=0)):
            levels = np.where(copy < column, next_level[levels], levels)
    return np.asarray(levels == subsystem.law.enough)
