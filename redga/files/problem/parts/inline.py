"""Which of an inline part's keys are keys of the model, and which are resources. A catalog's survey does the same."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from difflib import get_close_matches
from typing import Any

from redga.files.document import Document, KeyPath, is_number, to_name
from redga.files.fields import FIELDS, LIVES, UPKEEP, Match
from redga.files.messages import Messages, hint
from redga.files.problem.schema import MAX_N, MAX_RESOURCES, ProblemSection
from redga.files.quantities.numbers import written_number
from redga.model.errors import InputError, suggestion
from redga.model.formula import names_in
from redga.model.measure import LIVES as LIFE_GOALS
from redga.model.measure import OUTAGES, WITH_REPAIR, WITHOUT_REPAIR

Part = Mapping[str, Any]

# On any part these are keys. Any other name may be a resource.
_ALWAYS = ("name", *WITHOUT_REPAIR, "failure_rate", "mtbf", "weibull", "max_count")
# These are keys where the parts bear it out, and the file does not use the name as its own.
IF_FITTING = (
    *("weibull_scale", "weibull_shape", "erlang_rate", "erlang_shape", "duty_cycle", "reliability_at"),
    *("age", "installed", "planned_downtime"),
)
# Known without the header grammar, whose patterns take as long to compile as a small problem takes to solve.
_PLAIN_RESOURCES = ("cost", "price", "weight", "mass", "volume", "power", "area", "space")
# What a user writes so that a key which is a resource in other files has its effect.
_SWITCHES = {
    **dict.fromkeys(("mttr", *WITH_REPAIR, "planned_downtime"), "for repair, write 'maximize: availability'"),
    "capacity": "to have it count, give its subsystem a 'demand:'",
    "quantity": "if a subsystem's parts are all needed, each that many times, write 'rows: assembly'",
    "currency": "write it with each amount, and give 'exchange_rates:'",
}
# The names of results say nothing of a part.
_RESULTS = (OUTAGES, "mean_outage_hours", "mean_up_hours")
_KEYS = "Keys that do not fit"


def _has_lifetime(part: Part) -> bool:
    given = any(part.get(key) is not None for key in ("failure_rate", "mtbf", "weibull"))
    return given or isinstance(part.get("erlang"), Mapping)


def _has_chance(part: Part) -> bool:
    return any(part.get(key) is not None for key in WITHOUT_REPAIR)


def names_used(section: ProblemSection) -> set[str | None]:
    """Those that it maximises, minimises, limits or uses in formulas, and that no formula of its own defines."""
    formulas = section.formulas or {}
    named = {section.maximize, section.minimize, *(section.limits or {})}.union(*map(names_in, formulas.values()))
    return named - set(formulas)


def asks_for_life(section: ProblemSection) -> bool:
    """Whether it names mttf or life, in a way that cannot mean a resource or a formula of that name."""
    return bool((names_used(section) - {key for part in section.parts.values() for key in part}) & set(LIFE_GOALS))


def has_repair(section: ProblemSection) -> bool:
    """Whether the file asks for availability, in a way that cannot mean a resource or a formula of that name."""
    parts, named = section.parts.values(), names_used(section)
    unclaimed = named - {key for part in parts for key in part}
    if section.maximize == WITH_REPAIR.works or unclaimed & set(WITH_REPAIR):
        return True
    if named & set(WITHOUT_REPAIR) or asks_for_life(section):
        return False
    # What is left is a file whose parts have no reliability, as it stands, but do have an availability.
    return OUTAGES in unclaimed or any(
        "mttr" in part and section.mission_time is None if _has_lifetime(part) else part.keys() & set(WITH_REPAIR)
        for part in parts
        if not _has_chance(part)
    )


def switched_on(section: ProblemSection, repaired: bool) -> set[str]:
    """The keys of a part that are not resources in this file, though they could be in another."""
    keys = {"mttr", *WITH_REPAIR} if repaired else {"mttr"} if section.repair else set()
    if any(each.demand is not None for each in (section, *section.subsystems)):
        keys.add("capacity")
    if any(section.rows_of(subsystem) == "assembly" for subsystem in section.subsystems):
        keys.add("quantity")
    parts = list(section.parts.values())
    return keys | {
        key for key in set(IF_FITTING) - set(section.named_resources) if _fits(key, section, parts, repaired)
    }


def _fits(key: str, section: ProblemSection, parts: Sequence[Part], repaired: bool) -> bool:
    """Any number on every part could be a resource, so it is a key only where it has a use as one."""
    values = [part[key] for part in parts if key in part]
    if len(values) < len(parts) or not all(map(is_number, values)):
        return bool(values)
    if key == "installed":
        return all(float(value) in range(MAX_N + 1) for value in values)
    if key == "duty_cycle":
        return not any(map(_has_chance, parts)) and all(float(value) <= 1 for value in values)
    has_no_life = not (any(map(_has_chance, parts)) or any(map(_has_lifetime, parts)))
    return {
        "age": not repaired and _age_matters(section),
        "planned_downtime": repaired,
        "reliability_at": all(map(_has_chance, parts)),
        "weibull_shape": has_no_life or all(part.get("mtbf") is not None for part in parts),
    }.get(key, has_no_life)


def _age_matters(section: ProblemSection) -> bool:
    """At a constant failure rate it does only for installed parts, of which no more can be bought."""
    parts, keys = section.parts.values(), {"weibull", "weibull_shape", "erlang", "erlang_shape", "installed"}
    return (section.installed is not None or any(part.keys() & keys for part in parts)) and not any(
        map(_has_chance, parts)
    )


def is_description(value: object) -> bool:
    """A number there is a resource, as under any key."""
    return isinstance(value, str) and not is_number(value)


def _resource_keys(part: Part, keys: Collection[str]) -> list[str]:
    taken = {"erlang": isinstance(part.get("erlang"), Mapping), "description": is_description(part.get("description"))}
    return [key for key in part if key not in _ALWAYS and key not in keys and not taken.get(key)]


def find_resources(document: Document, section: ProblemSection, keys: Collection[str], messages: Messages) -> list[str]:
    """In order of appearance. A key that most parts lack is taken for a slip. The modes of a part give each once."""
    parts = section.parts
    places = [(path, key) for path, part in parts.items() for key in _resource_keys(part, keys)]
    uses = Counter(key for _, key in places)
    if len(uses) > MAX_RESOURCES:
        raise document.error(("subsystems",), f"{len(uses)} resources; the limit is {MAX_RESOURCES}")
    for key, path in {key: path for path, key in reversed(places)}.items():
        with document.at(*path, key):
            to_name(key)
    common, slips = _common_keys(section, uses), set()
    for path, key in places:
        is_sound = uses[key] == len(parts) and is_number(parts[path][key])
        if not is_sound and (cause := _why_a_slip(section, parts[path], key, uses[key], [*keys, *common])):
            messages.fault(_KEYS, f"{document.where((*path, key))}: {cause}")
            slips.add(key)
    return [key for key in uses if key not in slips]


def _common_keys(section: ProblemSection, uses: Mapping[str, int]) -> list[str]:
    has_modes = any(section.rows_of(subsystem) == "modes" for subsystem in section.subsystems)
    return [key for key in uses if 2 * uses[key] >= len(section.parts) or key in (section.limits or {}) or has_modes]


def _why_a_slip(section: ProblemSection, part: Part, key: str, uses: int, usual: Sequence[str]) -> str:
    """Empty if it is none. `uses` is how many parts give it, and `usual` the keys that the file's parts have."""
    lacking, total = [other for other in (*_ALWAYS, *usual) if other not in part], len(section.parts)
    is_rare = key not in usual or (uses < total and bool(get_close_matches(key, lacking, cutoff=0.7)))
    cause = "" if key in section.named_resources else _misplaced(key, part, is_rare)
    if cause or not is_rare:
        return cause
    advice = suggestion(key, lacking) if get_close_matches(key, lacking) else ""
    return f"only {uses} of {total} components give {key!r}, and all must give every resource{advice}"


def _misplaced(key: str, part: Part, is_rare: bool) -> str:
    """What a key that is no sound resource looks like; empty if it is sound, or means nothing to redga."""
    is_amount = written_number(str(part[key])) or isinstance(part.get("reliability"), Mapping)
    meant = "" if key in _PLAIN_RESOURCES or (is_amount and not is_rare) else _meant_key(key, Match.SURE)
    return meant and f"{key!r} looks like {FIELDS[meant].what}; {_advice(key, meant)}"


def _meant_key(key: str, least: Match) -> str:
    from redga.files.catalog.header import read_heading

    heading = read_heading(key)
    is_vague = heading.key in LIVES and (heading.match == Match.LIKELY or heading.is_line_total)
    is_loose = heading.match == Match.HINTED and heading.key in ("capacity", "demand", "rate_factor")
    return heading.key if heading.match >= least and not (is_vague or is_loose) else ""


def _advice(key: str, meant: str) -> str:
    if meant in _SWITCHES:
        return _SWITCHES[meant] + f", and rename it {meant}" * (key != meant != "currency")
    if FIELDS[meant].owner == "none":
        return "redga has no key for it"
    if FIELDS[meant].owner == "subsystem":
        return f"to use it, move it to the subsystem as '{meant}:'"
    if key == meant:
        return "it has no use with this part's reliability as it is given"
    return f"did you mean {meant!r}? Any unit goes after the number"


def why_no_life(part: Part) -> InputError:
    for key, value in part.items():
        if key in WITH_REPAIR:
            return InputError(f"gives an {key} and no reliability; for repair, write 'maximize: availability'")
        if (meant := _meant_key(key, Match.SURE)) in LIVES and meant != key:
            from redga.files.catalog.header import read_heading

            unit = read_heading(key).unit
            return InputError(
                f"unknown key {key!r}; did you mean {hint(meant, f'{value} {unit.text}' if unit else value)}?"
            )
        if key != "mttr" and (close := get_close_matches(key.lower(), (*_ALWAYS[1:-1], "erlang"), n=1)):
            return InputError(f"unknown key {key!r}; did you mean {close[0]!r}?")
    return InputError("needs a reliability, or a failure_rate, mtbf, weibull or erlang with a mission_time")


def summed_keys(section: ProblemSection, resources: Collection[str], repaired: bool) -> Iterator[tuple[KeyPath, str]]:
    """The resources that look as if they should be more."""
    for key in resources:
        meant = "" if key in (*section.named_resources, *_PLAIN_RESOURCES) else _meant_key(key, Match.HINTED)
        is_idle = {
            **dict.fromkeys(UPKEEP, not (repaired or section.repair)),
            "quantity": section.rows == "alternatives",
            "age": not _age_matters(section) and not any(map(_has_chance, section.parts.values())),
        }
        if meant and not is_idle.get(meant) and key not in _RESULTS:
            cause = f"looks like {FIELDS[meant].what}, but is only summed as a resource"
            settle = f"{_advice(key, meant)}; if it is a resource, list it under 'resources:'"
            yield ("subsystems", 0, "components", 0, key), f"{cause}; {settle}"
