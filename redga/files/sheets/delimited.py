"""CSV and its kin, in any encoding and with any delimiter."""

import csv
import io
import itertools
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from redga.files.disk.reading import unicode_encoding
from redga.files.messages import Messages, hint
from redga.files.sheets.cells import Grid, Row
from redga.model.errors import InputError

_DELIMITERS = ",;\t|"
_SAMPLE_ROWS = 200


def _decoded(path: Path, content: bytes, encoding: str | None) -> tuple[str, str]:
    """The text, and the code page if one had to be assumed."""
    try:
        return content.decode(encoding or unicode_encoding(content)), ""
    except LookupError:
        raise InputError(f"{path}: unknown encoding {encoding!r}; Windows code pages are named like cp1250") from None
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
    if encoding is None and unicode_encoding(content) == "utf-8-sig":
        with suppress(UnicodeError):
            return content.decode("cp1252"), "cp1252"
    raise InputError(f"{path}, line {line}: not {encoding or 'UTF-8'} text; save it as UTF-8, or set 'encoding:'")


def read_delimited(
    path: Path, content: bytes, encoding: str | None, worth: Callable[[Grid], int], messages: Messages
) -> Grid:
    """The delimiter is the one that gives the best header, and then the most rows of one width."""
    text, code_page = _decoded(path, content, encoding)
    if code_page:
        settle = f"confirm it with {hint('encoding', code_page)}, or name another if names look wrong"
        messages.warn(str(path), f"not UTF-8, so read as Windows-1252; {settle}")

    def fit(delimiter: str) -> tuple[int, int]:
        records = list(itertools.islice(_records(text, delimiter), _SAMPLE_ROWS))
        widths = Counter(map(len, records))
        return worth(_grid(path, records)), max((rows * (width - 1) for width, rows in widths.items()), default=0)

    try:
        delimiter = max(_DELIMITERS, key=fit)
        grid = _grid(path, _records(text, delimiter))
    except csv.Error as error:
        raise InputError(f"{path}: not a readable CSV file: {error}") from None
    _require_closed_quotes(path, text, delimiter)
    grid.delimiter, grid.code_page = delimiter, code_page
    return grid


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
