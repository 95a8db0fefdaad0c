import subprocess
import sys

import pytest

SIGNAL_IN_A_FINALIZER = """
import signal, sys, time
from redga.cli import main
from redga.cli.interrupts import terminating_as_interrupt

class Garbage:
    def __del__(self):
        signal.raise_signal(signal.Signals[sys.argv[1]])

@main.command()
def wait():
    with terminating_as_interrupt():
        Garbage()
        time.sleep(20)

signal.signal(signal.SIGINT, getattr(signal, sys.argv[2]))
main(["wait"])
"""


@pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
@pytest.mark.parametrize(
    ("name", "on_ctrl_c"),
    [("SIGINT", "default_int_handler"), ("SIGTERM", "default_int_handler"), ("SIGTERM", "SIG_IGN")],
)
def test_a_signal_that_lands_in_a_finalizer_still_stops_the_command(name, on_ctrl_c):
    command = [sys.executable, "-c", SIGNAL_IN_A_FINALIZER, name, on_ctrl_c]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stderr) == (130, "interrupted\n")
