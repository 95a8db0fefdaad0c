"""A problem file's components: their resources, and their reliability in any of its forms."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from decimal import Decimal
from difflib import get_close_matches
from typing import NamedTuple

from redga.files.document import Document, KeyPath, is_number, to_decimal, to_name, to_number
from redga.files.problem.goal_keys import tuned_part
from redga.files.problem.law_keys import CAPACITY, MTTR, QUANTITY
from redga.files.problem.plant_keys import AGE, given_keys, with_history
from redga.files.problem.schema import (
    ERLANG,
    MAX_RESOURCES,
    ComponentSection,
    ErlangSection,
    ProblemSection,
    RangeSection,
)
from redga.files.quantities.times import Clock, Measured, TimeUse, to_measured
from redga.files.quantities.units import NUMBER, Unit
from redga.model.arithmetic import TOLERANCE, probabilities_of
from redga.model.component import Component, availabilities_of
from redga.model.errors import InputError, suggestion
from redga.model.lifetimes import Erlang, Exponential, Lifetime, Weibull
from redga.model.measure import WITH_REPAIR, WITHOUT_REPAIR, Measure

DESCRIPTION = "description"
_LIFE_KEYS = ("failure_rate", "mtbf", "weibull", ERLANG)

# By their places in the document.
Parts = Mapping[KeyPath, ComponentSection]


class Description(str):
    """Text for the key `description`, even if it is all digits. A number there is a resource, as under any key."""


class ComponentContext(NamedTuple):
    """What the rest of the file says about how to read a component."""

    resources: tuple[str, ...]
    law_keys: Collection[str]
    units: Mapping[str, Unit]  # of the times and rates that have none of their own
    clock: Clock
    repaired: bool
    may_lack_mttr: Collection[int] = ()  # the subsystems with proof tests


def parts_of(section: ProblemSection) -> Parts:
    return {
        ("subsystems", index, "components", position): component
        for index, subsystem in enumerate(section.subsystems)
        for position, component in enumerate(subsystem.components)
    }


def _description(component: ComponentSection) -> str:
    text = (component.model_extra or {}).get(DESCRIPTION)
    is_text = isinstance(text, Description) or (isinstance(text, str) and not is_number(text))
    return " ".join(str(text).split()) if is_text else ""


def _resource_keys(component: ComponentSection, law_keys: Collection[str]) -> list[str]:
    taken = {*law_keys, *component.reliability_keys, *([DESCRIPTION] if _description(component) else [])}
    return [key for key in component.model_extra or {} if key not in taken]


def find_resources(document: Document, section: ProblemSection, law_keys: Collection[str]) -> tuple[str, ...]:
    """The resources, in order of appearance. A key that most components lack is taken for a slip."""
    parts = parts_of(section)
    named = section.named_resources
    uses = Counter(key for component in parts.values() for key in _resource_keys(component, law_keys))
    common = [key for key in uses if 2 * uses[key] >= len(parts) or key in (section.limits or {})]
    for path, component in parts.items():
        given = component.model_extra or {}
        for key in _resource_keys(component, law_keys):
            with document.at(*path, key):
                to_name(key)
            if uses[key] == len(parts) and (is_number(given[key]) or isinstance(component.reliability, RangeSection)):
                continue
            from redga.files.lookalikes import misplaced_key

            if key not in named and (cause := misplaced_key(key, given[key])):
                raise document.error((*path, key), cause)
            unused = [known for known in ComponentSection.model_fields if getattr(component, known) is None]
            meant = [*unused, *law_keys, *(other for other in common if other not in given)]
            if key not in common or (uses[key] < len(parts) and get_close_matches(key, meant, cutoff=0.7)):
                hint = suggestion(key, meant) if get_close_matches(key, meant) else ""
                cause = f"only {uses[key]} of {len(parts)} components give {key!r}"
                raise document.error((*path, key), f"{cause}, and all must give every resource{hint}")
    if len(uses) > MAX_RESOURCES:
        raise document.error(("subsystems",), f"{len(uses)} resources; the limit is {MAX_RESOURCES}")
    return tuple(uses)


def _times(
    document: Document, path: KeyPath, section: ComponentSection, units: Mapping[str, Unit], law_keys: Collection[str]
) -> Iterator[tuple[str, Measured]]:
    """Its times and rates, by the keys that `units:` knows them by."""
    extra = section.model_extra or {}
    given = {"failure_rate": section.failure_rate, "mtbf": section.mtbf}
    times = {key: time if time is None or isinstance(time, Measured) else time.median for key, time in given.items()}
    if section.weibull is not None:
        times["weibull_scale"] = section.weibull.scale
    if ERLANG in section.reliability_keys:
        times["erlang_rate"] = document.validate(ErlangSection, (*path, ERLANG)).rate
    for key in (MTTR, AGE):
        if key in law_keys and key in extra:
            with document.at(*path, key):
                times[key] = to_measured(extra[key], may_be_zero=True)
    for key, time in times.items():
        if time is not None:
            yield key, time._replace(unit=units[key]) if time.unit == NUMBER and key in units else time


def time_uses(document: Document, parts: Parts, units: Mapping[str, Unit], law_keys: Collection[str]) -> list[TimeUse]:
    uses: dict[tuple[str, Unit], TimeUse] = {}
    for path, section in parts.items():
        for key, time in _times(document, path, section, units, law_keys):
            if (key, time.unit) not in uses:
                place = document.where((*path, key if key in section.model_fields_set else key.partition("_")[0]))
                uses[key, time.unit] = TimeUse(place, key, time)
    return list(uses.values())


def _amount(document: Document, path: KeyPath, section: ComponentSection, key: str) -> float:
    given = (section.model_extra or {})[key]
    with document.at(*path, key):
        number = to_number(given)
        if number < 0:
            raise InputError(f"must be 0 or more, not {given}")
    return number


def quantity_of(document: Document, path: KeyPath, section: ComponentSection) -> float:
    """How many times an assembly holds this part."""
    return _amount(document, path, section, QUANTITY) if QUANTITY in (section.model_extra or {}) else 1.0


def build_component(
    document: Document, path: KeyPath, section: ComponentSection, context: ComponentContext
) -> Component:
    given = section.model_extra or {}
    name = section.name or str(int(path[-1]) + 1)
    if isinstance(section.reliability, RangeSection) and not context.repaired:
        _require_resources(document, path, given, context)
        part = tuned_part(document, path, section, name, context.resources)
    else:
        part = _fixed_part(document, path, section, name, context)
    has_capacity = CAPACITY in context.law_keys and CAPACITY in given
    capacity = _amount(document, path, section, CAPACITY) if has_capacity else None
    return replace(part, capacity=capacity, description=_description(section))


def _require_resources(document: Document, path: KeyPath, given: Collection[str], context: ComponentContext) -> None:
    for resource in context.resources:
        if resource not in given:
            raise document.error(path, f"{resource!r} is missing; every component gives every resource")


def _fixed_part(
    document: Document, path: KeyPath, section: ComponentSection, name: str, context: ComponentContext
) -> Component:
    times = {
        key: float(context.clock.converted(time))
        for key, time in _times(document, path, section, context.units, context.law_keys)
    }
    lifetime = _lifetime(document, path, section, times)
    mttr = times.get(MTTR, 0.0 if lifetime and path[1] in context.may_lack_mttr else None)
    with document.at(*path):
        if context.repaired:
            works, fails = _availabilities(section, lifetime, mttr)
        else:
            works, fails = _reliabilities(section, lifetime, context.clock.mission_time)
    if times.get(AGE) and MTTR in context.law_keys:
        raise document.error((*path, AGE), "there is no law for an age with repair; set one of them aside")
    _require_resources(document, path, section.model_extra or {}, context)
    amounts = tuple(_amount(document, path, section, resource) for resource in context.resources)
    part = Component(name, works, fails, amounts, section.max_count, lifetime, mttr)
    part = with_history(document, path, part, given_keys(section, set(context.law_keys)), times.get(AGE))
    if part.lifetime and part.lifetime is not lifetime:
        part = part.with_hazard(part.lifetime.hazard(context.clock.mission_time or 0.0))
    return replace(part, error_factor=section.own_error_factor or 1.0)


def _lifetime(
    document: Document, path: KeyPath, section: ComponentSection, times: Mapping[str, float]
) -> Lifetime | None:
    keys = section.reliability_keys
    if len(keys) > 1 and keys != WITHOUT_REPAIR:
        raise document.error(path, f"gives both {keys[0]} and {keys[-1]}; keep one")
    if ERLANG in keys:
        return Erlang(times["erlang_rate"], document.validate(ErlangSection, (*path, ERLANG)).shape)
    if section.weibull is not None:
        return Weibull(times["weibull_scale"], section.weibull.shape)
    if "mtbf" in times:
        return Exponential(1.0, times["mtbf"])
    return Exponential(times["failure_rate"]) if "failure_rate" in times else None


def _reliabilities(
    section: ComponentSection, lifetime: Lifetime | None, mission_time: float | None
) -> tuple[float, float]:
    if section.gives_probability:
        assert not isinstance(section.reliability, RangeSection)
        return _pair(section.reliability, section.unreliability, WITHOUT_REPAIR)
    if lifetime is None:
        from redga.files.lookalikes import other_name_for_life

        for key, value in (section.model_extra or {}).items():
            if key in WITH_REPAIR:
                raise InputError(f"gives an {key} and no reliability; for repair, write 'maximize: availability'")
            if cause := other_name_for_life(key, value):
                raise InputError(cause)
            if key != MTTR and (close := get_close_matches(key.lower(), (*WITHOUT_REPAIR, *_LIFE_KEYS), n=1)):
                raise InputError(f"unknown key {key!r}; did you mean {close[0]!r}?")
        raise InputError("needs a reliability, or a failure_rate, mtbf, weibull or erlang with a mission_time")
    if mission_time is None:
        cause = f"{section.reliability_keys[0]} needs a mission_time in the problem file, such as 1 year or 8760 h"
        repair = "; for repair, write 'maximize: availability'" if MTTR in (section.model_extra or {}) else ""
        raise InputError(cause + repair)
    return probabilities_of(lifetime.hazard(mission_time))


def _availabilities(section: ComponentSection, lifetime: Lifetime | None, mttr: float | None) -> tuple[float, float]:
    extra = section.model_extra or {}
    works, fails = (to_decimal(extra[key]) if key in extra else None for key in WITH_REPAIR)
    if works is not None or fails is not None:
        if section.reliability_keys or mttr is not None:
            raise InputError(f"gives both an availability and {(*section.reliability_keys, MTTR)[0]}; keep one")
        return _pair(works, fails, WITH_REPAIR)
    if not isinstance(lifetime, Exponential):
        found = f"there is no law for {section.reliability_keys[0]} with repair; " if section.reliability_keys else ""
        raise InputError(f"{found}availability needs an mtbf or a failure_rate, and an mttr")
    if mttr is None:
        raise InputError("'mttr' is missing; availability needs it on every component")
    return availabilities_of(lifetime.period, lifetime.failures * mttr)


def _pair(works: Decimal | None, fails: Decimal | None, names: Measure) -> tuple[float, float]:
    """A probability and its complement, from either or both."""
    for name, chance in zip(names, (works, fails), strict=True):
        if chance is not None and not 0 <= chance <= 1:
            raise InputError(f"{name} must be between 0 and 1, not {chance}")
    if works is None:
        assert fails is not None
        return float(1 - fails), float(fails)
    if fails is not None and abs(works + fails - 1) > TOLERANCE:
        raise InputError(f"{names.works} and {names.fails} do not add up to 1; keep one")
    return float(works), float(1 - works if fails is None else fails)
