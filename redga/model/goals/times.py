"""The times at which a problem takes its reliability, so that they serve every design that it allows.

They are found from *probes*: each subsystem filled with one type of part, in every number and split. Limits play no
part, so the cases of a sweep share their times.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from redga.model import arithmetic
from redga.model.goals.survival import at_time
from redga.model.laws.batch import batch_chances, probabilities_at
from redga.model.laws.chain import Array
from redga.model.laws.joint import filling_values
from redga.model.subsystem import Subsystem

_CELLS_AT_ONCE = 200_000


def chances_over(
    subsystem: Subsystem, times: Sequence[float], counts: Array, spares: Array, check: Callable[[], None] = lambda: None
) -> tuple[Array, Array]:
    """By filling, then time: the reliability and the unreliability. `check` is called between slow steps."""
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
