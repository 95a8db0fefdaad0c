"""Subsystems that can change places. A search need look only at designs that have them in order."""

from collections.abc import Iterator
from dataclasses import replace

from redga.model.filling import Design
from redga.model.problem import Problem
from redga.model.structures.blocks import Block
from redga.model.structures.decomposition import decomposed
from redga.model.subsystem import Subsystem


def twins_in(problem: Problem) -> list[list[int]]:
    """For each subsystem, all that are the same but for their names, and in the same k-out-of-n group. It is one."""
    alike: dict[tuple[Block, Subsystem], list[int]] = {}
    for place, index in _places(decomposed(problem.blocks)):
        subsystem = problem.subsystems[index]
        parts = tuple(replace(part, name="") for part in subsystem.components)
        alike.setdefault((place, replace(subsystem, name="", components=parts)), []).append(index)
    twins = {index: sorted(group) for group in alike.values() for index in group}
    return [twins.get(index, [index]) for index in range(len(problem.subsystems))]


def _places(block: Block) -> Iterator[tuple[Block, int]]:
    """Each subsystem, after the first of those with which the structure lets it change places."""
    if not isinstance(block, int):
        subsystems = [member for member in block.members if isinstance(member, int)]
        yield from ((member if block.paths else subsystems[0], member) for member in subsystems)
        for member in block.members:
            yield from _places(member)


def rearrangements(design: Design, twins: list[list[int]], wanted: int) -> list[Design]:
    """The design, and others with different counts in which twins have changed places; at most so many in all."""
    found = [design]
    pairs = [(index, group[group.index(index) - 1]) for index, group in enumerate(twins) if index != group[0]]
    for known in found:
        for one, other in pairs:
            if len(found) == wanted:
                return found
            swapped = list(known)
            swapped[one], swapped[other] = known[other], known[one]
            if tuple(swapped) not in found:
                found.append(tuple(swapped))
    return found
