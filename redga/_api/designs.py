"""The calls that work on one problem."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from redga.exact.budget import Deadline
from redga.exact.incumbent import Incumbent
from redga.exact.solver import Solution, solution_of
from redga.experiment.anytime import search
from redga.files.problem.limits import to_limit
from redga.files.problem.reader import problem_from_dict, problem_from_file, read_problem
from redga.files.problem.sources import Setting, is_sheet, open_source
from redga.model.design import parse_design
from redga.model.evaluation import Evaluation, evaluate_design
from redga.model.problem import Problem

File = str | PathLike[str]


def load_problem(source: File | Mapping[str, Any], *, limits: Mapping[str, float | str] | None = None) -> Problem:
    """Read a problem.

    Args:
        source: A problem file, or a mapping with its keys. A sheet will do if it needs no other key; see `draft`.
        limits: Limits that add to its own, or replace them. Each may have a unit, as in "0.9 t" or "99.9%".

    Returns:
        The problem. What was doubtful in the input is in its `warnings`, and is also issued as Python warnings.

    Raises:
        InputError: The input is bad. The message names the file, the place and the cause.
    """
    if not isinstance(source, Mapping) and is_sheet(Path(source)):
        document, _ = open_source(Path(source), [Setting(("limits",), dict(limits or {}), "limits")])
        return problem_from_file(document, Path(source), is_sheet=True)
    problem = problem_from_dict(source) if isinstance(source, Mapping) else read_problem(Path(source))
    given = (limits or {}).items()
    return problem.with_limits(
        {name: to_limit(problem, name, each) if isinstance(each, str) else each for name, each in given}
    )


def solve(problem: Problem, *, no_mixing: bool = False, time_limit: float | None = None) -> Solution:
    """Find the best design, and prove that it is the best.

    Args:
        problem: From `load_problem`.
        no_mixing: Allow only one type of component in each subsystem.
        time_limit: In seconds. If the proof has not ended by then, or cannot, the result is the best design that
            it or the default GA has found, with a bound and the gap.

    Returns:
        The `status`, the `best` design's evaluation, the `bound` and the `gap`.

    Raises:
        InputError: The problem is too large to prove, and there is no time limit.
    """
    incumbent = Incumbent(problem.without_mixing() if no_mixing else problem)
    search(incumbent, time_limit)
    return solution_of(incumbent)


def evaluate(problem: Problem, design: str) -> Evaluation:
    """Work out what one design achieves and uses.

    Args:
        problem: From `load_problem`.
        design: As in "intake: 2 x standard; outlet: 1 x basic".

    Returns:
        Its reliability, totals and slack, and the rules and limits that it breaks, if any.

    Raises:
        InputError: The text is not a design of this problem.
    """
    return evaluate_design(problem, parse_design(problem, design))


def front(
    problem: Problem,
    *,
    no_mixing: bool = False,
    over: str | Sequence[str] | None = None,
    time_limit: float | None = None,
) -> list[Evaluation]:
    """List every non-dominated design within the limits.

    Args:
        problem: From `load_problem`.
        no_mixing: Allow only one type of component in each subsystem.
        over: What to trade reliability against: resources, formulas, `outages_per_year` or a life. By default, it is
            all the problem's quantities. The other limits still hold.
        time_limit: In seconds.

    Returns:
        One design for each point of the front, least reliable first. The list is empty if no design is feasible.

    Raises:
        InputError: The front is too large, or is not whole within the time limit.
    """
    from redga.exact.front import front

    quantities = [over] if isinstance(over, str) else over
    problem = problem.trading(quantities or ())
    return front(problem.without_mixing() if no_mixing else problem, quantities, Deadline(time_limit))
