"""A design as a change to the plant that stands: what to add or remove, what that costs, and what it gains."""

from dataclasses import dataclass
from typing import NamedTuple

from redga.model.chances import spares_of
from redga.model.evaluation import Evaluation, evaluate_design
from redga.model.problem import Problem


class Change(NamedTuple):
    """One part whose count differs from the installed one, or of which another number wait as spares."""

    subsystem: str
    part: str
    installed: int
    quantity: int
    installed_spares: int
    spares: int
    spent: dict[str, float]  # by paid resource; removing a unit refunds nothing

    @property
    def added(self) -> int:
        """Negative for units that are removed."""
        return self.quantity - self.installed


@dataclass(frozen=True)
class Upgrade:
    """`before` may be infeasible. If some subsystem is yet to be built, it may never work at all."""

    before: Evaluation
    after: Evaluation

    @property
    def changes(self) -> list[Change]:
        problem = self.after.problem
        paid = {name: problem.resources.index(name) for name in problem.paid}
        changes = []
        for subsystem, old, new in zip(problem.subsystems, self.before.counts, self.after.counts, strict=True):
            old_spares, new_spares = (subsystem.waiting(counts, spares_of(subsystem, counts)) for counts in (old, new))
            for index, part in enumerate(subsystem.components):
                if (old[index], old_spares[index]) != (new[index], new_spares[index]):
                    bought = max(0, new[index] - old[index])
                    spent = {name: bought * part.amounts[resource] for name, resource in paid.items()}
                    numbers = old[index], new[index], old_spares[index], new_spares[index]
                    changes.append(Change(subsystem.name, part.name, *numbers, spent))
        return changes

    @property
    def spent(self) -> dict[str, float]:
        """By paid resource."""
        return {name: self.after.resources[name] for name in self.after.problem.paid}

    @property
    def gain(self) -> float:
        """In reliability or availability. It comes from their complements, which hold more of its digits."""
        return self.before.unreliability - self.after.unreliability


def upgrade_of(problem: Problem, design: Evaluation) -> Upgrade | None:
    """None if nothing is installed."""
    return Upgrade(evaluate_design(problem, problem.installed), design) if problem.installed else None
