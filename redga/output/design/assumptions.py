"""The assumptions that one problem's figures rest on, and no others."""

from collections.abc import Callable, Iterator

from redga.model.lifetimes import Assembly, Erlang, Exponential, Weibull, is_memoryless
from redga.model.problem import Problem
from redga.model.subsystem import Subsystem
from redga.output.formats.render import listed
from redga.output.reading.tables import time_text

_MOST_NAMED = 8


def assumptions(problem: Problem) -> list[str]:
    return [*_of_the_mission(problem), *_of_the_parts(problem), *_of_the_laws(problem), *_of_the_search(problem)]


def _where(problem: Problem, applies: Callable[[Subsystem], object]) -> str:
    """The subsystems that it applies to, in words; empty if there are none."""
    names = [subsystem.name for subsystem in problem.subsystems if applies(subsystem)]
    return "every subsystem" if len(names) == len(problem.subsystems) > 1 else listed(names, _MOST_NAMED)


def _of_the_mission(problem: Problem) -> Iterator[str]:
    if problem.repaired:
        yield "The system is in its steady state. A part's availability is MTBF / (MTBF + MTTR)."
        yield "Repair of a failed part begins at once, however many have failed, and the others run on meanwhile."
        yield "Downtime is for a year of 8,760 hours, and leaves out planned work."
    elif problem.mission_time is not None:
        mission = time_text(problem, problem.mission_time)
        yield f"The mission lasts {mission}. Every part is new at its start, and none is repaired."
    else:
        yield "Each part's reliability is for the whole mission, during which none is repaired."
    yield "A part either works or has failed."
    if problem.is_series:
        yield "The system needs every subsystem."
    else:
        yield "The system works as the diagram shows. What joins its blocks does not fail, unless it is a subsystem."


def _of_the_parts(problem: Problem) -> Iterator[str]:
    def with_lifetime(kind: type) -> str:
        return _where(problem, lambda subsystem: any(isinstance(part.lifetime, kind) for part in subsystem.components))

    if where := with_lifetime(Exponential):
        yield f"In {where}, parts with a failure rate or an MTBF fail at a constant rate: they do not wear out."
    if where := with_lifetime(Weibull):
        yield f"In {where}, some parts age, by their Weibull lifetimes."
    if where := with_lifetime(Erlang):
        yield f"In {where}, some parts have Erlang lifetimes: they fail after a number of exponential stages."
    if where := with_lifetime(Assembly):
        yield f"In {where}, a unit is an assembly, which needs every one of its parts."
    if where := _where(problem, lambda subsystem: subsystem.common_cause):
        yield (
            f"In {where}, the copies of one part can fail together, by the beta-factor model. "
            "Unlike parts, and different subsystems, fail independently."
        )
    else:
        yield "Parts fail independently: there is no common cause."


def _of_the_laws(problem: Problem) -> Iterator[str]:
    if where := _where(problem, lambda subsystem: subsystem.standby is None):
        yield f"In {where}, all the parts run all the time, and one's failure does not strain the others."
    if where := _where(problem, lambda subsystem: subsystem.demand is not None):
        yield f"In {where}, the working parts' capacities must add up to a constant demand. Any less is a failure."
    laws = dict.fromkeys(subsystem.standby for subsystem in problem.subsystems if subsystem.standby)
    for law in laws:
        where = _where(problem, lambda subsystem, law=law: subsystem.standby == law)  # type: ignore[misc]
        waiting = f"fails at {law.dormancy:g} of its running rate" if law.dormancy else "does not age or fail"
        if law.switch == 1:
            switching = "Every takeover succeeds."
        else:
            which = "The first takeover" if law.switch_model == "once" else "Each takeover"
            switching = f"{which} succeeds with a chance of {law.switch:g}, and a failed one fails the subsystem."
        yield f"In {where}, a waiting spare {waiting}, and takes over at once when too few would run. {switching}"

    def has_bare_reliability(subsystem: Subsystem) -> bool:
        return bool(subsystem.standby) and any(part.lifetime is None for part in subsystem.components)

    def has_aging_spares(subsystem: Subsystem) -> bool:
        return bool(subsystem.standby) and not all(is_memoryless(part.lifetime) for part in subsystem.components)

    if not problem.repaired and (where := _where(problem, has_bare_reliability)):
        yield f"In {where}, a part that has only a reliability is taken to fail at a constant rate."
    if where := _where(problem, has_aging_spares):
        yield f"In {where}, a spare is as good as new when it takes over."


def _of_the_search(problem: Problem) -> Iterator[str]:
    sizes = {subsystem.n_max for subsystem in problem.subsystems}
    most = f"{sizes.pop()} parts" if len(sizes) == 1 else "its n_max"
    mixing = "which may be of different types" if problem.mixing else "all of one type"
    yield f"Only the listed parts are considered. A subsystem holds at most {most}, {mixing}."
    if where := _where(problem, lambda subsystem: subsystem.optional):
        yield f"These need not be built, and then never work: {where}."
    if problem.resources:
        yield f"Totals of {listed(problem.resources, _MOST_NAMED)} are sums over the parts, and nothing more."
    for name, text in problem.formulas.items():
        yield f"{name} = {text}"
