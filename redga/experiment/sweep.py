"""A config's sweep or list of cases, with the command line's limits, as named problems."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from redga.experiment.config_schema import MAX_CASES, ConfigSection, GaSection, RangeSection
from redga.files.document import Document, KeyPath, to_limit
from redga.files.problem_reader import apply_limits, flag_document
from redga.model.problem import Problem

BASE_CASE = "base"


class Point(NamedTuple):
    name: str
    problem: Problem
    position: tuple[float, ...]
    ga: GaSection | None


class _Axis(NamedTuple):
    values: list[float]
    descends: bool


def points(
    document: Document, config: ConfigSection, problem: Problem, flags: Sequence[tuple[str, Any]]
) -> list[Point]:
    if config.sweep and config.cases:
        raise document.error(("cases",), "give either a sweep or cases, not both")
    problem = apply_limits(problem, config.limits or {}, document, ("limits",))
    axes = {name: _axis(document, problem, name, given) for name, given in (config.sweep or {}).items()}
    for name in sorted({name for name, _ in flags}):
        values = [_checked(flag_document(name, value), (), problem, name, value) for key, value in flags if key == name]
        # A flag that changes nothing leaves the cases their names, and so their seeds.
        if name in axes or not config.sweep or values != [problem.limits.get(name)]:
            axes[name] = _Axis(list(dict.fromkeys(values)), name in axes and axes[name].descends)
    listed = list(_listed(document, config, problem))
    if len(listed) * math.prod(len(axis.values) for axis in axes.values()) > MAX_CASES:
        raise document.error(("sweep",), f"more than the limit of {MAX_CASES:,} cases")
    grid = list(itertools.product(*(axis.values for axis in axes.values())))
    return [_moved(point, axes, values) for point in listed for values in grid]


def _listed(document: Document, config: ConfigSection, problem: Problem) -> Iterator[Point]:
    if not config.cases:
        yield Point("", problem, (), None)
    names = set()
    for index, case in enumerate(config.cases or []):
        name = case.name or str(index + 1)
        if name.casefold() in names:  # they would share a folder on macOS and Windows
            raise document.error(("cases", index, "name"), f"two cases have the name {name!r}")
        names.add(name.casefold())
        yield Point(
            name, apply_limits(problem, case.limits or {}, document, ("cases", index, "limits")), (index,), case.ga
        )


def _moved(point: Point, axes: Mapping[str, _Axis], values: tuple[float, ...]) -> Point:
    limits = dict(zip(axes, values, strict=True))
    parts = [point.name, *(f"{name}={repr(value).removesuffix('.0')}" for name, value in limits.items())]
    position = (*point.position, *(-value if axes[name].descends else value for name, value in limits.items()))
    return Point(",".join(filter(None, parts)) or BASE_CASE, point.problem.with_limits(limits), position, point.ga)


def _checked(document: Document, path: KeyPath, problem: Problem, name: str, value: Any) -> float:
    with document.at(*path):
        return problem.with_limits({name: to_limit(name, value)}).limits[name]


def _axis(document: Document, problem: Problem, name: str, given: Any) -> _Axis:
    path = ("sweep", name)
    if isinstance(given, dict):
        given = _range(document, path, document.validate(RangeSection, path))
    written = given if isinstance(given, list) else [given]
    if not 0 < len(written) <= MAX_CASES:
        raise document.error(path, f"needs between 1 and {MAX_CASES:,} values")
    values = [_checked(document, path, problem, name, value) for value in written]
    if len(set(values)) < len(values):
        raise document.error(path, "a value is given twice")
    return _Axis(values, values[-1] < values[0])


def _range(document: Document, path: KeyPath, span: RangeSection) -> list[Any]:
    """In decimal arithmetic, so that steps of 0.1 land on their values and reach the end."""
    if span.step == 0:
        raise document.error((*path, "step"), "must not be 0")
    step = abs(span.step or Decimal(1)) * (1 if span.to >= span.start else -1)
    steps = (span.to - span.start) / step
    if steps >= MAX_CASES:
        raise document.error(path, f"more than the limit of {MAX_CASES:,} cases")
    if 0 < steps < 1 and span.step is None:
        raise document.error(path, "needs a step, since the default of 1 is longer than the range")
    return [span.start + index * step for index in range(int(steps) + 1)]
