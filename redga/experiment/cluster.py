"""Jobs on a Dask cluster. They need no shared file system, and no redga on the scheduler.

Each job is tied to one worker whose versions were checked. So Dask never moves it to an unchecked worker, and
never adds attempts of its own to ours.
"""

import logging
import os
import pickle
import pkgutil
import platform
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING

from redga.experiment.jobs import Job, Report, execute
from redga.model.errors import InputError

if TYPE_CHECKING:
    from distributed import Future

_CONNECT_SECONDS = 10.0
_LISTING_SECONDS = 1.0
_JOBS_PER_THREAD = 2  # one running, and one ready for when it ends
_DIED = "its worker died"

# Functions of the standard library travel by name, so these run under any Python, with or without redga.
_VERSION_PROBES: dict[str, Callable[[], str]] = {
    "Python": platform.python_version,
    "Dask": partial(pkgutil.resolve_name, "distributed:__version__"),
    "redga": partial(pkgutil.resolve_name, "redga:__version__"),
}


@dataclass
class _Worker:
    address: str
    threads: int
    process_id: int
    jobs: "dict[Future[bytes], Job]" = field(default_factory=dict)

    @property
    def load(self) -> float:
        return len(self.jobs) / self.threads

    def has_room_for(self, job: Job) -> bool:
        """A last attempt has the worker to itself, so that no other job's crash can be blamed on it."""
        if self.jobs and any(held.is_last_attempt for held in (job, *self.jobs.values())):
            return False
        return self.load < _JOBS_PER_THREAD


@dataclass
class _Order:
    """Unpickling this runs the job. The task that the scheduler sees is thus only `pickle.loads` and bytes."""

    job: Job
    process_id: int

    def __reduce__(self) -> tuple[Callable[[Job, int], bytes], tuple[Job, int]]:
        return _execute_in, (self.job, self.process_id)


def _execute_in(job: Job, process_id: int) -> bytes:
    # Dask hands the task to a worker that was restarted at the same address.
    return pickle.dumps(execute(job) if os.getpid() == process_id else Report(crash=_DIED))


class ClusterPool:
    def __init__(self, address: str, timeout: float, notify: Callable[[str], None]) -> None:
        """`timeout` is how many seconds to go on waiting while the cluster has no worker."""
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                '--scheduler needs Dask: in redga\'s source folder, run pip install ".[cluster]"'
            ) from None
        # Dask would log tracebacks for the faults that are reported here in one line.
        for name in ("distributed", "distributed.client"):
            logging.getLogger(name).setLevel(logging.CRITICAL)
        self.address, self.timeout, self.notify = address, timeout, notify
        self.workers: dict[str, _Worker] = {}
        self.waiting: list[Job] = []
        self.listed_at = 0.0
        self.empty_since: float | None = None
        with self._contact("cannot be reached"), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Mismatched versions")  # those that matter are named below
            self.client = Client(address, timeout=min(timeout, _CONNECT_SECONDS), set_as_default=False)
        try:
            with self._contact():
                self._check_scheduler()
                self._list_workers()
        except BaseException:
            self.close()
            raise

    @property
    def slots(self) -> int:
        return max(1, _JOBS_PER_THREAD * sum(worker.threads for worker in self.workers.values()))

    def submit(self, job: Job) -> None:
        self.waiting.append(job)
        with self._contact():
            self._dispatch()

    def wait(self) -> list[tuple[Job, Report]]:
        with self._contact():
            self._dispatch()
            self._await_any()
            ended = [pair for worker in list(self.workers.values()) for pair in self._collect(worker)]
            if time.monotonic() - self.listed_at > _LISTING_SECONDS:
                ended += self._list_workers()
        return ended

    def close(self) -> None:
        with suppress(Exception):
            self.client.close(timeout=2)

    def _dispatch(self) -> None:
        """In order, so that workers drain for a last attempt rather than take later jobs."""
        while self.waiting:
            job = self.waiting[0]
            free = [worker for worker in self.workers.values() if worker.has_room_for(job)]
            if not free:
                return
            worker = min(free, key=lambda worker: worker.load)
            order = pickle.dumps(_Order(job, worker.process_id))
            future = self.client.submit(pickle.loads, order, workers=[worker.address], pure=False)
            worker.jobs[future] = self.waiting.pop(0)

    def _await_any(self) -> None:
        from distributed import wait

        futures = [future for worker in self.workers.values() for future in worker.jobs]
        if not futures:
            time.sleep(_LISTING_SECONDS / 4)
            return
        try:
            with self.client.as_current(), suppress(TimeoutError):
                wait(futures, timeout=_LISTING_SECONDS, return_when="FIRST_COMPLETED")
        except CancelledError:
            # Dask also cancels every job when it loses the scheduler. If that still answers, they can be tried again.
            self.client.nthreads()

    def _collect(self, worker: _Worker) -> list[tuple[Job, Report]]:
        ended = []
        for future in [future for future in worker.jobs if future.done()]:
            try:
                report = pickle.loads(future.result(timeout=_CONNECT_SECONDS))
            except Exception as error:
                report = Report(crash=f"the cluster lost it: {type(error).__name__}")
            ended.append((worker.jobs.pop(future), report))
            if report.crash == _DIED:
                return ended + self._drop(worker)  # if it is still there, the next listing finds it
        return ended

    def _drop(self, worker: _Worker) -> list[tuple[Job, Report]]:
        del self.workers[worker.address]
        self.client.cancel(list(worker.jobs))
        return [(job, Report(crash=_DIED)) for job in worker.jobs.values()]

    def _list_workers(self) -> list[tuple[Job, Report]]:
        """Take on the workers that have joined. Returns the jobs of those that have gone."""
        threads: dict[str, int] = self.client.nthreads()
        gone = [worker for worker in self.workers.values() if worker.address not in threads]
        lost = [pair for worker in gone for pair in self._drop(worker)]
        if joined := [address for address in threads if address not in self.workers]:
            for address, process_id in self._check_workers(joined).items():
                self.workers[address] = _Worker(address, threads[address], process_id)
        self.listed_at = time.monotonic()
        self._check_not_empty()
        return lost

    def _check_not_empty(self) -> None:
        if self.workers:
            self.empty_since = None
        elif self.empty_since is None:
            self.empty_since = self.listed_at
            self.notify(f"the cluster has no workers; waiting up to {self.timeout:g} s for one")
        elif self.listed_at - self.empty_since > self.timeout:
            cause = f"no workers for {self.timeout:g} s; start some, or raise --scheduler-timeout"
            raise InputError(f"--scheduler {self.address}: {cause}")

    def _check_scheduler(self) -> None:
        for name in ("Python", "Dask"):
            self._require_same(name, self.client.run_on_scheduler(_VERSION_PROBES[name]), "the scheduler")

    def _check_workers(self, addresses: list[str]) -> dict[str, int]:
        """The process id of each that answers throughout."""
        for name, probe in _VERSION_PROBES.items():
            answers = self.client.run(probe, workers=addresses, on_error="return")
            addresses = [address for address, answer in answers.items() if not isinstance(answer, OSError)]
            for address in addresses:
                self._require_same(name, answers[address], f"the worker {address}")
        return dict(self.client.run(os.getpid, workers=addresses, on_error="ignore"))

    def _require_same(self, name: str, theirs: str | Exception, who: str) -> None:
        ours = _VERSION_PROBES[name]()
        places = 2 if name == "Python" else None  # its patch releases work together
        if isinstance(theirs, str) and theirs.split(".")[:places] == ours.split(".")[:places]:
            return
        found = f"{name} {theirs}" if isinstance(theirs, str) else f"no {name} installed"
        cause = f"{who} has {found}, and this run has {name} {ours}; install the same version on both"
        raise InputError(f"--scheduler {self.address}: {cause}")

    @contextmanager
    def _contact(self, fault: str = "was lost") -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except Exception as error:
            cause = str(error).partition("\n")[0].rstrip(":")
            raise InputError(f"--scheduler {self.address}: the scheduler {fault} ({cause})") from None
