"""The paper's integer encoding.

A subsystem is n_max genes in rising order. Its components are numbered from the most reliable down, and
the number after them marks an empty position. Numbers run on from one subsystem to the next, so a gene
indexes the arrays here directly.
"""

from typing import NamedTuple

import numpy as np

from redga.ga.rng import Array, below, scramble
from redga.model.design import Design
from redga.model.problem import Problem, Subsystem

# The columns of Encoding.subsystems.
K, N_MAX, FIRST, EMPTY = range(4)
# The columns of Encoding.parts.
WORKS, FAILS, STOCK, FIRST_AMOUNT = range(4)


class Encoding(NamedTuple):
    subsystems: Array
    parts: Array  # one row for each gene
    marks: Array  # a random word for each gene; their sum identifies a multiset of genes
    mixing: bool


def _by_reliability(subsystem: Subsystem) -> list[int]:
    parts = subsystem.components
    return sorted(range(len(parts)), key=lambda index: (parts[index].unreliability, -parts[index].reliability))


def encode(problem: Problem) -> Encoding:
    subsystems, parts = [], list[list[float]]()
    for subsystem in problem.subsystems:
        first, stock = len(parts), subsystem.stock
        for index in _by_reliability(subsystem):
            part = subsystem.components[index]
            parts.append([part.reliability, part.unreliability, stock[index], *part.amounts])
        subsystems.append([subsystem.k, subsystem.n_max, first, len(parts)])
        parts.append([0.0] * len(parts[0]))
    marks = scramble(scramble(np.arange(1, len(parts) + 1, dtype=np.uint64)))
    return Encoding(np.array(subsystems, np.int64), np.array(parts, np.float64), marks, problem.mixing)


def decode(problem: Problem, encoding: Encoding, genes: Array) -> Design:
    design = []
    for subsystem, first, row in zip(
        problem.subsystems, encoding.subsystems[:, FIRST].tolist(), genes.tolist(), strict=True
    ):
        counts = [0] * len(subsystem.components)
        for rank, index in enumerate(_by_reliability(subsystem)):
            counts[index] = row[: subsystem.n_max].count(first + rank)
        design.append(tuple(counts))
    return tuple(design)


def draw_genes(encoding: Encoding, subsystem: int, genes: Array, rng: Array, alike: bool) -> None:
    """Between k and n_max components, each drawn uniformly (the paper's section 3.2), or all alike."""
    layout = encoding.subsystems[subsystem]
    size = layout[K] + below(rng, layout[N_MAX] - layout[K] + 1)
    for position in range(layout[N_MAX]):
        if position >= size:
            genes[position] = layout[EMPTY]
        elif alike and position:
            genes[position] = genes[0]
        else:
            genes[position] = layout[FIRST] + below(rng, layout[EMPTY] - layout[FIRST])


def normalize(encoding: Encoding, subsystem: int, genes: Array, favoured: int) -> None:
    """Sort the genes and drop any beyond the stock. Without mixing, all become the `favoured` component."""
    n_max, empty = encoding.subsystems[subsystem, N_MAX], encoding.subsystems[subsystem, EMPTY]
    for position in range(n_max):
        gene = genes[position]
        if gene != empty and not encoding.mixing and favoured != empty:
            gene = favoured
        copies = 0
        for earlier in range(position):
            copies += genes[earlier] == gene
        if copies >= encoding.parts[gene, STOCK]:
            gene = empty
        place = position
        while place > 0 and genes[place - 1] > gene:
            genes[place] = genes[place - 1]
            place -= 1
        genes[place] = gene
