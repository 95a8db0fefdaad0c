"""A failure rate that is known only to a factor: it is lognormal, and the copies of one part share one draw."""

import math

from redga.model.component import Component
from redga.model.laws.rules import Rules

# The normal deviate of the 95th percentile, at which the rate is `error_factor` times its median.
_DEVIATE_95 = 1.6448536269514722
_REACH = 8.5
_WIDEST_STEP = 0.6


def spread_of(component: Component) -> float:
    """The standard deviation of the rate's logarithm."""
    return math.log(component.error_factor) / _DEVIATE_95


def draws_of(component: Component, rules: Rules) -> list[tuple[float, Component]]:
    """Parts of known rate, with weights that give the expected value of any chance of the subsystem's.

    This is the trapezoid rule in the normal variable, whose error falls exponentially with the number of points.
    More copies make a chance steeper in the rate, and move the draws that fail them all further up the tail.
    """
    spread = spread_of(component)
    if not spread:
        return [(1.0, component)]
    step = min(_WIDEST_STEP, 0.3 / (spread * math.sqrt(1 + rules.n_max / 6)))
    certain_failure = -math.log(component.hazard) / spread if component.hazard else 0.0
    highest = _REACH + max(0.0, min(rules.n_max * spread, certain_failure, 3 * _REACH))
    deviates = [place * step for place in range(-math.ceil(_REACH / step), math.ceil(highest / step) + 1)]
    densities = [math.exp(-deviate * deviate / 2) for deviate in deviates]
    total = math.fsum(densities)
    return [
        (density / total, component.with_rate_scaled(math.exp(spread * deviate), rules.mission_time, rules.repaired))
        for deviate, density in zip(deviates, densities, strict=True)
    ]
