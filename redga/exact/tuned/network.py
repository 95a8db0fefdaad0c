"""A bound on a network's hazard that is a sum over its subsystems, by condensation.

The unreliability Q is a sum of products, one for each way to fail in the decision diagram. So log Q is convex in the
logarithms of the subsystems' chances q and 1 - q, and is at least its tangent plane at any *reference* point:

    log Q >= log Q0 + sum of (a log(q / q0) + b log((1 - q) / (1 - q0))).

Each term is concave in log q, so over a cell it is no less than the blend of its values at the corners. The hazard is
convex in log Q, so its tangent keeps the bound.

The network's *members* are the subsystems that are not simply in series with the rest. Here a member's `column` is its
log q, and any other subsystem's is its hazard, which adds to the network's.
"""

import math

import numpy as np

from redga.exact.criteria import ROUNDING
from redga.exact.knapsack.multipliers import Knapsack
from redga.exact.pareto import Array
from redga.model import arithmetic
from redga.model.problem import Problem
from redga.model.structures.blocks import Group, subsystems_in
from redga.model.structures.decomposition import decomposed, series_members
from redga.model.structures.nested_diagram import nested_diagram

# Stands in for a chance of 0, so that its logarithm is finite.
LEAST_CHANCE = 1e-300
# A member is taken to work at least this often, which can only flatter the system.
_SUREST_FAILURE = -1e-12
# Past this hazard, the tangent is too steep to be of use.
_FARTHEST_TOUCH = 10.0
_STRIDES = 7
_FIRST_STRIDE = 0.08
_FARTHEST_PULL = 3.0


def hazards_at(log_fails: Array) -> Array:
    """A convex function, which is infinite at 0."""
    return np.asarray(np.where(log_fails < -1, -np.log1p(-np.exp(log_fails)), -np.log(np.abs(np.expm1(log_fails)))))


class Network:
    """In a series it has no members, and no nodes."""

    def __init__(self, problem: Problem) -> None:
        blocks = tuple(block for block in series_members(decomposed(problem.blocks)) if not isinstance(block, int))
        group = Group(blocks, len(blocks))
        self.nodes: list[list[int]] = nested_diagram(group).tolist() if blocks else []
        self.is_member = np.isin(np.arange(len(problem.subsystems)), list(subsystems_in(group)))

    def chances(self, columns: Array) -> tuple[list[float], list[float]]:
        """Of working and of failing, from each node of the diagram. The last is the network's."""
        log_fails = np.minimum(columns, 0.0)
        up, down = [0.0] * (len(self.nodes) + 2), [0.0] * (len(self.nodes) + 2)
        arithmetic.network(self.nodes, (-np.expm1(log_fails)).tolist(), np.exp(log_fails).tolist(), up, down)
        return up, down

    def system_hazard(self, columns: Array) -> float:
        up, down = self.chances(columns)
        return arithmetic.hazard_of(up[-1], down[-1]) + float(columns[~self.is_member].sum())


class Condensation:
    """The hazard's tangent touches at `touch`, if that is finite, and otherwise at the reference."""

    def __init__(self, network: Network, reference: Array, touch: float) -> None:
        self.network = network
        self.reference = reference = reference.clip(math.log(LEAST_CHANCE), _SUREST_FAILURE)
        self.given_touch = touch
        up, down = network.chances(reference)
        if math.isinf(touch):
            touch = arithmetic.hazard_of(up[-1], down[-1])
        self.touch = min(max(touch, LEAST_CHANCE), _FARTHEST_TOUCH)
        self.slope = math.expm1(self.touch)
        self.a, self.b = _shares(network.nodes, reference, down)
        # Past this a term would fall. But Q never falls as q rises, so the term may stay level instead.
        self.peaks = np.fmax(np.fmin(-np.log1p(self.b / self.a), _SUREST_FAILURE), reference)
        at_reference = self.a * reference + self.b * np.log(-np.expm1(reference))
        self.constants = self._tangent(down[-1]) / network.is_member.sum() - self.slope * at_reference

    def _tangent(self, unreliability: float) -> float:
        return self.touch + self.slope * math.log(max(unreliability, LEAST_CHANCE) / -math.expm1(-self.touch))

    @property
    def sensitivities(self) -> Array:
        """The most by which each subsystem's term rises with its column."""
        return np.where(self.network.is_member, self.slope * self.a, 1.0)

    def terms(self, owners: Array, columns: Array) -> Array:
        """What each of these subsystems adds to the bound on the system's hazard."""
        log_fails = np.minimum(columns, self.peaks[owners])
        terms = self.a[owners] * log_fails + self.b[owners] * np.log(-np.expm1(log_fails))
        return np.where(self.network.is_member[owners], self.slope * terms + self.constants[owners], columns)

    def drift(self, columns: Array) -> float:
        """How far the bound at these columns would rise, were the reference there."""
        if math.isinf(self.given_touch):
            truth = self.network.system_hazard(columns)
        else:
            truth = self._tangent(self.network.chances(columns)[1][-1])
        return max(truth - float(self.terms(np.arange(len(columns)), columns).sum()), 0.0)

    def furthest_adrift(self, columns: Array) -> int:
        """The member that would add most to the drift, if it alone moved from the reference to its column."""
        members: list[int] = np.flatnonzero(self.network.is_member).tolist()
        return members[np.argmax([self.drift(self._with_one(columns, member)) for member in members])]

    def _with_one(self, columns: Array, member: int) -> Array:
        point = np.where(self.network.is_member, self.reference, 0.0)
        point[member] = columns[member]
        return point

    def hazard_above(self, bound: float) -> float:
        """The least hazard of a design whose terms add up to this. A given touch may be far from it."""
        if math.isinf(self.given_touch):
            return bound
        log_fails = math.log(-math.expm1(-self.touch)) + (bound - self.touch) / self.slope
        return float(hazards_at(np.array(min(log_fails, 0.0) - ROUNDING)))


def _shares(nodes: list[list[int]], reference: Array, down: list[float]) -> tuple[Array, Array]:
    """Of Q: the ways to fail in which each subsystem is found failed, and those in which it is found working."""
    works, fails = (-np.expm1(reference)).tolist(), np.exp(reference).tolist()
    reached = [*[0.0] * (len(down) - 1), 1.0]
    failed, working = [0.0] * len(reference), [0.0] * len(reference)
    for node in range(len(down) - 1, 1, -1):
        subsystem, if_failed, if_working = nodes[node - 2]
        by_failing, by_working = reached[node] * fails[subsystem], reached[node] * works[subsystem]
        reached[if_failed] += by_failing
        reached[if_working] += by_working
        failed[subsystem] += by_failing * down[if_failed]
        working[subsystem] += by_working * down[if_working]
    scale = 1 / down[-1] if down[-1] > LEAST_CHANCE else 0.0
    return scale * np.array(failed), scale * np.array(working)


def better_reference(start: Condensation, corners: Knapsack) -> tuple[Array, float]:
    """One that gives a higher bound on the hazard plus the prices, and how much higher.

    `corners` has a row of column and price for each of the members' corners. The reference strides toward those that
    its own plane finds cheapest, by the secant rule.
    """
    columns, prices = np.ascontiguousarray(corners.values.T)
    members, condensation, stride, last_pull = start.network.is_member, start, _FIRST_STRIDE, None
    references = [start.reference]
    bounds: list[float] = []
    for _ in range(_STRIDES):
        if bounds:
            condensation = Condensation(start.network, references[-1], start.given_touch)
        priced = prices + condensation.terms(corners.owners, columns)
        least = corners.least(priced)
        bounds.append(float(least.sum()))
        ties = np.flatnonzero(priced == least.repeat(np.diff(corners.starts, append=len(priced))))
        pull = columns[ties[ties.searchsorted(corners.starts)]] - condensation.reference[members]
        pull = pull.clip(-_FARTHEST_PULL, _FARTHEST_PULL)
        if last_pull is not None:
            change = last_pull - pull
            stride = min(stride * min(max(last_pull @ change / (change @ change + LEAST_CHANCE), 0.3), 2.0), 0.5)
        references.append(condensation.reference.copy())
        references[-1][members] += stride * pull
        last_pull = pull
    best = int(np.argmax(bounds))
    return references[best], bounds[best] - bounds[0]
