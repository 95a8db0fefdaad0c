"""What both algorithms share during a trial: the best feasible design, its history, and when to stop."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from redga.compiler import compiled, inline, variables
from redga.ga.arrays import Floats, Indices, Ints, Words, copy
from redga.ga.clock import Clock, new_clock, now
from redga.ga.encoding import design_of, genes_of
from redga.ga.options import Options, chosen_array
from redga.ga.rng import seed_rng
from redga.ga.scoring import Scoring, is_feasible, new_scoring, score, score_design
from redga.ga.settings import Improvement, Outcome, Settings, Work
from redga.model.arithmetic import is_better
from redga.model.filling import Design, Tuned
from redga.model.problem import Problem

NEVER = 2**62
_HISTORY_ROWS = 1024


@variables
class Progress:
    generation: int
    evaluations: int  # of every kind
    delta_evaluations: int
    bounds: int
    started: float  # by the clock
    best_score: float
    improved_at: int  # a generation
    improvements: int  # the rows of the history in use
    time_is_up: bool  # set from outside the kernel


class History(NamedTuple):
    """A row for each new best design."""

    generations: Ints
    evaluations: Ints
    scores: Floats
    seconds: Floats


class Search(NamedTuple):
    options: Options
    scoring: Scoring
    rng: Words
    progress: Progress
    history: History
    clock: Clock
    best_genes: Indices  # by subsystem and position
    start_genes: Indices  # the same, for each design to start from
    best_chosen: Floats  # as `Options.new_chosen`
    start_chosen: Floats
    generations: int
    max_evaluations: int
    stagnation: int
    spends_budget: bool


def new_search(problem: Problem, options: Options, settings: Settings) -> Search:
    shape = (len(problem.subsystems), len(options.new_genes))
    starts = settings.start[: settings.population]
    start_genes = np.array([genes_of(options.encoding, design) for design in starts], np.uint32)
    start_chosen = np.array([chosen_array(problem, design) for design in starts])
    return Search(
        options=options,
        scoring=new_scoring(problem),
        rng=np.zeros(1, np.uint64),
        progress=Progress(),
        history=History(*np.zeros((2, _HISTORY_ROWS), np.int64), *np.zeros((2, _HISTORY_ROWS))),
        clock=new_clock(),
        best_genes=np.zeros(shape, np.uint32),
        start_genes=start_genes.reshape(len(starts), *shape),
        best_chosen=np.zeros_like(options.new_chosen),
        start_chosen=start_chosen.reshape(len(starts), *options.new_chosen.shape),
        generations=settings.generations,
        max_evaluations=settings.max_evaluations or NEVER,
        stagnation=settings.stagnation or NEVER,
        spends_budget=settings.spend_budget,
    )


def bind(kernel: Callable[..., None], search: Search, *others: object, title: str) -> Callable[[], None]:
    """Compile a kernel for this search, with the code for maintained plants and further goals only if it needs that."""
    options, goals = search.options, search.scoring.goals
    has_goals = options.situations > 0 or goals.outage_column >= 0
    with_rare = bool(has_goals or options.encoding.needs_repair.any() or options.listed.is_listed.any())
    title += " for maintained plants and further goals" * with_rare
    return compiled(kernel, search, *others, title=title, with_rare=with_rare)


def restart(search: Search, seed: int) -> None:
    seed_rng(search.rng, seed)
    progress = search.progress
    progress.generation = progress.evaluations = progress.improved_at = progress.improvements = 0
    progress.delta_evaluations = progress.bounds = 0
    progress.best_score = math.inf
    progress.time_is_up = False
    progress.started = now(search.clock)


def outcome_of(search: Search, problem: Problem) -> Outcome:
    """Of the trial that has just ended."""
    progress = search.progress
    seconds = float(now(search.clock) - progress.started)
    *columns, improvement_seconds = (column[: progress.improvements].tolist() for column in search.history)
    whole_designs = progress.evaluations - progress.delta_evaluations - progress.bounds
    return Outcome(
        design=_best_design(search, problem) if progress.improvements else None,
        history=[Improvement(*row) for row in zip(*columns, strict=True)],
        work=Work(whole_designs, progress.delta_evaluations, progress.bounds),
        seconds=seconds,
        improvement_seconds=improvement_seconds,
    )


def _best_design(search: Search, problem: Problem) -> Design:
    design = design_of(search.options.encoding, search.best_genes, problem)
    return tuple(
        Tuned(counts, chosen[: len(counts)]) if subsystem.is_tuned else counts
        for subsystem, counts, chosen in zip(problem.subsystems, design, search.best_chosen.tolist(), strict=True)
    )


def evaluate(search: Search, design: Indices) -> None:
    """Score a whole design, count it, and keep it if it is the best feasible one so far."""
    count_and_score(search, design)
    keep_if_best(search, design)


@inline
def count_and_score(search: Search, design: Indices) -> None:
    score_design(search.scoring, search.options, design)
    search.progress.evaluations += 1


@inline
def count_delta_evaluation(search: Search) -> None:
    search.progress.evaluations += 1
    search.progress.delta_evaluations += 1


@inline
def count_bounds(search: Search, bounds: int) -> None:
    search.progress.evaluations += bounds
    search.progress.bounds += bounds


def keep_if_best(search: Search, design: Indices) -> None:
    """For the design last scored."""
    if beats_best(search):
        search.progress.best_score = score(search.scoring)
        for subsystem in range(len(design)):
            copy(search.options.genes[design[subsystem]], search.best_genes[subsystem])
            copy(search.options.chosen[design[subsystem]], search.best_chosen[subsystem])
        _record(search.history, search.progress, now(search.clock) - search.progress.started)


@inline
def beats_best(search: Search) -> bool:
    """Whether what was last scored does."""
    return is_better(score(search.scoring), search.progress.best_score) and is_feasible(search.scoring)


def _record(history: History, progress: Progress, seconds: float) -> None:
    row = progress.improvements
    if row == len(history.scores):  # full, so keep every other row
        row //= 2
        for kept in range(row):
            history.generations[kept] = history.generations[2 * kept]
            history.evaluations[kept] = history.evaluations[2 * kept]
            history.scores[kept] = history.scores[2 * kept]
            history.seconds[kept] = history.seconds[2 * kept]
    history.generations[row] = progress.generation
    history.evaluations[row] = progress.evaluations
    history.scores[row] = progress.best_score
    history.seconds[row] = seconds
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
    if (finished and not search.spends_budget) or not can_afford(search, evaluations):
        return False
    search.progress.generation += 1
    return True
