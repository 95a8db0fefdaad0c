"""Both GAs on the paper's problems: at equal evaluations, at equal time, and each by its own rule."""

from pathlib import Path
from tempfile import TemporaryDirectory

from pandas import DataFrame, concat

import redga
from benchmarks.measure import FYFFE_SWEEP, K_OUT_OF_N, SEED
from benchmarks.spread import spread
from redga.files.yaml_reader import read_yaml

PAPERS_BUDGET = 48_040
_ROUNDS = 5
_OWN_RULE = "memetic, by its own rule"


def paper_examples() -> None:
    """A round is the paper's whole experiment, with seeds of its own."""
    for config in (FYFFE_SWEEP, K_OUT_OF_N):
        cases = concat(_round(config, SEED + number).assign(round=number) for number in range(_ROUNDS))
        print(f"{config.stem}, {_ROUNDS} rounds:")
        for name, own in cases.groupby("variant", sort=False):
            _print_variant(str(name), own)


def _round(config: Path, seed: int) -> DataFrame:
    """A row for each case and variant."""
    variants = [
        {"name": "paper", "ga": read_yaml(config).data["ga"]},
        {"name": "memetic, at equal evaluations", "ga": {"max_evaluations": PAPERS_BUDGET, "spend_budget": True}},
        {"name": _OWN_RULE, "ga": {"algorithm": "memetic"}},
    ]
    keys = {"ga": {}, "compare": variants, "exact_time_limit": 120}
    with TemporaryDirectory() as out:
        trials = redga.run(config, out=out, workers=1, seed=seed, overrides=keys)
        papers_seconds = trials.seconds[trials.experiment.str.endswith(".paper")].median()
        whole, timed = redga.compare(out).cases, redga.compare(out, seconds=papers_seconds).cases
    return concat([whole, timed[timed.variant == _OWN_RULE].assign(variant="memetic, at equal time")])


def _print_variant(name: str, cases: DataFrame) -> None:
    rounds = cases.groupby("round")
    sums, means = rounds.sum(numeric_only=True), rounds.mean(numeric_only=True)
    print(
        f"  {name}: {spread(sums.optimal, 'g')} of {sums.trials.max()} trials optimal, "
        f"{spread(sums.feasible, 'g')} feasible; mean {spread(means['mean'], '.6f')}, "
        f"mean best {spread(means.best, '.6f')}; {spread(means.mean_evaluations, ',.0f')} evaluations and "
        f"{spread(1000 * means.mean_seconds)} ms a trial",
        flush=True,
    )
    if name != "paper" and means.mean_bounds.notna().all():
        kinds = ("whole_designs", "delta_evaluations", "bounds")
        print("    " + ", ".join(f"{spread(means[f'mean_{kind}'], ',.0f')} {kind}" for kind in kinds))


SECTIONS = {"paper": paper_examples}
