"""Standby of parts with a constant failure rate, as Markov chains. Results are laid out as in `standby`."""

from collections.abc import Iterator
from functools import lru_cache, reduce
from itertools import islice

import numpy as np

from redga.model.arithmetic import complement
from redga.model.laws.renewal import Chances
from redga.model.laws.rules import Standby
from redga.model.parts.component import Component
from redga.model.parts.lifetimes import poisson, poisson_horizon

WORKS, FAILS = range(2)
# With this many failures expected, and four more for each unit beyond need, the reliability is below 1e-40.
_HOPELESS = 100
_MOST_KEPT = 100_000  # numbers in a table of events


def warm_spares(component: Component, needed: int, most_extra: int, most_spares: int, standby: Standby) -> Chances:
    """Without repair. A state is the number running beyond those needed, and the number of live spares.

    By uniformization: events come at one Poisson rate in every state, and some change nothing. Only chances are
    added, so both outcomes keep full precision, and working backward gives every starting state at once.
    """
    may_last = component.reliability and needed * component.hazard <= _HOPELESS + 4 * (most_extra + most_spares)
    if not (may_last and component.unreliability):
        outcomes = np.zeros((2, most_extra + 1, most_spares + 1))
        outcomes[WORKS if may_last else FAILS] = 1.0
        return outcomes
    mean = (needed + most_extra + standby.dormancy * most_spares) * component.hazard
    chances = [poisson(events, mean) for events in range(poisson_horizon(mean + most_spares + most_extra + 1))]
    size = 2 * (most_extra + 1) * (most_spares + 1)
    if len(chances) * size > _MOST_KEPT:
        after = _after_events(needed, most_extra, most_spares, standby)
        return np.minimum(reduce(np.add, map(np.multiply, chances, after)), 1.0)
    table = _table_of_events(needed, most_extra, most_spares, standby, 1 << len(chances).bit_length())
    return np.asarray(np.minimum((np.reshape(chances, (-1, 1, 1, 1)) * table[: len(chances)]).sum(axis=0), 1.0))


@lru_cache(maxsize=64)  # the same for every part and mission
def _table_of_events(needed: int, most_extra: int, most_spares: int, standby: Standby, events: int) -> Chances:
    return np.array(list(islice(_after_events(needed, most_extra, most_spares, standby), events)))


def _after_events(needed: int, most_extra: int, most_spares: int, standby: Standby) -> Iterator[Chances]:
    """By outcome and by state: the chance of that outcome after 0, 1, 2... events."""
    # The second axis is whether a takeover has yet succeeded.
    outcomes = np.zeros((2, 2, most_extra + 1, most_spares + 1))
    outcomes[WORKS] = 1.0
    running = needed + np.arange(most_extra + 1.0)[:, None]
    waiting = standby.dormancy * np.arange(most_spares + 1.0)
    rate = float(running.max() + waiting.max())
    idle = np.maximum(rate - running - waiting, 0.0)
    switches = [standby.switch, 1.0 if standby.switch_model == "once" else standby.switch]
    succeeds = np.array(switches)[:, None]
    misses = np.array([complement(switch) for switch in switches])[:, None]
    while True:
        yield outcomes[:, 0]
        unit_fails = np.zeros_like(outcomes)
        unit_fails[:, :, 1:] = outcomes[:, :, :-1]  # enough others still run
        unit_fails[:, :, 0, 1:] = succeeds * outcomes[:, 1:, 0, :-1]  # a spare takes over
        unit_fails[FAILS, :, 0, 1:] += misses
        unit_fails[FAILS, :, 0, 0] = 1.0  # no spare is left
        spare_dies = np.zeros_like(outcomes)
        spare_dies[..., 1:] = outcomes[..., :-1]
        outcomes = (running * unit_fails + waiting * spare_dies + idle * outcomes) / rate


def repaired_spares(component: Component, needed: int, most_spares: int, dormancy: float) -> Chances:
    """In the steady state, with a perfect switch: a birth-death chain in the number failed.

    Each failed unit is under repair at once, and the survivors run on while the subsystem is down.
    """
    outcomes = np.zeros((2, 1, most_spares + 1))
    if not (component.reliability and component.unreliability):
        outcomes[WORKS if component.reliability else FAILS] = 1.0
        return outcomes
    repair_to_life = component.unreliability / component.reliability
    for spares in range(most_spares + 1):
        count = needed + spares
        failed = np.arange(count)
        running = np.minimum(count - failed, needed)
        waiting = count - failed - running
        # Each state's chance over that of the one before, in logarithms so that no product overflows.
        steps = np.log((running + dormancy * waiting) / (failed + 1)) + np.log(repair_to_life)
        logs = np.concatenate([[0.0], steps.cumsum()])
        shares = np.exp(logs - logs.max())
        outcomes[WORKS, 0, spares] = shares[: spares + 1].sum() / shares.sum()
        outcomes[FAILS, 0, spares] = shares[spares + 1 :].sum() / shares.sum()
    return outcomes
