"""A subsystem's parts, and the rules by which they make it work: all that a law is worked out from."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from redga.model.arithmetic import TOLERANCE, with_tolerance
from redga.model.parts.component import Component

Redundancy = Literal["active", "standby", "either", "mixed", "ordered"]
SwitchModel = Literal["per_demand", "once"]

# More parts than any subsystem holds.
_NEVER_ENOUGH = 10**9


@dataclass(frozen=True)
class Standby:
    """How spares wait and take over."""

    redundancy: Redundancy  # never active
    switch: float = 1.0
    switch_model: SwitchModel = "per_demand"
    dormancy: float = 0.0


@dataclass(frozen=True)
class ProofTest:
    """Failures stay hidden until the next test, but for the share that diagnostics find at once."""

    interval: float
    coverage: float = 0.0


@dataclass(frozen=True)
class Rules:
    name: str
    k: int  # with a demand, the fewest parts that could meet it
    n_max: int
    components: tuple[Component, ...]
    standby: Standby | None = None
    common_cause: float = 0.0
    demand: float | None = None
    optional: bool = False
    mission_time: float | None = None
    repaired: bool = False  # in the steady state, so that its figure is an availability
    repaired_in_mission: bool = False
    crews: int | None = None  # None for one to every unit
    proof_test: ProofTest | None = None
    follows_load: bool = False  # then `demand` is the lowest level of the problem's load curve
    asked_n_min: int = 0
    may_remove: bool = False  # installed units
    installed_spares: int | None = None  # where the installed design says how it is split
    # Indices of resources.
    paid: tuple[int, ...] = ()  # of which installed units use none
    running_only: tuple[int, ...] = ()  # of which spares use none

    @property
    def redundancy(self) -> Redundancy:
        return self.standby.redundancy if self.standby else "active"

    @cached_property
    def is_plain(self) -> bool:
        """Whether it is k out of n active parts that fail independently."""
        return self.standby is None and self.demand is None and not self.variety_pays and not self.has_joint_law

    @cached_property
    def variety_pays(self) -> bool:
        """Whether the copies of one part share their fate, so that a worse part can earn its place by differing."""
        return bool(self.common_cause) or any(part.error_factor > 1 for part in self.components)

    @cached_property
    def has_joint_law(self) -> bool:
        """Whether its law takes a whole filling at once, and has no tables by part.

        Under such a law, one more unit or a better part need not help.
        """
        is_serviced = any(part.planned for part in self.components)
        is_maintained = self.crews is not None or self.proof_test is not None or self.repaired_in_mission
        return is_serviced or is_maintained or self.redundancy == "ordered"

    @cached_property
    def is_tuned(self) -> bool:
        return any(part.tuning for part in self.components)

    @property
    def fewest_if_built(self) -> int:
        return max(self.k, self.asked_n_min)

    @property
    def n_min(self) -> int:
        """No feasible filling has fewer parts."""
        return 0 if self.optional else self.fewest_if_built

    @property
    def stock(self) -> tuple[int, ...]:
        """How many of each component the subsystem can hold."""
        counts = (component.max_count for component in self.components)
        return tuple(self.n_max if count is None else min(count, self.n_max) for count in counts)

    @cached_property
    def installed(self) -> tuple[int, ...]:
        return tuple(part.installed for part in self.components)

    @cached_property
    def kept(self) -> tuple[int, ...]:
        """How many of each component the subsystem must hold."""
        return (0,) * len(self.components) if self.may_remove else self.installed

    def may_mix(self, mixing: bool) -> bool:
        """Given the problem's `mixing`. `either` and `mixed` mix only running parts."""
        return mixing and self.redundancy != "standby"

    @property
    def supply_needed(self) -> float:
        return self.k if self.demand is None else self.demand

    def supply_of(self, component: Component) -> float:
        """What one working unit adds toward `supply_needed`."""
        return 1.0 if self.demand is None else component.capacity or 0.0

    def needed(self, component: Component) -> int:
        """How many of this component alone must work."""
        return self.k if self.demand is None else parts_to_meet(self.demand, component.capacity or 0.0)

    def spare_counts(self, counts: Sequence[int]) -> list[int]:
        """How many of a filling's parts may wait as spares, fewest first."""
        size = sum(counts)
        if self.redundancy == "ordered":
            return [sum(self._beyond_need(counts))]
        if self.standby is None or size != max(counts):
            return [0]
        surplus = max(0, size - self.needed(self.components[list(counts).index(size)]))
        if self.redundancy == "mixed":
            return list(range(surplus + 1))
        return sorted({0, surplus}) if self.redundancy == "either" else [surplus]

    def waiting(self, counts: Sequence[int], spares: int) -> list[int]:
        """How many of each component wait, when this many do in all."""
        if self.redundancy == "ordered":
            return self._beyond_need(counts)
        return [spares if count else 0 for count in counts]

    def _beyond_need(self, counts: Sequence[int]) -> list[int]:
        """Parts start in the order of the list, until there are enough."""
        supply, waiting = 0.0, []
        for part, count in zip(self.components, counts, strict=True):
            running = 0
            while running < count and with_tolerance(supply) < self.supply_needed:
                running += 1
                supply += self.supply_of(part)
            waiting.append(count - running)
        return waiting

    def is_overbooked(self, counts: Sequence[int]) -> bool:
        """Whether servicing these parts one at a time would take more than the year."""
        return sum(count * part.planned for part, count in zip(self.components, counts, strict=True)) > 1 + TOLERANCE


def parts_to_meet(demand: float, capacity: float) -> int:
    """The fewest like parts that meet a demand, to the tolerance of every limit."""
    if capacity * _NEVER_ENOUGH < demand:
        return _NEVER_ENOUGH
    return math.ceil(demand / with_tolerance(capacity))
