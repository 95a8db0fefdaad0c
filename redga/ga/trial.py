"""Trials of either algorithm."""

import threading
import time
from collections.abc import Callable
from typing import Any

from redga.compiler import compiled
from redga.ga.encoding import decode
from redga.ga.search import EVALUATIONS, HISTORY_LENGTH, TIME_IS_UP, Search, restart
from redga.ga.settings import Improvement, Outcome, Settings
from redga.model.problem import Problem


def _algorithm(name: str) -> tuple[Callable[..., tuple[Any, ...]], Callable[..., None]]:
    if name == "paper":
        from redga.ga.paper import loop as paper

        return paper.prepare, paper.paper_loop
    from redga.ga.memetic import loop as memetic

    return memetic.prepare, memetic.memetic_loop


class Searcher:
    """Runs trials of one problem, one at a time. They share buffers, but each depends on its seed alone."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        prepare, loop = _algorithm(settings.algorithm)
        arguments = prepare(problem, settings)
        self.problem = problem
        self.time_limit = settings.time_limit
        self.search: Search = arguments[0]
        self.kernel = compiled(loop, *arguments, title=f"the {settings.algorithm} GA")

    def run(self, seed: int) -> Outcome:
        started, search = time.perf_counter(), self.search
        restart(search, seed)
        timer = threading.Timer(self.time_limit or 0, search.counters.put, (TIME_IS_UP, 1))
        if self.time_limit:
            timer.start()
        try:
            self.kernel()
        finally:
            timer.cancel()
            if self.time_limit:
                timer.join()  # or it could still go off in the next trial
        rows = search.history[: search.counters[HISTORY_LENGTH]].tolist()
        return Outcome(
            design=decode(self.problem, search.options.encoding, search.best_genes) if rows else None,
            history=[Improvement(int(generation), int(count), score) for generation, count, score in rows],
            evaluations=int(search.counters[EVALUATIONS]),
            seconds=time.perf_counter() - started,
        )
