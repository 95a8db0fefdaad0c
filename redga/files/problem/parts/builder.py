"""The one builder of components, from records whose amounts are each in one unit."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from redga.files.document import Document
from redga.files.fields import CHANCES, FIELDS, LIVES, SHAPE_OF
from redga.files.messages import Messages, and_more, hint
from redga.files.problem.keys.goals import tuned_part
from redga.files.problem.keys.plants import share_of_year
from redga.files.problem.parts.inline import why_no_life
from redga.files.problem.parts.records import Record
from redga.files.quantities.times import Clock, TimeUse
from redga.files.quantities.values import RATE, TIME, Measured
from redga.model.arithmetic import TOLERANCE, hazard_of, probabilities_of
from redga.model.errors import InputError
from redga.model.measure import WITH_REPAIR, WITHOUT_REPAIR, Measure
from redga.model.parts.component import Component, availabilities_of
from redga.model.parts.lifetimes import Aged, Erlang, Exponential, Lifetime, Weibull
from redga.model.subsystem import Subsystem

# The fields that are counted in the problem's one unit of time. Planned downtime is a share of the year.
TIMED = tuple(key for key, field in FIELDS.items() if field.dimension in (TIME, RATE) and key != "planned_downtime")
_LIFE_WORDS = {"mtbf": "MTBF ", "failure_rate": "", "weibull_scale": "Weibull ", "erlang_rate": "Erlang "}
_LEAST_SHAPE, _MOST_SHAPE = 0.05, 100
_LEAST_RELIABILITY = 0.01
_LEAST_AVAILABILITY = 0.5


class Context(NamedTuple):
    """What the rest of the file says about how to build a part."""

    document: Document
    resources: tuple[str, ...]
    clock: Clock
    repaired: bool
    reliability_at: Measured | None


def time_uses(document: Document, records: Sequence[Record]) -> list[TimeUse]:
    uses = {}
    for record in records:
        for key, time in record.figures.items():
            if key in TIMED and (key, time.unit) not in uses:
                uses[key, time.unit] = TimeUse(document.where(record.place(key)), key, time)
    return list(uses.values())


def build_part(context: Context, record: Record, may_lack_mttr: bool) -> Component:
    document, figures = context.document, record.figures
    for resource in context.resources:
        if resource not in record.amounts and resource not in record.formulas:
            raise document.error(record.path, f"{resource!r} is missing; every component gives every resource")
    name = record.name or str(int(record.path[-1]) + 1)
    if "highest_reliability" in figures and not context.repaired:
        part = tuned_part(document, record, name, context.resources)
    else:
        with document.at(*record.path):
            part = _fixed_part(context, record, name, may_lack_mttr)
    if "planned_downtime" in figures:
        with document.at(*record.place("planned_downtime")):
            part = replace(part, planned=share_of_year(figures["planned_downtime"]))
    has_capacity = "capacity" in record.amounts and "capacity" not in context.resources
    return replace(
        part,
        max_count=int(figures["max_count"].value) if "max_count" in figures else None,
        installed=int(figures["installed"].value) if "installed" in figures else 0,
        capacity=float(record.amounts["capacity"].value) if has_capacity else None,
        description=record.description,
    )


def _fixed_part(context: Context, record: Record, name: str, may_lack_mttr: bool) -> Component:
    values = {
        key: context.clock.converted(each) if key in TIMED else each.value for key, each in record.figures.items()
    }
    if context.reliability_at:
        values.setdefault("reliability_at", context.clock.converted(context.reliability_at))
    lifetime = _lifetime(values)
    if "error_factor" in values and not isinstance(lifetime, Exponential):
        raise InputError("only a constant failure rate can have an error_factor of its own; give the subsystem one")
    mttr = float(values["mttr"]) if "mttr" in values else 0.0 if lifetime and may_lack_mttr else None
    if values.get("age"):
        lifetime = _aged(lifetime, float(values["age"]), mttr is not None or context.repaired)
    if context.repaired:
        works, fails = _availabilities(values, lifetime, mttr)
    elif lifetime:
        works, fails = _reliabilities(values, lifetime, context)
    elif values.keys() & set(WITHOUT_REPAIR):
        works, fails = _pair(values, WITHOUT_REPAIR)
    else:
        raise why_no_life(context.document.value_at(record.path))
    amounts = tuple(float(record.amounts[resource].value) + 0.0 for resource in context.resources)  # never -0
    return Component(
        name, works, fails, amounts, lifetime=lifetime, mttr=mttr, error_factor=float(values.get("error_factor", 1))
    )


def _aged(lifetime: Lifetime | None, age: float, is_repaired: bool) -> Aged:
    if is_repaired:
        raise InputError("there is no law for an age with repair; set one of them aside")
    if lifetime is None:
        raise InputError("an age needs a lifetime, such as a weibull, in place of the reliability")
    return Aged(lifetime, age)


def _lifetime(values: Mapping[str, Decimal]) -> Lifetime | None:
    """A part that runs for a share of the time ages that much more slowly, and not at all while it is off."""
    keys = [key for key in LIVES if key in values]
    if len(keys) > 1 and tuple(keys) not in (WITHOUT_REPAIR, WITH_REPAIR):
        raise InputError(
            f"gives both {keys[0]} and {keys[-1].removesuffix('_scale').replace('erlang_rate', 'erlang')}; keep one"
        )
    key = keys[0] if keys else ""
    shape, duty = _shape(key, values), values.get("duty_cycle", Decimal(1))
    if key in WITHOUT_REPAIR and "reliability_at" in values:
        key, value = "failure_rate", Decimal(hazard_of(*_pair(values, WITHOUT_REPAIR))) / values["reliability_at"]
    elif key and key not in CHANCES:
        value = values[key]
    elif key and "duty_cycle" in values:
        raise InputError(f"a duty cycle needs a failure rate or a lifetime, not a {key}")
    else:
        return None
    return _distribution(key, value, shape, duty)


def _distribution(key: str, value: Decimal, shape: float, duty: Decimal) -> Lifetime:
    if key == "failure_rate" or not duty:
        return Exponential(float(value * duty) + 0.0)
    if key == "erlang_rate":
        return Erlang(float(value * duty), int(shape))
    if key == "weibull_scale":
        return Weibull(float(value / duty), shape)
    mean = float(value / duty)
    return Exponential(1.0, mean) if shape == 1 else Weibull(mean / math.gamma(1 + 1 / shape), shape)


def _shape(key: str, values: Mapping[str, Decimal]) -> float:
    """Without a scale, a Weibull shape goes with the mean life. A shape of 1 changes nothing."""
    own = SHAPE_OF.get(key, "weibull_shape" if key == "mtbf" else "")
    for scale, shape in SHAPE_OF.items():
        if shape != own and values.get(shape, 1) != 1 and key not in SHAPE_OF:
            raise InputError(f"a shape needs its {scale}; give it, or leave the {shape} out")
    if key in SHAPE_OF and own not in values:
        raise InputError(f"a {key} needs its {own}")
    if key == "mtbf" and not _LEAST_SHAPE <= values.get(own, 1) <= _MOST_SHAPE:
        raise InputError(f"beside an mtbf, the {own} must be from {_LEAST_SHAPE} to {_MOST_SHAPE}, not {values[own]}")
    return float(values.get(own, 1))


def _reliabilities(values: Mapping[str, Decimal], lifetime: Lifetime, context: Context) -> tuple[float, float]:
    if context.clock.mission_time is None:
        key = next(key for key in LIVES if key in values)
        repair = "; for repair, write 'maximize: availability'" if "mttr" in context.resources else ""
        raise InputError(f"{key} needs a mission_time in the problem file, such as 1 year or 8760 h{repair}")
    return probabilities_of(lifetime.hazard(context.clock.mission_time))


def _availabilities(
    values: Mapping[str, Decimal], lifetime: Lifetime | None, mttr: float | None
) -> tuple[float, float]:
    if values.keys() & set(WITH_REPAIR):
        if mttr is not None:
            raise InputError("gives both an availability and mttr; keep one")
        return _pair(values, WITH_REPAIR)
    if not isinstance(lifetime, Exponential):
        kinds = [type(lifetime).__name__.lower()] if lifetime else [key for key in WITHOUT_REPAIR if key in values]
        found = f"there is no law for {kinds[0]} with repair; " if kinds else ""
        raise InputError(f"{found}availability needs an mtbf or a failure_rate, and an mttr")
    if mttr is None:
        raise InputError("'mttr' is missing; availability needs it on every component")
    return availabilities_of(lifetime.period, lifetime.failures * mttr)


def _pair(values: Mapping[str, Decimal], names: Measure) -> tuple[float, float]:
    """A probability and its complement, from either or both."""
    works = values[names.works] if names.works in values else 1 - values[names.fails]
    fails = values.get(names.fails, 1 - works)
    if abs(works + fails - 1) > TOLERANCE:
        raise InputError(f"{names.works} and {names.fails} do not add up to 1; keep one")
    return float(works) + 0.0, float(fails) + 0.0


def written_life(record: Record, context: Context) -> str:
    """As in `MTBF 50,000 h`, `120 FIT at 50% duty` or `Weibull 8,000 h, shape 1.8, aged 3 years`."""
    figures = record.figures
    key = next(key for key in LIVES if key in figures)

    def text(name: str) -> str:
        value, unit = figures[name]
        words = unit.text if unit.kind else f"{unit.text} {'/' * name.endswith('_rate')}{context.clock.unit.base}"
        return f"{float(value):,.10g} {re.sub('^1/', '/', words.strip().removesuffix('/'))}".strip()

    if key in CHANCES:
        return f"{key} {float(figures[key].value):.9g} over {figures.get('reliability_at', context.reliability_at)}"
    words = (
        _LIFE_WORDS[key] + text(key) + ("" if key != "failure_rate" or text(key)[-1].isalpha() else " per unit of time")
    )
    words += "".join(f", shape {float(figures[each].value):g}" for each in SHAPE_OF.values() if each in figures)
    words += f" at {float(figures['duty_cycle'].value) * 100:g}% duty" if "duty_cycle" in figures else ""
    return words + (f", aged {text('age')}" if "age" in figures and figures["age"].value else "")


def warn_of_hopeless_parts(
    parts: Sequence[tuple[Record, Component]], subsystems: Sequence[Subsystem], context: Context, messages: Messages
) -> None:
    """A part that is all but certain to fail has mostly been read in the wrong unit."""
    found = [(record, part) for record, part in parts if _is_hopeless(part, subsystems[int(record.path[1])])]
    for record, part in found[:1]:
        fate = (
            "is down most of the time: availability" if context.repaired else "is all but certain to fail: reliability"
        )
        cause = f"part {part.name!r}{and_more(found, 'part')} {fate} {part.reliability:.3g}"
        key = next(key for key in LIVES if key in record.figures)
        if key in CHANCES:
            path, advice = record.path, "if that is its chance of failure, give it as 'unreliability'"
        elif key in context.clock.bare_keys:
            path, advice = record.place(key), _unit_advice(key, record.figures[key])
        else:
            path, advice = record.place(key), "check the mission_time and this unit, which 'units:' overrules"
        messages.warn(context.document.where(path), f"{cause}; {advice}")


def _is_hopeless(part: Component, subsystem: Subsystem) -> bool:
    """Spares take over one after another, so each need only last for its share of the mission."""
    if part.max_count == 0 or part.tuning:
        return False
    if subsystem.repaired:
        return part.reliability < _LEAST_AVAILABILITY
    if subsystem.standby and part.lifetime and subsystem.mission_time:
        return part.lifetime.hazard(subsystem.mission_time / subsystem.n_max) > -math.log(_LEAST_RELIABILITY)
    return part.reliability < _LEAST_RELIABILITY


def _unit_advice(key: str, figure: Measured) -> str:
    """The likeliest unit goes first. Few parts fail more than 200 times in a million hours."""
    if key == "failure_rate":
        units = ["FPMH", "FIT", "1/year"] if figure.value <= 200 else ["FIT", "FPMH"]
    else:
        units = ["1/year"] if key == "erlang_rate" else ["years", "khrs"]
    others = f" (or {', '.join(units[1:])})" if units[1:] else ""
    return f"it has no unit, so give the right one, as in {hint('units', {key: units[0]})}{others}"
