"""Which of a subsystem's parts are worth having, and how good each can be at the most."""

import numpy as np

from redga.exact.pareto import Array
from redga.model.subsystem import Subsystem

# Stands in for -log 0. The chance that it leaves is far below any float.
_PERFECT = 1e6
# A strength is raised to this, so that the chance of working can be divided by.
_WEAKEST = 1e-9
_HALVINGS = 24


def dependent_copies(subsystem: Subsystem) -> Array | None:
    """The law's `copies`, unless they are just those of parts that fail independently."""
    return np.array(subsystem.law.copies) if subsystem.variety_pays else None


def useful_parts(subsystem: Subsystem, weights: Array, designs_wanted: int) -> list[int]:
    """Those that others cannot always replace, most reliable first. `weights` has rows on the resources.

    A *stand-in* is in full stock, is no less reliable in any number, supplies no less, and is no higher in any row.
    So it can replace the part in any filling, and so many stand-ins give so many designs that are as good. Where
    copies fail together, a stand-in must not be in the filling already, and up to n_max - 1 of them may be.
    """
    parts, stock = subsystem.components, subsystem.stock
    copies = dependent_copies(subsystem)
    keys = np.array([[part.hazard, -(part.capacity or 0.0)] for part in parts])
    keys = np.hstack([keys, np.array([part.amounts for part in parts]) @ weights.T])
    order: list[int] = np.lexsort(keys.T[::-1]).tolist()
    stand_ins_needed = designs_wanted
    if copies is not None:
        keys = np.hstack([keys, _too_few(subsystem, copies).reshape(len(parts), -1)])
        stand_ins_needed += subsystem.n_max - 1
    useful = []
    stand_ins, count = np.empty_like(keys), 0
    for index in order:
        if parts[index].installed:  # its units are not all alike, as some are paid for
            useful.append(index)
        elif np.count_nonzero((stand_ins[:count] <= keys[index]).all(axis=1)) < stand_ins_needed:
            useful.append(index)
            if stock[index] == subsystem.n_max:
                stand_ins[count] = keys[index]
                count += 1
    return useful


def ideal_strengths(subsystem: Subsystem, copies: Array | None) -> Array:
    """For each part, -log of the unreliability of an independent part that is no less reliable in any number."""
    if copies is None:
        works = np.array([part.reliability for part in subsystem.components])
        fails = np.array([part.unreliability for part in subsystem.components])
        with np.errstate(divide="ignore"):
            return np.asarray(np.where(fails < 0.5, -np.log(fails), -np.log1p(-works)).clip(_WEAKEST, _PERFECT))
    too_few = _too_few(subsystem, copies)
    low, high = np.full(len(copies), _WEAKEST), np.full(len(copies), _PERFECT)
    for _ in range(_HALVINGS):
        middle = np.sqrt(low * high)
        ideal = _binomials(-np.expm1(-middle), np.exp(-middle), subsystem.n_max, too_few.shape[2])
        is_enough = (_too_few(subsystem, ideal) <= too_few).all(axis=(1, 2))
        low, high = np.where(is_enough, low, middle), np.where(is_enough, middle, high)
    return high


def _too_few(subsystem: Subsystem, copies: Array) -> Array:
    """By part, count and j: the chance that at most j work, for each j that is below the count and may fall short."""
    numbers = subsystem.k if subsystem.demand is None else subsystem.n_max
    return np.tril(copies[:, :, :numbers].cumsum(axis=2), -1)


def _binomials(works: Array, fails: Array, most: int, numbers: int) -> Array:
    """By part, count up to `most` and j below `numbers`: the chance that exactly j independent copies work."""
    table = np.zeros((len(works), most + 1, numbers))
    table[:, 0, 0] = 1.0
    for count in range(most):
        table[:, count + 1] = table[:, count] * fails[:, None]
        table[:, count + 1, 1:] += table[:, count, :-1] * works[:, None]
    return table
