"""A subsystem: its rules, together with the law that follows from them."""

from dataclasses import dataclass, replace
from functools import cached_property

from redga.model.laws.demand import count_sufficient_fillings
from redga.model.laws.rules import Rules
from redga.model.laws.tables import Law, tabulate_law


@dataclass(frozen=True)
class Subsystem(Rules):
    @cached_property
    def law(self) -> Law:
        return tabulate_law(self)

    def law_for(self, size: int) -> Law:
        """With tables that reach this many parts, since a design that breaks n_max is still evaluated."""
        return self.law if size <= self.n_max else replace(self, n_max=size).law

    def at_time(self, time: float) -> "Subsystem":
        """For a mission of another length. A part without a lifetime keeps its reliability."""
        parts = [part.with_hazard(part.lifetime.hazard(time)) if part.lifetime else part for part in self.components]
        return replace(self, components=tuple(parts), mission_time=time)

    def at_load(self, level: float) -> "Subsystem":
        """At one level of the problem's load curve."""
        return replace(self, demand=level) if self.follows_load else self

    def at_reliabilities(self, reliabilities: tuple[float, ...]) -> "Subsystem":
        """With a reliability chosen for each part that has a range."""
        pairs = zip(self.components, reliabilities, strict=True)
        return replace(self, components=tuple(part.tuned_to(chosen) if part.tuning else part for part, chosen in pairs))

    def option_count(self, mixing: bool) -> int:
        """The number of ways to fill it, not counting splits into running and spare parts."""
        may_be_empty = self.optional and not any(self.kept)
        if not self.may_mix(mixing):
            return may_be_empty + sum(map(self._unmixed_count, range(len(self.components))))
        if self.demand is not None:
            return may_be_empty + count_sufficient_fillings(self, self.law.next_level)
        ways = [1] + [0] * self.n_max
        for least, most in zip(self.kept, self.stock, strict=True):
            ways = [sum(ways[max(0, size - most) : max(0, size - least + 1)]) for size in range(len(ways))]
        return may_be_empty + sum(ways[self.fewest_if_built :])

    def _unmixed_count(self, index: int) -> int:
        if self.kept[index] < sum(self.kept):
            return 0
        least = max(self.needed(self.components[index]), self.asked_n_min, self.kept[index])
        return max(0, self.stock[index] - least + 1)
