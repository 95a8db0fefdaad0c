"""The keys of the further goals: lives, and parts whose reliability is chosen or whose failure rate is uncertain."""

import math
from collections.abc import Container, Iterator, Sequence
from dataclasses import replace

from redga.files.document import Document, KeyPath
from redga.files.fields import LIVES
from redga.files.problem.parts.records import Record
from redga.files.problem.schema import ProblemSection
from redga.model.measure import LIFE
from redga.model.parts.component import Component
from redga.model.parts.tuning import Tuning, parse_amount
from redga.model.problem import Problem
from redga.model.subsystem import Subsystem

_SAMPLES = 64


def tuned_part(document: Document, record: Record, name: str, resources: tuple[str, ...]) -> Component:
    """It stands at the lowest reliability of its range at which its amounts are defined."""
    path = record.path
    low, high = (float(record.figures[key].value) for key in ("reliability", "highest_reliability"))
    if low > high:
        raise document.error((*path, "reliability"), f"min = {low:g} is more than max = {high:g}")
    for other in record.figures.keys() & set(LIVES) - {"reliability"}:
        raise document.error(path, f"gives both a range of reliability and {other}; keep one")
    formulas = [record.formulas.get(each) or repr(float(record.amounts[each].value)) for each in resources]
    for resource, formula in zip(resources, formulas, strict=True):
        with document.at(*path, resource):
            parse_amount(formula)
    part = Component(name, low, 1 - low, (), tuning=Tuning(low, high, tuple(formulas)))
    for sample in range(_SAMPLES + 1):
        part = part.tuned_to(min(low + (high - low) * sample / _SAMPLES, high))
        if not any(map(math.isnan, part.amounts)):
            return part
    resource = resources[list(map(math.isnan, part.amounts)).index(True)]
    raise document.error((*path, resource), f"is undefined or below 0 for r from {low:g} to {high:g}")


def with_uncertainty(
    problem: ProblemSection, index: int, subsystem: Subsystem, given: Sequence[Container[str]]
) -> Subsystem:
    """A part without an error factor of its own takes the subsystem's, or else the file's."""
    section = problem.subsystems[index]
    factor = section.error_factor or problem.error_factor
    if not factor:
        return subsystem
    pairs = zip(subsystem.components, given, strict=True)
    parts = tuple(part if "error_factor" in keys else replace(part, error_factor=factor) for part, keys in pairs)
    return replace(subsystem, components=parts)


def with_reference_time(problem: Problem) -> Problem:
    """A life needs no mission. Reliabilities are then shown at a round time near the life of a lean design."""
    from redga.model.goals.times import lean_life  # late, since it needs numpy

    time = float(f"{lean_life(problem.subsystems):.0e}")
    return replace(problem, subsystems=tuple(subsystem.at_time(time) for subsystem in problem.subsystems))


def goal_warnings(section: ProblemSection, problem: Problem) -> Iterator[tuple[KeyPath, str]]:
    if section.life_at is not None and LIFE not in problem.goals:
        yield ("life_at",), "has no effect unless life is maximised or limited"
