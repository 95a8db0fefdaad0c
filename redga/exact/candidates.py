"""Designs by enumeration, for the front and for problems that are not separable."""

import math
from collections.abc import Callable, Iterator

from redga.exact.budget import Deadline
from redga.exact.criteria import Criteria
from redga.exact.enumeration import Designs, feasible_slots, series_designs
from redga.exact.network import NetworkSearch, require_small
from redga.exact.options import Options, list_options, worth_keeping
from redga.exact.pareto import Array
from redga.model.problem import Problem


class Candidates:
    def __init__(self, problem: Problem, criteria: Criteria, deadline: Deadline) -> None:
        require_small(problem)
        self.problem, self.criteria, self.deadline = problem, criteria, deadline
        self.options: list[Options] = [
            options.only(worth_keeping(options.columns, criteria, deadline))
            for options in list_options(problem, criteria, deadline)
        ]

    def batches(self, to_beat: Callable[[], float] = lambda: math.inf) -> Iterator[tuple[Designs, Array]]:
        """Feasible designs with their ledgers. One left out is dominated, or no better than `to_beat()`."""
        arguments = self.problem, self.criteria, self.options, self.deadline
        if not all(len(options.parts) for options in self.options):
            return
        batches = [series_designs(*arguments)] if self.problem.is_series else NetworkSearch(*arguments).designs(to_beat)
        for designs in batches:
            yield feasible_slots(self.problem, designs)
