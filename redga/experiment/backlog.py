"""The work that a run has left, and what becomes of jobs that crash."""

import math
from collections import Counter, deque
from collections.abc import Sequence

from redga.experiment.case import Case
from redga.experiment.jobs import Job, Report

# Stands for a case's proofs among its trial numbers, which start at 1.
PROOFS = 0
_ATTEMPTS = 3
_LARGEST_JOB = 500


class Backlog:
    def __init__(self, cases: Sequence[Case]) -> None:
        self.cases = cases
        self.queues: deque[tuple[int, deque[int]]] = deque()
        self.size = 0
        self.crashes: Counter[tuple[int, int]] = Counter()

    def add(self, index: int, trials: Sequence[int]) -> None:
        """Put these ahead of all else."""
        if trials:
            self.queues.appendleft((index, deque(trials)))
            self.size += len(trials)

    def take(self, slots: int) -> Job:
        """A fair share of what is left, from one case. Proofs, and trials that have crashed, go alone."""
        index, trials = self.queues[0]
        taken = [trials.popleft()]
        share = min(_LARGEST_JOB, math.ceil(self.size / slots))
        while (
            trials and len(taken) < share and not any(self._goes_alone(index, trial) for trial in (taken[0], trials[0]))
        ):
            taken.append(trials.popleft())
        if not trials:
            self.queues.popleft()
        self.size -= len(taken)
        is_last_attempt = self.crashes[index, taken[0]] == _ATTEMPTS - 1
        return Job(index, self.cases[index], () if taken == [PROOFS] else tuple(taken), is_last_attempt)

    def _goes_alone(self, index: int, trial: int) -> bool:
        return trial == PROOFS or (index, trial) in self.crashes

    def settle(self, job: Job, report: Report) -> dict[int, str]:
        """Take back what the job left undone. Returns the trials that have failed for good, with the reason."""
        failed = dict(report.failed)
        ended = {record.trial for record in report.finished} | ({PROOFS} if report.proofs else set())
        undone = [trial for trial in job.trials or [PROOFS] if trial not in ended and trial not in failed]
        if report.crash:
            self.crashes.update((job.index, trial) for trial in undone)
            failed |= {trial: report.crash for trial in undone if self.crashes[job.index, trial] >= _ATTEMPTS}
        undone = [trial for trial in undone if trial not in failed]
        if self.queues and self.queues[0][0] == job.index:
            self.queues[0][1].extendleft(reversed(undone))
            self.size += len(undone)
        else:
            self.add(job.index, undone)
        return failed
