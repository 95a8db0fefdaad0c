"""A Problem as the keys of a problem file, with nothing left to resolve and no precision lost.

A stored batch is extended only while these keys stay the same, so a key is written only where it changes a result.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

from redga.model.arithmetic import complement
from redga.model.design import format_design
from redga.model.measure import HOURS_PER_YEAR
from redga.model.parts.component import Component
from redga.model.parts.lifetimes import Aged, Assembly, Erlang, Exponential, Lifetime, Weibull, is_memoryless
from redga.model.problem import Problem
from redga.model.structures.blocks import Block, subsystems_in
from redga.model.subsystem import Subsystem


def problem_to_dict(problem: Problem) -> dict[str, Any]:
    data: dict[str, Any] = {
        "name": problem.name,
        "maximize" if problem.maximizes else "minimize": problem.objective,
        "limits": {name: _short(limit) for name, limit in problem.limits.items()},
        "mixing": problem.mixing,
    }
    if problem.formulas:
        data["formulas"] = dict(problem.formulas)
    if problem.paths is not None:
        data["paths"] = [[problem.subsystems[index].name for index in path] for path in problem.paths]
    if problem.structure is not None:
        data["structure"] = _block(problem, problem.structure)
    if any(_needs_lifetime(problem, sub, part) for sub in problem.subsystems for part in sub.components):
        data |= {"mission_time": problem.mission_time} if problem.mission_time else {}
    data |= _further_keys(problem)
    data["subsystems"] = [_subsystem(problem, subsystem) for subsystem in problem.subsystems]
    return data


def _further_keys(problem: Problem) -> dict[str, Any]:
    subsystems = problem.subsystems
    places = Counter(() if problem.structure is None else subsystems_in(problem.structure))
    paid = {resource for subsystem in subsystems for resource in subsystem.paid}
    running_only = {resource for subsystem in subsystems for resource in subsystem.running_only}
    curve = problem.load_curve
    keys = {
        "shared": [subsystems[index].name for index, count in places.items() if count > 1],
        "repair": subsystems[0].repaired_in_mission,
        "demand": curve
        and {"levels": list(map(_short, curve.levels)), "durations": list(map(_short, curve.durations))},
        "life_at": problem.life_at,
        "running_only": [problem.resources[resource] for resource in sorted(running_only)],
        "replace": any(subsystem.may_remove for subsystem in subsystems),
    }
    keys = {key: value for key, value in keys.items() if value}
    if problem.installed:
        keys["installed"] = format_design(problem, problem.installed)
        keys["paid"] = [problem.resources[resource] for resource in sorted(paid)]
    return keys


def _block(problem: Problem, block: Block) -> str | dict[str, Any]:
    if isinstance(block, int):
        return problem.subsystems[block].name
    members = [_block(problem, member) for member in block.members]
    if block.paths is not None:
        return {"paths": [[members[place] for place in path] for path in block.paths]}
    if block.is_series or block.is_parallel:
        return {"series" if block.is_series else "parallel": members}
    return {"k": block.k, "of": members}


def _subsystem(problem: Problem, subsystem: Subsystem) -> dict[str, Any]:
    data: dict[str, Any] = {"name": subsystem.name}
    if not subsystem.follows_load:
        data |= {"k": subsystem.k} if subsystem.demand is None else {"demand": _short(subsystem.demand)}
    data["n_max"] = subsystem.n_max
    if subsystem.standby:
        data |= asdict(subsystem.standby)
    if subsystem.common_cause:
        data["common_cause"] = subsystem.common_cause
    if subsystem.optional:
        data["optional"] = True
    test = subsystem.proof_test
    upkeep = {
        "n_min": subsystem.asked_n_min,
        "crews": subsystem.crews,
        "test_interval": test and test.interval,
        "diagnostic_coverage": test and test.coverage,
        "error_factor": _shared_error_factor(subsystem),
    }
    data |= {key: value for key, value in upkeep.items() if value}
    first = subsystem.components[0]
    if isinstance(first.lifetime, Assembly) and _needs_lifetime(problem, subsystem, first):
        return data | {"rows": "assembly", "components": _assembly(problem, subsystem, first.lifetime)}
    data["components"] = [_component(problem, subsystem, component) for component in subsystem.components]
    return data


def _shared_error_factor(subsystem: Subsystem) -> float | None:
    """Only a part with a constant rate can have one of its own."""
    factors = [part.error_factor for part in subsystem.components if not isinstance(_new(part.lifetime), Exponential)]
    return factors[0] if factors and factors[0] > 1 else None


def _component(problem: Problem, subsystem: Subsystem, component: Component) -> dict[str, Any]:
    data: dict[str, Any] = {"name": component.name}
    amounts: Sequence[object] = list(map(_short, component.amounts))
    if component.tuning:
        data["reliability"] = {"min": component.tuning.low, "max": component.tuning.high}
        amounts = component.tuning.formulas
    elif component.lifetime and _needs_lifetime(problem, subsystem, component):
        is_uncertain = component.error_factor > 1 or _shared_error_factor(subsystem)
        data |= _lifetime(component.lifetime, component.error_factor if is_uncertain else None)
        data |= {} if component.mttr is None else {"mttr": component.mttr}
    else:
        data[problem.measure.works] = component.reliability
        if component.unreliability != complement(component.reliability):
            data[problem.measure.fails] = component.unreliability
    data.update(zip(problem.resources, amounts, strict=True))
    if component.capacity is not None:
        data["capacity"] = _short(component.capacity)
    if component.max_count is not None:
        data["max_count"] = component.max_count
    if component.planned:
        data["planned_downtime"] = f"{component.planned * HOURS_PER_YEAR:.15g} h"
    return data


def _assembly(problem: Problem, subsystem: Subsystem, assembly: Assembly) -> list[dict[str, Any]]:
    """A row for each life, and one that never fails for the amounts."""
    nothing = dict.fromkeys(problem.resources, 0)
    lives = [{**_lifetime(lifetime, None), "quantity": quantity, **nothing} for lifetime, quantity in assembly.parts]
    whole = replace(subsystem.components[0], lifetime=Exponential(0.0))
    return [*lives, _component(problem, subsystem, whole) | {"failure_rate": 0}]


def _needs_lifetime(problem: Problem, subsystem: Subsystem, component: Component) -> bool:
    """Whether its reliability alone would not do."""
    if component.lifetime is None:
        return False
    has_ageing_spares = subsystem.standby is not None and not is_memoryless(component.lifetime)
    is_uncertain = any(part.error_factor > 1 for part in subsystem.components)
    return has_ageing_spares or is_uncertain or subsystem.has_joint_law or bool(problem.goals)


def _new(lifetime: Lifetime | None) -> Lifetime | None:
    return lifetime.new if isinstance(lifetime, Aged) else lifetime


def _lifetime(lifetime: Lifetime, error_factor: float | None) -> dict[str, Any]:
    if isinstance(lifetime, Aged):
        return _lifetime(lifetime.new, error_factor) | {"age": f"{lifetime.age!r} h"}
    if isinstance(lifetime, Exponential):
        key, value = ("mtbf", lifetime.period) if lifetime.failures == 1 else ("failure_rate", lifetime.rate)
        return {key: value if error_factor is None else {"median": value, "error_factor": error_factor}}
    assert isinstance(lifetime, Erlang | Weibull)
    return {"erlang" if isinstance(lifetime, Erlang) else "weibull": asdict(lifetime)}


def _short(number: float) -> float:
    return int(number) if float(number).is_integer() and abs(number) < 2**53 else number


def problem_yaml(data: dict[str, Any]) -> str:
    """A problem file's text, with one component to a line."""
    import yaml

    dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
    return yaml.dump(data, Dumper=dumper, sort_keys=False, default_flow_style=None, width=10_000)
