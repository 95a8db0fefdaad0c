"""The calls that run experiments and read their results."""

import math
import warnings
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from redga._api.designs import File
from redga.analysis.summary import CaseSummary, summarize_folder, summary_records
from redga.experiment.config import Override, read_cases
from redga.experiment.progress import Progress
from redga.experiment.runner import run_cases, start_executor
from redga.experiment.store.layout import case_folder, trial_columns
from redga.experiment.store.reader import StoredCase, read_case
from redga.model.errors import InputError

if TYPE_CHECKING:
    from pandas import DataFrame


def run(
    config: File,
    *,
    out: File | None = None,
    workers: int | None = None,
    trials: int | None = None,
    seed: int | None = None,
    limits: Mapping[str, float] | None = None,
    overrides: Mapping[str, Any] | None = None,
    scheduler: str | None = None,
    force: bool = False,
) -> "DataFrame":
    """Run an experiment as `redga run` does, and return one row for each trial.

    Nothing stays on disk unless `out` names a folder. `overrides` maps dotted config keys to values.
    """
    if workers is not None and workers < 1:
        raise InputError(f"workers must be at least 1, not {workers}")
    given = {
        **(overrides or {}),
        **{key: value for key, value in {"trials": trials, "seed": seed}.items() if value is not None},
    }
    changes = [Override(key, value, f"{key}={value!r}") for key, value in given.items()]
    cases = read_cases(Path(config), changes, list((limits or {}).items()))
    with ExitStack() as stack:
        root = Path(stack.enter_context(TemporaryDirectory()) if out is None else out)
        progress = Progress(quiet=True)
        executor = stack.enter_context(closing(start_executor(workers, scheduler, 30, progress)))
        if failures := run_cases(cases, root, executor, force, progress):
            warnings.warn(f"{failures} trials failed, and are left out", stacklevel=2)
        return _trials_frame(filter(None, (read_case(case_folder(root, case)) for case in cases)))


def load_results(folder: File) -> "DataFrame":
    """Every stored trial below the folder: the columns of trials.csv, after `experiment`."""
    return _trials_frame(summary.stored for summary in _summaries(folder))


def summarize(folder: File) -> "DataFrame":
    """One row for each case, with the columns of `redga summarize --format csv`."""
    from pandas import DataFrame

    return DataFrame(summary_records(_summaries(folder)))


def _summaries(folder: File) -> list[CaseSummary]:
    summaries, damage = summarize_folder(Path(folder))
    for message in damage:
        warnings.warn(message, stacklevel=3)
    return summaries


def _trials_frame(cases: Iterable[StoredCase]) -> "DataFrame":
    from pandas import DataFrame

    rows = []
    for case in cases:
        columns = ["experiment", *trial_columns(case.problem)]
        for number, seed, best, generation, evaluations, seconds in case.trials():
            values = [*best[:2], *best.totals.values()] if best else [math.nan] * (2 + len(case.problem.quantities))
            cells = [case.experiment, case.name, number, seed, best is not None, *values]
            rows.append(
                dict(zip(columns, [*cells, generation, evaluations, seconds, best and best.design], strict=True))
            )
    return DataFrame(rows)
