"""How many failures a mission brings, when each failed unit is replaced by a new one.

A *count distribution* holds the chances of exactly 0, 1, 2... `most` failures, and last of any more. That last
entry is a sum of its own, never one minus the rest, so it keeps its precision however small it is.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from redga.model.lifetimes import Erlang, Weibull, poisson_horizon

Chances = NDArray[np.float64]

# At resolution 1.
_QUADRATURE_POINTS = 129
_INTERPOLATION_POINTS = 16


def renewals_of_several(lifetime: Erlang | Weibull, time: float, units: int, most: int, resolution: int) -> Chances:
    """The count distribution for this many running units together."""
    single: Chances = _renewals(lifetime, np.array([time]), most, resolution)[0]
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
    rule = _tanh_sinh(lifetime.shape, resolution)
    failed_by, log_density = _failure_law(lifetime, time, rule.log_shares)
    units = np.arange(1, most_units + 1)[:, None]
    last_fails_at = units * failed_by ** (units - 1) * np.exp(log_density + rule.log_weights)
    later = _renewals(lifetime, time * np.exp(rule.log_rests), most - 1, resolution)
    hazard = lifetime.hazard(time)
    one_survives = math.exp(-hazard) * ((-math.expm1(-hazard)) ** (units - 1)).cumsum()
    return np.column_stack([one_survives, last_fails_at @ later])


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


def _renewals(lifetime: Erlang | Weibull, times: Chances, most: int, resolution: int) -> Chances:
    """One running unit's count distribution at each time."""
    if isinstance(lifetime, Erlang):
        return _erlang_renewals(lifetime.rate * times, lifetime.shape, most)
    return _weibull_renewals((times / lifetime.scale) ** lifetime.shape, lifetime.shape, most, resolution)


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


def _weibull_renewals(hazards: Chances, shape: float, most: int, resolution: int) -> Chances:
    """By the renewal equation, at these cumulative hazards x.

    The chances of exactly j failures, and of at least j, both start as x**j. Divided by that, their logarithms
    are smooth in log(1 + x), so each is held as a Chebyshev series while the next is integrated from it.
    """
    span = math.log1p(hazards.max())
    points = chebyshev.chebpts1(_INTERPOLATION_POINTS * resolution)
    to_series = np.linalg.inv(chebyshev.chebvander(points, len(points) - 1))
    grid = np.expm1(span * (points + 1) / 2)

    def interpolated(values: Chances, at: Chances) -> Chances:
        return np.asarray(chebyshev.chebval(2 * np.log1p(at) / span - 1, to_series @ values))

    rule = _tanh_sinh(shape, resolution)
    first_hazards = grid[:, None] * np.exp(shape * rule.log_shares)
    later_hazards = grid[:, None] * np.exp(shape * rule.log_rests)
    log_first_failure = math.log(shape) + (shape - 1) * rule.log_shares - first_hazards + rule.log_weights

    def one_failure_more(values: Chances, failures: int) -> Chances:
        logs = log_first_failure + failures * shape * rule.log_rests + interpolated(values, later_hazards)
        peaks = logs.max(axis=1)
        return np.asarray(peaks + np.log(np.exp(logs - peaks[:, None]).sum(axis=1)))

    exactly, at_least = -grid, np.log(-np.expm1(-grid) / grid)
    log_hazards = np.log(np.maximum(hazards, np.finfo(float).tiny))
    columns = [-hazards]
    for failures in range(1, most + 1):
        exactly = one_failure_more(exactly, failures - 1)
        at_least = one_failure_more(at_least, failures)
        columns.append(failures * log_hazards + interpolated(exactly, hazards))
    columns.append((most + 1) * log_hazards + interpolated(at_least, hazards))
    return np.exp(np.column_stack(columns))
