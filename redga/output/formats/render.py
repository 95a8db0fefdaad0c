"""Numbers as text, and the formats that tables and data are printed in."""

import json
import math
import re
from collections.abc import Iterable, Sequence

from redga.files.disk.escaping import csv_line
from redga.output.formats.table import Table as Table


def amount_text(value: float | None, digits: int = 12) -> str:
    """A total, without the noise of its summation. Whole units are never rounded away."""
    if value is None:
        return ""
    if math.isnan(value):
        return "undefined"
    return f"{value:.2f}".removesuffix(".00") if 10 ** (digits - 2) <= abs(value) < 1e15 else f"{value:.{digits}g}"


def grouped_text(value: float | None, digits: int = 12) -> str:
    """The same with separators, as in `89,100`."""
    return re.sub(
        r"^-?\d+(?=\.|$)", lambda whole: re.sub(r"\B(?=(\d{3})+$)", ",", whole[0]), amount_text(value, digits)
    )


def reliability_text(reliability: float, unreliability: float, decimals: int = 6) -> str:
    """Where it has too many nines to show in decimals, they are counted."""
    if 0 < unreliability < 10 ** (2 - decimals):
        return nines_text(unreliability)
    return f"{reliability:.{max(2, decimals - 4)}e}" if 0 < reliability < 1e-3 else f"{reliability:.{decimals}f}"


def nines_text(unreliability: float, decimals: int = 2) -> str:
    """As in `6.50 nines`, for 3.1e-7. It is rounded down, so that a design never claims a nine that it lacks."""
    steps = math.floor(-math.log10(unreliability) * 10**decimals + 1e-9)
    return f"{steps / 10**decimals:.{decimals}f} nines"


def listed(names: Sequence[str], most: int = 5) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def render_tables(tables: Iterable[Table], style: str, width: int | None = None) -> str:
    """`style` is table, markdown or latex. The first fits `width`, which by default is that of standard output."""
    # JSON and CSV do not pay for importing tabulate.
    from redga.output.formats.markup import latex_table, markdown_table
    from redga.output.formats.terminal import terminal_table, terminal_width

    if style == "table":
        return "\n\n".join(terminal_table(table, width or terminal_width()) for table in tables)
    return "\n\n".join(map({"markdown": markdown_table, "latex": latex_table}[style], tables))


def render_csv(headers: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    return "".join(map(csv_line, [headers, *rows])).removesuffix("\n")


def render_json(data: object) -> str:
    """Strict JSON: an undefined or infinite number is null."""
    return json.dumps(_finite(data), indent=2, allow_nan=False)


def _finite(data: object) -> object:
    if isinstance(data, dict):
        return {key: _finite(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_finite(value) for value in data]
    return None if isinstance(data, float) and not math.isfinite(data) else data
