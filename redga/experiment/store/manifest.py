"""A case's manifest: all that its results depend on, and how two manifests differ."""

import platform
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from redga._version import VERSION
from redga.experiment.case import Case
from redga.experiment.ga_keys import COMMON_KEYS
from redga.experiment.store.layout import FORMAT, FORMAT_VERSION, MANIFEST, Damaged, read_json, trial_columns
from redga.files.problem.writer import problem_to_dict
from redga.ga.settings import ALGORITHM_VERSIONS
from redga.model.design import format_design
from redga.model.errors import InputError

# Trials may be mixed only where these agree.
_DECISIVE = ("experiment", "case", "seed", "ga", "algorithm_version", "algorithm_source", "problem", "columns")


def manifest_of(case: Case) -> dict[str, Any]:
    """What the first release did not store is left out where it is empty, so that its batches still match."""
    own = case.user_algorithm
    later_keys = {
        "algorithm_source": own and own.digest,
        "problem_label": case.problem_label,
        "suite": case.suite,
        "warnings": list(case.problem.warnings),
        "units": dict(case.problem.reading.units),
        "time_unit": case.problem.reading.time_unit,
    }
    return {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "experiment": case.experiment,
        "case": case.name,
        "position": list(case.position),
        "trials": case.trials,
        "seed": case.seed,
        "ga": _settings_of(case),
        "algorithm_version": own.version if own else ALGORITHM_VERSIONS[case.settings.algorithm],
        "versions": _versions(),
        "comparison": case.comparison,
        "published": case.published,
        **{key: value for key, value in later_keys.items() if value},
        "columns": trial_columns(case.problem),
        "problem": problem_to_dict(case.problem),
    }


def _settings_of(case: Case) -> dict[str, Any]:
    settings = dict(vars(case.settings))
    if not settings["spend_budget"]:
        del settings["spend_budget"]
    if case.user_algorithm:
        return {key: settings[key] for key in COMMON_KEYS if key in settings} | {"options": dict(case.options)}
    if start := settings.pop("start"):
        settings["start"] = [format_design(case.problem, design) for design in start]
    return settings


@cache
def _versions() -> dict[str, str]:
    from importlib.metadata import version

    packages = {name: version(name) for name in ("numba", "numpy", "highspy")}
    return {"redga": VERSION, "python": platform.python_version(), **packages}


def continued(stored: dict[str, Any], wanted: dict[str, Any]) -> dict[str, Any]:
    """A batch keeps the format that it began in, so that the release which wrote it can still read it."""
    return wanted | {key: stored[key] for key in ("format_version", "versions", "machines") if key in stored}


def read_manifest(folder: Path) -> dict[str, Any] | None:
    """None if the folder has no manifest, or one that is not redga's."""
    manifest = read_json(folder / MANIFEST)
    if manifest.get("format") != FORMAT:
        return None
    version = manifest.get("format_version")
    if not isinstance(version, int):
        raise Damaged(folder / MANIFEST, "it has no format_version")
    if version > FORMAT_VERSION:
        raise InputError(f"{folder / MANIFEST}: format version {version} needs a newer redga")
    return manifest


def differences(stored: dict[str, Any], wanted: dict[str, Any]) -> list[str]:
    found = [text for key in _DECISIVE for text in _changes(key, stored.get(key), wanted.get(key))]
    # Renaming a problem changes no number.
    return [text for text in found if not text.startswith("problem.name ")]


def _changes(path: str, old: Any, new: Any) -> Iterator[str]:
    if old == new:
        return
    if isinstance(old, dict) and isinstance(new, dict):
        for key in {**old, **new}:
            yield from _changes(f"{path}.{key}", old.get(key), new.get(key))
    elif isinstance(old, list) and isinstance(new, list):
        if len(old) != len(new):
            yield f"{path} had {len(old)} entries, now {len(new)}"
            return
        for index, pair in enumerate(zip(old, new, strict=True), 1):
            yield from _changes(f"{path}[{index}]", *pair)
    elif path == "algorithm_source" and old and new:
        yield "the algorithm's source has changed"
    else:
        was, now = ("not set" if value is None else str(value)[:60] for value in (old, new))
        yield f"{path} was {was}, now {now}"
