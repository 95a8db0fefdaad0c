"""The work that an executor carries out, in a local process or on a cluster. Jobs touch no results file."""

import threading
import time
from dataclasses import dataclass, field
from importlib import import_module
from typing import TYPE_CHECKING, Any, Protocol

from redga.experiment.case import Case
from redga.experiment.plugins.registry import users_traceback
from redga.experiment.proofs import prove
from redga.experiment.store.layout import TrialRecord, trial_record
from redga.model.errors import InputError
from redga.model.evaluation import evaluate_design
from redga.model.filling import identity_of

if TYPE_CHECKING:
    from redga.ga.task import UserSearcher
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


def preload() -> None:
    """Import what most jobs need, which takes longer than a short job does."""
    for module in ("redga.ga.trial", "redga.compiler.cache", "redga.exact.solver"):
        import_module(module)


def execute(job: Job) -> Report:
    try:
        return _run_trials(job) if job.trials else Report(proofs=prove(job.case))
    except InputError as error:
        return Report(refusal=f"{job.case.label}: {error}")
    except Exception as error:
        return Report(crash=_described(error))


def _described(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}".splitlines()[0]


def _searcher(case: Case) -> "Searcher | UserSearcher":
    """Kept from one job to the next, since most jobs continue a case."""
    starts = [identity_of(filling) for design in case.settings.start for filling in design]
    key = case.problem, case.settings, starts, case.user_algorithm, repr(case.options)
    if getattr(_latest, "key", None) != key:
        _latest.searcher, _latest.key = _new_searcher(case), key
    searcher: Searcher | UserSearcher = _latest.searcher
    return searcher


def _new_searcher(case: Case) -> "Searcher | UserSearcher":
    if case.user_algorithm:
        from redga.ga.task import UserSearcher

        return UserSearcher(case.problem, case.settings, case.user_algorithm.load(), case.options)
    from redga.ga.trial import Searcher

    return Searcher(case.problem, case.settings)


def _run_trials(job: Job) -> Report:
    report, searcher, started = Report(), _searcher(job.case), time.monotonic()
    for trial in job.trials:
        try:
            outcome = searcher.run(job.case.trial_seed(trial))
            best = evaluate_design(job.case.problem, outcome.design) if outcome.design else None
            feasible = best if best and best.feasible else None
            report.finished.append(trial_record(job.case, trial, outcome, feasible))
        except (Exception, SystemExit) as error:
            details = f"\n{users_traceback(error)}" if job.case.user_algorithm else ""
            report.failed[trial] = _described(error) + details
        if time.monotonic() - started > _REPORT_SECONDS:
            break
    return report
