"""An experiment config, or a bare problem file, into cases."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from redga.experiment.case import Case
from redga.experiment.config_schema import MAX_CASES, MAX_TRIALS_IN_ALL, ConfigSection
from redga.experiment.ga_keys import GaKeys, Layer
from redga.experiment.law_sweep import ProblemFile, swept_problems
from redga.experiment.plugins.registry import Registry
from redga.experiment.problem_list import Listed, listed_problems, names_suite
from redga.experiment.suites.registry import PREFIX
from redga.experiment.sweep import Point, points
from redga.files.disk.paths import from_system
from redga.files.document import Document
from redga.files.problem.schema import ProblemSection
from redga.files.yaml_reader import read_yaml
from redga.model.errors import InputError

BASE_CASE = "base"
_PROBLEM_KEYS = {"problem", "problems"}

Limits = Sequence[tuple[str, Any]]


class Override(NamedTuple):
    key: str  # dotted, as in ga.generations
    value: Any
    origin: str  # the flag or argument, for messages


class _Variant(NamedTuple):
    """Each variant of a comparison is stored as an experiment of its own."""

    experiment: str
    ga: Layer
    comparison: dict[str, Any] | None


def read_cases(
    path: Path, overrides: Sequence[Override] = (), limits: Limits = (), plugins: Sequence[Path] = ()
) -> list[Case]:
    """`limits` are those of the command line, and `plugins` the only files that are run as code."""
    document, bare_problem = _as_config(path)
    for override in overrides:
        _apply(document, override)
    config = document.validate(ConfigSection)
    if bare_problem and not any(override.key in _PROBLEM_KEYS for override in overrides):
        problems = [Listed("", bare_problem)]  # not read twice, since it may be a pipe
    else:
        problems = listed_problems(document, config, path, [name for name, _ in limits])
    grid = _grid(document, config, problems, limits)
    variants = _variants(document, config, config.name or from_system(path.stem))
    if len(variants) * len(grid) * config.trials > MAX_TRIALS_IN_ALL:
        raise document.error(("trials",), f"more than the limit of {MAX_TRIALS_IN_ALL:,} trials in all")
    flagged = [tuple(key.split(".")[1:]) for key, _, _ in overrides if key.startswith("ga.")]
    ga_keys = GaKeys(document, Registry(plugins), flagged)
    cases = [_case(config, ga_keys, variant, listed, point) for variant in variants for listed, point in grid]
    ga_keys.check_all_used()
    return cases


def _as_config(path: Path) -> tuple[Document, ProblemFile | None]:
    """A suite or a bare problem file stands for a config that names it. The second is also returned."""
    if names_suite(str(path), Path()):
        keys = {"name": path.name.removeprefix(PREFIX), "problem": str(path)}
        return Document(str(path), keys, places={("problem",): str(path)}), None
    document = read_yaml(path)
    if _is_problem(document):
        return Document(str(path), {"problem": from_system(path.name)}), ProblemFile(document, path)
    return document, None


def _case(config: ConfigSection, ga_keys: GaKeys, variant: _Variant, listed: Listed, point: Point) -> Case:
    with _blaming(listed.name):
        choice = ga_keys.choose(point.problem, [Layer(("ga",), config.ga), point.ga, variant.ga])
    return Case(
        experiment=variant.experiment,
        name=point.name,
        problem=point.problem,
        settings=choice.settings,
        seed=config.seed,
        trials=config.trials,
        position=point.position,
        exact_time_limit=config.exact_time_limit if config.exact else None,
        published=_published(config, point.name),
        comparison=variant.comparison,
        problem_label=listed.label,
        suite=listed.suite,
        user_algorithm=choice.user_algorithm,
        options=choice.options,
    )


def _grid(
    document: Document, config: ConfigSection, problems: Sequence[Listed], limits: Limits
) -> list[tuple[Listed, Point]]:
    """The points of every problem, each with its problem."""
    grid = []
    for index, listed in enumerate(problems):
        label = listed.name
        laws, variations = swept_problems(document, config.sweep or {}, listed.file)
        for swept in variations:
            with _blaming(label):
                own_points = points(document, config, swept.problem, limits, laws)
            position = (index, *swept.position) if label else swept.position
            for point in own_points:
                name = ",".join(filter(None, [label, swept.name, point.name])) or BASE_CASE
                grid.append((listed, point._replace(name=name, position=(*position, *point.position))))
            if len(grid) > MAX_CASES:
                raise document.error(("problems" if label else "sweep",), f"more than the limit of {MAX_CASES:,} cases")
    return grid


@contextmanager
def _blaming(label: str) -> Iterator[None]:
    """Say which of several problems a key of the config does not suit."""
    try:
        yield
    except InputError as error:
        raise (InputError(f"{error} (for the problem {label})") if label else error) from None


def _is_problem(document: Document) -> bool:
    if not isinstance(document.data, dict) or _PROBLEM_KEYS & document.data.keys():
        return False
    return bool((ProblemSection.model_fields.keys() - ConfigSection.model_fields.keys()) & document.data.keys())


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
    if override.key in _PROBLEM_KEYS:  # either replaces the other
        for key in _PROBLEM_KEYS:
            section.pop(key, None)
    section[last] = override.value
    document.places[keys] = override.origin
    document.lines = {path: line for path, line in document.lines.items() if path[: len(keys)] != keys}


def _variants(document: Document, config: ConfigSection, name: str) -> list[_Variant]:
    if not config.compare:
        return [_Variant(name, Layer((), None), None)]
    if len({variant.name.casefold() for variant in config.compare}) < len(config.compare):
        raise document.error(("compare",), "two variants have the same name")
    return [
        _Variant(
            experiment=f"{name}.{variant.name}",
            ga=Layer(("compare", position, "ga"), variant.ga),
            comparison={"name": name, "variant": variant.name, "position": position},
        )
        for position, variant in enumerate(config.compare)
    ]


def _published(config: ConfigSection, case: str) -> dict[str, Any] | None:
    if config.published is None or case not in config.published.cases:
        return None
    sources = config.published.model_dump(exclude={"cases"}, exclude_none=True)
    return sources | config.published.cases[case].model_dump(exclude_none=True)
