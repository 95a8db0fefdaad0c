"""A redundancy allocation problem."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from redga.model.arithmetic import hazard_of, with_tolerance
from redga.model.errors import InputError, suggestion
from redga.model.formula import Expression, parse_formula
from redga.model.ledger import HAZARD, Ledger

if TYPE_CHECKING:
    from redga.model.structure import Nodes

RELIABILITY = "reliability"
UNRELIABILITY = "unreliability"
PROBABILITIES = (RELIABILITY, UNRELIABILITY)


def complement(probability: float) -> float:
    """1 - p in decimal, as the user wrote p: the complement of 0.999 is 0.001, not 0.0010000000000000009."""
    return float(1 - Decimal(repr(probability)))


@dataclass(frozen=True)
class Component:
    name: str
    reliability: float
    unreliability: float
    amounts: tuple[float, ...]  # one for each of the problem's resources
    max_count: int | None = None


@dataclass(frozen=True)
class Subsystem:
    name: str
    k: int
    n_max: int
    components: tuple[Component, ...]

    @property
    def stock(self) -> tuple[int, ...]:
        """How many of each component the subsystem can hold."""
        counts = (component.max_count for component in self.components)
        return tuple(self.n_max if count is None else min(count, self.n_max) for count in counts)

    def option_count(self, mixing: bool) -> int:
        """The number of ways to fill it."""
        if not mixing:
            return sum(max(0, most - self.k + 1) for most in self.stock)
        ways = [1] + [0] * self.n_max
        for most in self.stock:
            ways = [sum(ways[max(0, size - most) : size + 1]) for size in range(len(ways))]
        return sum(ways[self.k :])


class Ceiling(NamedTuple):
    """A limit as every search applies it: a design meets it when its ledger slot is at most `most`."""

    name: str
    slot: int
    most: float


@dataclass(frozen=True)
class Problem:
    """Read one with `redga.load_problem`."""

    name: str
    objective: str  # RELIABILITY is maximised; a resource or a formula is minimised
    limits: Mapping[str, float]
    mixing: bool
    resources: tuple[str, ...]
    subsystems: tuple[Subsystem, ...]
    paths: tuple[tuple[int, ...], ...] | None = None
    formulas: Mapping[str, str] = field(default_factory=dict)

    @property
    def maximizes_reliability(self) -> bool:
        return self.objective == RELIABILITY

    @property
    def quantities(self) -> tuple[str, ...]:
        """The names of the resources, then of the formulas."""
        return (*self.resources, *self.formulas)

    @cached_property
    def is_series(self) -> bool:
        return self.paths is None or all(len(path) == len(self.subsystems) for path in self.paths)

    @property
    def diagram(self) -> "Nodes | None":
        """A network's decision diagram; None for a series."""
        if self.paths is None or self.is_series:
            return None
        from redga.model.structure import decision_diagram

        return decision_diagram(self.paths)

    @cached_property
    def expressions(self) -> dict[str, Expression]:
        trees: dict[str, Expression] = {}
        for name, text in self.formulas.items():
            trees[name] = parse_formula(text, self.resources, list(trees))
        return trees

    @cached_property
    def ledger(self) -> Ledger:
        return Ledger(self.resources, self.expressions)

    @property
    def objective_slot(self) -> int:
        """The ledger slot whose value is a design's score. Lower is better."""
        return HAZARD if self.maximizes_reliability else self.ledger.slot_of[self.objective]

    @cached_property
    def ceilings(self) -> tuple[Ceiling, ...]:
        return tuple(self._ceiling(name, limit) for name, limit in sorted(self.limits.items()))

    def _ceiling(self, name: str, limit: float) -> Ceiling:
        if name not in PROBABILITIES:
            return Ceiling(name, self.ledger.slot_of[name], with_tolerance(limit))
        works, fails = (limit, complement(limit)) if name == RELIABILITY else (complement(limit), limit)
        return Ceiling(name, HAZARD, with_tolerance(hazard_of(works, fails)) if works > 0 else math.inf)

    def with_limits(self, limits: Mapping[str, float]) -> "Problem":
        """The same problem with these limits added or replaced."""
        for name, limit in limits.items():
            known = (*self.quantities, *PROBABILITIES)
            if name not in known:
                raise InputError(f"{name!r} is not a resource or a formula{suggestion(name, known)}")
            if isinstance(limit, bool) or not math.isfinite(limit):
                raise InputError(f"the limit on {name} must be a finite number, not {limit}")
            if name in PROBABILITIES and not 0 <= limit <= 1:
                raise InputError(f"the limit on {name} must be between 0 and 1, not {limit:g}")
            if name in self.resources and limit < 0:
                raise InputError(f"the limit on {name} must be 0 or more, not {limit:g}")
        return replace(self, limits={**self.limits, **{name: float(limits[name]) for name in limits}})

    def without_mixing(self) -> "Problem":
        return replace(self, mixing=False)

    def search_space_size(self) -> int:
        """The number of designs, limits aside: the paper's equation 2, extended to stock and no mixing."""
        return math.prod(subsystem.option_count(self.mixing) for subsystem in self.subsystems)
