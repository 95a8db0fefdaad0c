"""The paper GA beside pymoo's, the command line's overheads, and scaling over workers."""

import os
from statistics import mean
from tempfile import TemporaryDirectory
from unittest.mock import patch

from benchmarks import peers
from benchmarks.measure import FYFFE_SWEEP, SEED, command, fyffe_cases, start_command, timed
from benchmarks.spread import spread
from redga.ga.settings import Settings
from redga.ga.trial import Searcher

_ROUNDS = 5
_FEW_ROUNDS = 3
_ONE_CASE = "--limit", "weight=170"


def _run_seconds(*flags: object) -> float:
    with TemporaryDirectory() as out:
        return command("run", FYFFE_SWEEP, "--out", out, *flags).seconds


def against_pymoo() -> None:
    """The contestants take turns, so that a busy spell on the machine slows them alike."""
    cases = fyffe_cases()
    searchers = {name: [Searcher(case, Settings(name)) for case in cases] for name in ("paper", "memetic")}
    times: dict[str, list[float]] = {name: [] for name in (*searchers, "pymoo", "sweep", "one case", "--help")}
    peers.pymoo_trial(cases[0], 0)  # pays for its imports
    for turn in range(_ROUNDS):
        for name, group in searchers.items():
            times[name].append(
                mean(searcher.run(SEED + 2 * turn + trial).seconds for searcher in group for trial in range(2))
            )
        times["pymoo"].append(timed(peers.pymoo_trial, cases[8 * turn], SEED + turn)[0])
        times["sweep"].append(_run_seconds())
        times["one case"].append(_run_seconds(*_ONE_CASE))
        times["--help"].append(command("--help").seconds)
    for name, values in times.items():
        ratios = (theirs / ours for theirs, ours in zip(times["pymoo"], values, strict=True))
        print(f"{name}: {spread(values)} s; a pymoo trial takes {spread(ratios, '.1f')} times as long")


def first_runs() -> None:
    """One case, compile included."""
    for name in ("paper", "memetic"):
        print(f"{name}: {spread(_cold_seconds(name) for _ in range(_FEW_ROUNDS))} s", flush=True)


def _cold_seconds(algorithm: str) -> float:
    with TemporaryDirectory() as cache, patch.dict(os.environ, NUMBA_CACHE_DIR=cache):
        return _run_seconds(*_ONE_CASE, "--set", f"ga.algorithm={algorithm}")


def _two_separate_runs(trials: int) -> None:
    with TemporaryDirectory() as one, TemporaryDirectory() as other:
        processes = [
            start_command("run", FYFFE_SWEEP, "--out", out, "--workers", 1, "--trials", trials) for out in (one, other)
        ]
        assert [process.wait() for process in processes] == [0, 0]


def worker_scaling() -> None:
    """Two separate runs of half the batch each show what the machine itself gives for a second core."""
    trials, rounds = 60, []
    _run_seconds(*_ONE_CASE)  # pays for the first compile
    for _ in range(_FEW_ROUNDS):
        one, two = (_run_seconds("--trials", trials, "--workers", workers) for workers in (1, 2))
        rounds.append((one, one / two, one / timed(_two_separate_runs, trials // 2)[0]))
    seconds, together, apart = map(spread, zip(*rounds, strict=True))
    print(f"{33 * trials} trials: one worker {seconds} s; two are {together} times as fast, two separate runs {apart}")


SECTIONS = {"speed": against_pymoo, "first-run": first_runs, "workers": worker_scaling}
