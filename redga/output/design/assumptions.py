"""The assumptions that one problem's figures rest on, and no others."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import TypeVar

from redga.model.laws.rules import Standby
from redga.model.measure import LIFE, MTTF
from redga.model.parts.lifetimes import Aged, Assembly, Erlang, Exponential, Weibull, is_memoryless
from redga.model.problem import Problem
from redga.model.structures.blocks import subsystems_in
from redga.model.subsystem import Subsystem
from redga.output.formats.render import listed
from redga.output.reading.units import repair_text, time_text

_MOST_NAMED = 8

Setting = TypeVar("Setting")


def assumptions(problem: Problem) -> list[str]:
    topics = (
        _of_the_mission,
        _of_the_structure,
        _of_the_parts,
        _of_the_demand,
        _of_the_spares,
        _of_repair,
        _of_servicing,
        _of_the_goals,
        _of_the_search,
        _of_the_totals,
    )
    return [sentence for topic in topics for sentence in topic(problem)]


def _where(problem: Problem, applies: Callable[[Subsystem], object]) -> str:
    """The subsystems that it applies to, in words; empty if there are none."""
    return _in_words(problem, [subsystem.name for subsystem in problem.subsystems if applies(subsystem)])


def _by_setting(problem: Problem, setting_of: Callable[[Subsystem], Setting | None]) -> Iterator[tuple[Setting, str]]:
    """Each value that a setting takes, with the subsystems that have it, in words."""
    names: dict[Setting, list[str]] = {}
    for subsystem in problem.subsystems:
        if (setting := setting_of(subsystem)) is not None:
            names.setdefault(setting, []).append(subsystem.name)
    return ((setting, _in_words(problem, having)) for setting, having in names.items())


def _in_words(problem: Problem, names: list[str]) -> str:
    return "every subsystem" if len(names) == len(problem.subsystems) > 1 else listed(names, _MOST_NAMED)


def _of_the_mission(problem: Problem) -> Iterator[str]:
    mission = time_text(problem, problem.mission_time)
    if problem.repaired:
        yield "The system is in its steady state, and units go on failing while it is down."
        yield "A part that runs alone, and is repaired at once, has an availability of MTBF / (MTBF + MTTR)."
        planned = "includes planned work" if problem.has_planned_downtime else "leaves out planned work"
        yield f"Downtime is for a year of 8,760 hours, and {planned}."
    elif problem.subsystems[0].repaired_in_mission:
        yield (
            f"The mission lasts {mission}. Every unit is up at its start, and failed units are repaired during it. "
            "The reliability is the chance of no outage, however short."
        )
    elif problem.mission_time is not None:
        has_aged = any(isinstance(part.lifetime, Aged) for part in problem.parts_in())
        parts = "Every part without an age" if has_aged else "Every part"
        yield f"The mission lasts {mission}. {parts} is new at its start, and none is repaired."
    else:
        yield "Each part's reliability is for the whole mission, during which none is repaired."
    yield "A part either works or has failed."


def _of_the_structure(problem: Problem) -> Iterator[str]:
    if problem.is_series:
        yield "The system needs every subsystem."
    else:
        yield "The system works as the diagram shows. What joins its blocks does not fail, unless it is a subsystem."
    places = Counter(() if problem.structure is None else subsystems_in(problem.structure))
    if shared := [problem.subsystems[index].name for index, count in places.items() if count > 1]:
        yield f"These are built once, and fail in all their places together: {listed(shared, _MOST_NAMED)}."


def _of_the_parts(problem: Problem) -> Iterator[str]:
    def with_lifetime(kind: type) -> str:
        return _where(problem, lambda subsystem: any(isinstance(part.lifetime, kind) for part in subsystem.components))

    if where := with_lifetime(Exponential):
        yield f"In {where}, parts with a failure rate or an MTBF fail at a constant rate: they do not wear out."
    if where := with_lifetime(Weibull):
        yield f"In {where}, some parts age, by their Weibull lifetimes."
    if where := with_lifetime(Erlang):
        yield f"In {where}, some parts have Erlang lifetimes: they fail after a number of exponential stages."
    if where := with_lifetime(Aged):
        yield f"In {where}, a part with an age has already survived so long, and goes on wearing from there."
    if where := with_lifetime(Assembly):
        yield f"In {where}, a unit is an assembly, which needs every one of its parts."
    if where := _where(problem, lambda subsystem: subsystem.common_cause):
        yield (
            f"In {where}, the copies of one part can fail together, by the beta-factor model. "
            "Unlike parts, and different subsystems, fail independently."
        )
    else:
        yield "Parts fail independently: there is no common cause."
    if where := _where(problem, lambda subsystem: any(part.error_factor > 1 for part in subsystem.components)):
        yield (
            f"In {where}, a failure rate with an error factor is lognormal, and the given rate is its median. The "
            "copies of one part share one draw. Unlike parts and different subsystems draw apart, even where they "
            f"hold the same model. The {problem.measure.works} is the expected value."
        )


def _of_the_demand(problem: Problem) -> Iterator[str]:
    if where := _where(problem, lambda subsystem: subsystem.demand is not None and not subsystem.follows_load):
        yield f"In {where}, the working parts' capacities must add up to a constant demand. Any less is a failure."
    if where := _where(problem, lambda subsystem: subsystem.follows_load):
        yield (
            f"In {where}, the working parts' capacities must add up to the load, which is at the same level for all "
            f"at once and does not affect failures. The {problem.measure.works} is the mean over the levels, weighted "
            "by their durations. A design must be able to meet the lowest level, but may give up the higher ones."
        )


def _of_the_spares(problem: Problem) -> Iterator[str]:
    if where := _where(problem, lambda subsystem: subsystem.standby is None):
        yield f"In {where}, all the parts run all the time, and one's failure does not strain the others."
    for law, where in _by_setting(problem, lambda subsystem: subsystem.standby):
        yield f"In {where}, {_waiting(law)}"
    if where := _where(problem, lambda subsystem: subsystem.standby and subsystem.common_cause):
        yield f"In {where}, a common cause fails the waiting spares as well as the running units."

    def has_bare_reliability(subsystem: Subsystem) -> bool:
        return bool(subsystem.standby) and any(part.lifetime is None for part in subsystem.components)

    def has_aging_spares(subsystem: Subsystem) -> bool:
        return bool(subsystem.standby) and not all(is_memoryless(part.lifetime) for part in subsystem.components)

    if not problem.repaired and (where := _where(problem, has_bare_reliability)):
        yield f"In {where}, a part that has only a reliability is taken to fail at a constant rate."
    if where := _where(problem, has_aging_spares):
        yield f"In {where}, a spare is as good as new when it takes over."


def _waiting(law: Standby) -> str:
    waiting = f"fails at {law.dormancy:g} of its running rate" if law.dormancy else "does not age or fail"
    order = " Working parts start in the order of the list, until enough run." if law.redundancy == "ordered" else ""
    if law.switch == 1:
        switching = "Every takeover succeeds."
    else:
        which = "The first takeover" if law.switch_model == "once" else "Each takeover"
        switching = f"{which} succeeds with a chance of {law.switch:g}, and a failed one fails the subsystem."
    return f"a waiting spare {waiting}, and takes over at once when too few would run.{order} {switching}"


def _of_repair(problem: Problem) -> Iterator[str]:
    if not (problem.repaired or problem.subsystems[0].repaired_in_mission):
        return
    if where := _where(problem, lambda subsystem: not (subsystem.crews or subsystem.proof_test)):
        yield f"In {where}, repair of a failed unit begins at once, however many have failed."
    for crews, where in _by_setting(problem, lambda subsystem: subsystem.crews):
        sharing = "one repair crew shares its time" if crews == 1 else f"{crews} repair crews share their time"
        yield f"In {where}, {sharing} equally among the failed units."
    if any(subsystem.crews for subsystem in problem.subsystems):
        yield (
            "Each subsystem has its own crews. Where repair times are very unlike, sharing a crew's time gives kinder "
            "figures than first come, first served."
        )
    if where := _where(problem, lambda subsystem: subsystem.common_cause):
        yield f"In {where}, a common-cause failure is mended as one more unit, in its part's repair time."
    if not problem.why_no_outages():
        yield "An outage begins when a failure brings the system down. The start of a service is not one."


def _of_servicing(problem: Problem) -> Iterator[str]:
    if where := _where(problem, lambda subsystem: any(part.planned for part in subsystem.components)):
        yield (
            f"In {where}, units are serviced one at a time, whatever else has failed, and a service is long beside a "
            "repair. Different subsystems are serviced at unrelated times. Planned downtime is what would be left if "
            "nothing ever failed."
        )
    for test, where in _by_setting(problem, lambda subsystem: subsystem.proof_test):
        found = f", but for the {100 * test.coverage:g}% that diagnostics find at once" if test.coverage else ""
        interval = repair_text(problem, test.interval, "test_interval")
        yield f"In {where}, failures stay hidden until the next proof test{found}. Tests are {interval} apart."
    if any(subsystem.proof_test for subsystem in problem.subsystems):
        yield (
            "A proof test finds every failure and takes no time. A subsystem's units are tested together, and "
            "different subsystems at unrelated times. The unavailability is the mean over the interval (PFDavg). "
            "It is an estimate for design, and no certification."
        )


def _of_the_goals(problem: Problem) -> Iterator[str]:
    if MTTF in problem.goals:
        yield "The MTTF is the mean time to the system's first failure, however far past any mission that is."
    if LIFE in problem.goals:
        yield f"The life is the longest time for which the system's reliability is at least {problem.life_at:g}."


def _of_the_search(problem: Problem) -> Iterator[str]:
    sizes = {subsystem.n_max for subsystem in problem.subsystems}
    most = f"{sizes.pop()} parts" if len(sizes) == 1 else "its n_max"
    mixing = "which may be of different types" if problem.mixing else "all of one type"
    yield f"Only the listed parts are considered. A subsystem holds at most {most}, {mixing}."
    for fewest, where in _by_setting(problem, lambda subsystem: subsystem.asked_n_min or None):
        yield f"In {where}, the number of parts is at least {fewest}."
    if where := _where(problem, lambda subsystem: subsystem.optional):
        yield f"These need not be built, and then never work: {where}."
    if where := _where(problem, lambda subsystem: subsystem.is_tuned):
        yield (
            f"In {where}, a part with a range can be had at any reliability within it, for the amounts that its "
            "formulas give. All its copies have the same reliability."
        )
    if problem.installed:
        may_remove = any(subsystem.may_remove for subsystem in problem.subsystems)
        yield f"Installed units {'may be removed, which is free and refunds nothing' if may_remove else 'stay'}."


def _of_the_totals(problem: Problem) -> Iterator[str]:
    if problem.resources:
        yield f"Totals of {listed(problem.resources, _MOST_NAMED)} are sums over the parts, and nothing more."
    if problem.paid:
        yield f"Installed units are paid for, so only added ones count toward {listed(problem.paid, _MOST_NAMED)}."
    if indices := sorted({index for subsystem in problem.subsystems for index in subsystem.running_only}):
        names = listed([problem.resources[index] for index in indices], _MOST_NAMED)
        yield f"A waiting spare counts for nothing toward {names}, whose total is that of normal running."
    for name, text in problem.formulas.items():
        yield f"{name} = {text}"
