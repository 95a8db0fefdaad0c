"""A problem file into a Problem."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from redga.files.components import ComponentContext, build_component, find_resources
from redga.files.document import Document, KeyPath, to_limit
from redga.files.law_keys import has_repair, idle_keys, law_keys_of_components, with_law
from redga.files.problem_schema import CatalogSection, ProblemSection
from redga.files.structure_reader import read_paths, read_structure
from redga.files.yaml_reader import read_yaml
from redga.model.component import Component
from redga.model.errors import InputWarning, suggestion
from redga.model.formula import parse_formula
from redga.model.measure import WITH_REPAIR, WITHOUT_REPAIR, Measure
from redga.model.problem import Problem
from redga.model.reading import Reading
from redga.model.subsystem import Subsystem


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
    repaired = has_repair(section)
    measure = WITH_REPAIR if repaired else WITHOUT_REPAIR
    law_keys = law_keys_of_components(section, repaired)
    resources = find_resources(document, section, law_keys)
    context = ComponentContext(resources, law_keys, None if repaired else section.mission_time, repaired)
    subsystems = [_subsystem(document, section, index, context) for index in range(len(section.subsystems))]
    _require_distinct(document, ("subsystems",), subsystems)
    formulas = _formulas(document, section, resources, measure)
    problem = Problem(
        name=section.name or default_name,
        objective=_objective(document, section, (*resources, *formulas), measure),
        limits={},
        mixing=section.mixing,
        resources=resources,
        subsystems=tuple(subsystems),
        formulas=formulas,
    )
    problem = _with_structure(document, section, problem)
    doubts = [f"{document.where(path)}: {cause}" for path, cause in idle_keys(section, repaired, problem.is_series)]
    for doubt in doubts:
        warnings.warn(doubt, InputWarning, stacklevel=2)
    problem = replace(problem, reading=Reading(warnings=tuple(doubts)))
    return apply_limits(problem, section.limits or {}, document, ("limits",))


def flag_document(name: str, value: Any) -> Document:
    """Stands for a --limit flag in messages."""
    return Document("", None, places={(): f"--limit {name}={value}"})


def apply_limits(problem: Problem, limits: Mapping[str, Any], document: Document, path: KeyPath) -> Problem:
    for name, value in limits.items():
        with document.at(*path, name):
            problem = problem.with_limits({name: to_limit(name, value)})
    return problem


def _subsystem(document: Document, problem: ProblemSection, index: int, context: ComponentContext) -> Subsystem:
    section, path = problem.subsystems[index], ("subsystems", index)
    components = [
        build_component(document, (*path, "components", position), component, context)
        for position, component in enumerate(section.components)
    ]
    _require_distinct(document, (*path, "components"), components)
    n_max = section.n_max or problem.n_max
    if section.k > n_max:
        raise document.error((*path, "k"), f"k = {section.k} is more than n_max = {n_max}; raise n_max")
    subsystem = Subsystem(
        name=section.name or str(index + 1),
        k=section.k,
        n_max=n_max,
        components=tuple(components),
        mission_time=context.mission_time,
        repaired=context.repaired,
    )
    return with_law(document, problem, index, subsystem)


def _require_distinct(document: Document, path: KeyPath, items: Sequence[Subsystem | Component]) -> None:
    seen = set()
    for index, item in enumerate(items):
        if item.name in seen:
            raise document.error((*path, index, "name"), f"two {path[-1]} have the name {item.name!r}")
        seen.add(item.name)


def _objective(document: Document, section: ProblemSection, quantities: tuple[str, ...], measure: Measure) -> str:
    if (section.maximize is None) == (section.minimize is None):
        place = ("minimize",) if section.minimize else ()
        raise document.error(place, "give exactly one of 'maximize: reliability' and 'minimize: <resource>'")
    for names in (WITHOUT_REPAIR, WITH_REPAIR):
        if section.minimize in names and section.minimize not in quantities:
            raise document.error(("minimize",), f"for the least {names.fails}, write 'maximize: {names.works}'")
    if section.maximize not in (None, measure.works):
        cause = "a problem that names availability has repair, and no reliability; write 'maximize: availability'"
        raise document.error(("maximize",), cause)
    if section.minimize is not None and section.minimize not in quantities:
        hint = suggestion(section.minimize, quantities)
        raise document.error(("minimize",), f"{section.minimize!r} is not a resource or a formula{hint}")
    return section.minimize or measure.works


def _formulas(
    document: Document, section: ProblemSection, resources: tuple[str, ...], measure: Measure
) -> dict[str, str]:
    formulas: dict[str, str] = {}
    for name, text in (section.formulas or {}).items():
        if name in (*resources, *WITHOUT_REPAIR, *measure):
            raise document.error(("formulas", name), f"the name {name!r} is taken; give the formula its own")
        with document.at("formulas", name):
            parse_formula(text, resources, [*formulas, *measure])
        formulas[name] = text
    return formulas


def _with_structure(document: Document, section: ProblemSection, problem: Problem) -> Problem:
    names = [subsystem.name for subsystem in problem.subsystems]
    if section.structure is not None:
        if section.paths is not None:
            raise document.error(("paths",), "give 'structure' or 'paths', not both; a structure may hold paths")
        problem = replace(problem, structure=read_structure(document, section.structure, names))
    elif section.paths is not None:
        problem = replace(problem, paths=read_paths(document, section.paths, names))
    with document.at("structure" if section.paths is None else "paths"):
        _ = problem.diagram  # built now, so that one that is too large is refused with its place
    return problem
