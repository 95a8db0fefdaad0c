"""The files of a case's folder, their columns, and their rows as text."""

import csv
import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from redga.experiment.case import Case
from redga.files.disk.escaping import csv_line, file_name
from redga.files.disk.paths import extended_if_long
from redga.ga.settings import Outcome, Work
from redga.model.arithmetic import probabilities_of
from redga.model.errors import InputError
from redga.model.evaluation import Evaluation, objective_of
from redga.model.problem import Problem

FORMAT = "redga-results"
FORMAT_VERSION = 3  # the newest
FIRST_FORMAT_WITH_WORK = 3

MANIFEST = "manifest.json"
TRIALS = "trials.csv"
HISTORY = "history.csv"
WORK = "work.csv"
EXACT = "exact.json"
FAILURES = "failures.json"
JOURNAL = "journal.jsonl"
LOCK = ".lock"

KEY_COLUMNS = ("case", "trial", "seed", "feasible")
TRAILING_COLUMNS = ("generation", "evaluations", "seconds", "design")
WORK_COLUMNS = ("trial", *Work._fields, "improvement_seconds")

# The design of a large system passes the csv module's default.
csv.field_size_limit(2**31 - 1)


class Damaged(InputError):
    def __init__(self, path: Path, cause: object) -> None:
        super().__init__(f"{path}: damaged: {cause}")


class TrialRecord(NamedTuple):
    """One finished trial: its lines of trials.csv, history.csv and, from format 3 on, work.csv."""

    trial: int
    row: str
    history: str
    work: str = ""


def case_folder(root: Path, case: Case) -> Path:
    return extended_if_long(root / file_name(case.experiment) / file_name(case.name))


def quantity_columns(problem: Problem, taken: Sequence[str]) -> list[str]:
    """Each quantity's own name, with `total_` put before one that another column has."""
    columns = []
    for name in problem.quantities:
        column = name
        while column in taken or (column != name and column in problem.quantities):
            column = f"total_{column}"
        columns.append(column)
    return columns


def trial_columns(problem: Problem) -> list[str]:
    leading = [*KEY_COLUMNS, *problem.measure]
    quantities = quantity_columns(problem, ["experiment", *leading, *TRAILING_COLUMNS])
    return [*leading, *quantities, *TRAILING_COLUMNS]


def history_columns(problem: Problem) -> list[str]:
    return ["trial", "generation", "evaluations", "value", problem.measure.fails]


def trial_record(case: Case, trial: int, outcome: Outcome, best: Evaluation | None) -> TrialRecord:
    values: list[Any] = [None] * (len(case.problem.measure) + len(case.problem.quantities) + 1)
    history = []
    if best is not None:
        values = [best.reliability, best.unreliability, *best.resources.values(), outcome.history[-1].generation]
        # The last step takes the model's own figure, so that the two files agree to the last digit.
        steps = [*outcome.history[:-1], outcome.history[-1]._replace(score=best.score)]
        for generation, evaluations, score in steps:
            fails = probabilities_of(score)[1] if case.problem.maximizes_reliability else ""
            history.append(f"{trial},{generation},{evaluations},{objective_of(case.problem, score)},{fails}\n")
    row = [case.name, trial, case.trial_seed(trial), best is not None, *values]
    row += [outcome.evaluations, round(outcome.seconds, 6), best and best.design]
    times = " ".join(f"{seconds:.6f}" for seconds in outcome.improvement_seconds) if history else ""
    return TrialRecord(trial, csv_line(row), "".join(history), csv_line([trial, *outcome.work, times]))


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Whatever goes wrong with a stored file's contents becomes a message that names it."""
    try:
        yield
    except Damaged:
        raise
    except OSError as error:
        raise Damaged(path, error.strerror) from None
    except KeyError as error:
        raise Damaged(path, f"the key {error} is missing") from None
    except (ValueError, TypeError, IndexError, AttributeError, RecursionError, csv.Error) as error:
        raise Damaged(path, error) from None


def read_json(path: Path) -> dict[str, Any]:
    """The file's mapping, or an empty one if there is no such file."""
    with reading(path):
        try:
            return dict(json.loads(path.read_bytes()))
        except (FileNotFoundError, NotADirectoryError):
            return {}


def read_journal(folder: Path) -> dict[int, TrialRecord]:
    """Trials not yet merged into the CSV files. A line torn by a crash is skipped, and its trial runs again."""
    records = {}
    with reading(folder / JOURNAL):
        try:
            lines = (folder / JOURNAL).read_bytes().split(b"\n")
        except (FileNotFoundError, NotADirectoryError):
            return {}
    for line in lines:
        try:
            record = TrialRecord(*json.loads(line))
        except (ValueError, TypeError):
            continue
        if tuple(map(type, record)) == (int, str, str, str):
            records[record.trial] = record
    return records


def data_lines(path: Path, columns: Sequence[str]) -> Iterator[str]:
    """The lines of a stored CSV file after its header; none if there is no such file."""
    try:
        file = path.open(encoding="utf-8-sig")
    except (FileNotFoundError, NotADirectoryError):
        return
    with file:
        if next(csv.reader([file.readline()])) != next(csv.reader([csv_line(columns)])):
            raise Damaged(path, f"line 1: the columns should be {', '.join(columns)}")
        for number, line in enumerate(file, 2):
            if not line.endswith("\n"):
                raise Damaged(path, f"line {number} is cut short")
            if line != "\n":
                yield line
