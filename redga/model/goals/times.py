"""The times at which a problem takes its reliability, so that they serve every design that it allows.

They are found from *probes*: each subsystem filled with one type of part, in a few numbers and every split. Limits
play no part, so the cases of a sweep share their times.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from redga.model import arithmetic
from redga.model.errors import InputError
from redga.model.goals.survival import at_time
from redga.model.laws.batch import batch_chances, probabilities_at
from redga.model.laws.chain import Array
from redga.model.laws.joint import filling_values, is_sufficient
from redga.model.parts.component import Component
from redga.model.structures.blocks import Block
from redga.model.structures.nested_diagram import nested_diagram
from redga.model.subsystem import Subsystem

_CELLS_AT_ONCE = 200_000
_SIZES, _DESIGNS = 4, 40
_MOST_DOUBLINGS = 200
_MOST_TIMES = 1000
# The rule for the mean time to failure leaves out this share at either end.
_NEGLIGIBLE = 1e-13
_FIRST_POSITION = -3.3
_FIRST_STEP, _STEP_FACTOR = 0.24, 0.84
_MOST_RIPPLE = 1e-5
_LADDER_STEP = 0.12
_LADDER_MARGIN = 2


def chances_over(
    subsystem: Subsystem, times: Sequence[float], counts: Array, spares: Array, check: Callable[[], None] = lambda: None
) -> tuple[Array, Array]:
    """By filling, then time: the reliability and the unreliability. `check` is called between slow steps."""
    if not len(counts):
        return np.zeros((0, len(times))), np.zeros((0, len(times)))
    if subsystem.is_plain:
        return _of_plain(subsystem, times, counts)
    by_time = []
    for time in times:
        check()
        variant = at_time(subsystem, time)
        if subsystem.has_joint_law or subsystem.standby:
            values = filling_values(variant, counts, spares)
            by_time.append((values.works, values.fails))
        else:
            by_time.append(batch_chances(variant, counts)[:2])
    works, fails = np.array(by_time).transpose(1, 2, 0)
    return works, fails


def _of_plain(subsystem: Subsystem, times: Sequence[float], counts: Array) -> tuple[Array, Array]:
    """An empty place counts as a part that never works."""
    hazards = [[part.lifetime.hazard(time) for time in times] for part in subsystem.components if part.lifetime]
    works, fails = probabilities_at(np.array([*hazards, [math.inf] * len(times)]))
    places = (counts.cumsum(axis=1) <= np.arange(subsystem.n_max)[:, None, None]).sum(axis=2)
    pieces = np.array_split(places, 1 + places.size * len(times) // _CELLS_AT_ONCE, axis=1)
    chances = [
        arithmetic.k_out_of_n(subsystem.k, len(piece), works[piece], fails[piece], [0.0] * subsystem.k)
        for piece in pieces
    ]
    enough, too_few = np.concatenate(chances, axis=1)
    return enough, too_few


def lean_life(subsystems: Sequence[Subsystem]) -> float:
    """About the median life of the weakest design in series."""
    probes = _Probes(subsystems, None)
    return probes.last_time(lambda time: probes.weakest(time) >= 0.5)


def mean_life_rule(subsystems: Sequence[Subsystem], network: Block | None) -> dict[float, float]:
    """Times and weights that give the area under any design's reliability.

    It is the double-exponential rule for a half line: the trapezoid rule in s, where time = scale exp(s - exp(-s)).
    The scale is a time that even the weakest design is likely to last, and the rule ends where the strongest is gone.
    """
    probes = _Probes(subsystems, network)
    scale = lean_life(subsystems)
    end = 2 * probes.last_time(lambda time: time < scale or probes.strongest(time) * time > _NEGLIGIBLE * scale, scale)
    step = _FIRST_STEP
    while (math.log(end / scale) - _FIRST_POSITION) / step <= _MOST_TIMES:
        positions = step * np.arange(math.floor(_FIRST_POSITION / step), (math.log(end / scale) + 0.4) / step)
        times = scale * np.exp(positions - np.exp(-positions))
        weights = step * times * (1 + np.exp(-positions))
        ripple = max(_ripple(curves * weights, scale) for curves in probes.curves(times.tolist()))
        if ripple <= _MOST_RIPPLE:
            return dict(zip(times.tolist(), weights.tolist(), strict=True))
        # The ripple's logarithm goes about as the number of points. Steps come from one series, so that like problems
        # share their times.
        wanted = max(math.log(ripple) / math.log(_MOST_RIPPLE), 0.5)
        step *= _STEP_FACTOR ** math.ceil(math.log(wanted, _STEP_FACTOR))
    raise InputError(
        f"the parts' lives are too unlike, or too sharp, for an mttf to be computed from {_MOST_TIMES} times"
    )


def _ripple(terms: Array, scale: float) -> float:
    """The most that any row of terms varies from one point to the next, as a share of its sum.

    That is the error of the rule with twice the step. The error falls exponentially, so this rule's is its square.
    """
    waves = np.exp(1j * math.pi * np.outer(np.arange(terms.shape[1]), [0.95, 1.0]))
    return float((np.abs(terms @ waves).max(axis=1) / (terms.sum(axis=1) + _NEGLIGIBLE * scale)).max())


def life_ladder(subsystems: Sequence[Subsystem], network: Block | None, reliability: float) -> list[float]:
    """Times between which a search can interpolate any design's life."""
    probes = _Probes(subsystems, network)
    first = probes.last_time(lambda time: probes.weakest(time) >= reliability)
    last = 2 * probes.last_time(lambda time: time <= first or probes.strongest(time) >= reliability, first)
    step = max(_LADDER_STEP, math.log(last / first) / _MOST_TIMES)
    rungs = range(-_LADDER_MARGIN, math.ceil(math.log(last / first) / step) + _LADDER_MARGIN + 1)
    return [first * math.exp(step * rung) for rung in rungs]


class _Probes:
    def __init__(self, subsystems: Sequence[Subsystem], network: Block | None) -> None:
        self.subsystems = subsystems
        self.nodes = None if network is None else nested_diagram(network).tolist()

    def last_time(self, holds: Callable[[float], bool], start: float | None = None) -> float:
        """The last power of 2 at which something holds that does so only up to some time."""
        time = start or min(_typical_life(part) for subsystem in self.subsystems for part in subsystem.components)
        factor = 2.0 if holds(time) else 0.5
        for _ in range(_MOST_DOUBLINGS):
            if holds(time * factor) != (factor > 1):
                return min(time, time * factor)
            time *= factor
        if factor > 1:
            raise InputError("some design would never fail, so it has no life; give every part a failure rate above 0")
        return time

    def weakest(self, time: float) -> float:
        """Every design that works at all does so while all its subsystems do."""
        return math.prod(
            _reliabilities(subsystem, (time,)).min() ** (subsystem.n_max if subsystem.demand else 1)
            for subsystem in self.subsystems
        )

    def strongest(self, time: float) -> float:
        return float(
            self._of_system([_reliabilities(subsystem, (time,)).max(axis=0) for subsystem in self.subsystems])[0]
        )

    def curves(self, times: Sequence[float]) -> Iterator[Array]:
        """Rows of reliabilities that fall as sharply as any design's does, wherever a design may still be working.

        They are those of the strongest and the weakest design at some times, and of each probe beside the strongest
        designs: once alone, and once as if every subsystem were like it.
        """
        tables = [_reliabilities(subsystem, tuple(times)) for subsystem in self.subsystems]
        some_times = slice(None, None, 1 + len(times) // _DESIGNS)
        strongest = self._of_system([table[table[:, some_times].argmax(axis=0)] for table in tables])
        yield strongest
        yield self._of_system([table[table[:, some_times].argmin(axis=0)] for table in tables])
        others = strongest.mean(axis=0)
        for table in tables:
            in_network = [] if self.nodes is None else [self._of_system([table] * len(tables))]
            yield np.vstack([table, table ** len(tables), *in_network]) * others

    def _of_system(self, works: Sequence[Any]) -> Array:
        if self.nodes is None:
            return np.asarray(math.prod(works))
        up, down = [0.0] * (len(self.nodes) + 2), [0.0] * (len(self.nodes) + 2)
        return np.asarray(arithmetic.network(self.nodes, works, [1 - chances for chances in works], up, down)[0])


def _typical_life(part: Component) -> float:
    """The first power of 2 at which its hazard passes 1."""
    lifetime = part.lifetime
    assert lifetime is not None
    return 2.0 ** (
        bisect_right(range(-_MOST_DOUBLINGS, _MOST_DOUBLINGS), 1.0, key=lambda power: lifetime.hazard(2.0**power))
        - _MOST_DOUBLINGS
    )


@lru_cache(maxsize=4096)  # --explain changes one subsystem at a time
def _reliabilities(subsystem: Subsystem, times: tuple[float, ...]) -> Array:
    """By probe, then time. Parts may meet a demand only together, so with a demand each is also taken alone."""
    works = chances_over(subsystem, times, *_probe_fillings(subsystem))[0]
    if subsystem.demand is None:
        return works
    alone = Subsystem(subsystem.name, 1, subsystem.n_max, subsystem.components, common_cause=subsystem.common_cause)
    return np.vstack([works, _reliabilities(alone, times)])


@lru_cache(maxsize=256)
def _probe_fillings(subsystem: Subsystem) -> tuple[Array, Array]:
    """The counts and the spares. Where a mix can outlast each of its types, the longest-lived ones are mixed too."""
    parts, n_max = subsystem.components, subsystem.n_max
    fillings = []
    for unit, part in zip(np.eye(len(parts), dtype=np.int16), parts, strict=True):
        if subsystem.needed(part) <= n_max:
            sizes = np.linspace(subsystem.needed(part), n_max, _SIZES).round().astype(np.int16)
            fillings += [unit * size for size in np.unique(sizes)]
    if subsystem.variety_pays and subsystem.may_mix(True):
        order = np.argsort([-_typical_life(part) for part in parts])
        mixes = [np.bincount(np.resize(order[:types], n_max), minlength=len(parts)) for types in range(2, n_max + 1)]
        fillings += [mix for mix in mixes if is_sufficient(subsystem, mix)]
    splits = [(filling, spares) for filling in fillings for spares in subsystem.spare_counts(filling.tolist())]
    counts = np.array([filling for filling, _ in splits], np.int16).reshape(-1, len(parts))
    return counts, np.array([spares for _, spares in splits], np.int16)
