"""The optimum of a network whose blocks have too many designs to list, by branch and bound on clusters of options.

Each group's options are halved again and again into *clusters* of like ones. A node of the search has a cluster
for each group. None of its designs does better than taking the least of every column from each cluster, since a
more reliable group never makes a less reliable system.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from redga.exact.budget import TooLarge
from redga.exact.pareto import Array
from redga.exact.plants.junctions import diagram_of
from redga.exact.situations.judge import Judge
from redga.exact.situations.networks import join, steps_to_join
from redga.exact.situations.requirements import Requirements
from redga.exact.situations.sweep import Partials, as_designs, totals_of
from redga.exact.situations.work import Work
from redga.exact.subsystems.options import Designs
from redga.model.arithmetic import CERTAIN_FAILURE
from redga.model.structures.blocks import Block

_MOST_DIAGRAM_NODES = 2000
_FIRST_BATCH, _STEPS_AT_ONCE = 16, 2e7
_MOST_WAITING = 20_000_000


class _Clusters(NamedTuple):
    """A row for each. The first ones hold all of one group's options."""

    low: Array
    high: Array
    sizes: Array  # how unlike its options are; below 0 for a single one
    first_halves: Array  # the second follows it; for a single option, its row among the group's


def _clusters(groups: Sequence[Designs], requirements: Requirements) -> _Clusters:
    # What tells options apart: each group's part in each requirement, on a common scale.
    features = [requirements.least_totals(options.columns, options.columns) for options in groups]
    features = [np.where(np.isfinite(values), values, 0.0) for values in features]
    scales = np.max([np.ptp(values, axis=0) for values in features], axis=0)
    pending = [(index, np.arange(len(options.picks))) for index, options in enumerate(groups)]
    clusters = []
    for index, rows in pending:  # it grows as they are halved
        columns, values = groups[index].columns[rows], features[index][rows]
        spreads = np.ptp(values, axis=0) / np.where(scales > 0, scales, 1.0)
        size, first_half = (spreads.sum(), len(pending)) if len(rows) > 1 else (-1.0, rows[0])
        clusters.append((columns.min(axis=0), columns.max(axis=0), size, first_half))
        if len(rows) > 1:
            widest = values[:, spreads.argmax()]
            middle = np.count_nonzero(widest < (widest.min() + widest.max()) / 2) or len(rows) // 2
            pending += [(index, half) for half in np.split(rows[np.argsort(widest)], [middle])]
    return _Clusters(*map(np.array, zip(*clusters, strict=True)))


class _Nodes(NamedTuple):
    """Best first."""

    clusters: Array  # a column for each group
    bounds: Array  # on the goal's total

    def only(self, rows: Array | slice) -> "_Nodes":
        return _Nodes(self.clusters[rows], self.bounds[rows])


class ClusterSearch:
    def __init__(self, groups: Sequence[Designs], structure: Block, judge: Judge, work: Work) -> None:
        self.judge, self.requirements, self.work = judge, judge.requirements, work
        self.diagram = diagram_of(structure)
        if len(self.diagram) > _MOST_DIAGRAM_NODES:
            raise TooLarge(f"the network's decision diagram has more than {_MOST_DIAGRAM_NODES:,} nodes")
        self.groups = groups
        self.steps = steps_to_join(self.diagram, len(groups), self.requirements)
        self.clusters = _clusters(groups, self.requirements)

    def prove(self) -> None:
        """Depth first, a batch at a time. The batches are small at first, so that a design is found early."""
        waiting = [self._bounded(np.arange(len(self.groups))[None])]
        batch_size = float(_FIRST_BATCH)
        while waiting := [nodes for nodes in waiting if len(nodes.bounds)]:
            self.judge.raise_bound(min(nodes.bounds[0] for nodes in waiting))
            if sum(nodes.clusters.size for nodes in waiting) > _MOST_WAITING:
                raise TooLarge("too many designs are nearly as good as the best")
            nodes = waiting.pop()
            nodes = nodes.only(slice(nodes.bounds.searchsorted(self.judge.caps[0], "right")))
            batch = nodes.only(slice(int(batch_size)))
            waiting += [nodes.only(slice(int(batch_size), None)), self._bounded(self._halved(batch.clusters))]
            batch_size = min(batch_size * 1.02, 1 + _STEPS_AT_ONCE / self.steps)

    def _halved(self, clusters: Array) -> Array:
        """Each node twice, with either half of its largest cluster."""
        rows, largest = np.arange(len(clusters)), self.clusters.sizes[clusters].argmax(axis=1)
        first, second = clusters.copy(), clusters.copy()
        first[rows, largest] = self.clusters.first_halves[clusters[rows, largest]]
        second[rows, largest] = first[rows, largest] + 1
        return np.vstack([first, second])

    def _bounded(self, clusters: Array) -> _Nodes:
        """The nodes that may hold a wanted design. Those that are one design go to the judge instead."""
        requirements = self.requirements
        self.work.spend((len(clusters) + 100) * self.steps)
        members = self.clusters.low[clusters.T]
        low = totals_of(members, requirements.takes_max)
        join(low, list(members), self.diagram, requirements)
        high = totals_of(self.clusters.high[clusters.T], requirements.takes_max)
        high[:, requirements.hazard_columns] = CERTAIN_FAILURE
        totals = requirements.least_totals(low, high)
        is_wanted = (totals <= self.judge.caps).all(axis=1)
        is_design = (self.clusters.sizes[clusters] < 0).all(axis=1)
        if len(rows := np.flatnonzero(is_wanted & is_design)):
            self.judge.offer(as_designs(self.groups, Partials(self.clusters.first_halves[clusters[rows]], low[rows])))
        rows = np.flatnonzero(is_wanted & ~is_design)
        return _Nodes(clusters, totals[:, 0]).only(rows[np.argsort(totals[rows, 0], kind="stable")])
