"""Blocks that are not in series. In each situation, a block's hazard follows from its members' hazards in that one."""

import math
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from redga.exact.budget import TooLarge
from redga.exact.criteria import ROUNDING
from redga.exact.pareto import Array
from redga.exact.plants.junctions import Diagram, diagram_of, joint_hazards, steps_of
from redga.exact.situations.core import extent_of
from redga.exact.situations.judge import Judge
from redga.exact.situations.options import in_order
from redga.exact.situations.requirements import Requirements
from redga.exact.situations.sweep import Partials, Sweep
from redga.exact.situations.work import Work
from redga.exact.subsystems.options import Designs, stacked
from redga.model.decomposition import decomposed, series_members

_CELLS_AT_ONCE = 400_000
_MOST_NODES = 500
_STEPS_FOR_EACH_NODE = 8


class _Limits:
    """The requirements on resources alone, which add up over the subsystems whatever the structure."""

    def __init__(self, subsystems: Sequence[Designs], requirements: Requirements, caps: Callable[[], Array]) -> None:
        is_on_resources = ~requirements.on_columns[:, requirements.hazard_columns].any(axis=1)
        self.rows = np.flatnonzero(requirements.is_flat & is_on_resources)
        self.weights = requirements.on_columns[self.rows]
        self.least = np.array([(options.columns @ self.weights.T).min(axis=0) for options in subsystems])
        self.caps = caps

    def spare(self, columns: Array, subsystems: Sequence[int]) -> Array:
        """What designs of these subsystems leave, beyond the least that all the others use."""
        caps = self.caps()[self.rows]
        rounding = ROUNDING * (np.abs(caps) + np.abs(self.least).sum(axis=0))
        return np.asarray(
            caps + rounding - np.delete(self.least, subsystems, axis=0).sum(axis=0) - columns @ self.weights.T
        )


class _JunctionGuide:
    """Keeps every combination of a junction's members that fits the limits."""

    def __init__(
        self,
        members: Sequence[Designs],
        diagram: Diagram | None,
        limits: _Limits,
        requirements: Requirements,
        work: Work,
    ) -> None:
        self.members, self.diagram, self.limits, self.requirements, self.work = (
            members,
            diagram,
            limits,
            requirements,
            work,
        )

    def reach(self, partials: Partials) -> Array:
        return np.full(len(partials.rows), len(self.members[partials.depth].picks))

    def kept(self, partials: Partials) -> Partials:
        partials = partials.only(np.flatnonzero((self.spare(partials) >= 0).all(axis=1)))
        if partials.depth == len(self.members):
            self.join(partials.columns, self.hazards_of(partials))
        return partials

    def spare(self, partials: Partials) -> Array:
        subsystems = [index for member in self.members[: partials.depth] for index in member.subsystems]
        return self.limits.spare(partials.columns, subsystems)

    def hazards_of(self, partials: Partials) -> list[Array]:
        chosen = zip(self.members, partials.rows.T, strict=False)
        return [member.columns[:, self.requirements.hazard_columns][rows] for member, rows in chosen]

    def join(self, columns: Array, hazards: Sequence[Array]) -> None:
        self.work.spend(hazards[0].size * (len(self.diagram or ()) + 3 * len(hazards)) * _STEPS_FOR_EACH_NODE)
        columns[:, self.requirements.hazard_columns] = joint_hazards(self.diagram, hazards)
        in_order(columns, self.requirements)


def blocks_in_series(
    subsystems: Sequence[Designs], requirements: Requirements, caps: Array, work: Work
) -> list[Designs]:
    """For each, the designs that fit the limits and that no others can stand in for. Empty if one has none."""
    limits = _Limits(subsystems, requirements, lambda: caps)
    blocks = []
    for block in series_members(decomposed(requirements.problem.blocks)):
        done: list[Designs] = []
        for step in (steps := steps_of(block)):
            if isinstance(step, int):
                done.append(subsystems[step])
                continue
            guide = _JunctionGuide([done[member] for member in step.members], step.diagram, limits, requirements, work)
            kept: list[Designs] = []
            for batch in Sweep(guide.members, guide, requirements, work).run(_pairs(requirements, step.diagram)):
                batch = stacked([*kept, batch])
                kept = [batch.only(work.best_rows(batch.columns, requirements, in_series=step is steps[-1]))]
            if not kept:
                return []
            done += kept
        blocks.append(done[-1])
    return blocks


def _pairs(requirements: Requirements, diagram: Diagram | None) -> int:
    return 1 + _CELLS_AT_ONCE * 10 // (requirements.width * max(10, len(diagram or ())))


class _NetworkGuide(_JunctionGuide):
    """Bounds a partial design by giving each open subsystem, in each situation, the best that it alone could afford."""

    def __init__(self, subsystems: Sequence[Designs], judge: Judge, work: Work) -> None:
        requirements = judge.requirements
        limits = _Limits(subsystems, requirements, lambda: judge.caps)
        super().__init__(subsystems, diagram_of(requirements.problem.blocks), limits, requirements, work)
        self.judge = judge
        self.high = extent_of(subsystems, requirements.takes_max).high
        least = np.array([options.columns.min(axis=0) for options in subsystems]) * ~requirements.takes_max
        self.least_to_come = np.vstack([least[::-1].cumsum(axis=0)[::-1], 0 * least[0]])
        self.affordable = [list(self._by_use(options)) for options in subsystems]

    def _by_use(self, options: Designs) -> Iterator[tuple[Array, Array]]:
        """For each limit: the options' use beyond the least, rising, and the least hazards up to each."""
        for use in (options.columns @ self.limits.weights.T).T:
            order = np.argsort(use)
            yield (
                use[order] - use.min(),
                np.minimum.accumulate(options.columns[order][:, self.requirements.hazard_columns]),
            )

    def least_totals(self, partials: Partials) -> Array:
        hazards, spare = self.hazards_of(partials), np.maximum(self.spare(partials), 0.0)
        for options, by_limit in list(zip(self.members, self.affordable, strict=True))[partials.depth :]:
            best = np.tile(options.columns[:, self.requirements.hazard_columns].min(axis=0), (len(spare), 1))
            for amounts, (extras, least) in zip(spare.T, by_limit, strict=True):
                best = np.maximum(best, least[extras.searchsorted(amounts, "right") - 1])
            hazards.append(best)
        columns = partials.columns + self.least_to_come[partials.depth]
        self.join(columns, hazards)
        return self.requirements.least_totals(columns, self.high)

    def kept(self, partials: Partials) -> Partials:
        partials = super().kept(partials)
        if partials.depth == len(self.members):
            return partials
        totals = self.least_totals(partials)
        rows = np.flatnonzero((totals <= self.judge.caps).all(axis=1))
        if partials.depth == 1:
            self.judge.raise_bound(totals[rows, 0].min(initial=math.inf))
        return partials.only(rows[np.argsort(totals[rows, 0], kind="stable")])


def search_network(subsystems: Sequence[Designs], judge: Judge, work: Work) -> None:
    """Branch and bound on the whole structure, for blocks whose designs are too many to list."""
    guide = _NetworkGuide(subsystems, judge, work)
    if len(guide.diagram or ()) > _MOST_NODES:
        raise TooLarge(f"the network's decision diagram has more than {_MOST_NODES} nodes")
    sweep = Sweep(subsystems, guide, judge.requirements, work)
    pairs = max(_pairs(judge.requirements, guide.diagram), len(subsystems[0].picks))
    for as_beam in (True, False):
        for designs in sweep.run(pairs, as_beam):
            judge.offer(designs)
        if sweep.is_whole:
            return
