"""All the designs of a series problem that matter, built up one subsystem at a time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from redga.exact.budget import Deadline, TooLarge
from redga.exact.core_search import ROUNDING
from redga.exact.criteria import Criteria
from redga.exact.options import Options, with_formulas, worth_keeping
from redga.exact.pareto import Array
from redga.model.arithmetic import CERTAIN_FAILURE
from redga.model.ledger import HAZARD
from redga.model.problem import Problem

MAX_PARTIAL_DESIGNS = 300_000
# Pairs of a partial design and an option, in one step and in all.
MAX_PAIRS = 20_000_000
MAX_TOTAL_PAIRS = 200_000_000
_PAIRS_AT_ONCE = 500_000


class Designs(NamedTuple):
    picks: Array  # a row for each design, with an option for each subsystem so far
    columns: Array

    def only(self, rows: Array | slice) -> "Designs":
        return Designs(self.picks[rows], self.columns[rows])


def no_subsystems(problem: Problem) -> Designs:
    # The least float, rather than minus infinity, starts a max(): it can be multiplied by a weight of zero.
    return Designs(np.zeros((1, 0), np.int32), np.nan_to_num([problem.ledger.empty_totals]))


def joined(batches: Sequence[Designs]) -> Designs:
    return Designs(*map(np.vstack, zip(*batches, strict=True)))


def allowances(options: Sequence[Options], limits: Array, caps: Array) -> Array:
    """For each subsystem, how much of each limit it and those before it may use."""
    least = np.array([(option.columns @ limits.T).min(axis=0) for option in options])
    after = np.vstack([np.cumsum(least[:0:-1], axis=0)[::-1], np.zeros(len(caps))])
    return np.asarray(caps - after + ROUNDING * np.abs(least).sum(axis=0))


def extend(problem: Problem, designs: Designs, options: Options, limits: Array, allowance: Array) -> Designs:
    """Each design with each option of the next subsystem, where that stays within the allowance."""
    fits = np.ones((len(designs.picks), len(options.parts)), bool)
    for weights, most in zip(limits, allowance, strict=True):
        fits &= (designs.columns @ weights)[:, None] + options.columns @ weights <= most
    parents, picks = np.nonzero(fits)
    before, added = designs.columns.take(parents, axis=0), options.columns.take(picks, axis=0)
    columns = np.where(problem.ledger.takes_max, np.maximum(before, added), before + added)
    return Designs(np.column_stack([designs.picks.take(parents, axis=0), picks.astype(np.int32)]), columns)


def feasible_slots(problem: Problem, designs: Designs) -> tuple[Designs, Array]:
    """The whole designs that meet every limit, give or take rounding, and their ledgers."""
    ledger = problem.ledger
    slots = np.tile(ledger.blank, (len(designs.picks), 1))
    slots[:, : ledger.columns] = designs.columns
    slots[:, HAZARD] = np.minimum(slots[:, HAZARD], CERTAIN_FAILURE)
    if ledger.system_steps:
        slots = with_formulas(ledger.system_steps, slots)
    feasible = np.isfinite(slots).all(axis=1)
    for _, slot, most in problem.ceilings:
        feasible &= slots[:, slot] <= most + ROUNDING * abs(most)
    return designs.only(feasible), slots[feasible]


def series_designs(problem: Problem, criteria: Criteria, options: list[Options], deadline: Deadline) -> Designs:
    designs, work = no_subsystems(problem), 0
    for option, allowance in zip(options, allowances(options, criteria.limits, criteria.caps), strict=True):
        pairs = len(designs.picks) * len(option.parts)
        work += pairs
        if pairs > MAX_PAIRS or work > MAX_TOTAL_PAIRS:
            raise TooLarge(_too_many(criteria))
        kept, rows = list[Designs](), _PAIRS_AT_ONCE // len(option.parts) + 1
        for start in range(0, max(1, len(designs.picks)), rows):
            deadline.check()
            grown = extend(problem, designs.only(slice(start, start + rows)), option, criteria.limits, allowance)
            grown = joined([*kept, grown])
            kept = [grown.only(worth_keeping(grown.columns, criteria, deadline))]
            if len(kept[0].picks) > MAX_PARTIAL_DESIGNS:
                raise TooLarge(_too_many(criteria))
        designs = kept[0]
    return designs


def _too_many(criteria: Criteria) -> str:
    if criteria.separable:
        return "too many partial designs are non-dominated; tighter limits would leave fewer"
    return "a formula is not a sum over the subsystems, and the designs are too many to enumerate"
