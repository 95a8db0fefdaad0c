"""Every feasible filling of a subsystem, with each split that a search may choose, and its columns of the ledger.

The searches take this list where `Problem.is_listed` says that no shortcut holds.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from redga.model.arithmetic import TOLERANCE
from redga.model.errors import InputError
from redga.model.filling import Split
from redga.model.goals.situations import Situations, in_situations
from redga.model.laws.batch import hazards_of
from redga.model.laws.chain import Array
from redga.model.laws.joint import filling_values, is_sufficient
from redga.model.ledger import FIRST_RESOURCE, HAZARD
from redga.model.measure import HOURS_PER_YEAR
from redga.model.problem import Problem
from redga.model.subsystem import Subsystem

MAX_FILLINGS = 200_000
_MAX_CELLS = 30_000_000


class TooManyFillings(InputError):
    def __init__(self, subsystem: Subsystem) -> None:
        self.cause = f"subsystem {subsystem.name} has too many fillings, and its law needs each one worked out"
        super().__init__(f"{self.cause}; lower its n_max, list fewer parts, or set 'mixing: false'")


class Listing(NamedTuple):
    """A row for each option."""

    counts: Array
    spares: Array
    columns: Array  # up to the ledger's `first_term`

    def filling(self, row: int) -> tuple[int, ...]:
        return Split(self.counts[row].tolist(), int(self.spares[row]))


def listing_of(problem: Problem, subsystem: Subsystem) -> Listing:
    return _listing(subsystem, problem.mixing, problem.judges_outages, problem.situations)


@lru_cache(maxsize=256)  # a sweep, or --explain, asks for the same subsystems many times
def _listing(subsystem: Subsystem, mixing: bool, with_outages: bool, situations: Situations) -> Listing:
    width = max(len(subsystem.components), len(situations.points))
    if subsystem.option_count(mixing) > min(MAX_FILLINGS, _MAX_CELLS // width):
        raise TooManyFillings(subsystem)
    counts, spares, waiting = _with_splits(subsystem, feasible_fillings(subsystem, mixing))
    first_situation = FIRST_RESOURCE + len(subsystem.components[0].amounts) + with_outages
    columns = np.zeros((len(counts), first_situation + len(situations.points)))
    if not len(counts):
        return Listing(counts, spares, columns)
    values = filling_values(subsystem, counts, spares, with_outages)
    columns[:, HAZARD] = hazards_of(values.works, values.fails)
    for resource, amounts in enumerate(np.array([part.amounts for part in subsystem.components]).T):
        units = counts - waiting if resource in subsystem.running_only else counts
        if resource in subsystem.paid:
            units = np.maximum(counts - subsystem.installed, 0)
        columns[:, FIRST_RESOURCE + resource] = units @ amounts
    if with_outages:
        columns[:, first_situation - 1] = HOURS_PER_YEAR * values.outages / np.where(values.works, values.works, 1.0)
    for column, variant in enumerate(in_situations(subsystem, situations), first_situation):
        values = filling_values(variant, counts, spares)
        columns[:, column] = hazards_of(values.works, values.fails)
    return Listing(counts, spares, columns)


def feasible_fillings(subsystem: Subsystem, mixing: bool) -> Array:
    """Rows of counts that keep to every rule of the subsystem."""
    counts = np.zeros((1, len(subsystem.components)), np.int16)
    for part, (least, most) in enumerate(zip(subsystem.kept, subsystem.stock, strict=True)):
        copies = np.arange(least, most + 1, dtype=np.int16)
        sizes = counts.sum(axis=1)[:, None]
        fits = sizes + copies <= subsystem.n_max
        if subsystem.may_mix(mixing):
            could_reach = sizes + copies + sum(subsystem.stock[part + 1 :]) >= subsystem.fewest_if_built
            fits &= could_reach | (sizes + copies == 0)
        else:
            fits &= (sizes == 0) | (copies == 0)
        rows, places = np.nonzero(fits)
        if len(rows) * len(subsystem.components) > _MAX_CELLS:
            raise TooManyFillings(subsystem)
        counts = counts[rows]
        counts[:, part] = copies[places]
    sizes = counts.sum(axis=1)
    is_built = is_sufficient(subsystem, counts) & (sizes >= subsystem.asked_n_min)
    is_built &= counts @ np.array([part.planned for part in subsystem.components]) <= 1 + TOLERANCE
    return np.asarray(counts[is_built | ((sizes == 0) & subsystem.optional)])


def _with_splits(subsystem: Subsystem, counts: Array) -> tuple[Array, Array, Array]:
    """Each filling once for each of its splits: the counts, the spares in all, and the spares of each part."""
    if subsystem.standby is None or not len(counts):
        return counts, np.zeros(len(counts), np.int16), np.zeros_like(counts)
    splits = [(row, spares) for row in counts.tolist() for spares in subsystem.spare_counts(row)]
    waiting = [subsystem.waiting(row, spares) for row, spares in splits]
    rows, spares = zip(*splits, strict=True)
    return np.array(rows, np.int16), np.array(spares, np.int16), np.array(waiting, np.int16)
