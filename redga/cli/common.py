"""Exit statuses and options that several commands share."""

import math
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from redga.model.errors import InputError, InputWarning

if TYPE_CHECKING:
    from redga.model.problem import Problem

FAILED = 1
BAD_INPUT = 2
INFEASIBLE = 3
INTERRUPTED = 130

Command = TypeVar("Command", bound=Callable[..., Any])

PATH = click.Path(path_type=Path, readable=False)


class FiniteRange(click.FloatRange):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        return number if math.isfinite(number) else self.fail(f"{value} is not a finite number.", param, ctx)


SECONDS = FiniteRange(0, min_open=True)
SECONDS.name = "seconds"

limit_option = click.option(
    "--limit", "limits", multiple=True, metavar="NAME=VALUE", help="Set or replace a limit. Repeatable."
)


def picture_file(ctx: click.Context, param: click.Parameter, path: Path | None) -> Path | None:
    if path is not None and path.suffix.lower() not in (".svg", ".png", ".pdf"):
        raise click.BadParameter(f"{path} must end in .svg, .png or .pdf")
    return path


problem_argument = click.argument("path", metavar="PROBLEM", type=PATH)
no_mixing_option = click.option("--no-mixing", is_flag=True, help="Allow one component type in each subsystem.")
strict_option = click.option("--strict", is_flag=True, help="Treat a warning about the input as an error.")


def format_option(*formats: str) -> Callable[[Command], Command]:
    choice = click.Choice(formats)
    return click.option("--format", "style", type=choice, default=formats[0], show_default=True, help="Output.")


def warn(message: str) -> None:
    click.echo(message, err=True)


def split_assignment(flag: str, text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=") if flag == "--set" else text.rpartition("=")
    if not (name.strip() and equals and value.strip()):
        raise InputError(f"{flag} {text}: expected NAME=VALUE")
    return name.strip(), value.strip()


def load_problem(path: Path, limits: tuple[str, ...], no_mixing: bool = False, strict: bool = False) -> "Problem":
    """A problem file with the command line's changes. How it was read is shown on stderr."""
    from redga.files.problem.reader import apply_limits, flag_document, read_problem

    with quiet_reading():
        problem = read_problem(path)
    try:
        for name, value in (split_assignment("--limit", text) for text in limits):
            problem = apply_limits(problem, {name: value}, flag_document(name, value), ())
    finally:
        show_reading([problem], strict)  # a warning may say why a limit has no resource
    return problem.without_mixing() if no_mixing else problem


@contextmanager
def quiet_reading() -> Iterator[None]:
    """Hold back the warnings that Python callers get, for `show_reading` to print."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        yield


def show_reading(problems: Iterable["Problem"], strict: bool) -> None:
    """Print each distinct note and warning about these problems once. If `strict`, a warning is an error."""
    from redga.output.reading.tables import reading_note, warning_count

    problems = list(problems)
    for note in filter(None, dict.fromkeys(map(reading_note, problems))):
        warn(f"note: {note}")
    doubts = dict.fromkeys(doubt for problem in problems for doubt in problem.reading.warnings)
    for doubt in doubts:
        warn(f"warning: {doubt}")
    if strict and doubts:
        raise InputError(f"{warning_count(doubts)} about the input, and --strict allows none")
