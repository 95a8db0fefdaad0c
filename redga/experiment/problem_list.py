"""The problem files that a config names, by `problem` or by `problems`."""

import glob
import os
import re
from collections import Counter
from pathlib import Path

from redga.experiment.config_schema import MAX_CASES, ConfigSection
from redga.files.disk.paths import for_system, from_system
from redga.files.document import Document, KeyPath


def problem_files(document: Document, config: ConfigSection, config_path: Path) -> dict[str, Path]:
    """Each file by the label that starts its cases' names. A lone `problem` has an empty one."""
    if config.problem is not None and config.problems is not None:
        raise document.error(("problems",), "give either problem or problems, not both")
    if config.problem is not None:
        return {"": _existing(document, ("problem",), config_path.parent / for_system(config.problem))}
    if config.problems is None:
        raise document.error((), "'problem' is required, or else 'problems'")
    files: dict[Path, Path] = {}
    for index, pattern in enumerate(config.problems):
        for path in _matches(document, ("problems", index), for_system(pattern), config_path):
            files.setdefault(Path(os.path.abspath(path)), path)
    if len(files) > MAX_CASES:
        raise document.error(("problems",), f"more than the limit of {MAX_CASES:,} cases")
    labels = _labels(list(files))
    if len({label.casefold() for label in labels}) < len(labels):  # they would share a folder of results
        raise document.error(("problems",), "two files differ only in their extension or their case; rename one")
    return dict(zip(labels, files.values(), strict=True))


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
    for folders in range(1, max(len(path.parts) for path in paths) - 1):
        uses = Counter(label.casefold() for label in labels)
        labels = [
            "/".join([*path.parts[1:-1][-folders:], path.stem]) if uses[label.casefold()] > 1 else label
            for path, label in zip(paths, labels, strict=True)
        ]
    return list(map(from_system, labels))
