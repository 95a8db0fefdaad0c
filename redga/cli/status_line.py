"""A line on a terminal that says how a long step is going."""

import shutil
import sys
import threading
import time
from collections.abc import Callable

_DELAY, _INTERVAL = 1.0, 0.2


class StatusLine:
    """While its `with` block lasts more than a second, it shows `describe()` on stderr, if that is a terminal."""

    def __init__(self, describe: Callable[[], str]) -> None:
        self.describe = describe
        self.finished = threading.Event()
        self.thread = threading.Thread(target=self._show, daemon=True)

    def __enter__(self) -> None:
        if sys.stderr.isatty():
            self.thread.start()

    def __exit__(self, *exception: object) -> None:
        self.finished.set()
        if self.thread.is_alive():
            self.thread.join()

    def _show(self) -> None:
        started, pause, shown = time.monotonic(), _DELAY, 0
        while not self.finished.wait(pause):
            text = f"{time.monotonic() - started:.0f} s, {self.describe()}"[: shutil.get_terminal_size().columns - 1]
            _overwrite(text.ljust(shown))
            pause, shown = _INTERVAL, len(text)
        if shown:
            _overwrite(" " * (shown + 2))  # and the ^C that the terminal may have echoed


def _overwrite(text: str) -> None:
    sys.stderr.write(f"\r{text}\r")
    sys.stderr.flush()
