"""Long batches, and the regression gate's error rates."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

import redga
from benchmarks.measure import FYFFE_SWEEP, K_OUT_OF_N, SEED, command
from benchmarks.spread import spread
from redga.analysis.gate.check import FALSE_ALARM_BUDGET, regressions
from redga.analysis.gate.reference import Figures, figures_of
from redga.analysis.statistics import Sample, Share
from redga.analysis.summary import summarize_folder

_ROUNDS = 3
_GENERATIONS = 40
_POOL = 120
_DRAWS = 1500


def long_batches() -> None:
    """The trials are cut very short, so that what is measured is the cost of storing and reading them."""
    for shape, flags, cases in (("33 cases", (), 33), ("one case", ("--limit", "weight=170"), 1)):
        for trials in (3300, 33_000):
            rounds = [_batch(*flags, "--trials", trials // cases) for _ in range(_ROUNDS)]
            run, megabytes, summary = map(spread, zip(*rounds, strict=True))
            print(f"{trials} trials, {shape}: run {run} s, parent {megabytes} MB; summarize {summary} s", flush=True)


def _batch(*flags: object) -> tuple[float, float, float]:
    with TemporaryDirectory() as out:
        run = command("run", FYFFE_SWEEP, *flags, "--set", f"ga.generations={_GENERATIONS}", "--out", out)
        return run.seconds, run.megabytes, command("summarize", out).seconds


class _Pool(NamedTuple):
    """One case's trials. Their numbers run from the optimal ones, through the other feasible ones, to the rest."""

    figures: Figures
    losses: np.ndarray

    def resampled(self, trials: int, rng: np.random.Generator) -> Figures:
        """Trials are independent, so drawing some from the pool imitates a run with another seed."""
        drawn = rng.integers(self.figures.feasible.trials, size=trials)
        losses = self.losses[drawn[drawn < len(self.losses)]]
        sample = (
            Sample(len(losses), losses.mean(), losses.std(ddof=1), np.ptp(losses))
            if len(losses) > 1
            else Sample(0, 0, 0, 0)
        )
        optimal = Share(int((drawn < self.figures.optimal.successes).sum()), trials)
        return self.figures._replace(feasible=Share(len(losses), trials), optimal=optimal, losses=sample)


def _pools(config: Path, generations: int) -> list[_Pool]:
    with TemporaryDirectory() as out:
        redga.run(config, out=out, trials=_POOL, seed=SEED + generations, overrides={"ga.generations": generations})
        return [_Pool(figures_of(case), np.sort(case.losses)) for case in summarize_folder(Path(out))[0]]


def _alarms(old: list[_Pool], new: list[_Pool], trials: tuple[int, int], draws: int) -> str:
    rng, alarms = np.random.default_rng(SEED), 0
    for _ in range(draws):
        pairs = [(a.resampled(trials[0], rng), b.resampled(trials[1], rng)) for a, b in zip(old, new, strict=True)]
        alarms += not all(finding.passed for finding in regressions("", pairs, FALSE_ALARM_BUDGET))
    return f"{trials[0]} against {trials[1]} trials a case: {alarms}/{draws} fail"


def false_alarms() -> None:
    fyffe, k_out_of_n = _pools(FYFFE_SWEEP, 1200), _pools(K_OUT_OF_N, 1200)
    for name, pools, usual in (
        ("Fyffe", fyffe, 10),
        ("k-out-of-n", k_out_of_n, 20),
        ("one Fyffe case", fyffe[21:22], 10),
    ):
        for trials in ((usual, usual), (100, 5)):
            print(f"{name}, another seed, {_alarms(pools, pools, trials, _DRAWS)}", flush=True)
    for generations in (200, 600):
        print(
            f"Fyffe cut to {generations} generations, {_alarms(fyffe, _pools(FYFFE_SWEEP, generations), (10, 10), 200)}"
        )


SECTIONS = {"batches": long_batches, "gate": false_alarms}
