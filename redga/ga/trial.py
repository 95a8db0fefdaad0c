"""Trials of either algorithm."""

import threading
from collections.abc import Callable

from redga.ga.search import Search, bind, outcome_of, restart
from redga.ga.settings import Outcome, Settings, require_support
from redga.model.problem import Problem


def _prepare(problem: Problem, settings: Settings) -> tuple[Search, Callable[[], None]]:
    """A search's state, and the kernel that runs one trial on it."""
    if settings.algorithm == "paper":
        from redga.ga.paper import loop as paper

        require_support(problem, settings.algorithm)
        search, *others = paper.prepare(problem, settings)
        return search, bind(paper.paper_loop, search, *others, title="the paper GA")
    if problem.is_tuned:
        from redga.ga.tuned import loop as tuned

        search, *tuners = tuned.prepare(problem, settings)
        return search, bind(tuned.tuned_loop, search, *tuners, title="the memetic GA for chosen reliabilities")
    from redga.ga.memetic import loop as memetic

    search, *operators = memetic.prepare(problem, settings)
    return search, bind(memetic.memetic_loop, search, *operators, title="the memetic GA")


class Searcher:
    """Runs trials of one problem, one at a time. They share buffers, but each depends on its seed alone."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        self.problem = problem
        self.time_limit = settings.time_limit
        self.search, self.kernel = _prepare(problem, settings)

    def run(self, seed: int) -> Outcome:
        restart(self.search, seed)
        timer = threading.Timer(self.time_limit or 0, self._call_time)
        if self.time_limit:
            timer.start()
        try:
            self.kernel()
        finally:
            timer.cancel()
            if self.time_limit:
                timer.join()  # or it could still go off in the next trial
        return outcome_of(self.search, self.problem)

    def _call_time(self) -> None:
        self.search.progress.time_is_up = True
