"""Blocks that are not in series. In each situation, a block's hazard follows from its members' hazards in that one."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from redga.exact.budget import TooLarge
from redga.exact.criteria import ROUNDING
from redga.exact.pareto import Array
from redga.exact.plants.junctions import Diagram, diagram_of, joint_hazards
from redga.exact.situations.options import in_order
from redga.exact.situations.requirements import Requirements
from redga.exact.situations.sweep import Partials, Sweep, as_designs
from redga.exact.situations.work import Work
from redga.exact.subsystems.options import Designs, stacked
from redga.model.structures.blocks import Block, Group
from redga.model.structures.decomposition import decomposed, series_members

_CELLS_AT_ONCE = 4_000_000
_STEPS_FOR_EACH_NODE = 8
_MOST_STEPS = 4e8  # for one junction


def steps_to_join(diagram: Diagram | None, members: int, requirements: Requirements) -> int:
    """The work for one combination."""
    return requirements.width * (len(diagram or ()) + 3 * members) * _STEPS_FOR_EACH_NODE


def join(columns: Array, members: Sequence[Array], diagram: Diagram | None, requirements: Requirements) -> None:
    """Put the hazards of a junction into `columns`, from the columns of its members."""
    hazards = requirements.hazard_columns
    columns[:, hazards] = joint_hazards(diagram, [member[:, hazards] for member in members])
    in_order(columns, requirements)


# A block whose designs are all listed, or one that has too many, with its members.
_Merged = Designs | tuple[Group, list["_Merged"]]


def merged(subsystems: Sequence[Designs], requirements: Requirements, work: Work) -> tuple[list[Designs], Block | None]:
    """Groups, each with the designs of a block that fit the limits and that no others can stand in for.

    They are as large as the work allows. With them comes their structure, or None if they are in series.
    """

    def joined(members: list[Designs], group: Group, is_in_series: bool) -> Designs | None:
        diagram = None if group.is_series else diagram_of(replace(group, members=tuple(range(len(members)))))
        with suppress(TooLarge):
            return _Junction(members, diagram, subsystems, requirements).designs(is_in_series, work)
        return None

    def merge(block: Block, is_in_series: bool) -> _Merged:
        if isinstance(block, int):
            return subsystems[block]
        members = [merge(member, False) for member in block.members]
        listed = [member for member in members if isinstance(member, Designs)]
        if not (block.is_series or block.is_parallel):
            return (len(listed) == len(members) and joined(listed, block, is_in_series)) or (block, members)
        members = [member for member in members if not isinstance(member, Designs)]
        pair = Group((0, 1), 2 if block.is_series else 1)
        while len(listed) > 1:  # two at a time, so that what is dominated goes in between
            listed.sort(key=lambda designs: len(designs.picks))
            if not (both := joined(listed[:2], pair, is_in_series and len(listed) + len(members) == 2)):
                break
            listed[:2] = [both]
        members += listed
        return members[0] if len(members) == 1 else (Group((), len(members) if block.is_series else 1), members)

    def numbered(block: _Merged) -> Block:
        if not isinstance(block, Designs):
            return replace(block[0], members=tuple(map(numbered, block[1])))
        groups.append(block)
        return len(groups) - 1

    groups: list[Designs] = []
    blocks = tuple(numbered(merge(block, True)) for block in series_members(decomposed(requirements.problem.blocks)))
    return groups, None if len(blocks) == len(groups) else Group(blocks, len(blocks))


@dataclass
class _Junction:
    """The guide to a sweep of its own members."""

    members: Sequence[Designs]
    diagram: Diagram | None
    subsystems: Sequence[Designs]
    requirements: Requirements

    def __post_init__(self) -> None:
        rows, caps = self.requirements.is_a_sum, self.requirements.caps(math.inf)
        self.weights = self.requirements.on_columns[rows].T
        self.least = np.array([(options.columns @ self.weights).min(axis=0) for options in self.subsystems])
        self.caps = caps[rows] + ROUNDING * (np.abs(caps[rows]) + np.abs(self.least).sum(axis=0))

    def designs(self, is_in_series: bool, work: Work) -> Designs:
        steps = steps_to_join(self.diagram, len(self.members), self.requirements)
        if math.prod(len(member.picks) for member in self.members) * steps > min(work.left, _MOST_STEPS):
            raise TooLarge("a block has too many designs to list")
        kept: list[Designs] = []
        for batch in Sweep(self.members, self, self.requirements, work).run(1 + _CELLS_AT_ONCE * 10 // steps):
            work.spend(len(batch.picks) * steps)
            batch = stacked([*kept, batch])
            kept = [batch.only(work.best_rows(batch.columns, self.requirements, is_in_series))]
        nothing = Partials(np.zeros((0, len(self.members)), np.intp), self.members[0].columns[:0])
        return kept[0] if kept else as_designs(self.members, nothing)

    def reach(self, partials: Partials) -> Array:
        return np.full(len(partials.rows), len(self.members[partials.depth].picks))

    def kept(self, partials: Partials) -> Partials:
        chosen = [index for member in self.members[: partials.depth] for index in member.subsystems]
        allowance = self.caps - np.delete(self.least, chosen, axis=0).sum(axis=0)
        partials = partials.only(np.flatnonzero((partials.columns @ self.weights <= allowance).all(axis=1)))
        if partials.depth == len(self.members):
            members = [member.columns[rows] for member, rows in zip(self.members, partials.rows.T, strict=True)]
            join(partials.columns, members, self.diagram, self.requirements)
        return partials
