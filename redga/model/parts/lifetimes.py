"""How long a part lasts. Each lifetime gives its cumulative hazard, -log R, at a time."""

import math
from dataclasses import dataclass, replace

from redga.model.arithmetic import CERTAIN_FAILURE, hazard_of


@dataclass(frozen=True)
class Exponential:
    """A constant rate of `failures` in each `period`, so that neither a rate nor an MTBF has to be inverted."""

    failures: float
    period: float = 1.0

    @property
    def rate(self) -> float:
        return self.failures / self.period

    def hazard(self, time: float) -> float:
        return time * self.failures / self.period

    def with_rate_scaled(self, factor: float) -> "Exponential":
        return replace(self, failures=self.failures * factor)


@dataclass(frozen=True)
class Weibull:
    scale: float
    shape: float

    def hazard(self, time: float) -> float:
        try:
            return math.pow(time / self.scale, self.shape)
        except OverflowError:
            return CERTAIN_FAILURE

    def with_rate_scaled(self, factor: float) -> "Weibull":
        """The failure rate is multiplied at every age."""
        return replace(self, scale=self.scale / math.pow(factor, 1 / self.shape))


@dataclass(frozen=True)
class Erlang:
    """The part fails on completing `shape` exponential stages, each at this rate."""

    rate: float
    shape: int

    def hazard(self, time: float) -> float:
        mean = self.rate * time
        if mean == 0.0:
            return 0.0
        works = math.fsum(poisson(stages, mean) for stages in range(self.shape))
        if works < 0.5:
            return hazard_of(works, 1.0 - works)
        fails = math.fsum(poisson(stages, mean) for stages in range(self.shape, poisson_horizon(self.shape)))
        return hazard_of(works, fails)

    def with_rate_scaled(self, factor: float) -> "Erlang":
        """Each stage's rate is multiplied."""
        return replace(self, rate=self.rate * factor)


@dataclass(frozen=True)
class Assembly:
    """Several parts that are all needed: each lifetime with its quantity."""

    parts: tuple[tuple["Lifetime", float], ...]

    def hazard(self, time: float) -> float:
        return math.fsum(quantity * lifetime.hazard(time) for lifetime, quantity in self.parts)

    def with_rate_scaled(self, factor: float) -> "Assembly":
        return Assembly(tuple((lifetime.with_rate_scaled(factor), quantity) for lifetime, quantity in self.parts))


@dataclass(frozen=True)
class Aged:
    """A part that has already survived so long."""

    new: "Lifetime"
    age: float

    def hazard(self, time: float) -> float:
        spent = self.new.hazard(self.age)
        if isinstance(self.new, Weibull) and 0 < time < self.age:  # where the difference would lose digits
            return spent * math.expm1(min(self.new.shape * math.log1p(time / self.age), 700.0))
        if spent >= CERTAIN_FAILURE:
            return CERTAIN_FAILURE if time else 0.0
        return max(0.0, self.new.hazard(self.age + time) - spent)

    def with_rate_scaled(self, factor: float) -> "Aged":
        return replace(self, new=self.new.with_rate_scaled(factor))


Lifetime = Exponential | Weibull | Erlang | Assembly | Aged


def is_memoryless(lifetime: Lifetime | None) -> bool:
    """Whether its failure rate is constant. A part without a lifetime counts as such."""
    if isinstance(lifetime, Assembly):
        return all(is_memoryless(part) for part, _ in lifetime.parts)
    if isinstance(lifetime, Aged):
        return is_memoryless(lifetime.new)
    return lifetime is None or isinstance(lifetime, Exponential) or lifetime.shape == 1


def poisson(events: int, mean: float) -> float:
    """The chance of exactly this many events. The mean must be above zero."""
    return math.exp(events * math.log(mean) - mean - math.lgamma(events + 1))


def poisson_horizon(events: float) -> int:
    """Where a sum of Poisson terms from `events` on can stop, at full precision, if the mean is no more than that."""
    return math.ceil(events + 10 * math.sqrt(events)) + 25
