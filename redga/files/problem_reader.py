"""A problem file into a Problem."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from redga.files.components import build_component, find_resources
from redga.files.document import Document, KeyPath, to_limit
from redga.files.problem_schema import CatalogSection, ProblemSection
from redga.files.yaml_reader import read_yaml
from redga.model.errors import suggestion
from redga.model.formula import parse_formula
from redga.model.problem import PROBABILITIES, RELIABILITY, Component, Problem, Subsystem


def read_problem(path: Path) -> Problem:
    return problem_from_file(read_yaml(path), path)


def problem_from_file(document: Document, path: Path) -> Problem:
    if isinstance(document.data, dict) and "problem" in document.data:
        cause = "this is an experiment config, where a problem file is needed; give the file that it names"
        raise document.error(("problem",), cause)
    return build_problem(document, path.stem, path.parent)


def problem_from_dict(data: Mapping[str, Any], source: str = "problem") -> Problem:
    """A problem from the keys of a problem file. A catalog's path is relative to the working folder."""
    return build_problem(Document(source, data), "problem", Path())


def build_problem(document: Document, default_name: str, folder: Path) -> Problem:
    if isinstance(document.data, Mapping) and document.data.keys() & CatalogSection.model_fields.keys():
        from redga.files.catalog import with_catalog

        document = with_catalog(document, folder)
    section = document.validate(ProblemSection)
    resources = find_resources(document, section)
    subsystems = [_subsystem(document, section, index, resources) for index in range(len(section.subsystems))]
    _require_distinct(document, ("subsystems",), subsystems)
    formulas = _formulas(document, section, resources)
    problem = Problem(
        name=section.name or default_name,
        objective=_objective(document, section, (*resources, *formulas)),
        limits={},
        mixing=section.mixing,
        resources=resources,
        subsystems=tuple(subsystems),
        formulas=formulas,
    )
    if section.paths is not None:
        problem = replace(problem, paths=_paths(document, section.paths, subsystems))
        with document.at("paths"):
            _ = problem.diagram  # built now, so that one that is too large is refused with its place
    return apply_limits(problem, section.limits or {}, document, ("limits",))


def flag_document(name: str, value: Any) -> Document:
    """Stands for a --limit flag in messages."""
    return Document("", None, places={(): f"--limit {name}={value}"})


def apply_limits(problem: Problem, limits: Mapping[str, Any], document: Document, path: KeyPath) -> Problem:
    for name, value in limits.items():
        with document.at(*path, name):
            problem = problem.with_limits({name: to_limit(name, value)})
    return problem


def _subsystem(document: Document, problem: ProblemSection, index: int, resources: tuple[str, ...]) -> Subsystem:
    section, path = problem.subsystems[index], ("subsystems", index)
    components = [
        build_component(document, (*path, "components", position), component, resources, problem.mission_time)
        for position, component in enumerate(section.components)
    ]
    _require_distinct(document, (*path, "components"), components)
    n_max = section.n_max or problem.n_max
    if section.k > n_max:
        raise document.error((*path, "k"), f"k = {section.k} is more than n_max = {n_max}; raise n_max")
    return Subsystem(section.name or str(index + 1), section.k, n_max, tuple(components))


def _require_distinct(document: Document, path: KeyPath, items: Sequence[Subsystem | Component]) -> None:
    seen = set()
    for index, item in enumerate(items):
        if item.name in seen:
            raise document.error((*path, index, "name"), f"two {path[-1]} have the name {item.name!r}")
        seen.add(item.name)


def _objective(document: Document, section: ProblemSection, quantities: tuple[str, ...]) -> str:
    if (section.maximize is None) == (section.minimize is None):
        place = ("minimize",) if section.minimize else ()
        raise document.error(place, "give exactly one of 'maximize: reliability' and 'minimize: <resource>'")
    if section.minimize in PROBABILITIES:
        raise document.error(("minimize",), "for the most reliable design, write 'maximize: reliability'")
    if section.minimize is not None and section.minimize not in quantities:
        hint = suggestion(section.minimize, quantities)
        raise document.error(("minimize",), f"{section.minimize!r} is not a resource or a formula{hint}")
    return section.minimize or RELIABILITY


def _formulas(document: Document, section: ProblemSection, resources: tuple[str, ...]) -> dict[str, str]:
    formulas: dict[str, str] = {}
    for name, text in (section.formulas or {}).items():
        if name in (*resources, *PROBABILITIES):
            raise document.error(("formulas", name), f"the name {name!r} is taken; give the formula its own")
        with document.at("formulas", name):
            parse_formula(text, resources, formulas)
        formulas[name] = text
    return formulas


def _paths(document: Document, paths: list[list[str]], subsystems: list[Subsystem]) -> tuple[tuple[int, ...], ...]:
    index_of = {subsystem.name: index for index, subsystem in enumerate(subsystems)}
    for row, path in enumerate(paths):
        for position, name in enumerate(path):
            if name not in index_of:
                cause = f"unknown subsystem {name!r}{suggestion(name, index_of)}"
                raise document.error(("paths", row, position), cause)
        if len(set(path)) < len(path):
            raise document.error(("paths", row), "the path names a subsystem twice")
    used = {name for path in paths for name in path}
    for name in index_of:
        if name not in used:
            raise document.error(("paths",), f"subsystem {name!r} is on no path; add it to one, or remove it")
    return tuple(tuple(index_of[name] for name in path) for path in paths)
