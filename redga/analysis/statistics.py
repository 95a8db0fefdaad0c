"""Means, an interval, and the tests behind the regression gate."""

import math
from collections.abc import Iterable, Sequence
from statistics import NormalDist
from typing import NamedTuple

from redga.model.arithmetic import is_better

_NORMAL = NormalDist()


def mean_of(values: Sequence[float]) -> float | None:
    # Measured from the first, so that equal values have exactly that mean.
    return values[0] + math.fsum(value - values[0] for value in values) / len(values) if values else None


def wilson_interval(successes: int, trials: int, confidence: float = 0.95) -> tuple[float, float]:
    z = _NORMAL.inv_cdf((1 + confidence) / 2)
    centre = (successes + z * z / 2) / (trials + z * z)
    half = z * math.sqrt(successes * (trials - successes) / trials + z * z / 4) / (trials + z * z)
    return max(0.0, centre - half), min(1.0, centre + half)


def holm_adjusted(p_values: Sequence[float]) -> list[float]:
    """Holm's correction. Rejecting where these are at most a level errs anywhere with at most that chance."""
    adjusted, highest = [1.0] * len(p_values), 0.0
    for passed, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        highest = max(highest, p_values[index] * (len(p_values) - passed))
        adjusted[index] = min(1.0, highest)
    return adjusted


class Share(NamedTuple):
    successes: int
    trials: int

    @property
    def rate(self) -> float:
        return self.successes / self.trials if self.trials else 0.0


def pooled(shares: Iterable[Share]) -> Share:
    shares = list(shares)
    return Share(sum(share.successes for share in shares), sum(share.trials for share in shares))


def fewer_successes(strata: Iterable[tuple[Share, Share]]) -> float:
    """The chance of so few successes in the second samples, were both alike: Fisher's exact test, stratified."""
    import numpy as np

    chances, observed = np.ones(1), 0
    for old, new in strata:
        successes = old.successes + new.successes
        possible = range(max(0, successes - old.trials), min(successes, new.trials) + 1)
        logs = np.array(
            [log_choose(new.trials, count) + log_choose(old.trials, successes - count) for count in possible]
        )
        chances = np.convolve(chances, np.exp(logs - log_choose(old.trials + new.trials, successes)))
        observed += new.successes - possible.start
    return min(1.0, float(chances[: observed + 1].sum()))


def log_choose(total: int, chosen: int) -> float:
    return math.lgamma(total + 1) - math.lgamma(chosen + 1) - math.lgamma(total - chosen + 1)


class Sample(NamedTuple):
    size: int
    mean: float
    std: float
    span: float  # between its extremes


def higher_mean(strata: Iterable[tuple[Sample, Sample]]) -> float:
    """About the most that the chance can be of the second means being so much higher, were both alike.

    Each stratum's difference is scaled by its spread under random relabelling of the trials. Bennett's
    inequality then bounds the tail of the sum. It allows for one rare bad trial landing in the smaller of
    two unequal samples, which a normal approximation would take for a regression.
    """
    total = jump = 0.0
    count = 0
    for old, new in strata:
        if not old.size or not new.size:
            continue
        size = old.size + new.size
        weight = 1 / old.size + 1 / new.size
        differ = is_better(old.mean, new.mean) or is_better(new.mean, old.mean)
        difference = new.mean - old.mean if differ else 0.0
        squares = (old.size - 1) * old.std**2 + (new.size - 1) * new.std**2 + difference**2 / weight
        if squares > 0:
            spread = math.sqrt(squares / (size - 1) * weight)
            reach = min(max(old.span, new.span) + abs(difference), math.sqrt(squares))
            total += difference / spread
            count += 1
            jump = max(jump, reach * abs(1 / old.size - 1 / new.size) / spread)
    if total <= 0:
        return 1.0
    ratio = jump * total / count
    damping = 2 * ((1 + ratio) * math.log1p(ratio) - ratio) / ratio**2 if ratio > 1e-6 else 1.0
    return math.exp(-damping * total**2 / (2 * count))
