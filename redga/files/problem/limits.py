"""A limit as it is written: `90000`, `0.9 t`, `99.9%`, `$90k` or `5 years`."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

from redga.files.document import Document, KeyPath, is_number, to_decimal
from redga.files.messages import hint
from redga.files.quantities.times import Clock
from redga.files.quantities.units import HOUR, MONEY, NUMBER, PERCENT, scaled
from redga.files.quantities.values import (
    AMOUNT,
    TIME,
    Measured,
    converted,
    read_scalar,
    to_share,
    unit_for,
    written_scalar,
)
from redga.model.errors import InputError
from redga.model.measure import LIVES, WITH_REPAIR, WITHOUT_REPAIR
from redga.model.problem import Problem


def to_limit(problem: Problem, name: str, given: object) -> float:
    """In the unit in which the problem keeps that quantity. A bare number is in that unit already."""
    limit = to_decimal(given) if is_number(given) or not isinstance(given, str) else _with_unit(problem, name, given)
    if name == problem.measure.works and float(limit) == 1 and limit < 1:
        raise InputError(f"has more nines than a float holds; set the limit '{problem.measure.fails}: {1 - limit:e}'")
    return float(limit) + 0.0  # adding zero turns -0 into 0


def _with_unit(problem: Problem, name: str, given: str) -> Decimal:
    is_own = name in (*problem.resources, *problem.formulas)
    if name in (*WITHOUT_REPAIR, *WITH_REPAIR) and not is_own:
        return to_share(given)
    if name in LIVES and not is_own:
        return _life(problem, given)
    return _amount(problem, name, given)


def _amount(problem: Problem, name: str, given: str) -> Decimal:
    text = problem.reading.units.get(name)
    unit = unit_for(AMOUNT, text) if text else NUMBER
    value, own = written_scalar(given, unit.text)
    if own is None:
        return value
    if own == PERCENT or not own.kind or (own.kind == MONEY and not unit.kind):
        return scaled(value, own.multiple / unit.multiple)
    if not unit.kind and name in problem.resources:
        settle = f"give the unit of the parts' {name}, as in {hint('units', {name: own.text})}"
        raise InputError(f"is in {own.text}, but the parts give no unit; {settle}, or write a bare number")
    if not unit.kind and name in problem.formulas:
        raise InputError(f"a formula has no unit, so its limit cannot be in {own.text}")
    return converted(Measured(value, own), unit, problem.reading.exchange_rates) if unit.kind else value


def _life(problem: Problem, given: str) -> Decimal:
    time, text = read_scalar(TIME, given), problem.reading.time_unit
    clock = Clock(unit_for(TIME, text) if text else HOUR)
    if not clock.knows(time.unit):
        raise InputError(f"{time.unit.text!r} cannot be converted to {clock.unit.text!r}, the unit of the lifetimes")
    return clock.converted(time)


def flag_document(name: str, value: Any) -> Document:
    """Stands for a --limit flag in messages."""
    return Document("", None, places={(): f"--limit {name}={value}"})


def apply_limits(problem: Problem, limits: Mapping[str, Any], document: Document, path: KeyPath) -> Problem:
    for name, value in limits.items():
        with document.at(*path, name):
            problem = problem.with_limits({name: to_limit(problem, name, value)})
            if name in problem.goals and (unit := read_scalar(TIME, value).unit.base):
                time_units = {**problem.reading.time_units, "life_limit": unit}
                problem = replace(problem, reading=replace(problem.reading, time_units=time_units))
    return problem
