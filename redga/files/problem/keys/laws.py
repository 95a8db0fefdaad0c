"""The keys that choose a subsystem's law: standby, common cause, demand, and being optional."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from redga.files.document import Document, KeyPath
from redga.files.problem.schema import LawSection, LoadCurveSection, ProblemSection, SubsystemSection
from redga.model.laws.rules import Standby, parts_to_meet
from redga.model.parts.component import Component
from redga.model.subsystem import Subsystem

CAPACITY = "capacity"
QUANTITY = "quantity"
_SWITCH_KEYS = ("switch", "switch_model", "dormancy")


def _setting(problem: ProblemSection, section: SubsystemSection, key: str) -> Any:
    own = getattr(section, key)
    if own is not None or (key == "demand" and _counts_parts(section)):
        return own
    return getattr(problem, key)


def _counts_parts(section: SubsystemSection) -> bool:
    """Whether it opts out of the file's demand, by giving k and no capacities."""
    return "k" in section.model_fields_set and not any(CAPACITY in part for part in section.components)


def with_law(document: Document, problem: ProblemSection, index: int, subsystem: Subsystem) -> Subsystem:
    """The subsystem under its own law keys, or else the file's."""
    section, path = problem.subsystems[index], ("subsystems", index)
    given = {key: value for key in LawSection.model_fields if (value := _setting(problem, section, key)) is not None}
    if given.get("redundancy", "active") != "active":
        standby = Standby(given["redundancy"], **{key: given[key] for key in _SWITCH_KEYS if key in given})
        subsystem = replace(subsystem, standby=standby)
    if isinstance(given.get("demand"), LoadCurveSection):
        subsystem = replace(subsystem, follows_load=True)
        given["demand"] = min(given["demand"].levels)
    if "demand" in given:
        k = _fewest_parts(document, path, section, subsystem, given["demand"])
        subsystem = replace(subsystem, k=k, demand=given["demand"])
    else:
        subsystem = replace(subsystem, components=tuple(map(_without_capacity, subsystem.components)))
    subsystem = replace(subsystem, common_cause=given.get("common_cause", 0.0), optional=given.get("optional", False))
    with document.at(*path):
        _ = subsystem.law  # prepared now, so that a combination without a law is refused with its place
    return subsystem


def _without_capacity(component: Component) -> Component:
    return component if component.capacity is None else replace(component, capacity=None)


def _fewest_parts(
    document: Document, path: KeyPath, section: SubsystemSection, subsystem: Subsystem, demand: float
) -> int:
    if section.k != 1:
        raise document.error((*path, "k"), "a demand takes the place of k; keep one")
    for position, component in enumerate(subsystem.components):
        if component.capacity is None:
            cause = f"{CAPACITY!r} is missing; a subsystem with a demand needs it on every component"
            cause += "" if section.demand else ", or else its own k"
            raise document.error((*path, "components", position), cause)
    largest = max(component.capacity or 0.0 for component in subsystem.components)
    fewest = parts_to_meet(demand, largest)
    if fewest > subsystem.n_max:
        cause = f"n_max = {subsystem.n_max} parts of capacity {largest:g} cannot meet the demand of {demand:g}"
        raise document.error(path, f"{cause}; raise n_max, or check that both are in one unit")
    return fewest


def idle_keys(problem: ProblemSection, repaired: bool, is_series: bool) -> Iterator[tuple[KeyPath, str]]:
    """Each key that has no effect, with a sentence that says why."""
    yield from _idle_law_keys(problem)
    if repaired and problem.mission_time is not None:
        yield ("mission_time",), "has no effect with repair, since availability is that of the steady state"
    if is_series:
        places: list[KeyPath] = [()] * bool(problem.optional)
        places += [("subsystems", index) for index, section in enumerate(problem.subsystems) if section.optional]
        for place in places[:1]:
            yield (*place, "optional"), "in a series, an empty subsystem fails the system; give a 'structure'"
    yield from _idle_capacities(problem)
    yield from _idle_quantities(problem)


def _idle_law_keys(problem: ProblemSection) -> Iterator[tuple[KeyPath, str]]:
    sections = problem.subsystems
    for key in (*_SWITCH_KEYS, "common_cause"):
        for index, section in enumerate(sections):
            if getattr(section, key) is not None and (reason := _why_idle(problem, section, key)):
                yield ("subsystems", index, key), f"has no effect {reason}"
    for key in LawSection.model_fields:
        reasons = [_why_idle(problem, section, key) for section in sections if getattr(section, key) is None]
        if getattr(problem, key) is not None and all(reasons):
            yield (key,), f"has no effect {_why_overruled(problem, key) or reasons[0]}"


def _why_overruled(problem: ProblemSection, key: str) -> str:
    """For a key at the top of the file; empty if no subsystem that it could act on has its own."""
    own = [section for section in problem.subsystems if getattr(section, key) is not None]
    if key == "dormancy" and any(section.dormancy == 0 for section in own):
        return "where every subsystem with spares has its own; that of a cold standby is 0, so write 'warm' to use it"
    if len(own) == len(problem.subsystems):
        return "where every subsystem has its own"
    return "where every subsystem with spares has its own" if own and key in _SWITCH_KEYS else ""


def _why_idle(problem: ProblemSection, section: SubsystemSection, key: str) -> str:
    """Empty if the key has an effect on this subsystem."""
    if key not in (*_SWITCH_KEYS, "common_cause"):
        return ""
    if key == "common_cause":
        single = (section.n_max or problem.n_max) == 1 and _setting(problem, section, key)
        return "where n_max is 1, since it acts among copies of one part" if single else ""
    if _setting(problem, section, "redundancy") in (None, "active"):
        return "without spares; set 'redundancy' to standby, either or mixed"
    if key == "switch_model" and _setting(problem, section, "switch") is None:
        return "without a 'switch'"
    return ""


def _idle_capacities(problem: ProblemSection) -> Iterator[tuple[KeyPath, str]]:
    if all(each.demand is None for each in (problem, *problem.subsystems)):
        return
    for index, section in enumerate(problem.subsystems):
        has_capacity = [str(component.get(CAPACITY, 0)) != "0" for component in section.components]
        if any(has_capacity) and _setting(problem, section, "demand") is None:
            path = ("subsystems", index, "components", has_capacity.index(True), CAPACITY)
            yield path, f"has no effect, since subsystem {section.name or index + 1} has no 'demand'"


def _idle_quantities(problem: ProblemSection) -> Iterator[tuple[KeyPath, str]]:
    if "assembly" not in map(problem.rows_of, problem.subsystems):
        return
    for index, section in enumerate(problem.subsystems):
        is_several = [str(component.get(QUANTITY, 1)) != "1" for component in section.components]
        if any(is_several) and problem.rows_of(section) != "assembly":
            path = ("subsystems", index, "components", is_several.index(True), QUANTITY)
            yield path, f"has no effect, since subsystem {section.name or index + 1} has no 'rows: assembly'"
