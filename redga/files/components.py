"""A problem file's components: their resources, and their reliability in any of its forms."""

import math
from collections import Counter
from difflib import get_close_matches

from redga.files.document import Document, KeyPath, to_name, to_number
from redga.files.problem_schema import MAX_RESOURCES, ComponentSection, ProblemSection
from redga.model.arithmetic import CERTAIN_FAILURE, TOLERANCE
from redga.model.errors import InputError, suggestion
from redga.model.evaluation import probabilities_of
from redga.model.problem import PROBABILITIES, Component

_LIFE_KEYS = ("failure_rate", "mtbf", "weibull")


def find_resources(document: Document, section: ProblemSection) -> tuple[str, ...]:
    """The resources, in order of appearance. A key that most components lack is taken for a slip."""
    parts = {
        ("subsystems", index, "components", position): component
        for index, subsystem in enumerate(section.subsystems)
        for position, component in enumerate(subsystem.components)
    }
    uses = Counter(key for component in parts.values() for key in component.model_extra or {})
    common = [key for key in uses if 2 * uses[key] >= len(parts) or key in (section.limits or {})]
    for path, component in parts.items():
        for key in component.model_extra or {}:
            with document.at(*path, key):
                to_name(key)
            unused = [known for known in ComponentSection.model_fields if getattr(component, known) is None]
            meant = [*unused, *(other for other in common if other not in (component.model_extra or {}))]
            if key not in common or (uses[key] < len(parts) and get_close_matches(key, meant, cutoff=0.7)):
                hint = suggestion(key, meant) if get_close_matches(key, meant) else ""
                cause = f"only {uses[key]} of {len(parts)} components give {key!r}"
                raise document.error((*path, key), f"{cause}, and all must give every resource{hint}")
    if len(uses) > MAX_RESOURCES:
        raise document.error(("subsystems",), f"{len(uses)} resources; the limit is {MAX_RESOURCES}")
    return tuple(uses)


def build_component(
    document: Document, path: KeyPath, section: ComponentSection, resources: tuple[str, ...], mission_time: float | None
) -> Component:
    with document.at(*path):
        works, fails = _probabilities(section, mission_time)
    given, amounts = section.model_extra or {}, []
    for resource in resources:
        if resource not in given:
            raise document.error(path, f"{resource!r} is missing; every component gives every resource")
        with document.at(*path, resource):
            amounts.append(to_number(given[resource]))
            if amounts[-1] < 0:
                raise InputError(f"must be 0 or more, not {given[resource]}")
    return Component(section.name or str(int(path[-1]) + 1), works, fails, tuple(amounts), section.max_count)


def _probabilities(section: ComponentSection, mission_time: float | None) -> tuple[float, float]:
    given = tuple(key for key in (*PROBABILITIES, *_LIFE_KEYS) if getattr(section, key) is not None)
    if not given:
        for key in section.model_extra or {}:
            if close := get_close_matches(key.lower(), (*PROBABILITIES, *_LIFE_KEYS), n=1):
                raise InputError(f"unknown key {key!r}; did you mean {close[0]!r}?")
        raise InputError("needs a reliability, or a failure_rate, mtbf or weibull with a mission_time")
    if len(given) > 1 and given != PROBABILITIES:
        raise InputError(f"gives both {given[0]} and {given[-1]}; keep one")
    works, fails = section.reliability, section.unreliability
    if works is not None:
        if fails is not None and abs(works + fails - 1) > TOLERANCE:
            raise InputError("reliability and unreliability do not add up to 1; keep one")
        return float(works), float(1 - works if fails is None else fails)
    if fails is not None:
        return float(1 - fails), float(fails)
    if mission_time is None:
        raise InputError(f"{given[0]} needs a mission_time in the problem file, in the same unit of time")
    return probabilities_of(_hazard_at(mission_time, section))


def _hazard_at(time: float, section: ComponentSection) -> float:
    if section.weibull is not None:
        try:
            return math.pow(time / section.weibull.scale, section.weibull.shape)
        except OverflowError:
            return CERTAIN_FAILURE
    return time / section.mtbf if section.mtbf else time * (section.failure_rate or 0.0)
