import os
import signal

from hypothesis import HealthCheck, settings

pytest_plugins = ["tests.stored"]

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# Tables follow COLUMNS, which the readline library exports behind Python's back.
os.environ["COLUMNS"] = ""

# A shell's background job ignores Ctrl-C, and so would every process that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)
