import signal
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

import click

from redga.cli.common import FAILED, PATH, SECONDS, limit_option, split_assignment, warn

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
@click.option("--no-exact", is_flag=True, help="Skip proving each case's optimum and no-mixing baseline.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option(
    "--scheduler-timeout", type=SECONDS, default=30, show_default=True, help="How long to wait while it has no workers."
)
@click.option("--force", is_flag=True, help="Replace cases that were stored with other settings, or are damaged.")
def run(
    config: Path,
    out: Path,
    workers: int | None,
    trials: str | None,
    seed: str | None,
    limits: tuple[str, ...],
    changes: tuple[str, ...],
    no_exact: bool,
    scheduler: str | None,
    scheduler_timeout: float,
    force: bool,
) -> None:
    """Run an experiment's trials, then print its summary.

    CONFIG is an experiment config or a bare problem file. Trials that are already stored are not run
    again. --limit on a swept quantity replaces that sweep.

    \b
    Examples:
      redga run configs/fyffe_sweep.yaml
      redga run problems/fyffe.yaml --limit weight=180 --trials 30 --set ga.algorithm=paper
    """
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    from redga.analysis.summary import summarize_run
    from redga.experiment.config import Override, read_cases
    from redga.experiment.progress import Progress
    from redga.experiment.runner import run_cases, start_executor
    from redga.output.render import render_tables
    from redga.output.summary_tables import summary_tables

    flags = {"trials": trials, "seed": seed}
    overrides = list(map(_override, changes))
    overrides += [Override(key, value, f"--{key} {value}") for key, value in flags.items() if value is not None]
    overrides += [Override("exact", False, "--no-exact")] * no_exact
    cases = read_cases(config, overrides, [split_assignment("--limit", text) for text in limits])
    if scheduler is not None and workers:
        warn("--workers has no effect with --scheduler")
    progress = Progress()
    with closing(start_executor(workers, scheduler, scheduler_timeout, progress)) as executor:
        failures = run_cases(cases, out, executor, force, progress)
    click.echo(render_tables(summary_tables(summarize_run(out, cases)), "table"))
    if failures:
        warn(f"{failures} trials failed; the same command tries them again")
        raise SystemExit(FAILED)


def _override(text: str) -> "Override":
    from redga.experiment.config import Override
    from redga.files.yaml_reader import parse_yaml

    key, value = split_assignment("--set", text)
    origin = f"--set {text}"
    return Override(key, parse_yaml(f"value: {value}", origin).data["value"], origin)
