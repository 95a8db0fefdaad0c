"""Every subsystem's fillings, and what one adds to the ledger's columns over a box of its parts' reliabilities.

A box has a *dimension* for each part with a range that the filling uses. For a member of a network, the hazard's column
holds the logarithm of the subsystem's unreliability instead.
"""

import math
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from redga.exact.budget import Deadline, TooLarge
from redga.exact.pareto import Array
from redga.exact.subsystems.options import with_formulas
from redga.exact.tuned.affine import Band, Calculator, Value, clipped
from redga.exact.tuned.network import LEAST_CHANCE, Network, hazards_at
from redga.model import arithmetic
from redga.model.evaluation import evaluate_subsystem
from redga.model.filling import Split, Tuned
from redga.model.laws.chain import TooManyStates
from redga.model.ledger import FIRST_RESOURCE, HAZARD
from redga.model.listing import Listing, TooManyFillings, listing_of
from redga.model.parts.tuning import Tuning
from redga.model.problem import Problem
from redga.model.subsystem import Subsystem

MAX_FILLINGS = 200_000
# The model takes 1 - r in decimal, which may differ from the binary result by this much.
_DECIMAL_SHIFT = 1.2e-16


class Filling(NamedTuple):
    subsystem: int
    counts: tuple[int, ...]
    tuned: tuple[int, ...]  # the part in each dimension
    tunings: tuple[Tuning, ...]


class _Batch(NamedTuple):
    """Fillings whose formulas differ only in their constants, so that one pass serves them all."""

    tunings: tuple[Tuning, ...]  # of any one of them
    constants: list[Array]  # by dimension: the blank slots of its ledger, with a column for each filling
    copies: Array  # by dimension, likewise
    sizes: Array
    fixed_amounts: Array  # by resource
    log_ways: Array  # by dimension, then j up to k - 1: of the number of ways in which j copies work
    log_fixed: Array  # by j: of the chance that exactly j of the fixed parts work


class Fillings:
    """They are numbered by subsystem, and within it by size."""

    def __init__(self, problem: Problem, deadline: Deadline) -> None:
        self.problem = problem
        self.network = Network(problem)
        if sum(subsystem.option_count(problem.mixing) for subsystem in problem.subsystems) > MAX_FILLINGS:
            raise TooLarge(f"with a range of reliability, the subsystems may have {MAX_FILLINGS:,} fillings in all")
        self.all: list[Filling] = []
        columns = []
        for index in range(len(problem.subsystems)):
            deadline.check()
            columns.append(self._add_subsystem(index))
        self.fixed_columns = np.vstack(columns)  # of those that have no dimension
        self.owners = np.array([filling.subsystem for filling in self.all], np.intp)
        self.firsts = self.owners.searchsorted(np.arange(len(problem.subsystems)))
        self.dimensions = max([1, *(len(filling.tuned) for filling in self.all)])

        alike = self._alike()
        self.batches = [_batch(problem, [self.all[number] for number in numbers]) for numbers in alike]
        self.batch_of = np.full(len(self.all), -1)
        self.place_in_batch = np.zeros(len(self.all), np.intp)
        for batch, numbers in enumerate(alike):
            self.batch_of[numbers] = batch
            self.place_in_batch[numbers] = np.arange(len(numbers))

    def _alike(self) -> list[list[int]]:
        """The numbers of the fillings of each batch."""
        alike: dict[object, list[int]] = {}
        for number, (subsystem, _, _, tunings) in enumerate(self.all):
            if tunings:
                shapes = tuple(tuning.shape for tuning in tunings)
                kind = self.problem.subsystems[subsystem].k, self.network.is_member[subsystem], shapes
                alike.setdefault(kind, []).append(number)
        return list(alike.values())

    def _add_subsystem(self, index: int) -> Array:
        ledger, subsystem = self.problem.ledger, self.problem.subsystems[index]
        listing = _listing(self.problem, subsystem)
        tunings = {place: part.tuning for place, part in enumerate(subsystem.components) if part.tuning}
        for counts, spares in zip(listing.counts.tolist(), listing.spares.tolist(), strict=True):
            tuned = tuple(place for place in tunings if counts[place])
            filling = Split(counts, spares) if subsystem.standby else tuple(counts)
            self.all.append(Filling(index, filling, tuned, tuple(tunings[place] for place in tuned)))
        slots = np.tile(ledger.blank, (len(listing.counts), 1))
        slots[:, : ledger.first_term] = listing.columns
        slots[:, ledger.count_slot] = listing.counts.sum(axis=1)
        is_fixed = ~listing.counts[:, list(tunings)].any(axis=1)
        slots[is_fixed] = with_formulas(ledger.subsystem_steps, slots[is_fixed])
        return self._from_ledger(index, slots[:, : ledger.columns])

    def _from_ledger(self, subsystem: int, columns: Array) -> Array:
        if self.network.is_member[subsystem]:
            columns[:, HAZARD] = np.log(np.maximum(-np.expm1(-columns[:, HAZARD]), LEAST_CHANCE))
        return columns

    def ranges(self) -> tuple[Array, Array]:
        """The lowest and the highest corner of each filling's box. A dimension that it lacks is at 1."""
        ends = np.ones((len(self.all), self.dimensions, 2))
        for number, filling in enumerate(self.all):
            for dimension, tuning in enumerate(filling.tunings):
                ends[number, dimension] = tuning.low, tuning.high
        return ends[..., 0], ends[..., 1]

    def at(self, number: int, point: Sequence[float]) -> tuple[int, ...]:
        """As a design holds it."""
        filling = self.all[number]
        subsystem = self.problem.subsystems[filling.subsystem]
        if not subsystem.is_tuned:
            return filling.counts
        chosen = dict(zip(filling.tuned, point, strict=False))
        return Tuned(filling.counts, [chosen.get(at, part.reliability) for at, part in enumerate(subsystem.components)])

    def columns_at(self, numbers: Array, points: Array) -> Array:
        """By the model's own arithmetic."""
        columns = self.fixed_columns[numbers]
        for row in np.flatnonzero(self.batch_of[numbers] >= 0).tolist():
            owner, filling = self.owners[numbers[row]], self.at(numbers[row], points[row].tolist())
            value = evaluate_subsystem(self.problem, self.problem.subsystems[owner], filling)
            columns[row] = self._from_ledger(owner, np.array([value.columns]))[0]
        return np.asarray(columns)

    def bands(self, calculator: Calculator, numbers: Array, lows: Array, highs: Array) -> list[Band]:
        """One for each column. The fillings are of one batch."""
        ledger = self.problem.ledger
        batch, places = self.batches[self.batch_of[numbers[0]]], self.place_in_batch[numbers]
        chosen = [calculator.variable(at, lows[:, at], highs[:, at]) for at in range(len(batch.tunings))]
        slots: list[Value] = list(np.repeat(np.array(ledger.blank)[:, None], len(numbers), axis=1))
        slots[FIRST_RESOURCE : ledger.first_term] = _amounts(calculator, batch, places, chosen)
        slots[ledger.count_slot] = batch.sizes[places]
        calculator.run(ledger.subsystem_steps, slots)
        log_fails = _log_unreliability(calculator, batch, places, chosen)
        is_member = self.network.is_member[self.owners[numbers[0]]]
        slots[HAZARD] = log_fails if is_member else calculator.curve(hazards_at, log_fails)
        return list(map(calculator.band, slots[: ledger.columns]))


def _listing(problem: Problem, subsystem: Subsystem) -> Listing:
    try:
        listing = listing_of(problem, subsystem)
    except (TooManyFillings, TooManyStates) as error:
        raise TooLarge(str(error).rpartition("; ")[0]) from None
    by_size = np.argsort(listing.counts.sum(axis=1), kind="stable")
    return Listing(*(array[by_size] for array in listing))


def _batch(problem: Problem, fillings: list[Filling]) -> _Batch:
    k = problem.subsystems[fillings[0].subsystem].k
    copies = np.array([[filling.counts[place] for place in filling.tuned] for filling in fillings]).T
    counts = range(copies.max() + 1)
    log_ways = np.array([[math.log(math.comb(n, j) or LEAST_CHANCE) for n in counts] for j in range(k)])
    by_dimension = zip(*(filling.tunings for filling in fillings), strict=True)
    amounts, chances = zip(*(_fixed_parts(problem.subsystems[each.subsystem], each) for each in fillings), strict=True)
    return _Batch(
        tunings=fillings[0].tunings,
        constants=[np.array([tuning.ledger.blank for tuning in tunings]).T for tunings in by_dimension],
        copies=copies.astype(float),
        sizes=np.array([sum(filling.counts) for filling in fillings], float),
        fixed_amounts=np.array(amounts).T,
        log_ways=log_ways[:, copies].swapaxes(0, 1),
        log_fixed=np.log(np.maximum(chances, LEAST_CHANCE)).T,
    )


def _fixed_parts(subsystem: Subsystem, filling: Filling) -> tuple[list[float], list[float]]:
    """Their amounts, and the chances that 0 to k - 1 of them work."""
    amounts, exactly = [0.0] * len(subsystem.components[0].amounts), [0.0] * subsystem.k
    works: list[float] = []
    fails: list[float] = []
    for part, count in zip(subsystem.components, filling.counts, strict=True):
        if count and not part.tuning:
            amounts = [total + count * amount for total, amount in zip(amounts, part.amounts, strict=True)]
            works += [part.reliability] * count
            fails += [part.unreliability] * count
    arithmetic.k_out_of_n(subsystem.k, len(works), works, fails, exactly)
    return amounts, exactly


def _amounts(calculator: Calculator, batch: _Batch, places: Array, chosen: list[Band]) -> list[Value]:
    totals: list[Value] = list(batch.fixed_amounts[:, places])
    for dimension, (tuning, reliability) in enumerate(zip(batch.tunings, chosen, strict=True)):
        copies, slots = batch.copies[dimension, places], list[Value](batch.constants[dimension][:, places])
        calculator.doubtful = calculator.edges[dimension]  # so that this part's doubts are noted there
        slots[FIRST_RESOURCE] = reliability
        calculator.run(tuning.ledger.system_steps, slots)
        for resource, slot in enumerate(tuning.amount_slots):
            amount, before = slots[slot], totals[resource]
            allowed = calculator.within(calculator.band(amount), 0.0)
            used = calculator.multiply(allowed, copies) if isinstance(amount, Band) else amount * copies
            is_first = not (isinstance(before, Band) or before.any())
            totals[resource] = used if is_first else calculator.operate(arithmetic.ADD, before, used)
    calculator.doubtful = np.asarray(calculator.edges.any(axis=0))
    return totals


def _log_unreliability(calculator: Calculator, batch: _Batch, places: Array, chosen: list[Band]) -> Band:
    """The chance that fewer than k parts work. In logarithms, the powers in it are straight."""
    log_sum = calculator.log_sum
    exactly = list(map(calculator.band, batch.log_fixed[:, places]))
    for dimension, reliability in enumerate(chosen):
        own = _log_working(
            calculator, reliability, batch.copies[dimension, places], batch.log_ways[dimension][:, places]
        )
        if dimension == 0 and not batch.log_fixed[0].any():  # no fixed part can work
            exactly = own
        else:
            ways = [[calculator.add(exactly[j - at], own[at]) for at in range(j + 1)] for j in range(len(own))]
            exactly = [reduce(log_sum, terms) for terms in ways]
    return clipped(reduce(log_sum, exactly), -math.inf, 0.0)


def _log_working(calculator: Calculator, works: Band, copies: Array, log_ways: Array) -> list[Band]:
    """Of the chances that 0 to k - 1 copies of one part work."""
    least, most = 1 - works.high - _DECIMAL_SHIFT, 1 - works.low + _DECIMAL_SHIFT
    fails = Band(1 - works.middle, -works.slopes, works.error + 2 * _DECIMAL_SHIFT, least, most)
    log_fails = calculator.curve(np.log, clipped(fails, LEAST_CHANCE, 1.0))
    chances = [calculator.multiply(log_fails, copies)]
    if len(log_ways) > 1:
        log_works = calculator.curve(np.log, clipped(works, LEAST_CHANCE))
    for working in range(1, len(log_ways)):
        failed = calculator.multiply(log_fails, np.maximum(copies - working, 0.0))
        one_way = calculator.add(failed, calculator.multiply(log_works, np.full(len(copies), working)))
        chances.append(calculator.add(one_way, calculator.band(log_ways[working])))
    return chances
