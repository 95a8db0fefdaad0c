"""How often each GA reaches the optimum."""

import itertools
import json
import math
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

import psutil

import redga
from benchmarks import hard_problems
from benchmarks.measure import FYFFE_SWEEP, K_OUT_OF_N, ROOT, SEED, generated, generated_file, start_command
from redga.exact.solver import solve
from redga.files.problem.generator import Recipe
from redga.files.problem.reader import problem_from_dict
from redga.files.yaml_reader import read_yaml
from redga.ga.settings import Settings
from redga.ga.trial import Searcher
from redga.model.arithmetic import is_better
from redga.model.evaluation import Evaluation, evaluate_design
from redga.model.problem import Problem

_PAPERS_BUDGET = 48_040
_STANDBY_VARIANTS = [
    {"redundancy": "active"},
    *(
        {"redundancy": redundancy, "switch": 0.99, "switch_model": model}
        for redundancy in ("standby", "either", "mixed")
        for model in ("once", "per_demand")
    ),
]
_PROOF_SECONDS = 60
_NETWORK_TRIALS = 40
# A trial under a budget follows the full trial of its seed, except within this many evaluations of its end.
_LAST_EVALUATIONS = 500


def _trials(problem: Problem, count: int, time_limit: float | None = None) -> list[tuple[Evaluation, float]]:
    """The memetic GA with its defaults. Every trial must find a feasible design."""
    searcher = Searcher(problem, Settings(time_limit=time_limit))
    outcomes = [searcher.run(SEED + trial) for trial in range(count)]
    return [(evaluate_design(problem, outcome.design), outcome.seconds) for outcome in outcomes]


def _report(name: str, problem: Problem, count: int, time_limit: float | None = None) -> None:
    """One line on the memetic GA's trials, against the solver's design."""
    solution = solve(problem, time_limit=_PROOF_SECONDS)
    trials = _trials(problem, count, time_limit)
    hits = sum(not is_better(solution.best.score, best.score) for best, _ in trials)
    gap = max(best.unreliability / solution.best.unreliability - 1 for best, _ in trials)
    print(
        f"{name}: {hits}/{count} as good as the solver's {solution.best.reliability:.10f} ({solution.status}), "
        f"unreliability at most {100 * gap:.4f}% above, {mean(seconds for _, seconds in trials):.2f} s a trial",
        flush=True,
    )


def paper_examples() -> None:
    for config, trials in ((FYFFE_SWEEP, 10), (K_OUT_OF_N, 100)):
        variants = {
            "paper": {},
            "memetic": {"ga": {}},
            "memetic at the paper's budget": {"ga": {"max_evaluations": _PAPERS_BUDGET}},
        }
        for name, overrides in variants.items():
            with TemporaryDirectory() as out:
                seconds = redga.run(config, out=out, workers=1, trials=trials, seed=SEED, overrides=overrides).seconds
                cases = redga.summarize(out)
            print(
                f"{config.stem}, {name}: {cases.optimal.sum()}/{len(seconds)} optimal, "
                f"{cases.feasible.sum()} feasible, "
                f"optimum found in {(cases.optimal > 0).sum()}/{len(cases)} cases, mean {cases['mean'].mean():.6f}, "
                f"mean max {cases['max'].mean():.6f}, {cases.mean_evaluations.mean():,.0f} evaluations, "
                f"{1000 * seconds.mean():.1f} ms"
            )


def generated_problems() -> None:
    for objective, tightness in itertools.product(("reliability", "cost"), (0.2, 0.8)):
        hits, seconds = [], []
        for number, (subsystems, choices, resources) in enumerate(itertools.product((10, 20, 30), (4, 6), (2, 2, 3))):
            problem = generated(
                Recipe(
                    subsystems, choices, SEED + number, resources=resources, objective=objective, tightness=tightness
                )
            )
            optimum = solve(problem).best.score
            for best, elapsed in _trials(problem, 5):
                hits.append(not is_better(optimum, best.score))
                seconds.append(elapsed)
        print(
            f"{objective}, tightness {tightness}: {sum(hits)}/{len(hits)} optimal, {mean(seconds):.2f} s a trial",
            flush=True,
        )


def _worker_megabytes(recipe: Recipe) -> float:
    with TemporaryDirectory() as folder:
        flags = "--trials", 1, "--no-exact", "--set", "ga.generations=5", "--out", folder
        process, peak = start_command("run", generated_file(folder, recipe), *flags), 0
        while process.poll() is None:
            try:
                peak = max([peak, *(worker.memory_info().rss for worker in process.children())])
            except psutil.Error:
                continue
    return peak / 2**20


def large_problems() -> None:
    for subsystems, count in ((140, 6), (1000, 1)):
        gaps, seconds = [], []
        for number in range(count):
            problem = generated(Recipe(subsystems, 4, SEED + number, tightness=(0.1, 0.3, 0.5)[number % 3]))
            optimum = solve(problem).best.unreliability
            for best, elapsed in _trials(problem, 2):
                gaps.append(100 * (best.unreliability / optimum - 1))
                seconds.append(elapsed)
        print(
            f"{subsystems} subsystems: unreliability at most {max(gaps):.4f}% above the optimum's, "
            f"{mean(seconds):.1f} s a trial"
        )
    sizes = {subsystems: round(_worker_megabytes(Recipe(subsystems, 4, SEED))) for subsystems in (10, 1000, 2000, 4000)}
    print(f"a worker's peak MB, by subsystems: {sizes}")


def standby() -> None:
    data = read_yaml(ROOT / "problems" / "standby.yaml").data
    common = {key: value for key, value in data.items() if key not in ("switch", "switch_model")}
    for keys in _STANDBY_VARIANTS:
        _report(" ".join(map(str, keys.values())), problem_from_dict(common | keys), 100)


def plants() -> None:
    for subsystems, trials in ((30, 5), (100, 2)):
        for number in range(3):
            _report(
                f"a plant of {subsystems}", problem_from_dict(hard_problems.plant(subsystems, 2, SEED + number)), trials
            )
    _report("a plant of 1,000, stopped at 30 s", problem_from_dict(hard_problems.plant(1000, 2, SEED)), 1, 30)


def _optimal_trials(problem: Problem, optimum: float, count: int) -> int:
    """How many trials with the default settings reach the optimum.

    Most do so early and then wait out their stagnation. To save that time, each seed runs under rising budgets, and
    last under none, until it has reached the optimum. The search itself never sees the optimum.
    """
    pending = [SEED + trial for trial in range(count)]
    for budget in (15_000, 60_000, 240_000, None):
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
    at_optimum, seconds = {}, []
    for line in path.read_text().splitlines():
        entry = json.loads(line)
        problem = problem_from_dict(entry["problem"])
        optimum = solve(problem).best
        if round(optimum.reliability, 6) != round(entry["best_published"], 6):
            print(f"{problem.name}: proven optimum {optimum.reliability:.8f}, published {entry['best_published']}")
        at_optimum[problem.name] = _optimal_trials(problem, optimum.score, _NETWORK_TRIALS)
        seconds += [elapsed for _, elapsed in _trials(problem, 1)]
    print(
        f"{len(at_optimum)} problems: {sum(at_optimum.values())}/{len(at_optimum) * _NETWORK_TRIALS} trials at the "
        f"proven optimum, at least {min(at_optimum.values())}/{_NETWORK_TRIALS} on each, "
        f"{1000 * mean(seconds):.0f} ms a trial"
    )
