"""Running the missing trials of some cases, and storing each as it finishes."""

from collections.abc import Sequence
from contextlib import closing, suppress
from pathlib import Path

from redga.experiment.backlog import PROOFS, Backlog
from redga.experiment.case import Case
from redga.experiment.cores import this_machine
from redga.experiment.jobs import Executor, Job, Report
from redga.experiment.local_pool import LocalPool
from redga.experiment.progress import Progress
from redga.experiment.store.writer import CaseWriter, conflict_error
from redga.model.errors import InputError

# This many crashes in a row for each job that runs at once mean that no job can run at all.
_HOPELESS = 10


def start_executor(workers: int | None, scheduler: str | None, progress: Progress, timeout: float = 30.0) -> Executor:
    """Local processes, or else a Dask cluster, with `timeout` seconds to wait while it has no workers."""
    if scheduler is None:
        return LocalPool(workers)
    from redga.experiment.cluster import ClusterPool

    return ClusterPool(scheduler, timeout, progress.note)


def run_cases(cases: Sequence[Case], root: Path, executor: Executor, force: bool, progress: Progress) -> int:
    """Returns the number of trials that failed."""
    writers = [CaseWriter(root, case) for case in cases]
    guarded = [] if force else [writer for writer in writers if not writer.is_empty()]
    if conflicts := [(writer, reasons) for writer in guarded if (reasons := writer.conflicts())]:
        raise conflict_error(conflicts)
    try:
        with closing(progress):
            machine = this_machine() if isinstance(executor, LocalPool) else "a Dask cluster"
            run = _Run(writers, force, progress, machine)
            run.complete(executor)
    except BaseException:
        # Leave whole CSV files if that can be done. If not, the journal still has every finished trial.
        with suppress(InputError):
            for writer in writers:
                writer.close()
        raise
    return run.failures


class _Run:
    def __init__(self, writers: Sequence[CaseWriter], force: bool, progress: Progress, machine: str) -> None:
        self.writers, self.progress = writers, progress
        self.backlog = Backlog([writer.case for writer in writers])
        self.trials_left = [0] * len(writers)
        self.running = self.most_running = self.failures = self.crashes_in_a_row = 0
        self.frames_shown: set[str] = set()
        # The variants of a comparison share each problem, which is proven once for them all.
        self.awaiting_proofs: dict[int, list[CaseWriter]] = {}
        work = []
        for index, writer in enumerate(writers):
            missing = writer.open(force, machine)
            self.trials_left[index] = len(missing)
            if writer.needs_proofs():
                sharers = self.awaiting_proofs.setdefault(id(writer.case.problem), [])
                missing += [] if sharers else [PROOFS]
                sharers.append(writer)
            work.append((index, missing))
        for index, missing in reversed(work):
            self.backlog.add(index, missing)
        progress.start(sum(self.trials_left), sum(writer.case.trials for writer in writers))

    def complete(self, executor: Executor) -> None:
        self._feed(executor)
        while self.running:
            ended = [(job, report, self.backlog.settle(job, report)) for job, report in executor.wait()]
            self.running -= len(ended)
            self._feed(executor)  # first, so that no worker waits for the disk
            for job, report, failed in ended:
                self._store(job, report, failed)
                self.crashes_in_a_row = self.crashes_in_a_row + 1 if report.crash else 0
                if report.refusal:
                    raise InputError(report.refusal)
                if self.crashes_in_a_row >= _HOPELESS * self.most_running:
                    self.progress.note(f"giving up: {self.crashes_in_a_row} jobs in a row failed; {report.crash}")
                    self.failures += sum(self.trials_left)
                    self.backlog.size = self.running = 0
                    break
        for writer in self.writers:
            writer.close()
            if writer.file_in_use:
                self.progress.note(
                    f"{writer.file_in_use} is open in another program, so it is out of date. No trial is lost; "
                    "the same command brings it up to date"
                )

    def _feed(self, executor: Executor) -> None:
        while self.backlog.size and self.running < executor.slots:
            executor.submit(self.backlog.take(executor.slots))
            self.running += 1
        self.most_running = max(self.most_running, self.running)

    def _store(self, job: Job, report: Report, failed: dict[int, str]) -> None:
        writer, case = self.writers[job.index], job.case
        if report.finished:
            writer.add_trials(report.finished)
        if report.proofs:
            for sharer in self.awaiting_proofs[id(case.problem)]:
                sharer.add_proofs(report.proofs)
        if reason := failed.pop(PROOFS, None):
            self.progress.note(f"{case.label}: no optimum was proven: {reason}")
        if failed:
            writer.add_failures(failed)
        for trial, reason in failed.items():
            self._report_failure(case, trial, reason)
        self.failures += len(failed)
        self.trials_left[job.index] -= len(report.finished) + len(failed)
        self.progress.advance(len(report.finished) + len(failed))
        if not self.trials_left[job.index]:
            writer.close()

    def _report_failure(self, case: Case, trial: int, reason: str) -> None:
        """A traceback is shown once, however many trials take the same path."""
        cause, _, traceback = reason.partition("\n")
        self.progress.note(f"{case.label}: trial {trial} (seed {case.trial_seed(trial)}) failed: {cause}")
        frames = traceback.rpartition("\n")[0]
        if traceback and frames not in self.frames_shown:
            self.frames_shown.add(frames)
            self.progress.note(traceback)
