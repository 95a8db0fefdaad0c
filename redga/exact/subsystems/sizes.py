"""A filling's columns, as a constant and an amount for each part. With sum() or max(), both may depend on its size."""

from typing import NamedTuple

import numpy as np

from redga.exact.formulas.linear import COLUMNS, CONSTANT, term_forms
from redga.exact.pareto import Array
from redga.exact.subsystems.fillings import amounts_of
from redga.model.ledger import FIRST_RESOURCE
from redga.model.problem import Problem
from redga.model.subsystem import Subsystem


class SizedColumns(NamedTuple):
    """By band of the number of parts added to those that are kept. The hazard is left at 0."""

    fewest: Array
    most: Array
    constants: Array  # by band and column
    each: Array  # by band, part and column; it has one band if they are all alike

    def of(self, counts: Array) -> Array:
        bands = self.most.searchsorted(counts.sum(axis=1))
        columns = self.constants[bands]
        if len(self.each) == 1:
            return np.asarray(columns + counts @ self.each[0])
        for band in np.unique(bands).tolist():
            columns[bands == band] += counts[bands == band] @ self.each[band]
        return np.asarray(columns)

    def outline(self) -> Array:
        """Rows of columns. Any filling's lie in their convex hull, and in the lattice of their whole multiples."""
        sizes = self.most.tolist()
        if len(self.each) == 1:
            sizes = sorted({int(self.fewest[0]), min(int(self.fewest[0]) + 1, sizes[-1]), sizes[-1]})
        rows = []
        for size in sizes:
            band = self.most.searchsorted(size)
            each = self.each[band % len(self.each)]
            rows += [self.constants[band] + size * each, self.constants[band] + (size - 1) * each[0] + each]
        return np.vstack(rows)


def size_forms(problem: Problem) -> Array | None:
    """`term_forms` by size, from 1 up; None unless every term is linear at every size."""
    most = max(subsystem.n_max for subsystem in problem.subsystems)
    by_size = []
    for size in range(1, most + 1):
        if (forms := term_forms(problem.ledger, size)) is None:
            return None
        by_size.append(forms)
    return np.array(by_size)


def sized_columns(subsystem: Subsystem, parts: list[int], by_size: Array) -> SizedColumns:
    """For these of its parts. A band has one size, unless there is a demand and the size makes no difference."""
    kept = sum(subsystem.kept)
    sizes = np.arange(max(subsystem.fewest_if_built - kept, 1), subsystem.n_max - kept + 1)
    forms = by_size[kept + sizes - 1]
    is_defined = ~np.isnan(forms).any(axis=(1, 2))
    sizes, forms = sizes[is_defined], forms[is_defined]
    amounts = np.array([subsystem.components[part].amounts for part in parts], float)
    (of_kept,) = amounts_of(subsystem, np.array([subsystem.kept]))
    slopes = forms[:, :, COLUMNS][:, :, FIRST_RESOURCE : FIRST_RESOURCE + len(of_kept)].transpose(0, 2, 1)
    constants = forms[:, :, CONSTANT] + of_kept @ slopes
    rises = np.diff(constants, axis=0)
    is_even = np.allclose(rises, rises[:1], rtol=1e-14, atol=0.0) and (slopes == slopes[:1]).all()
    if len(sizes) < 2 or not (is_even and is_defined.all()):
        return SizedColumns(sizes, sizes, constants, amounts.reshape(len(parts), len(of_kept)) @ slopes)
    rise = (constants[-1] - constants[0]) / (len(sizes) - 1)
    each = amounts.reshape(len(parts), len(of_kept)) @ slopes[:1] + rise
    constants -= sizes[:, None] * rise
    if subsystem.demand is None:
        return SizedColumns(sizes, sizes, constants, each)
    return SizedColumns(sizes[:1], sizes[-1:], constants[:1], each)
