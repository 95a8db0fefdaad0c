"""The cheap designs of a network whose members have too many combinations to list. `condensation` has the search."""

import math
from collections.abc import Iterator, Sequence
from functools import reduce

import numpy as np

from redga.compiler import compiled
from redga.exact.budget import Deadline, TooLarge
from redga.exact.pareto import Array
from redga.exact.plants.condensation import Boxes, Choices, Question, Scratch, Search, search_boxes
from redga.exact.plants.enumeration import Combinations, Enumerator
from redga.exact.plants.junctions import Diagram, joint_hazards
from redga.exact.subsystems.options import Designs, Prices, stacked
from redga.model.laws.batch import probabilities_at
from redga.model.ledger import HAZARD

MAX_MEMBERS = 40
# Boxes, each counted once for every member and diagram node. A second does about 2e7.
MAX_WORK = 1e9
_IMPATIENT_WORK = 5e7
_QUICK_WORK = 5e5
_WORK_AT_ONCE = 5e5
_FOUND_AT_ONCE = 50_000
_MOST_LISTED = 20_000_000
_MOST_STACK_CELLS = 20_000_000
# Stands in for a chance of 0, whose logarithm is needed.
_LEAST_CHANCE = 1e-300


class Network:
    """Each member's designs come most reliable first."""

    def __init__(self, diagram: Diagram, members: Sequence[Designs], prices: Prices, deadline: Deadline) -> None:
        self.diagram = diagram
        self.members = members
        self.prices = prices
        self.deadline = deadline
        self.columns = np.vstack([member.columns for member in members])
        self.starts = np.cumsum([0, *(len(member.picks) for member in members)])
        if len(self.columns) * len(members) > _MOST_STACK_CELLS:
            raise self._too_large()
        self.boxes = self._whole_box()
        self.takes_max: list[bool] = []  # only a listing's designs are compared by their peaks
        self.search = Search()
        self.search.boxes = int(all(len(member.picks) for member in members))

    def cheapest(self, to_beat: float, exactly: bool) -> tuple[Designs, float]:
        """Ever cheaper designs, and a cost that none is below. Unless `exactly`, the search is short."""
        self.search.most = min(to_beat, np.finfo(float).max)
        self.search.only_better = True
        no_limits = np.zeros((0, self.columns.shape[1]))
        found = stacked(list(self._found(no_limits, np.zeros(0), self._patience if exactly else _QUICK_WORK)))
        if exactly and self.search.boxes:
            raise self._too_large()
        # The box on top may not have been bounded yet, but it has its parent's bound.
        return found, float(self.boxes.bounds[: self.search.boxes].min(initial=self.search.most))

    def listing(self, most: float, enumerator: Enumerator) -> Designs:
        """The designs that matter among those that fit the limits and cost no more than `most`."""
        self.search.most = most
        self.takes_max = enumerator.problem.ledger.takes_max
        room = enumerator.room
        allowance = room.allowance([index for member in self.members for index in member.subsystems])
        kept: list[Designs] = []
        listed = 0
        for found in self._found(room.limits, allowance, self._patience):
            kept.append(found)
            listed += len(found.picks)
            if sum(len(batch.picks) for batch in kept[1:]) > _FOUND_AT_ONCE:
                kept = [enumerator.pruned(stacked(kept))]
            if listed > _MOST_LISTED:
                break
        if self.search.boxes:
            raise self._too_large()
        return enumerator.pruned(stacked(kept))

    @property
    def _patience(self) -> float:
        if len(self.members) > MAX_MEMBERS:
            return _QUICK_WORK
        return MAX_WORK if self.deadline.patient else _IMPATIENT_WORK

    def _too_large(self) -> TooLarge:
        return TooLarge(f"a network of {len(self.members)} blocks has too many designs for branch and bound")

    def _found(self, limits: Array, caps: Array, work: float) -> Iterator[Designs]:
        """At least one batch, which may be empty. The search stops when this much work is done."""
        question = Question(np.array(self.diagram, np.int64), self._choices(limits), caps, self.prices.hazard)
        found = np.empty((_FOUND_AT_ONCE, len(self.members)), np.int64)
        search = self.search
        run = compiled(search_boxes, question, self.boxes, self._scratch(), found, search, title="the network solver")
        size = len(self.members) + len(self.diagram)
        # Enough to come down to one design, however large the network.
        boxes_left = max(work / size, 2 * len(self.columns))
        while True:
            self.deadline.check()
            search.found = 0
            search.boxes_left = allowed = math.ceil(min(boxes_left, _WORK_AT_ONCE / size))
            run()
            boxes_left -= allowed - search.boxes_left
            yield self._designs(found[: search.found])
            if not search.boxes or boxes_left <= 0:
                return

    def _designs(self, options: Array) -> Designs:
        by_member = [self.columns.take(column, axis=0) for column in options.T]
        columns = reduce(np.add, by_member)
        if any(self.takes_max):
            columns = np.where(self.takes_max, reduce(np.maximum, by_member), columns)
        columns[:, HAZARD] = joint_hazards(self.diagram, list(self.columns[:, HAZARD][options.T]))
        return Combinations(options - self.starts[:-1], columns).as_designs(self.members)

    def _choices(self, limits: Array) -> Choices:
        works, fails = probabilities_at(self.columns[:, HAZARD])
        return Choices(
            works=works,
            fails=fails,
            log_works=np.maximum(-self.columns[:, HAZARD], math.log(_LEAST_CHANCE)),
            log_fails=np.log(np.maximum(fails, _LEAST_CHANCE)),
            prices=self.columns @ self.prices.resources,
            usage=np.ascontiguousarray(self.columns @ limits.T),
        )

    def _whole_box(self) -> Boxes:
        # Each split takes at least one option from the box on top.
        shape = len(self.columns) + 2, len(self.members)
        boxes = Boxes(np.zeros(shape, np.int64), np.zeros(shape, np.int64), np.zeros(shape), np.zeros(shape[0]))
        boxes.first[0] = self.starts[:-1]
        boxes.last[0] = self.starts[1:] - 1
        boxes.reference[0] = -2.0  # about 0.9 reliable; it soon moves
        boxes.bounds[0] = -math.inf
        return boxes

    def _scratch(self) -> Scratch:
        members, nodes, options = len(self.members), len(self.diagram) + 2, len(self.columns)
        return Scratch(
            works=np.zeros(members),
            fails=np.zeros(members),
            share_failed=np.zeros(members),
            share_working=np.zeros(members),
            least=np.zeros(members),
            cheapest=np.zeros(members, np.int64),
            up=np.zeros(nodes),
            down=np.zeros(nodes),
            reached=np.zeros(nodes),
            terms=np.zeros(options),
            is_open=np.zeros(options, bool),
        )
