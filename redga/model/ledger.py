"""Where each quantity of a design is kept while it is added up, and the steps that compute formulas.

A ledger is a row of slots. The first few are *columns*: every subsystem has a value for each, and the
system's is their sum (or maximum). They are the hazard, the number of missing components, the resources,
and one for each sum() or max() in a formula. The other slots hold constants and formula results.
"""

from collections.abc import Mapping, Sequence

from redga.model import arithmetic
from redga.model.formula import AGGREGATES, COUNT, Call, Expression
from redga.model.measure import Measure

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

Step = tuple[int, int, int, int]


class Ledger:
    def __init__(self, resources: Sequence[str], formulas: Mapping[str, Expression], measure: Measure) -> None:
        self.slot_of = {name: FIRST_RESOURCE + index for index, name in enumerate(resources)}
        self.takes_max = [False] * (FIRST_RESOURCE + len(resources))
        self.columns = len(self.takes_max) + sum(map(_count_aggregates, formulas.values()))
        self.count_slot = self.columns
        self.blank = [0.0] * (self.columns + 1)
        self.subsystem_steps: list[Step] = []
        self.system_steps: list[Step] = []
        self._from_hazard = {measure.works: arithmetic.SURVIVAL, measure.fails: arithmetic.FAILURE}
        for name, tree in formulas.items():
            self.slot_of[name] = self._compile(tree, self.system_steps)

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
