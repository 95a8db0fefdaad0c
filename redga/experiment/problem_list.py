"""The problems that a config names, by `problem` or by `problems`: files, patterns and suites."""

import glob
import os
import re
from collections import Counter
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NamedTuple

from redga.experiment.config_schema import MAX_CASES, ConfigSection
from redga.experiment.law_sweep import ProblemFile
from redga.experiment.suites.registry import PREFIX, suite_named
from redga.files.disk.paths import for_system, from_system
from redga.files.document import Document, KeyPath
from redga.files.yaml_reader import read_yaml


class Listed(NamedTuple):
    name: str  # starts the names of its cases; empty for a lone `problem`
    file: ProblemFile
    suite: str = ""

    @property
    def label(self) -> str:
        """The same for variations of one problem."""
        return self.name.partition(",")[0] if self.suite else self.name


def listed_problems(document: Document, config: ConfigSection, path: Path, flagged: Collection[str]) -> list[Listed]:
    """In the config's order, each once. `flagged` are the limits that the command line sets."""
    if config.problem is not None and config.problems is not None:
        raise document.error(("problems",), "give either problem or problems, not both")
    if config.problem is not None:
        if names_suite(config.problem, path.parent):
            return list(_suite(document, ("problem",), config.problem, config, flagged))
        file = _existing(document, ("problem",), path.parent / for_system(config.problem))
        return [Listed("", ProblemFile(read_yaml(file), file))]
    if config.problems is None:
        raise document.error((), "'problem' is required, or else 'problems'")
    entries: dict[Path | str, Path | Listed] = {}
    for index, text in enumerate(config.problems):
        if names_suite(text, path.parent):
            entries |= {case.name: case for case in _suite(document, ("problems", index), text, config, flagged)}
        else:
            for file in _matches(document, ("problems", index), for_system(text), path):
                entries.setdefault(Path(os.path.abspath(file)), file)
    if len(entries) > MAX_CASES:
        raise document.error(("problems",), f"more than the limit of {MAX_CASES:,} cases")
    return _told_apart(document, entries)


def names_suite(text: str, folder: Path) -> bool:
    return text.startswith(PREFIX) and not os.path.isfile(folder / for_system(text))


def _suite(
    document: Document, place: KeyPath, text: str, config: ConfigSection, flagged: Collection[str]
) -> Iterator[Listed]:
    """A case of a suite may be changed only in a way that shows in its name."""
    name = text.removeprefix(PREFIX).strip()
    with document.at(*place):
        suite = suite_named(name)
    if config.limits:
        raise document.error(("limits",), f"would change the cases of {text} under their names; use a sweep")
    changed = [*flagged, *(config.sweep or {}), *(key for case in config.cases or [] for key in case.limits or {})]
    if fixed := [key for key in changed if key in suite.varies]:
        raise document.error(place, f"each case of {text} has its own {fixed[0]}, which cannot be set or swept")
    return (Listed(case.name, ProblemFile(case.document, case.path), name) for case in suite.cases())


def _told_apart(document: Document, entries: dict[Path | str, Path | Listed]) -> list[Listed]:
    """`entries` has each file by its absolute path, and each case of a suite by its name."""
    labels = _labels([key for key in entries if isinstance(key, Path)])
    if len({label.casefold() for label in labels}) < len(labels):  # they would share a folder of results
        raise document.error(("problems",), "two files differ only in their extension or their case; rename one")
    in_suites = {entry.label: entry.suite for entry in entries.values() if isinstance(entry, Listed)}
    for label in labels:
        if suite := in_suites.get(label.casefold().partition(",")[0]):
            raise document.error(
                ("problems",), f"the file {label} has the name of a problem of {PREFIX}{suite}; rename it"
            )
    unused = iter(labels)
    return [
        entry if isinstance(entry, Listed) else Listed(next(unused), ProblemFile(read_yaml(entry), entry))
        for entry in entries.values()
    ]


def _existing(document: Document, place: KeyPath, path: Path) -> Path:
    if not os.path.isfile(path):
        raise document.error(place, f"there is no file {path}; the path is relative to the config")
    return path


def _matches(document: Document, place: KeyPath, pattern: str, config_path: Path) -> list[Path]:
    folder = config_path.parent
    if os.path.isfile(folder / pattern) or glob.escape(pattern) == pattern:
        return [_existing(document, place, folder / pattern)]
    names = sorted(glob.glob(pattern, root_dir=folder, recursive=True), key=_numbers_by_value)
    paths = [path for name in names if (path := folder / name).is_file() and not path.samefile(config_path)]
    if not paths:
        raise document.error(place, f"no file matches {folder / pattern}; the pattern is relative to the config")
    return paths


def _numbers_by_value(name: str) -> tuple[list[str | int], str]:
    """Puts plant_9 before plant_10."""
    pieces = re.split(r"([0-9]+)", name)
    return [int(piece) if index % 2 else piece for index, piece in enumerate(pieces)], name


def _labels(paths: list[Path]) -> list[str]:
    """Each file's stem, after as many of its folders as tell it from its namesakes."""
    labels = [path.stem for path in paths]
    for folders in range(1, max((len(path.parts) for path in paths), default=0) - 1):
        uses = Counter(label.casefold() for label in labels)
        labels = [
            "/".join([*path.parts[1:-1][-folders:], path.stem]) if uses[label.casefold()] > 1 else label
            for path, label in zip(paths, labels, strict=True)
        ]
    return list(map(from_system, labels))
