"""The paper's integer encoding.

A subsystem is n_max genes in rising order. Its components are numbered from the most reliable down, and
the number after them marks an empty position. Numbers run on from one subsystem to the next, so a gene
indexes the arrays here directly.
"""

from typing import NamedTuple

import numpy as np

from redga.ga.arrays import Flags, Floats, Indices, Ints, Words
from redga.ga.rng import below, scramble
from redga.model.filling import Design
from redga.model.problem import Problem
from redga.model.subsystem import Subsystem


class Encoding(NamedTuple):
    # By subsystem.
    k: Ints
    n_max: Ints
    optional: Flags
    mixing: Flags
    first_gene: Ints
    empty_gene: Ints
    # By gene.
    component: Ints  # its index in the subsystem
    stock: Ints
    amounts: Floats  # by resource too
    zobrist: Words  # random words, whose sum is the Zobrist hash of a multiset of genes


def _by_reliability(subsystem: Subsystem) -> list[int]:
    parts = subsystem.components
    return sorted(range(len(parts)), key=lambda index: (parts[index].unreliability, -parts[index].reliability))


def encode(problem: Problem) -> Encoding:
    subsystems = problem.subsystems
    components, stocks, amounts = list[int](), list[int](), list[tuple[float, ...]]()
    first_genes, empty_genes = [], []
    for subsystem in subsystems:
        order, stock = _by_reliability(subsystem), subsystem.stock
        first_genes.append(len(components))
        empty_genes.append(len(components) + len(order))
        components += [*order, len(order)]
        stocks += [*(stock[index] for index in order), 0]
        amounts += [*(subsystem.components[index].amounts for index in order), (0.0,) * len(problem.resources)]
    return Encoding(
        k=np.array([subsystem.k for subsystem in subsystems], np.int64),
        n_max=np.array([subsystem.n_max for subsystem in subsystems], np.int64),
        optional=np.array([subsystem.optional for subsystem in subsystems], np.bool_),
        mixing=np.array([subsystem.may_mix(problem.mixing) for subsystem in subsystems], np.bool_),
        first_gene=np.array(first_genes, np.int64),
        empty_gene=np.array(empty_genes, np.int64),
        component=np.array(components, np.int64),
        stock=np.array(stocks, np.int64),
        amounts=np.array(amounts, np.float64),
        zobrist=scramble(scramble(np.arange(1, len(components) + 1, dtype=np.uint64))),
    )


def genes_of(encoding: Encoding, design: Design) -> Indices:
    """A row for each subsystem. The design must keep to each n_max."""
    genes = np.zeros((len(design), encoding.n_max.max()), np.uint32)
    for subsystem, counts in enumerate(design):
        first, empty = encoding.first_gene[subsystem], encoding.empty_gene[subsystem]
        filled = [gene for gene in range(first, empty) for _ in range(counts[encoding.component[gene]])]
        genes[subsystem] = filled + [empty] * (genes.shape[1] - len(filled))
    return genes


def design_of(encoding: Encoding, genes: Indices) -> Design:
    components, design = encoding.component.tolist(), []
    for row, n_max, empty in zip(genes.tolist(), encoding.n_max.tolist(), encoding.empty_gene.tolist(), strict=True):
        counts = [0] * components[empty]
        for gene in row[:n_max]:
            if gene != empty:
                counts[components[gene]] += 1
        design.append(tuple(counts))
    return tuple(design)


def draw_genes(encoding: Encoding, subsystem: int, genes: Indices, rng: Words, alike: bool) -> None:
    """Between k and n_max components, each drawn uniformly (the paper's section 3.2), or all alike.

    For an optional subsystem, none at all is one more size.
    """
    k, n_max = encoding.k[subsystem], encoding.n_max[subsystem]
    first, empty = encoding.first_gene[subsystem], encoding.empty_gene[subsystem]
    size = k + below(rng, n_max - k + (2 if encoding.optional[subsystem] else 1))
    if size > n_max:
        size = 0
    for position in range(n_max):
        if position >= size:
            genes[position] = empty
        elif alike and position:
            genes[position] = genes[0]
        else:
            genes[position] = first + below(rng, empty - first)


def normalize(encoding: Encoding, subsystem: int, genes: Indices, favoured: int) -> None:
    """Sort the genes and drop any beyond the stock. Without mixing, all become the `favoured` component."""
    n_max, empty = encoding.n_max[subsystem], encoding.empty_gene[subsystem]
    unify = not encoding.mixing[subsystem] and favoured != empty
    for position in range(n_max):
        gene = favoured if unify and genes[position] != empty else genes[position]
        stock = encoding.stock[gene]
        # The genes before this one are sorted, so its copies lie just before its place.
        place = position
        while place > 0 and genes[place - 1] > gene:
            place -= 1
        if stock == 0 or (place >= stock and genes[place - stock] == gene):
            gene, place = empty, position
        for later in range(position, place, -1):
            genes[later] = genes[later - 1]
        genes[place] = gene
