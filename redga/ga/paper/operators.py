"""Selection, crossover and mutation, as in the paper's sections 3.4 and 3.5."""

import math
from typing import NamedTuple

import numpy as np

from redga.compiler import inline
from redga.compiler.vectors import COMPARE_BLOCK, differing_columns, trailing_zeros
from redga.ga.arrays import Indices, Ints, Words
from redga.ga.encoding import Encoding
from redga.ga.options import NO_OPTION, Options, add_option, find, replaced
from redga.ga.rng import random_bits, scaled, uniform

_GAPS = 1024


class Crossover(NamedTuple):
    """Scratch space."""

    differing: Indices  # the subsystems in which the parents differ
    from_father: Ints  # for each block of a subsystem's positions, a bit for each that the father fills


class Mutation(NamedTuple):
    """Rather than toss a coin at each position, mutation draws the gap to the next one that changes."""

    gaps: Indices  # quantiles of the geometric distribution
    # By position in the whole vector.
    subsystem: Indices
    place: Indices  # in its subsystem
    first_gene: Indices
    choices: Indices


def new_crossover(options: Options) -> Crossover:
    blocks = options.genes.shape[1] // COMPARE_BLOCK
    return Crossover(np.zeros(len(options.encoding.n_max), np.uint32), np.zeros(blocks, np.int64))


def new_mutation(encoding: Encoding, rate: float) -> Mutation:
    subsystem = np.repeat(np.arange(len(encoding.n_max)), encoding.n_max)
    with np.errstate(divide="ignore", over="ignore"):
        gaps = np.log((np.arange(_GAPS) + 0.5) / _GAPS) / -abs(np.log1p(-rate))
    return Mutation(
        gaps=np.minimum(gaps, len(subsystem)).astype(np.uint32),
        subsystem=subsystem.astype(np.uint32),
        place=np.concatenate([np.arange(n_max, dtype=np.uint32) for n_max in encoding.n_max]),
        first_gene=encoding.first_gene[subsystem].astype(np.uint32),
        choices=(encoding.empty_gene - encoding.first_gene)[subsystem].astype(np.uint32),
    )


@inline
def select_rank(rng: Words, population: int) -> int:
    """The rank closest to U squared, for U uniform between 1 and the root of the population; 0 is the best."""
    draw = 1.0 + uniform(rng) * (math.sqrt(population) - 1.0)
    return int(draw * draw - 0.5)


@inline
def cross(options: Options, crossover: Crossover, mother: Indices, father: Indices, child: Indices, rng: Words) -> None:
    """Keep the genes that the parents share, and take each other one from either, at even odds."""
    count = np.uint64(0)
    for subsystem in range(len(child)):  # listing the differences first spares a branch that is hard to predict
        mothers, fathers = mother[subsystem], father[subsystem]
        child[subsystem] = mothers
        crossover.differing[count] = subsystem
        count += np.uint64(mothers != fathers)
    for place in range(count):
        at = crossover.differing[place]
        child[at] = _cross_options(options, crossover.from_father, int(at), mother[at], father[at], rng)


@inline
def _cross_options(options: Options, from_father: Ints, subsystem: int, mother: int, father: int, rng: Words) -> int:
    genes, words = options.genes, options.encoding.zobrist
    zobrist = options.hashes[mother]
    for block in range(len(from_father)):
        pending = differing_columns(genes, mother, father, COMPARE_BLOCK * block) & random_bits(rng)
        from_father[block] = pending
        while pending:
            position = np.uint64(COMPARE_BLOCK * block + trailing_zeros(pending))
            zobrist += words[genes[father, position]] - words[genes[mother, position]]
            pending &= pending - 1
    option = find(options, zobrist)
    if option != NO_OPTION:
        return option
    for place in range(len(options.new_genes)):
        is_fathers = (from_father[place // COMPARE_BLOCK] >> (place % COMPARE_BLOCK)) & 1
        options.new_genes[place] = genes[father if is_fathers else mother, place]
    return add_option(options, subsystem, options.new_genes[0])


@inline
def mutate(options: Options, mutation: Mutation, design: Indices, rng: Words) -> None:
    """Each position changes at the mutation rate: to empty or, at even odds, to any component."""
    previous_subsystem = -1
    original = design[0]
    bits = random_bits(rng)
    position = np.uint64(mutation.gaps[bits & (_GAPS - 1)])
    while position < np.uint64(len(mutation.subsystem)):
        subsystem = int(mutation.subsystem[position])
        choices = int(mutation.choices[position])
        new = mutation.first_gene[position] + min(scaled(bits, 2 * choices), choices)  # the empty gene is the last
        # Positions are those before this mutation, although each change sorts its subsystem again.
        option = design[subsystem]
        original = original if subsystem == previous_subsystem else option
        previous_subsystem = subsystem
        old = options.genes[original, mutation.place[position]]
        design[subsystem] = replaced(options, subsystem, option, old, new)
        bits = random_bits(rng)
        position += np.uint64(1 + mutation.gaps[bits & (_GAPS - 1)])
