"""A Problem as the keys of a problem file, with nothing left to resolve and no precision lost.

A stored batch is extended only while these keys stay the same, so a key is written only where it changes a result.
"""

from dataclasses import asdict
from typing import Any

from redga.model.arithmetic import complement
from redga.model.blocks import Block
from redga.model.component import Component
from redga.model.lifetimes import Erlang, Weibull, is_memoryless
from redga.model.problem import Problem
from redga.model.subsystem import Subsystem


def problem_to_dict(problem: Problem) -> dict[str, Any]:
    data: dict[str, Any] = {
        "name": problem.name,
        "maximize" if problem.maximizes_reliability else "minimize": problem.objective,
        "limits": {name: _short(limit) for name, limit in problem.limits.items()},
        "mixing": problem.mixing,
    }
    if problem.formulas:
        data["formulas"] = dict(problem.formulas)
    if problem.paths is not None:
        data["paths"] = [[problem.subsystems[index].name for index in path] for path in problem.paths]
    if problem.structure is not None:
        data["structure"] = _block(problem, problem.structure)
    if any(_lifetime(subsystem, part) for subsystem in problem.subsystems for part in subsystem.components):
        data["mission_time"] = problem.mission_time
    data["subsystems"] = [_subsystem(problem, subsystem) for subsystem in problem.subsystems]
    return data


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
    data |= {"k": subsystem.k} if subsystem.demand is None else {"demand": _short(subsystem.demand)}
    data["n_max"] = subsystem.n_max
    if subsystem.standby:
        data |= asdict(subsystem.standby)
    if subsystem.common_cause:
        data["common_cause"] = subsystem.common_cause
    if subsystem.optional:
        data["optional"] = True
    data["components"] = [_component(problem, subsystem, component) for component in subsystem.components]
    return data


def _component(problem: Problem, subsystem: Subsystem, component: Component) -> dict[str, Any]:
    data: dict[str, Any] = {"name": component.name}
    if lifetime := _lifetime(subsystem, component):
        data |= lifetime
    else:
        data[problem.measure.works] = component.reliability
        if component.unreliability != complement(component.reliability):
            data[problem.measure.fails] = component.unreliability
    data.update(zip(problem.resources, map(_short, component.amounts), strict=True))
    if component.capacity is not None:
        data["capacity"] = _short(component.capacity)
    if component.max_count is not None:
        data["max_count"] = component.max_count
    return data


def _lifetime(subsystem: Subsystem, component: Component) -> dict[str, Any]:
    """Its key, where the reliability alone would not do: for spares that age."""
    lifetime = component.lifetime
    if subsystem.standby is None or is_memoryless(lifetime):
        return {}
    assert isinstance(lifetime, Erlang | Weibull)
    return {"erlang" if isinstance(lifetime, Erlang) else "weibull": asdict(lifetime)}


def _short(number: float) -> float:
    return int(number) if float(number).is_integer() and abs(number) < 2**53 else number


def problem_yaml(data: dict[str, Any]) -> str:
    """A problem file's text, with one component to a line."""
    import yaml

    dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
    return yaml.dump(data, Dumper=dumper, sort_keys=False, default_flow_style=None, width=10_000)
