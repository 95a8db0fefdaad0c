"""The independent blocks, or *modules*, of a structure, however it was written.

Path sets often describe a plain nesting: two trains in parallel, in series with the rest. The solver and the
diagrams both want that nesting, with paths left only where nothing simpler will do, as in a bridge.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache

from redga.model.structures.blocks import Block, Group, Paths

# Minimal paths, each as a set of blocks.
_Family = frozenset[frozenset[Block]]


@lru_cache(maxsize=64)
def decomposed(block: Block) -> Block:
    """The same structure, with no series directly in a series and no parallel directly in a parallel."""
    if isinstance(block, int):
        return block
    members = [decomposed(member) for member in block.members]
    if block.paths is None:
        return _k_of(members, block.k)
    family = _minimal([frozenset(members[place] for place in path) for path in block.paths])
    order = {member: place for place, member in enumerate(members)}
    nested = _Decomposer(order).block(family)
    on_paths = frozenset().union(*family)
    # One that is only on paths that hold a shorter path has no bearing on the system, but is still built.
    bystanders = [member for member in members if member not in on_paths]
    return Group((nested, *bystanders), paths=((0,),)) if bystanders else nested


def series_members(block: Block) -> tuple[Block, ...]:
    """The blocks that a decomposed structure has in series."""
    return block.members if isinstance(block, Group) and block.is_series else (block,)


def _k_of(members: Sequence[Block], k: int) -> Block:
    if len(members) == 1:
        return members[0]
    if k == len(members):
        flat = tuple(inner for member in members for inner in series_members(member))
        return Group(flat, len(flat))
    if k == 1:
        branches = (m.members if isinstance(m, Group) and m.is_parallel else (m,) for m in members)
        return Group(tuple(inner for branch in branches for inner in branch), 1)
    return Group(tuple(members), k)


def _minimal(paths: Iterable[frozenset[Block]]) -> _Family:
    kept: list[frozenset[Block]] = []
    for path in sorted(set(paths), key=len):
        if not any(shorter < path for shorter in kept):
            kept.append(path)
    return frozenset(kept)


def _projected(family: _Family, members: Iterable[Block]) -> _Family:
    wanted = frozenset(members)
    return frozenset(path & wanted for path in family)


def _connected(members: Sequence[Block], are_linked: Callable[[Block, Block], bool]) -> list[list[Block]]:
    components = []
    unreached = list(members)
    while unreached:
        component = [unreached.pop(0)]
        for reached in component:
            linked = [member for member in unreached if are_linked(reached, member)]
            unreached = [member for member in unreached if member not in linked]
            component += linked
        components.append(component)
    return components


class _Decomposer:
    def __init__(self, order: dict[Block, int]) -> None:
        self.order = order  # as the user wrote the blocks

    def block(self, family: _Family) -> Block:
        members = self._sorted(frozenset().union(*family))
        if len(members) == 1:
            return members[0]
        # For each member, the paths through it, as bits.
        through: dict[Block, int] = defaultdict(int)
        for number, path in enumerate(family):
            for member in path:
                through[member] |= 1 << number

        branches = _connected(members, lambda one, other: bool(through[one] & through[other]))
        if len(branches) > 1:
            return self._group([self.block(_projected(family, branch) - {frozenset()}) for branch in branches], 1)
        factors = _series_factors(family, members, through)
        if len(factors) > 1:
            return self._group([self.block(_projected(family, factor)) for factor in factors], len(factors))
        if merged := self._with_twins_merged(family, members):
            return self.block(merged)
        k = len(next(iter(family)))
        if all(len(path) == k for path in family) and len(family) == math.comb(len(members), k):
            return self._group(members, k)
        return self._placed(Group(tuple(members), paths=_numbered(family, members)), members)

    def _with_twins_merged(self, family: _Family, members: list[Block]) -> _Family | None:
        """Members on the very same paths are in series. Those that can replace each other are in parallel."""
        for in_series in (True, False):
            twins: dict[_Family, list[Block]] = defaultdict(list)
            for member in members:
                paths = [path if in_series else path - {member} for path in family if member in path]
                twins[frozenset(paths)].append(member)
            if len(twins) < len(members):
                merged: dict[Block, Block] = {}
                for alike in twins.values():
                    merged |= dict.fromkeys(alike, self._group(alike, len(alike) if in_series else 1))
                return frozenset(frozenset(merged[member] for member in path) for path in family)
        return None

    def _group(self, members: Sequence[Block], k: int) -> Block:
        return self._placed(_k_of(self._sorted(members), k), members)

    def _placed(self, block: Block, members: Sequence[Block]) -> Block:
        self.order[block] = min(self.order[member] for member in members)
        return block

    def _sorted(self, members: Iterable[Block]) -> list[Block]:
        return sorted(members, key=self.order.__getitem__)


def _series_factors(family: _Family, members: list[Block], through: dict[Block, int]) -> list[list[Block]]:
    """Sets of members such that the paths are all the ways to join one path from each set."""

    def are_correlated(one: Block, other: Block) -> bool:
        # Members of different sets are independent, over a path drawn at random.
        together = (through[one] & through[other]).bit_count()
        return together * len(family) != through[one].bit_count() * through[other].bit_count()

    factors, rest = [], []
    for candidate in _connected(members, are_correlated):
        others = set(members) - set(candidate)
        if len(_projected(family, candidate)) * len(_projected(family, others)) == len(family):
            factors.append(candidate)
        else:
            rest += candidate
    return [*factors, rest] if rest else factors


def _numbered(family: _Family, members: list[Block]) -> Paths:
    place_of = {member: place for place, member in enumerate(members)}
    return tuple(sorted(tuple(sorted(place_of[member] for member in path)) for path in family))
