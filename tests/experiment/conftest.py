import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

from tests.support import redga, short_config, stored_trials


class Batch:
    """A batch long enough to disturb, and what it gives undisturbed."""

    def __init__(self, folder):
        self.config = short_config(folder, trials=300)
        redga("run", self.config, "--out", folder / "calm")
        self.expected = stored_trials(folder / "calm")

    @staticmethod
    def progress(out):
        """Grows as trials are stored."""
        with suppress(FileNotFoundError):
            return sum(
                path.stat().st_size for name in ("journal.jsonl", "trials.csv") for path in out.glob(f"*/*/{name}")
            )
        return 0


@pytest.fixture(scope="session")
def batch(tmp_path_factory):
    return Batch(tmp_path_factory.mktemp("batch"))


@pytest.fixture
def start():
    """Starts Python processes, each in its own group as in a shell, and ends any that a test leaves."""
    started = []

    def start_python(*arguments, **options):
        pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True, **options}
        started.append(psutil.Popen([sys.executable, *map(str, arguments)], start_new_session=True, **pipes))
        return started[-1]

    yield start_python
    for process in started:
        with suppress(psutil.NoSuchProcess):
            for member in [*process.children(recursive=True), process]:
                member.kill()
        process.communicate()


@pytest.fixture
def start_run(start):
    def run(*arguments, method="spawn", **options):
        return start(Path(__file__).with_name("faulty.py"), method, "run", *arguments, **options)

    return run
