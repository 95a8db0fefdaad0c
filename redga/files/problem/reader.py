"""A problem file into a Problem."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from redga.files.catalog.keys import CatalogSection
from redga.files.disk.paths import from_system
from redga.files.document import Document, KeyPath, is_number
from redga.files.messages import Messages
from redga.files.problem.keys.goals import goal_warnings, with_reference_time
from redga.files.problem.keys.laws import idle_keys
from redga.files.problem.keys.plants import plant_warnings, with_installed
from redga.files.problem.limits import apply_limits
from redga.files.problem.parts.inline import IF_FITTING, find_resources, has_repair, summed_keys, switched_on
from redga.files.problem.schema import LoadCurveSection, ProblemSection
from redga.files.problem.structure import read_paths, read_structure
from redga.files.problem.subsystems import Built, build_subsystems
from redga.files.quantities.units import HOUR
from redga.files.yaml_reader import read_yaml
from redga.model.errors import InputError, InputWarning, suggestion
from redga.model.formula import parse_formula
from redga.model.goals.situations import LoadCurve
from redga.model.measure import LIVES, OUTAGES, WITH_REPAIR, WITHOUT_REPAIR, Measure
from redga.model.problem import Problem
from redga.model.reading import Reading
from redga.model.subsystem import Subsystem

_KEYS = "Keys that do not fit"
_GOAL = "Faults of the goal, the limits and the structure"


def read_problem(path: Path) -> Problem:
    return problem_from_file(read_yaml(path), path)


def problem_from_file(document: Document, path: Path, is_sheet: bool = False) -> Problem:
    """If `is_sheet`, the path is the catalog's, and the document holds the keys that were given beside it."""
    if isinstance(document.data, dict) and "problem" in document.data:
        cause = "this is an experiment config, where a problem file is needed; give the file that it names"
        raise document.error(("problem",), cause)
    return _announced(build_problem(document, from_system(path.stem), path.parent, is_sheet))


def problem_from_dict(data: Mapping[str, Any], source: str = "problem") -> Problem:
    """A problem from the keys of a problem file. A catalog's path is relative to the working folder."""
    return _announced(build_problem(Document(source, data), "problem", Path()))


def stored_problem(data: Mapping[str, Any], source: str = "problem") -> Problem:
    """A problem that redga wrote itself. Its warnings were given when it was first read."""
    parts = [part for subsystem in data.get("subsystems", []) for part in subsystem.get("components", [])]
    # The writer gives these keys a unit or another form, so as bare numbers they are resources.
    resources = [key for key in IF_FITTING if any(is_number(part.get(key)) for part in parts)]
    return replace(
        build_problem(Document(source, {**data, "resources": resources}), "problem", Path()), reading=Reading()
    )


def _announced(problem: Problem) -> Problem:
    for warning in problem.warnings:
        warnings.warn(warning, InputWarning, stacklevel=3)
    return problem


def build_problem(document: Document, default_name: str, folder: Path, is_sheet: bool = False) -> Problem:
    """Raises one InputError with all the faults that can be found."""
    messages = Messages()
    try:
        problem = _build(document, default_name, folder, is_sheet, messages)
    except InputError as error:
        if not messages.faults:
            raise
        if str(error) != messages.report:
            messages.fault("Other faults", str(error))
    messages.raise_faults()
    return replace(problem, reading=replace(problem.reading, warnings=tuple(messages.warnings)))


def own_keys(document: Document, messages: Messages) -> tuple[Document, ProblemSection]:
    """The keys of a file with a catalog, checked with a blank part in place of the catalog's."""
    if document.data.get("catalog") is None:
        key = next(key for key in CatalogSection.model_fields if key in document.data)
        raise document.error((key,), "needs a catalog file, as in 'catalog: parts.csv'")
    listed = document.data.get("subsystems") or [{}]
    subsystems: list[dict[str, Any]] = []
    for index, given in enumerate(listed if isinstance(listed, list) else [listed]):
        if not isinstance(given, Mapping) or "components" in given:
            cause = "beside a catalog, a subsystem gives its name and keys such as k, but no components"
            raise document.error(("subsystems", index), cause)
        subsystems.append({**given, "components": [{}]})
    sound, section = _validated(replace(document, data={**document.data, "subsystems": subsystems}), messages)
    if "catalog" in sound.dropped:
        messages.raise_faults()
    return replace(sound, data={**sound.data, "subsystems": document.data.get("subsystems")}), section


def _validated(document: Document, messages: Messages) -> tuple[Document, ProblemSection]:
    """Without the keys that are at fault, so that the rest can be checked too."""
    section, faults = document.check(ProblemSection)
    for path, cause in faults:
        messages.fault(_KEYS, f"{document.where(path)}: {cause}")
    if section is None and isinstance(document.data, Mapping):
        document = document.without([path for path, _ in faults])
        section, _ = document.check(ProblemSection)
    if section is None:
        raise InputError(messages.report)
    return document, section


def _build(document: Document, default_name: str, folder: Path, is_sheet: bool, messages: Messages) -> Problem:
    if isinstance(document.data, Mapping) and document.data.keys() & CatalogSection.model_fields.keys():
        from redga.files.problem.from_catalog import read_catalog

        catalog = read_catalog(*own_keys(document, messages), folder, is_sheet, messages)
        document, section = _validated(catalog.document, messages)
        built = build_subsystems(document, section, catalog.repaired, catalog.resources, catalog.units, messages)
        reading = catalog.reading
        for question in catalog.questions if messages.faults else ():
            messages.fault("Warnings that may explain them", f"{question.place}: {question.as_warning()}")
    else:
        document, section = _validated(document, messages)
        repaired = has_repair(section)
        resources = find_resources(document, section, switched_on(section, repaired), messages)
        built, reading = build_subsystems(document, section, repaired, resources, {}, messages), Reading()
        for path, warning in (*summed_keys(section, resources, repaired), *_idle_units(section, built)):
            messages.warn(document.where(path), warning)
    reading = replace(
        reading,
        sources=(*filter(None, [document.file]), *reading.sources),
        units={name: unit.text for name, unit in built.units.items() if unit.text},
        time_unit=built.context.clock.unit.base,
        exchange_rates=section.exchange_rates or {},
        time_units=built.time_units,
        lives=built.lives,
        rows=section.rows or "",
        mission_is_given=not built.lacks_mission,
    )
    problem = _problem(document, section, built, reading, messages)
    if not messages.faults:
        problem = _finished(document, section, problem, built, messages)
    return replace(problem, name=section.name or default_name)


def _problem(
    document: Document, section: ProblemSection, built: Built, reading: Reading, messages: Messages
) -> Problem:
    context = built.context
    measure = WITH_REPAIR if context.repaired else WITHOUT_REPAIR
    problem = Problem(
        name="",
        objective=measure.works,
        limits={},
        mixing=section.mixing,
        resources=context.resources,
        subsystems=tuple(built.subsystems),
        formulas=_formulas(document, section, context.resources, measure),
        reading=reading,
        load_curve=_load_curve(document, section, built.subsystems),
        life_at=section.life_at,
        counts_hours=context.clock.knows(HOUR),
    )
    if not document.dropped & {"maximize", "minimize"}:
        with messages.catching(_GOAL):
            problem = replace(problem, objective=_objective(document, section, problem.quantities, measure))
    with messages.catching(_GOAL):
        problem = _with_structure(document, section, problem)
    for name, limit in (section.limits or {}).items():
        if not messages.faults or name not in (*LIVES, OUTAGES):  # those need sound parts
            with messages.catching(_GOAL):
                problem = apply_limits(problem, {name: limit}, document, ("limits",))
    return problem


def _finished(
    document: Document, section: ProblemSection, problem: Problem, built: Built, messages: Messages
) -> Problem:
    """With what can be worked out only from sound parts."""
    problem = with_installed(document, section, problem)
    with document.at(*(["maximize"] if section.maximize else ["minimize"]) * bool(problem.goals)):
        problem.require_laws()
    with document.at():
        problem = with_reference_time(problem) if built.lacks_mission else problem
        _ = problem.situations  # worked out now, so that a life that cannot be computed is refused with its file
    found = [
        *plant_warnings(section, problem),
        *goal_warnings(section, problem),
        *idle_keys(section, problem.repaired, problem.is_series),
    ]
    for index, name in enumerate(section.resources or []):
        if name not in problem.resources:
            found.append((("resources", index), f"{name!r} is not a resource{suggestion(name, problem.resources)}"))
    for path, warning in found:
        messages.warn(document.where(path), warning)
    return problem


def _idle_units(section: ProblemSection, built: Built) -> Iterator[tuple[KeyPath, str]]:
    given = {key for part in section.parts.values() for key in part}
    known = [*given, "failure_rate", "mtbf", "weibull_scale", "erlang_rate", *["mttr"] * built.context.repaired]
    for name in section.units or {}:
        if name not in known:
            yield ("units", name), f"has no effect, since no part gives {name!r}{suggestion(name, known)}"


def _load_curve(document: Document, section: ProblemSection, subsystems: Sequence[Subsystem]) -> LoadCurve | None:
    curve = section.demand
    if not isinstance(curve, LoadCurveSection) or not any(subsystem.follows_load for subsystem in subsystems):
        return None
    if len(curve.levels) != len(curve.durations):
        cause = f"there are {len(curve.levels)} levels and {len(curve.durations)} durations; give each level one"
        raise document.error(("demand",), cause)
    return LoadCurve(tuple(curve.levels), tuple(curve.durations))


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
