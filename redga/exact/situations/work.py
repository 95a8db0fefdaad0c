"""The work that a proof may do before it is refused. It is counted and not timed, so every machine refuses alike."""

from collections.abc import Callable

import numpy as np

from redga.exact.budget import Deadline, TooLarge
from redga.exact.pareto import Array, best_layers
from redga.exact.situations.requirements import Requirements

# In steps on one number of an array. This is some ten seconds' worth.
MAX_WORK = 4e9
_SORTING = 60
_COMPARED_AT_ONCE = 40


class Work:
    def __init__(self, deadline: Deadline, most: float = MAX_WORK) -> None:
        self.deadline = deadline
        self.left = most

    def spend(self, steps: float) -> None:
        self.deadline.check()
        self.left -= steps
        if self.left < 0:
            raise TooLarge("too many designs are nearly as good as the best")

    def best_layers(self, keys: Array, layers: int) -> Array:
        """`pareto.best_layers`, whose time grows with the rows that it keeps."""
        tells_apart = np.ptp(keys, axis=0) > 0 if len(keys) else np.zeros(keys.shape[1], bool)
        keys = keys[:, tells_apart] if tells_apart.any() else keys[:, :1]
        self.spend((len(keys) + 1000) * keys.shape[1] * _SORTING * layers)
        rows = best_layers(keys, self.deadline, layers)
        self.spend(keys.size * len(rows) / _COMPARED_AT_ONCE / 2)
        return rows

    def best_rows(self, columns: Array, requirements: Requirements, in_series: bool = True) -> Array:
        """Of options or partial designs: those that no others can stand in for."""
        return self.best_layers(requirements.keys_of(columns, in_series), requirements.criteria.designs_wanted)


def watched(deadline: Deadline, watcher: Callable[[], None]) -> Deadline:
    """The same deadline, with one more watcher."""

    def watch() -> None:
        watcher()
        deadline.check()

    return Deadline(deadline.remaining, watch, deadline.patient)
