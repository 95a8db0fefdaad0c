"""A design, and its one-line text: `intake: 2 x standard + 1 x rugged; outlet: 3 x basic`."""

import json
import re
import unicodedata
from functools import lru_cache

from redga.model.errors import InputError, suggestion
from redga.model.problem import Problem, Subsystem

# For each subsystem, the count of each of its components, in the problem's order.
Design = tuple[tuple[int, ...], ...]

MAX_COUNT = 1000
_EMPTY = "0"
_QUOTED = r'"(?:[^"\\]|\\.)*"'
_NAME = rf'{_QUOTED}|[^":;+]+'
_HEADING = re.compile(rf"\s*({_NAME})\s*:")
_TERM = re.compile(rf"\s*(?:([0-9]{{1,9}})(?:\s*[x\u00d7]\s+|\s*\*\s*))?({_NAME})\s*(\+|;|\Z)")
_NOTHING = re.compile(rf"\s*{_EMPTY}\s*(?:;|\Z)")


def canonical_name(name: str) -> str:
    """Names that look the same are the same: accents are composed, and a no-break space is a space."""
    return unicodedata.normalize("NFC", name).replace("\u00a0", " ").strip()


@lru_cache(maxsize=1 << 16)
def _written(name: str) -> str:
    """Quotes keep a name from being read as punctuation here, or as a formula in a spreadsheet."""
    plain = re.fullmatch(r"\w([\w ./()#-]*[\w.)])?", name)
    return name if plain else json.dumps(name, ensure_ascii=not name.isprintable())


def format_parts(subsystem: Subsystem, counts: tuple[int, ...]) -> str:
    pairs = zip(subsystem.components, counts, strict=True)
    return " + ".join([f"{count} x {_written(part.name)}" for part, count in pairs if count]) or _EMPTY


def format_design(problem: Problem, design: Design) -> str:
    pairs = zip(problem.subsystems, design, strict=True)
    return "; ".join([f"{_written(sub.name)}: {format_parts(sub, counts)}" for sub, counts in pairs])


def parse_design(problem: Problem, text: str) -> Design:
    """Read a design's text. Subsystems may come in any order, and a count of 1 may be left out."""
    subsystems = {subsystem.name: subsystem for subsystem in problem.subsystems}
    found: dict[str, tuple[int, ...]] = {}
    text, position = text.strip(), 0
    while position < len(text):
        heading = _HEADING.match(text, position)
        if not heading:
            raise _malformed(problem, position)
        name = _unquoted(heading[1])
        if name not in subsystems:
            raise InputError(f"design: unknown subsystem {name!r}{suggestion(name, subsystems)}")
        if name in found:
            raise InputError(f"design: subsystem {name!r} is given twice")
        found[name], position = _parse_parts(problem, subsystems[name], text, heading.end())
    missing = [name for name in subsystems if name not in found]
    if missing:
        raise InputError(f"design: subsystem {missing[0]!r} is missing; {_example(problem)}")
    return tuple(found[name] for name in subsystems)


def _parse_parts(problem: Problem, subsystem: Subsystem, text: str, start: int) -> tuple[tuple[int, ...], int]:
    counts = {component.name: 0 for component in subsystem.components}
    if nothing := _NOTHING.match(text, start):
        return tuple(counts.values()), nothing.end()
    while term := _TERM.match(text, start):
        name, start = _unquoted(term[2]), term.end()
        if name not in counts:
            cause = f"subsystem {subsystem.name!r} has no component {name!r}{suggestion(name, counts)}"
            raise InputError(f"design: {cause}")
        counts[name] += int(term[1] or 1)
        if counts[name] > MAX_COUNT:
            raise InputError(f"design: subsystem {subsystem.name!r} has more than {MAX_COUNT:,} of {name!r}")
        if term[3] != "+":
            return tuple(counts.values()), start
    raise _malformed(problem, start)


def _unquoted(name: str) -> str:
    name = canonical_name(name)
    try:
        return str(json.loads(name)) if name.startswith('"') else name
    except ValueError:
        return name


def _example(problem: Problem) -> str:
    shown = problem.subsystems[:2]
    parts = (f"{_written(sub.name)}: {sub.k} x {_written(sub.components[0].name)}" for sub in shown)
    return f"a design reads like '{'; '.join(parts)}{'; ...' if len(problem.subsystems) > 2 else ''}'"


def _malformed(problem: Problem, position: int) -> InputError:
    return InputError(f"design: cannot read it from character {position + 1}; {_example(problem)}")
