"""An experiment config, or a bare problem file, into cases."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from redga.experiment.case import Case
from redga.experiment.config_schema import MAX_TRIALS_IN_ALL, ConfigSection, GaSection
from redga.experiment.sweep import points
from redga.files.document import Document
from redga.files.problem_reader import problem_from_file, read_problem
from redga.files.problem_schema import ProblemSection
from redga.files.yaml_reader import read_yaml
from redga.ga.settings import Settings
from redga.model.errors import InputError
from redga.model.problem import Problem


class Override(NamedTuple):
    key: str  # dotted, as in ga.generations
    value: Any
    origin: str  # the flag or argument, for messages


def read_cases(path: Path, overrides: Sequence[Override] = (), limits: Sequence[tuple[str, Any]] = ()) -> list[Case]:
    document, problem = read_yaml(path), None
    if _is_problem(document):
        problem, document = problem_from_file(document, path), Document(str(path), {"problem": path.name})
    for override in overrides:
        _apply(document, override)
    config = document.validate(ConfigSection)
    problem = problem or _named_problem(document, path.parent / config.problem)
    # The command line outranks a case's or a variant's own settings.
    forced = {key.removeprefix("ga.") for key, _, _ in overrides if key.startswith("ga.")}
    forced_values = config.ga.model_dump(include=forced) if config.ga else {}
    grid, cases = points(document, config, problem, limits), []
    for experiment, variant_ga, comparison in _variants(document, config, config.name or path.stem):
        for point in grid:
            with document.at("ga"):
                settings = _settings([config.ga, point.ga, variant_ga], forced_values)
            cases.append(
                Case(
                    experiment=experiment,
                    name=point.name,
                    problem=point.problem,
                    settings=settings,
                    seed=config.seed,
                    trials=config.trials,
                    position=point.position,
                    exact_time_limit=config.exact_time_limit if config.exact else None,
                    published=_published(config, point.name),
                    comparison=comparison,
                )
            )
    if len(cases) * config.trials > MAX_TRIALS_IN_ALL:
        raise document.error(("trials",), f"more than the limit of {MAX_TRIALS_IN_ALL:,} trials in all")
    return cases


def _is_problem(document: Document) -> bool:
    own_keys = ProblemSection.model_fields.keys() - ConfigSection.model_fields.keys()
    return isinstance(document.data, dict) and "problem" not in document.data and bool(own_keys & document.data.keys())


def _named_problem(document: Document, path: Path) -> Problem:
    if not path.is_file():
        raise document.error(("problem",), f"there is no file {path}; the path is relative to the config")
    return read_problem(path)


def _apply(document: Document, override: Override) -> None:
    *parents, last = keys = tuple(override.key.split("."))
    section = document.data
    for depth, key in enumerate(parents, 1):
        if isinstance(section, dict):
            if section.get(key) is None:
                document.places[keys[:depth]] = override.origin
            # A copy, since a YAML alias may share the mapping with another key.
            section[key] = dict(section[key]) if isinstance(section.get(key), dict) else section.get(key) or {}
            section = section[key]
    if not isinstance(section, dict):
        raise InputError(f"{override.origin}: {'.'.join(parents) or 'the config'} is not a mapping of keys")
    section[last] = override.value
    document.places[keys] = override.origin
    document.lines = {path: line for path, line in document.lines.items() if path[: len(keys)] != keys}


def _variants(
    document: Document, config: ConfigSection, name: str
) -> list[tuple[str, GaSection | None, dict[str, Any] | None]]:
    """Each variant of a comparison is stored as an experiment of its own."""
    if not config.compare:
        return [(name, None, None)]
    if len({variant.name.casefold() for variant in config.compare}) < len(config.compare):
        raise document.error(("compare",), "two variants have the same name")
    return [
        (f"{name}.{variant.name}", variant.ga, {"name": name, "variant": variant.name, "position": position})
        for position, variant in enumerate(config.compare)
    ]


def _settings(sections: Iterable[GaSection | None], forced: dict[str, Any]) -> Settings:
    values: dict[str, Any] = {}
    for section in filter(None, sections):
        values |= section.model_dump(exclude_unset=True)
    settings = replace(Settings(), **{key: value for key, value in (values | forced).items() if value is not None})
    if settings.max_evaluations is not None and settings.max_evaluations < settings.population:
        raise InputError(f"max_evaluations must be at least the population, {settings.population}")
    return settings


def _published(config: ConfigSection, case: str) -> dict[str, Any] | None:
    if config.published is None or case not in config.published.cases:
        return None
    sources = config.published.model_dump(exclude={"cases"}, exclude_none=True)
    return sources | config.published.cases[case].model_dump(exclude_none=True)
