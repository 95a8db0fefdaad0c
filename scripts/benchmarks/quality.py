"""How often each GA reaches the optimum."""

import itertools
import json
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory

import psutil

import redga
from benchmarks.measure import FYFFE_SWEEP, K_OUT_OF_N, SEED, generated, generated_file, start_command
from redga.exact.solver import solve
from redga.files.generator import Recipe
from redga.files.problem_reader import problem_from_dict
from redga.ga.settings import Settings
from redga.ga.trial import Searcher
from redga.model.arithmetic import is_better
from redga.model.evaluation import Evaluation, evaluate_design
from redga.model.problem import Problem


def _trials(problem: Problem, count: int) -> list[tuple[Evaluation, float]]:
    """The memetic GA with its defaults. Every trial must find a feasible design."""
    searcher = Searcher(problem, Settings())
    outcomes = [searcher.run(SEED + trial) for trial in range(count)]
    return [(evaluate_design(problem, outcome.design), outcome.seconds) for outcome in outcomes]


def paper_examples() -> None:
    for config, trials in ((FYFFE_SWEEP, 10), (K_OUT_OF_N, 100)):
        for name, overrides in {"paper": {}, "memetic": {"ga": {}}}.items():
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


def networks(path: Path | None) -> None:
    if path is None:
        print("skipped: give --networks FILE.jsonl")
        return
    at_optimum, seconds = [], []
    for line in path.read_text().splitlines():
        entry = json.loads(line)
        problem = problem_from_dict(entry["problem"])
        optimum = solve(problem).best
        if round(optimum.reliability, 6) != entry["best_published"]:
            print(f"{problem.name}: proven optimum {optimum.reliability:.8f}, published {entry['best_published']}")
        trials = _trials(problem, 100)
        at_optimum.append(sum(not is_better(optimum.score, best.score) for best, _ in trials))
        seconds += [elapsed for _, elapsed in trials]
    print(
        f"{len(at_optimum)} problems: {sum(at_optimum)}/{len(seconds)} trials at the proven optimum, "
        f"at least {min(at_optimum)}/100 on each, {1000 * mean(seconds):.0f} ms a trial"
    )
