"""A good design at once, so that a proof that is cut short still has one."""

import numpy as np

from redga.exact.knapsack.core import Core
from redga.exact.pareto import Array

_MOST_REPAIRS = 300
_MOST_IMPROVEMENTS = 100


def greedy_design(core: Core) -> Array | None:
    """Rows of the core: the Lagrangian solution, repaired and then improved by one exchange at a time."""
    picks = core.starts.copy()
    if not _repair(core, picks):
        return None
    for _ in range(_MOST_IMPROVEMENTS):
        changes, overruns = _exchanges(core, picks)
        gains = np.where((overruns <= 0).all(axis=1), -changes, 0.0)
        option = gains.argmax()
        if gains[option] <= 0:
            break
        picks[core.owners[option]] = option
    return picks


def _repair(core: Core, picks: Array) -> bool:
    """Exchange options until every limit is met, removing the most violation for the reduced cost each time."""
    penalties = 1 / np.where(core.spreads[1:] > 0, core.spreads[1:], 1.0)
    # Added to every exchange's cost, so that a free one does not win by removing next to nothing.
    toll = core.reduced_costs.mean() / 100 or 1.0
    for _ in range(_MOST_REPAIRS):
        overrun = core.values[picks, 1:].sum(axis=0) - core.caps
        if (overrun <= 0).all():
            return True
        _, overruns = _exchanges(core, picks)
        removed = (np.maximum(overrun, 0.0) - np.maximum(overruns, 0.0)) @ penalties
        costs = np.maximum(core.reduced_costs - core.reduced_costs[picks][core.owners], 0.0) + toll
        option = (removed / costs).argmax()
        if removed[option] > 0:
            picks[core.owners[option]] = option
        else:
            penalties[overrun > 0] *= 2  # to break out of a local minimum
    return False


def _exchanges(core: Core, picks: Array) -> tuple[Array, Array]:
    """For each option, were it exchanged in: the objective's change, and how far each limit would be overrun."""
    picked = core.values[picks]
    changes = core.values - picked.take(core.owners, axis=0)
    return changes[:, 0], changes[:, 1:] + (picked[:, 1:].sum(axis=0) - core.caps)
