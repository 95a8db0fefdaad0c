"""A subsystem's law, prepared as tables by component and count."""

from dataclasses import dataclass, field
from functools import cached_property

from redga.model.arithmetic import hazard_of, is_better, k_out_of_n
from redga.model.errors import InputError
from redga.model.laws.combinations import require_law
from redga.model.laws.combine import LawTables
from redga.model.laws.common_cause import working_copies
from redga.model.laws.demand import next_levels
from redga.model.laws.rules import Rules
from redga.model.parts.component import Component

MAX_CELLS = 20_000_000

# Reliability and unreliability.
Chances = tuple[float, float]
# The allowed ways to run some copies of one part: the chances for each number of spares, fewest first.
Splits = dict[int, Chances]


@dataclass(frozen=True)
class Law:
    """A plain k-out-of-n subsystem needs none of these tables, and one without spares no `splits`.

    Under a joint law they tell only whether a filling has enough parts; `joint` gives its chances.
    """

    subsystem: Rules = field(repr=False, compare=False)
    next_level: list[list[int]]  # by component, then level; see `demand`
    copies: list[list[list[float]]]  # by component, count and j: the chance that exactly j work
    splits: list[list[Splits]]  # by component and count

    @property
    def enough(self) -> int:
        """The level at which the subsystem works; 0 for a plain one."""
        return len(self.next_level[0]) - 1 if self.next_level else 0

    @property
    def scratch_width(self) -> int:
        return max(self.subsystem.n_max, self.subsystem.k, self.enough + 1)

    @cached_property
    def best_spares(self) -> list[list[int]]:
        """By component and count. A split costs nothing, so every search takes the most reliable one."""
        return [[most_reliable(splits) for splits in by_count] for by_count in self.splits]

    @cached_property
    def tables(self) -> LawTables:
        """As `combine` reads them, with this as subsystem 0."""
        return _flat(self)


def tabulate_law(subsystem: Rules) -> Law:
    """Raises InputError, naming the cause, for a combination that has no law."""
    if subsystem.is_plain and not subsystem.is_tuned:
        return Law(subsystem, [], [], [])
    require_law(subsystem)
    if subsystem.is_plain:
        return Law(subsystem, [], [], [])
    if len(subsystem.components) * (subsystem.n_max + 1) ** 2 > MAX_CELLS:
        cause = f"the law of subsystem {subsystem.name} would need a table of over {MAX_CELLS:,} numbers"
        raise InputError(f"{cause}; lower its n_max, or list fewer parts")
    copies = [working_copies(part, subsystem) for part in subsystem.components]
    has_splits = subsystem.standby is not None and not subsystem.has_joint_law
    splits = [_splits(subsystem, index, table) for index, table in enumerate(copies)] if has_splits else []
    return Law(subsystem, next_levels(subsystem), copies, splits)


def _splits(subsystem: Rules, index: int, copies: list[list[float]]) -> list[Splits]:
    from redga.model.laws.standby import standby_chances  # late, since it needs numpy

    component = subsystem.components[index]
    needed = subsystem.needed(component)
    with_spares = standby_chances(subsystem, component)
    by_count = []
    for count in range(subsystem.n_max + 1):
        splits = {}
        for spares in subsystem.spare_counts([0] * index + [count]):
            if spares:
                works, fails = with_spares[:, count - spares - needed, spares].tolist()
                splits[spares] = (works, fails)
            elif subsystem.variety_pays:
                splits[0] = sum(copies[count][needed:]), sum(copies[count][:needed])
            else:
                splits[0] = _all_running(component, count, needed)
        by_count.append(splits)
    return by_count


def _all_running(component: Component, count: int, needed: int) -> Chances:
    if count < needed:
        return 0.0, 1.0
    works, fails = [component.reliability] * count, [component.unreliability] * count
    return k_out_of_n(needed, count, works, fails, [0.0] * needed)


def most_reliable(splits: Splits) -> int:
    """Of splits that tie, the one with fewest spares."""
    best = next(iter(splits))
    for spares, chances in splits.items():
        if is_better(hazard_of(*chances), hazard_of(*splits[best])):
            best = spares
    return best


def _flat(law: Law) -> LawTables:
    subsystem = law.subsystem
    unmixed = [
        [splits[spares] for splits, spares in zip(by_count, best, strict=True)]
        for by_count, best in zip(law.splits, law.best_spares, strict=True)
    ]
    return LawTables(
        k=[subsystem.k],
        optional=[int(subsystem.optional)],
        has_spares=[int(bool(law.splits))],
        enough=[law.enough],
        first_part=[0],
        works=[component.reliability for component in subsystem.components],
        fails=[component.unreliability for component in subsystem.components],
        next_level=law.next_level,
        copies=law.copies,
        unmixed_works=[[works for works, _ in by_count] for by_count in unmixed],
        unmixed_fails=[[fails for _, fails in by_count] for by_count in unmixed],
    )
