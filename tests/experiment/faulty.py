"""The command line, under a chosen start method and with one trial made to fail. Run as a script."""

import multiprocessing
import os
import signal
import sys

from redga.cli import main
from redga.experiment import jobs

real_record = jobs.trial_record


def record(case, trial, *results):
    if (case.name, trial) == ("weight=170", 2):
        if os.environ["FAULT"] == "raise":
            raise ZeroDivisionError("planted")
        os.kill(os.getpid(), signal.SIGKILL)
    return real_record(case, trial, *results)


# Spawned workers import this file too.
if "FAULT" in os.environ:
    jobs.trial_record = record

if __name__ == "__main__":
    multiprocessing.set_start_method(sys.argv.pop(1))
    main()
