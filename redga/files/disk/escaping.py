"""Keeping users' text harmless in file names and CSV cells."""

import csv
import hashlib
import io
import re
from collections.abc import Iterable

from redga.files.disk.paths import for_system

_LONGEST_NAME_BYTES = 120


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
