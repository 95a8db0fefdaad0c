"""One block of a plant, as a group of the knapsack whose options are found as they are needed."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from redga.exact.budget import Deadline, TooLarge
from redga.exact.plants.enumeration import Enumerator
from redga.exact.plants.hulls import Hulls
from redga.exact.plants.junctions import Step, diagram_of, steps_of
from redga.exact.subsystems.options import Designs, Prices, stacked
from redga.model.structures.blocks import Block, Group

if TYPE_CHECKING:
    from redga.exact.plants.network import Network

# The pairs that listing a block with a network in it may take, before branch and bound is the better way.
_PAIRS_BEFORE_BRANCHING = 1_000_000


class PricedBlock:
    """Small networks are priced through their members' hulls. One that outgrows that is searched from then on."""

    def __init__(self, block: Group, subsystems: Sequence[Designs], deadline: Deadline) -> None:
        self.subsystems = subsystems
        self.deadline = deadline
        self.steps = steps_of(block)
        members: list[Block] = []
        self.outline = _outline(block, members)
        self.member_steps = list(map(steps_of, members))
        self.is_searched = False
        self.pool: Designs | None = None  # the designs met so far

    @property
    def has_network(self) -> bool:
        return len(self.member_steps) > 1

    def least_cost(self, prices: Prices, exactly: bool) -> float:
        """A lower bound on the cost of every design, which is tight if `exactly`. Cheap designs join the pool."""
        if not self.is_searched:
            with suppress(TooLarge):
                vertices = self._hulls(self.steps, prices).designs()
                self._add_to_pool(vertices)
                return float(prices.costs(vertices.columns).min())
        self.is_searched = True
        members = [self._hulls(steps, prices).designs() for steps in self.member_steps]
        to_beat = math.inf if self.pool is None else float(prices.costs(self.pool.columns).min())
        found, least = self._network(members, prices).cheapest(to_beat, exactly)
        self._add_to_pool(found)
        return least

    def listing(self, prices: Prices, least_cost: float, budget: float, enumerator: Enumerator) -> Designs:
        """The designs that matter among those whose cost is within the budget of the least."""
        if not self.is_searched:
            try:
                hulls = self._hulls(self.steps, prices)
                screen = hulls.screen(prices.hazard * hulls.vertices[-1].hazards, least_cost + budget)
                return enumerator.block(self.steps, self.subsystems, screen, _PAIRS_BEFORE_BRANCHING)
            except TooLarge:
                if not self.has_network:
                    raise
        self.is_searched = True
        members = []
        for steps in self.member_steps:
            hulls = self._hulls(steps, prices)
            # No vertex can be completed for less than the least cost, so each is measured from that.
            screen = hulls.screen(-hulls.vertices[-1].prices, budget)
            members.append(enumerator.block(steps, self.subsystems, screen))
        return self._network(members, prices).listing(least_cost + budget, enumerator)

    def _hulls(self, steps: Sequence[Step], prices: Prices) -> Hulls:
        return Hulls(steps, self.subsystems, prices, self.deadline)

    def _network(self, members: Sequence[Designs], prices: Prices) -> "Network":
        from redga.exact.plants.network import Network  # late, as it brings in the compiler

        return Network(diagram_of(self.outline), members, prices, self.deadline)

    def _add_to_pool(self, designs: Designs) -> None:
        if self.pool is None:
            self.pool = designs
            return
        known = {row.tobytes() for row in self.pool.picks}
        is_new = np.array([row.tobytes() not in known for row in designs.picks], bool)
        if is_new.any():
            self.pool = stacked([self.pool, designs.only(is_new)])


def _outline(block: Block, members: list[Block]) -> Block:
    """The block as a structure over its largest series-parallel parts, which are added to `members`."""
    if isinstance(block, int) or _is_series_parallel(block):
        members.append(block)
        return len(members) - 1
    return replace(block, members=tuple(_outline(member, members) for member in block.members))


def _is_series_parallel(block: Block) -> bool:
    if isinstance(block, int):
        return True
    return (block.is_series or block.is_parallel) and all(map(_is_series_parallel, block.members))
