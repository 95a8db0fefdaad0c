"""CSV files and workbooks as rows of cells, however they were saved."""

import io
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from redga.files.disk.reading import read_bytes
from redga.files.findings import Findings, hint, source_of
from redga.files.sheets.cells import Cell, Grid, IsWanted, Row
from redga.files.sheets.delimited import decoded, read_delimited
from redga.model.errors import InputError, suggestion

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


def read_sheet(
    path: Path,
    is_header: IsHeader,
    name: str | None = None,
    encoding: str | None = None,
    findings: Findings | None = None,
) -> Sheet:
    """The delimiter, or the worksheet if none is named, is the one that gives a header."""

    def header_of(grid: Grid) -> int | None:
        return next((index for index, row in enumerate(grid.rows[:HEADER_ROWS]) if is_header(row.cells)), None)

    def has_header(grid: Grid) -> bool:
        return header_of(grid) is not None

    content = read_bytes(path)
    findings = findings or Findings()
    findings.sources.append(source_of(path, content))
    if content.startswith((_OLD_EXCEL, _ZIP)) or path.suffix.lower() in (".xlsx", ".ods"):
        grids = _read_workbook(path, content, lambda title: name is None or _is_named(title, name))
        grid = _named(path, grids, name) if name else _likeliest(path, grids, has_header, findings)
        return Sheet(grid.source, grid.rows, header_of(grid))
    if name is not None:
        raise InputError(f"{path}: 'sheet:' is set, but this is not a workbook")
    grid, delimiter = read_delimited(path, decoded(path, content, encoding, findings), has_header)
    return Sheet(grid.source, grid.rows, header_of(grid), delimiter)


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


def _likeliest(path: Path, grids: list[Grid], has_header: Callable[[Grid], bool], findings: Findings) -> Grid:
    headed = list(filter(has_header, grids))
    if not headed:
        return max(grids, key=lambda grid: len(grid.rows), default=Grid(str(path)))
    chosen, *rivals = [grid for grid in headed if not grid.hidden] or headed
    if rivals:
        titles = ", ".join(repr(grid.title) for grid in (chosen, *rivals))
        raise InputError(f"{path}: the sheets {titles} could each be meant; choose one with 'sheet:'")
    confirm = f"confirm the choice with {hint('sheet', chosen.title)}"
    if chosen.hidden:
        findings.warn(chosen.source, f"this sheet is hidden, but no other has a parts list; {confirm}")
    elif others := ", ".join(repr(grid.title) for grid in headed if grid.hidden):
        findings.warn(chosen.source, f"the parts on the hidden sheet {others} are not read; {confirm}")
    return chosen
