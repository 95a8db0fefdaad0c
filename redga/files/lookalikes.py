"""Headers and components' keys that look like one of redga's own keys, and what to advise about each."""

from redga.files.document import is_number
from redga.files.doubts import LIFE_KEYS, SUBSYSTEM_KEYS
from redga.files.findings import hint
from redga.files.headings import Heading, combined, read_heading
from redga.files.quantities.units import CLOCKS, TIME
from redga.files.vocabulary import Certainty, described, hinted_key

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


def summed_key(key: str, rows_are_alternatives: bool) -> str:
    """Why a component's key that is summed as a resource looks as if it should be more; empty if it does not."""
    meant = suspected_key(read_heading(key))
    if not meant or (meant == "quantity" and rows_are_alternatives):
        return ""
    cause = f"looks like {described(meant)}, but is only summed as a resource"
    return f"{cause}; {_advice(key, meant)}; if it is a resource, list it under 'resources:'"
