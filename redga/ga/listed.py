"""The options of the subsystems that the model lists in full, in a table that a kernel can look them up in."""

from typing import NamedTuple

import numpy as np

from redga.ga.arrays import Flags, Floats, Words
from redga.ga.encoding import Encoding
from redga.model.listing import Listing, listing_of
from redga.model.problem import Problem


class Listed(NamedTuple):
    is_listed: Flags  # by subsystem
    # By option, in the order of their Zobrist hashes.
    hashes: Words
    columns: Floats


def new_listed(problem: Problem, encoding: Encoding) -> Listed:
    is_listed = np.array([problem.is_listed(subsystem) for subsystem in problem.subsystems], np.bool_)
    hashes, columns = [np.zeros(0, np.uint64)], [np.zeros((0, problem.ledger.first_term))]
    for index in np.flatnonzero(is_listed).tolist():
        listing = listing_of(problem, problem.subsystems[index])
        genes = slice(encoding.first_gene[index], encoding.empty_gene[index] + 1)
        rows, counts = np.arange(len(listing.counts)), listing.counts
        if encoding.spare_gene[index] != encoding.empty_gene[index]:
            rows, counts = _by_spare_genes(listing)
        counts = np.column_stack([counts, encoding.n_max[index] - counts.sum(axis=1)])
        hashes.append(counts[:, encoding.component[genes]].astype(np.uint64) @ encoding.zobrist[genes])
        columns.append(listing.columns[rows])
    order = np.argsort(np.concatenate(hashes))
    return Listed(is_listed, np.concatenate(hashes)[order], np.vstack(columns)[order])


def _by_spare_genes(listing: Listing) -> tuple[np.ndarray, np.ndarray]:
    """Each row, for each number of spare genes that asks for its split, and the counts of the genes then."""
    rows, gene_counts = [], []
    counts, spares = listing.counts.tolist(), listing.spares.tolist()
    for row, filling in enumerate(counts):
        # A filling's splits are side by side, with the fewest spares first.
        fewest = spares[row - 1] + 1 if row and counts[row - 1] == filling else 0
        is_last = counts[row + 1 : row + 2] != [filling]
        most = max(0, sum(filling) - 1) if is_last and sum(filling) == max(filling) else spares[row]
        for spare_genes in range(fewest, most + 1):
            rows.append(row)
            gene_counts.append([*(count and count - spare_genes for count in filling), spare_genes])
    return np.array(rows, np.intp), np.array(gene_counts, np.int64).reshape(-1, listing.counts.shape[1] + 1)


def listed_row(listed: Listed, zobrist: np.uint64) -> int:
    """By bisection; -1 for a filling that is not feasible."""
    low, high = 0, len(listed.hashes)
    while low < high:
        middle = (low + high) >> 1
        if listed.hashes[middle] < zobrist:
            low = middle + 1
        else:
            high = middle
    return low if low < len(listed.hashes) and listed.hashes[low] == zobrist else -1
