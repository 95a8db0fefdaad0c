"""Good first designs for groups in series, without which no box could be narrowed."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from redga.exact.budget import Deadline, OutOfTime, TooLarge
from redga.exact.formulas.planes import Undefined
from redga.exact.plants.groups import Groups, Linear
from redga.exact.situations.core import extent_of
from redga.exact.situations.judge import Judge
from redga.exact.situations.planes import Box, Planes, planes_over
from redga.exact.situations.sweep import totals_of
from redga.exact.subsystems.options import Designs, stacked

_MOST_ROUNDS = 6
# The planes of a formula have slopes only over a box that has a width.
_WIDTH = 1e-3
_MOST_CHECKS = 300
_SETTLED = 0.02


@dataclass
class _Collector:
    """Takes whatever the knapsack offers."""

    designs: list[Designs] = field(default_factory=list)
    offset: float = 0.0
    score: float = math.inf

    def accepts(self, design: Designs) -> bool:
        self.designs.append(design)
        return True

    def raise_bound(self, bound: float) -> None:
        """A bound under tangents says nothing of the true losses."""


def offer_starts(groups: Sequence[Designs], judge: Judge) -> Planes | None:
    """Tangents make a knapsack, and they are moved to its relaxed optimum until that stays.

    A tangent overstates a loss, so a design that meets the knapsack's limits meets the true ones. Returns the last
    tangents, unless a formula has none.
    """
    requirements, listed = judge.requirements, Groups(groups, judge.deadline)
    takes_max = requirements.takes_max
    point = extent_of(groups, takes_max).low
    collector, planes = _Collector(), None
    with suppress(Undefined, OutOfTime, TooLarge):
        for _ in range(_MOST_ROUNDS):
            planes = planes_over(Box(point, point + _WIDTH * (np.abs(point) + _WIDTH**4)), requirements)
            rooms = (judge.caps - planes.intercepts)[1:]
            rows = np.append(True, np.isfinite(rooms))
            linear = Linear(planes.slopes[rows], rooms[rows[1:]])
            relaxation = listed.relax(linear)
            blend = relaxation.blend or ((1.0, listed.knapsack(linear).cheapest(relaxation.weights)),)
            before = point
            point = np.sum([share * totals_of(listed.columns[rows], takes_max) for share, rows in blend], axis=0)
            if np.allclose(point, before, rtol=_SETTLED):
                break
        Groups(groups, _briefly(judge.deadline)).prove(linear, collector)
    for design in collector.designs[-1:]:
        judge.offer(_with_neighbours(design, groups, judge))
    return planes


def _briefly(deadline: Deadline) -> Deadline:
    """It ends after so many checks, and not by the clock, so that every run finds the same designs."""
    checks = count()

    def watch() -> None:
        if next(checks) > _MOST_CHECKS:
            raise OutOfTime

    return Deadline(deadline.remaining, watch, patient=False)


def _with_neighbours(design: Designs, groups: Sequence[Designs], judge: Judge) -> Designs:
    """The design, and those that differ from it in one group."""
    takes_max = judge.requirements.takes_max
    ends = np.cumsum([len(group.subsystems) for group in groups])
    own_picks = np.split(design.picks[0], ends[:-1])
    own = np.array(
        [g.columns[(g.picks == picks).all(axis=1).argmax()] for g, picks in zip(groups, own_picks, strict=True)]
    )
    batches = []
    for index, (group, end) in enumerate(zip(groups, ends, strict=True)):
        others = totals_of(np.vstack([np.delete(own, index, axis=0), np.where(takes_max, -np.inf, 0.0)]), takes_max)
        columns = np.where(takes_max, np.maximum(others, group.columns), others + group.columns)
        picks = np.repeat(design.picks, len(columns), axis=0)
        picks[:, end - len(group.subsystems) : end] = group.picks
        neighbours, totals, _ = judge.requirements.feasible(Designs(design.subsystems, picks, columns))
        batches.append(neighbours.only(np.argsort(totals)[: judge.incumbent.wanted]))
    return stacked(batches)
