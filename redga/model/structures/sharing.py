"""A structure in which some subsystems appear more than once, as one in which each appears once."""

import math
from collections import Counter
from itertools import chain, combinations, product

from redga.model.errors import InputError
from redga.model.structures.blocks import Block, Group, subsystems_in

_MOST_PATHS = 20_000

_Path = frozenset[Block]


def without_repeats(block: Block) -> Block:
    """The smallest block that holds all of a shared subsystem's places becomes a network, given by its paths."""
    if isinstance(block, int):
        return block
    places = Counter(subsystem for member in block.members for subsystem in set(subsystems_in(member)))
    shared = {subsystem for subsystem, members in places.items() if members > 1}
    if not shared:
        return Group(tuple(map(without_repeats, block.members)), block.k, block.paths)
    shared |= {subsystem for subsystem, count in Counter(subsystems_in(block)).items() if count > 1}
    paths = _paths(block, shared)
    members = sorted({member for path in paths for member in path}, key=lambda member: min(subsystems_in(member)))
    places_on_paths = {tuple(sorted(map(members.index, path))) for path in paths}
    return Group(tuple(members), paths=tuple(sorted(places_on_paths)))


def _paths(block: Block, shared: set[int]) -> list[_Path]:
    """A block that holds no shared subsystem stays whole."""
    if isinstance(block, int) or shared.isdisjoint(subsystems_in(block)):
        return [frozenset([block])]
    by_member = [_paths(member, shared) for member in block.members]
    paths: list[_Path] = []
    for places in block.paths or combinations(range(len(by_member)), block.k):
        choices = [by_member[place] for place in places]
        if len(paths) + math.prod(map(len, choices)) > _MOST_PATHS:
            raise InputError(f"with its shared subsystems, the structure has more than {_MOST_PATHS:,} paths")
        paths += [frozenset(chain(*choice)) for choice in product(*choices)]
    return paths
