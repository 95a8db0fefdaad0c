"""How many failures a mission brings, when each failed unit is replaced by a new one.

A *count distribution* holds the chances of exactly 0, 1, 2... `most` failures, and last of any more. That last
entry is a sum of its own, never one minus the rest, so it keeps its precision however small it is.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from redga.model.laws.weibull_sums import weibull_sums
from redga.model.parts.lifetimes import Erlang, Weibull, poisson_horizon

Chances = NDArray[np.float64]

# At resolution 1.
_QUADRATURE_POINTS = 129
# A unit with this hazard has surely failed.
_LAST_HAZARD = 200.0


def renewals_of_several(lifetime: Erlang | Weibull, time: float, units: int, most: int) -> Chances:
    """The count distribution for this many running units together."""
    single: Chances = _renewals(lifetime, np.array([time]), most)[0]
    total = single
    for _ in range(units - 1):
        sums = np.convolve(total, single)
        total = np.append(sums[: most + 1], sums[most + 1 :].sum())
    return total


def renewals_after_last_failure(
    lifetime: Erlang | Weibull, time: float, most_units: int, most: int, resolution: int
) -> Chances:
    """A count distribution for each of 1 to `most_units` units that start together.

    The first replacement is made when the last of them fails. From then on, one unit runs.
    """
    sharpness = lifetime.shape if isinstance(lifetime, Weibull) else math.sqrt(lifetime.shape)
    rule = _tanh_sinh(lifetime.shape, resolution * math.ceil(sharpness / 4))
    span = min(time, _last_failure(lifetime))
    failed_by, log_density = _failure_law(lifetime, span, rule.log_shares)
    units = np.arange(1, most_units + 1)[:, None]
    last_fails_at = units * failed_by ** (units - 1) * np.exp(log_density + rule.log_weights)
    later = _renewals(lifetime, time - span + span * np.exp(rule.log_rests), most - 1)
    hazard = lifetime.hazard(time)
    one_survives = math.exp(-hazard) * ((-math.expm1(-hazard)) ** (units - 1)).cumsum()
    return np.column_stack([one_survives, last_fails_at @ later])


def _last_failure(lifetime: Erlang | Weibull) -> float:
    if isinstance(lifetime, Erlang):
        return 2 * (lifetime.shape + _LAST_HAZARD) / lifetime.rate
    return lifetime.scale * math.exp(min(math.log(_LAST_HAZARD) / lifetime.shape, 300.0))


class _Rule(NamedTuple):
    """Points of the interval from 0 to 1, in logarithms: each point, its distance from 1, and its weight."""

    log_shares: Chances
    log_rests: Chances
    log_weights: Chances


def _tanh_sinh(shape: float, resolution: int) -> _Rule:
    """The double-exponential rule, which copes with the infinite density at age 0 of a shape below 1."""
    reach = math.asinh(40 / (math.pi * min(shape, 1.0)))
    points, step = np.linspace(-reach, reach, _QUADRATURE_POINTS * resolution, retstep=True)
    logits = math.pi * np.sinh(points)
    log_shares = -np.logaddexp(0.0, -logits)
    log_rests = -np.logaddexp(0.0, logits)
    return _Rule(log_shares, log_rests, log_shares + log_rests + np.log(step * math.pi * np.cosh(points)))


def _failure_law(lifetime: Erlang | Weibull, time: float, log_shares: Chances) -> tuple[Chances, Chances]:
    """At these shares of the time: the chance of having failed, and the log of its density per share."""
    shape = lifetime.shape
    if isinstance(lifetime, Erlang):
        mean = lifetime.rate * time
        stages = mean * np.exp(log_shares)
        log_density = shape * math.log(mean) + (shape - 1) * log_shares - stages - math.lgamma(shape)
        return _erlang_renewals(stages, lifetime.shape, 0)[:, 1], log_density
    whole = lifetime.hazard(time)
    hazards = whole * np.exp(shape * log_shares)
    return -np.expm1(-hazards), math.log(shape * whole) + (shape - 1) * log_shares - hazards


def _renewals(lifetime: Erlang | Weibull, times: Chances, most: int) -> Chances:
    """One running unit's count distribution at each time."""
    if isinstance(lifetime, Erlang):
        return _erlang_renewals(lifetime.rate * times, lifetime.shape, most)
    return _weibull_renewals(lifetime, times, most)


def _erlang_renewals(means: Chances, shape: int, most: int) -> Chances:
    """Stages are completed as a Poisson process with these means, and each `shape` of them make one failure."""
    counted = shape * (most + 1)
    stages = np.arange(poisson_horizon(counted))
    log_factorials = np.array([math.lgamma(count + 1) for count in stages.tolist()])
    means = np.maximum(means, np.finfo(float).tiny)[:, None]
    terms = np.exp(stages * np.log(means) - means - log_factorials)
    exactly = terms[:, :counted].reshape(len(means), most + 1, shape).sum(axis=2)
    within = exactly.sum(axis=1)
    more = np.where(within < 0.5, 1.0 - within, terms[:, counted:].sum(axis=1))
    return np.column_stack([exactly, more])


def _weibull_renewals(lifetime: Weibull, times: Chances, most: int) -> Chances:
    """There are exactly j failures if j lifetimes have ended, and j + 1 have not."""
    log_hazards = lifetime.shape * np.log(np.maximum(times / lifetime.scale, np.finfo(float).tiny))
    ended, lasting = weibull_sums(log_hazards, lifetime.shape, most + 1)
    exactly = np.where(lasting[:, 1:] < ended[:, :-1], np.diff(lasting), -np.diff(ended))
    return np.column_stack([lasting[:, 0], np.maximum(exactly, 0.0), ended[:, -1]])
