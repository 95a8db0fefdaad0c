"""A sweep over the keys that choose the subsystems' laws, such as `redundancy`.

Each value stands in for that key at the top of the problem file, which is then read again.
"""

import itertools
import math
import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from redga.experiment.config_schema import MAX_CASES
from redga.experiment.sweep import assignment, check_distinct, written_values
from redga.files.document import Document, KeyPath, Number
from redga.files.problem.reader import problem_from_file
from redga.files.problem.schema import LawSection, UpkeepSection
from redga.model.errors import InputWarning
from redga.model.problem import Problem


class _Sweepable(LawSection, UpkeepSection):
    life_at: Number | None = None
    replace: bool | None = None


LAW_KEYS = tuple(key for key in _Sweepable.model_fields if key != "optional")


class ProblemFile(NamedTuple):
    document: Document
    path: Path


class Swept(NamedTuple):
    """A problem under one value of each swept key."""

    name: str
    position: tuple[float, ...]
    problem: Problem


def swept_problems(config: Document, sweep: Mapping[str, Any], file: ProblemFile) -> tuple[list[str], list[Swept]]:
    """The keys of the sweep that are not limits, and the problem at each point of their grid."""
    keys = [key for key in sweep if key in LAW_KEYS]
    if keys:
        quantities = _read_quietly(config, file, {}).quantities
        keys = [key for key in keys if key not in quantities]  # the user's own resource of that name wins
    if not keys:
        return [], [Swept("", (), problem_from_file(*file))]
    axes = [_values(config, key, sweep[key]) for key in keys]
    if math.prod(map(len, axes)) > MAX_CASES:
        raise config.error(("sweep",), f"more than the limit of {MAX_CASES:,} cases")
    points = []
    for point in itertools.product(*axes):
        position, names, values = zip(*point, strict=True)
        name = ",".join(names)
        points.append(Swept(name, position, _read_quietly(config, file, dict(zip(keys, values, strict=True)))))
    return keys, _with_common_warnings(points)


def _values(config: Document, key: str, given: Any) -> list[tuple[int, str, object]]:
    """Each one's position, its part of a case's name, and what stands for it in the problem file."""
    written = written_values(config, key, given)
    if any(isinstance(value, dict) for value in written):
        raise config.error(("sweep", key), "takes single values; give each load curve a problem file of its own")
    places: dict[KeyPath, str] = {(): config.where(("sweep", key))}
    values = [getattr(Document("", {key: value}, places=places).validate(_Sweepable), key) for value in written]
    if None in values:
        raise config.error(("sweep", key), "a value is empty")
    check_distinct(config, key, values)
    return [(position, assignment(key, value), written[position]) for position, value in enumerate(values)]


def _read_quietly(config: Document, file: ProblemFile, values: Mapping[str, object]) -> Problem:
    document = file.document
    if values:
        document = replace(
            document,
            data={**document.data, **values},
            places=document.places | {(key,): config.where(("sweep", key)) for key in values},
        )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        return problem_from_file(document, file.path)


def _with_common_warnings(points: list[Swept]) -> list[Swept]:
    """A key that is idle at only some points, as `switch` is where `redundancy` is active, deserves no warning."""
    problems = [point.problem for point in points]
    common = tuple(text for text in problems[0].warnings if all(text in problem.warnings for problem in problems))
    for text in common:
        warnings.warn(text, InputWarning, stacklevel=2)
    return [
        point._replace(problem=replace(problem, reading=replace(problem.reading, warnings=common)))
        for point, problem in zip(points, problems, strict=True)
    ]
