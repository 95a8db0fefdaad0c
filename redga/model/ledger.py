"""Where each quantity of a design is kept while it is added up, and the steps that compute formulas.

A ledger is a row of slots. The first few are *columns*: every subsystem has a value for each, and the
system's is their sum (or maximum). They are the hazard, the number of missing components, the resources, the
outages in a year of uptime where those are judged, a hazard for each situation, and one for each sum() or max() in a
formula. In a network, the hazards and the outages come from its diagram instead. The other slots hold constants and
the results of formulas and goals.
"""

from collections.abc import Collection, Mapping, Sequence

from redga.model import arithmetic
from redga.model.formula import AGGREGATES, COUNT, Call, Expression
from redga.model.measure import LIFE, MTTF, OUTAGES, Measure

HAZARD, SHORTFALL, FIRST_RESOURCE = range(3)

_OPERATIONS = {
    "+": arithmetic.ADD,
    "-": arithmetic.SUBTRACT,
    "*": arithmetic.MULTIPLY,
    "/": arithmetic.DIVIDE,
    "**": arithmetic.POWER,
    "exp": arithmetic.EXP,
    "log": arithmetic.LOG,
    "sqrt": arithmetic.SQRT,
}

# Gives a system that never works a finite score.
_SHORTEST_LIFE = 1e-100

Step = tuple[int, int, int, int]


class Ledger:
    """`goals` are those of `measure.GOALS` that the problem judges, and `weights` are those of its situations."""

    def __init__(
        self,
        resources: Sequence[str],
        formulas: Mapping[str, Expression],
        measure: Measure,
        goals: Collection[str] = (),
        weights: Sequence[float] = (),
    ) -> None:
        self.slot_of = {name: FIRST_RESOURCE + index for index, name in enumerate(resources)}
        self.outage_column = FIRST_RESOURCE + len(resources) if OUTAGES in goals else None
        first_situation = FIRST_RESOURCE + len(resources) + (OUTAGES in goals)
        self.first_term = first_situation + len(weights)
        self.situation_columns = range(first_situation, self.first_term)
        self.takes_max = [False] * self.first_term
        self.columns = len(self.takes_max) + sum(map(_count_aggregates, formulas.values()))
        self.count_slot = self.columns
        self.blank = [0.0] * (self.columns + 1)
        self.subsystem_steps: list[Step] = []
        self.system_steps: list[Step] = []
        # Scores are better low, so a life is judged by its reciprocal.
        self.reciprocal_of: dict[str, int] = {}
        self._add_goals(goals, weights)
        self._from_hazard = {measure.works: arithmetic.SURVIVAL, measure.fails: arithmetic.FAILURE}
        for name, tree in formulas.items():
            self.slot_of[name] = self._compile(tree, self.system_steps)

    def _add_goals(self, goals: Collection[str], weights: Sequence[float]) -> None:
        if self.outage_column is not None:
            availability = self._step(arithmetic.SURVIVAL, HAZARD, HAZARD)
            self.slot_of[OUTAGES] = self._step(arithmetic.MULTIPLY, self.outage_column, availability)
        if MTTF in goals:
            self.slot_of[MTTF] = self._weighted_sum(arithmetic.SURVIVAL, weights)
        if LIFE in goals:
            self.slot_of[LIFE] = self._new_slot(0.0)  # no step finds a root, so whoever runs them fills this first
        for name in (MTTF, LIFE):
            if name in goals:
                life = self._step(arithmetic.ADD, self.slot_of[name], self._new_slot(_SHORTEST_LIFE))
                self.reciprocal_of[name] = self._step(arithmetic.DIVIDE, self._new_slot(1.0), life)
        if weights and not self.reciprocal_of:  # a load curve
            works = self._weighted_sum(arithmetic.SURVIVAL, weights)
            fails = self._weighted_sum(arithmetic.FAILURE, weights)
            self.system_steps.append((arithmetic.HAZARD_OF, HAZARD, works, fails))

    def _weighted_sum(self, chance: int, weights: Sequence[float]) -> int:
        total = self._new_slot(0.0)
        for column, weight in zip(self.situation_columns, weights, strict=True):
            if weight:
                term = self._step(arithmetic.MULTIPLY, self._step(chance, column, column), self._new_slot(weight))
                total = self._step(arithmetic.ADD, total, term)
        return total

    def _step(self, operation: int, left: int, right: int) -> int:
        target = self._new_slot(0.0)
        self.system_steps.append((operation, target, left, right))
        return target

    @property
    def formulas_use_hazard(self) -> bool:
        """Whether some formula names the reliability or its complement."""
        return any(left == HAZARD for _, _, left, _ in self.system_steps)

    def _compile(self, tree: Expression, steps: list[Step]) -> int:
        """Add the steps that compute `tree`, and return the slot of its value."""
        if isinstance(tree, str) and tree in self._from_hazard:
            target = self._new_slot(0.0)
            steps.append((self._from_hazard[tree], target, HAZARD, HAZARD))
            return target
        if isinstance(tree, str):
            is_count = tree == COUNT and steps is self.subsystem_steps
            return self.count_slot if is_count else self.slot_of[tree]
        if not isinstance(tree, Call):
            return self._new_slot(tree)
        if tree.function in AGGREGATES:
            term = self._compile(tree.operands[0], self.subsystem_steps)
            column = len(self.takes_max)
            self.takes_max.append(tree.function == "max")
            self.subsystem_steps.append((arithmetic.COPY, column, term, term))
            return column
        left = right = self._compile(tree.operands[0], steps)
        if len(tree.operands) == 2:
            right = self._compile(tree.operands[1], steps)
        target = self._new_slot(0.0)
        steps.append((_OPERATIONS[tree.function], target, left, right))
        return target

    def _new_slot(self, value: float) -> int:
        self.blank.append(value)
        return len(self.blank) - 1


def _count_aggregates(tree: Expression) -> int:
    count, pending = 0, [tree]
    while pending:
        if isinstance(branch := pending.pop(), Call):
            count += branch.function in AGGREGATES
            pending += branch.operands
    return count
