"""The exact solver beside RePyability and plain HiGHS."""

import multiprocessing
from statistics import median
from tempfile import TemporaryDirectory

import repyability  # noqa: F401  (imported now, so that its import is not timed)

from benchmarks import peers
from benchmarks.measure import SEED, command, fyffe_cases, generated, generated_file, timed
from redga.exact import options
from redga.exact.solver import solve
from redga.files.generator import Recipe
from redga.model.problem import Problem

# HiGHS overruns its own time limit on large problems, so it runs in a process that is ended after this long.
_HIGHS_SECONDS = 100


def _solve_afresh(problems: list[Problem]) -> list[float | None]:
    options._all_options.cache_clear()
    return [solve(problem).bound for problem in problems]


def fyffe_optima() -> None:
    cases = fyffe_cases()
    listed = [peers.non_dominated_options(case) for case in cases]
    contestants = {
        "HiGHS": lambda: list(map(peers.highs_optimum, cases, listed)),
        "RePyability": lambda: list(map(peers.repyability_optimum, cases)),
    }
    for name, peer in contestants.items():
        before = [timed(_solve_afresh, cases) for _ in range(5)]
        seconds, theirs = timed(peer)
        runs = before + [timed(_solve_afresh, cases) for _ in range(5)]
        ours = median(seconds for seconds, _ in runs)
        apart = max(abs(a - b) for a, b in zip(runs[0][1], theirs, strict=True))
        print(
            f"33 optima: redga {ours:.3f} s, {name} {seconds:.2f} s, "
            f"ratio {seconds / ours:.0f}; at most {apart:.0e} apart"
        )


def large_problems() -> None:
    for subsystems in (100, 1000):
        for number, objective in enumerate(["reliability", "cost"] * 2):
            recipe = Recipe(subsystems, 4, SEED + number, objective=objective)
            problem = generated(recipe)
            ours, (optimum,) = sorted(timed(_solve_afresh, [problem]) for _ in range(3))[1]
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                pending = pool.apply_async(timed, (peers.highs_optimum, problem, peers.non_dominated_options(problem)))
                pending.wait(_HIGHS_SECONDS + 5)
                seconds, theirs = pending.get() if pending.ready() else (_HIGHS_SECONDS, None)
            with TemporaryDirectory() as folder:
                memory = command("solve", generated_file(folder, recipe)).megabytes
            outcome = "unfinished, so at least" if theirs is None else f"differs by {abs(theirs / optimum - 1):.0e};"
            print(
                f"{subsystems} subsystems, {objective}: redga {ours:.2f} s and {memory:.0f} MB; "
                f"HiGHS {seconds:.1f} s, {outcome} ratio {seconds / ours:.0f}",
                flush=True,
            )
