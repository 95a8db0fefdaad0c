"""A subsystem's law, prepared as tables by component and count."""

from dataclasses import dataclass, field
from functools import cached_property

from redga.model.arithmetic import hazard_of, is_better, k_out_of_n
from redga.model.component import Component
from redga.model.laws.common_cause import working_copies
from redga.model.laws.demand import next_levels
from redga.model.laws.packed import LawTables, single_law
from redga.model.subsystem import Subsystem

# Reliability and unreliability.
Chances = tuple[float, float]
# The allowed ways to run some copies of one part: the chances for each number of spares, fewest first.
Splits = dict[int, Chances]


@dataclass(frozen=True)
class Law:
    """A plain k-out-of-n subsystem needs none of these tables, and one without spares no `splits`."""

    subsystem: Subsystem = field(repr=False, compare=False)
    next_level: list[list[int]]  # by component, then level; see `demand`
    copies: list[list[list[float]]]  # by component, count and j: the chance that exactly j work
    splits: list[list[Splits]]  # by component and count

    @property
    def enough(self) -> int:
        """The level at which the subsystem works; 0 for a plain one."""
        return len(self.next_level[0]) - 1 if self.next_level else 0

    @cached_property
    def best_spares(self) -> list[list[int]]:
        """By component and count. A split costs nothing, so every search takes the most reliable one."""
        return [[_most_reliable(splits) for splits in by_count] for by_count in self.splits]

    @cached_property
    def tables(self) -> LawTables:
        """As `combine` reads them, with this as subsystem 0."""
        return single_law(self)


def tabulate_law(subsystem: Subsystem) -> Law:
    """Raises InputError, naming the cause, for a combination that has no law."""
    if subsystem.is_plain:
        return Law(subsystem, [], [], [])
    parts = subsystem.components
    splits = [_splits(subsystem, part) for part in parts] if subsystem.standby else []
    copies = [working_copies(part, subsystem.common_cause, subsystem.n_max) for part in parts]
    return Law(subsystem, next_levels(subsystem), copies, splits)


def _splits(subsystem: Subsystem, component: Component) -> list[Splits]:
    from redga.model.laws.standby import standby_chances  # late, since it needs numpy

    needed = subsystem.needed(component)
    with_spares = standby_chances(subsystem, component)
    by_count = []
    for count in range(subsystem.n_max + 1):
        splits = {}
        for spares in subsystem.spare_counts(component, count):
            if spares:
                works, fails = with_spares[:, count - spares - needed, spares].tolist()
                splits[spares] = (works, fails)
            else:
                splits[0] = _all_running(component, count, needed)
        by_count.append(splits)
    return by_count


def _all_running(component: Component, count: int, needed: int) -> Chances:
    if count < needed:
        return 0.0, 1.0
    works, fails = [component.reliability] * count, [component.unreliability] * count
    return k_out_of_n(needed, count, works, fails, [0.0] * needed)


def _most_reliable(splits: Splits) -> int:
    """Of splits that tie, the one with fewest spares."""
    best = next(iter(splits))
    for spares, chances in splits.items():
        if is_better(hazard_of(*chances), hazard_of(*splits[best])):
            best = spares
    return best
