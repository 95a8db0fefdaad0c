"""The command that runs an experiment."""

from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING

import click

from redga.cli.common import (
    FAILED,
    PATH,
    SECONDS,
    limit_option,
    quiet_reading,
    show_reading,
    split_assignment,
    strict_option,
    warn,
)
from redga.cli.interrupts import terminating_as_interrupt
from redga.cli.printing import emit, tables_text

if TYPE_CHECKING:
    from redga.experiment.config import Override


@click.command()
@click.argument("config", type=PATH)
@click.option("--out", type=PATH, default="results", show_default=True, metavar="DIR", help="Where results go.")
@click.option("--workers", type=click.IntRange(1, 4096), metavar="N", help="Processes.  [default: the available cores]")
@click.option("--trials", metavar="N", help="Trials for each case; a larger number extends a stored batch.")
@click.option("--seed", metavar="N", help="Replace the config's seed.")
@limit_option
@click.option("--set", "changes", multiple=True, metavar="KEY=VALUE", help="Change a key of the config. Repeatable.")
@click.option(
    "--plugin", "plugins", type=PATH, multiple=True, metavar="FILE", help="A Python file of algorithms. Repeatable."
)
@click.option("--no-exact", is_flag=True, help="Skip proving each case's optimum and no-mixing baseline.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option(
    "--scheduler-timeout", type=SECONDS, default=30, show_default=True, help="How long to wait while it has no workers."
)
@click.option("--force", is_flag=True, help="Replace cases that were stored with other settings, or are damaged.")
@strict_option
def run(
    config: Path,
    out: Path,
    workers: int | None,
    trials: str | None,
    seed: str | None,
    limits: tuple[str, ...],
    changes: tuple[str, ...],
    plugins: tuple[Path, ...],
    no_exact: bool,
    scheduler: str | None,
    scheduler_timeout: float,
    force: bool,
    strict: bool,
) -> None:
    """Run an experiment's trials, then print its summary.

    CONFIG is an experiment config, a bare problem file or suite:NAME. Trials that are already stored are not run
    again. --limit on a swept quantity replaces that sweep.

    \b
    Examples:
      redga run configs/fyffe_sweep.yaml
      redga run suite:networks
      redga run problems/fyffe.yaml --limit weight=180 --trials 30 --set ga.algorithm=paper
      redga run problems/fyffe.yaml --plugin examples/tabu.py --set ga.algorithm=tabu
    """
    with terminating_as_interrupt(), ExitStack() as stack:
        from redga.experiment.local_pool import LocalPool

        pool = stack.enter_context(closing(LocalPool(workers)))
        if scheduler is None:
            pool.warm_up()  # ahead of the slow imports below
        from redga.analysis.summary import summarize_run
        from redga.experiment.config import read_cases
        from redga.experiment.progress import Progress
        from redga.experiment.runner import run_cases, start_executor
        from redga.files.disk.paths import from_system
        from redga.output.results.summary_tables import summary_tables

        overrides = _overrides(list(map(from_system, changes)), trials, seed, no_exact)
        new_limits = [split_assignment("--limit", from_system(text)) for text in limits]
        with quiet_reading():
            cases = read_cases(config, overrides, new_limits, plugins)
        show_reading([case.problem for case in cases], strict)
        if scheduler is not None and workers:
            warn("--workers has no effect with --scheduler")
        if len(cases) == 1:  # as in a shell loop
            pool.hold_back()
        progress = Progress()
        executor = pool if scheduler is None else start_executor(workers, scheduler, progress, scheduler_timeout)
        with closing(executor):
            failures = run_cases(cases, out, executor, force, progress)
        emit(tables_text(summary_tables(summarize_run(out, cases)), "table", None), None)
    if failures:
        warn(f"{failures} trials failed; the same command tries them again")
        raise SystemExit(FAILED)


def _overrides(changes: list[str], trials: str | None, seed: str | None, no_exact: bool) -> list["Override"]:
    from redga.experiment.config import Override

    flags = {"trials": trials, "seed": seed}
    overrides = list(map(_override, changes))
    overrides += [Override(key, value, f"--{key} {value}") for key, value in flags.items() if value is not None]
    return overrides + [Override("exact", False, "--no-exact")] * no_exact


def _override(text: str) -> "Override":
    from redga.experiment.config import Override
    from redga.files.yaml_reader import parse_yaml

    key, value = split_assignment("--set", text)
    origin = f"--set {text}"
    # A design holds colons and a pattern may start with a star, which YAML would take for its own.
    is_text = key in ("ga.start", "problems") and not value.startswith(("[", '"', "'", "null"))
    return Override(key, value if is_text else parse_yaml(f"value: {value}", origin).data["value"], origin)
