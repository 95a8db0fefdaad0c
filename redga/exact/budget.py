"""The two ways in which a proof is given up: out of time, or too large."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from redga.model.errors import InputError


class OutOfTime(Exception):
    pass


class TooLarge(InputError):
    def __init__(self, cause: str, advice: str = "") -> None:
        advice = advice or "`redga solve --time-limit` gives a good design and a bound, and `redga run` a search"
        super().__init__(f"too large to prove: {cause}. {advice}")
        self.cause = cause


class TooManyTies(TooLarge):
    """Prices do not tell a subsystem's fillings apart. Dominance still may."""

    def __init__(self, subsystem: str) -> None:
        super().__init__(f"subsystem {subsystem} has too many fillings that are nearly as good")


class Deadline:
    """`watcher` is called at every check, which is many times a second.

    A proof that is not `patient` ends with TooLarge rather than begin a search that it expects to take minutes.
    """

    def __init__(
        self, seconds: float | None = None, watcher: Callable[[], None] | None = None, patient: bool = True
    ) -> None:
        self.end = math.inf if seconds is None else time.monotonic() + seconds
        self.watcher = watcher
        self.patient = patient
        # How far a front has come, for whoever watches: in its sweep, and in its latest enumeration.
        self.stage = self.detail = ""

    @property
    def remaining(self) -> float:
        return max(0.0, self.end - time.monotonic())

    @contextmanager
    def paused(self) -> Iterator[None]:
        """While a kernel is bound, since its first compile is no part of any proof."""
        started = time.monotonic()
        yield
        self.end += time.monotonic() - started

    def check(self) -> None:
        if self.watcher:
            self.watcher()
        if not self.remaining:
            raise OutOfTime
