"""A design's reliability and totals, and whether it is feasible."""

import math
import operator
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import Any, NamedTuple

from redga.model import arithmetic
from redga.model.arithmetic import complement, probabilities_of
from redga.model.design import Design, Split, format_subsystem, join_subsystems, spares_of
from redga.model.laws.combine import filling_chances, shortfall
from redga.model.laws.packed import scratch_width
from redga.model.laws.tables import Law
from redga.model.ledger import FIRST_RESOURCE, HAZARD, SHORTFALL
from redga.model.measure import HOURS_PER_YEAR, WITH_REPAIR, WITHOUT_REPAIR, Measure
from redga.model.problem import Problem
from redga.model.subsystem import Subsystem


class SubsystemValue(NamedTuple):
    reliability: float
    unreliability: float
    columns: list[float]  # as in the problem's ledger


@dataclass(frozen=True)
class Evaluation:
    """What a design achieves and uses.

    Attributes:
        design: The design as one line of text, which `redga.evaluate` reads.
        feasible: Whether it breaks no rule and no limit.
        reliability: The chance that the system works. With repair, this is its availability.
        unreliability: The complement, at full precision however small.
        availability, unavailability, downtime_hours_per_year: With repair; otherwise None.
        resources: The total of each resource and formula. An undefined formula has the value NaN.
        slack: The room left under each limit, negative where it is broken.
        violations: A sentence for each broken rule or limit.
    """

    design: str
    reliability: float
    unreliability: float
    resources: Mapping[str, float]
    slack: Mapping[str, float]
    violations: tuple[str, ...]
    # The rest serves redga's own modules.
    score: float = field(repr=False)
    hazard: float = field(repr=False)
    counts: Design = field(repr=False)
    subsystems: tuple[SubsystemValue, ...] = field(repr=False)
    measure: Measure = field(default=WITHOUT_REPAIR, repr=False)

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def availability(self) -> float | None:
        return self.reliability if self.measure == WITH_REPAIR else None

    @property
    def unavailability(self) -> float | None:
        return self.unreliability if self.measure == WITH_REPAIR else None

    @property
    def downtime_hours_per_year(self) -> float | None:
        return self.unreliability * HOURS_PER_YEAR if self.measure == WITH_REPAIR else None

    def to_dict(self) -> dict[str, Any]:
        """The keys that `solve` and `evaluate` print as JSON."""
        downtime = {"downtime_hours_per_year": self.downtime_hours_per_year} if self.measure == WITH_REPAIR else {}
        return {
            "feasible": self.feasible,
            self.measure.works: self.reliability,
            self.measure.fails: self.unreliability,
            **downtime,
            "resources": dict(self.resources),
            "slack": dict(self.slack),
            "design": self.design,
        }


def objective_of(problem: Problem, score: float) -> float:
    """A score as users read it: a reliability, or the total that is minimised."""
    return probabilities_of(score)[0] if problem.maximizes_reliability else score


def subsystem_chances(subsystem: Subsystem, counts: Sequence[int]) -> tuple[float, float]:
    """Reliability and unreliability."""
    return _chances(subsystem.law_for(sum(counts)), counts, _filling(counts))


def _chances(law: Law, counts: Sequence[int], parts: list[int]) -> tuple[float, float]:
    size = len(parts)
    if isinstance(counts, Split) and size == max(counts):
        return law.splits[counts.index(size)][size][counts.spares]
    row = [0.0] * scratch_width(law.subsystem)
    return filling_chances(law.tables, 0, parts, size, [row, row.copy(), row.copy()])


def falls_short(subsystem: Subsystem, counts: Sequence[int]) -> int:
    """The least number of parts that these lack, for k or for the demand."""
    size = sum(counts)
    return shortfall(subsystem.law_for(size).tables, 0, _filling(counts), size)


def _filling(counts: Sequence[int]) -> list[int]:
    parts: list[int] = []
    for index, count in enumerate(counts):
        parts += [index] * count
    return parts


def evaluate_subsystem(problem: Problem, subsystem: Subsystem, counts: Sequence[int]) -> SubsystemValue:
    ledger = problem.ledger
    slots = list(ledger.blank)
    for component, count in zip(subsystem.components, counts, strict=True):
        if count:
            for slot, amount in enumerate(component.amounts, FIRST_RESOURCE):
                slots[slot] += count * amount
    parts = _filling(counts)
    law = subsystem.law_for(len(parts))
    up, down = _chances(law, counts, parts)
    slots[HAZARD] = arithmetic.hazard_of(up, down)
    slots[SHORTFALL] = shortfall(law.tables, 0, parts, len(parts))
    slots[ledger.count_slot] = len(parts)
    arithmetic.run_steps(ledger.subsystem_steps, slots)
    return SubsystemValue(min(up, 1.0), min(down, 1.0), slots[: ledger.columns])


def system_hazard(problem: Problem, chances: Sequence[tuple[float, float]]) -> float:
    """From each subsystem's reliability and unreliability."""
    if problem.diagram is None:
        return sum(arithmetic.hazard_of(works, fails) for works, fails in chances)
    nodes = problem.diagram.tolist()
    works, fails = zip(*chances, strict=True)
    up, down = [0.0] * (len(nodes) + 2), [0.0] * (len(nodes) + 2)
    return arithmetic.hazard_of(*arithmetic.network(nodes, works, fails, up, down))


def system_slots(problem: Problem, values: Sequence[SubsystemValue]) -> list[float]:
    """The system's ledger, from one value for each subsystem."""
    ledger = problem.ledger
    slots = list(ledger.blank)
    add = arithmetic.add if ledger.subsystem_steps else operator.add  # only the terms of a sum() can cancel
    for slot, column in enumerate(zip(*(value.columns for value in values), strict=True)):
        total = reduce(_larger, column, -math.inf) if ledger.takes_max[slot] else reduce(add, column, 0.0)
        slots[slot] = total if math.isfinite(total) else math.nan
    slots[HAZARD] = min(slots[HAZARD], arithmetic.CERTAIN_FAILURE)  # two dead subsystems are no worse than one
    if not problem.is_series:
        slots[HAZARD] = system_hazard(problem, [(value.reliability, value.unreliability) for value in values])
    arithmetic.run_steps(ledger.system_steps, slots)
    return slots


def _larger(total: float, amount: float) -> float:
    return arithmetic.accumulate(total, amount, True)


def evaluate_design(problem: Problem, design: Design) -> Evaluation:
    return Evaluator(problem).evaluate(design)


class _Filling(NamedTuple):
    counts: tuple[int, ...]
    value: SubsystemValue
    text: str
    broken_rules: tuple[str, ...]


class Evaluator:
    """For many designs of one problem: each filling of a subsystem is worked out once."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.known: dict[tuple[int, tuple[int, ...], int | None], _Filling] = {}

    def evaluate(self, design: Design) -> Evaluation:
        return _evaluation(self.problem, list(map(self._filling, range(len(design)), design)))

    def for_change(self, problem: Problem, subsystem: int) -> "Evaluator":
        """For a problem that differs from this one only in that subsystem's parts."""
        evaluator = Evaluator(problem)
        evaluator.known = {key: filling for key, filling in self.known.items() if key[0] != subsystem}
        return evaluator

    def _filling(self, index: int, counts: tuple[int, ...]) -> _Filling:
        key = index, counts, counts.spares if isinstance(counts, Split) else None
        if key not in self.known:
            subsystem = self.problem.subsystems[index]
            counts = _settled(subsystem, counts)
            value = evaluate_subsystem(self.problem, subsystem, counts)
            broken_rules = _broken_rules(subsystem, counts, value.columns[SHORTFALL] > 0, self.problem.mixing)
            self.known[key] = _Filling(counts, value, format_subsystem(subsystem, counts), tuple(broken_rules))
        return self.known[key]


def _evaluation(problem: Problem, fillings: Sequence[_Filling]) -> Evaluation:
    design, values, texts, broken_rules = zip(*fillings, strict=True)
    slots = system_slots(problem, values)
    reliability, unreliability = probabilities_of(slots[HAZARD])
    totals = {name: slots[problem.ledger.slot_of[name]] for name in problem.quantities}
    violations = [violation for broken in broken_rules for violation in broken]
    violations += [f"{name} is undefined" for name, total in totals.items() if math.isnan(total)]
    used = totals | dict.fromkeys(problem.measure, unreliability)
    slack = {}
    for name, slot, most in problem.ceilings:
        limit = problem.limits[name]
        slack[name] = (complement(limit) if name == problem.measure.works else limit) - used[name]
        if slots[slot] > most:
            side = "below" if name == problem.measure.works else "over"
            violations.append(f"{name} is {-slack[name]:.6g} {side} its limit of {limit:.15g}")
        elif slack[name] < 0:  # within the tolerance
            slack[name] = 0.0
    return Evaluation(
        design=join_subsystems(texts),
        reliability=reliability,
        unreliability=unreliability,
        resources=totals,
        slack=slack,
        violations=tuple(violations),
        score=slots[problem.objective_slot],
        hazard=slots[HAZARD],
        counts=design,
        subsystems=values,
        measure=problem.measure,
    )


def _settled(subsystem: Subsystem, counts: tuple[int, ...]) -> tuple[int, ...]:
    """With its split fixed, so that it stays the same design when it is evaluated on other data."""
    return Split(counts, spares_of(subsystem, counts)) if subsystem.standby else counts


def _broken_rules(subsystem: Subsystem, counts: Sequence[int], is_short: bool, mixing: bool) -> Iterator[str]:
    size = sum(counts)
    if is_short and subsystem.demand is not None:
        capacity = sum(count * (part.capacity or 0) for part, count in zip(subsystem.components, counts, strict=True))
        yield f"subsystem {subsystem.name} has a capacity of {capacity:g}, below its demand of {subsystem.demand:g}"
    elif is_short:
        yield f"subsystem {subsystem.name} has {size} components, fewer than k = {subsystem.k}"
    if size > subsystem.n_max:
        yield f"subsystem {subsystem.name} has {size} components, more than n_max = {subsystem.n_max}"
    if not mixing and size != max(counts):
        yield f"subsystem {subsystem.name} mixes components, and mixing is off"
    elif not subsystem.may_mix(mixing) and size != max(counts):
        yield f"subsystem {subsystem.name} mixes components, and standby takes one type"
    for part, count in zip(subsystem.components, counts, strict=True):
        if part.max_count is not None and count > part.max_count:
            yield f"subsystem {subsystem.name} has {count} of {part.name}, over max_count = {part.max_count}"
