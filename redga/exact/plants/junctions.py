"""A block as a list of steps, each of which joins a few smaller blocks into one."""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from redga.exact.pareto import Array
from redga.model import arithmetic
from redga.model.laws.batch import hazards_of, probabilities_at
from redga.model.structures.blocks import Block, Group
from redga.model.structures.nested_diagram import nested_diagram

Diagram = list[list[int]]


class Junction(NamedTuple):
    members: tuple[int, ...]  # the earlier steps that it joins
    diagram: Diagram | None  # over the members, as in `redga.model.structures.path_diagram`; None if they are in series


# A subsystem's index, or a junction. A block's last step is the whole of it.
Step = int | Junction


def steps_of(block: Block) -> list[Step]:
    """Series and parallel members are joined two at a time, so that what is dominated can be dropped in between."""
    steps: list[Step] = []

    def add(step: Step) -> int:
        steps.append(step)
        return len(steps) - 1

    def add_block(block: Block) -> int:
        if isinstance(block, int):
            return add(block)
        members = tuple(map(add_block, block.members))
        if block.is_series or block.is_parallel:
            diagram = None if block.is_series else diagram_of(Group((0, 1), 1))
            return reduce(lambda joined, member: add(Junction((joined, member), diagram)), members)
        return add(Junction(members, diagram_of(Group(tuple(range(len(members))), block.k, block.paths))))

    add_block(block)
    return steps


def diagram_of(block: Block) -> Diagram:
    nodes: Diagram = nested_diagram(block).tolist()
    return nodes


def joint_hazards(diagram: Diagram | None, hazards: Sequence[Array]) -> Array:
    """Of a junction, from those of its members. The arrays are broadcast against each other."""
    if diagram is None:
        return np.asarray(np.minimum(reduce(np.add, hazards), arithmetic.CERTAIN_FAILURE))
    works, fails = zip(*map(probabilities_at, hazards), strict=True)
    up, down = [0.0] * (len(diagram) + 2), [0.0] * (len(diagram) + 2)
    joint = hazards_of(*map(np.asarray, arithmetic.network(diagram, works, fails, up, down)))
    return np.broadcast_to(joint, np.broadcast_shapes(*(member.shape for member in hazards)))


def joint_outages(diagram: Diagram, hazards: Sequence[Array], rates: Sequence[Array]) -> Array:
    """In a year of a junction's uptime, from the same of its members. It is `arithmetic.network_flow`, for arrays."""
    works, fails = zip(*map(probabilities_at, hazards), strict=True)
    up, down = [0.0] * (len(diagram) + 2), [0.0] * (len(diagram) + 2)
    availability, _ = arithmetic.network(diagram, works, fails, up, down)
    flows = [np.zeros(len(rates[0]))] * 2
    for member, if_failed, if_working in diagram:
        by_failure, by_survival = down[if_failed] - down[if_working], up[if_working] - up[if_failed]
        deciding = np.maximum(np.where(down[if_working] < 0.5, by_failure, by_survival), 0.0)
        further = fails[member] * flows[if_failed] + works[member] * flows[if_working]
        flows.append(further + works[member] * rates[member] * deciding)
    return np.asarray(flows[-1] / np.where(availability > 0, availability, 1.0))
