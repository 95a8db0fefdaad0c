"""The likeliest ways for a design to fail: its minimal cut sets.

A *cut set* is a failure mode in each of some subsystems, which together fail the system. It is *minimal* if the system
would work with any one of those subsystems restored. Subsystems fail independently, so the chances multiply, and the
likeliest cut sets of a block are made of the likeliest of its members. None of the others is ever listed.
"""

import heapq
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

from redga.analysis.design.failure_modes import Cause, FailureMode, failure_modes
from redga.model.evaluation import Evaluation
from redga.model.filling import Tuned
from redga.model.structures.blocks import Block, Paths
from redga.model.structures.decomposition import decomposed

# In a tangled network the search ends after looking at so many paths, with the likeliest that it has.
_MOST_WORK = 3_000_000


class CutSet(NamedTuple):
    chance: float
    modes: tuple[FailureMode, ...]
    load: float | None = None  # the level of the load curve at which it counts. The chance includes that level's

    @property
    def is_certain(self) -> bool:
        """Whether it needs no failure and no service, at its load."""
        return all(mode.cause is Cause.SHORTAGE and mode.serviced is None for mode in self.modes)


@dataclass(frozen=True)
class CutSets:
    likeliest: list[CutSet]  # the likeliest first
    has_more: bool  # whether there are, or may be, less likely ones
    is_settled: bool  # false if a search was cut short, so that a likelier one may be missing


def cut_sets_of(design: Evaluation, most: int) -> CutSets:
    """Over the design's unreliability, a chance is the share of the system's failures in which that cut set is down."""
    problem = design.problem
    loads: Iterable[tuple[float | None, float]] = [(None, 1.0)]
    if problem.load_curve:
        loads = zip(problem.situations.points, problem.situations.weights, strict=True)
    cuts, is_settled = [], True
    for load, weight in loads:
        search = _Search(_modes_by_subsystem(design, load), most + 1)
        cuts += [CutSet(weight * cut.chance, cut.modes, load) for cut in search.of_block(decomposed(problem.blocks))]
        is_settled &= search.is_settled
    cuts = _likeliest((cut for cut in cuts if cut.chance > 0), most + 1)
    return CutSets(cuts[:most], len(cuts) > most or not is_settled, is_settled)


def _modes_by_subsystem(design: Evaluation, load: float | None) -> list[list[FailureMode]]:
    modes = []
    for index, (subsystem, counts) in enumerate(zip(design.problem.subsystems, design.counts, strict=True)):
        if isinstance(counts, Tuned):
            subsystem = subsystem.at_reliabilities(counts.reliabilities)
        modes.append(failure_modes(index, subsystem if load is None else subsystem.at_load(load), counts))
    return modes


def _likeliest(cuts: Iterable[CutSet], most: int) -> list[CutSet]:
    return heapq.nlargest(most, cuts, key=lambda cut: cut.chance)


def _is_dead(cuts: Sequence[CutSet]) -> bool:
    return bool(cuts) and cuts[0].is_certain


class _Search:
    """Each method gives the likeliest cut sets of a block. A block that can never work has one, which is certain."""

    def __init__(self, modes: list[list[FailureMode]], most: int) -> None:
        self.modes = modes
        self.most = most
        self.is_settled = True

    def of_block(self, block: Block) -> list[CutSet]:
        if isinstance(block, int):
            return _likeliest((CutSet(mode.chance, (mode,)) for mode in self.modes[block]), self.most)
        members = list(map(self.of_block, block.members))
        dead = {place for place, cuts in enumerate(members) if _is_dead(cuts)}
        if block.paths is not None:
            if paths := tuple(path for path in block.paths if dead.isdisjoint(path)):
                return self._of_network(members, paths)
        elif (to_fail := len(members) - block.k + 1 - len(dead)) > 0:
            return self._of_any(to_fail, [cuts for cuts in members if not _is_dead(cuts)])
        return self._of_all(members[place] for place in sorted(dead))

    def _joined(self, first: Sequence[CutSet], second: Sequence[CutSet]) -> Iterator[CutSet]:
        for rank, one in enumerate(first, 1):
            # A pair is no likelier than any pair of earlier ones, so the later pairs can never be among the likeliest.
            for other in second[: self.most // rank]:
                yield CutSet(one.chance * other.chance, one.modes + other.modes)

    def _of_all(self, members: Iterable[Sequence[CutSet]]) -> list[CutSet]:
        cuts = [CutSet(1.0, ())]
        for member in members:
            cuts = _likeliest(self._joined(cuts, member), self.most)
        return cuts

    def _of_any(self, to_fail: int, members: Sequence[Sequence[CutSet]]) -> list[CutSet]:
        by_failed: list[list[CutSet]] = [[CutSet(1.0, ())], *([] for _ in range(to_fail))]
        for member in members:
            for failed in range(to_fail, 0, -1):
                with_member = self._joined(by_failed[failed - 1], member)
                by_failed[failed] = _likeliest(chain(by_failed[failed], with_member), self.most)
        return by_failed[to_fail]

    def _of_network(self, members: Sequence[Sequence[CutSet]], paths: Paths) -> list[CutSet]:
        blockers = _Blockers([cuts[0].chance if cuts else 0.0 for cuts in members], paths)
        cuts = [self._of_all(members[place] for place in places) for places in blockers.likeliest(self.most)]
        self.is_settled &= blockers.work <= _MOST_WORK
        return _likeliest(chain(*cuts), self.most)


class _Partial(NamedTuple):
    """Members that block some of the paths. Sets of members are bits."""

    rank: float  # -log of the greatest chance that it can have when it blocks them all
    open_paths: int
    chosen: int
    allowed: int  # those that may yet be chosen


class _Blockers:
    """The least sets of members that block every path, by best-first search."""

    def __init__(self, chances: Sequence[float], paths: Paths) -> None:
        self.costs = [-math.log(chance) if chance else math.inf for chance in chances]
        self.cheapest_first = sorted(range(len(chances)), key=self.costs.__getitem__)
        self.paths = sorted({sum(1 << place for place in set(path)) for path in paths}, key=int.bit_count)
        self.work = 0

    def likeliest(self, most: int) -> list[list[int]]:
        can_fail = sum(1 << place for place, cost in enumerate(self.costs) if cost < math.inf)
        heap, found = list(self._partial(0, can_fail)), list[list[int]]()
        while heap and len(found) < most and self.work <= _MOST_WORK:
            _, open_paths, chosen, allowed = heapq.heappop(heap)
            if not open_paths:
                found.append(sorted(self._members(chosen)))
                continue
            narrowest = min((path & allowed for path in self.paths if not path & chosen), key=int.bit_count)
            for place in self._members(narrowest):
                allowed &= ~(1 << place)
                for partial in self._partial(chosen | 1 << place, allowed):
                    heapq.heappush(heap, partial)
        return found

    def _members(self, bits: int) -> Iterator[int]:
        return (place for place in self.cheapest_first if bits >> place & 1)

    def _partial(self, chosen: int, allowed: int) -> Iterator[_Partial]:
        """Nothing, if no least set can come of it."""
        self.work += len(self.paths)
        rank = math.fsum(self.costs[place] for place in self._members(chosen))
        needed = claimed = open_paths = 0
        for path in self.paths:
            if blocking := path & chosen:
                needed |= blocking if blocking.bit_count() == 1 else 0
                continue
            if not path & allowed:
                return
            open_paths += 1
            if not path & claimed:  # open paths with no member in common each need one of their own
                claimed |= path & allowed
                rank += self.costs[next(self._members(path & allowed))]
        if needed == chosen:
            yield _Partial(rank, open_paths, chosen, allowed)
