"""The calls that work on one problem."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from redga.exact import front as exact_front
from redga.exact import solver
from redga.files.problem_reader import problem_from_dict, read_problem
from redga.model.design import parse_design
from redga.model.evaluation import Evaluation, evaluate_design
from redga.model.problem import Problem

if TYPE_CHECKING:
    pass

File = str | PathLike[str]


def load_problem(source: File | Mapping[str, Any], *, limits: Mapping[str, float] | None = None) -> Problem:
    """Read a problem file, or a mapping with its keys. `limits` adds to or replaces its own."""
    problem = problem_from_dict(source) if isinstance(source, Mapping) else read_problem(Path(source))
    return problem.with_limits(limits or {})


def solve(problem: Problem, *, no_mixing: bool = False, time_limit: float | None = None) -> solver.Solution:
    """The proven optimum, as a `status`, the `best` design's evaluation, and a `bound`."""
    return solver.solve(problem.without_mixing() if no_mixing else problem, time_limit)


def evaluate(problem: Problem, design: str) -> Evaluation:
    """The reliability, totals and slack of a design such as "intake: 2 x standard; outlet: 1 x basic"."""
    return evaluate_design(problem, parse_design(problem, design))


def front(problem: Problem, *, no_mixing: bool = False) -> list[Evaluation]:
    """Every non-dominated design within the limits, least reliable first."""
    return exact_front.front(problem.without_mixing() if no_mixing else problem)
