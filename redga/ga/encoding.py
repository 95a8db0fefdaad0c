"""The paper's integer encoding.

A subsystem is n_max genes in rising order. Its components are numbered from the most reliable down, and
the number after them marks an empty position. Numbers run on from one subsystem to the next, so a gene
indexes the arrays here directly.

Where the search chooses how many parts wait, a subsystem has one more gene, its first: a spare of the running type.
"""

from typing import NamedTuple

import numpy as np

from redga.compiler import rare
from redga.ga.arrays import Flags, Floats, Indices, Ints, Words
from redga.ga.rng import below, scramble
from redga.model.filling import Design, Split
from redga.model.problem import Problem
from redga.model.subsystem import Subsystem


class Encoding(NamedTuple):
    # By subsystem.
    k: Ints  # or n_min, if that is more
    n_max: Ints
    optional: Flags
    mixing: Flags
    first_gene: Ints
    empty_gene: Ints
    spare_gene: Ints  # the empty gene, where there is none
    needs_repair: Flags  # whether it has a spare gene, or installed parts that must stay
    # By gene.
    component: Ints  # its index in the subsystem
    stock: Ints
    kept: Ints
    installed: Ints
    amounts: Floats  # by resource too
    installed_amounts: Floats
    zobrist: Words  # random words, whose sum is the Zobrist hash of a multiset of genes


def _by_reliability(subsystem: Subsystem) -> list[int]:
    parts = subsystem.components
    return sorted(range(len(parts)), key=lambda index: (parts[index].unreliability, -parts[index].reliability))


def chooses_split(problem: Problem, subsystem: Subsystem) -> bool:
    return subsystem.redundancy in ("either", "mixed") and problem.is_listed(subsystem)


class _Gene(NamedTuple):
    component: int
    stock: int
    amounts: tuple[float, ...]
    installed_amounts: tuple[float, ...]
    kept: int = 0
    installed: int = 0


def _genes(problem: Problem, subsystem: Subsystem) -> list[_Gene]:
    parts, stock, nothing = subsystem.components, subsystem.stock, (0.0,) * len(problem.resources)
    genes = [_Gene(len(parts), subsystem.n_max - 1, nothing, nothing)] if chooses_split(problem, subsystem) else []
    for index in _by_reliability(subsystem):
        part = parts[index]
        unpaid = tuple(0.0 if place in subsystem.paid else amount for place, amount in enumerate(part.amounts))
        genes.append(_Gene(index, stock[index], part.amounts, unpaid, subsystem.kept[index], part.installed))
    return [*genes, _Gene(len(genes), 0, nothing, nothing)]


def encode(problem: Problem) -> Encoding:
    subsystems = problem.subsystems
    by_subsystem = [_genes(problem, subsystem) for subsystem in subsystems]
    genes = [gene for own in by_subsystem for gene in own]
    sizes = np.array(list(map(len, by_subsystem)), np.int64)
    ends = sizes.cumsum()
    has_spare_gene = np.array([chooses_split(problem, subsystem) for subsystem in subsystems], np.bool_)
    components, stock, amounts, installed_amounts, kept, installed = zip(*genes, strict=True)
    return Encoding(
        k=np.array([subsystem.fewest_if_built for subsystem in subsystems], np.int64),
        n_max=np.array([subsystem.n_max for subsystem in subsystems], np.int64),
        optional=np.array([subsystem.optional for subsystem in subsystems], np.bool_),
        mixing=np.array([subsystem.may_mix(problem.mixing) for subsystem in subsystems], np.bool_),
        first_gene=ends - sizes,
        empty_gene=ends - 1,
        spare_gene=np.where(has_spare_gene, ends - sizes, ends - 1),
        needs_repair=has_spare_gene | np.array([any(subsystem.kept) for subsystem in subsystems]),
        component=np.array(components, np.int64),
        stock=np.array(stock, np.int64),
        kept=np.array(kept, np.int64),
        installed=np.array(installed, np.int64),
        amounts=np.array(amounts, np.float64),
        installed_amounts=np.array(installed_amounts, np.float64),
        zobrist=scramble(scramble(np.arange(1, len(genes) + 1, dtype=np.uint64))),
    )


def genes_of(encoding: Encoding, design: Design) -> Indices:
    """A row for each subsystem. The design must keep to each n_max."""
    genes = np.zeros((len(design), encoding.n_max.max()), np.uint32)
    for subsystem, filling in enumerate(design):
        first, empty = encoding.first_gene[subsystem], encoding.empty_gene[subsystem]
        spares = filling.spares if isinstance(filling, Split) and encoding.spare_gene[subsystem] != empty else 0
        counts = [*(count and count - spares for count in filling), spares]
        filled = [gene for gene in range(first, empty) for _ in range(counts[encoding.component[gene]])]
        genes[subsystem] = filled + [empty] * (genes.shape[1] - len(filled))
    return genes


def design_of(encoding: Encoding, genes: Indices, problem: Problem) -> Design:
    components, design = encoding.component.tolist(), []
    for subsystem, row, empty in zip(problem.subsystems, genes.tolist(), encoding.empty_gene.tolist(), strict=True):
        counts = [0] * components[empty]
        for gene in row[: subsystem.n_max]:
            if gene != empty:
                counts[components[gene]] += 1
        design.append(_with_spares(subsystem, counts) if len(counts) > len(subsystem.components) else tuple(counts))
    return tuple(design)


def _with_spares(subsystem: Subsystem, counts: list[int]) -> Split:
    """The last count is of spare genes. They ask for the first split that has as many spares, or else the last."""
    *running, spare_genes = counts
    filling = [count and count + spare_genes for count in running]
    allowed = subsystem.spare_counts(filling)
    return Split(filling, next((spares for spares in allowed if spares >= spare_genes), allowed[-1]))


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
    if encoding.needs_repair[subsystem]:
        _repair(encoding, subsystem, genes, favoured)
        unify = False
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


@rare
def _repair(encoding: Encoding, subsystem: int, genes: Indices, favoured: int) -> None:
    """Put back the installed parts that are missing, and make the rest alike where spares or the rules need that."""
    n_max, empty, spare = encoding.n_max[subsystem], encoding.empty_gene[subsystem], encoding.spare_gene[subsystem]
    spares = _copies(genes, n_max, spare) if spare != empty else 0
    for position in range(n_max):
        if (favoured == empty) | (favoured == spare):
            favoured = genes[position]
    for gene in range(encoding.first_gene[subsystem], empty):
        if encoding.kept[gene]:
            favoured = gene
    if (spares or not encoding.mixing[subsystem]) and favoured != empty:
        for position in range(n_max):
            if genes[position] != empty and genes[position] != spare:
                genes[position] = favoured
    for gene in range(encoding.first_gene[subsystem], empty):
        # An installed unit may be one of the spares.
        for _ in range(encoding.kept[gene] - _copies(genes, n_max, gene) - spares):
            genes[_least_missed(encoding, genes, n_max, empty)] = gene


def _copies(genes: Indices, n_max: int, gene: int) -> int:
    count = 0
    for position in range(n_max):
        count += genes[position] == gene
    return count


def _least_missed(encoding: Encoding, genes: Indices, n_max: int, empty: int) -> int:
    """An empty position, or else the last that holds a part which need not stay."""
    place = 0
    for position in range(n_max):
        if genes[position] == empty:
            return position
        if _copies(genes, n_max, genes[position]) > encoding.kept[genes[position]]:
            place = position
    return place
