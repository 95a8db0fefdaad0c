"""The relaxation's best blend of corners, and the true designs that lie near it."""

from typing import NamedTuple

import numpy as np

from redga.exact.budget import Deadline
from redga.exact.incumbent import Incumbent
from redga.exact.knapsack.multipliers import Knapsack, Relaxation, relax
from redga.exact.pareto import Array
from redga.exact.tuned.cells import Cells, shortened
from redga.exact.tuned.relaxation import Linearizer, Rows
from redga.exact.tuned.symmetry import rearrangements
from redga.model.evaluation import Evaluation
from redga.model.filling import Design

_ATTEMPTS = 3
_LEAST_SHARE = 1e-7


class Blend(NamedTuple):
    """A share for each of some designs of corners. The other arrays have a row for each, and a column by subsystem."""

    shares: Array
    places: Array  # of its cell, among those of the rows
    cells: Array
    corners: Array

    def mean(self, values: Array) -> Array:
        return np.asarray((values.T @ self.shares).T)

    def is_whole(self, store: Cells) -> bool:
        """Whether it has one filling in each subsystem."""
        fillings = store.filling[self.cells]
        return bool((fillings == fillings[0]).all())


def blend_of(store: Cells, rows: Rows, knapsack: Knapsack, relaxation: Relaxation) -> Blend:
    parts = [part for part in relaxation.blend if part[0] > _LEAST_SHARE]
    shares, picks = map(np.array, zip(*parts or [(1.0, knapsack.cheapest(relaxation.weights))], strict=True))
    places, corners = np.divmod(picks, len(store.corners))
    return Blend(shares / shares.sum(), places, rows.cells[places], corners)


def may_be_infeasible(linearizer: Linearizer, cells: Array, highs: Array) -> Array:
    """The cells in which a formula may be undefined, or a term of a max() too high. No plane shows either."""
    store, peaks = linearizer.store, linearizer.is_peak
    if not peaks.any():
        return np.asarray(store.is_doubtful[cells])
    return np.asarray(store.is_doubtful[cells] | (-store.spans[cells, store.columns :] > highs)[:, peaks].any(axis=1))


class Designer:
    def __init__(
        self, linearizer: Linearizer, incumbent: Incumbent, twins: list[list[int]], deadline: Deadline
    ) -> None:
        self.linearizer = linearizer
        self.store = linearizer.store
        self.incumbent = incumbent
        self.twins = twins
        self.deadline = deadline

    def offer_near(self, rows: Rows, blend: Blend, margins: Array) -> Evaluation:
        """Look for a feasible design with the fillings of a whole blend, and return the last that was tried.

        The planes understate the limits' use, so the relaxation is solved again with a margin under each.
        """
        store, fillings = self.store, self.store.filling[blend.cells[0]]
        is_wanted = store.filling[rows.cells] == fillings[store.owners(rows.cells)]
        is_safe = ~may_be_infeasible(self.linearizer, rows.cells, rows.totals.highs)
        safe, evaluation = rows.only(is_wanted & is_safe), None
        for _ in range(_ATTEMPTS):
            if (inner := self._blend_within(safe, margins)) is None:
                break
            evaluation = self._offer(inner)
            if evaluation.feasible or not (overruns := self.linearizer.overruns(evaluation, len(margins))).any():
                break
            margins = margins + 2 * overruns
        if evaluation is None or not evaluation.feasible or not is_safe[blend.places].all():
            on_edge = self._offer(blend)
            return evaluation if evaluation and evaluation.feasible else on_edge
        return evaluation

    def _blend_within(self, rows: Rows, margins: Array) -> Blend | None:
        if not len(rows.cells) or len((knapsack := rows.knapsack(self.store, margins)).starts) < len(self.twins):
            return None
        relaxation = relax(knapsack, self.deadline)
        return blend_of(self.store, rows, knapsack, relaxation) if relaxation.blend else None

    def _offer(self, blend: Blend) -> Evaluation:
        store = self.store
        points = blend.mean(store.corner_points(blend.cells, blend.corners))
        points = shortened(points).clip(store.lows[blend.cells].min(axis=0), store.highs[blend.cells].max(axis=0))
        design = tuple(map(store.fillings.at, store.filling[blend.cells[0]].tolist(), points.tolist()))
        evaluation = self.incumbent.evaluator.evaluate(design)
        if evaluation.feasible and evaluation.score < self.incumbent.score:
            self.offer_in_every_order(design)
        return evaluation

    def offer_in_every_order(self, design: Design) -> None:
        """The search sees twins in one order only, and the others are as good."""
        for each in rearrangements(design, self.twins, self.incumbent.wanted):
            self.incumbent.offer(each)
