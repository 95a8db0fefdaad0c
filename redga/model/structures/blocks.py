"""A system's structure as nested blocks. A block is a subsystem's index, or a group of blocks."""

from collections.abc import Iterator
from dataclasses import dataclass

Paths = tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class Group:
    """Works while k of its members do or, given `paths` of places among the members, while all on one path do."""

    members: tuple["Block", ...]
    k: int = 0
    paths: Paths | None = None

    @property
    def is_series(self) -> bool:
        if self.paths is None:
            return self.k == len(self.members)
        return all(len(path) == len(self.members) for path in self.paths)

    @property
    def is_parallel(self) -> bool:
        return self.paths is None and self.k == 1


Block = int | Group


def subsystems_in(block: Block) -> Iterator[int]:
    if isinstance(block, int):
        yield block
    else:
        for member in block.members:
            yield from subsystems_in(member)


def is_all_series(block: Block) -> bool:
    return isinstance(block, int) or (block.is_series and all(map(is_all_series, block.members)))
