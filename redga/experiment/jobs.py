"""The work that an executor carries out, in a local process or on a cluster. Jobs touch no results file."""

import threading
import time
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Protocol

from redga.experiment.case import Case
from redga.experiment.store.layout import TrialRecord, trial_record
from redga.model.errors import InputError
from redga.model.evaluation import evaluate_design
from redga.model.problem import Problem

if TYPE_CHECKING:
    from redga.ga.trial import Searcher

# A job hands back what it has after this long, so a crash costs no more than this and the trial under way.
_REPORT_SECONDS = 0.1

_latest = threading.local()


@dataclass(frozen=True)
class Job:
    """Some of a case's trials or, with none, its proofs."""

    index: int  # of the case in its run
    case: Case
    trials: tuple[int, ...]
    is_last_attempt: bool = False


@dataclass
class Report:
    """Trials of the job that are neither finished nor failed are still to be run."""

    finished: list[TrialRecord] = field(default_factory=list)
    failed: dict[int, str] = field(default_factory=dict)
    proofs: dict[str, Any] | None = None
    refusal: str = ""  # bad input, which ends the run
    crash: str = ""  # the job as a whole was lost


class Executor(Protocol):
    @property
    def slots(self) -> int:
        """How many jobs it should hold at a time."""

    def submit(self, job: Job) -> None: ...

    def wait(self) -> list[tuple[Job, Report]]:
        """The jobs that have ended, after a short wait for one. There may be none."""

    def close(self) -> None: ...


def execute(job: Job) -> Report:
    try:
        return _run_trials(job) if job.trials else Report(proofs=_prove(job.case))
    except InputError as error:
        return Report(refusal=f"{job.case.label}: {error}")
    except Exception as error:
        return Report(crash=_described(error))


def _described(error: Exception) -> str:
    return f"{type(error).__name__}: {error}"


def _searcher(case: Case) -> "Searcher":
    from redga.ga.trial import Searcher

    if getattr(_latest, "key", None) != (case.problem, case.settings):
        _latest.searcher, _latest.key = Searcher(case.problem, case.settings), (case.problem, case.settings)
    searcher: Searcher = _latest.searcher
    return searcher


def _run_trials(job: Job) -> Report:
    report, searcher, started = Report(), _searcher(job.case), time.monotonic()
    for trial in job.trials:
        try:
            outcome = searcher.run(job.case.trial_seed(trial))
            best = evaluate_design(job.case.problem, outcome.design) if outcome.design else None
            feasible = best if best and best.feasible else None
            report.finished.append(trial_record(job.case, trial, outcome, feasible))
        except Exception as error:
            report.failed[trial] = _described(error)
        if time.monotonic() - started > _REPORT_SECONDS:
            break
    return report


def _prove(case: Case) -> dict[str, Any]:
    optimum = _proof(case.problem, case.exact_time_limit)
    unmixed = _proof(case.problem.without_mixing(), case.exact_time_limit) if case.problem.mixing else optimum
    return {"optimum": optimum, "no_mixing": unmixed}


def _proof(problem: Problem, time_limit: float | None) -> dict[str, Any]:
    from redga.exact.budget import TooLarge
    from redga.exact.solver import solve

    try:
        solution = solve(problem, time_limit)
    except TooLarge:
        return {"status": "too_large"}
    if solution.status == "time_limit":
        return {"status": solution.status, "time_limit": time_limit, "bound": solution.bound}
    return {"status": solution.status, **(solution.best.to_dict() if solution.best else {})}
