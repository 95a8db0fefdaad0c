"""The exact solver beside RePyability and plain HiGHS."""

import json
import multiprocessing
import warnings
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import repyability  # noqa: F401  (imported now, so that its import is not timed)
import yaml

import redga
from benchmarks import hard_problems, peers
from benchmarks.measure import ROOT, SEED, command, fyffe_cases, generated, generated_file, timed
from benchmarks.spread import spread
from redga.exact.budget import TooLarge
from redga.exact.solver import solve
from redga.exact.subsystems import options
from redga.files.problem.generator import Recipe
from redga.files.problem.reader import problem_from_dict
from redga.model.problem import Problem

# HiGHS overruns its own time limit on large problems, so it runs in a process that is ended after this long.
_HIGHS_SECONDS = 20
_RUNS = 5


def _solve_afresh(problems: list[Problem]) -> list[float | None]:
    options.forget_options()
    return [solve(problem).bound for problem in problems]


def _runs(problem: Problem, count: int = _RUNS) -> tuple[list[float], float]:
    """The seconds of each, and the optimum. One more comes first, since it may have to compile."""
    (optimum,) = _solve_afresh([problem])
    return [timed(_solve_afresh, [problem])[0] for _ in range(count)], optimum


def _compared(ours: list[float], peer: str, seconds: float) -> str:
    return f"redga {spread(ours)} s; {peer} {seconds:.3g} s; ratio {spread([seconds / own for own in ours], '.0f')}"


def _beside_highs(problem: Problem) -> str:
    ours, optimum = _runs(problem, _RUNS if len(problem.subsystems) <= 100 else 3)
    try:
        listed = peers.non_dominated_options(problem)
    except TooLarge:
        return f"redga {spread(ours)} s; a block has too many options to list for HiGHS"
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        pool.apply(peers.highs_optimum, _smallest_program())  # so that starting the process is not waited for below
        pending = pool.apply_async(timed, (peers.highs_optimum, problem, listed))
        pending.wait(_HIGHS_SECONDS)
        seconds, theirs = pending.get() if pending.ready() else (_HIGHS_SECONDS, None)
    outcome = "unfinished" if theirs is None else f"its {problem.objective} differs by {theirs / optimum - 1:+.0e}"
    return f"{_compared(ours, 'HiGHS', seconds)}; {outcome}"


def _smallest_program() -> tuple[Problem, list[Any]]:
    problem = generated(Recipe(1, 2, SEED))
    return problem, peers.non_dominated_options(problem)


def fyffe_optima() -> None:
    """RePyability takes over a second for a case, so it gets every third."""
    cases = fyffe_cases()
    listed = [peers.non_dominated_options(case) for case in cases]
    contestants = {
        "HiGHS": (cases, lambda: list(map(peers.highs_optimum, cases, listed))),
        "RePyability": (cases[::3], lambda: list(map(peers.repyability_optimum, cases[::3]))),
    }
    for name, (own_cases, peer) in contestants.items():
        before = [timed(_solve_afresh, own_cases) for _ in range(_RUNS)]
        seconds, theirs = timed(peer)
        ours, optima = zip(*before, *(timed(_solve_afresh, own_cases) for _ in range(_RUNS)), strict=True)
        apart = max(abs(a - b) for a, b in zip(optima[0], theirs, strict=True))
        print(f"{len(own_cases)} optima: {_compared(list(ours), name, seconds)}; at most {apart:.0e} apart", flush=True)


def standby_optima() -> None:
    """redga's time includes reading the keys, since that is where it works out the laws."""
    data = yaml.safe_load((ROOT / "problems" / "standby.yaml").read_text("utf-8"))
    for redundancy in ("standby", "either", "mixed"):
        for switch_model in ("per_demand", "once"):
            keys = {**data, "redundancy": redundancy, "switch_model": switch_model}
            runs = [timed(lambda keys=keys: _solve_afresh([problem_from_dict(keys)])) for _ in range(_RUNS)]
            ours, (optimum,) = [seconds for seconds, _ in runs], runs[0][1]
            line = f"redga {spread(ours)} s"
            if redundancy != "mixed" and switch_model == "per_demand":
                with warnings.catch_warnings(action="ignore"):
                    seconds, theirs = timed(peers.repyability_optimum, problem_from_dict(keys))
                line = f"{_compared(ours, 'RePyability', seconds)}; {abs(theirs - optimum):.0e} apart"
            print(f"{redundancy}, {switch_model}: {optimum:.10f}; {line}", flush=True)


def large_problems() -> None:
    for subsystems in (100, 1000):
        for number, objective in enumerate(["reliability", "cost"] * (2 if subsystems == 100 else 1)):
            recipe = Recipe(subsystems, 4, SEED + number, objective=objective)
            with TemporaryDirectory() as folder:
                memory = command("solve", generated_file(folder, recipe)).megabytes
            print(f"{subsystems}, {objective}, {memory:.0f} MB: {_beside_highs(generated(recipe))}", flush=True)


def many_limits() -> None:
    for subsystems in (30, 50, 100):
        for limits in (3, 4, 5):
            problem = problem_from_dict(hard_problems.series(subsystems, limits, SEED + subsystems + limits))
            print(f"{subsystems} subsystems, {limits} limits: {_beside_highs(problem)}", flush=True)


def plants() -> None:
    for subsystems, limits in ((10, 2), (20, 2), (40, 2), (60, 2), (20, 4), (60, 4), (1000, 2)):
        problem = problem_from_dict(hard_problems.plant(subsystems, limits, SEED + subsystems + limits))
        print(f"{subsystems} subsystems, {limits} limits: {_beside_highs(problem)}", flush=True)


def networks(path: Path | None) -> None:
    if path is None:
        print("skipped: give --networks FILE.jsonl")
        return
    entries = [json.loads(line) for line in path.read_text().splitlines()]
    solve(problem_from_dict(max(entries, key=lambda entry: len(entry["problem"]["paths"]))["problem"]))  # compiles
    times = []
    for entry in entries:
        problem = problem_from_dict(entry["problem"])
        seconds, (optimum,) = timed(_solve_afresh, [problem])
        times.append(seconds)
        if abs(optimum - entry["best_published"]) > 5e-7:
            print(f"{problem.name}: proven optimum {optimum:.8f}, published {entry['best_published']:.8f}")
    print(f"{len(times)} networks proven: {spread(times)} s each")


def fronts() -> None:
    fyffe = redga.load_problem(ROOT / "problems" / "fyffe.yaml")
    thirty = problem_from_dict(hard_problems.series(30, 2, SEED))
    for name, problem, over in (("Fyffe", fyffe, None), ("30 subsystems, over cost", thirty, "cost")):
        runs = [timed(partial(redga.front, problem, over=over)) for _ in range(3)]
        print(f"{name}: {len(runs[0][1]):,} designs in {spread(seconds for seconds, _ in runs)} s", flush=True)


SECTIONS = {
    "exact": fyffe_optima,
    "exact-large": large_problems,
    "exact-standby": standby_optima,
    "exact-limits": many_limits,
    "exact-plants": plants,
    "fronts": fronts,
}
