"""A failure rate that is known only to a factor: it is lognormal, and the copies of one part share one draw."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from redga.model.arithmetic import CERTAIN_FAILURE
from redga.model.laws.rules import Rules
from redga.model.parts.component import Component
from redga.model.parts.lifetimes import Erlang, Exponential, Weibull

Floats = NDArray[np.float64]

# The normal deviate of the 95th percentile, at which the rate is `error_factor` times its median.
_DEVIATE_95 = 1.6448536269514722
_REACH = 8.5
_WIDEST_STEP = 0.6


def spread_of(component: Component) -> float:
    """The standard deviation of the rate's logarithm."""
    return math.log(component.error_factor) / _DEVIATE_95


def draws_of(component: Component, rules: Rules) -> list[tuple[float, Component]]:
    """Parts of known rate, with weights that give the expected value of any chance of the subsystem's."""
    if component.error_factor == 1:
        return [(1.0, component)]
    deviates, weights = _rule(component, rules)
    return list(zip(weights.tolist(), parts_at(deviates, component, rules), strict=True))


def expected_copies(component: Component, rules: Rules) -> list[list[float]]:
    """By the number of copies, up to n_max: the chances that exactly 0, 1, 2... n_max of them work."""
    deviates, weights = _rule(component, rules)
    tables = copies_at(hazards_at(deviates, component, rules), rules.common_cause, rules.n_max)
    return [(table @ weights).tolist() for table in tables]


def _rule(component: Component, rules: Rules) -> tuple[Floats, Floats]:
    """The trapezoid rule in the normal variable, whose error falls exponentially with the number of points.

    More copies, or more stages, make a chance steeper in the rate, and move the draws that fail them all further up.
    """
    spread = spread_of(component)
    failures = rules.n_max * (component.lifetime.shape if isinstance(component.lifetime, Erlang) else 1)
    step = min(_WIDEST_STEP, 0.3 / (spread * math.sqrt(1 + failures / 6)))
    certain_failure = -math.log(component.hazard) / spread if component.hazard else 0.0
    highest = _REACH + max(0.0, min(failures * spread, certain_failure, 3 * _REACH))
    deviates = step * np.arange(-math.ceil(_REACH / step), math.ceil(highest / step) + 1, dtype=np.float64)
    densities = np.exp(-deviates * deviates / 2)
    return deviates, densities / densities.sum()


def parts_at(deviates: Floats, component: Component, rules: Rules) -> list[Component]:
    factors = np.exp(spread_of(component) * deviates).tolist()
    return [component.with_rate_scaled(factor, rules.mission_time, rules.repaired) for factor in factors]


def hazards_at(deviates: Floats, component: Component, rules: Rules) -> Floats:
    """Those of `parts_at`, and sooner where the hazard is in proportion to the rate."""
    lifetime, factors = component.lifetime, np.exp(spread_of(component) * deviates)
    if isinstance(lifetime, Exponential | Weibull) and rules.mission_time and not rules.repaired:
        return np.asarray(np.minimum(factors * lifetime.hazard(rules.mission_time), CERTAIN_FAILURE))
    return np.array([part.hazard for part in parts_at(deviates, component, rules)])


def copies_at(hazards: Floats, beta: float, most: int) -> Iterator[Floats]:
    """For 0 to `most` copies: by j, then by hazard, the chance that exactly j work. `beta` is the common cause's."""
    works, fails = np.exp((beta - 1) * hazards), -np.expm1((beta - 1) * hazards)
    unshocked, is_none = np.zeros((most + 1, len(hazards))), np.arange(most + 1)[:, None] == 0
    unshocked[0], shocked = np.exp(-beta * hazards), is_none * -np.expm1(-beta * hazards)
    for _ in range(most + 1):
        yield unshocked + shocked
        unshocked[1:] = unshocked[1:] * fails + unshocked[:-1] * works
        unshocked[0] *= fails
