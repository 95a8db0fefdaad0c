"""The ways to fill each subsystem, less those that no best design needs."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from redga.exact.budget import Deadline, TooLarge
from redga.exact.criteria import Criteria
from redga.exact.pareto import Array, best_of_equals, non_dominated
from redga.model.arithmetic import CERTAIN_FAILURE, k_out_of_n, run_steps
from redga.model.design import Design
from redga.model.ledger import FIRST_RESOURCE, HAZARD, Step
from redga.model.problem import Problem, Subsystem

# Partial fillings of one subsystem that survive pruning.
MAX_FILLINGS = 150_000
MAX_OPTIONS = 10_000_000
_MAX_CELLS = 100_000_000
# Fewer fillings than this are quicker to list than to prune.
_FEW = 1500


class Options(NamedTuple):
    """One row for each option of a subsystem."""

    parts: Array  # the component in each position; one past the last component for an empty position
    works: Array
    fails: Array
    columns: Array

    def only(self, rows: Array) -> "Options":
        return Options(*(values[rows] for values in self))


def design_of(problem: Problem, options: Sequence[Options], picks: Sequence[int] | Array) -> Design:
    rows = (option.parts[pick].tolist() for option, pick in zip(options, picks, strict=True))
    pairs = zip(problem.subsystems, rows, strict=True)
    return tuple(tuple(map(row.count, range(len(subsystem.components)))) for subsystem, row in pairs)


def hazards_of(works: Array, fails: Array) -> Array:
    """`hazard_of` for arrays."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(fails < 0.5, -np.log1p(-fails), np.minimum(-np.log(works), CERTAIN_FAILURE))


def with_formulas(steps: list[Step], slots: Array) -> Array:
    """Rows of ledger slots, after running the steps on each."""
    rows = slots.tolist()
    for row in rows:
        run_steps(steps, row)
    return np.array(rows).reshape(slots.shape)


def list_options(problem: Problem, criteria: Criteria, deadline: Deadline) -> list[Options]:
    every, total = [], 0
    for subsystem in problem.subsystems:
        deadline.check()
        if not problem.mixing or math.comb(subsystem.n_max + len(subsystem.components), subsystem.n_max) <= _FEW:
            options = _all_options(subsystem, problem.mixing)
        else:
            options = _valued(subsystem, _Pruner(problem, criteria, subsystem, deadline).fillings())
        every.append(_with_formula_columns(problem, criteria, subsystem, options) if problem.formulas else options)
        total += len(options.parts)
        if total > MAX_OPTIONS:
            raise TooLarge(f"the subsystems have more than {MAX_OPTIONS:,} options in all")
    return every


def worth_keeping(columns: Array, criteria: Criteria, deadline: Deadline) -> Array:
    """The rows, of options or of partial designs, that no other row can stand in for; most reliable first.

    Every structure here is coherent, so more reliability never harms. But more of a resource may lower a
    formula, so unless all is linear, only rows with the same totals can be compared.
    """
    if criteria.separable:
        rows = non_dominated(columns @ criteria.weights.T, deadline)
    else:
        rows = best_of_equals(columns[:, HAZARD], columns[:, FIRST_RESOURCE:])
    return rows[np.argsort(columns[rows, HAZARD], kind="stable")]


def _empty_filling(n_max: int, choices: int) -> Array:
    return np.full((1, n_max), choices, np.int16)


def _extended(parts: Array, component: int, stock: int, empty: int) -> Array:
    """Each filling with 0 to `stock` of the component added, as far as they fit."""
    positions = np.arange(parts.shape[1], dtype=np.int16)
    sizes = (parts != empty).sum(axis=1)
    rows, copies = np.nonzero(sizes[:, None] + np.arange(stock + 1) <= parts.shape[1])
    grown = parts[rows]
    grown[(grown == empty) & (positions < (sizes[rows] + copies)[:, None])] = component
    return grown


@lru_cache(maxsize=64)
def _all_fillings(stock: tuple[int, ...], n_max: int, mixing: bool) -> Array:
    parts = nothing = _empty_filling(n_max, len(stock))
    if not mixing:
        return np.vstack([_extended(nothing, component, most, len(stock)) for component, most in enumerate(stock)])
    for component, most in enumerate(stock):
        parts = _extended(parts, component, most, len(stock))
    return parts


@lru_cache(maxsize=256)  # a sweep asks for the same subsystems in every case
def _all_options(subsystem: Subsystem, mixing: bool) -> Options:
    return _valued(subsystem, _all_fillings(subsystem.stock, subsystem.n_max, mixing))


def _chances(subsystem: Subsystem, parts: Array) -> tuple[Any, Any, list[Any]]:
    """Reliability, unreliability, and the chances that exactly 0 to k - 1 parts work."""
    works = np.array([*(part.reliability for part in subsystem.components), 0.0])[parts.T]
    fails = np.array([*(part.unreliability for part in subsystem.components), 1.0])[parts.T]
    exactly = [0.0] * subsystem.k
    return *k_out_of_n(subsystem.k, parts.shape[1], works, fails, exactly), exactly


def _amounts(subsystem: Subsystem, parts: Array) -> Array:
    amounts = np.array([part.amounts for part in subsystem.components])
    amounts = np.vstack([amounts, np.zeros(amounts.shape[1])])
    return sum((amounts.take(position, axis=0) for position in parts.T), np.zeros(amounts.shape[1]))


def _valued(subsystem: Subsystem, parts: Array) -> Options:
    parts = parts[parts[:, subsystem.k - 1] != len(subsystem.components)]
    works, fails, _ = _chances(subsystem, parts)
    columns = np.column_stack([hazards_of(works, fails), np.zeros(len(parts)), _amounts(subsystem, parts)])
    return Options(parts, works, fails, columns)


def _with_formula_columns(problem: Problem, criteria: Criteria, subsystem: Subsystem, options: Options) -> Options:
    ledger = problem.ledger
    slots = np.tile(ledger.blank, (len(options.parts), 1))
    slots[:, : options.columns.shape[1]] = options.columns
    slots[:, ledger.count_slot] = (options.parts != len(subsystem.components)).sum(axis=1)
    columns = with_formulas(ledger.subsystem_steps, slots)[:, : ledger.columns]
    # An undefined term fails this comparison too.
    return options._replace(columns=columns).only(np.flatnonzero((columns <= criteria.peak_caps).all(axis=1)))


class _Pruner:
    """Builds a large subsystem's fillings one component at a time, dropping partial ones as it goes.

    One partial filling replaces another of the same size if it uses no more of anything, and is no more
    likely to have at most j working parts, for each j that can still decide the subsystem. Where a formula
    might reward using more, the amounts must be equal.
    """

    def __init__(self, problem: Problem, criteria: Criteria, subsystem: Subsystem, deadline: Deadline) -> None:
        self.subsystem, self.deadline = subsystem, deadline
        resources = slice(FIRST_RESOURCE, FIRST_RESOURCE + len(problem.resources))
        self.weights = criteria.weights[:, resources]
        self.weights = self.weights[self.weights.any(axis=1)]
        if problem.ledger.subsystem_steps or not criteria.separable:
            self.weights = np.kron(np.eye(len(problem.resources)), [[1], [-1]])
        limits = np.array([problem.limits.get(name, math.inf) for name in problem.resources])
        others = (other for other in problem.subsystems if other is not subsystem)
        needed = sum(other.k * np.min([part.amounts for part in other.components], axis=0) for other in others)
        self.allowance = limits * (1 + 1e-9) - needed

    def fillings(self) -> Array:
        subsystem, empty = self.subsystem, len(self.subsystem.components)
        parts = _empty_filling(subsystem.n_max, empty)
        for component in self._useful_components():
            stock = subsystem.stock[component]
            if len(parts) > MAX_FILLINGS or len(parts) * stock * subsystem.n_max > _MAX_CELLS:
                raise TooLarge(f"subsystem {subsystem.name} has too many fillings that no other dominates")
            parts = _extended(parts, component, stock, empty)
            parts = parts[(_amounts(subsystem, parts) <= self.allowance).all(axis=1)]
            if len(parts) > _FEW:
                sizes = (parts != empty).sum(axis=1)
                parts = np.vstack([self._pruned(parts[sizes == size], size) for size in np.unique(sizes)])
        return parts

    def _useful_components(self) -> list[int]:
        """Those that no component in full stock can stand in for, most reliable first."""
        parts, stock = self.subsystem.components, self.subsystem.stock
        keys = np.array([[part.unreliability, -part.reliability, *self.weights @ part.amounts] for part in parts])
        useful, stand_ins = [], list[int]()
        for index in np.lexsort(keys.T[::-1]).tolist():
            if not (keys[stand_ins] <= keys[index]).all(axis=1).any():
                useful.append(index)
                if stock[index] == self.subsystem.n_max:
                    stand_ins.append(index)
        return useful

    def _pruned(self, parts: Array, size: int) -> Array:
        subsystem = self.subsystem
        if size == 0:
            return parts
        works, _, exactly = _chances(subsystem, parts[:, :size])
        at_most = np.cumsum(np.broadcast_arrays(*exactly), axis=0)
        deciding = at_most[max(0, subsystem.k - 1 - (subsystem.n_max - size)) :]
        # `works` says the same as the last of these, but precisely where failure is near certain.
        keys = np.column_stack([*deciding, -np.minimum(works, 0.5), _amounts(subsystem, parts) @ self.weights.T])
        return parts[non_dominated(keys, self.deadline)]
