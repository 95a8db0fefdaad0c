"""Groups in series whose designs are all listed. To pick one for each is a multiple-choice knapsack."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from redga.exact.budget import Deadline
from redga.exact.criteria import ROUNDING
from redga.exact.knapsack.multipliers import Knapsack, Relaxation, relax
from redga.exact.knapsack.proof import Judge, offer_first_designs, prove
from redga.exact.pareto import Array
from redga.exact.subsystems.options import Caps, Designs
from redga.model.ledger import HAZARD

_FAR_BEYOND = 1e4


class Linear(NamedTuple):
    """Minimise the first row of weights on a design's columns, and keep each other row within its cap."""

    weights: Array
    caps: Array

    def with_cutoff(self, cutoff: float) -> "Linear":
        """With a cap for every row, the first too."""
        return Linear(self.weights, np.append(cutoff, self.caps))


class Groups:
    """A group is a subsystem or a whole block, and has at least one design."""

    def __init__(self, groups: Sequence[Designs], deadline: Deadline) -> None:
        self.groups = groups
        self.deadline = deadline
        sizes = [len(group.picks) for group in groups]
        self.columns = np.vstack([group.columns for group in groups])
        self.owners = np.repeat(np.arange(len(sizes)), sizes)
        self.starts = np.cumsum([0, *sizes[:-1]])

    def hazard_range(self) -> tuple[float, float]:
        hazards = self.columns[:, HAZARD]
        least, most = np.minimum.reduceat(hazards, self.starts), np.maximum.reduceat(hazards, self.starts)
        return float(least.sum()), float(most.sum())

    def caps_of_each(self, capped: Linear, multipliers: Array) -> list[Caps]:
        """What is left for each group when the others use their least, and have no hazard. Every row has a cap."""
        weights = capped.weights.copy()
        by_hazard = weights[:, HAZARD].copy()
        weights[:, HAZARD] = 0.0
        least = np.minimum.reduceat(self.columns @ weights.T, self.starts)
        spare = capped.caps - least.sum(axis=0) + 10 * ROUNDING * (np.abs(capped.caps) + np.abs(least).sum(axis=0))
        is_priced = weights.any(axis=1) & (multipliers > 0)
        prices = (least + spare)[:, is_priced] @ multipliers[is_priced] if is_priced.any() else [math.inf] * len(least)
        hazard = float((spare[by_hazard > 0] / by_hazard[by_hazard > 0]).min(initial=math.inf))
        return [Caps(float(price), hazard) for price in prices]

    def relax(self, linear: Linear) -> Relaxation:
        """Amounts far beyond a cap count as less, or the simplex could not tell those near it apart."""
        knapsack = self.knapsack(linear)
        usage = knapsack.values[:, 1:]
        least = knapsack.least(usage)
        scales = np.abs(linear.caps) + np.abs(least).sum(axis=0)
        np.minimum(usage, np.where(scales > 0, least + _FAR_BEYOND * scales, math.inf)[self.owners], out=usage)
        return relax(knapsack, self.deadline)

    def bound_and_multipliers(self, linear: Linear) -> tuple[float, Array]:
        relaxation = self.relax(linear)
        return relaxation.bound - ROUNDING * float(np.abs(linear.caps) @ relaxation.weights[1:]), relaxation.weights

    def lower_bound(self, linear: Linear) -> float:
        return self.relax(linear).bound

    def prove(self, linear: Linear, judge: Judge[Designs], others_exceed: float = math.inf) -> None:
        """Where designs have been left out of the groups, no score of theirs is below `others_exceed`."""
        prove(self.knapsack(linear), _RowJudge(self, judge, others_exceed), self.deadline)

    def offer_first_designs(self, linear: Linear, judge: Judge[Designs]) -> None:
        offer_first_designs(self.knapsack(linear), _RowJudge(self, judge, -math.inf), self.deadline)

    def knapsack(self, linear: Linear) -> Knapsack:
        # Column by column in memory, which is how they are read.
        return Knapsack((linear.weights @ self.columns.T).T, self.owners, linear.caps)

    def design(self, rows: Array) -> Designs:
        """The one whole design that has these rows of the knapsack."""
        subsystems = tuple(subsystem for group in self.groups for subsystem in group.subsystems)
        places = (rows - self.starts).tolist()
        picks = np.concatenate([group.picks[place] for group, place in zip(self.groups, places, strict=True)])
        return Designs(subsystems, picks[None], self.columns[rows].sum(axis=0, keepdims=True))


@dataclass(frozen=True)
class _RowJudge:
    groups: Groups
    judge: Judge[Designs]
    others_exceed: float

    @property
    def offset(self) -> float:
        return self.judge.offset

    @property
    def score(self) -> float:
        return self.judge.score

    def accepts(self, rows: Array) -> bool:
        return self.judge.accepts(self.groups.design(rows))

    def raise_bound(self, bound: float) -> None:
        self.judge.raise_bound(min(bound, self.others_exceed))
