"""A redundancy allocation problem."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from redga.model.arithmetic import complement, hazard_of, with_tolerance
from redga.model.blocks import Block, Group, Paths, is_all_series
from redga.model.errors import InputError, suggestion
from redga.model.formula import Expression, parse_formula
from redga.model.ledger import HAZARD, Ledger
from redga.model.measure import WITH_REPAIR, WITHOUT_REPAIR, Measure
from redga.model.reading import Reading
from redga.model.subsystem import Subsystem

if TYPE_CHECKING:
    from redga.model.structure import Nodes


class Ceiling(NamedTuple):
    """A limit as every search applies it: a design meets it when its ledger slot is at most `most`."""

    name: str
    slot: int
    most: float


@dataclass(frozen=True)
class Problem:
    """A redundancy allocation problem. Read one with `redga.load_problem`.

    Attributes:
        name: The file's `name`, or else its stem.
        objective: `reliability` or `availability`, which is maximised, or the resource or formula that is minimised.
        limits: Each limit by the name of its quantity.
        mixing: Whether a subsystem may hold several types of component.
        resources: The names of the resources.
        subsystems: Each has a `name`, `k`, `n_max` and `components`.
        formulas: Each formula's text by its name.
        warnings: What was doubtful in the input.

    The other attributes serve redga's own modules.
    """

    name: str
    objective: str
    limits: Mapping[str, float]
    mixing: bool
    resources: tuple[str, ...]
    subsystems: tuple[Subsystem, ...]
    paths: Paths | None = None
    formulas: Mapping[str, str] = field(default_factory=dict)
    structure: Block | None = None
    reading: Reading = field(default_factory=Reading, compare=False, repr=False)

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.reading.warnings

    @property
    def repaired(self) -> bool:
        return self.subsystems[0].repaired

    @property
    def mission_time(self) -> float | None:
        return self.subsystems[0].mission_time

    @property
    def measure(self) -> Measure:
        return WITH_REPAIR if self.repaired else WITHOUT_REPAIR

    @property
    def maximizes_reliability(self) -> bool:
        """Or availability."""
        return self.objective == self.measure.works

    @property
    def quantities(self) -> tuple[str, ...]:
        """The names of the resources, then of the formulas."""
        return (*self.resources, *self.formulas)

    @cached_property
    def blocks(self) -> Block:
        """The structure as the user gave it: nested, as paths, or by default in series."""
        if self.structure is not None:
            return self.structure
        everything = tuple(range(len(self.subsystems)))
        return Group(everything, len(everything)) if self.paths is None else Group(everything, paths=self.paths)

    @cached_property
    def is_series(self) -> bool:
        return (self.paths is None and self.structure is None) or is_all_series(self.blocks)

    @cached_property
    def diagram(self) -> "Nodes | None":
        """A network's decision diagram; None for a series."""
        if self.is_series:
            return None
        from redga.model.nested_diagram import nested_diagram
        from redga.model.structure import decision_diagram

        return nested_diagram(self.blocks) if self.paths is None else decision_diagram(self.paths)

    @cached_property
    def expressions(self) -> dict[str, Expression]:
        trees: dict[str, Expression] = {}
        for name, text in self.formulas.items():
            trees[name] = parse_formula(text, self.resources, [*trees, *self.measure])
        return trees

    @cached_property
    def ledger(self) -> Ledger:
        return Ledger(self.resources, self.expressions, self.measure)

    @property
    def objective_slot(self) -> int:
        """The ledger slot whose value is a design's score. Lower is better."""
        return HAZARD if self.maximizes_reliability else self.ledger.slot_of[self.objective]

    @cached_property
    def ceilings(self) -> tuple[Ceiling, ...]:
        return tuple(self._ceiling(name, limit) for name, limit in sorted(self.limits.items()))

    def _ceiling(self, name: str, limit: float) -> Ceiling:
        if name not in self.measure:
            return Ceiling(name, self.ledger.slot_of[name], with_tolerance(limit))
        works, fails = (limit, complement(limit)) if name == self.measure.works else (complement(limit), limit)
        return Ceiling(name, HAZARD, with_tolerance(hazard_of(works, fails)) if works > 0 else math.inf)

    def with_limits(self, limits: Mapping[str, float]) -> "Problem":
        """The same problem with these limits added or replaced."""
        for name, limit in limits.items():
            known = (*self.quantities, *self.measure)
            if name not in known and name in (*WITH_REPAIR, *WITHOUT_REPAIR):
                kind = "with" if self.repaired else "without"
                raise InputError(f"a problem {kind} repair has no {name}; limit its {self.measure.works} instead")
            if name not in known:
                raise InputError(f"{name!r} is not a resource or a formula{suggestion(name, known)}")
            if isinstance(limit, bool) or not math.isfinite(limit):
                raise InputError(f"the limit on {name} must be a finite number, not {limit}")
            if name in self.measure and not 0 <= limit <= 1:
                raise InputError(f"the limit on {name} must be between 0 and 1, not {limit:g}")
            if name in self.resources and limit < 0:
                raise InputError(f"the limit on {name} must be 0 or more, not {limit:g}")
        return replace(self, limits={**self.limits, **{name: float(limits[name]) for name in limits}})

    def without_mixing(self) -> "Problem":
        return replace(self, mixing=False)

    def with_rate_scaled(self, subsystem: int, component: int, factor: float) -> "Problem":
        """The same problem, but for one component that fails `factor` times as often."""
        subsystems = list(self.subsystems)
        parts = list(subsystems[subsystem].components)
        parts[component] = parts[component].with_rate_scaled(factor, self.mission_time, self.repaired)
        subsystems[subsystem] = replace(subsystems[subsystem], components=tuple(parts))
        return replace(self, subsystems=tuple(subsystems))

    def search_space_size(self) -> int:
        """The number of designs, limits aside: the paper's equation 2, extended to stock and no mixing."""
        return math.prod(subsystem.option_count(self.mixing) for subsystem in self.subsystems)
