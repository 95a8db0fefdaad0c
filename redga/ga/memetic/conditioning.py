"""A network's chances given that one subsystem works or fails, for each subsystem in turn.

A pass from the leaves gives the system's chances from each node on. Carrying the chance of reaching each node down
from the root then serves every subsystem that lies deeper than the one before, since a change touches neither the
nodes below it nor the chance of reaching it. So one pass serves a whole run of subsystems in the diagram's order.
"""

from typing import NamedTuple

import numpy as np

from redga.compiler import inline, variables
from redga.ga.arrays import Floats, Indices, Ints, clear
from redga.ga.options import Options
from redga.ga.scoring import Diagram, new_diagram, pass_over

# The two terminals come before the listed nodes.
_TERMINALS = 2


@variables
class Chances:
    """The system's chances of working (up) and of failing (down)."""

    up: float
    down: float
    up_if_failed: float
    down_if_failed: float
    up_if_working: float
    down_if_working: float
    unvisited: int  # the nodes that have not yet passed on their chance of being reached


class Conditioning(NamedTuple):
    diagram: Diagram  # with each subsystem's nodes side by side
    top_down: Ints  # the subsystems from the root on; in a series, in the file's order
    first_node: Ints  # by subsystem
    end_node: Ints
    reach: Floats  # by node
    chances: Chances


def new_conditioning(nodes: Indices, subsystems: int) -> Conditioning:
    # Nodes refer only to earlier ones, so a deeper subsystem appears first. One that does not matter has no node.
    tested, first_seen = np.unique(nodes[:, 0], return_index=True)
    height = -1 - np.arange(subsystems)
    height[tested] = first_seen
    order = np.argsort(height[nodes[:, 0]], kind="stable")
    renumbered = np.concatenate([np.arange(_TERMINALS), _TERMINALS + np.argsort(order)])
    grouped = np.column_stack([nodes[order, 0], renumbered[nodes[order, 1:]]]).astype(np.uint32)
    heights = height[grouped[:, 0]]
    return Conditioning(
        diagram=new_diagram(np.ascontiguousarray(grouped), subsystems),
        top_down=np.argsort(-height).astype(np.int64),
        first_node=np.searchsorted(heights, height, "left").astype(np.int64),
        end_node=np.searchsorted(heights, height, "right").astype(np.int64),
        reach=np.zeros(len(nodes) + _TERMINALS),
        chances=Chances(),
    )


def start_at_root(conditioning: Conditioning, options: Options, design: Indices) -> None:
    chances = conditioning.chances
    chances.up, chances.down = pass_over(conditioning.diagram, options, design)
    chances.unvisited = len(conditioning.diagram.nodes)
    clear(conditioning.reach)
    conditioning.reach[len(conditioning.reach) - 1] = 1.0


def condition_on(conditioning: Conditioning, options: Options, design: Indices, subsystem: int) -> None:
    diagram, chances, reach = conditioning.diagram, conditioning.chances, conditioning.reach
    if conditioning.end_node[subsystem] > chances.unvisited:
        start_at_root(conditioning, options, design)
    while chances.unvisited > conditioning.end_node[subsystem]:
        chances.unvisited -= 1
        node = chances.unvisited
        tested, if_failed, if_working = diagram.nodes[node, 0], diagram.nodes[node, 1], diagram.nodes[node, 2]
        reach[if_failed] += reach[node + _TERMINALS] * diagram.fails[tested]
        reach[if_working] += reach[node + _TERMINALS] * diagram.works[tested]
    chances.up_if_failed, chances.up_if_working = _split(conditioning, diagram.up, chances.up, subsystem)
    chances.down_if_failed, chances.down_if_working = _split(conditioning, diagram.down, chances.down, subsystem)


def _split(conditioning: Conditioning, values: Floats, total: float, subsystem: int) -> tuple[float, float]:
    """One of the system's chances, if the subsystem has failed and if it works."""
    diagram = conditioning.diagram
    if_failed = if_working = 0.0
    for node in range(conditioning.first_node[subsystem], conditioning.end_node[subsystem]):
        reach = conditioning.reach[node + _TERMINALS]
        if_failed += reach * values[diagram.nodes[node, 1]]
        if_working += reach * values[diagram.nodes[node, 2]]
    # The rest comes by paths that never test the subsystem. Rounding here can misguide a move, but cannot reach a
    # result, since every design that is kept has been scored in full.
    bypass = max(0.0, total - diagram.fails[subsystem] * if_failed - diagram.works[subsystem] * if_working)
    return bypass + if_failed, bypass + if_working


@inline
def chances_with(conditioning: Conditioning, works: float, fails: float) -> tuple[float, float]:
    """The system's, if the subsystem last conditioned on had these."""
    chances = conditioning.chances
    up = fails * chances.up_if_failed + works * chances.up_if_working
    down = fails * chances.down_if_failed + works * chances.down_if_working
    return up, down


@inline
def set_chances(conditioning: Conditioning, subsystem: int, works: float, fails: float) -> None:
    """Of the subsystem last conditioned on."""
    conditioning.diagram.works[subsystem] = works
    conditioning.diagram.fails[subsystem] = fails
    conditioning.chances.up, conditioning.chances.down = chances_with(conditioning, works, fails)
