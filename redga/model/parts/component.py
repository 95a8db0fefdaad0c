"""A type of part that a subsystem may hold."""

import math
from dataclasses import dataclass, field, replace

from redga.model.arithmetic import complement, hazard_of, probabilities_of
from redga.model.parts.lifetimes import Exponential, Lifetime
from redga.model.parts.tuning import Tuning


@dataclass(frozen=True)
class Component:
    """In a problem with repair, `reliability` and `unreliability` hold the availability and its complement."""

    name: str
    reliability: float
    unreliability: float
    amounts: tuple[float, ...]  # one for each of the problem's resources
    max_count: int | None = None
    lifetime: Lifetime | None = None
    mttr: float | None = None
    capacity: float | None = None
    description: str = field(default="", compare=False)  # shown beside a name that is only a number
    installed: int = 0
    planned: float = 0.0  # the share of the year for which each unit is out for service
    error_factor: float = 1.0  # the 95th percentile of its failure rate, over the median that the other fields hold
    tuning: Tuning | None = None  # then the reliability and the amounts here are those at one point of the range

    @property
    def hazard(self) -> float:
        return hazard_of(self.reliability, self.unreliability)

    @property
    def rate(self) -> float:
        """Its constant failure rate; NaN if it was given none."""
        return self.lifetime.rate if isinstance(self.lifetime, Exponential) else math.nan

    def with_hazard(self, hazard: float) -> "Component":
        reliability, unreliability = probabilities_of(hazard)
        return replace(self, reliability=reliability, unreliability=unreliability)

    def tuned_to(self, reliability: float) -> "Component":
        assert self.tuning is not None
        amounts = self.tuning.amounts_at(reliability)
        return replace(self, reliability=reliability, unreliability=complement(reliability), amounts=amounts)

    def with_rate_scaled(self, factor: float, mission_time: float | None, repaired: bool) -> "Component":
        """The same part, failing `factor` times as often."""
        lifetime = self.lifetime.with_rate_scaled(factor) if self.lifetime else None
        if repaired:
            works, fails = availabilities_of(self.reliability, factor * self.unreliability)
        elif lifetime is None or mission_time is None:
            works, fails = probabilities_of(factor * self.hazard)
        else:
            works, fails = probabilities_of(lifetime.hazard(mission_time))
        return replace(self, reliability=works, unreliability=fails, lifetime=lifetime)


def availabilities_of(uptime: float, downtime: float) -> tuple[float, float]:
    """Steady-state availability and unavailability, from mean times up and down in any one unit."""
    return uptime / (uptime + downtime), downtime / (uptime + downtime)
