"""Nested blocks as one decision diagram, laid out as in `path_diagram`, without listing their paths."""

from functools import lru_cache

import numpy as np

from redga.model.errors import InputError
from redga.model.structures.blocks import Block, Group, Paths
from redga.model.structures.path_diagram import MAX_NODES, Nodes, decision_diagram

_FAILS, _WORKS = range(2)


@lru_cache(maxsize=16)
def nested_diagram(block: Block) -> Nodes:
    if _node_count(block) > MAX_NODES:
        raise InputError(f"the structure's decision diagram would pass {MAX_NODES:,} nodes")
    builder = _Builder()
    builder.add(block, _FAILS, _WORKS)
    return np.array(builder.nodes, np.uint32)


def _still_needed(group: Group, place: int) -> range:
    """How many more members may have to work, with those before this place decided and the group still open."""
    return range(max(1, group.k - place), min(group.k, len(group.members) - place) + 1)


def _node_count(block: Block) -> int:
    if isinstance(block, int):
        return 1
    if block.paths is not None:
        copies = np.bincount(decision_diagram(block.paths)[:, 0], minlength=len(block.members)).tolist()
    else:
        copies = [len(_still_needed(block, place)) for place in range(len(block.members))]
    return sum(count * _node_count(member) for count, member in zip(copies, block.members, strict=True))


class _Builder:
    def __init__(self) -> None:
        self.nodes: list[tuple[int, int, int]] = []

    def add(self, block: Block, if_failed: int, if_working: int) -> int:
        """Add nodes that decide the block and then go on to one of these two. Returns the first to visit."""
        if isinstance(block, int):
            self.nodes.append((block, if_failed, if_working))
            return len(self.nodes) + 1
        if block.paths is not None:
            return self._add_network(block, block.paths, if_failed, if_working)
        return self._add_k_of(block, if_failed, if_working)

    def _add_k_of(self, group: Group, if_failed: int, if_working: int) -> int:
        # By the number still needed, the node that decides the later members. Any number not here is too many.
        later = {0: if_working}
        for place in reversed(range(len(group.members))):
            current = {0: if_working}
            for needed in _still_needed(group, place):
                current[needed] = self.add(group.members[place], later.get(needed, if_failed), later[needed - 1])
            later = current
        return later[group.k]

    def _add_network(self, group: Group, paths: Paths, if_failed: int, if_working: int) -> int:
        renumbered = [if_failed, if_working]
        for place, failed, working in decision_diagram(paths).tolist():
            renumbered.append(self.add(group.members[place], renumbered[failed], renumbered[working]))
        return renumbered[-1]
