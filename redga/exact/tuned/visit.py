"""One step of the search: bound a node, and then mend whatever holds its bound furthest below the truth."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from redga.exact.criteria import ROUNDING
from redga.exact.knapsack.multipliers import Knapsack, Relaxation
from redga.exact.pareto import Array
from redga.exact.tuned.blends import blend_of, may_be_infeasible
from redga.exact.tuned.branching import Brancher, across_totals
from redga.exact.tuned.cells import HUGE, VAST
from redga.exact.tuned.network import LEAST_CHANCE, better_reference
from redga.exact.tuned.relaxation import Linearizer, Node, Rows, starts_of
from redga.model.evaluation import Evaluation
from redga.model.ledger import HAZARD

# An error is worth mending if it is this share of the gap between a node's bound and the cutoff.
_WORTH_MENDING = 0.25
_WORTH_REFINING = 0.02
# Of the objective's size.
_WIDEST_GAP = 0.1
# An error of this share of a limit's size counts as the whole gap.
_DECISIVE_ERROR = 0.05
# Of the gap: a gain that makes it worth moving a network's reference again.
_WORTH_MOVING = 0.2
_FRUITFUL_MOVES = 30
# Of the drift: a gain in the bound below this share is none.
_STALLED = 0.02
_STRIDE_TO_BLEND, _FARTHEST_PULL = 0.2, 10.0
_REFINED_AT_ONCE = 300


class Visit:
    def __init__(
        self, linearizer: Linearizer, node: Node, rows: Rows, knapsack: Knapsack, relaxation: Relaxation
    ) -> None:
        self.linearizer = linearizer
        self.store = store = linearizer.store
        self.rows = rows
        self.blend = blend_of(store, rows, knapsack, relaxation)
        self.is_whole = self.blend.is_whole(store)
        self.multipliers = self.weights = relaxation.weights
        self.picked = rows.values[self.blend.places, self.blend.corners]
        self.has_undefined_formula = False

        priced = knapsack.values @ self.weights
        least = knapsack.least(priced)
        by_corner = (priced - least[knapsack.owners]).reshape(len(rows.cells), -1)
        self.reduced_costs: Array = np.minimum.reduce(list(by_corner.T))
        size = np.abs(self.picked[0]).sum(axis=0) @ self.weights + np.abs(rows.caps) @ self.weights[1:]
        self.priced_bound = float(least.sum() - rows.caps @ self.weights[1:] + rows.offset - ROUNDING * size)
        reference, self.gain = self._better_reference(knapsack)
        bound = self.priced_bound + self.gain
        if rows.condensation and linearizer.problem.maximizes_reliability:
            bound = rows.condensation.hazard_above(bound)
        bound = max(node.bound, *(each if each > -VAST else -math.inf for each in (rows.floor, bound)))
        self.node = replace(
            node, bound=bound, cells=rows.cells, reference=reference, visits=node.visits + 1, depth=node.depth + 1
        )

    def _better_reference(self, knapsack: Knapsack) -> tuple[Array | None, float]:
        """And what it adds to the bound under the same multipliers."""
        rows, condensation = self.rows, self.rows.condensation
        if condensation is None:
            return None, 0.0
        hazard_price = self.multipliers @ np.maximum(rows.slopes[HAZARD], 0.0)
        if hazard_price > 0:
            own = condensation.network.is_member[knapsack.owners]
            columns, owners = self.store.planes[rows.cells, :, HAZARD].ravel()[own], knapsack.owners[own]
            prices = (knapsack.values @ self.multipliers)[own] / hazard_price - condensation.terms(owners, columns)
            corners = Knapsack(np.column_stack([columns, prices.clip(-HUGE, HUGE)]), owners, rows.caps)
            reference, gain = better_reference(condensation, corners)
            if gain * hazard_price > _STALLED * self.drift @ self.multipliers:
                return reference, gain * hazard_price
        # These multipliers hold it back, so it moves toward the blend and they will follow.
        pull = (self.columns[:, HAZARD] - condensation.reference).clip(-_FARTHEST_PULL, _FARTHEST_PULL)
        return condensation.reference + _STRIDE_TO_BLEND * pull, 0.0

    @cached_property
    def coarseness(self) -> Array:
        """By row: how far the truth at the blend may be above its cells' planes."""
        errors = self.rows.errors(self.store, self.blend.cells.ravel()).reshape(self.picked.shape)
        return np.asarray(self.blend.mean(errors).sum(axis=0))

    @cached_property
    def columns(self) -> Array:
        """Each subsystem's, in the blend."""
        return self.blend.mean(self.store.planes[self.blend.cells, self.blend.corners, : self.store.columns])

    @cached_property
    def drift(self) -> Array:
        """By row: how far a network's hazard at the blend is above its bound."""
        drift = self.rows.condensation.drift(self.columns[:, HAZARD]) if self.rows.condensation else 0.0
        return np.asarray(drift * np.abs(self.rows.slopes[HAZARD]))

    def may_give_design(self, cutoff: float) -> bool:
        """Whether the blend has one filling in each subsystem, and may beat the cutoff in spite of the errors."""
        errors = (self.coarseness + self.drift) @ self.multipliers
        return self.is_whole and self.priced_bound + errors / 2 < cutoff

    def weigh(self, attempt: Evaluation | None, cutoff: float) -> None:
        """Set the prices of errors. A limit that they may be hiding is broken has one, even if it is slack.

        If the search for a design has just failed, the errors count by how much of its overrun they explain.
        """
        errors, usage = (self.coarseness + self.drift + self.rows.looseness)[1:], self.blend.mean(self.picked)[:, 1:]
        is_in_doubt = errors > self.rows.caps - usage.sum(axis=0)
        decisive = _DECISIVE_ERROR * (np.abs(usage).sum(axis=0) + np.abs(self.rows.caps))
        if attempt:
            overruns = self.linearizer.overruns(attempt, len(errors))
            is_in_doubt |= overruns > 0
            decisive = np.where(overruns > 0, np.minimum(decisive, overruns), decisive)
        least = np.divide(self._gap(cutoff), decisive, out=np.zeros(len(errors)), where=is_in_doubt & (decisive > 0))
        self.weights = np.maximum(self.weights, [0.0, *least])
        if attempt and any(map(math.isnan, attempt.resources.values())):
            self.has_undefined_formula = bool(np.isfinite([own.columns for own in attempt.subsystems]).all())

    def _gap(self, cutoff: float) -> float:
        """In the units of the objective's row. A design that is far off, or none, is expected to be bettered."""
        bound, condensation = self.node.bound, self.rows.condensation
        if condensation and math.isfinite(condensation.given_touch) and self.linearizer.problem.maximizes_reliability:
            return condensation.slope * min(math.log(cutoff / max(bound, LEAST_CHANCE)), 5 * _WIDEST_GAP)
        size = max(np.abs(self.picked[0, :, 0]).sum() + self.coarseness[0], bound)
        return float(min(cutoff - bound, _WIDEST_GAP * size or 1.0))

    def sharpened(self, cutoff: float, moves: int) -> Node | None:
        """The node with finer cells, or a better reference. None if neither would gain much."""
        gap, node = self._gap(cutoff), self._narrowed(cutoff)
        drift, looseness = float(self.drift @ self.weights), float(self.rows.looseness @ self.weights)
        errors = self._cell_errors()
        coarseness = self.blend.mean(errors[self.blend.places]).sum()
        if coarseness > max(_WORTH_MENDING * gap, _WORTH_REFINING * drift, _WORTH_MENDING * looseness):
            is_coarse = errors > _WORTH_REFINING * min(gap, coarseness) / len(self.columns)
            is_near = self.reduced_costs < max(gap, coarseness / len(self.columns))
            if refined := self._refined(cutoff, self._may_tie(errors) & is_coarse & is_near):
                return refined
        is_moving = node.visits <= (_FRUITFUL_MOVES if self.gain > _WORTH_MOVING * gap else moves)
        if (
            drift > _WORTH_MENDING * max(gap, looseness)
            and is_moving
            and not self._undecided(node)[self.linearizer.network.is_member].any()
        ):
            return node
        return None

    def _undecided(self, node: Node) -> Array:
        """Whether each subsystem has several fillings left."""
        return np.bincount(self.store.owners(node.cells[starts_of(self.store.filling[node.cells])])) > 1

    def divided(self, cutoff: float, brancher: Brancher) -> list[Node]:
        """Empty only if the node is one design. A network's members choose their fillings before the others."""
        gap, node, blend, is_kept = self._gap(cutoff), self._narrowed(cutoff), self.blend, self._is_kept(cutoff)
        undecided = self._undecided(node)
        if (members := undecided & self.linearizer.network.is_member).any():
            undecided = members
        elif node.width and undecided.any():
            return brancher.by_shortlist(node, self.rows.only(is_kept), self.multipliers, cutoff)
        is_loose = self.has_undefined_formula or self.rows.looseness @ self.weights > _WORTH_MENDING * gap
        adrift = self.rows.condensation if self.drift @ self.weights > _WORTH_MENDING * gap else None
        stakes = blend.mean(np.abs(self.picked - blend.mean(self.picked))) @ self.weights
        return (
            (self._across_totals(node) if is_loose else [])
            or brancher.between_fillings(node, blend, undecided, stakes)
            or brancher.from_rival(node, blend, undecided, self.reduced_costs[is_kept])
            or brancher.between_cells(node, blend)
            or (brancher.from_reference(node, adrift, self.columns[:, HAZARD]) if adrift else [])
            or self._with_blend_refined(cutoff)
            or brancher.in_halves(node)
        )

    def _cell_errors(self) -> Array:
        """Priced. The edge of what is feasible may lie anywhere in a doubtful cell."""
        rows = self.rows
        errors = rows.errors(self.store, rows.cells) @ self.weights
        doubtful = may_be_infeasible(self.linearizer, rows.cells, rows.totals.highs)
        errors[doubtful] += np.ptp(rows.values[doubtful], axis=1) @ self.weights
        return np.asarray(errors)

    def _may_tie(self, errors: Array) -> Array:
        """The cells that may hold the best point of their filling."""
        _, starts, sizes = np.unique(self.store.filling[self.rows.cells], return_index=True, return_counts=True)
        best = np.minimum.reduceat(self.reduced_costs + errors, starts).repeat(sizes)
        return np.asarray(self.reduced_costs <= best)

    def _is_kept(self, cutoff: float) -> Array:
        is_kept = self.reduced_costs * (1 - ROUNDING) < cutoff - self.priced_bound
        is_kept[self.blend.places] = True
        return np.asarray(is_kept)

    def _narrowed(self, cutoff: float) -> Node:
        """Without the cells whose reduced cost rules them out."""
        return replace(self.node, cells=self.rows.cells[self._is_kept(cutoff)])

    def _refined(self, cutoff: float, chosen: Array) -> Node | None:
        is_kept, node = self._is_kept(cutoff), self._narrowed(cutoff)
        chosen = chosen[is_kept] & ~self.store.is_point(node.cells)
        by_promise = np.flatnonzero(chosen)[self.reduced_costs[is_kept][chosen].argsort(kind="stable")]
        chosen[by_promise[_REFINED_AT_ONCE + 60 * len(self.columns) :]] = False
        return replace(node, cells=self.store.refined(node.cells, chosen)) if chosen.any() else None

    def _with_blend_refined(self, cutoff: float) -> list[Node]:
        refined = self._refined(cutoff, np.isin(self.rows.cells, self.blend.cells))
        return [refined] if refined else []

    def _across_totals(self, node: Node) -> list[Node]:
        linearizer = self.linearizer
        totals = np.where(linearizer.is_peak, self.columns.max(axis=0), self.columns.sum(axis=0))
        if linearizer.network.nodes:
            totals[HAZARD] = linearizer.network.system_hazard(self.columns[:, HAZARD])
        operands = [slot for step in linearizer.problem.ledger.system_steps for slot in step[2:]]
        used = np.isin(np.arange(len(totals)), operands)
        return across_totals(node, self.rows.totals, totals, linearizer.curved, used)
