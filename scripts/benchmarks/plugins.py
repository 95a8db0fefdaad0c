"""Users' algorithms: the scorer's rate, and the shipped examples beside the built-in GAs."""

import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import yaml

import redga
from benchmarks.measure import ROOT, SEED, fyffe_cases
from benchmarks.quality_paper import PAPERS_BUDGET
from benchmarks.spread import spread
from redga.analysis.groups import by_experiment
from redga.analysis.summary import summarize_folder
from redga.analysis.totals import totals_of
from redga.ga.settings import Settings
from redga.ga.task import UserSearcher

_ROUNDS = 5
_DESIGNS = 300_000  # each scored once a round, so that none is in the processor's cache
_VARIANTS = {
    "paper GA": {"algorithm": "paper"},
    "memetic GA": {"algorithm": "memetic"},
    "tabu example": {"algorithm": "tabu"},
    "differential evolution example": {"algorithm": "de"},
    "pymoo": {"algorithm": "pymoo_ga"},
    "pymoo with duplicates": {"algorithm": "pymoo_ga", "options": {"eliminate_duplicates": False}},
}


def scorer_rate() -> None:
    """Fyffe designs a second of processor time. Uniform rows nearly all break n_max, which takes longest."""

    def measure(task: redga.Task, rng: np.random.Generator) -> None:
        shape = _DESIGNS, len(task.upper)
        for kind, designs in (
            ("0 to 2 of each part", rng.integers(0, 3, shape)),
            ("uniform", rng.integers(0, 9, shape)),
        ):
            for rows in (1, 50, 1000):
                rates = [_rate(task, designs[: 20_000 * rows], rows) / 1e6 for _ in range(_ROUNDS)]
                print(f"{kind}, {rows} rows a call: {spread(rates)} million designs a second", flush=True)

    UserSearcher(fyffe_cases()[0], Settings("rate"), measure, {}).run(SEED)


def _rate(task: redga.Task, designs: np.ndarray, rows: int) -> float:
    started = time.process_time()
    for start in range(0, len(designs), rows):
        task.evaluate(designs[start : start + rows])
    return len(designs) / (time.process_time() - started)


def pymoo_quality() -> None:
    """All get the same cases, seeds and evaluations, and the same compiled scorer."""
    config = {
        "problem": str(ROOT / "problems" / "fyffe.yaml"),
        "trials": 2,
        "seed": SEED,
        "sweep": {"weight": [191, 175, 159]},
        "ga": {"max_evaluations": PAPERS_BUDGET},
        "compare": [{"name": name, "ga": ga} for name, ga in _VARIANTS.items()],
    }
    with TemporaryDirectory() as folder:
        path = Path(folder) / "peers.yaml"
        path.write_text(yaml.safe_dump(config))
        redga.run(path, out=folder, workers=1, plugins=(ROOT / "examples").glob("*.py"))
        experiments = by_experiment(summarize_folder(Path(folder))[0])
    for cases in experiments:
        totals, seconds = totals_of(cases), spread(spent for case in cases for spent in case.seconds)
        gaps = spread(gap for case in cases for gap in case.trial_gaps)
        optimal, feasible = totals.optimal_share, totals.feasible_share
        print(
            f"{cases[0].stored.comparison['variant']}: {optimal.successes}/{optimal.trials} optimal, "
            f"{feasible.successes} feasible, unreliability {gaps} % above the optimum's; "
            f"{totals.mean_evaluations:,.0f} evaluations and {seconds} s a trial"
        )


SECTIONS = {"scorer": scorer_rate, "pymoo": pymoo_quality}
