"""Jobs on a Dask cluster. Jobs and reports travel as bytes, so neither a shared file system nor a scheduler
with redga installed is needed."""

import logging
import pickle
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import redga
from redga.experiment.jobs import Job, Report
from redga.model.errors import InputError

_CONNECT_SECONDS = 10.0


def _remote_function() -> Callable[[str, bytes | None], bytes | str]:
    """A nested function is sent by value, so it runs even where redga is missing or is another version."""

    def run(version: str, job: bytes | None) -> bytes | str:
        import pickle

        try:
            import redga
        except ImportError:
            return "no redga installed"
        if redga.__version__ != version:
            return f"redga {redga.__version__}"
        from redga.experiment.jobs import execute

        return pickle.dumps(job and execute(pickle.loads(job)))

    return run


class ClusterPool:
    def __init__(self, address: str, patience: float, notify: Callable[[str], None]) -> None:
        """`patience` is how many seconds to go on waiting while the cluster has no worker."""
        try:
            import distributed
        except ImportError:
            raise InputError(
                '--scheduler needs Dask: in redga\'s source folder, run pip install ".[cluster]"'
            ) from None
        # Dask would log tracebacks for the faults that are reported here in one line.
        for name in ("distributed", "distributed.client"):
            logging.getLogger(name).setLevel(logging.CRITICAL)
        self.distributed: Any = distributed
        self.address, self.patience, self.notify = address, patience, notify
        self.run = _remote_function()
        self.jobs: dict[Any, Job] = {}
        self.slots, self.counted_at = 1, 0.0
        self.deserted_at: float | None = None
        with self._contact("cannot be reached"):
            self.client = self.distributed.Client(
                address, timeout=min(patience, _CONNECT_SECONDS), set_as_default=False
            )
        try:
            with self._contact():
                answers = self.client.run(self.run, redga.__version__, None, on_error="ignore")
            for worker, answer in answers.items():
                self._opened(answer, f"the worker {worker}")
            self._count_workers()
        except BaseException:
            self.close()
            raise

    def submit(self, job: Job) -> None:
        with self._contact():
            self.jobs[self.client.submit(self.run, redga.__version__, pickle.dumps(job), pure=False)] = job

    def wait(self) -> list[tuple[Job, Report]]:
        with self._contact(), self.client.as_current(), suppress(TimeoutError):
            self.distributed.wait(list(self.jobs), timeout=1, return_when="FIRST_COMPLETED")
        ended = [(future, self._report(future)) for future in self.jobs if future.done()]
        if time.monotonic() - self.counted_at > 1:
            self._count_workers()
        return [(self.jobs.pop(future), report) for future, report in ended]

    def close(self) -> None:
        with suppress(Exception):
            self.client.close(timeout=2)

    def _report(self, future: Any) -> Report:
        try:
            answer = future.result(timeout=_CONNECT_SECONDS)
        except Exception as error:
            return Report(crash=f"the cluster lost it: {type(error).__name__}")
        report: Report = self._opened(answer, "a worker")
        return report

    def _opened(self, answer: bytes | str, worker: str) -> Any:
        """Checked with every job too, since workers may join at any time."""
        if isinstance(answer, str):
            cause = f"{worker} has {answer}, and this run has redga {redga.__version__}"
            raise InputError(f"--scheduler {self.address}: {cause}; install the same version on every worker")
        return pickle.loads(answer)

    def _count_workers(self) -> None:
        with self._contact():
            threads = sum(self.client.nthreads().values())
        self.slots, self.counted_at = max(1, 2 * threads), time.monotonic()
        if threads:
            self.deserted_at = None
        elif self.deserted_at is None:
            self.deserted_at = self.counted_at
            self.notify(f"the cluster has no workers; waiting up to {self.patience:g} s for one")
        elif self.counted_at - self.deserted_at > self.patience:
            cause = f"no workers for {self.patience:g} s; start some, or raise --scheduler-timeout"
            raise InputError(f"--scheduler {self.address}: {cause}")

    @contextmanager
    def _contact(self, fault: str = "was lost") -> Iterator[None]:
        try:
            yield
        except Exception as error:
            cause = str(error).partition("\n")[0].rstrip(":")
            raise InputError(f"--scheduler {self.address}: the scheduler {fault} ({cause})") from None
