"""A command writes its files whatever happens to standard output."""

import errno
import io
import os
import re
import subprocess
import sys

import pytest

from redga.cli.printing import outlasting_its_streams
from tests.support import K_OUT_OF_N, ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses a shell's redirections and /dev/full")

STORED = ROOT / "tests" / "data" / "format_2"
SMALL = ROOT / "tests" / "data" / "inputs" / "repaired.yaml"


def into_a_closed_pipe(folder, *arguments, redirection=""):
    """As after `| head`, without the race. Returns the status, and stderr less the warnings about the input."""
    reader, writer = os.pipe()
    os.close(reader)
    command = ["sh", "-c", f'exec "$@" {redirection}', "sh", sys.executable, "-m", "redga", *map(str, arguments)]
    with open(writer, "wb") as pipe:
        done = subprocess.run(command, cwd=folder, stdout=pipe, stderr=subprocess.PIPE, text=True, timeout=300)
    return done.returncode, re.sub(r"(?m)^warning: .*\n", "", done.stderr)


@pytest.mark.parametrize(
    ("arguments", "ending"),
    [
        (["solve", SMALL, "--report", "page.html"], "</html>"),
        (["front", SMALL, "--plot", "front.svg"], "</svg>"),
        (["check", STORED, "--out", "/dev/stdout", "--junit", "check.xml"], "</testsuite"),
    ],
    ids=["solve", "front", "check"],
)
def test_a_closed_pipe_costs_no_file_and_is_not_mentioned(tmp_path, arguments, ending):
    assert into_a_closed_pipe(tmp_path, *arguments) == (1, "")
    assert ending in (tmp_path / arguments[-1]).read_text("utf-8")[-30:]


@pytest.mark.parametrize(
    ("redirection", "outcome"),
    [(">/dev/full", (2, "error: output: No space left on device\n")), (">&-", (0, "")), (">&- 2>&-", (0, ""))],
)
def test_nor_does_a_full_disk_or_a_stream_that_was_never_open(tmp_path, redirection, outcome):
    assert into_a_closed_pipe(tmp_path, "check", STORED, "--junit", "check.xml", redirection=redirection) == outcome
    assert (tmp_path / "check.xml").stat().st_size


def test_a_command_keeps_its_own_status_when_stderr_is_lost_too(tmp_path):
    arguments = "solve", K_OUT_OF_N, "--limit", "weight=1", "--out", "answer.json"
    assert into_a_closed_pipe(tmp_path, *arguments, redirection="2>&1") == (3, "")
    assert "infeasible" in (tmp_path / "answer.json").read_text()


def test_endless_output_ends_with_its_reader():
    script = """
import itertools
from redga.cli.printing import emit_pieces, outlasting_its_streams
with outlasting_its_streams():
    emit_pieces(itertools.repeat("row"), None)
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            assert process.stdout.read(3) == b"row"
            process.stdout.close()
            assert process.wait(60) == 1
        finally:
            process.kill()


def test_what_windows_raises_for_a_closed_pipe_counts_as_one(tmp_path, monkeypatch):
    class Closed(io.TextIOWrapper):
        def write(self, text):
            raise OSError(errno.EINVAL, "Invalid argument")

    with Closed((tmp_path / "stream").open("wb")) as stream, monkeypatch.context() as windows:
        windows.setattr(sys, "stdout", stream)
        windows.setattr(sys, "platform", "win32")
        with pytest.raises(BrokenPipeError), outlasting_its_streams():
            print("lost")
