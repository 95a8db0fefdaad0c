"""Warnings that hold for parts from a catalog and from the problem file alike."""

from collections.abc import Iterator, Mapping

from redga.files.document import KeyPath, is_number
from redga.files.findings import and_more, hint
from redga.files.headings import Heading, combined, read_heading
from redga.files.problem_schema import LawSection, ProblemSection
from redga.files.times import Clock
from redga.files.units import CLOCKS, TIME
from redga.files.vocabulary import Certainty, described, hinted_key
from redga.model.component import Component
from redga.model.lifetimes import Exponential, Lifetime, Weibull

SUBSYSTEM_KEYS = ("k", "n_max", *LawSection.model_fields)
LIFE_KEYS = (
    *("reliability", "unreliability", "availability", "unavailability", "failure_rate", "mtbf"),
    *("weibull_scale", "weibull_shape", "erlang_rate", "erlang_shape"),
)
# What a user writes so that a key which is a resource in other files has its effect.
SWITCHES = {
    "mttr": "for a problem with repair, write 'maximize: availability' or limit the availability",
    "availability": "for a problem with repair, write 'maximize: availability'",
    "unavailability": "for a problem with repair, write 'maximize: availability'",
    "capacity": "to have it count, give its subsystem a 'demand:'",
    "quantity": "if a subsystem's parts are all needed, each that many times, write 'rows: assembly'",
    "mission_time": "all parts share the problem file's 'mission_time:'",
}
# What redga has no key for, and what to give in its place.
CONVERSIONS = {
    "repair_rate": "for a problem with repair, give its inverse as 'mttr'",
    "b10": "at a constant failure rate, give 9.49 times that as 'mtbf'",
    "operating_time": "if parts rest for some of the mission, give the share that they run as 'duty_cycle'",
}

_KEYS_WITH_ANY_UNIT = ("capacity", "demand", "currency")
_KEYS_WITH_TIME = (*LIFE_KEYS, "mttr", "mission_time", "duty_cycle")
# Known without the vocabulary, whose patterns take as long to compile as a small problem takes to solve.
_PLAIN_RESOURCES = ("cost", "price", "weight", "mass", "volume", "power", "area", "space")
_LEAST_RELIABILITY = 0.01
_LEAST_AVAILABILITY = 0.5


def plausible_key(heading: Heading) -> str:
    """The key that a heading names or hints at, unless its unit belies it, as in `Standby (W)` or `Repair (EUR)`."""
    if heading.meaning is None:
        return ""
    key, certainty = heading.meaning
    kinds = {unit.kind for unit in heading.units} - {""}
    if key in ("mttr", "mission_time") and certainty == Certainty.LIKELY:
        return key if TIME in kinds else ""
    if key in _KEYS_WITH_ANY_UNIT:
        return key
    may_have_time = key in _KEYS_WITH_TIME or certainty == Certainty.HINTED
    return key if kinds <= set(CLOCKS if may_have_time else ()) else ""


def suspected_key(heading: Heading) -> str:
    """The key to warn of when a heading is not used. A vague name, such as `Rate` or `Q`, is not enough."""
    key = plausible_key(heading)
    is_vague = heading.meaning == (key, Certainty.LIKELY) and key in LIFE_KEYS and not hinted_key(list(heading.name))
    return "" if is_vague or (heading.is_line_total and key in (*LIFE_KEYS, "quantity")) else key


def other_name_for_life(key: str, value: object) -> str:
    """Advice for a component's key such as `mttf` or `fit`; empty for any other."""
    heading = read_heading(key)
    if plausible_key(heading) not in ("reliability", "unreliability", "failure_rate", "mtbf"):
        return ""
    unit = combined(heading.units)
    is_timed = heading.key in ("failure_rate", "mtbf") and is_number(value)
    written = f"{value} {unit.text}" if unit and is_timed else str(value)
    return f"unknown key {key!r}; did you mean {hint(heading.key, written)}?"


def misplaced_key(key: str, value: object) -> str:
    """Why a component's key that is no sound resource cannot be used either; empty if it means nothing to redga."""
    heading = read_heading(key)
    meant = suspected_key(heading)
    if not meant or heading.meaning is None or heading.meaning.certainty < Certainty.SURE:
        return ""
    return other_name_for_life(key, value) or f"{key!r} looks like {described(meant)}; {_advice(key, meant)}"


def _advice(key: str, meant: str) -> str:
    if meant in SUBSYSTEM_KEYS:
        return f"to use it, move it to the subsystem as '{meant}:'"
    if meant in SWITCHES:
        return SWITCHES[meant] + (f", and rename it {meant}" if key != meant != "mission_time" else "")
    if meant in ("duty_cycle", "operating_time"):
        return "to use it, multiply the part's failure rate by the share of the mission that it runs"
    if meant in CONVERSIONS:
        return CONVERSIONS[meant]
    if meant == "currency":
        return "convert every amount to one currency"
    renamed = meant.partition("_")[0] if meant.startswith(("weibull", "erlang")) else meant
    return f"to use it, give it as '{renamed}:'" + (" in place of the reliability" if meant in LIFE_KEYS else "")


def summed_keys(section: ProblemSection, resources: tuple[str, ...]) -> Iterator[tuple[KeyPath, str]]:
    """The keys of a problem file's components that are resources, and look as if they should be more."""
    settled = {*section.named_resources, *_PLAIN_RESOURCES}
    for key in resources:
        meant = "" if key in settled else suspected_key(read_heading(key))
        if meant and not (meant == "quantity" and section.rows == "alternatives"):
            cause = f"looks like {described(meant)}, but is only summed as a resource"
            advice = f"{_advice(key, meant)}; if it is a resource, list it under 'resources:'"
            yield ("subsystems", 0, "components", 0, key), f"{cause}; {advice}"


def hopeless_parts(parts: Mapping[KeyPath, Component], repaired: bool, clock: Clock) -> Iterator[tuple[KeyPath, str]]:
    """A part that is all but certain to fail has mostly been read in the wrong unit."""
    least = _LEAST_AVAILABILITY if repaired else _LEAST_RELIABILITY
    paths = [path for path, part in parts.items() if part.reliability < least and part.max_count != 0]
    if not paths:
        return
    part = parts[paths[0]]
    subject = f"part {part.name!r}{and_more(paths, 'part')}"
    fate = "is down most of the time: availability" if repaired else "is all but certain to fail: reliability"
    cause = f"{subject} {fate} {part.reliability:.3g}"
    keys = _timed_key(part.lifetime)
    if "_".join(keys) in clock.bare_keys:
        yield (*paths[0], *keys), f"{cause}; {_unit_advice('_'.join(keys), part)}"
    else:
        check = "check the mission_time and this unit, which 'units:' overrules"
        check = check if part.lifetime else "if that is its chance of failure, give it as 'unreliability'"
        yield (*paths[0], *keys), f"{cause}; {check}"


def _timed_key(lifetime: Lifetime | None) -> tuple[str, ...]:
    """Where, in its component, a lifetime's time or rate was given."""
    if isinstance(lifetime, Exponential):
        return ("failure_rate",) if lifetime.period == 1 else ("mtbf",)
    if isinstance(lifetime, Weibull):
        return "weibull", "scale"
    return ("erlang", "rate") if lifetime else ()


def _unit_advice(key: str, part: Component) -> str:
    """The likeliest unit goes first. Few parts fail more than 200 times in a million hours."""
    if key == "failure_rate" and isinstance(part.lifetime, Exponential):
        units = ["FPMH", "FIT", "1/year"] if part.lifetime.rate <= 200 else ["FIT", "FPMH"]
    else:
        units = ["1/year"] if key == "erlang_rate" else ["years", "khrs"]
    others = f" (or {', '.join(units[1:])})" if units[1:] else ""
    return f"it has no unit, so give the right one, as in {hint('units', {key: units[0]})}{others}"
