"""Sending a command's output to standard output, or to the file that `--out` names."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import click
from click.core import ParameterSource

from redga.cli.common import PATH

if TYPE_CHECKING:
    from redga.output.formats.table import Table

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


def emit(text: str, out: Path | None) -> None:
    """Print the text, or write it to `out`, with one line break at its end."""
    emit_pieces([text.removesuffix("\n"), "\n"], out)


def emit_pieces(pieces: Iterable[str], out: Path | None) -> None:
    """For output too long to hold in memory. The pieces bring their own line breaks."""
    from redga.files.disk.writing import replacing

    if out is None:
        for piece in pieces:
            click.echo(piece, nl=False)
        return
    with replacing(out) as file:
        file.writelines(pieces)


def tables_text(tables: Iterable["Table"], style: str, out: Path | None) -> str:
    """The tables as text for `emit`: as wide as the terminal, or of a fixed width for a file or a pipe."""
    from redga.output.formats.render import render_tables
    from redga.output.formats.terminal import FIXED_WIDTH

    return render_tables(tables, style, FIXED_WIDTH if out else None)
