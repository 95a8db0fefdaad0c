"""A design in one short line."""

from redga.model.chances import spares_of
from redga.model.filling import Design
from redga.model.problem import Problem
from redga.model.subsystem import Subsystem

# More copies of a part than this are counted rather than spelled out.
_LONGEST_RUN = 8


def compact_design(problem: Problem, design: Design) -> str:
    """As in `333 12 2(22)`: a group for each subsystem, a symbol for each part, and spares in brackets."""
    return " ".join(map(_group, problem.subsystems, design))


def _group(subsystem: Subsystem, counts: tuple[int, ...]) -> str:
    waiting = subsystem.waiting(counts, spares_of(subsystem, counts))
    group = ""
    for symbol, count, spares in zip(symbols_of(subsystem), counts, waiting, strict=True):
        if count:
            group += _run(symbol, count - spares) + (f"({_run(symbol, spares)})" if spares else "")
    return group or "-"


def _run(symbol: str, count: int) -> str:
    return symbol * count if count <= _LONGEST_RUN else f"{symbol}{{{count}}}"


def has_short_names(subsystem: Subsystem) -> bool:
    return all(len(part.name) == 1 and part.name.isalnum() for part in subsystem.components)


def symbols_of(subsystem: Subsystem) -> list[str]:
    if has_short_names(subsystem):
        return [part.name for part in subsystem.components]
    return [str(place) if place < 10 else f"[{place}]" for place in range(1, len(subsystem.components) + 1)]
