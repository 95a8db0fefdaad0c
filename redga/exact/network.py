"""Branch and bound for small networks, depth first, a batch of partial designs at a time."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from redga.exact.budget import Deadline, TooLarge
from redga.exact.core_search import ROUNDING
from redga.exact.criteria import Criteria, resource_limits
from redga.exact.enumeration import Designs, allowances, extend, no_subsystems
from redga.exact.options import Options, hazards_of
from redga.exact.pareto import Array
from redga.model import arithmetic
from redga.model.ledger import HAZARD
from redga.model.problem import Problem

MAX_SUBSYSTEMS = 20
MAX_NODES = 5000
# Partial designs bounded, each counted once for every subsystem, diagram node and formula step.
MAX_WORK = 300_000_000
_BATCH_WORK = 500_000
# A step of a formula runs in Python, and costs about this many array operations.
_FORMULA_STEP_WORK = 120


def require_small(problem: Problem) -> None:
    diagram = problem.diagram
    if diagram is not None and (len(problem.subsystems) > MAX_SUBSYSTEMS or len(diagram) > MAX_NODES):
        raise TooLarge(f"the network has more than {MAX_SUBSYSTEMS} subsystems or {MAX_NODES:,} diagram nodes")


class NetworkSearch:
    """A partial design is bounded by giving each open subsystem the best option that it alone could afford."""

    def __init__(self, problem: Problem, criteria: Criteria, options: list[Options], deadline: Deadline) -> None:
        assert problem.diagram is not None
        self.problem, self.criteria, self.options, self.deadline = problem, criteria, options, deadline
        self.nodes = problem.diagram.tolist()
        self.limits, caps = resource_limits(criteria)
        self.allowances = allowances(options, self.limits, caps)
        self.least_goal = -allowances(options, criteria.goals[:1], -criteria.offsets[:1])[:, 0]
        self.ladders = [[_ladder(option, weights) for weights in self.limits] for option in options]
        self.floor = min((most for _, slot, most in problem.ceilings if slot == HAZARD), default=math.inf)
        self.unit_work = len(options) + len(self.nodes) + _FORMULA_STEP_WORK * len(problem.ledger.system_steps)
        self.work = 0

    def designs(self, to_beat: Callable[[], float] = lambda: math.inf) -> Iterator[Designs]:
        """Batches of whole designs, with every one among them that could score below `to_beat()`."""
        return self._below(no_subsystems(self.problem), to_beat)

    def _below(self, designs: Designs, to_beat: Callable[[], float]) -> Iterator[Designs]:
        depth = designs.picks.shape[1]
        if depth == len(self.options):
            yield designs
            return
        self.deadline.check()
        designs = extend(self.problem, designs, self.options[depth], self.limits, self.allowances[depth])
        self.work += len(designs.picks) * self.unit_work
        if self.work > MAX_WORK:
            raise TooLarge("the network has too many designs for branch and bound")
        designs.columns[:, HAZARD] = hazards = self._least_hazards(designs)
        bounds = hazards if self.problem.maximizes_reliability else self._least_goals(designs)
        open_rows = np.flatnonzero(hazards <= self.floor * (1 + ROUNDING))
        open_rows = open_rows[np.argsort(bounds[open_rows], kind="stable")]
        branches = len(self.options[min(depth + 1, len(self.options) - 1)].parts)
        size = _BATCH_WORK // (self.unit_work * branches) + 1
        for start in range(0, len(open_rows), size):
            rows = open_rows[start : start + size]
            rows = rows[bounds[rows] < to_beat()]
            if not len(rows):
                return
            yield from self._below(designs.only(rows), to_beat)

    def _least_goals(self, designs: Designs) -> Array:
        if not self.criteria.separable:
            return np.full(len(designs.picks), -math.inf)
        return np.asarray(designs.columns @ self.criteria.goals[0] + self.least_goal[designs.picks.shape[1] - 1])

    def _least_hazards(self, designs: Designs) -> Array:
        picks, depth = list(designs.picks.T), designs.picks.shape[1]
        spare = self.allowances[depth - 1] - designs.columns @ self.limits.T
        for ladders in self.ladders[depth:]:
            best = np.zeros(len(spare), np.intp)
            for left, (extras, choices) in zip(spare.T, ladders, strict=True):
                best = np.maximum(best, choices[extras.searchsorted(np.maximum(left, 0.0), "right") - 1])
            picks.append(best)
        works = [option.works[pick] for option, pick in zip(self.options, picks, strict=True)]
        fails = [option.fails[pick] for option, pick in zip(self.options, picks, strict=True)]
        up, down = [0.0] * (len(self.nodes) + 2), [0.0] * (len(self.nodes) + 2)
        return hazards_of(*map(np.asarray, arithmetic.network(self.nodes, works, fails, up, down)))


def _ladder(options: Options, weights: Array) -> tuple[Array, Array]:
    """Rising amounts beyond the least, and the most reliable option within each. Options come best first."""
    used = options.columns @ weights
    order = np.argsort(used, kind="stable")
    return used[order] - used.min(), np.minimum.accumulate(order)
