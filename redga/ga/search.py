"""What both algorithms share during a trial: the best feasible design, its history, and when to stop."""

import math
from typing import NamedTuple

import numpy as np

from redga.compiler import inline
from redga.ga.options import Options, copy_row
from redga.ga.rng import Array, seed_rng
from redga.ga.scoring import Scoring, is_feasible, new_scoring, score_design
from redga.ga.settings import Settings
from redga.model.arithmetic import is_better
from redga.model.problem import Problem

# The entries of Search.counters. TIME_IS_UP is set from outside the kernel.
GENERATION, EVALUATIONS, IMPROVED_AT, HISTORY_LENGTH, TIME_IS_UP = range(5)
NEVER = 2**62
_HISTORY_ROWS = 1024


class Search(NamedTuple):
    options: Options
    scoring: Scoring
    rng: Array
    counters: Array
    best_score: Array
    best_genes: Array
    history: Array  # generation, evaluations, score
    generations: int
    max_evaluations: int
    stagnation: int


def new_search(problem: Problem, options: Options, settings: Settings) -> Search:
    return Search(
        options=options,
        scoring=new_scoring(problem),
        rng=np.zeros(1, np.uint64),
        counters=np.zeros(5, np.int64),
        best_score=np.zeros(1),
        best_genes=np.zeros((len(problem.subsystems), len(options.draft)), np.uint32),
        history=np.empty((_HISTORY_ROWS, 3)),
        generations=settings.generations,
        max_evaluations=settings.max_evaluations or NEVER,
        stagnation=settings.stagnation or NEVER,
    )


def restart(search: Search, seed: int) -> None:
    seed_rng(search.rng, seed)
    search.counters[:] = 0
    search.best_score[0] = math.inf


@inline
def evaluate(search: Search, design: Array) -> None:
    """Score a whole design, count it, and keep it if it is the best feasible one so far."""
    count_and_score(search, design)
    keep_if_best(search, design)


@inline
def count_and_score(search: Search, design: Array) -> None:
    score_design(search.scoring, search.options, design)
    search.counters[EVALUATIONS] += 1


def keep_if_best(search: Search, design: Array) -> None:
    """For the design last scored."""
    if beats_best(search):
        search.best_score[0] = search.scoring.slots[search.scoring.objective]
        for subsystem in range(len(design)):
            for position in range(search.best_genes.shape[1]):
                search.best_genes[subsystem, position] = search.options.genes[design[subsystem], position]
        _record(search.history, search.counters, search.best_score[0])


@inline
def beats_best(search: Search) -> bool:
    """Whether what was last scored does."""
    scoring = search.scoring
    return is_feasible(scoring) & is_better(scoring.slots[scoring.objective], search.best_score[0])


def _record(history: Array, counters: Array, score: float) -> None:
    row = counters[HISTORY_LENGTH]
    if row == len(history):  # full, so keep every other row
        row //= 2
        for kept in range(row):
            copy_row(history, 2 * kept, kept)
    history[row, 0], history[row, 1], history[row, 2] = counters[GENERATION], counters[EVALUATIONS], score
    counters[HISTORY_LENGTH], counters[IMPROVED_AT] = row + 1, counters[GENERATION]


@inline
def can_afford(search: Search, evaluations: int) -> bool:
    counters = search.counters
    return not counters[TIME_IS_UP] and counters[EVALUATIONS] + evaluations <= search.max_evaluations


@inline
def idle_generations(search: Search) -> int:
    return search.counters[GENERATION] - search.counters[IMPROVED_AT]  # type: ignore[no-any-return]


@inline
def next_generation(search: Search, evaluations: int) -> bool:
    """Start a generation that needs this many evaluations, unless a stop has been reached."""
    finished = search.counters[GENERATION] >= search.generations or idle_generations(search) >= search.stagnation
    if finished or not can_afford(search, evaluations):
        return False
    search.counters[GENERATION] += 1
    return True
