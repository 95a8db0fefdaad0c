"""A bound on a network's hazard that is a sum over its subsystems, by condensation.

The unreliability Q is a sum of products, one for each way to fail in the decision diagram. So log Q is convex in the
logarithms of the subsystems' chances q and 1 - q, and is at least its tangent plane at any *reference* point:

    log Q >= log Q0 + sum of (a log(q / q0) + b log((1 - q) / (1 - q0))).

Each term is concave in log q, so over a cell it is no less than the blend of its values at the corners.
"""

import math

import numpy as np

from redga.exact.knapsack.multipliers import Knapsack
from redga.exact.pareto import Array
from redga.exact.tuned.fillings import LEAST_CHANCE
from redga.model import arithmetic

# A subsystem is taken to work at least this often, which can only flatter the system.
_SUREST_FAILURE = -1e-12
_STRIDES = 7
_FIRST_STRIDE = 0.08
_FARTHEST_PULL = 3.0
_LOG_LEAST = math.log(LEAST_CHANCE)


class Network:
    """Its arguments are the logarithms of the subsystems' unreliabilities."""

    def __init__(self, diagram: Array) -> None:
        self.nodes: list[list[int]] = diagram.tolist()

    def chances(self, log_fails: Array) -> tuple[list[float], list[float]]:
        """Of working and of failing, from each node of the diagram. The last is the system's."""
        log_fails = np.minimum(log_fails, 0.0)
        up, down = [0.0] * (len(self.nodes) + 2), [0.0] * (len(self.nodes) + 2)
        arithmetic.network(self.nodes, (-np.expm1(log_fails)).tolist(), np.exp(log_fails).tolist(), up, down)
        return up, down

    def hazard(self, log_fails: Array) -> float:
        up, down = self.chances(log_fails)
        return arithmetic.hazard_of(up[-1], down[-1])


class Condensation:
    """The tangent plane of log Q at one reference."""

    def __init__(self, network: Network, reference: Array) -> None:
        self.network = network
        self.reference = reference = reference.clip(_LOG_LEAST, _SUREST_FAILURE)
        works, fails = (-np.expm1(reference)).tolist(), np.exp(reference).tolist()
        _, down = network.chances(reference)
        reached = [*[0.0] * (len(down) - 1), 1.0]
        failed, working = [0.0] * len(reference), [0.0] * len(reference)
        for node in range(len(down) - 1, 1, -1):
            subsystem, if_failed, if_working = network.nodes[node - 2]
            by_failing, by_working = reached[node] * fails[subsystem], reached[node] * works[subsystem]
            reached[if_failed] += by_failing
            reached[if_working] += by_working
            failed[subsystem] += by_failing * down[if_failed]
            working[subsystem] += by_working * down[if_working]
        self.unreliability = max(down[-1], LEAST_CHANCE)
        scale = 1 / down[-1] if down[-1] > LEAST_CHANCE else 0.0
        self.a, self.b = scale * np.array(failed), scale * np.array(working)
        # Past this a term would fall. But Q never falls as q rises, so the term may stay level instead.
        with np.errstate(divide="ignore", invalid="ignore"):
            self.peaks = np.fmax(np.fmin(-np.log1p(self.b / self.a), _SUREST_FAILURE), reference)
        self.at_reference = self.a * reference + self.b * np.log(works)

    def terms(self, owners: Array, log_fails: Array) -> Array:
        """What each of these subsystems adds to log Q0."""
        log_fails = np.minimum(log_fails, self.peaks[owners])
        terms = self.a[owners] * log_fails + self.b[owners] * np.log(-np.expm1(log_fails))
        return np.asarray(terms - self.at_reference[owners])

    def shortfalls(self, log_fails: Array) -> Array:
        """How far the plane is below log Q, if each subsystem in turn moves there alone."""
        fails = np.exp(self.reference)
        elasticities = (self.a - self.b * fails / (1 - fails)).clip(0.0, 1 - 1e-15)
        truths = np.log1p(elasticities * np.expm1(log_fails - self.reference))
        return np.asarray(truths - self.terms(np.arange(len(fails)), log_fails))


def better_reference(start: Condensation, corners: Knapsack) -> tuple[Array, float]:
    """One whose plane gives a higher bound on log Q plus the prices, and how much higher.

    `corners` has a row of log q and price for each. The reference strides toward those that its own plane finds
    cheapest, by the secant rule.
    """
    log_fails, prices = np.ascontiguousarray(corners.values.T)
    reference, stride, last_pull = start.reference, _FIRST_STRIDE, None
    references, bounds = [], []
    for _ in range(_STRIDES):
        condensation = Condensation(start.network, reference) if bounds else start
        priced = prices + condensation.terms(corners.owners, log_fails)
        least = corners.least(priced)
        ties = np.flatnonzero(priced == least[corners.owners])
        references.append(condensation.reference)
        bounds.append(math.log(condensation.unreliability) + least.sum())
        pull = (log_fails[ties[ties.searchsorted(corners.starts)]] - reference).clip(-_FARTHEST_PULL, _FARTHEST_PULL)
        if last_pull is not None:
            change = last_pull - pull
            stride = min(stride * min(max(last_pull @ change / (change @ change + LEAST_CHANCE), 0.3), 2.0), 0.5)
        reference, last_pull = condensation.reference + stride * pull, pull
    best = int(np.argmax(bounds))
    return references[best] if best else reference, float(bounds[best] - bounds[0])
