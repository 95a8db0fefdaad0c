"""The keys that choose a subsystem's law: repair, standby, common cause, demand, and being optional.

Any numeric key of a component is a resource, so `mttr`, `capacity` and `quantity` mean more only where another key
says so.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from redga.files.document import Document, KeyPath
from redga.files.problem.goal_keys import asks_for_life
from redga.files.problem.plant_keys import plant_keys_of_components
from redga.files.problem.schema import LawSection, LoadCurveSection, ProblemSection, SubsystemSection
from redga.model.component import Component
from redga.model.formula import names_in
from redga.model.laws.rules import Standby, parts_to_meet
from redga.model.measure import OUTAGES, WITH_REPAIR, WITHOUT_REPAIR
from redga.model.subsystem import Subsystem

CAPACITY = "capacity"
MTTR = "mttr"
QUANTITY = "quantity"
_SWITCH_KEYS = ("switch", "switch_model", "dormancy")


def has_repair(section: ProblemSection) -> bool:
    """Whether the file asks for availability, in a way that cannot mean a resource or a formula of that name."""
    if section.maximize == WITH_REPAIR.works:
        return True
    parts = [component for subsystem in section.subsystems for component in subsystem.components]
    keys = {key for part in parts for key in part.model_extra or {}}
    formulas = section.formulas or {}
    named = {section.maximize, *(section.limits or {})}.union(*map(names_in, formulas.values()))
    if (named & set(WITH_REPAIR)) - keys - set(formulas):
        return True
    if named & set(WITHOUT_REPAIR) or asks_for_life(section):
        return False
    if OUTAGES in {section.minimize, *named} - keys - set(formulas):
        return True
    # What is left is a file whose parts have no reliability, as it stands, but do have an availability.
    for part in parts:
        extra = part.model_extra or {}
        if not part.reliability_keys and extra.keys() & set(WITH_REPAIR):
            return True
        if part.reliability_keys and MTTR in extra and section.mission_time is None and not part.gives_probability:
            return True
    return False


def law_keys_of_components(section: ProblemSection, repaired: bool) -> set[str]:
    """The keys of a component that are not resources in this file, though they could be in another."""
    has_demand = section.demand is not None or any(subsystem.demand is not None for subsystem in section.subsystems)
    keys = {MTTR, *WITH_REPAIR} if repaired else {MTTR} if section.repair else set()
    keys |= plant_keys_of_components(section, repaired)
    if has_demand:
        keys.add(CAPACITY)
    if any(map(section.is_assembly, section.subsystems)):
        keys.add(QUANTITY)
    return keys


def _setting(problem: ProblemSection, section: SubsystemSection, key: str) -> Any:
    own = getattr(section, key)
    if own is not None or (key == "demand" and _counts_parts(section)):
        return own
    return getattr(problem, key)


def _counts_parts(section: SubsystemSection) -> bool:
    """Whether it opts out of the file's demand, by giving k and no capacities."""
    return "k" in section.model_fields_set and not any(
        CAPACITY in (part.model_extra or {}) for part in section.components
    )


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
    sections = problem.subsystems
    for key in (*_SWITCH_KEYS, "common_cause"):
        for index, section in enumerate(sections):
            if getattr(section, key) is not None and (reason := _why_idle(problem, section, key)):
                yield ("subsystems", index, key), f"has no effect {reason}"
    for key in LawSection.model_fields:
        reasons = [_why_idle(problem, section, key) for section in sections if getattr(section, key) is None]
        if getattr(problem, key) is not None and all(reasons):
            yield (key,), f"has no effect {reasons[0] if reasons else 'where every subsystem has its own'}"
    if repaired and problem.mission_time is not None:
        yield ("mission_time",), "has no effect with repair, since availability is that of the steady state"
    if is_series:
        places: list[KeyPath] = [()] * bool(problem.optional)
        places += [("subsystems", index) for index, section in enumerate(sections) if section.optional]
        for place in places[:1]:
            yield (*place, "optional"), "in a series, an empty subsystem fails the system; give a 'structure'"
    yield from _idle_capacities(problem)
    yield from _idle_quantities(problem)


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
    if CAPACITY not in law_keys_of_components(problem, repaired=False):
        return
    for index, section in enumerate(problem.subsystems):
        has_capacity = [str((component.model_extra or {}).get(CAPACITY, 0)) != "0" for component in section.components]
        if any(has_capacity) and _setting(problem, section, "demand") is None:
            path = ("subsystems", index, "components", has_capacity.index(True), CAPACITY)
            yield path, f"has no effect, since subsystem {section.name or index + 1} has no 'demand'"


def _idle_quantities(problem: ProblemSection) -> Iterator[tuple[KeyPath, str]]:
    if QUANTITY not in law_keys_of_components(problem, repaired=False):
        return
    for index, section in enumerate(problem.subsystems):
        is_several = [str((component.model_extra or {}).get(QUANTITY, 1)) != "1" for component in section.components]
        if any(is_several) and not problem.is_assembly(section):
            path = ("subsystems", index, "components", is_several.index(True), QUANTITY)
            yield path, f"has no effect, since subsystem {section.name or index + 1} has no 'rows: assembly'"
