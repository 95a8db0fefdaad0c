"""The system as *modules* in series: groups of subsystems whose hazards add up, whatever happens inside each.

An exchange move changes whole modules, so that it can add up their effects. Only small modules are kept whole,
since a shortlist could not do justice to a large one: there, each subsystem stands alone.
"""

from typing import NamedTuple

import numpy as np

from redga.ga.arrays import Indices, Ints
from redga.ga.memetic.conditioning import Conditioning

_LARGEST = 8
# An exchange move that verifies its predictions can span this many modules.
WINDOW = 12


class Modules(NamedTuple):
    members: Ints  # the subsystems, module by module
    starts: Ints  # each module's first place in `members`, and then the end
    independent: bool  # whether their effects on the score and the limits add up exactly


def find_modules(conditioning: Conditioning, has_formulas: bool) -> Modules:
    members = conditioning.top_down
    ends = _ends_of_modules(conditioning)
    largest = _LARGEST if len(members) > WINDOW else 1
    starts = [0]
    for end in ends:
        starts += [end] if end - starts[-1] <= largest else range(starts[-1] + 1, end + 1)
    return Modules(members, np.array(starts, np.int64), independent=starts[1:] == ends and not has_formulas)


def _ends_of_modules(conditioning: Conditioning) -> list[int]:
    """A module ends where every path on which the system may still work goes on to one node: the very next."""
    nodes, subsystems = conditioning.diagram.nodes, len(conditioning.top_down)
    if len(nodes) == 0:
        return list(range(1, subsystems + 1))
    # Terminal 0 is failure. The terminals count first, so the node that follows row r has the number r + 1.
    successors = np.where(nodes[:, 1:] == 0, len(nodes) + 2, nodes[:, 1:]).min(axis=1)
    farthest = np.minimum.accumulate(successors[::-1])[::-1]  # from each row or one above it
    last_rows = conditioning.first_node[conditioning.top_down]
    return [level + 1 for level in np.flatnonzero(farthest[last_rows] == last_rows + 1).tolist()]


def copy_module(modules: Modules, module: int, source: Indices, target: Indices) -> None:
    """From one design to another."""
    for place in range(modules.starts[module], modules.starts[module + 1]):
        subsystem = modules.members[place]
        target[subsystem] = source[subsystem]


def differences(modules: Modules, module: int, one: Indices, other: Indices) -> int:
    """In how many of the module's subsystems two designs differ."""
    count = 0
    for place in range(modules.starts[module], modules.starts[module + 1]):
        subsystem = modules.members[place]
        count += one[subsystem] != other[subsystem]
    return count
