"""The kernel behind a user's algorithm: it scores designs that are given as rows of counts."""

import math
from typing import NamedTuple

import numpy as np

from redga.compiler import inline, variables
from redga.ga.arrays import Floats, Indices, Ints, Words
from redga.ga.limit_sizes import limit_sizes, typical_sizes
from redga.ga.options import NO_OPTION, Options, add_option, find, make_room
from redga.ga.scoring import Scoring, excess, faults, score
from redga.ga.search import Search, count_and_score, keep_if_best
from redga.model.ledger import SHORTFALL
from redga.model.problem import Problem

# A block of this many counts stays in the processor's cache.
_BLOCK_CELLS = 2**15


@variables
class Extent:
    filled: int  # rows, by the caller
    scored: int  # fewer, if the next row has a count out of range


class Block(NamedTuple):
    """Some rows and their results."""

    extent: Extent
    counts: Ints
    scores: Floats
    total_violations: Floats
    violations: Floats  # by row, then as in `constraint_names`
    lower: Ints  # by column
    upper: Ints
    column: Indices  # by gene
    empty_hashes: Words  # by subsystem: the Zobrist hash of no parts
    hash_changes: Words  # by gene: what putting it in an empty position adds
    limit_sizes: Floats
    kept: Ints  # by gene: the counts of the subsystem at hand that its rules allow
    design: Indices  # one row: the option in each subsystem


def constraint_names(problem: Problem) -> tuple[str, ...]:
    """Each limit, each subsystem's rules on its parts, and that each formula has a value."""
    limits = [ceiling.name for ceiling in problem.ceilings if math.isfinite(ceiling.most)]
    parts = [f"parts in {subsystem.name}" for subsystem in problem.subsystems]
    return (*limits, *parts, *(f"{name} is defined" for name in problem.formulas))


def new_block(problem: Problem, search: Search) -> Block:
    encoding = search.options.encoding
    sizes = encoding.empty_gene - encoding.first_gene
    first_columns = np.cumsum(sizes) - sizes
    empty_words = encoding.zobrist[encoding.empty_gene]
    columns = np.repeat(first_columns, sizes + 1) + encoding.component
    lower, upper = np.zeros((2, sizes.sum()), np.int64)
    holds_parts = np.delete(np.arange(len(columns)), encoding.empty_gene)
    lower[columns[holds_parts]], upper[columns[holds_parts]] = encoding.kept[holds_parts], encoding.stock[holds_parts]
    rows = max(1, _BLOCK_CELLS // len(upper))
    return Block(
        extent=Extent(),
        counts=np.zeros((rows, len(upper)), np.int64),
        scores=np.zeros(rows),
        total_violations=np.zeros(rows),
        violations=np.zeros((rows, len(constraint_names(problem)))),
        lower=lower,
        upper=upper,
        column=columns.astype(np.uint32),
        empty_hashes=encoding.n_max.astype(np.uint64) * empty_words,
        hash_changes=encoding.zobrist - np.repeat(empty_words, sizes + 1),
        limit_sizes=limit_sizes(search.scoring, typical_sizes(problem)),
        kept=np.zeros(len(encoding.component), np.int64),
        design=np.zeros((1, len(sizes)), np.uint32),
    )


def score_block(search: Search, block: Block) -> None:
    """Score and count each row, and keep the best feasible one."""
    block.extent.scored = 0
    for row in range(block.extent.filled):
        surplus = choose_options(search, block, row)
        if surplus < 0:
            return
        score_row(search, block, row, surplus)


@inline
def choose_options(search: Search, block: Block, row: int) -> int:
    """Fill the block's design from a row. Returns how many parts are left over, or -1 for a count out of range."""
    design, counts, limits = block.design[0], block.counts[row], len(block.limit_sizes)
    if not _in_range(counts, block.upper):
        return -1
    make_room(search.options, block.design, len(design))
    surplus, violations, columns = 0, block.violations[row], search.options.columns
    for subsystem in range(len(design)):
        left_over = _choose_option(search.options, block, subsystem, counts)
        violations[np.uint32(limits + subsystem)] = left_over + columns[design[subsystem], SHORTFALL]
        surplus += left_over
    return surplus


@inline
def score_row(search: Search, block: Block, row: int, surplus: int) -> None:
    count_and_score(search, block.design[0])
    if surplus == 0:
        keep_if_best(search, block.design[0])
    value = score(search.scoring)
    block.scores[row] = value if math.isfinite(value) else math.inf
    block.total_violations[row] = surplus + _violation(search.scoring, block.limit_sizes, block.violations[row])
    block.extent.scored += 1


@inline
def _in_range(counts: Ints, upper: Ints) -> bool:
    signs = 0
    for column in range(np.uint32(len(counts))):
        signs |= counts[column] | (upper[column] - counts[column])
    return signs >= 0


@inline
def _choose_option(options: Options, block: Block, subsystem: int, counts: Ints) -> int:
    """Take the most reliable parts that n_max and the rule on mixing allow. Returns how many are left over.

    An installed part that is missing counts as one too, and is put back.
    """
    encoding, columns, kept_counts, hash_changes = options.encoding, block.column, block.kept, block.hash_changes
    room, mixing = encoding.n_max[subsystem], encoding.mixing[subsystem]
    zobrist, surplus, first = block.empty_hashes[subsystem], 0, encoding.first_gene[subsystem]
    if encoding.needs_repair[subsystem]:
        spares = 0
        if encoding.spare_gene[subsystem] == first:  # its stock leaves room for a part that runs
            spares = kept_counts[first] = counts[columns[first]]
            zobrist += np.uint64(spares) * hash_changes[first]
            room, mixing, first = room - spares, mixing and not spares, first + 1
        surplus = _missing_installed(options, block, subsystem, counts, spares)
    for gene in range(np.uint32(first), np.uint32(encoding.empty_gene[subsystem])):
        count = counts[columns[gene]]
        kept = min(count, room)
        kept_counts[gene] = kept
        surplus += count - kept
        zobrist += np.uint64(kept) * hash_changes[gene]
        room -= kept
        if not mixing and kept:
            room = 0
    option = find(options, zobrist)
    block.design[0, subsystem] = option if option != NO_OPTION else _new_option(options, subsystem, block.kept)
    return surplus


def _missing_installed(options: Options, block: Block, subsystem: int, counts: Ints, spares: int) -> int:
    """An installed unit may be one of the spares."""
    encoding, missing = options.encoding, 0
    for gene in range(encoding.first_gene[subsystem], encoding.empty_gene[subsystem]):
        count = counts[block.column[gene]]
        missing += max(0, encoding.kept[gene] - count - (spares if count else 0))
    return missing


def _new_option(options: Options, subsystem: int, kept: Ints) -> int:
    encoding, genes, size = options.encoding, options.new_genes, 0
    for gene in range(encoding.first_gene[subsystem], encoding.empty_gene[subsystem]):
        for _ in range(kept[gene]):
            genes[size] = gene
            size += 1
    for position in range(size, encoding.n_max[subsystem]):
        genes[position] = encoding.empty_gene[subsystem]
    return add_option(options, subsystem, genes[0])


@inline
def _violation(scoring: Scoring, sizes: Floats, violations: Floats) -> float:
    """Each missing part or undefined formula counts 1, and each broken limit its excess as a share of its size.

    Returns the total, and notes the limits' and the formulas' own in `violations`.
    """
    total = faults(scoring)
    for limit in range(len(sizes)):
        violations[limit] = excess(scoring, limit) / sizes[limit] if excess(scoring, limit) > 0.0 else 0.0
        total += violations[limit]
    first = len(violations) - len(scoring.formulas)
    for formula in range(len(scoring.formulas)):
        violations[first + formula] = 0.0 if math.isfinite(scoring.slots[scoring.formulas[formula]]) else 1.0
    return total
