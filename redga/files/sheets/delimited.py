"""CSV and its kin, in any encoding and with any delimiter."""

import csv
import io
import itertools
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from redga.files.disk.reading import unicode_encoding
from redga.files.findings import Findings, hint
from redga.files.sheets.cells import Grid, Row
from redga.model.errors import InputError

_DELIMITERS = ",;\t|"
_SAMPLE_ROWS = 200


def decoded(path: Path, content: bytes, encoding: str | None, findings: Findings) -> str:
    try:
        return content.decode(encoding or unicode_encoding(content))
    except LookupError:
        raise InputError(f"{path}: unknown encoding {encoding!r}; Windows code pages are named like cp1250") from None
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
    if encoding is None and unicode_encoding(content) == "utf-8-sig":
        with suppress(UnicodeError):
            text = content.decode("cp1252")
            settle = f"confirm it with {hint('encoding', 'cp1252')}, or name another if names look wrong"
            findings.warn(str(path), f"not UTF-8, so read as Windows-1252; {settle}")
            return text
    raise InputError(f"{path}, line {line}: not {encoding or 'UTF-8'} text; save it as UTF-8, or set 'encoding:'")


def read_delimited(path: Path, text: str, has_header: Callable[[Grid], bool]) -> tuple[Grid, str]:
    """The rows, and the delimiter: the one that gives a header, or else the most cells."""

    def fit(delimiter: str) -> tuple[bool, int]:
        top = _grid(path, itertools.islice(_records(text, delimiter), _SAMPLE_ROWS))
        return has_header(top), sum(len(row.cells) for row in top.rows)

    try:
        delimiter = max(_DELIMITERS, key=fit)
        grid = _grid(path, _records(text, delimiter))
    except csv.Error as error:
        raise InputError(f"{path}: not a readable CSV file: {error}") from None
    _require_closed_quotes(path, text, delimiter)
    return grid, delimiter


def _records(text: str, delimiter: str, strict: bool = False) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=strict)


def _grid(path: Path, records: Iterable[list[str]]) -> Grid:
    grid = Grid(str(path))
    for number, record in enumerate(records, 1):
        grid.add(Row(number, list(record)))
    return grid


def _require_closed_quotes(path: Path, text: str, delimiter: str) -> None:
    """An open quote swallows the rows after it, up to the next quote. Other faults of quoting do no harm."""
    number = 0
    try:
        for number, record in enumerate(_records(text, delimiter, strict=True), 1):
            if any(cell.lstrip(" ").startswith(delimiter) and len(cell.splitlines()) > 1 for cell in record):
                cause = 'a lone " opens a quote that runs into the next rows; for a ditto mark, leave the cell empty'
                raise InputError(f"{path}, row {number}: {cause}")
    except csv.Error as error:
        if "end of data" in str(error):
            raise InputError(f"{path}, row {number + 1}: a quote is opened and never closed") from None
