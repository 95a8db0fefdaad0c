"""What the sections share."""

import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import psutil

from redga.files.problem.generator import Recipe, generate
from redga.files.problem.reader import problem_from_dict, read_problem
from redga.files.problem.writer import problem_yaml
from redga.model.problem import Problem

Result = TypeVar("Result")

ROOT = Path(__file__).resolve().parents[2]
FYFFE_SWEEP = ROOT / "configs" / "fyffe_sweep.yaml"
K_OUT_OF_N = ROOT / "configs" / "k_out_of_n.yaml"
# Nothing was tuned on this seed, or on the problems generated from it.
SEED = 31_415_926


class Usage(NamedTuple):
    seconds: float
    megabytes: float  # the command's own peak, without its workers


def timed(function: Callable[..., Result], *arguments: Any) -> tuple[float, Result]:
    started = time.perf_counter()
    result = function(*arguments)
    return time.perf_counter() - started, result


def start_command(*arguments: object) -> psutil.Popen:
    return psutil.Popen([sys.executable, "-m", "redga", *map(str, arguments)], stdout=subprocess.DEVNULL)


def command(*arguments: object) -> Usage:
    """Run redga as a user does, start-up included."""
    started, peak, process = time.perf_counter(), 0, start_command(*arguments)
    while process.poll() is None:
        with suppress(psutil.Error):
            peak = max(peak, process.memory_info().rss)
        time.sleep(0.005 if time.perf_counter() - started < 2 else 0.05)
    assert process.returncode == 0, arguments
    return Usage(time.perf_counter() - started, peak / 2**20)


def fyffe_cases() -> list[Problem]:
    problem = read_problem(ROOT / "problems" / "fyffe.yaml")
    return [problem.with_limits({"weight": weight}) for weight in range(191, 158, -1)]


def generated(recipe: Recipe) -> Problem:
    return problem_from_dict(generate(recipe))


def generated_file(folder: str, recipe: Recipe) -> Path:
    path = Path(folder) / "generated.yaml"
    path.write_text(problem_yaml(generate(recipe)))
    return path
