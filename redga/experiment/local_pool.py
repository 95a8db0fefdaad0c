"""Worker processes on this machine, one pipe and one job to each.

The standard pools either hang or break as a whole when a worker is killed, and cannot stop one that is
inside compiled code. Here a dead worker costs its own job only, and closing kills the rest.
"""

import gc
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, wait
from multiprocessing.context import DefaultContext
from multiprocessing.process import BaseProcess
from typing import cast

from redga.experiment.cores import available_cores
from redga.experiment.jobs import Job, Report, execute, preload

_STOP_SIGNALS = {signal.SIGINT, signal.SIGTERM}
_MAX_WINDOWS_WORKERS = 61  # it waits on no more handles at once
_START_SECONDS = 0.3  # about what a worker's imports take
_READY = None  # a worker's first message


class LocalPool:
    def __init__(self, workers: int | None) -> None:
        """By default, one worker for each available core."""
        self.slots = workers or available_cores()
        if sys.platform == "win32":
            self.slots = min(self.slots, _MAX_WINDOWS_WORKERS)
        self.processes: dict[Connection, BaseProcess] = {}
        self.starting: set[Connection] = set()
        self.busy: dict[Connection, Job] = {}
        # A job goes only to a worker that is ready, so a short run never waits for a late starter.
        self.waiting: deque[Job] = deque()
        self.held_until = 0.0

    def warm_up(self) -> None:
        """Start a worker now, so that it imports the searches while the caller is still reading its files."""
        self._start()

    def hold_back(self) -> None:
        """Start no more workers for a moment, since the run may well end before they would be ready."""
        self.held_until = time.monotonic() + _START_SECONDS

    def submit(self, job: Job) -> None:
        self.waiting.append(job)
        self._dispatch()

    def wait(self) -> list[tuple[Job, Report]]:
        ended = []
        listened_to = [*self.busy, *self.starting]
        ready = wait(listened_to, timeout=_START_SECONDS / 3)
        for pipe in [pipe for pipe in listened_to if pipe in ready]:
            self.starting.discard(pipe)
            try:
                report = pipe.recv()
            except (EOFError, OSError):
                report = Report(crash=f"its worker died with exit code {self._stop(pipe)}")
            if pipe in self.busy:
                ended.append((self.busy.pop(pipe), report))
            elif report is not _READY and self.waiting:  # or workers that cannot start would be tried for ever
                ended.append((self.waiting.popleft(), report))
        self._dispatch()
        return ended

    def close(self) -> None:
        for process in self.processes.values():
            process.kill()
        for pipe in list(self.processes):
            self._stop(pipe)

    def _dispatch(self) -> None:
        idle = [pipe for pipe in self.processes if pipe not in self.busy and pipe not in self.starting]
        while idle and self.waiting:
            pipe = idle.pop()
            self.busy[pipe] = self.waiting.popleft()
            with suppress(OSError):  # a dead worker shows in `wait`
                pipe.send(self.busy[pipe])
        most = self.slots if time.monotonic() >= self.held_until else 1
        while len(self.starting) < len(self.waiting) and len(self.processes) < most:
            self._start()

    def _start(self) -> None:
        pipe, far_end = multiprocessing.Pipe()
        with _start_method() as method, _signals_held(method):
            context = cast(DefaultContext, multiprocessing.get_context(method))
            process = context.Process(target=_serve, args=(far_end,), daemon=True)
            process.start()
            self.processes[pipe] = process
            self.starting.add(pipe)
        far_end.close()

    def _stop(self, pipe: Connection) -> int | None:
        process = self.processes.pop(pipe)
        process.join(0.1 if process.exitcode is None else 0)
        process.kill()
        process.join()
        pipe.close()
        return process.exitcode


@contextmanager
def _start_method() -> Iterator[str]:
    """The caller's, but never the fork server: it outlives the run, and would pass on our signal mask."""
    chosen = multiprocessing.get_start_method(allow_none=True)
    method = chosen or multiprocessing.get_all_start_methods()[0]
    try:
        yield "fork" if method == "fork" else "spawn"
    finally:
        if chosen is None:  # spawning fixes the method, which the caller may yet want to set
            multiprocessing.set_start_method(None, force=True)


@contextmanager
def _signals_held(method: str) -> Iterator[None]:
    """A starting worker inherits this, so Ctrl-C cannot reach it before it is ready to ignore it."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, ())
    try:
        if method == "spawn":
            from multiprocessing import resource_tracker

            resource_tracker.ensure_running()  # its own start would lift the mask
        signal.pthread_sigmask(signal.SIG_BLOCK, _STOP_SIGNALS)
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOP_SIGNALS)
    # Each worker has one core to itself.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)  # the imports make many objects and little garbage
    threading.Thread(target=_die_with_parent, daemon=True).start()
    with suppress(Exception):  # the job that needs the module reports its fault
        preload()
    with suppress(EOFError, OSError):
        pipe.send(_READY)
        while True:
            report = execute(pipe.recv())
            with suppress(OSError, AttributeError):
                sys.stdout.flush()  # what a user's algorithm printed, since workers end by being killed
            pipe.send(report)


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
