"""A Problem as the keys of a problem file, with nothing left to resolve and no precision lost."""

from typing import Any

from redga.model.problem import Component, Problem, complement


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
    data["subsystems"] = [
        {
            "name": subsystem.name,
            "k": subsystem.k,
            "n_max": subsystem.n_max,
            "components": [_component(component, problem.resources) for component in subsystem.components],
        }
        for subsystem in problem.subsystems
    ]
    return data


def _component(component: Component, resources: tuple[str, ...]) -> dict[str, Any]:
    data: dict[str, Any] = {"name": component.name, "reliability": component.reliability}
    if component.unreliability != complement(component.reliability):
        data["unreliability"] = component.unreliability
    data.update(zip(resources, map(_short, component.amounts), strict=True))
    if component.max_count is not None:
        data["max_count"] = component.max_count
    return data


def _short(number: float) -> float:
    return int(number) if float(number).is_integer() and abs(number) < 2**53 else number


def problem_yaml(data: dict[str, Any]) -> str:
    """A problem file's text, with one component to a line."""
    import yaml

    dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
    return yaml.dump(data, Dumper=dumper, sort_keys=False, default_flow_style=None, width=10_000)
