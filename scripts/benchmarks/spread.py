"""How a section prints a figure that it measured several times."""

from collections.abc import Iterable
from statistics import median


def spread(values: Iterable[float], form: str = ".3g") -> str:
    """The median, and the range if there is one."""
    ordered = sorted(values)
    middle, least, most = (format(value, form) for value in (median(ordered), ordered[0], ordered[-1]))
    return middle if least == most else f"{middle} ({least} to {most})"
