"""Stored cases, read without locks, so also during a run or from a read-only folder."""

import csv
import itertools
import math
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from redga.experiment.store import layout
from redga.experiment.store.layout import Damaged, data_lines, read_journal, read_json, reading
from redga.experiment.store.manifest import read_manifest
from redga.files.disk.paths import extended, extended_if_long, from_system
from redga.files.problem.reader import stored_problem
from redga.ga.settings import Work
from redga.model.arithmetic import hazard_of
from redga.model.errors import InputError
from redga.model.problem import Problem
from redga.model.reading import Reading


class Achieved(NamedTuple):
    """A feasible design as it was stored. With repair, its two chances are availability and unavailability."""

    reliability: float
    unreliability: float
    totals: dict[str, float]
    design: str

    def objective(self, problem: Problem) -> float:
        return self.reliability if problem.maximizes_reliability else self.totals[problem.objective]

    def score(self, problem: Problem) -> float:
        """Lower is better. For a life it is the negative, so that it is a loss as well."""
        if problem.maximizes_reliability:
            return hazard_of(self.reliability, self.unreliability)
        return -self.objective(problem) if problem.maximizes_life else self.objective(problem)


class Trial(NamedTuple):
    number: int
    seed: int
    best: Achieved | None
    generation: int | None
    evaluations: int
    seconds: float


class Step(NamedTuple):
    """An improvement in a trial's history."""

    generation: int
    evaluations: int
    value: float
    unreliability: float | None


class Effort(NamedTuple):
    """What a trial spent, in more detail than formats 1 and 2 hold."""

    work: Work
    improvement_seconds: list[float]  # for each step of its history


class Proof(NamedTuple):
    status: str  # optimal, infeasible, time_limit or too_large; or empty if none was tried
    proven: Achieved | None
    time_limit: float


@dataclass
class StoredCase:
    folder: Path
    experiment: str
    name: str
    position: tuple[float, ...]
    planned: int
    algorithm: str
    problem: Problem
    published: dict[str, Any]
    comparison: dict[str, Any] | None
    problem_label: str  # which of an experiment's several problems this is; empty if it has one
    suite: str  # empty unless the problem is from one
    seed: int
    settings: dict[str, Any]  # the config's `ga` keys that apply to the algorithm
    algorithm_version: int | str
    versions: dict[str, str]  # of redga, Python and the libraries, at the first trial
    machines: list[str]  # those that ran its trials; none before format 3

    @property
    def warnings(self) -> tuple[str, ...]:
        """From reading the problem's files, at the latest run."""
        return self.problem.warnings

    def trials(self) -> Iterator[Trial]:
        return read_trials(self.folder, self.problem)

    def histories(self) -> Iterator[tuple[int, list[Step]]]:
        for trial, lines in history_lines(self.folder, self.problem):
            with reading(self.folder / layout.HISTORY):
                steps = list(map(_step, lines))
            yield trial, steps

    def last_steps(self) -> Iterator[tuple[int, Step]]:
        with reading(self.folder / layout.HISTORY):
            for trial, lines in history_lines(self.folder, self.problem):
                yield trial, _step(lines[-1])

    @property
    def has_times(self) -> bool:
        """Whether the time of each improvement was stored."""
        return next(self.efforts(), None) is not None

    def efforts(self) -> Iterator[tuple[int, Effort]]:
        return read_efforts(self.folder)

    @cached_property
    def proofs(self) -> tuple[Proof, Proof]:
        return read_proofs(self.folder, self.problem)

    @property
    def failures(self) -> dict[str, str]:
        return read_json(self.folder / layout.FAILURES)


def _step(line: str) -> Step:
    _, generation, evaluations, value, unreliability = line.rstrip("\n").split(",")
    return Step(int(generation), int(evaluations), float(value), float(unreliability) if unreliability else None)


def read_proofs(folder: Path, problem: Problem) -> tuple[Proof, Proof]:
    """The optimum, and the optimum without mixing."""

    def proof(data: dict[str, Any]) -> Proof:
        best = None
        if data.get("status") == "optimal":
            totals = {name: float(data["resources"][name]) for name in problem.quantities}
            works, fails = (float(data[name]) for name in problem.measure)
            best = Achieved(works, fails, totals, str(data["design"]))
        return Proof(data.get("status", ""), best, float(data.get("time_limit", 0)))

    stored = read_json(folder / layout.EXACT)
    with reading(folder / layout.EXACT):
        return proof(stored.get("optimum", {})), proof(stored.get("no_mixing", {}))


def _merged(stored: Iterator[tuple[int, Any]], journal: dict[int, Any]) -> Iterator[tuple[int, Any]]:
    """Both in trial order, each trial once."""
    waiting, previous = sorted(journal, reverse=True), 0
    for trial, item in stored:
        if trial <= previous:
            raise ValueError(f"trial {trial} is repeated or out of order")
        while waiting and waiting[-1] <= trial:
            if (earlier := waiting.pop()) < trial:
                yield earlier, journal[earlier]
        yield trial, item
        previous = trial
    for trial in reversed(waiting):
        yield trial, journal[trial]


# These read the journal first: a writer removes it only after the CSV files hold all of it.
def trial_lines(folder: Path, problem: Problem) -> Iterator[tuple[int, str]]:
    journal = {trial: record.row for trial, record in read_journal(folder).items()}
    with reading(folder / layout.TRIALS):
        lines = data_lines(folder / layout.TRIALS, layout.trial_columns(problem))
        yield from _merged(((_trial_number(line), line) for line in lines), journal)


def history_lines(folder: Path, problem: Problem) -> Iterator[tuple[int, list[str]]]:
    records = read_journal(folder).values()
    journal = {record.trial: record.history.splitlines(keepends=True) for record in records if record.history}
    with reading(folder / layout.HISTORY):
        lines = data_lines(folder / layout.HISTORY, layout.history_columns(problem))
        groups = itertools.groupby(lines, lambda line: line.partition(",")[0])
        yield from _merged(((int(trial), list(group)) for trial, group in groups), journal)


def work_lines(folder: Path) -> Iterator[tuple[int, str]]:
    journal = {trial: record.work for trial, record in read_journal(folder).items() if record.work}
    with reading(folder / layout.WORK):
        lines = data_lines(folder / layout.WORK, layout.WORK_COLUMNS)
        yield from _merged(((int(line.partition(",")[0]), line) for line in lines), journal)


def read_efforts(folder: Path) -> Iterator[tuple[int, Effort]]:
    with reading(folder / layout.WORK):
        for trial, line in work_lines(folder):
            _, *counts, times = line.split(",")
            yield trial, Effort(Work(*map(int, counts)), list(map(float, times.split())))


def _trial_number(line: str) -> int:
    cells = next(csv.reader([line]))
    if len(cells) < 2 or not cells[1].isdecimal():
        raise ValueError(f"no trial number in the line {line[:40]!r}")
    return int(cells[1])


def read_trials(folder: Path, problem: Problem) -> Iterator[Trial]:
    for number, line in trial_lines(folder, problem):
        try:
            trial = _trial(next(csv.reader([line])), problem.quantities)
        except (ValueError, KeyError):
            raise Damaged(folder / layout.TRIALS, f"the row of trial {number} cannot be read") from None
        yield trial


def _trial(cells: list[str], quantities: Sequence[str]) -> Trial:
    (_, number, seed, feasible, reliability, unreliability, *totals, generation, evaluations, seconds, design) = cells
    best = None
    if {"true": True, "false": False}[feasible.lower()]:
        amounts = dict(zip(quantities, map(float, totals), strict=True))
        best = Achieved(float(reliability), float(unreliability), amounts, design)
        if not (0 <= best.reliability <= 1 and 0 <= best.unreliability <= 1 and math.isfinite(sum(amounts.values()))):
            raise ValueError
    return Trial(int(number), int(seed), best, int(generation) if best else None, int(evaluations), float(seconds))


def has_trials(folder: Path) -> bool:
    """Whether the folder holds trials that redga wrote, whatever has become of their manifest."""
    if _opening(folder / layout.TRIALS).startswith(",".join(layout.KEY_COLUMNS)):
        return True
    try:
        return bool(read_journal(folder))
    except Damaged:
        return False


def _is_case(folder: Path) -> bool:
    """Whether redga wrote the folder, going by what is left of its files."""
    return (
        has_trials(folder)
        or layout.FORMAT in _opening(folder / layout.MANIFEST)
        or '"optimum": {"status"' in _opening(folder / layout.EXACT)
    )


def _opening(path: Path) -> str:
    try:
        with path.open(encoding="utf-8-sig", errors="replace") as file:
            return file.read(1000)
    except OSError:
        return ""


def read_case(folder: Path) -> StoredCase | None:
    """None for a folder that is not a case's."""
    try:
        manifest = read_manifest(folder)
    except Damaged:
        if _is_case(folder):
            raise
        return None
    if manifest is None:
        if has_trials(folder):
            raise Damaged(
                folder / layout.MANIFEST, "it is missing or not redga's, so the trials beside it have no settings"
            )
        return None
    with reading(folder / layout.MANIFEST):
        return StoredCase(
            folder=folder,
            experiment=str(manifest["experiment"]),
            name=str(manifest["case"]),
            position=tuple(map(float, manifest["position"])),
            planned=int(manifest["trials"]),
            algorithm=str(manifest["ga"]["algorithm"]),
            problem=_problem_of(manifest),
            published=dict(manifest["published"] or {}),
            comparison=manifest["comparison"],
            problem_label=str(manifest.get("problem_label", "")),
            suite=str(manifest.get("suite", "")),
            seed=int(manifest["seed"]),
            settings=dict(manifest["ga"]),
            algorithm_version=manifest["algorithm_version"],
            versions=dict(manifest.get("versions") or {}),
            machines=list(map(str, manifest.get("machines", ()))),
        )


def _problem_of(manifest: dict[str, Any]) -> Problem:
    as_read = Reading(
        warnings=tuple(map(str, manifest.get("warnings", ()))),
        units=dict(manifest.get("units", {})),
        time_unit=str(manifest.get("time_unit", "")),
    )
    return replace(stored_problem(manifest["problem"]), reading=as_read)


def find_cases(root: Path) -> tuple[list[StoredCase], list[str]]:
    """Every case below `root` in table order, and a message for each that cannot be read."""
    if not root.is_dir():
        raise InputError(f"{root}: no such folder")
    cases, damage = [], []
    top = extended(root)
    for folder, subfolders, files in os.walk(top):
        subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
        if {layout.MANIFEST, layout.TRIALS, layout.JOURNAL}.intersection(files):
            try:
                cases.append(read_case(extended_if_long(root / Path(folder).relative_to(top))))
            except InputError as error:
                damage.append(str(error))
    found = [case for case in cases if case is not None]
    _tell_namesakes_apart(root, found)
    return sorted(found, key=lambda case: (case.experiment, case.position, case.name)), damage


def _tell_namesakes_apart(root: Path, cases: list[StoredCase]) -> None:
    """Experiments of one name in several folders go by their folders' paths."""
    folders: dict[str, set[Path]] = {}
    for case in cases:
        folders.setdefault(case.experiment, set()).add(extended(case.folder.parent))
    for case in cases:
        if len(folders[case.experiment]) > 1:
            relative = os.path.relpath(extended(case.folder.parent), extended(root))
            case.experiment = from_system(Path(relative).as_posix())
            if case.comparison:
                place = case.experiment.rpartition("/")[0]
                case.comparison = {**case.comparison, "name": f"{place}/{case.comparison['name']}".lstrip("/")}
