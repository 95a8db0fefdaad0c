"""Writing a file so that it is either whole or as it was."""

import io
import os
import stat
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any, BinaryIO

from redga.model.errors import InputError

_RETRY_PAUSES = (0.01, 0.04, 0.15)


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


def is_standard_output(path: Path) -> bool:
    """As /dev/stdout is."""
    return _is_open_as(path, 1)


def _is_open_as(path: Path, descriptor: int) -> bool:
    try:
        status = path.stat()
        return bool(status.st_ino) and os.path.samestat(status, os.fstat(descriptor))
    except OSError:
        return False


def _stream_at(path: Path) -> Path | int | None:
    """What to open, if the path is a pipe, a device or this process's own output, which a rename would cut off."""
    for descriptor in (1, 2):
        if _is_open_as(path, descriptor):
            return descriptor
    try:
        return None if stat.S_ISREG(path.stat().st_mode) else path
    except FileNotFoundError:
        return None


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
