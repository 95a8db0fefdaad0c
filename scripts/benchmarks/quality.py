"""How often the memetic GA reaches the optimum."""

import itertools
import json
import math
from collections.abc import Callable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import psutil

from benchmarks import hard_problems
from benchmarks.measure import SEED, generated, generated_file, start_command
from benchmarks.spread import spread
from redga.analysis.levels import falls_short, percent_above
from redga.exact.solver import solve
from redga.experiment.suites.registry import SUITES
from redga.files.problem.generator import Recipe
from redga.files.problem.reader import problem_from_dict
from redga.ga.settings import Settings
from redga.ga.task import UserSearcher
from redga.ga.trial import Searcher
from redga.model.arithmetic import is_better
from redga.model.evaluation import Evaluation, evaluate_design
from redga.model.problem import Problem

_PROOF_SECONDS = 20
_NETWORK_TRIALS = 20
# A trial under a budget follows the full trial of its seed, except within this many evaluations of its end.
_LAST_EVALUATIONS = 1000


class Solved(NamedTuple):
    """A problem with the solver's design, which only the measurement sees."""

    problem: Problem
    best: Evaluation
    is_proven: bool


class _Trial(NamedTuple):
    reached: bool
    gap: float  # in percent
    evaluations: int
    seconds: float


def solved(problem: Problem) -> Solved:
    solution = solve(problem, time_limit=_PROOF_SECONDS)
    return Solved(problem, solution.best, solution.status == "optimal")


def solved_suite(name: str) -> list[Solved]:
    return [solved(case.problem()) for case in SUITES[name].cases()]


def report(
    name: str, cases: Sequence[Solved], count: int, settings: Settings | None = None, plugin: Callable | None = None
) -> None:
    """One line on so many trials of each case. By default they are the memetic GA's, with its default settings."""
    settings, by_case = settings or Settings(), []
    for case in cases:
        searcher = UserSearcher(case.problem, settings, plugin, {}) if plugin else Searcher(case.problem, settings)
        by_case.append([_trial(case, searcher, SEED + number) for number in range(count)])
    reached, gaps, evaluations, seconds = zip(*itertools.chain(*by_case), strict=True)
    fewest = min(sum(trial.reached for trial in trials) for trials in by_case)
    print(
        f"{name} ({sum(case.is_proven for case in cases)} of {len(cases)} proven): "
        f"{sum(reached)}/{len(reached)} as good as the solver's design, at least {fewest}/{count} on each; "
        f"gap {spread(gaps, '.2g')} %; "
        f"{spread(evaluations, ',.0f')} evaluations and {spread(seconds, '.2g')} s a trial",
        flush=True,
    )


def _trial(case: Solved, searcher: Searcher | UserSearcher, seed: int) -> _Trial:
    outcome = searcher.run(seed)
    found = outcome.design and evaluate_design(case.problem, outcome.design)
    if not (found and found.feasible):
        return _Trial(False, math.inf, outcome.evaluations, outcome.seconds)
    loss, least = (
        each.unreliability if case.problem.maximizes_reliability else each.score for each in (found, case.best)
    )
    reached = not falls_short(case.problem, found.score, case.best.score)
    return _Trial(reached, 0.0 if reached else percent_above(loss, least), outcome.evaluations, outcome.seconds)


def generated_problems() -> None:
    shapes = list(enumerate(itertools.product((10, 20, 30), (4, 6), (2, 2, 3))))
    for objective, tightness in itertools.product(("reliability", "cost"), (0.2, 0.8)):
        recipes = [
            Recipe(subsystems, choices, SEED + number, resources=resources, objective=objective, tightness=tightness)
            for number, (subsystems, choices, resources) in shapes
        ]
        report(f"{objective}, tightness {tightness}", [solved(generated(recipe)) for recipe in recipes], 3)


def _worker_megabytes(recipe: Recipe) -> float:
    with TemporaryDirectory() as folder:
        flags = "--trials", 1, "--no-exact", "--set", "ga.max_evaluations=3000000", "--out", folder
        process, peak = start_command("run", generated_file(folder, recipe), *flags), 0
        while process.poll() is None:
            try:
                peak = max([peak, *(worker.memory_info().rss for worker in process.children())])
            except psutil.Error:
                continue
    return peak / 2**20


def large_problems() -> None:
    for subsystems, count in ((140, 3), (1000, 1)):
        recipes = [Recipe(subsystems, 4, SEED + number, tightness=(0.1, 0.3, 0.5)[number]) for number in range(count)]
        report(f"{subsystems} subsystems", [solved(generated(recipe)) for recipe in recipes], 2)
    sizes = {subsystems: round(_worker_megabytes(Recipe(subsystems, 4, SEED))) for subsystems in (10, 1000, 4000)}
    print(f"a worker's peak MB, by subsystems: {sizes}")


def standby() -> None:
    report("the suite standby", solved_suite("standby"), 50)


def plants() -> None:
    def cases(subsystems: int, count: int) -> list[Solved]:
        return [solved(problem_from_dict(hard_problems.plant(subsystems, 2, SEED + seed))) for seed in range(count)]

    report("plants of 30", cases(30, 3), 5)
    report("plants of 100", cases(100, 3), 2)
    report("a plant of 1,000, stopped at 15 s", cases(1000, 1), 1, Settings(time_limit=15))


def _optimal_trials(problem: Problem, optimum: float, count: int) -> int:
    """How many trials with the default settings reach the optimum.

    Most do so early and then wait out their stagnation. To save that time, each seed runs under rising budgets, and
    last under none, until it has reached the optimum. The search itself never sees the optimum.
    """
    pending = [SEED + trial for trial in range(count)]
    for budget in (20_000, 80_000, 320_000, None):
        searcher = Searcher(problem, Settings(max_evaluations=budget))
        in_time = budget - _LAST_EVALUATIONS if budget else math.inf
        pending = [
            seed
            for seed in pending
            if all(is_better(optimum, step.score) or step.evaluations > in_time for step in searcher.run(seed).history)
        ]
    return count - len(pending)


def networks(path: Path | None) -> None:
    if path is None:
        print("skipped: give --networks FILE.jsonl")
        return
    at_optimum, seconds = [], []
    for number, line in enumerate(path.read_text().splitlines()):
        entry = json.loads(line)
        problem = problem_from_dict(entry["problem"])
        optimum = solve(problem).best
        if round(optimum.reliability, 6) != round(entry["best_published"], 6):
            print(f"{problem.name}: proven optimum {optimum.reliability:.8f}, published {entry['best_published']}")
        at_optimum.append(_optimal_trials(problem, optimum.score, _NETWORK_TRIALS))
        if number % 5 == 0:
            seconds.append(Searcher(problem, Settings()).run(SEED).seconds)
    print(
        f"{len(at_optimum)} problems: {sum(at_optimum)}/{len(at_optimum) * _NETWORK_TRIALS} trials at the proven "
        f"optimum, at least {min(at_optimum)}/{_NETWORK_TRIALS} on each; "
        f"on every fifth problem, a whole trial took {spread(seconds, '.2g')} s"
    )


# `networks` takes a file, so the script lists it.
SECTIONS = {"generated": generated_problems, "large": large_problems, "standby": standby, "plants": plants}
