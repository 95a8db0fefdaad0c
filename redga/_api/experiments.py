"""The calls that run experiments and read their results."""

import math
import os
import warnings
from collections.abc import Iterable, Mapping
from contextlib import ExitStack, closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from redga._api.designs import File
from redga.analysis.summary import CaseSummary, summarize_folder
from redga.experiment.config import Override, read_cases
from redga.experiment.progress import Progress
from redga.experiment.runner import run_cases, start_executor
from redga.experiment.store.layout import case_folder, trial_columns
from redga.experiment.store.reader import StoredCase, read_case
from redga.files.yaml_reader import Quoted
from redga.model.errors import InputError
from redga.output.results.summary_data import summary_records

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
    plugins: File | Iterable[File] = (),
    strict: bool = False,
) -> "DataFrame":
    """Run an experiment as `redga run` does.

    On macOS and Windows, and under Python 3.14, workers import the calling script. There, put the call under
    `if __name__ == "__main__":`.

    Args:
        config: An experiment config, or a bare problem file.
        out: The results folder, whose stored trials are not run again. Without it, nothing stays on disk.
        workers: How many processes. By default, the cores that this process may use.
        trials: Trials for each case, in place of the config's.
        seed: In place of the config's.
        limits: Limits to set, by quantity. One on a swept quantity replaces that sweep.
        overrides: Values by dotted config key, such as `{"ga.algorithm": "paper"}`.
        scheduler: The address of a Dask scheduler to run on, in place of local workers.
        force: Replace the cases in `out` that were stored with other settings, or are damaged.
        plugins: Python files that register algorithms. Those registered in this process need no file.
        strict: Treat a warning about a problem's input as an error.

    Returns:
        One row for each stored trial of these cases, with the columns of `load_results`.

    Raises:
        InputError: For bad input, a folder that holds other results or cannot be written, or a lost cluster.

    Warns:
        UserWarning: About doubtful input, and about failed trials, which are left out. Their causes go to stderr.
    """
    if workers is not None and workers < 1:
        raise InputError(f"workers must be at least 1, not {workers}")
    changes = _overrides(overrides or {}, trials=trials, seed=seed)
    files = [plugins] if isinstance(plugins, str | os.PathLike) else plugins
    cases = read_cases(Path(config), changes, list((limits or {}).items()), [Path(file) for file in files])
    if strict and (warned := dict.fromkeys(warning for case in cases for warning in case.problem.warnings)):
        raise InputError("\n".join(["strict allows no warning about the input:", *warned]))
    with ExitStack() as stack:
        root = Path(stack.enter_context(TemporaryDirectory()) if out is None else out)
        progress = Progress(quiet=True)
        with closing(start_executor(workers, scheduler, progress)) as executor:
            failures = run_cases(cases, root, executor, force, progress)
        if failures:
            warnings.warn(f"{failures} trials failed, and are left out", stacklevel=2)
        return _trials_frame(filter(None, (read_case(case_folder(root, case)) for case in cases)))


def _overrides(by_key: Mapping[str, Any], **arguments: int | None) -> list[Override]:
    given = {**by_key, **{key: value for key, value in arguments.items() if value is not None}}
    return [Override(key, _quoted(value), f"{key}={value!r}") for key, value in given.items()]


def load_results(folder: File) -> "DataFrame":
    """Read every stored trial below a folder, even while a run is adding to it.

    Args:
        folder: A results folder, or one experiment's or one case's folder within it.

    Returns:
        One row for each trial. The columns are `experiment`, `case`, `trial`, `seed`, `feasible`, `reliability`
        and `unreliability` (with repair, `availability` and `unavailability`), the total of each resource and
        formula, `generation`, `evaluations`, `seconds` and `design`. A trial that found no feasible design has
        missing values for that design's figures.

    Raises:
        InputError: If there is no such folder.

    Warns:
        UserWarning: For each damaged case, which is left out.
    """
    return _trials_frame(summary.stored for summary in stored_summaries(folder))


def summarize(folder: File) -> "DataFrame":
    """Sum up every stored case below a folder.

    Args:
        folder: A results folder, or one experiment's or one case's folder within it.

    Returns:
        One row for each case, with the columns of `redga summarize --format csv`. Among them are `trials`,
        `feasible`, the objective's `max`, `mean`, `min` and `std`, the proven `optimum`, the number of trials
        that were `optimal`, and `best_design`.

    Raises:
        InputError: If there is no such folder.

    Warns:
        UserWarning: For each damaged case, which is left out.
    """
    from pandas import DataFrame

    return DataFrame(summary_records(stored_summaries(folder)))


def _quoted(value: object) -> object:
    """Python's values have their types already, so an option "7" must not be taken for a number."""
    if isinstance(value, Mapping):
        return {key: _quoted(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_quoted(item) for item in value]
    return Quoted(value) if isinstance(value, str | Path) else value


def stored_summaries(folder: File) -> list[CaseSummary]:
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
