"""CSV, TSV and xlsx files as rows of cells, however they were saved."""

import csv
import io
import itertools
import warnings
import zipfile
from collections.abc import Callable, Iterable
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from redga.files.text import read_bytes, unicode_encoding
from redga.model.design import canonical_name
from redga.model.errors import InputError, InputWarning, suggestion

MAX_ROWS = 200_000
MAX_COLUMNS = 500
MAX_UNPACKED_BYTES = 64 * 2**20
# The header may follow a title, but not by more than this.
HEADER_ROWS = 100

_DELIMITERS = ",;\t|"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"

# Trimmed text, or a workbook's number.
Cell = str | Decimal
IsHeader = Callable[[list[Cell]], bool]


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it
    cells: list[Cell]


class Sheet(NamedTuple):
    source: str
    rows: list[Row]  # without the empty ones
    header: int | None  # its index in `rows`
    delimiter: str = ""


def read_sheet(path: Path, is_header: IsHeader, sheet: str | None = None, encoding: str | None = None) -> Sheet:
    """The delimiter, or the worksheet, is the one that gives a header."""
    content = read_bytes(path)
    if content.startswith(_OLD_EXCEL):
        raise InputError(f"{path}: an .xls or password-protected workbook; save it as plain .xlsx or CSV")
    if content.startswith(b"PK\x03\x04") or path.suffix.lower() == ".xlsx":
        return _worksheet(path, content, is_header, sheet)
    if sheet is not None:
        raise InputError(f"{path}: 'sheet:' is set, but this is not a workbook")
    return _delimited(path, _decoded(path, content, encoding), is_header)


def _sheet(source: str, table: Iterable[Iterable[Cell]], is_header: IsHeader, delimiter: str = "") -> Sheet:
    rows: list[Row] = []
    for number, row in enumerate(table, 1):
        cells = [_trimmed(cell) if isinstance(cell, str) else cell for cell in row]
        while cells and cells[-1] == "":
            cells.pop()
        if len(rows) >= MAX_ROWS or len(cells) > MAX_COLUMNS:
            raise InputError(f"{source}, row {number}: past the limit of {MAX_ROWS:,} rows or {MAX_COLUMNS} columns")
        if cells:
            rows.append(Row(number, cells))
    header = next((index for index, row in enumerate(rows[:HEADER_ROWS]) if is_header(row.cells)), None)
    return Sheet(source, rows, header, delimiter)


def _trimmed(text: str) -> str:
    return canonical_name(" ".join(text.strip("\ufeff\u200b\x1a").split()))


def _decoded(path: Path, content: bytes, encoding: str | None) -> str:
    try:
        return content.decode(encoding or unicode_encoding(content))
    except LookupError:
        raise InputError(f"{path}: unknown encoding {encoding!r}; Windows code pages are named like cp1250") from None
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
    if encoding is None and unicode_encoding(content) == "utf-8-sig":
        with suppress(UnicodeError):
            text = content.decode("cp1252")
            advice = "if names look wrong, set 'encoding:' in the problem file"
            warnings.warn(f"{path}: not UTF-8, so read as Windows-1252; {advice}", InputWarning, stacklevel=1)
            return text
    raise InputError(f"{path}, line {line}: not {encoding or 'UTF-8'} text; save it as UTF-8, or set 'encoding:'")


def _delimited(path: Path, text: str, is_header: IsHeader) -> Sheet:
    def records(delimiter: str, strict: bool = False) -> Any:
        return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=strict)

    def fit(delimiter: str) -> tuple[bool, int]:
        top = _sheet(str(path), itertools.islice(records(delimiter), 2 * HEADER_ROWS), is_header)
        return top.header is not None, sum(len(row.cells) for row in top.rows)

    try:
        delimiter = max(_DELIMITERS, key=fit)
        sheet = _sheet(str(path), records(delimiter), is_header, delimiter)
    except csv.Error as error:
        raise InputError(f"{path}: not a readable CSV file: {error}") from None
    # An open quote swallows the rows after it. Other faults of quoting do no harm.
    whole = 0
    try:
        for _ in records(delimiter, strict=True):
            whole += 1
    except csv.Error as error:
        if "end of data" in str(error):
            raise InputError(f"{path}, row {whole + 1}: a quote is opened and never closed") from None
    return sheet


def _worksheet(path: Path, content: bytes, is_header: IsHeader, name: str | None) -> Sheet:
    sheets = _read_workbook(path, content, is_header, name)
    headed = [title for title, sheet in sheets.items() if sheet.header is not None]
    if len(headed) > 1:
        raise InputError(
            f"{path}: the sheets {', '.join(map(repr, headed))} could each be meant; choose one with 'sheet:'"
        )
    return sheets[headed[0]] if headed else max(sheets.values(), key=lambda sheet: len(sheet.rows))


def _read_workbook(path: Path, content: bytes, is_header: IsHeader, name: str | None) -> dict[str, Sheet]:
    import openpyxl

    try:
        if sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(content)).infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"{path}: unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MiB")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            chosen: list[Any] = [
                sheet for sheet in book.worksheets if not name or sheet.title.strip().casefold() == name.casefold()
            ]
            if not chosen:
                raise InputError(f"{path}: no sheet is named {name!r}{suggestion(name or '', book.sheetnames)}")
            for sheet in chosen:
                sheet.reset_dimensions()  # some programs store wrong ones
            return {
                sheet.title: _sheet(
                    f"{path}, sheet {sheet.title!r}", (map(_cell, row) for row in sheet.iter_rows()), is_header
                )
                for sheet in chosen
            }
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(f"{path}: not a readable .xlsx workbook ({error})") from None


class Percentage(Decimal):
    """A workbook's number that is shown as a percentage, and stored as the fraction."""


def _cell(cell: Any) -> Cell:
    if isinstance(cell.value, bool) or not isinstance(cell.value, int | float):
        return "" if cell.value is None else str(cell.value)
    # Spreadsheets mean 15 digits; any more are noise from their arithmetic.
    digits = f"{cell.value:.15g}" if isinstance(cell.value, float) else str(cell.value)
    return Percentage(digits) if cell.number_format.split(";")[0].endswith("%") else Decimal(digits)
