"""What both algorithms share during a trial: the best feasible design, its history, and when to stop."""

import math
from typing import NamedTuple

import numpy as np

from redga.compiler import inline, variables
from redga.ga.arrays import Floats, Indices, Ints, Words, copy
from redga.ga.encoding import genes_of
from redga.ga.options import Options
from redga.ga.rng import seed_rng
from redga.ga.scoring import Scoring, is_feasible, new_scoring, score, score_design
from redga.ga.settings import Improvement, Settings
from redga.model.arithmetic import is_better
from redga.model.problem import Problem

NEVER = 2**62
_HISTORY_ROWS = 1024


@variables
class Progress:
    generation: int
    evaluations: int
    best_score: float
    improved_at: int  # a generation
    improvements: int  # the rows of the history in use
    time_is_up: bool  # set from outside the kernel


class History(NamedTuple):
    """A row for each new best design."""

    generations: Ints
    evaluations: Ints
    scores: Floats


class Search(NamedTuple):
    options: Options
    scoring: Scoring
    rng: Words
    progress: Progress
    history: History
    best_genes: Indices  # by subsystem and position
    start_genes: Indices  # the same, for each design to start from
    generations: int
    max_evaluations: int
    stagnation: int


def new_search(problem: Problem, options: Options, settings: Settings) -> Search:
    shape = (len(problem.subsystems), len(options.new_genes))
    start = [genes_of(options.encoding, design) for design in settings.start[: settings.population]]
    return Search(
        options=options,
        scoring=new_scoring(problem),
        rng=np.zeros(1, np.uint64),
        progress=Progress(),
        history=History(np.zeros(_HISTORY_ROWS, np.int64), np.zeros(_HISTORY_ROWS, np.int64), np.zeros(_HISTORY_ROWS)),
        best_genes=np.zeros(shape, np.uint32),
        start_genes=np.array(start, np.uint32).reshape(len(start), *shape),
        generations=settings.generations,
        max_evaluations=settings.max_evaluations or NEVER,
        stagnation=settings.stagnation or NEVER,
    )


def restart(search: Search, seed: int) -> None:
    seed_rng(search.rng, seed)
    progress = search.progress
    progress.generation = progress.evaluations = progress.improved_at = progress.improvements = 0
    progress.best_score = math.inf
    progress.time_is_up = False


def improvements(search: Search) -> list[Improvement]:
    columns = (column[: search.progress.improvements].tolist() for column in search.history)
    return [Improvement(*row) for row in zip(*columns, strict=True)]


def evaluate(search: Search, design: Indices) -> None:
    """Score a whole design, count it, and keep it if it is the best feasible one so far."""
    count_and_score(search, design)
    keep_if_best(search, design)


@inline
def count_and_score(search: Search, design: Indices) -> None:
    score_design(search.scoring, search.options, design)
    search.progress.evaluations += 1


def keep_if_best(search: Search, design: Indices) -> None:
    """For the design last scored."""
    if beats_best(search):
        search.progress.best_score = score(search.scoring)
        for subsystem in range(len(design)):
            copy(search.options.genes[design[subsystem]], search.best_genes[subsystem])
        _record(search.history, search.progress)


@inline
def beats_best(search: Search) -> bool:
    """Whether what was last scored does."""
    return is_better(score(search.scoring), search.progress.best_score) and is_feasible(search.scoring)


def _record(history: History, progress: Progress) -> None:
    row = progress.improvements
    if row == len(history.scores):  # full, so keep every other row
        row //= 2
        for kept in range(row):
            history.generations[kept] = history.generations[2 * kept]
            history.evaluations[kept] = history.evaluations[2 * kept]
            history.scores[kept] = history.scores[2 * kept]
    history.generations[row] = progress.generation
    history.evaluations[row] = progress.evaluations
    history.scores[row] = progress.best_score
    progress.improvements = row + 1
    progress.improved_at = progress.generation


@inline
def can_afford(search: Search, evaluations: int) -> bool:
    progress = search.progress
    return not progress.time_is_up and progress.evaluations + evaluations <= search.max_evaluations


@inline
def idle_generations(search: Search) -> int:
    return search.progress.generation - search.progress.improved_at


@inline
def next_generation(search: Search, evaluations: int) -> bool:
    """Start a generation that needs this many evaluations, unless a stop has been reached."""
    finished = search.progress.generation >= search.generations or idle_generations(search) >= search.stagnation
    if finished or not can_afford(search, evaluations):
        return False
    search.progress.generation += 1
    return True
