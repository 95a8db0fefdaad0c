"""Making sure that Ctrl-C, and a scheduler's SIGTERM, stop a command."""

import _thread
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_SECONDS_TO_LEAVE_A_FINALIZER = 0.05


@contextmanager
def terminating_as_interrupt() -> Iterator[None]:
    """SIGTERM, as from a job scheduler, then stops the run as tidily as Ctrl-C."""
    usual = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, usual)


@contextmanager
def no_interrupt_lost() -> Iterator[None]:
    """Python drops an exception that is raised inside a finalizer, even KeyboardInterrupt. Such a one is sent again."""
    usual = sys.unraisablehook

    def on_dropped(dropped: "sys.UnraisableHookArgs") -> None:
        if dropped.exc_type is not KeyboardInterrupt:
            usual(dropped)
            return
        timer = threading.Timer(_SECONDS_TO_LEAVE_A_FINALIZER, _interrupt_main_thread)
        timer.daemon = True
        timer.start()

    sys.unraisablehook = on_dropped
    try:
        yield
    finally:
        sys.unraisablehook = usual


def _interrupt_main_thread() -> None:
    # A shell's background job ignores SIGINT, so there the interrupt came from SIGTERM.
    number = signal.SIGTERM if signal.getsignal(signal.SIGINT) is signal.SIG_IGN else signal.SIGINT
    if hasattr(signal, "pthread_kill"):  # a real signal also ends a wait
        signal.pthread_kill(threading.main_thread().ident or 0, number)
    else:
        _thread.interrupt_main(number)
