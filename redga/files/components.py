"""A problem file's components: their resources, and their reliability in any of its forms."""

from collections import Counter
from collections.abc import Collection
from decimal import Decimal
from difflib import get_close_matches
from typing import NamedTuple

from redga.files.document import Document, KeyPath, to_decimal, to_name, to_number
from redga.files.law_keys import CAPACITY, MTTR
from redga.files.problem_schema import ERLANG, MAX_RESOURCES, ComponentSection, ErlangSection, ProblemSection
from redga.model.arithmetic import TOLERANCE, probabilities_of
from redga.model.component import Component, availabilities_of
from redga.model.errors import InputError, suggestion
from redga.model.lifetimes import Erlang, Exponential, Lifetime, Weibull
from redga.model.measure import WITH_REPAIR, WITHOUT_REPAIR, Measure

_LIFE_KEYS = ("failure_rate", "mtbf", "weibull", ERLANG)


class ComponentContext(NamedTuple):
    """What the rest of the file says about how to read a component."""

    resources: tuple[str, ...]
    law_keys: Collection[str]
    mission_time: float | None
    repaired: bool


def _resource_keys(component: ComponentSection, law_keys: Collection[str]) -> list[str]:
    taken = {*law_keys, *component.reliability_keys}
    return [key for key in component.model_extra or {} if key not in taken]


def find_resources(document: Document, section: ProblemSection, law_keys: Collection[str]) -> tuple[str, ...]:
    """The resources, in order of appearance. A key that most components lack is taken for a slip."""
    parts = {
        ("subsystems", index, "components", position): component
        for index, subsystem in enumerate(section.subsystems)
        for position, component in enumerate(subsystem.components)
    }
    uses = Counter(key for component in parts.values() for key in _resource_keys(component, law_keys))
    common = [key for key in uses if 2 * uses[key] >= len(parts) or key in (section.limits or {})]
    for path, component in parts.items():
        for key in _resource_keys(component, law_keys):
            with document.at(*path, key):
                to_name(key)
            unused = [known for known in ComponentSection.model_fields if getattr(component, known) is None]
            meant = [*unused, *law_keys, *(other for other in common if other not in (component.model_extra or {}))]
            if key not in common or (uses[key] < len(parts) and get_close_matches(key, meant, cutoff=0.7)):
                hint = suggestion(key, meant) if get_close_matches(key, meant) else ""
                cause = f"only {uses[key]} of {len(parts)} components give {key!r}"
                raise document.error((*path, key), f"{cause}, and all must give every resource{hint}")
    if len(uses) > MAX_RESOURCES:
        raise document.error(("subsystems",), f"{len(uses)} resources; the limit is {MAX_RESOURCES}")
    return tuple(uses)


def build_component(
    document: Document, path: KeyPath, section: ComponentSection, context: ComponentContext
) -> Component:
    given = section.model_extra or {}

    def amount(key: str) -> float:
        with document.at(*path, key):
            number = to_number(given[key])
            if number < 0:
                raise InputError(f"must be 0 or more, not {given[key]}")
        return number

    law_amounts = {key: amount(key) for key in (MTTR, CAPACITY) if key in context.law_keys and key in given}
    lifetime = _lifetime(document, path, section)
    with document.at(*path):
        if context.repaired:
            works, fails = _availabilities(section, lifetime, law_amounts.get(MTTR))
        else:
            works, fails = _reliabilities(section, lifetime, context.mission_time)
    for resource in context.resources:
        if resource not in given:
            raise document.error(path, f"{resource!r} is missing; every component gives every resource")
    return Component(
        name=section.name or str(int(path[-1]) + 1),
        reliability=works,
        unreliability=fails,
        amounts=tuple(map(amount, context.resources)),
        max_count=section.max_count,
        lifetime=lifetime,
        mttr=law_amounts.get(MTTR),
        capacity=law_amounts.get(CAPACITY),
    )


def _lifetime(document: Document, path: KeyPath, section: ComponentSection) -> Lifetime | None:
    keys = section.reliability_keys
    if len(keys) > 1 and keys != WITHOUT_REPAIR:
        raise document.error(path, f"gives both {keys[0]} and {keys[-1]}; keep one")
    if ERLANG in keys:
        erlang = document.validate(ErlangSection, (*path, ERLANG))
        return Erlang(erlang.rate, erlang.shape)
    if section.weibull is not None:
        return Weibull(section.weibull.scale, section.weibull.shape)
    if section.mtbf is not None:
        return Exponential(1.0, section.mtbf)
    return None if section.failure_rate is None else Exponential(section.failure_rate)


def _reliabilities(
    section: ComponentSection, lifetime: Lifetime | None, mission_time: float | None
) -> tuple[float, float]:
    if section.gives_probability:
        return _pair(section.reliability, section.unreliability, WITHOUT_REPAIR)
    if lifetime is None:
        for key in section.model_extra or {}:
            if key in WITH_REPAIR:
                raise InputError(f"gives an {key} and no reliability; for repair, write 'maximize: availability'")
            if close := get_close_matches(key.lower(), (*WITHOUT_REPAIR, *_LIFE_KEYS), n=1):
                raise InputError(f"unknown key {key!r}; did you mean {close[0]!r}?")
        raise InputError("needs a reliability, or a failure_rate, mtbf, weibull or erlang with a mission_time")
    if mission_time is None:
        cause = f"{section.reliability_keys[0]} needs a mission_time in the problem file, in the same unit of time"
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
        raise InputError("'mttr' is missing; availability needs it on every component, in the unit of the lifetime")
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
