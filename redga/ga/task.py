"""What a user's algorithm is handed, and its trials."""

import math
import random
import threading
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from copy import deepcopy
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from redga.ga.arrays import Floats, Ints
from redga.ga.encoding import chooses_split, encode
from redga.ga.options import new_options
from redga.ga.row_scoring import constraint_names, new_block, score_block
from redga.ga.search import bind, new_search, outcome_of, restart
from redga.ga.settings import Outcome, Settings
from redga.ga.tuned.dials import new_dials
from redga.ga.tuned.row_scoring import score_tuned_block
from redga.model.arithmetic import TOLERANCE
from redga.model.problem import Problem


class _Totals(NamedTuple):
    score: Floats
    violation: Floats


class Scores(_Totals):
    """What `Task.evaluate` returns, with one entry for each design. It unpacks as `score, violation`.

    Attributes:
        score: Lower is better: the quantity that is minimised, -log of the reliability or availability, or the
            reciprocal of the mttf or life.
            A subsystem that breaks n_max or the rule on mixing is scored on the most reliable parts that fit.
        violation: 0 exactly when the design is feasible. Each part too many or too few adds 1, and each broken
            limit adds its excess as a share of the limit.
        violations: A row for each design, with a column for each of `Task.constraints`. Its sum is `violation`.
    """

    violations: Floats


class _TrialOver(BaseException):
    """Not an Exception, so that it passes through the handlers of the user's code and libraries."""


class _TrialOverInThread(_TrialOver, SystemExit, Exception):
    """A thread pool hands back only an Exception, and a bare thread ends in silence only on SystemExit."""


class Task:
    """One trial's problem and budget, as an algorithm registered with `redga.algorithm` sees them.

    A design is a row of counts, with one column for each part of each subsystem, in the problem file's order.
    Where spares are allowed, the counts stand for their most reliable split into running and waiting parts.
    Under `redundancy: either` or `mixed` another split can be better, as with `running_only` resources. Such a
    subsystem has one more column, its last: the spares, which are of the type that runs and are not in its count.

    Attributes:
        lower: The fewest that each column must hold: the installed parts that stay, and otherwise 0.
        upper: The most that each column may hold.
        r_lower, r_upper: The range of each column's reliability. They are equal where it is fixed.
        subsystem: The index of each column's subsystem.
        k: The fewest parts that each subsystem works with.
        n_min: The fewest parts that each subsystem may hold, if it is built.
        n_max: The most parts that each subsystem may hold.
        constraints: The name of each column of `Scores.violations`: each limit, such as `cost`; each subsystem's
            rules on its parts, such as `parts in pumps`; and for each formula, such as `size is defined`.
        problem: The `redga.Problem`, for heuristics that use the parts' data.
    """

    def __init__(self, searcher: "UserSearcher") -> None:
        search, block = searcher.search, searcher.block
        encoding = search.options.encoding
        self.problem = searcher.problem
        self.constraints = searcher.constraints
        # Copies, so that nothing which one trial does to them reaches the kernel or the next trial.
        self.upper: Ints = block.upper.copy()
        self.subsystem: Ints = np.repeat(np.arange(len(encoding.k)), encoding.empty_gene - encoding.first_gene)
        self.k: Ints = np.array([subsystem.k for subsystem in self.problem.subsystems])
        self.n_min: Ints = encoding.k.copy()
        self.lower: Ints = block.lower.copy()
        self.n_max: Ints = encoding.n_max.copy()
        self.r_lower: Floats = searcher.ranges[0].copy()
        self.r_upper: Floats = searcher.ranges[1].copy()
        self._search, self._block, self._kernel = search, block, searcher.kernel
        self._ranges, self._reliabilities = searcher.ranges, searcher.reliabilities
        self._end = time.perf_counter() + searcher.time_limit
        self._thread = threading.get_ident()
        self._lock = threading.Lock()  # all callers share the kernel's buffers and its count

    @property
    def remaining(self) -> int:
        """How many more designs may be evaluated; 0 once the time is up."""
        if time.perf_counter() >= self._end:
            return 0
        return self._search.max_evaluations - self._search.progress.evaluations

    def evaluate(self, designs: ArrayLike, reliabilities: ArrayLike | None = None) -> Scores:
        """Score designs, count each against the budget, and keep the best feasible one.

        When the budget or the time runs out, this scores the rows that fit and ends the trial without returning.
        Several threads may call it; their calls are served one at a time.

        Args:
            designs: A row of whole numbers for each design, from 0 to `upper`. One design may be a bare row.
            reliabilities: A row for each design, from `r_lower` to `r_upper`, or one row for all. It is needed only
                where the problem gives some part a range of reliability.

        Raises:
            ValueError: If a row has the wrong length, a count is not a whole number in its range, or a
                reliability is missing or outside its range.
        """
        rows = self._as_rows(designs)
        needs_none = reliabilities is None and self._reliabilities is None
        chosen = None if needs_none else self._as_reliabilities(reliabilities, rows.shape)
        with self._lock:
            return self._score(rows, chosen)

    def _close(self) -> None:
        """Keep any thread that outlives the trial from reaching into the next."""
        self._end = -math.inf
        with self._lock:
            pass  # wait for a call under way

    def _score(self, rows: NDArray[np.number], chosen: Floats | None) -> Scores:
        block = self._block
        result = Scores(np.empty(len(rows)), np.empty(len(rows)))
        result.violations = np.empty((len(rows), block.violations.shape[1]))
        start = 0
        while start < len(rows):
            size = min(len(rows) - start, len(block.counts), self.remaining)
            if size == 0:
                raise _TrialOver if threading.get_ident() == self._thread else _TrialOverInThread
            block.counts[:size] = rows[start : start + size]
            if chosen is not None and self._reliabilities is not None:
                self._reliabilities[:size] = chosen[start : start + size]
            block.extent.filled = size
            self._kernel()
            if block.extent.scored < size:
                raise self._bad_count(rows, (rows < 0) | (rows > block.upper))
            result.score[start : start + size] = block.scores[:size]
            result.violation[start : start + size] = block.total_violations[:size]
            result.violations[start : start + size] = block.violations[:size]
            start += size
        self._search.progress.generation += 1
        return result

    def _as_rows(self, designs: ArrayLike) -> NDArray[np.number]:
        rows, width = np.asarray(designs), len(self._block.upper)
        if rows.ndim not in (1, 2) or rows.shape[-1] != width:
            raise ValueError(f"task.evaluate needs rows of {width} counts, not an array of shape {rows.shape}")
        if rows.dtype.kind not in "biufO":
            raise ValueError(f"task.evaluate needs whole numbers, not values of type {rows.dtype}")
        rows = rows.reshape(-1, width)
        if rows.dtype.kind in "fO":
            rows = rows.astype(float, copy=False)
            is_bad = rows != np.clip(np.floor(rows), 0, self._block.upper)
            if is_bad.any():
                raise self._bad_count(rows, is_bad)
        return rows

    def _as_reliabilities(self, reliabilities: ArrayLike | None, shape: tuple[int, ...]) -> Floats:
        if reliabilities is None:
            cause = "this problem gives some parts a range of reliability"
            raise ValueError(f"{cause}, so it needs task.evaluate(designs, reliabilities); see task.r_lower")
        given, (lower, upper) = np.asarray(reliabilities, float), self._ranges
        if given.shape not in (shape, shape[1:]):
            raise ValueError(f"task.evaluate needs reliabilities of shape {shape}, not {given.shape}")
        chosen = np.broadcast_to(given, shape)
        is_inside = (chosen >= lower - TOLERANCE) & (chosen <= upper + TOLERANCE)
        if not is_inside.all():
            row, column = np.argwhere(~is_inside)[0]
            found = f"row {row} has a reliability of {chosen[row, column]} in column {column}"
            raise ValueError(f"task.evaluate: {found}, which needs one from {lower[column]} to {upper[column]}")
        return chosen

    def _bad_count(self, rows: NDArray[np.number], is_bad: NDArray[np.bool_]) -> ValueError:
        row, column = np.argwhere(is_bad)[0]
        allowed = f"a whole number from 0 to {self._block.upper[column]}"
        return ValueError(f"task.evaluate: row {row} has {rows[row, column]} in column {column}, which needs {allowed}")


def _reliability_ranges(problem: Problem) -> Floats:
    """The lowest for each column, and the highest. A column of spares has no reliability of its own, and gets 0."""
    ranges = []
    for subsystem in problem.subsystems:
        for part in subsystem.components:
            ranges.append((part.tuning.low, part.tuning.high) if part.tuning else (part.reliability, part.reliability))
        if chooses_split(problem, subsystem):
            ranges.append((0.0, 0.0))
    return np.array(ranges).T


class UserSearcher:
    """Runs trials of a user's function on one problem, as `trial.Searcher` does for the built-in GAs."""

    def __init__(
        self, problem: Problem, settings: Settings, function: Callable[..., object], options: Mapping[str, object]
    ) -> None:
        self.problem, self.function, self.options = problem, function, options
        self.time_limit = settings.time_limit or math.inf
        subsystems = len(problem.subsystems)
        self.search = new_search(problem, new_options(problem, encode(problem), subsystems, subsystems), settings)
        self.constraints = constraint_names(problem)
        self.block = new_block(problem, self.search)
        self.ranges = _reliability_ranges(problem)
        self.reliabilities = np.zeros(self.block.counts.shape) if problem.is_tuned else None
        if problem.is_tuned:
            arguments = self.search, self.block, new_dials(problem, self.search.options), self.reliabilities
            self.kernel = bind(score_tuned_block, *arguments, title="the scorer for chosen reliabilities")
        else:
            self.kernel = bind(score_block, self.search, self.block, title="the scorer")

    def run(self, seed: int) -> Outcome:
        # Forked workers would otherwise repeat each other's draws from the global generators.
        random.seed(seed)
        np.random.seed(divmod(seed, 2**32))
        rng = np.random.default_rng(seed)
        restart(self.search, seed)
        task = Task(self)
        try:
            with suppress(_TrialOver):
                self._call(task, rng)
        finally:
            task._close()
        return outcome_of(self.search, self.problem)

    def _call(self, task: Task, rng: np.random.Generator) -> None:
        """To spend the whole budget, a function that returns early starts again, for as long as that uses any."""
        progress = self.search.progress
        while True:
            spent = progress.evaluations
            self.function(task, rng, **deepcopy(self.options))
            if progress.evaluations == 0 and task.remaining:
                raise ValueError("the algorithm returned without passing any design to task.evaluate")
            if not (self.search.spends_budget and task.remaining and progress.evaluations > spent):
                return
