"""Spares of one type that wait: which law serves which lifetime, and the laws that count takeovers.

A spare takes over only when a failure would leave too few running, and a failed takeover fails the subsystem.
Each law returns an array indexed by outcome (works, fails), by how many run beyond those needed, and by spares.
"""

from collections.abc import Callable

import numpy as np

from redga.model.arithmetic import complement, probabilities_of
from redga.model.errors import InputError
from redga.model.laws.markov import repaired_spares, warm_spares
from redga.model.laws.renewal import Chances, renewals_after_last_failure, renewals_of_several
from redga.model.laws.rules import Rules, Standby
from redga.model.laws.uncertainty import draws_of
from redga.model.parts.component import Component
from redga.model.parts.lifetimes import Erlang, Weibull, is_memoryless

# Relative, in both reliability and unreliability, wherever a law needs quadrature.
ACCURACY = 1e-9
# A reliability below this is as good as zero, and need not be held to that accuracy.
_NEGLIGIBLE = np.array([1e-30, 1e-290]).reshape(2, 1, 1)
_RESOLUTIONS = (1, 2, 4, 8)


def standby_chances(subsystem: Rules, component: Component) -> Chances:
    """A common-cause shock fails the running copies and the waiting ones alike."""
    expected = np.zeros((2, 1, 1))
    for weight, part in draws_of(component, subsystem):
        if subsystem.common_cause:
            spared, shocked = probabilities_of(subsystem.common_cause * part.hazard)
            works, fails = _unshocked(subsystem, part.with_hazard((1 - subsystem.common_cause) * part.hazard))
            expected = expected + weight * np.array([spared * works, shocked + spared * fails])
        else:
            expected = expected + weight * _unshocked(subsystem, part)
    return expected


def _unshocked(subsystem: Rules, component: Component) -> Chances:
    standby = subsystem.standby
    assert standby is not None
    needed = subsystem.needed(component)
    most_spares = max(0, subsystem.n_max - needed)
    most_extra = most_spares if standby.redundancy == "mixed" else 0
    if most_spares == 0:
        return np.zeros((2, 1, 1))
    if subsystem.repaired:
        return repaired_spares(component, needed, most_spares, standby.dormancy)
    lifetime, time = component.lifetime, subsystem.mission_time
    if is_memoryless(lifetime) or component.hazard == 0.0:
        if standby.dormancy or most_extra or component.hazard == 0.0:
            return warm_spares(component, needed, most_extra, most_spares, standby)
        lifetime, time = Erlang(component.hazard, 1), 1.0
    assert isinstance(lifetime, Erlang | Weibull) and time is not None

    if not most_extra:
        return _outcomes(renewals_of_several(lifetime, time, needed, most_spares)[None], standby)

    def after_those_running(resolution: int) -> Chances:
        return _outcomes(renewals_after_last_failure(lifetime, time, 1 + most_extra, most_spares, resolution), standby)

    return _converged(after_those_running, component)


def _outcomes(takeovers: Chances, standby: Standby) -> Chances:
    """From rows of the chances that the mission calls for 0, 1, 2... takeovers, and last for any more."""
    most_spares = takeovers.shape[1] - 2
    all_succeed, some_fail = [1.0], [0.0]
    for takeover in range(most_spares):
        switch = 1.0 if takeover and standby.switch_model == "once" else standby.switch
        some_fail.append(some_fail[-1] + all_succeed[-1] * complement(switch))
        all_succeed.append(all_succeed[-1] * switch)
    exactly = takeovers[:, :-1]
    more_than = takeovers[:, :0:-1].cumsum(axis=1)[:, ::-1]
    works = (exactly * all_succeed).cumsum(axis=1)
    fails = (exactly * some_fail).cumsum(axis=1) + more_than
    return np.minimum([works, fails], 1.0)


def _converged(chances_at: Callable[[int], Chances], component: Component) -> Chances:
    """Double the resolution until two results agree. The error falls exponentially, so the finer is far closer."""
    with np.errstate(all="ignore"):  # an overflow shows as disagreement
        coarse = chances_at(_RESOLUTIONS[0])
        for resolution in _RESOLUTIONS[1:]:
            fine = chances_at(resolution)
            if (np.abs(fine - coarse) <= ACCURACY * fine + _NEGLIGIBLE).all():
                return fine
            coarse = fine
    cause = f"standby of component {component.name} cannot be computed to a relative {ACCURACY:g}"
    raise InputError(f"{cause}: the mission is too many of its lifetimes long")
