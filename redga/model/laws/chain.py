"""One Markov chain, over the number of failed units of each type, for many fillings of a subsystem at once.

It serves shared crews, outages, missions with repair, and spares of another type. A filling is a few *groups*: the
copies of one part or, under common cause, the one shock that those copies share. Units go on failing while the
subsystem is down, and its crews share their time among all that have failed.
"""

import math
from collections.abc import Iterator
from itertools import accumulate
from typing import Any

import numpy as np
from numpy.typing import NDArray

from redga.model.arithmetic import TOLERANCE, complement
from redga.model.errors import TooManyStates as TooManyStates
from redga.model.laws.generators import absorbed_by, steady_state
from redga.model.laws.rules import Rules
from redga.model.parts.component import Component

Array = NDArray[Any]

MAX_STATES = 1_000_000  # of one filling
# Of all the fillings that are asked for at once; either takes some seconds. The first is the states times their groups,
# and the second is the sum of the cubes of the sizes of the chains that are solved as matrices.
MAX_CELLS = 5e7
MAX_MATRIX_WORK = 2e9
_STATES_AT_ONCE = 100_000
_CELLS_AT_ONCE = 2_000_000
# Stands in for the logarithm of odds of 0, or of infinity.
_EXTREME = 1e4


def chain_values(rules: Rules, counts: Array, waits: Array) -> Array:
    """Rows of the chances of working and of failing, and of the outages in a unit of time (NaN without those).

    Raises TooManyStates before any chain is solved.
    """
    types = np.count_nonzero(counts, axis=1)
    states = np.prod(counts + 1.0, axis=1) * (2.0**types if rules.common_cause else 1.0)
    if states.max() > MAX_STATES or states.sum() * types.max() * (2 if rules.common_cause else 1) > MAX_CELLS:
        raise TooManyStates(rules.name)
    batches = np.split(np.arange(len(counts)), np.flatnonzero(np.diff(states.cumsum() // _STATES_AT_ONCE)) + 1)

    def chains() -> Iterator[Chain]:
        return (Chain(rules, counts[rows], waits[rows]) for rows in batches)

    needs_matrices = rules.redundancy == "ordered" or not rules.repaired
    may_be_too_much = needs_matrices and (states**3).sum() > MAX_MATRIX_WORK
    if may_be_too_much and any(work > MAX_MATRIX_WORK for work in accumulate(map(Chain.matrix_work, chains()))):
        raise TooManyStates(rules.name)
    return np.hstack([chain.in_steady_state() if rules.repaired else chain.through_mission() for chain in chains()])


class Chain:
    """`counts` has a row for each filling, and `waits` says whether its parts beyond need wait as spares.

    The states of all the fillings lie in one table. Within a filling they count up as digits do, so state 0 has no
    failure, and one more in a group leads `strides` rows on.
    """

    def __init__(self, rules: Rules, counts: Array, waits: Array) -> None:
        self.rules = rules
        self.dormancy = rules.standby.dormancy if rules.standby else 0.0
        self.enough = rules.supply_needed / (1 + TOLERANCE)
        self.types = max(1, int(np.count_nonzero(counts, axis=1).max()))
        parts = np.argsort(counts == 0, axis=1, kind="stable")[:, : self.types]
        sizes = np.take_along_axis(counts, parts, axis=1).astype(np.int32)
        kinds = parts
        if rules.common_cause:
            sizes, kinds = np.hstack([sizes, sizes > 0]), np.hstack([parts, parts + len(rules.components)])
        digits = np.cumprod(sizes + 1, axis=1, dtype=np.int32)
        self.lengths = digits[:, -1]
        self.starts = np.cumsum(self.lengths) - self.lengths

        # By group, then state.
        self.owner = np.repeat(np.arange(len(counts)), self.lengths)
        self.number = (np.arange(len(self.owner)) - self.starts[self.owner]).astype(np.int32)
        self.kinds = self._by_state(kinds)
        self.sizes = self._by_state(sizes)
        self.strides = self._by_state(digits // (sizes + 1))
        self.failed = self.number // self.strides % (self.sizes + 1)
        self.alive = self.sizes - self.failed
        self.waits = waits[self.owner]
        self.capacity = np.array([rules.supply_of(part) for part in rules.components])[self.kinds[: self.types]]
        if rules.common_cause:
            self.capacity = self.capacity * self.alive[self.types :]
        self.supplies = self.capacity * self.alive[: self.types]
        self.is_up = self.supplies.sum(axis=0) >= self.enough

    def _by_state(self, by_filling: Array) -> Array:
        return np.repeat(np.ascontiguousarray(by_filling.T), self.lengths, axis=1)

    def _by_filling(self, by_state: Array) -> Array:
        return np.add.reduceat(by_state, self.starts)

    def matrix_work(self) -> float:
        """A mission leaves out the states in which the subsystem is down."""
        sizes = self.lengths if self.rules.repaired else self._by_filling(self.is_up.astype(np.int64))
        return float((sizes**3.0).sum())

    def in_steady_state(self) -> tuple[Array, Array, Array]:
        """Each filling's availability, its unavailability, and its outages in a unit of time (NaN without rates)."""
        chances = self._solved_balance() if self.rules.redundancy == "ordered" else self._product_form()
        flow = (self._failure_rates() * self._is_fatal(self.alive)).sum(axis=0)
        up = chances * self.is_up
        return self._by_filling(up), self._by_filling(chances * ~self.is_up), self._by_filling(up * flow)

    def through_mission(self) -> tuple[Array, Array, Array]:
        """Each filling's chances of no outage and of some, from a start with every unit up."""
        works, fails = np.zeros(len(self.starts)), np.ones(len(self.starts))
        for fillings, rates in self._rate_matrices(self.is_up):
            works[fillings], fails[fillings] = absorbed_by(rates, _mission_length(self.rules))
        return works, fails, np.full(len(works), math.nan)

    def _product_form(self) -> Array:
        """Crews that share their time make the chain reversible, so a state's odds are a product along any path."""
        rules = self.rules
        numbers = np.arange(1, int(self.sizes.sum(axis=0).max()) + 1)
        log_factorials = np.append(0.0, np.log(numbers).cumsum())
        log_slowing = np.append(0.0, np.log(np.maximum(1.0, numbers / (rules.crews or math.inf))).cumsum())
        hazards = np.array([share * part.hazard for share, part in _kinds(rules)])
        with np.errstate(divide="ignore"):
            log_odds = np.clip(hazards + np.log(-np.expm1(-hazards)), -_EXTREME, _EXTREME)
        # Each group's failure rates multiplied together, from all alive down to those that still are.
        log_stresses = log_factorials[self.sizes] - log_factorials[self.alive]
        if self.waits.any():
            running = np.minimum(numbers, np.array([[rules.needed(part)] for part in rules.components]))
            products = np.pad(np.log(running + self.dormancy * (numbers - running)).cumsum(axis=1), ((0, 0), (1, 0)))
            with_spares = products[self.kinds[0], self.sizes[0]] - products[self.kinds[0], self.alive[0]]
            log_stresses[0] = np.where(self.waits, with_spares, log_stresses[0])
        logs = (log_stresses - log_factorials[self.failed] + self.failed * log_odds[self.kinds]).sum(axis=0)
        logs += log_slowing[self.failed.sum(axis=0)]
        odds = np.exp(logs - np.maximum.reduceat(logs, self.starts)[self.owner])
        return np.asarray(odds / self._by_filling(odds)[self.owner])

    def _solved_balance(self) -> Array:
        chances = np.empty(len(self.owner))
        for fillings, rates in self._rate_matrices(np.ones(len(self.owner), bool)):
            size = rates.shape[1] - 1
            chances[self.starts[fillings, None] + np.arange(size)] = steady_state(rates[:, :size, :size])
        return chances

    def _running(self) -> Array:
        """Parts start in the order of the list, until there are enough. A shock is always at risk."""
        running: Array = self.alive.copy()
        if not self.waits.any():
            return running
        capacities = np.array([self.rules.supply_of(part) for part in self.rules.components])
        lacking = np.full(len(self.owner), self.enough)
        for group in range(self.types):
            capacity = capacities[self.kinds[group]]
            with np.errstate(divide="ignore", invalid="ignore"):
                wanted = np.where(lacking > 0, np.ceil(lacking / capacity), 0)
            running[group] = np.where(self.waits, np.minimum(self.alive[group], wanted), self.alive[group])
            lacking = lacking - running[group] * capacity
        return running

    def _unit_rates(self) -> Array:
        rates = np.array([_failure_rate(self.rules, share, part) for share, part in _kinds(self.rules)])
        return np.where(self.sizes > 0, rates[self.kinds], 0.0)

    def _failure_rates(self) -> Array:
        running = self._running()
        return np.asarray(self._unit_rates() * (running + self.dormancy * (self.alive - running)))

    def _is_fatal(self, units: Array) -> Array:
        """Whether one more failure in each group would leave these units with too little."""
        supplies = self.capacity * units[: self.types]
        losses = np.vstack([self.capacity, supplies]) if self.rules.common_cause else self.capacity
        return np.asarray(supplies.sum(axis=0) - losses < self.enough)

    def _rate_matrices(self, is_kept: Array) -> Iterator[tuple[Array, Array]]:
        """Fillings that keep as many states, and the rates between those. One more state stands for all the others."""
        kept = self._by_filling(is_kept.astype(np.int64))
        before = np.cumsum(is_kept) - is_kept
        place = np.where(is_kept, before - before[self.starts][self.owner], kept[self.owner])
        moves = list(self._moves())
        for size in np.unique(kept[kept > 0]).tolist():
            alike = np.flatnonzero(kept == size)
            for fillings in np.array_split(alike, min(len(alike), 1 + len(alike) * size**2 // _CELLS_AT_ONCE)):
                layer = np.full(len(kept), -1)
                layer[fillings] = np.arange(len(fillings))
                states = np.flatnonzero(is_kept & (layer[self.owner] >= 0))
                matrices = np.zeros((len(fillings), size + 1, size + 1))
                for steps, rates in moves:
                    moving = states[rates[states] > 0]
                    targets = size if steps is None else place[moving + steps[moving]]
                    matrices[layer[self.owner[moving]], place[moving], targets] += rates[moving]
                yield fillings, matrices

    def _moves(self) -> Iterator[tuple[Array | None, Array]]:
        """By state, how many rows on each move leads, and its rate. A failed takeover leads out of the table."""
        rules, failures = self.rules, self._failure_rates()
        if rules.standby and rules.standby.switch < 1:
            running = self._running()
            takeovers = self._unit_rates() * running * (self._is_fatal(running) & self.waits)
            waiting = self._unit_rates() * (self.alive - running) * self.dormancy
            failures = np.where(takeovers > 0, waiting + takeovers * rules.standby.switch, failures)
            yield None, takeovers.sum(axis=0) * complement(rules.standby.switch)
        yield from zip(self.strides, failures, strict=True)
        if rules.repaired or rules.repaired_in_mission:
            mttrs = np.array([part.mttr for _, part in _kinds(rules)])
            attention = np.minimum(1.0, (rules.crews or math.inf) / np.maximum(self.failed.sum(axis=0), 1))
            yield from zip(-self.strides, self.failed * attention / mttrs[self.kinds], strict=True)


def _kinds(rules: Rules) -> list[tuple[float, Component]]:
    """Each part and then each part's shock, with its share of the part's hazard."""
    shares = [1 - rules.common_cause, rules.common_cause] if rules.common_cause else [1.0]
    return [(share, part) for share in shares for part in rules.components]


def _mission_length(rules: Rules) -> float:
    """Without repair, time is counted in missions."""
    return rules.mission_time or 0.0 if rules.repaired_in_mission else 1.0


def _failure_rate(rules: Rules, share: float, part: Component) -> float:
    if not (rules.repaired or rules.repaired_in_mission):
        return share * part.hazard
    if rules.repaired and part.hazard and share < 1:
        # The rate at which a unit with this share of the hazard, and the part's mttr, would fail.
        return part.rate * math.expm1(share * part.hazard) / math.expm1(part.hazard)
    return share * part.rate
