"""A design's reliability and totals, and whether it is feasible."""

import math
import operator
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import Any, NamedTuple

from redga.model import arithmetic
from redga.model.arithmetic import complement, probabilities_of
from redga.model.chances import falls_short, joint_values, spares_of, subsystem_chances, system_flow, system_hazard
from redga.model.design import format_subsystem, join_subsystems
from redga.model.feasibility import broken_rules
from redga.model.filling import Design, Split, Tuned, identity_of
from redga.model.goals.outages import Downtime, downtime_of
from redga.model.goals.situations import hazards_in
from redga.model.goals.survival import Survival
from redga.model.ledger import FIRST_RESOURCE, HAZARD, SHORTFALL
from redga.model.measure import HOURS_PER_YEAR, LIFE, WITH_REPAIR, Measure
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
        outages_per_year, mean_outage_hours, mean_up_hours: With repair, where they are defined; otherwise None.
        resources: The total of each resource and formula, and the outages or the life where the problem limits or
            optimises them. An undefined formula has the value NaN.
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
    problem: Problem = field(repr=False, compare=False)

    @property
    def measure(self) -> Measure:
        return self.problem.measure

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

    @cached_property
    def downtime(self) -> Downtime | None:
        return downtime_of(self.problem, self.counts)

    @property
    def outages_per_year(self) -> float | None:
        return self.downtime.outages_per_year if self.downtime else None

    @property
    def mean_outage_hours(self) -> float | None:
        return self.downtime.mean_outage_hours if self.downtime else None

    @property
    def mean_up_hours(self) -> float | None:
        return self.downtime.mean_up_hours if self.downtime else None

    def to_dict(self) -> dict[str, Any]:
        """The keys that `solve` and `evaluate` print as JSON."""
        names = ("downtime_hours_per_year", "outages_per_year", "mean_outage_hours", "mean_up_hours")
        figures = {name: value for name in names if (value := getattr(self, name)) is not None}
        if self.downtime and self.problem.has_planned_downtime:
            figures["planned_downtime_hours_per_year"] = self.downtime.planned * HOURS_PER_YEAR
            figures["unplanned_downtime_hours_per_year"] = self.downtime.unplanned * HOURS_PER_YEAR
        figures |= {name: self.resources[name] for name in self.problem.goals}
        return {
            "feasible": self.feasible,
            self.measure.works: self.reliability,
            self.measure.fails: self.unreliability,
            **figures,
            "resources": dict(self.resources),
            "slack": dict(self.slack),
            "design": self.design,
        }


def objective_of(problem: Problem, score: float) -> float:
    """A score as users read it: a reliability, a life, or the total that is minimised."""
    if problem.maximizes_life:
        return 1 / score if score else math.inf
    return probabilities_of(score)[0] if problem.maximizes_reliability else score


def evaluate_subsystem(problem: Problem, subsystem: Subsystem, counts: Sequence[int]) -> SubsystemValue:
    ledger = problem.ledger
    slots = list(ledger.blank)
    if isinstance(counts, Tuned):
        subsystem = subsystem.at_reliabilities(counts.reliabilities)
    _add_amounts(subsystem, counts, slots)
    if ledger.outage_column is None:
        up, down = subsystem_chances(subsystem, counts)
    else:
        values = joint_values(subsystem, counts, spares_of(subsystem, counts), with_outages=True)
        up, down = float(values.works[0]), float(values.fails[0])
        slots[ledger.outage_column] = HOURS_PER_YEAR * float(values.outages[0]) / up if up else 0.0
    if ledger.situation_columns:
        counts = Split(counts, spares_of(subsystem, counts)) if subsystem.standby else counts
        slots[ledger.situation_columns.start : ledger.first_term] = hazards_in(subsystem, counts, problem.situations)
    if problem.load_curve:
        by_level = [probabilities_of(slots[column]) for column in ledger.situation_columns]
        up, down = (sum(map(operator.mul, problem.situations.weights, side)) for side in zip(*by_level, strict=True))
    slots[HAZARD] = arithmetic.hazard_of(up, down)
    slots[SHORTFALL] = falls_short(subsystem, counts)
    slots[ledger.count_slot] = sum(counts)
    arithmetic.run_steps(ledger.subsystem_steps, slots)
    return SubsystemValue(min(up, 1.0), min(down, 1.0), slots[: ledger.columns])


def _add_amounts(subsystem: Subsystem, counts: Sequence[int], slots: list[float]) -> None:
    for index, count in enumerate(counts):
        if count:
            amounts = subsystem.components[index].amounts
            if subsystem.paid or subsystem.running_only:
                amounts, count = line_amounts(subsystem, counts, index), 1
            for slot, amount in enumerate(amounts, FIRST_RESOURCE):
                slots[slot] += count * amount


def line_amounts(subsystem: Subsystem, counts: Sequence[int], index: int) -> tuple[float, ...]:
    """What the copies of one part use together. Installed units are paid for, and waiting spares do not run."""
    part = subsystem.components[index]
    units = [counts[index]] * len(part.amounts)
    for resource in subsystem.paid:
        units[resource] = max(0, counts[index] - part.installed)
    for resource in subsystem.running_only:
        units[resource] -= subsystem.waiting(counts, spares_of(subsystem, counts))[index]
    return tuple(map(operator.mul, units, part.amounts))


def system_slots(problem: Problem, values: Sequence[SubsystemValue], design: Design) -> list[float]:
    """The system's ledger, from one value for each subsystem of the design."""
    ledger = problem.ledger
    slots = list(ledger.blank)
    add = arithmetic.add if ledger.subsystem_steps else operator.add  # only the terms of a sum() can cancel
    for slot, column in enumerate(zip(*(value.columns for value in values), strict=True)):
        total = reduce(_larger, column, -math.inf) if ledger.takes_max[slot] else reduce(add, column, 0.0)
        slots[slot] = total if math.isfinite(total) else math.nan
    slots[HAZARD] = min(slots[HAZARD], arithmetic.CERTAIN_FAILURE)  # two dead subsystems are no worse than one
    if not problem.is_series:
        _pass_through_network(problem, values, slots)
    if LIFE in problem.goals and problem.life_at:
        slots[ledger.slot_of[LIFE]] = Survival(problem.subsystems, problem.diagram, design).life(problem.life_at)
    arithmetic.run_steps(ledger.system_steps, slots)
    return slots


def _pass_through_network(problem: Problem, values: Sequence[SubsystemValue], slots: list[float]) -> None:
    ledger, diagram = problem.ledger, problem.diagram
    chances = [(value.reliability, value.unreliability) for value in values]
    slots[HAZARD] = system_hazard(diagram, chances)
    for column in ledger.situation_columns:
        slots[column] = system_hazard(diagram, [probabilities_of(value.columns[column]) for value in values])
    if ledger.outage_column is not None:
        flows = [value.reliability * value.columns[ledger.outage_column] for value in values]
        availability = probabilities_of(slots[HAZARD])[0]
        slots[ledger.outage_column] = system_flow(diagram, chances, flows) / availability if availability else 0.0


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
        self.known: dict[tuple[object, ...], _Filling] = {}

    def evaluate(self, design: Design) -> Evaluation:
        return _evaluation(self.problem, list(map(self._filling, range(len(design)), design)))

    def for_change(self, problem: Problem, subsystem: int) -> "Evaluator":
        """For a problem that differs from this one only in that subsystem's parts."""
        evaluator = Evaluator(problem)
        if problem.situations == self.problem.situations:
            evaluator.known = {key: filling for key, filling in self.known.items() if key[0] != subsystem}
        return evaluator

    def _filling(self, index: int, counts: tuple[int, ...]) -> _Filling:
        key = index, *identity_of(counts)
        if key not in self.known:
            subsystem = self.problem.subsystems[index]
            counts = _settled(subsystem, counts)
            value = evaluate_subsystem(self.problem, subsystem, counts)
            broken = broken_rules(subsystem, counts, value.columns[SHORTFALL] > 0, self.problem.mixing)
            self.known[key] = _Filling(counts, value, format_subsystem(subsystem, counts), tuple(broken))
        return self.known[key]


def _evaluation(problem: Problem, fillings: Sequence[_Filling]) -> Evaluation:
    design, values, texts, broken_by_filling = zip(*fillings, strict=True)
    slots = system_slots(problem, values, design)
    reliability, unreliability = probabilities_of(slots[HAZARD])
    totals = {name: slots[problem.ledger.slot_of[name]] for name in problem.quantities}
    violations = [violation for broken in broken_by_filling for violation in broken]
    violations += [f"{name} is undefined" for name, total in totals.items() if math.isnan(total)]
    used = totals | dict.fromkeys(problem.measure, unreliability)
    slack = {}
    for name, slot, most in problem.ceilings:
        limit = problem.limits[name]
        slack[name] = (complement(limit) if name == problem.measure.works else limit) - used[name]
        if name in problem.ledger.reciprocal_of:
            slack[name] = used[name] - limit
        if slots[slot] > most:
            side = "below" if problem.is_floor(name) else "over"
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
        problem=problem,
    )


def _settled(subsystem: Subsystem, counts: tuple[int, ...]) -> tuple[int, ...]:
    """With its split fixed, so that it stays the same design when it is evaluated on other data."""
    return Split(counts, spares_of(subsystem, counts)) if subsystem.standby else counts
