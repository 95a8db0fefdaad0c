"""The two ways in which a proof is given up: out of time, or too large."""

import math
import time

from redga.model.errors import InputError


class OutOfTime(Exception):
    pass


class TooLarge(InputError):
    def __init__(self, cause: str) -> None:
        super().__init__(f"too large to prove: {cause}. `redga run` searches for the best design without a proof")


class Deadline:
    def __init__(self, seconds: float | None = None) -> None:
        self.end = math.inf if seconds is None else time.monotonic() + seconds

    @property
    def remaining(self) -> float:
        return max(0.0, self.end - time.monotonic())

    def check(self) -> None:
        if not self.remaining:
            raise OutOfTime
