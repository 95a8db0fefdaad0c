"""A table of the *options* that a trial has met: the ways to fill a subsystem, each with its values.

A design is then one table row for each subsystem. Rows are found by the Zobrist hash of their genes, so
changing one gene takes an addition and a look-up, and the model's law is applied to each option once.
"""

import math
from typing import NamedTuple

import numpy as np

from redga.compiler import inline, rare, variables
from redga.compiler.vectors import COMPARE_BLOCK, SUM_BLOCK, padded
from redga.ga.arrays import Floats, Indices, Ints, Words, clear, copy
from redga.ga.encoding import Encoding, draw_genes, normalize
from redga.ga.listed import Listed, listed_row, new_listed
from redga.model.arithmetic import CERTAIN_FAILURE, hazard_of, probabilities_of, run_steps
from redga.model.errors import InputError
from redga.model.filling import Design, Tuned
from redga.model.goals.situations import in_situations
from redga.model.laws.combine import LawTables, filling_chances, shortfall
from redga.model.laws.packed import pack_laws
from redga.model.ledger import FIRST_RESOURCE, HAZARD, SHORTFALL, Step
from redga.model.problem import Problem

MAX_TABLE_BYTES = 4 * 2**30
# Row 0 stands for "no option".
NO_OPTION = 0
_SPARE_ROWS = 2**16


@variables
class Rows:
    used: int


class Options(NamedTuple):
    encoding: Encoding
    rows: Rows
    # By row.
    genes: Indices  # past a subsystem's n_max, zeros up to a whole block
    columns: Floats  # as in the ledger, padded to whole blocks
    works: Floats
    fails: Floats
    chosen: Floats  # each component's reliability; no columns unless the problem leaves some open
    hashes: Words
    lookup: Indices  # open addressing, from hash to row
    # For adding a row.
    new_genes: Indices
    new_components: Ints
    new_chosen: Floats  # by subsystem: the reliabilities that `laws` and the encoding's amounts stand at
    laws: LawTables  # of each subsystem, and then of each again in each situation
    first_situation: int  # the column
    situations: int
    listed: Listed
    scratch: Floats
    slots: Floats
    count_slot: int
    steps: Indices


def steps_array(steps: list[Step]) -> Indices:
    return np.array(steps, np.uint32).reshape(-1, 4)


def chosen_array(problem: Problem, design: Design | None = None) -> Floats:
    """For each tuned subsystem, its components' reliabilities: the design's, or else the problem's own."""
    width = max((len(subsystem.components) for subsystem in problem.subsystems if subsystem.is_tuned), default=0)
    chosen = np.zeros((len(problem.subsystems), width))
    for index, subsystem in enumerate(problem.subsystems):
        if subsystem.is_tuned:
            filling, own = design and design[index], [part.reliability for part in subsystem.components]
            chosen[index, : len(own)] = filling.reliabilities if isinstance(filling, Tuned) else own
    return chosen


def new_options(problem: Problem, encoding: Encoding, most_held: int, most_added: int) -> Options:
    """A table for a search that adds at most `most_added` rows between two calls of `make_room`."""
    ledger, n_max = problem.ledger, int(encoding.n_max.max())
    choices = (encoding.empty_gene - encoding.first_gene).tolist()
    every_option = sum(
        math.comb(sub.n_max + count, count) for sub, count in zip(problem.subsystems, choices, strict=True)
    )
    # A table no larger than it need be stays in the processor's caches.
    rows = min((most_held + most_added) * 3 // 2 + _SPARE_ROWS, every_option + most_added + 1)
    width = padded(ledger.columns, SUM_BLOCK)
    chosen = chosen_array(problem)
    if rows * (4 * n_max + 8 * (width + chosen.shape[1]) + 40) > MAX_TABLE_BYTES:
        raise InputError(f"the search would need over {MAX_TABLE_BYTES >> 30} GiB; lower ga.population or n_max")
    by_situation = zip(*(in_situations(subsystem, problem.situations) for subsystem in problem.subsystems), strict=True)
    variants = [*problem.subsystems, *(variant for variants in by_situation for variant in variants)]
    options = Options(
        encoding=encoding,
        rows=Rows(),
        genes=np.zeros((rows, padded(n_max, COMPARE_BLOCK)), np.uint32),
        columns=np.empty((rows, width)),
        works=np.empty(rows),
        fails=np.empty(rows),
        chosen=np.empty((rows, chosen.shape[1])),
        hashes=np.empty(rows, np.uint64),
        lookup=np.zeros(2 << rows.bit_length(), np.uint32),
        new_genes=np.zeros(n_max, np.uint32),
        new_components=np.zeros(n_max, np.int64),
        new_chosen=chosen,
        laws=pack_laws(variants),
        first_situation=ledger.situation_columns.start,
        situations=len(ledger.situation_columns),
        listed=new_listed(problem, encoding),
        scratch=np.zeros((3, max(subsystem.law.scratch_width for subsystem in variants))),
        slots=np.array(ledger.blank + [0.0] * SUM_BLOCK),
        count_slot=ledger.count_slot,
        steps=steps_array(ledger.subsystem_steps),
    )
    options.rows.used = NO_OPTION + 1
    return options


@inline
def _place_of(options: Options, zobrist: np.uint64) -> np.uint64:
    """Where the lookup holds this hash, or would."""
    lookup = options.lookup
    mask = np.uint64(len(lookup) - 1)
    place = zobrist & mask
    while lookup[place] != NO_OPTION and options.hashes[lookup[place]] != zobrist:
        place = (place + np.uint64(1)) & mask
    return place


@inline
def find(options: Options, zobrist: np.uint64) -> int:
    """The option with this hash, or NO_OPTION."""
    option: int = options.lookup[_place_of(options, zobrist)]
    return option


@inline
def replaced(options: Options, subsystem: int, option: int, old: int, new: int) -> int:
    """The option with one `old` gene changed to `new`."""
    zobrist = options.encoding.zobrist
    found = find(options, options.hashes[option] - zobrist[old] + zobrist[new])
    if found != NO_OPTION:
        return found
    genes = options.new_genes
    copy(options.genes[option], genes)
    for position in range(options.encoding.n_max[subsystem]):
        if genes[position] == old:
            genes[position] = new
            break
    return add_option(options, subsystem, new)


def random_option(options: Options, subsystem: int, rng: Words, alike: bool) -> int:
    draw_genes(options.encoding, subsystem, options.new_genes, rng, alike)
    return add_option(options, subsystem, options.new_genes[0])


def load_design(options: Options, genes: Indices, design: Indices) -> None:
    """Fill `design` with the options for these rows of genes."""
    for subsystem in range(len(design)):
        copy(genes[subsystem], options.new_genes)
        design[subsystem] = add_option(options, subsystem, options.new_genes[0])


def add_option(options: Options, subsystem: int, favoured: int) -> int:
    """The row for `new_genes`, added if it is new. `favoured` is as for `normalize`."""
    genes, n_max = options.new_genes, options.encoding.n_max[subsystem]
    normalize(options.encoding, subsystem, genes, favoured)
    zobrist = np.uint64(0)
    for position in range(n_max):
        zobrist += options.encoding.zobrist[genes[position]]
    place = _place_of(options, zobrist)
    if options.lookup[place] == NO_OPTION:
        row = options.rows.used
        options.rows.used += 1
        options.lookup[place] = row
        options.hashes[row] = zobrist
        for position in range(options.genes.shape[1]):
            options.genes[row, position] = genes[position] if position < n_max else 0
        fill_row(options, subsystem, row)
    option: int = options.lookup[place]
    return option


def fill_row(options: Options, subsystem: int, row: int) -> None:
    """Fill the row's values, from `new_genes`."""
    encoding, components, slots = options.encoding, options.new_components, options.slots
    for slot in range(options.count_slot):
        slots[slot] = 0.0
    size = copies = 0
    while size < encoding.n_max[subsystem] and options.new_genes[size] != encoding.empty_gene[subsystem]:
        gene = options.new_genes[size]
        copies = copies + 1 if size and options.new_genes[size - 1] == gene else 1
        components[size] = encoding.component[gene]
        amounts = encoding.installed_amounts if copies <= encoding.installed[gene] else encoding.amounts
        for resource in range(amounts.shape[1]):
            slots[FIRST_RESOURCE + resource] += amounts[gene, resource]
        size += 1
    if options.listed.is_listed[subsystem]:
        _look_up(options, subsystem, row, size)
    else:
        _apply_law(options, subsystem, row, size)
    slots[options.count_slot] = size
    run_steps(options.steps, slots)
    copy(slots, options.columns[row])
    copy(options.new_chosen[subsystem], options.chosen[row])


def _apply_law(options: Options, subsystem: int, row: int, size: int) -> None:
    components, slots, subsystems = options.new_components, options.slots, len(options.encoding.k)
    for situation in range(options.situations, -1, -1):  # and last the subsystem as it is
        law = situation * subsystems + subsystem
        works, fails = filling_chances(options.laws, law, components, size, options.scratch)
        slots[options.first_situation + situation - 1 if situation else HAZARD] = hazard_of(works, fails)
        options.works[row], options.fails[row] = works, fails
    under_n_min = options.encoding.k[subsystem] - size if size else 0
    slots[SHORTFALL] = max(shortfall(options.laws, subsystem, components, size), under_n_min)


@rare
def _look_up(options: Options, subsystem: int, row: int, size: int) -> None:
    slots, place = options.slots, listed_row(options.listed, options.hashes[row])
    if place < 0:
        slots[HAZARD] = CERTAIN_FAILURE
        for situation in range(options.situations):
            slots[options.first_situation + situation] = CERTAIN_FAILURE
        slots[SHORTFALL] = max(1, options.encoding.k[subsystem] - size)
    else:
        for column in range(options.listed.columns.shape[1]):
            slots[column] = options.listed.columns[place, column]
    options.works[row], options.fails[row] = probabilities_of(slots[HAZARD])


@inline
def make_room(options: Options, held: Indices, rows: int) -> None:
    """See that `rows` more fit. This may forget all but the `held` options, a table of them, and renumber those."""
    if options.rows.used + rows > len(options.hashes):
        _compact(options, held)


def _compact(options: Options, held: Indices) -> None:
    new_row = options.lookup  # free to borrow, since it is rebuilt below
    clear(new_row)
    for design in range(held.shape[0]):
        for subsystem in range(held.shape[1]):
            new_row[held[design, subsystem]] = 1
    new_row[NO_OPTION] = NO_OPTION
    kept = NO_OPTION + 1
    for row in range(NO_OPTION + 1, options.rows.used):
        if new_row[row]:
            new_row[row] = kept
            copy(options.genes[row], options.genes[kept])
            copy(options.columns[row], options.columns[kept])
            copy(options.chosen[row], options.chosen[kept])
            options.works[kept] = options.works[row]
            options.fails[kept] = options.fails[row]
            options.hashes[kept] = options.hashes[row]
            kept += 1
    for design in range(held.shape[0]):
        for subsystem in range(held.shape[1]):
            held[design, subsystem] = new_row[held[design, subsystem]]
    options.rows.used = kept
    clear(options.lookup)
    for row in range(NO_OPTION + 1, kept):
        options.lookup[_place_of(options, options.hashes[row])] = row
