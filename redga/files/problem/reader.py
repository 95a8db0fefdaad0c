"""A problem file into a Problem."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from redga.files.disk.paths import from_system
from redga.files.document import Document, KeyPath, is_number, to_limit
from redga.files.doubts import hopeless_parts, summed_keys
from redga.files.findings import Findings
from redga.files.problem.assembly import Item, assembled
from redga.files.problem.components import (
    ComponentContext,
    build_component,
    find_resources,
    parts_of,
    quantity_of,
    time_uses,
)
from redga.files.problem.goal_keys import asks_for_life, goal_warnings, with_reference_time, with_uncertainty
from redga.files.problem.law_keys import CAPACITY, MTTR, has_repair, idle_keys, law_keys_of_components, with_law
from redga.files.problem.plant_keys import (
    PART_KEYS,
    interval_uses,
    plant_warnings,
    tests_all,
    with_installed,
    with_upkeep,
)
from redga.files.problem.schema import CatalogSection, LoadCurveSection, ProblemSection
from redga.files.problem.structure import read_paths, read_structure
from redga.files.quantities.times import TIMED_KEYS, Clock, choose_clock, stated_units, to_measured
from redga.files.quantities.units import HOUR, parse_unit
from redga.files.yaml_reader import read_yaml
from redga.model.component import Component
from redga.model.errors import InputError, InputWarning, suggestion
from redga.model.formula import parse_formula
from redga.model.goals.situations import LoadCurve
from redga.model.measure import LIVES, OUTAGES, WITH_REPAIR, WITHOUT_REPAIR, Measure
from redga.model.problem import Problem
from redga.model.reading import Reading
from redga.model.subsystem import Subsystem


def read_problem(path: Path) -> Problem:
    return problem_from_file(read_yaml(path), path)


def problem_from_file(document: Document, path: Path) -> Problem:
    if isinstance(document.data, dict) and "problem" in document.data:
        cause = "this is an experiment config, where a problem file is needed; give the file that it names"
        raise document.error(("problem",), cause)
    return _announced(_build_problem(document, from_system(path.stem), path.parent))


def problem_from_dict(data: Mapping[str, Any], source: str = "problem") -> Problem:
    """A problem from the keys of a problem file. A catalog's path is relative to the working folder."""
    return _announced(_build_problem(Document(source, data), "problem", Path()))


def stored_problem(data: Mapping[str, Any], source: str = "problem") -> Problem:
    """A problem that redga wrote itself. Whatever was doubtful in it was said when it was first read."""
    parts = [part for subsystem in data.get("subsystems", []) for part in subsystem.get("components", [])]
    # The writer gives these keys a unit, so as bare numbers they are resources.
    resources = [key for key in PART_KEYS if any(is_number(part.get(key)) for part in parts)]
    data = {**data, "resources": resources}
    return replace(_build_problem(Document(source, data), "problem", Path()), reading=Reading())


def _announced(problem: Problem) -> Problem:
    for warning in problem.warnings:
        warnings.warn(warning, InputWarning, stacklevel=3)
    return problem


def _build_problem(document: Document, default_name: str, folder: Path) -> Problem:
    findings = Findings(sources=[document.file] if document.file else [])
    clock = None
    if isinstance(document.data, Mapping) and document.data.keys() & CatalogSection.model_fields.keys():
        from redga.files.catalog import with_catalog

        document, clock = with_catalog(document, folder, findings)
    section = document.validate(ProblemSection)
    context = _context(document, section, clock, findings)
    lacks_mission = context.clock.mission_time is None and not context.repaired and asks_for_life(section)
    if lacks_mission:  # any will do until the parts are known
        context = context._replace(clock=replace(context.clock, mission_time=1.0))
    parts = {path: build_component(document, path, part, context) for path, part in parts_of(section).items()}
    subsystems = [_subsystem(document, section, index, parts, context) for index in range(len(section.subsystems))]
    _require_distinct(document, ("subsystems",), subsystems)
    measure = WITH_REPAIR if context.repaired else WITHOUT_REPAIR
    formulas = _formulas(document, section, context.resources, measure)
    problem = Problem(
        name=section.name or default_name,
        objective=_objective(document, section, (*context.resources, *formulas), measure),
        limits={},
        mixing=section.mixing,
        resources=context.resources,
        subsystems=tuple(subsystems),
        formulas=formulas,
        reading=findings.reading(),
        load_curve=_load_curve(document, section, subsystems),
        life_at=section.life_at,
        counts_hours=context.clock.knows(HOUR),
    )
    problem = with_installed(document, section, _with_structure(document, section, problem))
    with document.at(*(["maximize"] if section.maximize else ["minimize"]) * bool(problem.goals)):
        problem.require_laws()
    problem = apply_limits(problem, section.limits or {}, document, ("limits",))
    with document.at():
        problem = with_reference_time(problem) if lacks_mission else problem
        _ = problem.situations  # worked out now, so that a life that cannot be computed is refused with its file
    doubts = [
        *(() if findings.columns else summed_keys(section, context.resources)),  # a catalog's are told by column
        *(() if lacks_mission or section.repair else hopeless_parts(parts, context.repaired, context.clock)),
        *plant_warnings(section, problem),
        *goal_warnings(section, problem),
        *idle_keys(section, context.repaired, problem.is_series),
        *_idle_names(section, context),
    ]
    for path, doubt in doubts:
        findings.warn(document.where(path), doubt)
    return replace(problem, reading=findings.reading())


def _context(document: Document, section: ProblemSection, clock: Clock | None, findings: Findings) -> ComponentContext:
    """A catalog has chosen its `clock` already, and has converted its times."""
    repaired = has_repair(section)
    law_keys = law_keys_of_components(section, repaired)
    resources = find_resources(document, section, law_keys)
    units = stated_units(document, section.units or {})
    findings.units |= {name: unit.text for name, unit in units.items() if name in (*resources, CAPACITY)}
    if clock is None:
        uses = [*time_uses(document, parts_of(section), units, law_keys), *interval_uses(document, section)]
        clock = choose_clock(None if repaired else section.mission_time, uses, findings)
    tested = {index for index, subsystem in enumerate(section.subsystems) if tests_all(section, subsystem)}
    return ComponentContext(resources, law_keys, units, clock, repaired, tested)


def _load_curve(document: Document, section: ProblemSection, subsystems: Sequence[Subsystem]) -> LoadCurve | None:
    curve = section.demand
    if not isinstance(curve, LoadCurveSection) or not any(subsystem.follows_load for subsystem in subsystems):
        return None
    if len(curve.levels) != len(curve.durations):
        cause = f"there are {len(curve.levels)} levels and {len(curve.durations)} durations; give each level one"
        raise document.error(("demand",), cause)
    return LoadCurve(tuple(curve.levels), tuple(curve.durations))


def _idle_names(section: ProblemSection, context: ComponentContext) -> Iterator[tuple[KeyPath, str]]:
    """The entries of `units:` and `resources:` that name nothing."""
    timed = [key for key in TIMED_KEYS if key != MTTR or MTTR in context.law_keys]
    with_units = [*context.resources, *timed, *([CAPACITY] if CAPACITY in context.law_keys else [])]
    for name in section.units or {}:
        if name not in with_units:
            yield ("units", name), f"has no effect, since no part gives {name!r}{suggestion(name, with_units)}"
    for index, name in enumerate(section.resources or []):
        if name not in context.resources:
            yield ("resources", index), f"{name!r} is not a resource{suggestion(name, context.resources)}"


def flag_document(name: str, value: Any) -> Document:
    """Stands for a --limit flag in messages."""
    return Document("", None, places={(): f"--limit {name}={value}"})


def apply_limits(problem: Problem, limits: Mapping[str, Any], document: Document, path: KeyPath) -> Problem:
    for name, value in limits.items():
        with document.at(*path, name):
            is_life = name in LIVES and name not in (*problem.resources, *problem.formulas)
            problem = problem.with_limits({name: _life_limit(problem, value) if is_life else to_limit(name, value)})
    return problem


def _life_limit(problem: Problem, value: object) -> float:
    time = to_measured(value, may_be_zero=True)
    clock = Clock(parse_unit(problem.reading.time_unit or HOUR.base) or HOUR)
    if not clock.knows(time.unit):
        raise InputError(f"{time.unit.text!r} cannot be converted to {clock.unit.text!r}, the unit of the lifetimes")
    return float(clock.converted(time))


def _subsystem(
    document: Document,
    problem: ProblemSection,
    index: int,
    parts: Mapping[KeyPath, Component],
    context: ComponentContext,
) -> Subsystem:
    section, path = problem.subsystems[index], ("subsystems", index)
    rows = {(*path, "components", position): row for position, row in enumerate(section.components)}
    if problem.is_assembly(section):
        items = [Item(parts[place], quantity_of(document, place, row)) for place, row in rows.items()]
        with document.at(*path):
            components = [assembled(items)]
    else:
        components = [parts[place] for place in rows]
        _require_distinct(document, (*path, "components"), components)
    n_max = section.n_max or problem.n_max
    if section.k > n_max:
        raise document.error((*path, "k"), f"k = {section.k} is more than n_max = {n_max}; raise n_max")
    subsystem = Subsystem(
        name=section.name or str(index + 1),
        k=section.k,
        n_max=n_max,
        components=tuple(components),
        mission_time=context.clock.mission_time,
        repaired=context.repaired,
    )
    subsystem = with_uncertainty(problem, index, with_upkeep(document, problem, index, subsystem, context.clock))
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
    if section.maximize in LIVES and section.maximize in quantities:
        cause = f"{section.maximize!r} is a resource or a formula here, and those can only be minimised"
        raise document.error(("maximize",), f"{cause}; give a part's life as 'mtbf'")
    if section.maximize not in (None, measure.works, *LIVES):
        cause = "a problem that names availability has repair, and no reliability; write 'maximize: availability'"
        raise document.error(("maximize",), cause)
    if section.minimize is not None and section.minimize not in (*quantities, OUTAGES):
        hint = suggestion(section.minimize, quantities)
        raise document.error(("minimize",), f"{section.minimize!r} is not a resource or a formula{hint}")
    return section.minimize or section.maximize or measure.works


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
        problem = replace(problem, structure=read_structure(document, section.structure, names, section.shared or []))
    elif section.paths is not None:
        problem = replace(problem, paths=read_paths(document, section.paths, names))
    if section.shared and section.structure is None:
        raise document.error(("shared",), "needs a 'structure'; in 'paths', any subsystem may be on several")
    with document.at("structure" if section.paths is None else "paths"):
        _ = problem.diagram  # built now, so that one that is too large is refused with its place
    return problem
