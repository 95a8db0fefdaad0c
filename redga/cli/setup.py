"""The commands that make input files."""

from pathlib import Path
from typing import Any

import click

from redga.cli.common import PATH, FiniteRange
from redga.cli.printing import emit, out_option


@click.command()
@click.argument("folder", metavar="DIR", type=PATH)
@click.option("--force", is_flag=True, help="Overwrite files that differ from the shipped ones.")
def init(folder: Path, force: bool) -> None:
    """Write the shipped configs/, problems/ and examples/ into DIR.

    \b
    Example:
      redga init study && cd study && redga run configs/k_out_of_n.yaml
    """
    from redga.files.disk.paths import from_system
    from redga.files.shipped import copy_shipped

    for path in copy_shipped(folder, force):
        click.echo(from_system(str(path)))


@click.command(context_settings={"show_default": True})
@click.option("--subsystems", type=click.IntRange(1, 10_000), required=True, metavar="N", help="In series.")
@click.option("--choices", type=click.IntRange(1, 1000), required=True, metavar="M", help="Components for each.")
@click.option("--seed", type=click.IntRange(0), required=True, metavar="S", help="The same seed gives the same file.")
@click.option("--k", type=click.IntRange(1), metavar="K", help="One k for every subsystem, in place of a range.")
@click.option("--k-min", type=click.IntRange(1), default=1, metavar="K", help="Least k.")
@click.option("--k-max", type=click.IntRange(1), metavar="K", help="Greatest k.  [default: 3, within n_max]")
@click.option("--n-max", type=click.IntRange(1, 200), default=8, metavar="N", help="Most components in a subsystem.")
@click.option("--resources", type=click.IntRange(1, 100), default=2, metavar="N", help="Cost, weight and so on.")
@click.option(
    "--objective",
    type=click.Choice(["reliability", "cost"]),
    default="reliability",
    help="Maximise reliability, or minimise cost.",
)
@click.option(
    "--tightness",
    type=FiniteRange(0, 1),
    default=0.5,
    metavar="T",
    help="0 leaves room for n_max parts a subsystem, 1 for k.",
)
@out_option
def generate(k: int | None, out: Path | None, **options: Any) -> None:
    """Print a random k-out-of-n problem that is always feasible.

    \b
    Example:
      redga generate --subsystems 20 --choices 4 --seed 1 --objective cost --out random.yaml
    """
    from dataclasses import asdict

    from redga.files.problem.generator import Recipe, generate
    from redga.files.problem.writer import problem_yaml

    options["k_min"] = k or options["k_min"]
    options["k_max"] = k or options["k_max"] or max(options["k_min"], min(Recipe.k_max, options["n_max"]))
    recipe = Recipe(**options)
    flags = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in asdict(recipe).items())
    emit(f"# redga generate {flags}\n{problem_yaml(generate(recipe))}", out)
