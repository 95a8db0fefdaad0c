"""A design's reliability and totals, and whether it is feasible."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from redga.model import arithmetic
from redga.model.design import Design, format_design
from redga.model.ledger import FIRST_RESOURCE, HAZARD, SHORTFALL
from redga.model.problem import RELIABILITY, UNRELIABILITY, Problem, Subsystem, complement


class SubsystemValue(NamedTuple):
    reliability: float
    unreliability: float
    columns: list[float]  # as in the problem's ledger


@dataclass(frozen=True)
class Evaluation:
    """What a design achieves and uses. An undefined formula has the value NaN."""

    design: str
    reliability: float
    unreliability: float
    resources: Mapping[str, float]
    slack: Mapping[str, float]
    violations: tuple[str, ...]
    # The rest serves redga's own modules.
    score: float = field(repr=False)
    counts: Design = field(repr=False)
    subsystems: tuple[SubsystemValue, ...] = field(repr=False)

    @property
    def feasible(self) -> bool:
        return not self.violations

    def to_dict(self) -> dict[str, Any]:
        """The keys that `solve` and `evaluate` print as JSON."""
        return {
            "feasible": self.feasible,
            "reliability": self.reliability,
            "unreliability": self.unreliability,
            "resources": dict(self.resources),
            "slack": dict(self.slack),
            "design": self.design,
        }


def probabilities_of(hazard: float) -> tuple[float, float]:
    """Reliability and unreliability."""
    return math.exp(-hazard), abs(math.expm1(-hazard))


def objective_of(problem: Problem, score: float) -> float:
    """A score as users read it: a reliability, or the total that is minimised."""
    return probabilities_of(score)[0] if problem.maximizes_reliability else score


def evaluate_subsystem(problem: Problem, subsystem: Subsystem, counts: Sequence[int]) -> SubsystemValue:
    slots = list(problem.ledger.blank)
    works: list[float] = []
    fails: list[float] = []
    for component, count in zip(subsystem.components, counts, strict=True):
        if count:
            works += [component.reliability] * count
            fails += [component.unreliability] * count
            for slot, amount in enumerate(component.amounts, FIRST_RESOURCE):
                slots[slot] += count * amount
    up, down = arithmetic.k_out_of_n(subsystem.k, len(works), works, fails, [0.0] * subsystem.k)
    slots[HAZARD] = arithmetic.hazard_of(up, down)
    slots[SHORTFALL] = max(0, subsystem.k - len(works))
    slots[problem.ledger.count_slot] = len(works)
    arithmetic.run_steps(problem.ledger.subsystem_steps, slots)
    return SubsystemValue(min(up, 1.0), min(down, 1.0), slots[: problem.ledger.columns])


def system_slots(problem: Problem, values: Sequence[SubsystemValue]) -> list[float]:
    """The system's ledger, from one value for each subsystem."""
    ledger = problem.ledger
    slots = list(ledger.blank)
    for slot, column in enumerate(zip(*(value.columns for value in values), strict=True)):
        total, takes_max = ledger.empty_totals[slot], ledger.takes_max[slot]
        for amount in column:
            total = arithmetic.accumulate(total, amount, takes_max)
        slots[slot] = total if math.isfinite(total) else math.nan
    slots[HAZARD] = min(slots[HAZARD], arithmetic.CERTAIN_FAILURE)  # two dead subsystems are no worse than one
    if (diagram := problem.diagram) is not None:
        nodes = diagram.tolist()
        works, fails, _ = zip(*values, strict=True)
        up, down = [0.0] * (len(nodes) + 2), [0.0] * (len(nodes) + 2)
        slots[HAZARD] = arithmetic.hazard_of(*arithmetic.network(nodes, works, fails, up, down))
    arithmetic.run_steps(ledger.system_steps, slots)
    return slots


def evaluate_design(problem: Problem, design: Design) -> Evaluation:
    pairs = list(zip(problem.subsystems, design, strict=True))
    values = tuple(evaluate_subsystem(problem, subsystem, counts) for subsystem, counts in pairs)
    slots = system_slots(problem, values)
    reliability, unreliability = probabilities_of(slots[HAZARD])
    totals = {name: slots[problem.ledger.slot_of[name]] for name in problem.quantities}
    violations = [rule for pair in pairs for rule in _broken_rules(*pair, problem.mixing)]
    violations += [f"{name} is undefined" for name, total in totals.items() if math.isnan(total)]
    used = {**totals, RELIABILITY: unreliability, UNRELIABILITY: unreliability}
    slack = {}
    for name, slot, most in problem.ceilings:
        limit = problem.limits[name]
        slack[name] = (complement(limit) if name == RELIABILITY else limit) - used[name]
        if slots[slot] > most:
            side = "below" if name == RELIABILITY else "over"
            violations.append(f"{name} is {-slack[name]:.6g} {side} its limit of {limit:.15g}")
        elif slack[name] < 0:  # within the tolerance
            slack[name] = 0.0
    return Evaluation(
        design=format_design(problem, design),
        reliability=reliability,
        unreliability=unreliability,
        resources=totals,
        slack=slack,
        violations=tuple(violations),
        score=slots[problem.objective_slot],
        counts=design,
        subsystems=values,
    )


def _broken_rules(subsystem: Subsystem, counts: Sequence[int], mixing: bool) -> Iterator[str]:
    size = sum(counts)
    if size < subsystem.k:
        yield f"subsystem {subsystem.name} has {size} components, fewer than k = {subsystem.k}"
    if size > subsystem.n_max:
        yield f"subsystem {subsystem.name} has {size} components, more than n_max = {subsystem.n_max}"
    if not mixing and size != max(counts):
        yield f"subsystem {subsystem.name} mixes components, and mixing is off"
    for part, count in zip(subsystem.components, counts, strict=True):
        if part.max_count is not None and count > part.max_count:
            yield f"subsystem {subsystem.name} has {count} of {part.name}, over max_count = {part.max_count}"
