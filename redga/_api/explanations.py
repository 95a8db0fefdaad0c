"""The figures of `--explain` and `--report`, as DataFrames."""

from collections.abc import Iterable
from dataclasses import dataclass

from pandas import DataFrame

from redga._api.designs import evaluate, solve
from redga.analysis.design.review import Review
from redga.analysis.design.sensitivity import USUAL_SECONDS, sensitivity_of
from redga.model.errors import InputError
from redga.model.evaluation import Evaluation
from redga.model.problem import Problem
from redga.output.design.data import Record, design_data, part_records, sensitivity_data


@dataclass(frozen=True)
class Explanation:
    """Why a design is good, and how far that can be trusted. With repair, availability stands for reliability.

    Attributes:
        design: The design that is explained.
        most_critical: The name of the subsystem with the highest importance.
        single_points_of_failure: The names of the subsystems in which one part's failure fails the system.
        mttf: The mean time to failure, or None where it is not defined.
        importance: A row for each subsystem: its reliability, its totals, and its `importance`.
        parts: The parts list: a row for each chosen part, with its `quantity`, `failure_rate` and totals.
        over_time: The `reliability` and `unreliability` at each `time`. It has no rows where they are not defined.
        limits: The optimum with each limit 5% and 10% tighter and looser, and the `status` of each.
        alternatives: The five best other designs, their `differences` from this one, and whether that is `proven`.
        failure_rates: For each chosen part's rate doubled and halved: this design's result, whether its
            `limits_hold`, and whether the `best_design_changes`, which is None where that was not proven.
    """

    design: Evaluation
    most_critical: str
    single_points_of_failure: list[str]
    mttf: float | None
    importance: DataFrame
    parts: DataFrame
    over_time: DataFrame
    limits: DataFrame
    alternatives: DataFrame
    failure_rates: DataFrame


def explain(
    problem: Problem, design: str | None = None, *, no_mixing: bool = False, time_limit: float | None = None
) -> Explanation:
    """Answer the questions that follow a design, as `--explain` does.

    Args:
        problem: From `load_problem`.
        design: As `evaluate` takes it. By default, the problem is solved, and its best design is explained.
        no_mixing: Allow only one type of component in each subsystem.
        time_limit: The seconds for solving, and again for all the re-solves together, which by default get 30.

    Returns:
        The figures, most of them as DataFrames.

    Raises:
        InputError: The design cannot be read, or none is given and `solve` finds none.
    """
    problem = problem.without_mixing() if no_mixing else problem
    optimum = solve(problem, time_limit=time_limit) if design is None else None
    chosen = optimum.best if optimum else evaluate(problem, design or "")
    if chosen is None:
        raise InputError(f"{problem.name}: no feasible design was found, so there is none to explain")
    review = Review(problem, chosen)
    data = design_data(review)
    answers = sensitivity_data(review, sensitivity_of(problem, chosen, optimum, time_limit or USUAL_SECONDS))
    return Explanation(
        design=chosen,
        most_critical=data["most_critical"],
        single_points_of_failure=data["single_points_of_failure"],
        mttf=review.mttf,
        importance=_frame(data["subsystems"]),
        parts=_frame(part_records(review)),
        over_time=DataFrame(review.curve, columns=["time", *problem.measure]),
        limits=_frame(answers["limits"]),
        alternatives=_frame(answers["alternatives"]),
        failure_rates=_frame(answers["failure_rates"]),
    )


def _frame(records: Iterable[Record]) -> DataFrame:
    return DataFrame(list(map(_flattened, records)))


def _flattened(record: Record) -> Record:
    """With a column for each total. One whose name is taken gets `total ` before it."""
    row: Record = {}
    for key, value in record.items():
        if key == "resources":
            row |= {f"total {name}" if name in record else name: total for name, total in value.items()}
        else:
            row[key] = value
    return row
