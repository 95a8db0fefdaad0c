"""The keys of the further goals: lives, and parts whose reliability is chosen or whose failure rate is uncertain."""

import math
from collections.abc import Iterator
from dataclasses import replace

from redga.files.document import Document, KeyPath, is_number, to_number, to_text
from redga.files.problem.schema import ComponentSection, ProblemSection, RangeSection
from redga.model.component import Component
from redga.model.errors import InputError
from redga.model.formula import parse_formula
from redga.model.goals.situations import extreme_designs, lives_of
from redga.model.measure import LIFE, LIVES
from redga.model.problem import Problem
from redga.model.subsystem import Subsystem
from redga.model.tuning import CHOSEN, Tuning

_SAMPLES = 64


def asks_for_life(section: ProblemSection) -> bool:
    """Whether it names mttf or life, in a way that cannot mean a resource or a formula of that name."""
    parts = [part for subsystem in section.subsystems for part in subsystem.components]
    own = {key for part in parts for key in part.model_extra or {}} | set(section.formulas or {})
    return bool(({section.maximize, *(section.limits or {})} - own) & set(LIVES))


def tuned_part(
    document: Document, path: KeyPath, section: ComponentSection, name: str, resources: tuple[str, ...]
) -> Component:
    """It stands at the lowest reliability of its range at which its amounts are defined."""
    assert isinstance(section.reliability, RangeSection)
    low, high = float(section.reliability.min), float(section.reliability.max)
    if low > high:
        raise document.error((*path, "reliability"), f"min = {low:g} is more than max = {high:g}")
    if len(section.reliability_keys) > 1:
        raise document.error(path, f"gives both a range of reliability and {section.reliability_keys[-1]}; keep one")
    given = section.model_extra or {}
    formulas = []
    for resource in resources:
        amount = given[resource]
        with document.at(*path, resource):
            if is_number(amount) and to_number(amount) < 0:
                raise InputError(f"must be 0 or more, not {amount}")
            formulas.append(repr(to_number(amount)) if is_number(amount) else to_text(amount))
            parse_formula(formulas[-1], [CHOSEN])
    part = Component(name, low, 1 - low, (), section.max_count, tuning=Tuning(low, high, tuple(formulas)))
    for sample in range(_SAMPLES + 1):
        part = part.tuned_to(min(low + (high - low) * sample / _SAMPLES, high))
        if not any(map(math.isnan, part.amounts)):
            return part
    resource = resources[list(map(math.isnan, part.amounts)).index(True)]
    raise document.error((*path, resource), f"is undefined or below 0 for r from {low:g} to {high:g}")


def with_uncertainty(problem: ProblemSection, index: int, subsystem: Subsystem) -> Subsystem:
    """A part without an error factor of its own takes the subsystem's, or else the file's."""
    section = problem.subsystems[index]
    factor = section.error_factor or problem.error_factor
    if not factor:
        return subsystem
    pairs = zip(subsystem.components, section.components, strict=False)
    parts = tuple(part if keys.own_error_factor else replace(part, error_factor=factor) for part, keys in pairs)
    return replace(subsystem, components=parts)


def with_reference_time(problem: Problem) -> Problem:
    """A life needs no mission. Reliabilities are then shown at a round time near the life of a lean design."""
    lean = extreme_designs(problem.subsystems, problem.network)[0]
    time = float(f"{lives_of([lean], 0.5)[0]:.0e}")
    return replace(problem, subsystems=tuple(subsystem.at_time(time) for subsystem in problem.subsystems))


def goal_warnings(section: ProblemSection, problem: Problem) -> Iterator[tuple[KeyPath, str]]:
    if section.life_at is not None and LIFE not in problem.goals:
        yield ("life_at",), "has no effect unless life is maximised or limited"
