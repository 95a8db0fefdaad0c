"""A redundancy allocation problem."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from redga.model.arithmetic import complement, hazard_of, with_tolerance
from redga.model.errors import InputError, suggestion
from redga.model.filling import Design, Split
from redga.model.formula import Expression, parse_formula
from redga.model.goals import situations
from redga.model.goals.situations import LoadCurve, Situations
from redga.model.ledger import HAZARD, Ledger
from redga.model.measure import GOALS, LIFE, LIVES, MTTF, OUTAGES, WITH_REPAIR, WITHOUT_REPAIR, Measure
from redga.model.parts.component import Component
from redga.model.parts.lifetimes import Exponential
from redga.model.reading import Reading
from redga.model.structures.blocks import Block, Group, Paths, is_all_series
from redga.model.structures.sharing import without_repeats
from redga.model.subsystem import Subsystem

if TYPE_CHECKING:
    from redga.model.structures.path_diagram import Nodes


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
        objective: `reliability`, `availability`, `mttf` or `life`, which is maximised, or the quantity that is
            minimised.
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
    load_curve: LoadCurve | None = None
    life_at: float | None = None
    counts_hours: bool = True  # false where lives are counted in cycles or a distance
    traded: tuple[str, ...] = ()  # goals that a front trades, though they may be neither limited nor optimised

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
    def maximizes_life(self) -> bool:
        """Then a design's score is the reciprocal of its `mttf` or `life`."""
        return self.objective in LIVES and self.objective in self.goals

    @property
    def maximizes(self) -> bool:
        return self.maximizes_reliability or self.maximizes_life

    def is_floor(self, name: str) -> bool:
        """Whether a limit on this quantity is the least that it may be."""
        return name == self.measure.works or (name in LIVES and name in self.goals)

    @cached_property
    def goals(self) -> tuple[str, ...]:
        """Those of outages and lives that it limits, optimises or trades."""
        named = {self.objective, *self.limits, *self.traded} - {*self.resources, *self.formulas}
        return tuple(name for name in GOALS if name in named)

    @property
    def judges_outages(self) -> bool:
        return OUTAGES in self.goals

    @property
    def quantities(self) -> tuple[str, ...]:
        """The names of the resources, then of the formulas, then of the goals."""
        return (*self.resources, *self.formulas, *self.goals)

    @cached_property
    def is_tuned(self) -> bool:
        """Whether a search chooses some part's reliability too."""
        return any(subsystem.is_tuned for subsystem in self.subsystems)

    @cached_property
    def has_planned_downtime(self) -> bool:
        return any(part.planned for part in self.parts_in())

    @cached_property
    def installed(self) -> Design | None:
        """The design that stands today, if any part does."""
        if not any(part.installed for part in self.parts_in()):
            return None
        return tuple(
            sub.installed if sub.installed_spares is None else Split(sub.installed, sub.installed_spares)
            for sub in self.subsystems
        )

    @property
    def paid(self) -> tuple[str, ...]:
        """The resources of which only added units count."""
        indices = {index for subsystem in self.subsystems for index in subsystem.paid}
        return tuple(self.resources[index] for index in sorted(indices))

    def parts_in(self, design: Design | None = None) -> Iterator[Component]:
        """The components that the design uses, or else all."""
        for index, subsystem in enumerate(self.subsystems):
            for place, part in enumerate(subsystem.components):
                if design is None or design[index][place]:
                    yield part

    def is_listed(self, subsystem: Subsystem) -> bool:
        """Whether the searches must take its options from `listing`.

        They must if its law has no tables by part, or if the most reliable split need not be the best one.
        """
        if subsystem.has_joint_law or self.judges_outages:
            return True
        return subsystem.standby is not None and bool(subsystem.running_only or self.situations.points)

    @cached_property
    def situations(self) -> Situations:
        if self.load_curve:
            return situations.load_situations(self.load_curve)
        if not {MTTF, LIFE} & set(self.goals):
            return situations.NO_SITUATIONS
        floors = [self.limits[LIFE]] if LIFE in self.goals and self.limits.get(LIFE) else []
        life_at = self.life_at if LIFE in self.goals else None
        return situations.time_situations(self.subsystems, self.network, MTTF in self.goals, life_at, tuple(floors))

    @property
    def network(self) -> Block | None:
        return None if self.is_series else self.blocks

    @cached_property
    def blocks(self) -> Block:
        """The structure, with each subsystem once: nested, as paths, or by default in series."""
        if self.structure is not None:
            return without_repeats(self.structure)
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
        from redga.model.structures.nested_diagram import nested_diagram
        from redga.model.structures.path_diagram import decision_diagram

        return nested_diagram(self.blocks) if self.paths is None else decision_diagram(self.paths)

    @cached_property
    def expressions(self) -> dict[str, Expression]:
        trees: dict[str, Expression] = {}
        for name, text in self.formulas.items():
            trees[name] = parse_formula(text, self.resources, [*trees, *self.measure])
        return trees

    @cached_property
    def ledger(self) -> Ledger:
        return Ledger(self.resources, self.expressions, self.measure, self.goals, self.situations.weights)

    @property
    def objective_slot(self) -> int:
        """The ledger slot whose value is a design's score. Lower is better."""
        if self.maximizes_life:
            return self.ledger.reciprocal_of[self.objective]
        return HAZARD if self.maximizes_reliability else self.ledger.slot_of[self.objective]

    @cached_property
    def ceilings(self) -> tuple[Ceiling, ...]:
        return tuple(self._ceiling(name, limit) for name, limit in sorted(self.limits.items()))

    def _ceiling(self, name: str, limit: float) -> Ceiling:
        if name in self.ledger.reciprocal_of:
            return self._life_ceiling(name, limit)
        if name not in self.measure:
            return Ceiling(name, self.ledger.slot_of[name], with_tolerance(limit))
        works, fails = (limit, complement(limit)) if name == self.measure.works else (complement(limit), limit)
        return Ceiling(name, HAZARD, with_tolerance(hazard_of(works, fails)) if works > 0 else math.inf)

    def _life_ceiling(self, name: str, limit: float) -> Ceiling:
        if name == MTTF or not limit:
            return Ceiling(name, self.ledger.reciprocal_of[name], with_tolerance(1 / limit) if limit else math.inf)
        # A life is long enough just when the reliability at that time is high enough.
        assert self.life_at is not None
        column = self.ledger.situation_columns[self.situations.points.index(limit)]
        return Ceiling(name, column, with_tolerance(hazard_of(self.life_at, complement(self.life_at))))

    def why_no_outages(self, design: Design | None = None) -> str:
        """Empty if the outages of this design, or else of every design, are defined."""
        if not self.repaired:
            return "a problem without repair has no outages; write 'maximize: availability', and give each an mttr"
        if self.load_curve:
            return "there is no law for outages with a load curve"
        if not self.counts_hours:
            return "outages in a year need lives that are counted in time"
        if any(subsystem.proof_test for subsystem in self.subsystems):
            return "there is no law for outages with a test_interval, since a hidden failure has no known start"
        for part in self.parts_in(design):
            if not isinstance(part.lifetime, Exponential):
                return f"outages need an mtbf or a failure_rate, and component {part.name} has only an availability"
            if part.error_factor > 1:
                return "there is no law for outages with an error_factor"
        return ""

    def why_no_life(self, name: str) -> str:
        """Empty if every design has an `mttf`, or a `life`."""
        if self.repaired:
            return f"a problem that names availability has no {name}; write 'repair: true' in its place"
        if self.load_curve:
            return f"there is no law for {name} with a load curve"
        if name == LIFE and self.life_at is None:
            return "life needs 'life_at', the reliability at which it ends, such as 0.9"
        for part in self.parts_in():
            if part.lifetime is None:
                return f"{name} needs a lifetime for every part, and component {part.name} has only a reliability"
        return ""

    def require_laws(self) -> None:
        """Raises InputError for a goal, or a combination of keys across subsystems, that has no law."""
        for name in self.goals:
            if cause := self.why_no_outages() if name == OUTAGES else self.why_no_life(name):
                raise InputError(cause)
        if self.subsystems[0].repaired_in_mission and not self.is_series:
            cause = "there is no law for 'repair: true' in a mission with a structure other than a series"
            raise InputError(f"{cause}, since one subsystem can be repaired while another covers for it")
        if self.load_curve and (self.is_tuned or self.subsystems[0].repaired_in_mission):
            other = "a range of reliability" if self.is_tuned else "'repair: true' in a mission"
            raise InputError(f"there is no law for a load curve with {other}")
        if self.is_tuned and any(map(self.is_listed, self.subsystems)):
            raise InputError("there is no law for a range of reliability with ordered or running_only spares")

    def with_limits(self, limits: Mapping[str, float]) -> "Problem":
        """The same problem with these limits added or replaced."""
        for name, limit in limits.items():
            known = (*self.resources, *self.formulas, *self.measure)
            if name not in known and name in (*WITH_REPAIR, *WITHOUT_REPAIR):
                kind = "with" if self.repaired else "without"
                raise InputError(f"a problem {kind} repair has no {name}; limit its {self.measure.works} instead")
            if name not in (*known, *GOALS):
                hint = suggestion(name, (*known, *([OUTAGES] if self.repaired else [])))
                raise InputError(f"{name!r} is not a resource or a formula{hint}")
            if isinstance(limit, bool) or not math.isfinite(limit):
                raise InputError(f"the limit on {name} must be a finite number, not {limit}")
            if name in self.measure and not 0 <= limit <= 1:
                raise InputError(f"the limit on {name} must be between 0 and 1, not {limit:g}")
            if name not in self.formulas and limit < 0:
                raise InputError(f"the limit on {name} must be 0 or more, not {limit:g}")
        limited = replace(self, limits={**self.limits, **{name: float(limits[name]) for name in limits}})
        if limited.goals != self.goals:
            limited.require_laws()
        return limited

    def trading(self, names: Iterable[str]) -> "Problem":
        """The same problem, with any goals among these names as quantities of every design."""
        traded = replace(self, traded=tuple(name for name in names if name in GOALS))
        if traded.goals == self.goals:
            return self
        traded.require_laws()
        return traded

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
