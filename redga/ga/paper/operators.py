"""Selection, crossover and mutation, as in the paper's sections 3.4 and 3.5."""

import math
from typing import Any, NamedTuple

import numpy as np

from redga.compiler import inline
from redga.compiler.vectors import COMPARE_BLOCK, differing_columns, trailing_zeros
from redga.ga.encoding import EMPTY, FIRST, N_MAX, Encoding
from redga.ga.options import NO_OPTION, Options, find, from_draft, replaced
from redga.ga.rng import Array, random_bits, scaled, uniform

_GAPS = 1024


class Mutation(NamedTuple):
    """Rather than toss a coin at each position, mutation draws the gap to the next one that changes."""

    gaps: Array  # quantiles of the geometric distribution
    positions: Array  # for each position of the whole vector, its subsystem, place there, first gene and choices


def new_mutation(encoding: Encoding, rate: float) -> Mutation:
    layout = enumerate(encoding.subsystems.tolist())
    rows = [(index, place, at[FIRST], at[EMPTY] - at[FIRST]) for index, at in layout for place in range(at[N_MAX])]
    positions = np.array(rows, np.uint32)
    with np.errstate(divide="ignore", over="ignore"):
        gaps = np.log((np.arange(_GAPS) + 0.5) / _GAPS) / -abs(np.log1p(-rate))
    return Mutation(np.minimum(gaps, len(positions)).astype(np.uint32), positions)


@inline
def select_rank(rng: Array, population: int) -> int:
    """The rank closest to U squared, for U uniform between 1 and the root of the population; 0 is the best."""
    draw = 1.0 + uniform(rng) * (math.sqrt(population) - 1.0)
    return int(draw * draw - 0.5)


@inline
def crossover(options: Options, mother: Array, father: Array, child: Array, differing: Array, rng: Array) -> None:
    """Keep the genes that the parents share, and take each other one from either, at even odds."""
    count = np.uint64(0)
    for subsystem in range(len(child)):  # listing the differences first spares a branch that is hard to predict
        option, other = mother[subsystem], father[subsystem]
        child[subsystem], differing[count] = option, subsystem
        count += np.uint64(option != other)
    for place in range(count):
        at = differing[place]
        child[at] = _cross_subsystem(options, np.int64(at), mother[at], father[at], rng)


@inline
def _cross_subsystem(options: Options, subsystem: Any, mother: int, father: int, rng: Array) -> int:
    genes, marks, key = options.genes, options.encoding.marks, options.keys[mother]
    blocks, swaps = genes.shape[1] // COMPARE_BLOCK, options.swaps
    for block in range(blocks):
        swaps[block] = pending = differing_columns(genes, mother, father, COMPARE_BLOCK * block) & random_bits(rng)
        while pending:
            position = np.uint64(COMPARE_BLOCK * block + trailing_zeros(pending))
            key += marks[genes[father, position]] - marks[genes[mother, position]]
            pending &= pending - 1
    option: int = find(options, key)
    if option != NO_OPTION:
        return option
    for place in range(len(options.draft)):
        options.draft[place] = genes[
            father if swaps[place // COMPARE_BLOCK] >> place % COMPARE_BLOCK & 1 else mother, place
        ]
    return from_draft(options, subsystem, np.int64(options.draft[0]))  # type: ignore[no-any-return]


@inline
def mutate(options: Options, mutation: Mutation, design: Array, rng: Array) -> None:
    """Each position changes at the mutation rate: to empty or, at even odds, to any component."""
    current, original = np.int64(-1), design[0]
    bits = random_bits(rng)
    position = np.int64(mutation.gaps[bits & (_GAPS - 1)])
    while position < len(mutation.positions):
        row = mutation.positions[np.uint64(position)]
        subsystem, place, first, choices = row[0], row[1], row[2], np.int64(row[3])
        new = np.uint32(first + min(scaled(bits, 2 * choices), choices))
        # Positions are those before this mutation, although each change sorts its subsystem again.
        option = design[subsystem]
        current, original = np.int64(subsystem), original if subsystem == current else option
        old = options.genes[original, place]
        design[subsystem] = replaced(options, current, option, old, new)
        bits = random_bits(rng)
        position += 1 + mutation.gaps[bits & (_GAPS - 1)]
