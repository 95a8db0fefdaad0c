"""The optimum of groups in series, by branch and bound on boxes of the system's totals.

Over a box, planes understate the requirements, and make a knapsack. Its prices narrow the box, which brings the planes
closer, and so on. A sweep then finds every wanted design in the box. If those that it must try are too many, it has
still served as a beam, and the box is cut in two where the planes err most.
"""

import heapq
import math
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from redga.exact.criteria import ROUNDING
from redga.exact.formulas.planes import Undefined
from redga.exact.pareto import Array
from redga.exact.plants.groups import Groups, Linear
from redga.exact.situations.core import Core, CoreGuide, extent_of
from redga.exact.situations.judge import Judge
from redga.exact.situations.planes import Box, Planes, narrowed, planes_over
from redga.exact.situations.starts import offer_starts
from redga.exact.situations.sweep import Sweep
from redga.exact.situations.work import Work
from redga.exact.subsystems.options import Designs, have_designs

_PAIRS_FOR_EACH_BOX, _BEAM_PAIRS = 300, 4000
_CELLS_AT_ONCE = 1_500_000
_MOST_ROUNDS = 12
_STEPS_OF_A_RELAXATION = 2e6
# Narrowing goes on while a round leaves no more than this share of the planes' error.
_WORTH_ANOTHER_ROUND = 0.7
# A box is cut while a plane may err by more than this share of the room under its cap.
_WORTH_CUTTING = 0.15


class _Node(NamedTuple):
    bound: float  # on the goal's total
    number: int
    box: Box
    groups: Sequence[Designs]


class BoxSearch:
    def __init__(self, judge: Judge, work: Work) -> None:
        self.judge = judge
        self.requirements = judge.requirements
        self.flat_multipliers = np.zeros(len(judge.caps))  # of the requirements without losses, near a good design
        self.work = work
        self.open: list[_Node] = []  # a heap
        self.numbers = count()

    def prove(self, groups: Sequence[Designs]) -> None:
        if tangents := offer_starts(groups, self.judge):
            has_losses = self.requirements.on_losses.any(axis=1)
            self.flat_multipliers = self._multipliers(groups, tangents, self.judge.caps) * ~has_losses
        self._add(-math.inf, extent_of(groups, self.requirements.takes_max), groups)
        while self.open and self.open[0].bound <= self.judge.caps[0]:
            self._search(heapq.heappop(self.open))

    def _add(self, bound: float, box: Box, groups: Sequence[Designs]) -> None:
        heapq.heappush(self.open, _Node(bound, next(self.numbers), box, groups))

    def _search(self, node: _Node) -> None:
        if not (settled := self._settled(node)):
            return
        node, core = settled
        score = self.judge.incumbent.score
        guide = CoreGuide(core, node.box, self.requirements, lambda: self.judge.caps, self.work)
        sweep = Sweep(guide.groups, guide, self.requirements, self.work)
        halves = self._halves(node.box, core, guide.tables[0][-1])
        most_pairs = _CELLS_AT_ONCE // (self.requirements.width + len(guide.groups))
        # The beam widens as the boxes multiply, since dominance may then do what cuts do not.
        pairs = _PAIRS_FOR_EACH_BOX * (node.number + 2) if halves else _BEAM_PAIRS
        for designs in sweep.run(min(pairs, most_pairs), as_beam=True):
            self.judge.offer(designs)
        if sweep.is_whole:
            return
        if halves or self.judge.incumbent.score < score:  # a lower cap leaves less to search
            for box in halves or [node.box]:
                self._add(node.bound, box, node.groups)
        else:
            for designs in sweep.run(most_pairs):
                self.judge.offer(designs)

    def _settled(self, node: _Node) -> tuple[_Node, Core] | None:
        """With a box as narrow as prices can make it. None if it holds no wanted design."""
        takes_max, caps = self.requirements.takes_max, self.judge.caps
        errors = np.full(len(caps), math.inf)
        for rounds_left in reversed(range(_MOST_ROUNDS)):
            if not (priced := self._priced(node, caps)):
                return None
            node, core = priced
            self.judge.raise_bound(min(other.bound for other in [node, *self.open[:1]]))
            errors, before = core.planes.errors.sum(axis=1), errors
            if not rounds_left or not (errors < _WORTH_ANOTHER_ROUND * before).any():
                break
            box = core.narrowed(node.box, takes_max, self.work)
            # Until the planes are close, the requirements without losses say more of the hazards.
            is_capped = np.isfinite(caps - core.planes.intercepts)
            flat = Core(core.groups, core.planes, self.flat_multipliers * is_capped, caps)
            if not flat.groups:
                return None
            node = node._replace(box=flat.narrowed(box, takes_max, self.work), groups=flat.groups)
        return node, core

    def _priced(self, node: _Node, caps: Array) -> tuple[_Node, Core] | None:
        """With the bound and the options that the planes over its box leave."""
        requirements = self.requirements
        box = narrowed(node.box, requirements, caps)
        if box is None or not (groups := _fitting(node.groups, box, requirements.takes_max)):
            return None
        try:
            planes = planes_over(box, requirements)
        except Undefined:
            return None
        core = Core(groups, planes, self._multipliers(groups, planes, caps), caps)
        if not core.groups:
            return None
        by_prices = caps[0] - core.budget if core.multipliers[0] == 1 else -math.inf
        bound = max(node.bound, requirements.least_totals(*box)[0], by_prices)
        return _Node(bound, node.number, box, core.groups), core

    def _multipliers(self, groups: Sequence[Designs], planes: Planes, caps: Array) -> Array:
        """Those that best bound the goal or, while any design is wanted, the first limit."""
        multipliers = np.zeros(len(caps))
        rooms = caps - planes.intercepts
        rows = np.flatnonzero(np.isfinite(rooms))
        if len(rows):
            self.work.spend(_STEPS_OF_A_RELAXATION + 100 * len(rows) * sum(len(group.picks) for group in groups))
            linear = Linear(planes.slopes[rows], rooms[rows[1:]])
            multipliers[rows] = Groups(groups, self.work.deadline).relax(linear).weights
        return multipliers

    def _halves(self, box: Box, core: Core, least: Array) -> list[Box]:
        """There are none where the planes are close already. `least` begins with the least that each plane can be."""
        caps, planes = self.judge.caps, core.planes
        with np.errstate(all="ignore"):
            rooms = np.fmin(caps - planes.intercepts - least[: len(caps)], core.budget / core.multipliers)
            rooms = np.where(np.isfinite(planes.intercepts), np.abs(rooms), 1.0)
            shares = np.nan_to_num(planes.errors / rooms[:, None], posinf=1e100)
        shares[:, box.high - box.low <= 1e-9 * np.abs(box.high)] = 0.0
        worst = shares[shares.sum(axis=1).argmax()]
        if worst.sum() < _WORTH_CUTTING:
            return []
        column = int(worst.argmax())
        low, high = box.low[column], box.high[column]
        cut = (low + high) / 2
        if column in self.requirements.hazard_columns:  # halfway in the loss
            cut = low - math.log1p(math.expm1(low - high) / 2)
        is_cut = np.arange(len(worst)) == column
        return [Box(box.low, np.where(is_cut, cut, box.high)), Box(np.where(is_cut, cut, box.low), box.high)]


def _fitting(groups: Sequence[Designs], box: Box, takes_max: Array) -> list[Designs]:
    """The options that stay within the box when the other groups take their least; empty if some group has none."""
    least = np.array([group.columns.min(axis=0) for group in groups]) * ~takes_max
    spare = box.high - least.sum(axis=0) + ROUNDING * (np.abs(box.high) + np.abs(least).sum(axis=0))
    fitting = [
        group.only(np.flatnonzero((group.columns <= spare + own).all(axis=1)))
        for group, own in zip(groups, least, strict=True)
    ]
    return fitting if have_designs(fitting) else []
