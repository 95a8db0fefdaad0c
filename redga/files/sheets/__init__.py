"""CSV files and workbooks as rows of cells, however they were saved."""

import io
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from redga.files.disk.reading import read_bytes
from redga.files.messages import Messages, source_of
from redga.files.sheets.cells import Cell, Grid, IsWanted, Row
from redga.files.sheets.delimited import read_delimited
from redga.model.errors import InputError, suggestion
from redga.model.reading import Source

MAX_UNPACKED_BYTES = 64 * 2**20
# The header may follow a title, but not by more than this.
HEADER_ROWS = 100

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_ZIP = b"PK\x03\x04"

IsHeader = Callable[[list[Cell]], bool]


class Sheet(NamedTuple):
    source: str
    rows: list[Row]  # without the empty ones
    header: int | None  # its index in `rows`
    delimiter: str = ""


def read_sheet(path: Path, is_header: IsHeader) -> Sheet:
    """The first sheet that has such a header, read with the delimiter that gives one."""

    def header_of(grid: Grid) -> int | None:
        return next((index for index, row in enumerate(grid.rows[:HEADER_ROWS]) if is_header(row.cells)), None)

    grids, _ = read_grids(path, lambda grid: header_of(grid) is not None, None, None, Messages())
    grid = max(grids, key=lambda grid: header_of(grid) is not None)
    return Sheet(grid.source, grid.rows, header_of(grid), grid.delimiter)


def read_grid(path: Path) -> list[list[str]]:
    """The filled rows of the first visible sheet, as texts."""
    grids, _ = read_grids(path, lambda grid: 0, None, None, Messages())
    return [list(map(str, row.cells)) for row in min(grids, key=lambda grid: grid.hidden).rows]


def read_grids(
    path: Path, worth: Callable[[Grid], int], name: str | None, encoding: str | None, messages: Messages
) -> tuple[list[Grid], Source]:
    """A workbook's sheets, or the one that is named. For a text, the delimiter is the one that is worth most."""
    content = read_bytes(path)
    if is_workbook(path, content):
        grids = _read_workbook(path, content, lambda title: name is None or _is_named(title, name))
        return [_named(path, grids, name)] if name else grids or [Grid(str(path))], source_of(path, content)
    if name is not None:
        raise InputError(f"{path}: 'sheet:' is set, but this is not a workbook")
    return [read_delimited(path, content, encoding, worth, messages)], source_of(path, content)


def is_workbook(path: Path, content: bytes) -> bool:
    return content.startswith((_OLD_EXCEL, _ZIP)) or path.suffix.lower() in (".xlsx", ".ods")


def _read_workbook(path: Path, content: bytes, is_wanted: IsWanted) -> list[Grid]:
    """The kind is told from the content, since files get renamed. Sheets that are not wanted are left empty."""
    try:
        if content.startswith(_OLD_EXCEL):
            from redga.files.sheets.xls import read_xls

            return read_xls(path, content, is_wanted)
        archive = zipfile.ZipFile(io.BytesIO(content))
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"{path}: unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MiB")
        if "content.xml" in archive.namelist():
            from redga.files.sheets.ods import read_ods

            return read_ods(path, content, is_wanted)
        from redga.files.sheets.xlsx import read_xlsx

        return read_xlsx(path, content, is_wanted)
    except InputError:
        raise
    except Exception as error:  # the libraries pass on whatever their zip and XML readers raise
        advice = "if it has a password, save it without one"
        raise InputError(f"{path}: not a readable .xlsx, .xls or .ods workbook ({error}); {advice}") from None


def _is_named(title: str, name: str) -> bool:
    return title.strip().casefold() == name.casefold()


def _named(path: Path, grids: list[Grid], name: str) -> Grid:
    for grid in grids:
        if _is_named(grid.title, name):
            return grid
    raise InputError(f"{path}: no sheet is named {name!r}{suggestion(name, (grid.title for grid in grids))}")
