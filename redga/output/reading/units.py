"""Times, lives and parts in the user's own units and words."""

from redga.files.quantities.units import parse_unit
from redga.model.parts.component import Component
from redga.model.parts.lifetimes import Aged, Erlang, Exponential, Lifetime, Weibull
from redga.model.problem import Problem
from redga.output.formats.render import grouped_text


def with_unit(problem: Problem, name: str) -> str:
    """A resource's name for a heading, as in `weight (kg)`."""
    unit = problem.reading.units.get(name)
    return f"{name} ({unit})" if unit else name


def part_label(part: Component) -> str:
    """Never a bare number: a part without a name goes by its description, or else as `part 2`."""
    if part.name.isdecimal():
        return part.description or f"part {part.name}"
    return f"{part.name} ({part.description})" if part.description else part.name


def time_scale(problem: Problem, key: str = "mission_time") -> tuple[float, str]:
    """The unit in which the user wrote this key, or the nearest one: its size in the problem's unit, and its name."""
    reading = problem.reading
    keys = (key, "mission_time", "life") if key == "life_limit" else (key, "life")
    name = next(filter(None, map(reading.time_units.get, keys)), reading.time_unit)
    written, own = parse_unit(name), parse_unit(reading.time_unit)
    if written is None or own is None or written.kind != own.kind:
        return 1.0, reading.time_unit
    return float(written.size / own.size), name


def time_text(problem: Problem, time: float | None, key: str = "mission_time") -> str:
    """As in `7 years`, where the unit is known."""
    if time is None:
        return ""
    size, unit = time_scale(problem, key)
    number = grouped_text(time / size, 6)
    return f"{number} {unit}{'s' * (len(unit) > 2 and unit != 'min' and number != '1')}".strip()


def repair_text(problem: Problem, time: float | None, key: str = "mttr") -> str:
    """For a repair time, or with `key` for a test interval."""
    return time_text(problem, time, key)


def lifetime_text(problem: Problem, part: Component) -> str:
    """As the user wrote it, where that is known: a FIT does not come back as an MTBF."""
    return problem.reading.lives.get((part.name, part.lifetime)) or _lifetime_text(problem, part.lifetime)


def _lifetime_text(problem: Problem, lifetime: Lifetime | None) -> str:
    def time(length: float) -> str:
        return time_text(problem, length, "life")

    if isinstance(lifetime, Aged):
        return f"{_lifetime_text(problem, lifetime.new)}, aged {time(lifetime.age)}"
    if isinstance(lifetime, Exponential):
        return f"MTBF {time(lifetime.period / lifetime.failures)}" if lifetime.failures else "never fails"
    if isinstance(lifetime, Weibull):
        return f"Weibull {time(lifetime.scale)}, shape {lifetime.shape:g}"
    if isinstance(lifetime, Erlang):
        return f"Erlang {lifetime.shape} x {time(1 / lifetime.rate)}"
    return "of its parts" if lifetime else ""
