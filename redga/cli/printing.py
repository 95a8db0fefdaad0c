"""Sending a command's output to standard output, or to the file that `--out` names."""

import errno
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO, cast

import click
from click.core import ParameterSource

from redga.cli.common import PATH

if TYPE_CHECKING:
    from redga.output.formats.table import Table
    from redga.output.formats.workbook import Cell

_FORMATS_BY_SUFFIX = {".csv": "csv", ".json": "json", ".md": "markdown", ".tex": "latex", ".xlsx": "xlsx"}


def _file_or_none(ctx: click.Context, param: click.Parameter, path: Path | None) -> Path | None:
    if path is not None and path.is_dir():
        raise click.BadParameter(f"{path} is a folder; give the name of a file")
    return None if path == Path("-") else path


# A shell's `>` is no substitute: Windows PowerShell's writes UTF-16.
out_option = click.option(
    "--out", type=PATH, callback=_file_or_none, metavar="FILE", help="Write to this file, in UTF-8, and print nothing."
)


def implied_format(style: str, out: Path | None) -> str:
    """Unless `--format` was given, the one that the ending of `out` stands for, if this command has it."""
    context = click.get_current_context()
    if out is None or context.get_parameter_source("style") is not ParameterSource.DEFAULT:
        return style
    option = next(option for option in context.command.params if option.name == "style")
    implied = _FORMATS_BY_SUFFIX.get(out.suffix.lower(), style)
    return implied if isinstance(option.type, click.Choice) and implied in option.type.choices else style


def chosen_format(style: str, out: Path | None) -> str:
    """The same, checked: a workbook needs a file."""
    style = implied_format(style, out)
    if style == "xlsx" and out is None:
        raise click.UsageError("a workbook cannot be printed; add --out FILE.xlsx")
    return style


def emit_rows(sheets: Mapping[str, Sequence[Sequence["Cell"]]], style: str, out: Path | None) -> None:
    """A workbook of the sheets, or the first of them as CSV. Each begins with its header."""
    from redga.output.formats.render import render_csv
    from redga.output.formats.workbook import write_workbook

    if style == "xlsx" and out:
        write_workbook(sheets, out)
    else:
        header, *rows = next(iter(sheets.values()))
        emit(render_csv(list(map(str, header)), rows), out)


def emit(text: str, out: Path | None) -> None:
    """Print the text, or write it to `out`, with one line break at its end."""
    emit_pieces([text.removesuffix("\n"), "\n"], out)


def emit_pieces(pieces: Iterable[str], out: Path | None) -> None:
    """For output too long to hold in memory. The pieces bring their own line breaks."""
    from redga.files.disk.writing import is_standard_output, replacing

    if out is None or is_standard_output(out):
        for piece in pieces:
            click.echo(piece, nl=False)
            if getattr(sys.stdout, "fault", None):
                break  # nobody would see the rest
        return
    with replacing(out) as file:
        file.writelines(pieces)


def tables_text(tables: Iterable["Table"], style: str, out: Path | None) -> str:
    """The tables as text for `emit`: as wide as the terminal, or of a fixed width for a file or a pipe."""
    from redga.output.formats.render import render_tables
    from redga.output.formats.terminal import FIXED_WIDTH

    return render_tables(tables, style, FIXED_WIDTH if out else None)


class _Unfailing:
    """A standard stream that notes its first fault in place of raising it, and discards all that follows."""

    def __init__(self, stream: TextIO) -> None:
        self.stream = stream
        self.fault: OSError | None = None

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stream, name)

    def write(self, text: str) -> int:
        self._attempt(self.stream.write, text)
        return len(text)

    def flush(self) -> None:
        self._attempt(self.stream.flush)

    def _attempt(self, action: Callable[..., object], *arguments: str) -> None:
        try:
            action(*arguments)
        except OSError as error:
            is_windows_pipe = sys.platform == "win32" and error.errno == errno.EINVAL
            self.fault = self.fault or (BrokenPipeError(errno.EPIPE, "Broken pipe") if is_windows_pipe else error)
            with open(os.devnull, "wb") as nowhere:  # or Python's own flush at exit would fail again
                os.dup2(nowhere.fileno(), self.stream.fileno())


@contextmanager
def outlasting_its_streams() -> Iterator[None]:
    """A command in this block runs to its end, and so writes its files, whatever happens to stdout and stderr.

    Their fault, such as a pipe that `head` has closed or a full disk, is raised afterwards. A command that fails for a
    reason of its own keeps its own message and status.
    """
    with ExitStack() as stack:
        # Python has None for a stream that the shell closed.
        stdout, stderr = (
            _Unfailing(stream or stack.enter_context(open(os.devnull, "w", encoding="utf-8")))
            for stream in (sys.stdout, sys.stderr)
        )
        with redirect_stdout(cast(TextIO, stdout)), redirect_stderr(cast(TextIO, stderr)):
            try:
                yield
            finally:
                stdout.flush()
                stderr.flush()
    if fault := stdout.fault or stderr.fault:
        raise fault
