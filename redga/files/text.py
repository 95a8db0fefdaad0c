"""Reading and writing text files, and keeping users' text harmless in them."""

import codecs
import csv
import hashlib
import io
import os
import re
import stat
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, BinaryIO

from redga.files.paths import for_system
from redga.model.errors import InputError

MAX_FILE_BYTES = 16 * 2**20
_LONGEST_NAME_BYTES = 120
_RETRY_PAUSES = (0.01, 0.04, 0.15)

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path) -> bytes:
    try:
        with open(for_system(str(path)), "rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {getattr(error, 'strerror', error)}") from None
    if len(content) > MAX_FILE_BYTES:
        raise InputError(f"{path}: larger than the limit of {MAX_FILE_BYTES // 2**20} MiB")
    return content


def unicode_encoding(content: bytes) -> str:
    """The encoding that a file marks, or shows by its zero bytes; otherwise UTF-8."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    if b"\0" in content[:2]:
        return "utf-16-be" if content[0] == 0 else "utf-16-le"
    return "utf-8-sig"


def read_text(path: Path) -> str:
    return decode_text(path, read_bytes(path))


def decode_text(path: Path, content: bytes) -> str:
    try:
        return content.decode(unicode_encoding(content))
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: not UTF-8 or UTF-16 text; save the file as UTF-8") from None


@contextmanager
def writing(path: Path) -> Iterator[None]:
    """Turn a full disk or a closed folder into a message."""
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from None


class FileInUse(InputError):
    """Windows neither replaces nor removes a file that another program has open."""

    def __init__(self, path: Path, error: OSError) -> None:
        super().__init__(f"{path}: cannot be written: {error.strerror or error}; is it open in another program?")
        self.path = path


def _retrying(path: Path, change: Callable[[], object]) -> None:
    """Outwait a program that has the file open only for a moment, such as a virus scanner."""
    for pause in _RETRY_PAUSES:
        with suppress(PermissionError):
            change()
            return
        time.sleep(pause)
    try:
        change()
    except PermissionError as error:
        raise FileInUse(path, error) from None


def remove(path: Path) -> None:
    with writing(path):
        _retrying(path, lambda: path.unlink(missing_ok=True))


def sync_folder(folder: Path) -> None:
    """Put the folder's renames on disk. Windows and some network file systems cannot, and refuse."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


@contextmanager
def replacing(path: Path, *, binary: bool = False, draft_name: str = "") -> Iterator[IO[Any]]:
    """Open a draft that reaches `path` only once it is whole. Symlinks, pipes and devices are written through.

    A writer that holds a lock can fix `draft_name`, so that a crash leaves no litter for good.
    """
    with writing(path):
        stream = _stream_at(path)
        with _file_draft(path, draft_name) if stream is None else _stream_draft(stream) as draft:
            if binary:
                yield draft
            else:
                text = io.TextIOWrapper(draft, encoding="utf-8", newline="")
                yield text
                text.detach()  # flushes, and leaves the draft open


def _stream_at(path: Path) -> Path | int | None:
    """What to open, if the path is a pipe, a device or this process's own output, which a rename would cut off."""
    try:
        status = path.stat()
    except FileNotFoundError:
        return None
    for descriptor in (1, 2):
        with suppress(OSError):
            if status.st_ino and os.path.samestat(status, os.fstat(descriptor)):
                return descriptor
    return None if stat.S_ISREG(status.st_mode) else path


@contextmanager
def _stream_draft(stream: Path | int) -> Iterator[BinaryIO]:
    draft = io.BytesIO()
    yield draft
    with open(stream, "wb", closefd=isinstance(stream, Path)) as file:
        file.write(draft.getvalue())


@contextmanager
def _file_draft(path: Path, draft_name: str) -> Iterator[BinaryIO]:
    target = Path(os.path.realpath(path)) if path.is_symlink() else path
    draft = target.parent / (draft_name or f".{os.urandom(4).hex()}.tmp")
    target.parent.mkdir(parents=True, exist_ok=True)
    file = draft.open("wb")
    try:
        with file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        _retrying(path, lambda: draft.replace(target))
    finally:
        draft.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    with replacing(path) as file:
        file.write(text)


def file_name(name: str) -> str:
    """A user's name as one safe path component, on any system. Distinct names stay distinct."""
    unsafe = r"[^\w =,.+()@#&-]|^[. -]|[. ]$|^(?=(?i:con|prn|aux|nul|com\d|lpt\d)(\.|$))."
    safe = re.sub(unsafe, lambda match: "".join(f"%{byte:02X}" for byte in match[0].encode()), name)
    if len(safe.encode()) > _LONGEST_NAME_BYTES:
        safe = f"{safe.encode()[:80].decode(errors='ignore')}~{hashlib.sha256(name.encode()).hexdigest()[:16]}"
    return for_system(safe)


def csv_line(values: Iterable[object]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(map(csv_cell, values))
    return text.getvalue()


def inert(text: str) -> str:
    """Text for a CSV cell that a spreadsheet will not run as a formula."""
    return f"'{text}" if text.lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r")) else text


def csv_cell(value: object) -> str:
    """Numbers at full precision; an empty cell for what does not exist or is undefined."""
    if value is None or value != value:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float):
        return float.__repr__(value).removesuffix(".0")
    return inert(value) if isinstance(value, str) else str(value)
