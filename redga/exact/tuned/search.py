"""The branch and bound: always at the node with the least bound, but for a dive now and then to find designs."""

import heapq
import math
from dataclasses import replace
from itertools import count

import numpy as np

from redga.exact.budget import Deadline, TooLarge
from redga.exact.incumbent import Incumbent
from redga.exact.knapsack.multipliers import relax
from redga.exact.tuned.blends import Designer
from redga.exact.tuned.branching import Brancher
from redga.exact.tuned.cells import VAST, TooManyCells
from redga.exact.tuned.relaxation import Linearizer, Node, Rows
from redga.exact.tuned.symmetry import twins_in
from redga.exact.tuned.visit import Visit

# A little under the 1e-6 that is promised.
GAP = 9e-7
# A node is taken this far where that needs no division, so that the digits shown are the optimum's own.
_POLISHED_GAP = 2e-9
_POLISHING_VISITS = 30
# How often a network's reference moves in vain before a node is divided.
_MOVES = 3
# Past this hazard, every unreliability is within the gap of 1.
_HOPELESS = 14.0
_FIRST_WIDTH = 64
# Of nodes whose bounds all but tie, the shallower come first. The deepest may hold no feasible design at all.
_PENALTY_FOR_DEPTH = 1e-8
# Work is counted in corners. A visit costs about this many more, and each node of a diagram too.
_WORK_OF_VISIT, _WORK_OF_DIAGRAM_NODE = 3000, 5
_MAX_WORK = 1e7
_MAX_CORNERS = 1_500_000
_MAX_WAITING_CELLS = 20_000_000
_TOO_MANY = "too many choices of counts and reliabilities are nearly as good as the best"


class Search:
    def __init__(self, incumbent: Incumbent, deadline: Deadline) -> None:
        self.incumbent = incumbent
        self.deadline = deadline
        self.linearizer = Linearizer(incumbent.problem, deadline)
        self.store = self.linearizer.store
        twins = twins_in(incumbent.problem)
        self.designer = Designer(self.linearizer, incumbent, twins, deadline)
        self.brancher = Brancher(self.store, twins, deadline)
        self.waiting: list[tuple[float, int, Node]] = []  # a heap; of equals, the newest is first
        self.tickets = count(0, -1)
        self.waiting_cells = 0
        self.closed_bound = math.inf  # the least of the nodes that were closed within the gap
        self.work = 0
        self.visits = 0
        self.found_design = False

    def run(self) -> None:
        """Whoever sets a time limit decides how long is too long. Without one, the work has a limit."""
        is_timed = self.deadline.watcher is not None or math.isfinite(self.deadline.end)
        width = 0 if self.linearizer.needs_planes else _FIRST_WIDTH
        self._wait(Node(self.incumbent.bound, np.arange(self.store.count), self.linearizer.root_box, width=width))
        for known in self.incumbent.ranking:
            self.designer.offer_in_every_order(known.counts)
        next_dive = 0
        while self.waiting:
            is_diving, self.found_design = self.visits >= next_dive or self.incumbent.score == math.inf, False
            nodes = [heapq.heappop(self.waiting)[2]]
            self.waiting_cells -= len(nodes[0].cells)
            while nodes:
                self._report(nodes[0].bound)
                self.deadline.check()
                if self.work > _MAX_WORK and not (is_timed and self.deadline.patient):
                    raise TooLarge(_TOO_MANY)
                nodes = self._visit(nodes[0])
                while len(nodes) > (is_diving and not self.found_design):
                    self._wait(nodes.pop())
            if is_diving:
                next_dive = 2 * self.visits
        self._report(math.inf)

    def _wait(self, node: Node) -> None:
        priority = node.bound * (1 + math.copysign(_PENALTY_FOR_DEPTH * node.depth, node.bound))
        heapq.heappush(self.waiting, (priority, next(self.tickets), node))
        self.waiting_cells += len(node.cells) + 100
        if self.waiting_cells > _MAX_WAITING_CELLS:
            raise TooLarge(_TOO_MANY)

    def _report(self, bound: float) -> None:
        waiting = min((node.bound for _, _, node in self.waiting), default=math.inf)
        self.incumbent.raise_bound(min(bound, waiting, self.closed_bound, self.incumbent.score))

    def _cutoff(self, node: Node) -> float:
        """A node with one filling in each subsystem must also beat the design that is kept for those counts."""
        if self.incumbent.wanted > 1:
            numbers = np.unique(self.store.filling[node.cells]).tolist()
            counts = tuple(self.store.fillings.all[number].counts for number in numbers)
            for kept in self.incumbent.ranking:
                if kept.counts == counts:
                    return kept.score
        return self.incumbent.score

    def _is_within(self, gap: float, bound: float, cutoff: float) -> bool:
        is_hopeless = self.incumbent.problem.maximizes_reliability and bound > _HOPELESS
        return math.isfinite(cutoff) and (is_hopeless or bound >= cutoff - gap * abs(cutoff))

    def _close(self, node: Node) -> list[Node]:
        self.closed_bound = min(self.closed_bound, node.bound)
        return []

    def _visit(self, node: Node) -> list[Node]:
        """Returns what is left to search of it."""
        cutoff = self._cutoff(node)
        if node.bound >= cutoff or self._is_within(_POLISHED_GAP, node.bound, cutoff):
            return self._close(node)
        self._count_work(node)
        with np.errstate(all="ignore"):
            rows = self.linearizer.rows(node, cutoff)
            return [] if rows is None else self._with_rows(node, rows, cutoff)

    def _count_work(self, node: Node) -> None:
        corners = len(node.cells) * len(self.store.corners)
        if corners > _MAX_CORNERS:
            raise TooManyCells(self.store.fillings.dimensions)
        self.visits += 1
        self.work += corners + _WORK_OF_VISIT + _WORK_OF_DIAGRAM_NODE * len(self.linearizer.network.nodes)

    def _with_rows(self, node: Node, rows: Rows, cutoff: float) -> list[Node]:
        if rows.values[..., 0].min() < -VAST:
            is_unbounded = (rows.values[..., 0] < -VAST).any(axis=1) & ~self.store.is_point(rows.cells)
            if is_unbounded.any():
                return [replace(node, cells=self.store.refined(rows.cells, is_unbounded))]
        knapsack = rows.knapsack(self.store)
        relaxation = relax(knapsack, self.deadline)
        if relaxation.bound == math.inf:
            return []
        visit = Visit(self.linearizer, node, rows, knapsack, relaxation)
        attempt = None
        if visit.may_give_design(cutoff) and not self._is_within(_POLISHED_GAP, visit.node.bound, cutoff):
            attempt = self.designer.offer_near(rows, visit.blend, visit.coarseness[1:])
            self.found_design = attempt.feasible
            cutoff = self._cutoff(visit.node)
        if self._is_within(_POLISHED_GAP, visit.node.bound, cutoff):
            return self._close(visit.node)
        visit.weigh(attempt, cutoff)
        is_proven = self._is_within(GAP, visit.node.bound, cutoff)
        may_sharpen = not is_proven or (visit.is_whole and node.visits < _POLISHING_VISITS)
        if may_sharpen and (sharpened := visit.sharpened(cutoff, _POLISHING_VISITS if is_proven else _MOVES)):
            return [sharpened]
        return self._close(visit.node) if is_proven else visit.divided(cutoff, self.brancher)
