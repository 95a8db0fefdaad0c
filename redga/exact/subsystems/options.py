"""Each subsystem's *options*: the fillings that a proof considers, with what each adds to the ledger's columns."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from redga.exact.budget import Deadline, TooLarge
from redga.exact.criteria import Criteria
from redga.exact.pareto import Array, best_layers, best_of_equals
from redga.exact.subsystems.fillings import (
    Pruner,
    all_fillings,
    amounts_of,
    has_few_fillings,
    is_quick_to_list,
    plain_columns,
)
from redga.model.arithmetic import run_steps
from redga.model.errors import TooManyStates
from redga.model.filling import Design, Split
from redga.model.laws.batch import batch_chances, hazards_of
from redga.model.ledger import FIRST_RESOURCE, HAZARD, Step
from redga.model.listing import TooManyFillings, listing_of
from redga.model.problem import Problem
from redga.model.subsystem import Subsystem

MAX_OPTIONS = 10_000_000
_MAX_BYTES = 600 * 2**20
_CHANCES_AT_ONCE = 2_000_000
_SUBSYSTEMS_AT_ONCE = 50


class Options(NamedTuple):
    """One row for each option of a subsystem."""

    counts: Array
    columns: Array
    spares: Array | None = None  # where the most reliable split need not be the best

    def only(self, rows: Array) -> "Options":
        return Options(self.counts[rows], self.columns[rows], None if self.spares is None else self.spares[rows])

    def filling(self, row: int) -> tuple[int, ...]:
        counts = self.counts[row].tolist()
        return tuple(counts) if self.spares is None else Split(counts, int(self.spares[row]))


class Designs(NamedTuple):
    """Designs of some of the subsystems, one to a row. `columns` is theirs together, as one block."""

    subsystems: tuple[int, ...]
    picks: Array  # the option of each of those subsystems
    columns: Array

    @property
    def hazards(self) -> Array:
        return self.columns[:, HAZARD]

    def only(self, rows: Array | slice) -> "Designs":
        return Designs(self.subsystems, self.picks[rows], self.columns[rows])


class Prices(NamedTuple):
    hazard: float
    resources: Array  # by column, with 0 for the hazard

    @classmethod
    def of(cls, by_column: Array) -> "Prices":
        resources = by_column.copy()
        resources[HAZARD] = 0.0
        return cls(float(by_column[HAZARD]), resources)

    def costs(self, columns: Array) -> Array:
        return np.asarray(self.hazard * columns[:, HAZARD] + columns @ self.resources)


class Caps(NamedTuple):
    """What the limits leave for one subsystem."""

    price: float = math.inf
    hazard: float = math.inf


def stacked(batches: Sequence[Designs]) -> Designs:
    """Designs of the same subsystems, in one table."""
    picks = np.vstack([batch.picks for batch in batches])
    return Designs(batches[0].subsystems, picks, np.vstack([batch.columns for batch in batches]))


def have_designs(groups: Sequence[Designs]) -> bool:
    return all(len(group.picks) for group in groups)


def one_subsystem_each(options: Sequence[Options]) -> list[Designs]:
    numbers = np.arange(max(len(option.counts) for option in options), dtype=np.int32)[:, None]
    return [Designs((index,), numbers[: len(option.counts)], option.columns) for index, option in enumerate(options)]


def design_of(options: Sequence[Options], designs: Designs, row: int = 0) -> Design:
    """One row of designs that cover every subsystem, as the model writes it."""
    picks = sorted(zip(designs.subsystems, designs.picks[row].tolist(), strict=True))
    return tuple(options[subsystem].filling(pick) for subsystem, pick in picks)


def designs_in(options: Sequence[Options], designs: Designs) -> Iterator[Design]:
    """`design_of` every row, but sooner."""
    by_subsystem = []
    for place in np.argsort(designs.subsystems).tolist():
        used, picks = np.unique(designs.picks[:, place], return_inverse=True)
        fillings = list(map(options[designs.subsystems[place]].filling, used.tolist()))
        by_subsystem.append(map(fillings.__getitem__, picks.tolist()))
    return zip(*by_subsystem, strict=True)


def with_formulas(steps: list[Step], slots: Array) -> Array:
    """Rows of ledger slots, after running the steps on each."""
    rows = slots.tolist()
    for row in rows:
        run_steps(steps, row)
    return np.array(rows).reshape(slots.shape)


def list_options(
    problem: Problem, criteria: Criteria, deadline: Deadline, given: Mapping[int, Options] | None = None
) -> list[Options]:
    """For each subsystem, those that a best design may need. Those of some subsystems may be `given` instead."""
    every, total, total_bytes = [], 0, 0
    counted: set[int] = set()  # subsystems may share their fillings
    pruner = None
    plain = {} if problem.judges_outages else _plain_options(problem.subsystems, problem.mixing)
    for index, subsystem in enumerate(problem.subsystems):
        deadline.check()
        if given and index in given:
            options = given[index]
        elif index in plain:
            options = _with_formula_columns(problem, criteria, plain[index])
        elif problem.is_listed(subsystem):
            options = _with_formula_columns(problem, criteria, _listed_by_model(problem, subsystem))
        elif has_few_fillings(subsystem, problem.mixing):
            options = _with_formula_columns(problem, criteria, _few_options(subsystem, problem.mixing, deadline))
        else:
            pruner = pruner or Pruner(problem, criteria, deadline)
            options = options_of(problem, criteria, subsystem, pruner.fillings(subsystem), deadline)
            options = options.only(worth_keeping(options.columns, criteria, deadline))
        every.append(options)
        total += len(options.counts)
        for array in (options.counts, options.columns):
            total_bytes += 0 if id(array) in counted else array.nbytes
            counted.add(id(array))
        if total > MAX_OPTIONS or total_bytes > _MAX_BYTES:
            raise TooLarge("the subsystems have too many options in all")
    return every


def options_of(
    problem: Problem, criteria: Criteria, subsystem: Subsystem, fillings: Array, deadline: Deadline
) -> Options:
    """Those of these fillings that are sufficient, whose terms are defined, and that are within the caps on peaks."""
    return _with_formula_columns(problem, criteria, _valued(subsystem, fillings, deadline))


def worth_keeping(columns: Array, criteria: Criteria, deadline: Deadline) -> Array:
    """The rows, of options or of partial designs, that no other rows can stand in for; most reliable first.

    Every structure here is coherent, so a more reliable block makes a more reliable system. Where a formula can rise
    or fall with a total, only rows with the same totals are compared.
    """
    hazards = columns[:, HAZARD]
    if criteria.is_monotone:
        rows = best_layers(criteria.dominance_keys(columns), deadline, criteria.designs_wanted)
    else:
        must_be_equal = columns[:, FIRST_RESOURCE:] if criteria.may_price else columns
        rows = best_of_equals(hazards, must_be_equal, criteria.designs_wanted)
    return np.asarray(rows[np.argsort(hazards[rows], kind="stable")])


def _listed_by_model(problem: Problem, subsystem: Subsystem) -> Options:
    try:
        listing = listing_of(problem, subsystem)
    except (TooManyFillings, TooManyStates) as error:
        cause, _, advice = str(error).rpartition("; ")
        raise TooLarge(cause, advice.capitalize()) from None
    return Options(listing.counts, listing.columns, listing.spares if subsystem.standby else None)


@lru_cache(maxsize=1)  # a sweep asks for the same subsystems in every case
def _plain_options(subsystems: tuple[Subsystem, ...], mixing: bool) -> dict[int, Options]:
    """Of the small subsystems of plain new parts, by index. Those with the same fillings are valued together."""
    alike: dict[tuple[object, ...], list[int]] = {}
    for index, sub in enumerate(subsystems):
        if sub.is_plain and not sub.paid and has_few_fillings(sub, mixing=True):
            alike.setdefault((sub.k, sub.n_max, sub.asked_n_min, sub.optional, sub.stock, sub.kept), []).append(index)
    options: dict[int, Options] = {}
    for indices in alike.values():
        fillings = all_fillings(subsystems[indices[0]], mixing)
        for start in range(0, len(indices), _SUBSYSTEMS_AT_ONCE):
            batch = indices[start : start + _SUBSYSTEMS_AT_ONCE]
            columns = plain_columns([subsystems[index] for index in batch], fillings)
            options |= {index: Options(fillings, own) for index, own in zip(batch, columns, strict=True)}
    return options


def forget_options() -> None:
    """So that a benchmark's next proof lists them afresh."""
    _plain_options.cache_clear()
    _all_options.cache_clear()


def _few_options(subsystem: Subsystem, mixing: bool, deadline: Deadline) -> Options:
    """A long catalog without mixing takes long enough to need the deadline."""
    if is_quick_to_list(subsystem, mixing):
        return _all_options(subsystem, mixing)
    return _valued(subsystem, all_fillings(subsystem, mixing), deadline)


@lru_cache(maxsize=256)
def _all_options(subsystem: Subsystem, mixing: bool) -> Options:
    return _valued(subsystem, all_fillings(subsystem, mixing), Deadline())


def _valued(subsystem: Subsystem, fillings: Array, deadline: Deadline) -> Options:
    columns = np.zeros((len(fillings), FIRST_RESOURCE + len(subsystem.components[0].amounts)))
    columns[:, FIRST_RESOURCE:] = amounts_of(subsystem, fillings)
    sufficient = np.zeros(len(fillings), bool)
    batch = _CHANCES_AT_ONCE // max(subsystem.n_max, subsystem.law.enough)
    for start in range(0, len(fillings), batch):
        deadline.check()
        rows = slice(start, start + batch)
        works, fails, sufficient[rows] = batch_chances(subsystem, fillings[rows])
        columns[rows, HAZARD] = hazards_of(works, fails)
    options = Options(fillings, columns)
    return options if sufficient.all() else options.only(sufficient)


def _with_formula_columns(problem: Problem, criteria: Criteria, options: Options) -> Options:
    ledger = problem.ledger
    if not ledger.subsystem_steps:
        return options
    slots = np.tile(ledger.blank, (len(options.counts), 1))
    slots[:, : options.columns.shape[1]] = options.columns
    slots[:, ledger.count_slot] = options.counts.sum(axis=1)
    columns = with_formulas(ledger.subsystem_steps, slots)[:, : ledger.columns]
    # An undefined term fails this comparison too.
    return options._replace(columns=columns).only(np.flatnonzero((columns <= criteria.peak_caps).all(axis=1)))
