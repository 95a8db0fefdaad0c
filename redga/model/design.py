"""A design, and its one-line text: `intake: 2 x standard + 1 x rugged; outlet: 3 x basic`."""

import json
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import lru_cache

from redga.model.chances import spares_of
from redga.model.errors import InputError, suggestion
from redga.model.filling import Design, Split, Tuned
from redga.model.problem import Problem
from redga.model.subsystem import Subsystem

MAX_COUNT = 1000
_EMPTY = "0"
_SPARE = " (standby)"
_QUOTED = r'"(?:[^"\\]|\\.)*"'
_NAME = rf'{_QUOTED}|[^":;+]+'
_HEADING = re.compile(rf"\s*({_NAME})\s*:")
_COUNT = r"([0-9]{1,9})(?:\s*[x\u00d7]\s+|\s*\*\s*)"
_CHOICE = r"\s*@\s*([0-9]*\.?[0-9]+(?:[eE]-?[0-9]{1,3})?)\s*"
_TERM = re.compile(rf"\s*(?:{_COUNT})?(?P<part>(?:{_NAME})(?:\s*\(standby\)|{_CHOICE})?)\s*(?P<end>\+|;|\Z)")
_CHOICE_ENDING = re.compile(rf"{_CHOICE}\Z")
_SPARE_ENDING = re.compile(r"\s*\(standby\)\Z", re.IGNORECASE)
_NOTHING = re.compile(rf"\s*{_EMPTY}\s*(?:;|\Z)")


def canonical_name(name: str) -> str:
    """Names that look the same are the same: accents are composed, and a no-break space is a space."""
    return unicodedata.normalize("NFC", name).replace("\u00a0", " ").strip()


@lru_cache(maxsize=1 << 16)
def _written(name: str) -> str:
    """Quotes keep a name from being read as punctuation here, or as a formula in a spreadsheet."""
    plain = re.fullmatch(r"\w([\w ./()#-]*[\w.)])?", name)
    return name if plain else json.dumps(name, ensure_ascii=not name.isprintable())


def written_part(subsystem: Subsystem, name: str) -> str:
    looks_like_a_spare = subsystem.standby and _SPARE_ENDING.search(name)
    return json.dumps(name, ensure_ascii=False) if looks_like_a_spare else _written(name)


def other_names(subsystem: Subsystem) -> dict[str, str]:
    """For each part whose name is only a number, its description, if that tells it from all the others."""
    descriptions = {part.name: canonical_name(part.description) for part in subsystem.components}
    uses = Counter([*descriptions, *descriptions.values()])
    return {name: text for name, text in descriptions.items() if name.isdecimal() and text and uses[text] == 1}


def format_parts(subsystem: Subsystem, counts: tuple[int, ...], names: Mapping[str, str] | None = None) -> str:
    """`names` has the text to write for a part, in place of its own name."""
    waiting = subsystem.waiting(counts, spares_of(subsystem, counts))
    terms = []
    for index, (part, count, spares) in enumerate(zip(subsystem.components, counts, waiting, strict=True)):
        if count:
            name = (names or {}).get(part.name) or written_part(subsystem, part.name)
            if part.tuning:
                name += f" @ {counts.reliabilities[index] if isinstance(counts, Tuned) else part.reliability!r}"
            if count > spares:
                terms.append(f"{count - spares} x {name}")
            if spares:
                terms.append(f"{spares} x {name}{_SPARE}")
    return " + ".join(terms) or _EMPTY


def format_subsystem(subsystem: Subsystem, counts: tuple[int, ...], names: Mapping[str, str] | None = None) -> str:
    return f"{_written(subsystem.name)}: {format_parts(subsystem, counts, names)}"


def join_subsystems(texts: Iterable[str]) -> str:
    return "; ".join(texts)


def format_design(problem: Problem, design: Design) -> str:
    return join_subsystems(map(format_subsystem, problem.subsystems, design))


def parse_design(problem: Problem, text: str, may_be_incomplete: bool = False) -> Design:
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
    if missing and not may_be_incomplete:
        raise InputError(f"design: subsystem {missing[0]!r} is missing; {_example(problem)}")
    return tuple(found.get(name, (0,) * len(subsystem.components)) for name, subsystem in subsystems.items())


def _parse_parts(problem: Problem, subsystem: Subsystem, text: str, start: int) -> tuple[tuple[int, ...], int]:
    counts = {component.name: 0 for component in subsystem.components}
    if nothing := _NOTHING.match(text, start):
        return tuple(counts.values()), nothing.end()
    spares = 0
    chosen: dict[str, float] = {}
    while term := _TERM.match(text, start):
        choice = _CHOICE_ENDING.search(term["part"]) if subsystem.is_tuned else None
        name, is_spare = _component_named(subsystem, term["part"][: choice.start() if choice else None])
        if choice and chosen.setdefault(name, float(choice[1])) != float(choice[1]):
            raise InputError(f"design: subsystem {subsystem.name!r} has {name!r} at two reliabilities; give it one")
        count, start = int(term[1] or 1), term.end()
        counts[name] += count
        spares += count if is_spare else 0
        if counts[name] > MAX_COUNT:
            raise InputError(f"design: subsystem {subsystem.name!r} has more than {MAX_COUNT:,} of {name!r}")
        if term["end"] != "+":
            filling = _with_spares(subsystem, tuple(counts.values()), spares)
            return _with_reliabilities(subsystem, filling, chosen) if subsystem.is_tuned else filling, start
    raise _malformed(problem, start)


def _component_named(subsystem: Subsystem, text: str) -> tuple[str, bool]:
    """Its name, and whether it is marked as a spare. A component's own name may end as that mark does."""
    names = {component.name: component.name for component in subsystem.components}
    names |= {other: name for name, other in other_names(subsystem).items()}
    whole = _unquoted(text)
    unmarked = _unquoted(_SPARE_ENDING.sub("", text.strip()))
    if unmarked != whole and unmarked in names and (subsystem.standby or whole not in names):
        return names[unmarked], True
    if whole not in names:
        cause = f"subsystem {subsystem.name!r} has no component {unmarked!r}{suggestion(unmarked, names)}"
        raise InputError(f"design: {cause}")
    return names[whole], False


def _with_spares(subsystem: Subsystem, counts: tuple[int, ...], spares: int) -> tuple[int, ...]:
    """Unmarked parts all run, except under `redundancy: standby`, which has only one split."""
    if not spares:
        return Split(counts) if subsystem.redundancy in ("either", "mixed") else counts
    size = sum(counts)
    place = f"design: subsystem {subsystem.name!r}"
    if subsystem.standby is None:
        raise InputError(f"{place} is active, and has no spares; set its 'redundancy' in the problem file")
    if size != max(counts) and subsystem.redundancy != "ordered":
        raise InputError(f"{place} has spares, so all of its parts must be of one type")
    allowed = subsystem.spare_counts(counts)
    if spares not in allowed:
        choices = " or ".join(map(str, allowed)) if len(allowed) < 3 else f"at most {allowed[-1]}"
        rule = f"'redundancy: {subsystem.redundancy}' allows {choices}"
        raise InputError(f"{place} has {spares} of its {size} parts on standby, where {rule}")
    return Split(counts, spares)


def _with_reliabilities(subsystem: Subsystem, counts: tuple[int, ...], chosen: dict[str, float]) -> Tuned:
    for part, count in zip(subsystem.components, counts, strict=True):
        place = f"design: {part.name!r} in subsystem {subsystem.name!r}"
        if count and part.tuning and part.name not in chosen:
            raise InputError(f"{place} needs its reliability, as in '{count} x {_written(part.name)} @ 0.9'")
        if part.name in chosen and not part.tuning:
            raise InputError(f"{place} has a fixed reliability, so it takes no '@'")
        if chosen.get(part.name, 0.0) > 1:
            raise InputError(f"{place} has a reliability of {chosen[part.name]:g}, which is over 1")
    return Tuned(counts, [chosen.get(part.name, part.reliability) for part in subsystem.components])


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
