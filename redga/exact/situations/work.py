"""The work that a proof may do before it is refused. It is counted and not timed, so every machine refuses alike."""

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
        """`pareto.best_layers`. It takes the longer the more rows it keeps, so it is paid for at each of its checks."""
        self.spend(keys.size * _SORTING * layers)
        rows = best_layers(keys, self.deadline, layers)
        self.spend(keys.size * len(rows) / _COMPARED_AT_ONCE / 2)
        return rows

    def best_rows(self, columns: Array, requirements: Requirements) -> Array:
        """Of options or partial designs: those that no others can stand in for."""
        return self.best_layers(columns @ requirements.key_weights.T, requirements.criteria.designs_wanted)
