"""k out of n running units with repair, in the steady state, for many fillings at once.

These are the figures of `chain`, but only the number of failed units is followed, and not their types. So the work
grows with the square of the size, however many types are mixed.
"""

import math

import numpy as np

from redga.model.laws.chain import Array
from redga.model.laws.rules import Rules

_CELLS_AT_ONCE = 100_000


def counts_failures_only(rules: Rules) -> bool:
    """Whether the number of failed units decides the subsystem, and no unit's failure rate depends on the others."""
    return rules.repaired and rules.demand is None and rules.standby is None and not rules.common_cause


def by_number_failed(rules: Rules, counts: Array) -> Array:
    """Rows of the availability, the unavailability, and the outages in a unit of time. Each filling has k or more."""
    batches = 1 + len(counts) * int(counts.sum(axis=1).max()) // _CELLS_AT_ONCE
    return np.hstack([_steady_state(rules, batch) for batch in np.array_split(counts, batches)])


def _steady_state(rules: Rules, counts: Array) -> Array:
    """Units join one at a time. Sharing crews multiplies a state's odds by f / crews at each f above the crews."""
    ends = counts.cumsum(axis=1)
    sizes = ends[:, -1]
    figures = [(part.reliability, part.unreliability, part.rate) for part in rules.components]
    by_part = np.array([*figures, (1.0, 0.0, 0.0)]).T  # an empty place never fails
    failed = np.arange(sizes.max() + 1)[:, None]
    slowing = np.maximum(1.0, failed / (rules.crews or math.inf))

    # By number failed, then filling: the chance, and the chance times the failure rates of the units that still run.
    table = np.zeros((2, len(failed), len(counts)))
    chances, flows = table
    chances[0] = 1.0
    for place in range(len(failed) - 1):
        works, fails, rate = by_part[:, (ends <= place).sum(axis=1)]
        reached = table[:, : place + 2]
        one_more = reached[:, :-1] * (fails * slowing[1 : place + 2])
        reached[1] += rate * reached[0]
        reached *= works
        reached[:, 1:] += one_more
        reached /= reached[0].sum(axis=0)
    tolerated = sizes - rules.k
    is_up = failed <= tolerated
    outages = flows[tolerated, np.arange(len(counts))]
    return np.array([chances.sum(axis=0, where=is_up), chances.sum(axis=0, where=~is_up), outages])
