"""Standby of parts with a constant failure rate, as Markov chains. Results are laid out as in `standby`."""

import numpy as np

from redga.model.arithmetic import complement
from redga.model.component import Component
from redga.model.laws.renewal import Chances
from redga.model.laws.rules import Standby
from redga.model.lifetimes import poisson, poisson_horizon

WORKS, FAILS = range(2)
# With this many failures expected, and four more for each unit beyond need, the reliability is below 1e-40.
_HOPELESS = 100


def warm_spares(component: Component, needed: int, most_extra: int, most_spares: int, standby: Standby) -> Chances:
    """Without repair. A state is the number running beyond those needed, and the number of live spares.

    By uniformization: events come at one Poisson rate in every state, and some change nothing. Only chances are
    added, so both outcomes keep full precision, and working backward gives every starting state at once.
    """
    # By outcome, by whether a takeover has yet succeeded, and by state: the chance of that outcome after the events.
    outcomes = np.zeros((2, 2, most_extra + 1, most_spares + 1))
    may_last = component.reliability and needed * component.hazard <= _HOPELESS + 4 * (most_extra + most_spares)
    outcomes[WORKS if may_last else FAILS] = 1.0
    if not (may_last and component.unreliability):
        return outcomes[:, 0]
    running = needed + np.arange(most_extra + 1.0)[:, None]
    waiting = standby.dormancy * np.arange(most_spares + 1.0)
    rate = float(running.max() + waiting.max())
    idle = np.maximum(rate - running - waiting, 0.0)
    switches = [standby.switch, 1.0 if standby.switch_model == "once" else standby.switch]
    succeeds = np.array(switches)[:, None]
    misses = np.array([complement(switch) for switch in switches])[:, None]

    mean = rate * component.hazard
    total = np.zeros_like(outcomes[:, 0])
    for events in range(poisson_horizon(mean + most_spares + most_extra + 1)):
        total += poisson(events, mean) * outcomes[:, 0]
        unit_fails = np.zeros_like(outcomes)
        unit_fails[:, :, 1:] = outcomes[:, :, :-1]  # enough others still run
        unit_fails[:, :, 0, 1:] = succeeds * outcomes[:, 1:, 0, :-1]  # a spare takes over
        unit_fails[FAILS, :, 0, 1:] += misses
        unit_fails[FAILS, :, 0, 0] = 1.0  # no spare is left
        spare_dies = np.zeros_like(outcomes)
        spare_dies[..., 1:] = outcomes[..., :-1]
        outcomes = (running * unit_fails + waiting * spare_dies + idle * outcomes) / rate
    return np.minimum(total, 1.0)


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
