"""What a search over situations reports to."""

from collections.abc import Sequence

import numpy as np

from redga.exact.budget import Deadline
from redga.exact.incumbent import Incumbent
from redga.exact.pareto import Array
from redga.exact.situations.requirements import Requirements
from redga.exact.subsystems.options import Designs, Options, design_of


class Outlasted(Exception):
    """A longer life has been found, so the search must begin again at a later time."""


class Judge:
    """Brings designs to the incumbent, where the model has the last word, and keeps the caps up to date."""

    def __init__(
        self, incumbent: Incumbent, requirements: Requirements, options: Sequence[Options], deadline: Deadline
    ) -> None:
        self.incumbent = incumbent
        self.requirements = requirements
        self.options = options
        self.deadline = deadline
        self.first_score = incumbent.score

    @property
    def caps(self) -> Array:
        return self.requirements.caps(self.incumbent.score)

    def offer(self, designs: Designs) -> None:
        designs, totals, _ = self.requirements.feasible(designs)
        for row in np.argsort(totals, kind="stable").tolist():
            if totals[row] > self.caps[0]:
                break
            self.incumbent.offer(design_of(self.options, designs, row))
            if self.requirements.time_to_outlast is not None and self.incumbent.score < self.first_score:
                raise Outlasted
            self.deadline.check()

    def raise_bound(self, total: float) -> None:
        """No design that is still wanted has a lower total for its goal."""
        self.incumbent.raise_bound(min(self.requirements.score_of(total), self.incumbent.score))
