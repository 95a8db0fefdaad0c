"""Progress on stderr: a bar on a terminal, and a line a minute elsewhere."""

import sys
import time
from typing import Any

_LOG_SECONDS = 60.0


class Progress:
    def __init__(self, quiet: bool = False) -> None:
        self.quiet = quiet
        self.bar: Any = None
        self.done = self.total = 0
        self.logged_at = time.monotonic()

    def start(self, missing: int, total: int) -> None:
        self.done, self.total = total - missing, total
        if self.quiet:
            return
        if self.done:
            self.note(f"{self.done} of {total} trials are already stored")
        if missing and sys.stderr.isatty():
            from tqdm import tqdm

            tqdm.monitor_interval = 0  # its thread would be unsafe to fork workers from
            self.bar = tqdm(total=total, initial=self.done, unit="trial", leave=False)

    def advance(self, trials: int) -> None:
        self.done += trials
        if self.bar is not None:
            self.bar.update(trials)
        elif not self.quiet and time.monotonic() - self.logged_at > _LOG_SECONDS:
            self.logged_at = time.monotonic()
            self.note(f"{self.done} of {self.total} trials done")

    def note(self, message: str) -> None:
        (print if self.bar is None else self.bar.write)(message, file=sys.stderr)
        sys.stderr.flush()

    def close(self) -> None:
        if self.bar is not None:
            self.bar.close()
