"""A table of the ways to fill a subsystem that a trial has met, each with its values.

A design is then one table row for each subsystem. Rows are found by the sum of their genes' marks, so
changing one gene takes an addition and a look-up, and a subsystem's reliability is computed once.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from redga.compiler import inline
from redga.compiler.vectors import COMPARE_BLOCK, SUM_BLOCK
from redga.ga.encoding import EMPTY, FAILS, FIRST_AMOUNT, N_MAX, WORKS, Encoding, K, draw_genes, normalize
from redga.ga.rng import Array
from redga.model.arithmetic import hazard_of, k_out_of_n, run_steps
from redga.model.errors import InputError
from redga.model.ledger import FIRST_RESOURCE, HAZARD, SHORTFALL, Step
from redga.model.problem import Problem

MAX_TABLE_BYTES = 4 * 2**30
# Row 0 stands for "no option".
NO_OPTION = 0
_SPARE_ROWS = 2**16


class Options(NamedTuple):
    encoding: Encoding
    genes: Array  # past a subsystem's n_max, zeros up to a whole block
    columns: Array  # as in the ledger, padded to whole blocks
    chances: Array  # WORKS and FAILS
    keys: Array
    lookup: Array  # open addressing, from key to row
    size: Array
    draft: Array  # the genes being put together
    swaps: Array  # in crossover, a bit for each position that the father fills
    scratch: Array
    slots: Array
    count_slot: int
    steps: Array


def steps_array(steps: list[Step]) -> Array:
    return np.array(steps, np.uint32).reshape(-1, 4)


def _padded(length: int, block: int) -> int:
    return -(-length // block) * block


def new_options(problem: Problem, encoding: Encoding, most_held: int, most_added: int) -> Options:
    """A table for a search that adds at most `most_added` rows between two calls of `make_room`."""
    ledger, n_max = problem.ledger, int(encoding.subsystems[:, N_MAX].max())
    every_option = sum(math.comb(sub.n_max + len(sub.components), sub.n_max) for sub in problem.subsystems)
    # A table no larger than it need be stays in the processor's caches.
    rows = min((most_held + most_added) * 3 // 2 + _SPARE_ROWS, every_option + most_added + 1)
    width = _padded(ledger.columns, SUM_BLOCK)
    if rows * (4 * n_max + 8 * width + 40) > MAX_TABLE_BYTES:
        raise InputError(f"the search would need over {MAX_TABLE_BYTES >> 30} GiB; lower ga.population or n_max")
    return Options(
        encoding=encoding,
        genes=np.zeros((rows, _padded(n_max, COMPARE_BLOCK)), np.uint32),
        columns=np.empty((rows, width)),
        chances=np.empty((rows, 2)),
        keys=np.empty(rows, np.uint64),
        lookup=np.zeros(2 << rows.bit_length(), np.uint32),
        size=np.ones(1, np.int64),
        draft=np.zeros(n_max, np.uint32),
        swaps=np.zeros(n_max // COMPARE_BLOCK + 1, np.int64),
        scratch=np.zeros((3, n_max)),
        slots=np.array(ledger.blank + [0.0] * SUM_BLOCK),
        count_slot=ledger.count_slot,
        steps=steps_array(ledger.subsystem_steps),
    )


@inline
def _place_of(options: Options, key: Any) -> Any:
    """Where the lookup holds `key`, or would."""
    mask = np.uint64(len(options.lookup) - 1)
    place = key & mask
    while options.lookup[place] != NO_OPTION and options.keys[options.lookup[place]] != key:
        place = (place + np.uint64(1)) & mask
    return place


@inline
def find(options: Options, key: Any) -> Any:
    return options.lookup[_place_of(options, key)]


@inline
def replaced(options: Options, subsystem: Any, option: int, old: int, new: Any) -> Any:
    """The option with one `old` gene changed to `new`."""
    marks = options.encoding.marks
    found = find(options, options.keys[option] - marks[old] + marks[new])
    if found != NO_OPTION:
        return found
    pending = True
    for position in range(options.encoding.subsystems[subsystem, N_MAX]):
        options.draft[position] = options.genes[option, position]
        if pending and options.draft[position] == old:
            options.draft[position], pending = new, False
    return from_draft(options, subsystem, np.int64(new))


@inline
def random_option(options: Options, subsystem: int, rng: Array, alike: bool) -> Any:
    draw_genes(options.encoding, subsystem, options.draft, rng, alike)
    return from_draft(options, subsystem, np.int64(options.draft[0]))


def from_draft(options: Options, subsystem: int, favoured: Any) -> Any:
    """The row for the draft's genes, added if it is new."""
    normalize(options.encoding, subsystem, options.draft, favoured)
    n_max, key = options.encoding.subsystems[subsystem, N_MAX], np.uint64(0)
    for position in range(n_max):
        key += options.encoding.marks[options.draft[position]]
    place = _place_of(options, key)
    if options.lookup[place] == NO_OPTION:
        row = options.size[0]
        options.size[0] += 1
        options.lookup[place], options.keys[row] = row, key
        for position in range(options.genes.shape[1]):
            options.genes[row, position] = options.draft[position] if position < n_max else 0
        _evaluate(options, subsystem, row)
    return options.lookup[place]


@inline
def _evaluate(options: Options, subsystem: int, row: int) -> None:
    layout, parts, slots = options.encoding.subsystems, options.encoding.parts, options.slots
    works, fails = options.scratch[0], options.scratch[1]
    for slot in range(options.count_slot):
        slots[slot] = 0.0
    size = 0
    while size < layout[subsystem, N_MAX] and options.genes[row, size] != layout[subsystem, EMPTY]:
        gene = options.genes[row, size]
        works[size], fails[size] = parts[gene, WORKS], parts[gene, FAILS]
        for resource in range(parts.shape[1] - FIRST_AMOUNT):
            slots[FIRST_RESOURCE + resource] += parts[gene, FIRST_AMOUNT + resource]
        size += 1
    k = layout[subsystem, K]
    up, down = k_out_of_n(k, size, works, fails, options.scratch[2])
    options.chances[row, WORKS], options.chances[row, FAILS] = up, down
    slots[HAZARD], slots[SHORTFALL], slots[options.count_slot] = hazard_of(up, down), max(0, k - size), size
    run_steps(options.steps, slots)
    for column in range(options.columns.shape[1]):
        options.columns[row, column] = slots[column]


@inline
def make_room(options: Options, held: Array, rows: int) -> None:
    """See that `rows` more fit. This may forget all but the `held` options, and renumber those."""
    if options.size[0] + rows > len(options.keys):
        _tidy(options, held)


def _tidy(options: Options, held: Array) -> None:
    new_row = options.lookup  # free to borrow, since it is rebuilt below
    _clear(new_row)
    for design in range(held.shape[0]):
        for subsystem in range(held.shape[1]):
            new_row[held[design, subsystem]] = 1
    new_row[NO_OPTION], kept = NO_OPTION, 1
    for row in range(1, options.size[0]):
        if new_row[row]:
            new_row[row], options.keys[kept] = kept, options.keys[row]
            copy_row(options.genes, row, kept)
            copy_row(options.columns, row, kept)
            copy_row(options.chances, row, kept)
            kept += 1
    for design in range(held.shape[0]):
        for subsystem in range(held.shape[1]):
            held[design, subsystem] = new_row[held[design, subsystem]]
    options.size[0] = kept
    _clear(options.lookup)
    for row in range(1, kept):
        options.lookup[_place_of(options, options.keys[row])] = row


@inline
def _clear(values: Array) -> None:
    for place in range(len(values)):
        values[place] = 0


@inline
def copy_row(table: Array, source: int, target: int) -> None:
    for column in range(table.shape[1]):
        table[target, column] = table[source, column]
