"""A subsystem: its parts, and the rules by which they make it work. The laws themselves are in `laws`."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal

from redga.model.arithmetic import with_tolerance
from redga.model.component import Component

if TYPE_CHECKING:
    from redga.model.laws.tables import Law

Redundancy = Literal["active", "standby", "either", "mixed"]
SwitchModel = Literal["per_demand", "once"]


@dataclass(frozen=True)
class Standby:
    """How spares wait and take over."""

    redundancy: Redundancy  # never active
    switch: float = 1.0
    switch_model: SwitchModel = "per_demand"
    dormancy: float = 0.0


@dataclass(frozen=True)
class Subsystem:
    name: str
    k: int  # with a demand, the fewest parts that could meet it
    n_max: int
    components: tuple[Component, ...]
    standby: Standby | None = None
    common_cause: float = 0.0
    demand: float | None = None
    optional: bool = False
    mission_time: float | None = None
    repaired: bool = False

    @property
    def redundancy(self) -> Redundancy:
        return self.standby.redundancy if self.standby else "active"

    @property
    def is_plain(self) -> bool:
        """Whether it is k out of n active parts that fail independently."""
        return self.standby is None and self.demand is None and not self.common_cause

    @property
    def n_min(self) -> int:
        """The fewest parts in any feasible filling."""
        return 0 if self.optional else self.k

    @property
    def stock(self) -> tuple[int, ...]:
        """How many of each component the subsystem can hold."""
        counts = (component.max_count for component in self.components)
        return tuple(self.n_max if count is None else min(count, self.n_max) for count in counts)

    @cached_property
    def law(self) -> "Law":
        from redga.model.laws.tables import tabulate_law

        return tabulate_law(self)

    def law_for(self, size: int) -> "Law":
        """With tables that reach this many parts, since a design that breaks n_max is still evaluated."""
        return self.law if size <= self.n_max else replace(self, n_max=size).law

    def at_time(self, time: float) -> "Subsystem":
        """For a mission of another length. A part without a lifetime keeps its reliability."""
        parts = [part.with_hazard(part.lifetime.hazard(time)) if part.lifetime else part for part in self.components]
        return replace(self, components=tuple(parts), mission_time=time)

    def may_mix(self, mixing: bool) -> bool:
        """Given the problem's `mixing`. Spares are all of one type, so `either` and `mixed` mix only running parts."""
        return mixing and self.redundancy != "standby"

    def needed(self, component: Component) -> int:
        """How many of this component alone must work."""
        return self.k if self.demand is None else parts_to_meet(self.demand, component.capacity or 0.0)

    def spare_counts(self, component: Component, count: int) -> list[int]:
        """How many of `count` copies may wait as spares, fewest first."""
        surplus = max(0, count - self.needed(component))
        if self.redundancy == "mixed":
            return list(range(surplus + 1))
        if self.redundancy == "either":
            return sorted({0, surplus})
        return [surplus if self.standby else 0]

    def option_count(self, mixing: bool) -> int:
        """The number of ways to fill it, not counting splits into running and spare parts."""
        if not self.may_mix(mixing):
            pairs = zip(self.components, self.stock, strict=True)
            return self.optional + sum(max(0, most - self.needed(part) + 1) for part, most in pairs)
        if self.demand is not None:
            from redga.model.laws.demand import count_sufficient_fillings

            return self.optional + count_sufficient_fillings(self)
        ways = [1] + [0] * self.n_max
        for most in self.stock:
            ways = [sum(ways[max(0, size - most) : size + 1]) for size in range(len(ways))]
        return self.optional + sum(ways[self.k :])


# More parts than any subsystem holds.
_NEVER_ENOUGH = 10**9


def parts_to_meet(demand: float, capacity: float) -> int:
    """The fewest like parts that meet a demand, to the tolerance of every limit."""
    if capacity * _NEVER_ENOUGH < demand:
        return _NEVER_ENOUGH
    return math.ceil(demand / with_tolerance(capacity))
