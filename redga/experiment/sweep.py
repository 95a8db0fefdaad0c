"""A config's sweep or list of cases, with the command line's limits, as named problems."""

import itertools
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Any, NamedTuple

from redga.experiment.config_schema import MAX_CASES, ConfigSection, RangeSection
from redga.experiment.ga_keys import Layer
from redga.files.document import Document, KeyPath, is_number
from redga.files.problem.limits import apply_limits, flag_document
from redga.model.problem import Problem

_WITH_UNIT = re.compile(r"(?P<before>[^\d.+-]*)(?P<number>[\d.]+(?:[eE][+-]?\d+)?)(?P<after>\D*)")


class Point(NamedTuple):
    name: str  # empty for a config's only one
    problem: Problem
    position: tuple[float, ...]
    ga: Layer


class _Axis(NamedTuple):
    values: list[float]
    descends: bool


def points(
    document: Document, config: ConfigSection, problem: Problem, flags: Sequence[tuple[str, Any]], laws: Sequence[str]
) -> list[Point]:
    """`laws` are the keys of the sweep that are not limits, and are dealt with already."""
    if config.sweep and config.cases:
        raise document.error(("cases",), "give either a sweep or cases, not both")
    problem = apply_limits(problem, config.limits or {}, document, ("limits",))
    sweep = config.sweep or {}
    axes = {name: _axis(document, problem, name, given) for name, given in sweep.items() if name not in laws}
    for name, values in _flagged_limits(problem, flags).items():
        # A flag that changes nothing leaves the cases their names, and so their seeds.
        if name in axes or not sweep or values != [problem.limits.get(name)]:
            axes[name] = _Axis(list(dict.fromkeys(values)), name in axes and axes[name].descends)
    listed = list(_listed(document, config, problem))
    columns = [axis.values for axis in axes.values()]
    if len(listed) * math.prod(map(len, columns)) > MAX_CASES:
        raise document.error(("sweep",), f"more than the limit of {MAX_CASES:,} cases")
    return [_moved(point, axes, values) for point, values in itertools.product(listed, itertools.product(*columns))]


def _flagged_limits(problem: Problem, flags: Sequence[tuple[str, Any]]) -> dict[str, list[float]]:
    """Each quantity's values, with the quantities in alphabetical order."""
    limits: dict[str, list[float]] = {}
    for name, value in sorted(flags, key=lambda flag: flag[0]):
        limits.setdefault(name, []).append(_checked(flag_document(name, value), (), problem, name, value))
    return limits


def _listed(document: Document, config: ConfigSection, problem: Problem) -> Iterator[Point]:
    if not config.cases:
        yield Point("", problem, (), Layer((), None))
    names = set()
    for index, case in enumerate(config.cases or []):
        name = case.name or str(index + 1)
        if name.casefold() in names:  # they would share a folder on macOS and Windows
            raise document.error(("cases", index, "name"), f"two cases have the name {name!r}")
        names.add(name.casefold())
        limited = apply_limits(problem, case.limits or {}, document, ("cases", index, "limits"))
        yield Point(name, limited, (index,), Layer(("cases", index, "ga"), case.ga))


def _moved(point: Point, axes: Mapping[str, _Axis], values: tuple[float, ...]) -> Point:
    limits = dict(zip(axes, values, strict=True))
    parts = [point.name, *map(assignment, axes, values)]
    position = (*point.position, *(-value if axes[name].descends else value for name, value in limits.items()))
    return Point(",".join(filter(None, parts)), point.problem.with_limits(limits), position, point.ga)


def assignment(name: str, value: object) -> str:
    """As it stands in a case's name."""
    text = str(value).lower() if isinstance(value, bool) else str(value).removesuffix(".0")
    return f"{name}={text}"


def _checked(document: Document, path: KeyPath, problem: Problem, name: str, value: Any) -> float:
    return apply_limits(problem, {name: value}, document, path).limits[name]


def _axis(document: Document, problem: Problem, name: str, given: Any) -> _Axis:
    written = written_values(document, name, given)
    values = [_checked(document, ("sweep",), problem, name, value) for value in written]
    check_distinct(document, name, values)
    return _Axis(values, values[-1] < values[0])


def written_values(document: Document, name: str, given: Any) -> list[Any]:
    """Those of one key of the sweep, which has a range, a list or a lone value."""
    path = ("sweep", name)
    if isinstance(given, dict):
        given = _range_with_unit(document, path, given)
    written = given if isinstance(given, list) else [given]
    if not 0 < len(written) <= MAX_CASES:
        raise document.error(path, f"needs between 1 and {MAX_CASES:,} values")
    return written


def check_distinct(document: Document, name: str, values: Sequence[object]) -> None:
    if len(set(values)) < len(values):
        raise document.error(("sweep", name), "a value is given twice")


def _range_with_unit(document: Document, path: KeyPath, given: dict[str, Any]) -> list[Any]:
    """Its ends may carry one unit, as in `{from: 1 year, to: 3 years}`. A bare step is in that unit too."""
    numbers, units = dict(given), {}
    for key, value in given.items():
        if isinstance(value, str) and not is_number(value) and (match := _WITH_UNIT.fullmatch(value.strip())):
            numbers[key], units[key] = match["number"], (match["before"], match["after"].strip())
    span = replace(document, data={path[0]: {path[1]: numbers}}).validate(RangeSection, path)
    if not units:
        return _range(document, path, span)
    if (
        not {"from", "to"} <= units.keys()
        or len({(sign, unit.removesuffix("s") or unit) for sign, unit in units.values()}) > 1
    ):
        raise document.error(path, "write from and to, and any step, in the same unit")
    sign, unit = units["to"]
    return [f"{sign}{number:f} {unit}".replace(" %", "%").strip() for number in _range(document, path, span)]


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
