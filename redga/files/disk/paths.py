"""Paths that work under any locale, and past the length that Windows allows."""

import ntpath
import os
import sys
from pathlib import Path

_MAX_WINDOWS_FOLDER = 240  # MAX_PATH is 260, and the names of the files inside must fit too
_EXTENDED = "\\\\?\\"


def for_system(text: str) -> str:
    """Text as part of a path. What the locale cannot spell is stored as UTF-8, as under most other locales."""
    try:
        os.fsencode(text)
    except UnicodeEncodeError:
        return os.fsdecode(text.encode(errors="surrogateescape"))
    return text


def from_system(text: str) -> str:
    """A file's name or an argument as text. Bytes that the locale could not read are taken for UTF-8."""
    return text.encode(errors="surrogateescape").decode(errors="replace")


def extended(folder: Path) -> Path:
    """On Windows, the spelling of a folder that lifts the limit on the length of all paths below it."""
    if sys.platform == "win32" and not str(folder).startswith(_EXTENDED):
        absolute = ntpath.abspath(folder)
        is_share = absolute.startswith("\\\\")
        return Path(f"{_EXTENDED}UNC{absolute[1:]}" if is_share else _EXTENDED + absolute)
    return folder


def extended_if_long(folder: Path) -> Path:
    """Short paths stay as the user wrote them, since messages show them."""
    return extended(folder) if len(os.path.abspath(folder)) > _MAX_WINDOWS_FOLDER else folder
