"""The ways to divide a node. Each gives the most promising part first, or nothing if it does not apply."""

import math
from dataclasses import replace

import numpy as np

from redga.exact.budget import Deadline
from redga.exact.pareto import Array
from redga.exact.tuned.blends import Blend
from redga.exact.tuned.cells import HUGE, Cells, log_odds
from redga.exact.tuned.network import Condensation
from redga.exact.tuned.relaxation import Box, Node, Rows
from redga.exact.tuned.shortlist import Shortlist
from redga.model.ledger import HAZARD

# A column that is this many times as wide as its total spoils the planes of any formula that holds it.
_TOO_WIDE = 1e6
_NARROWEST = 1e-10
_STATES_PER_CHOICE = 8
_WIDENING = 4
_MOST_STATES = 250_000


class Brancher:
    def __init__(self, store: Cells, twins: list[list[int]], deadline: Deadline) -> None:
        self.store = store
        self.twins = twins
        self.deadline = deadline
        self.listed: set[bytes] = set()

    def by_shortlist(self, node: Node, rows: Rows, weights: Array, cutoff: float) -> list[Node]:
        """A node for each of the best choices of fillings, and one for the rest, which gets a longer list next time."""
        shortlist = Shortlist(self.store, rows, weights, cutoff, node.width)
        bounds, choices = shortlist.choices(self.twins, self.deadline)
        fillings, owners = self.store.filling[node.cells], self.store.owners(node.cells)
        nodes: list[Node] = []
        for row in bounds.argsort().tolist():
            if choices[row].tobytes() in self.listed:
                continue
            if len(nodes) == node.width // _STATES_PER_CHOICE:
                shortlist.rest = min(shortlist.rest, bounds[row])
                break
            self.listed.add(choices[row].tobytes())
            cells = node.cells[fillings == choices[row, owners]]
            nodes.append(Node(max(node.bound, bounds[row]), cells, node.box, node.reference))
        width = _WIDENING * node.width if _WIDENING * node.width * len(self.twins) <= _MOST_STATES else 0
        return [*nodes, replace(node, bound=max(node.bound, shortlist.rest), width=width, visits=0)]

    def between_fillings(self, node: Node, blend: Blend, among: Array, stakes: Array) -> list[Node]:
        """Of the subsystems in which the blend mixes fillings, divide the one with the most at stake."""
        fillings = self.store.filling[blend.cells]
        is_mixed = among & (fillings != fillings[0]).any(axis=0)
        if not is_mixed.any():
            return []
        subsystem = int(np.where(is_mixed, stakes, -math.inf).argmax())
        own = fillings[:, subsystem]
        return self._cut(node, blend, subsystem, min(max(int(blend.shares @ own), own.min()), own.max() - 1))

    def from_rival(self, node: Node, blend: Blend, among: Array, reduced_costs: Array) -> list[Node]:
        """Where the blend mixes no fillings, part it from the cheapest that is not in it."""
        fillings, owners = self.store.filling[node.cells], self.store.owners(node.cells)
        chosen = self.store.filling[blend.cells[0]][owners]
        if not len(rivals := np.flatnonzero(among[owners] & (fillings != chosen))):
            return []
        rival = rivals[reduced_costs[rivals].argmin()]
        return self._cut(node, blend, owners[rival], chosen[rival] - (fillings[rival] < chosen[rival]))

    def between_cells(self, node: Node, blend: Blend) -> list[Node]:
        """Where a whole blend mixes cells that lie apart, as it does if a formula is not convex."""
        below, above = self.store.highs[blend.cells].min(axis=0), self.store.lows[blend.cells].max(axis=0)
        distances = log_odds(above) - log_odds(below)
        subsystem, dimension = map(int, np.unravel_index(distances.argmax(), distances.shape))
        if distances[subsystem, dimension] <= 0:
            return []
        low, high = below[subsystem, dimension], above[subsystem, dimension]
        cut = min((low + high) / 2, math.nextafter(high, 0))
        return self._cut(node, blend, subsystem, self.store.filling[blend.cells[0, subsystem]], dimension, cut)

    def from_reference(self, node: Node, condensation: Condensation, log_fails: Array) -> list[Node]:
        """Cut a subsystem halfway from a network's reference to the blend, where that matters most."""
        owners, spans = self.store.owners(node.cells), self.store.spans[node.cells]
        subsystem = condensation.furthest_adrift(log_fails)
        middles = (spans[:, HAZARD] - spans[:, self.store.columns + HAZARD]) / 2
        is_low = middles < (condensation.reference[subsystem] + log_fails[subsystem]) / 2
        return _apart(node, owners == subsystem, is_low)

    def in_halves(self, node: Node) -> list[Node]:
        """The subsystem with the most cells."""
        owners = self.store.owners(node.cells)
        is_own = owners == np.bincount(owners).argmax()
        return _apart(node, is_own, 2 * is_own.cumsum() <= is_own.sum())

    def _cut(
        self, node: Node, blend: Blend, subsystem: int, filling: int, dimension: int = 0, cut: float = math.inf
    ) -> list[Node]:
        """The lower part has the earlier fillings, and this one up to the cut.

        Twins are taken to be in that order. So one that is low has only low ones before it, and the two parts differ
        in how many twins are low.
        """
        store, twins = self.store, self.twins[subsystem] if dimension == 0 else [subsystem]
        first_fillings = store.fillings.firsts

        def sides(cells: Array) -> tuple[Array, Array]:
            later = store.filling[cells] - first_fillings[store.owners(cells)] - (filling - first_fillings[subsystem])
            lows, highs = store.lows[cells, dimension], store.highs[cells, dimension]
            is_low = np.where(later, later < 0, (lows < cut) | (highs <= cut))
            return is_low, np.where(later, later > 0, highs > cut)

        owners, (is_low, is_high) = store.owners(node.cells), sides(node.cells)
        low_twins = float(blend.mean(sides(blend.cells)[0])[twins].sum())
        is_open = np.isin(twins, owners[~is_low]) & np.isin(twins, owners[~is_high])
        place = min(np.flatnonzero(is_open).tolist(), key=lambda place: abs(place + 0.5 - low_twins))
        lower = _child(node, node.cells[is_low | ~np.isin(owners, twins[: place + 1])])
        upper = _child(node, node.cells[is_high | ~np.isin(owners, twins[place:])])
        return [lower, upper] if low_twins - place > 0.5 else [upper, lower]


def across_totals(node: Node, box: Box, totals: Array, curved: list[int], used: Array) -> list[Node]:
    """Halve the box in the column that is widest for its total in the blend, which brings the planes closer."""
    with np.errstate(all="ignore"):
        scales = np.where(totals == 0, 1.0, np.abs(totals)).clip(1e-100, None)
        lows, highs = np.arcsinh((box.lows / scales).clip(-HUGE)), np.arcsinh((box.highs / scales).clip(max=HUGE))
        cuts = scales * np.sinh((lows + highs) / 2)
    is_wanted = used & (highs - lows > math.log(_TOO_WIDE))
    is_wanted[curved] = True
    widths = np.where(is_wanted & (highs - lows > _NARROWEST), highs - lows, 0.0)
    if not widths.any():
        return []
    column = int(widths.argmax())
    is_cut = np.arange(len(cuts)) == column
    lower = replace(node, box=node.box._replace(highs=np.where(is_cut, cuts, node.box.highs)), visits=0)
    upper = replace(node, box=node.box._replace(lows=np.where(is_cut, cuts, node.box.lows)), visits=0)
    return [lower, upper] if totals[column] <= cuts[column] else [upper, lower]


def _apart(node: Node, is_own: Array, is_low: Array) -> list[Node]:
    if is_low[is_own].all() or not is_low[is_own].any():
        return []
    return [_child(node, node.cells[~is_own | side]) for side in (is_low, ~is_low)]


def _child(node: Node, cells: Array) -> Node:
    return replace(node, cells=cells, visits=0)
