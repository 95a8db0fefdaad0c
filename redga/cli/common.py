"""Exit statuses and options that several commands share."""

import math
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from redga.model.errors import InputError, InputWarning

if TYPE_CHECKING:
    from redga.files.problem.sources import Setting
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

_KEY_OPTIONS = {
    "mission_time": ("TIME", 'For how long the system must work, as in "1 year".'),
    "n_max": ("N", "The most units in one subsystem."),
    "maximize": ("GOAL", "reliability (a sheet's default), availability, mttf or life."),
    "minimize": ("NAME", "A resource or a formula, in place of --maximize."),
    "sheet": ("NAME", "The sheet of a workbook."),
}


@dataclass(frozen=True)
class Changes:
    """What the command line adds to a problem file, or gives beside a sheet."""

    keys: Mapping[str, str]
    limits: tuple[str, ...]
    assignments: tuple[str, ...]

    def settings(self, with_limits: bool) -> list["Setting"]:
        from redga.files.problem.sources import Setting, parse_setting

        settings = [Setting((key,), value, f"--{key.replace('_', '-')} {value}") for key, value in self.keys.items()]
        for text in self.limits if with_limits else ():
            name, value = split_assignment("--limit", text)
            settings.append(Setting(("limits", name), value, f"--limit {name}={value}"))
        return [*settings, *map(parse_setting, self.assignments)]


def problem_options(command: Callable[..., None]) -> Callable[..., None]:
    """The flags that stand for keys of a problem file. The command gets them as one argument, `changes`."""

    @wraps(command)
    def with_changes(limits: tuple[str, ...], assignments: tuple[str, ...], **arguments: Any) -> None:
        keys = {key: value for key in _KEY_OPTIONS if (value := arguments.pop(key)) is not None}
        if keys.keys() >= {"maximize", "minimize"}:
            raise click.UsageError("give --maximize or --minimize, not both")
        command(changes=Changes(keys, limits, assignments), **arguments)

    options = [
        click.option(
            "--limit", "limits", multiple=True, metavar="NAME=VALUE", help="Set a limit, as in weight=0.9t. Repeatable."
        ),
        *(
            click.option(f"--{key.replace('_', '-')}", metavar=name, help=text)
            for key, (name, text) in _KEY_OPTIONS.items()
        ),
        click.option(
            "--set",
            "assignments",
            multiple=True,
            metavar="KEY=VALUE",
            help="Set any key of the problem, with dots for nesting. Repeatable.",
        ),
    ]
    decorated: Callable[..., None] = with_changes
    for option in reversed(options):
        decorated = option(decorated)
    return decorated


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


def read_problem(path: Path, changes: Changes) -> "Problem":
    """A problem file or a sheet. A limit's flag does not change how a problem file's own keys are read."""
    from redga.files.problem.limits import apply_limits, flag_document
    from redga.files.problem.reader import problem_from_file
    from redga.files.problem.sources import is_sheet, open_source, with_settings
    from redga.model.measure import LIVES

    with_limits = is_sheet(path)
    document, _ = open_source(path, changes.settings(with_limits))
    if isinstance(document.data, Mapping) and "mission_time" not in document.data:  # a limit on a life needs none
        lives = [
            each for each in changes.settings(with_limits=True) if each.path in [("limits", name) for name in LIVES]
        ]
        document = with_settings(document, lives)
    with quiet_reading():
        problem = problem_from_file(document, path, is_sheet=with_limits)
    try:
        for name, value in () if with_limits else (split_assignment("--limit", text) for text in changes.limits):
            problem = apply_limits(problem, {name: value}, flag_document(name, value), ())
    except InputError:
        show_reading([problem], strict=False)  # it may say why a limit has no resource
        raise
    return problem


def load_problem(
    path: Path, changes: Changes, no_mixing: bool = False, strict: bool = False, prints_table: bool = False
) -> "Problem":
    """How it was read is shown on stderr; but a sheet's reading begins the answer, if that is a table on stdout."""
    problem = read_problem(path, changes)
    show_reading([problem], strict, leads_answer=prints_table)
    return problem.without_mixing() if no_mixing else problem


@contextmanager
def quiet_reading() -> Iterator[None]:
    """Hold back the warnings that Python callers get, for `show_reading` to print."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        yield


def show_reading(problems: Iterable["Problem"], strict: bool, leads_answer: bool = False) -> None:
    """Print each distinct note and warning about these problems once. If `strict`, a warning is an error."""
    from redga.output.reading.summary import reading_lines, reading_note, warning_count

    problems = list(problems)
    found = dict.fromkeys(warning for problem in problems for warning in problem.warnings)
    for note in filter(None, dict.fromkeys(reading_note(each) for each in problems if not each.reading.is_sheet)):
        warn(f"note: {note}")
    for problem in (each for each in problems if each.reading.is_sheet):
        is_refused = strict and found
        click.echo(reading_lines(problem) + "\n" * leads_answer, err=not leads_answer or bool(is_refused))
    for warning in found:
        warn(f"warning: {warning}")
    if strict and found:
        raise InputError(f"{warning_count(found)} about the input, and --strict allows none")
