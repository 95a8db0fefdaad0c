"""Warnings that hold for parts from a catalog and from the problem file alike."""

from collections.abc import Iterator, Mapping

from redga.files.document import KeyPath
from redga.files.findings import and_more, hint
from redga.files.problem.schema import LawSection, ProblemSection
from redga.files.quantities.times import Clock
from redga.model.component import Component
from redga.model.lifetimes import Exponential, Lifetime, Weibull

SUBSYSTEM_KEYS = ("k", "n_max", *LawSection.model_fields)
LIFE_KEYS = (
    *("reliability", "unreliability", "availability", "unavailability", "failure_rate", "mtbf"),
    *("weibull_scale", "weibull_shape", "erlang_rate", "erlang_shape"),
)

# Known without the vocabulary, whose patterns take as long to compile as a small problem takes to solve.
_PLAIN_RESOURCES = ("cost", "price", "weight", "mass", "volume", "power", "area", "space")
_LEAST_RELIABILITY = 0.01
_LEAST_AVAILABILITY = 0.5


def summed_keys(section: ProblemSection, resources: tuple[str, ...]) -> Iterator[tuple[KeyPath, str]]:
    """The keys of a problem file's components that are resources, and look as if they should be more."""
    settled = {*section.named_resources, *_PLAIN_RESOURCES}
    for key in (key for key in resources if key not in settled):
        from redga.files.lookalikes import summed_key

        if doubt := summed_key(key, section.rows == "alternatives"):
            yield ("subsystems", 0, "components", 0, key), doubt


def hopeless_parts(parts: Mapping[KeyPath, Component], repaired: bool, clock: Clock) -> Iterator[tuple[KeyPath, str]]:
    """A part that is all but certain to fail has mostly been read in the wrong unit."""
    least = _LEAST_AVAILABILITY if repaired else _LEAST_RELIABILITY
    paths = [path for path, part in parts.items() if part.reliability < least and part.max_count != 0]
    if not paths:
        return
    part = parts[paths[0]]
    subject = f"part {part.name!r}{and_more(paths, 'part')}"
    fate = "is down most of the time: availability" if repaired else "is all but certain to fail: reliability"
    cause = f"{subject} {fate} {part.reliability:.3g}"
    keys = _timed_key(part.lifetime)
    if "_".join(keys) in clock.bare_keys:
        yield (*paths[0], *keys), f"{cause}; {_unit_advice('_'.join(keys), part)}"
    else:
        check = "check the mission_time and this unit, which 'units:' overrules"
        check = check if part.lifetime else "if that is its chance of failure, give it as 'unreliability'"
        yield (*paths[0], *keys), f"{cause}; {check}"


def _timed_key(lifetime: Lifetime | None) -> tuple[str, ...]:
    """Where, in its component, a lifetime's time or rate was given."""
    if isinstance(lifetime, Exponential):
        return ("failure_rate",) if lifetime.period == 1 else ("mtbf",)
    if isinstance(lifetime, Weibull):
        return "weibull", "scale"
    return ("erlang", "rate") if lifetime else ()


def _unit_advice(key: str, part: Component) -> str:
    """The likeliest unit goes first. Few parts fail more than 200 times in a million hours."""
    if key == "failure_rate" and isinstance(part.lifetime, Exponential):
        units = ["FPMH", "FIT", "1/year"] if part.lifetime.rate <= 200 else ["FIT", "FPMH"]
    else:
        units = ["1/year"] if key == "erlang_rate" else ["years", "khrs"]
    others = f" (or {', '.join(units[1:])})" if units[1:] else ""
    return f"it has no unit, so give the right one, as in {hint('units', {key: units[0]})}{others}"
