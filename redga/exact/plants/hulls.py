"""Price a block through the lower convex hulls of its parts.

Multipliers turn all of a design's resources into one *price*, and weigh the block's hazard against it. The block's
hazard is a concave function of the hazard of any block within it, with a slope from 0 to 1. Two things follow.

- The cheapest design takes each inner block from the vertices of that block's hull in (hazard, price). A design
  above the chord between two vertices is beaten by one of the two, whatever surrounds it.
- The cost of the best *completion* of an inner block is concave in its hazard too. So it is at least the
  chords between its values at the vertices, and those bound every partial design.
"""

import math
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from redga.exact.budget import Deadline, TooLarge
from redga.exact.pareto import Array, hull_vertices
from redga.exact.plants.enumeration import Screen
from redga.exact.plants.junctions import Junction, Step, joint_hazards
from redga.exact.subsystems.options import Designs, Prices
from redga.model.ledger import HAZARD

# Of the members' vertices at one junction, each counted once for every node of its diagram.
_MOST_COMBINATIONS = 1_500_000
_MOST_PAIRS = 20_000_000


class _Vertices(NamedTuple):
    hazards: Array
    prices: Array
    rows: tuple[Array, ...]  # each one's option of a subsystem, or its vertex of each of a junction's members


class Hulls:
    """The vertices of every step of a block, under one set of prices."""

    def __init__(
        self, steps: Sequence[Step], subsystems: Sequence[Designs], prices: Prices, deadline: Deadline
    ) -> None:
        self.steps = steps
        self.subsystems = subsystems
        self.prices = prices
        self.vertices: list[_Vertices] = []
        for step in steps:
            deadline.check()
            if isinstance(step, int):
                hazards, amounts = subsystems[step].hazards, subsystems[step].columns @ prices.resources
            else:
                hazards, amounts = self._combinations(step)
            rows = np.unravel_index(hull_vertices(hazards.ravel(), amounts.ravel(), prices.hazard), amounts.shape)
            self.vertices.append(_Vertices(hazards[rows], amounts[rows], rows))

    def designs(self) -> Designs:
        """The vertices of the whole block. A max() column is left as a sum, since nothing priced depends on one."""
        whole = self.vertices[-1]
        taken = {len(self.steps) - 1: np.arange(len(whole.hazards))}
        chosen = []
        for place in reversed(range(len(self.steps))):
            step, vertices = self.steps[place], taken.pop(place)
            rows = [row[vertices] for row in self.vertices[place].rows]
            if isinstance(step, int):
                chosen.append(self.subsystems[step].only(rows[0]))
            else:
                taken.update(zip(step.members, rows, strict=True))
        chosen.reverse()
        columns = sum((options.columns for options in chosen), np.zeros(1))
        columns[:, HAZARD] = whole.hazards
        subsystems = tuple(options.subsystems[0] for options in chosen)
        return Designs(subsystems, np.hstack([options.picks for options in chosen]), columns)

    def screen(self, last_completions: Array, most: float) -> Screen:
        """Passes the partial designs that may be completed for `most`, given the last vertices' completions."""
        completions = {len(self.steps) - 1: last_completions}

        def least_completion(place: int, hazards: Array) -> Array:
            known = self.vertices[place].hazards
            below_first = np.maximum(known[0] - hazards, 0.0)
            return np.asarray(np.interp(hazards, known, completions[place]) - self.prices.hazard * below_first)

        for place, step in reversed(list(enumerate(self.steps))):
            if isinstance(step, Junction):
                hazards, prices = self._combinations(step)
                costs = prices + least_completion(place, hazards)
                for axis, member in enumerate(step.members):
                    cheapest = np.moveaxis(costs, axis, 0).reshape(costs.shape[axis], -1).min(axis=1)
                    completions[member] = cheapest - self.vertices[member].prices

        def passes(place: int, columns: Array) -> Array:
            return np.asarray(columns @ self.prices.resources + least_completion(place, columns[:, HAZARD]) <= most)

        return passes

    def _combinations(self, junction: Junction) -> tuple[Array, Array]:
        """The hazard and the price of each combination of the members' vertices, with an axis for each member."""
        members = [self.vertices[member] for member in junction.members]
        count = math.prod(max(2, len(member.hazards)) for member in members)
        if count > _MOST_PAIRS or (len(members) > 2 and count * len(junction.diagram or [0]) > _MOST_COMBINATIONS):
            raise TooLarge("a block has too many members")
        hazards = joint_hazards(junction.diagram, np.ix_(*(member.hazards for member in members)))
        return hazards, reduce(np.add, np.ix_(*(member.prices for member in members)))
