"""The system's monotonic clock, in a form that a kernel can read without the GIL."""

import ctypes
import sys
import time
from typing import Any, NamedTuple

import numpy as np

from redga.compiler.vectors import call_native
from redga.ga.arrays import Floats, Ints


class Clock(NamedTuple):
    # A C function and its arguments, one of which is the address of `reading`.
    function: int
    first_argument: int
    second_argument: int
    reading: Ints
    units: Floats  # in seconds, for each word of the reading


def new_clock() -> Clock:
    reading = np.zeros(2, np.int64)
    if sys.platform == "win32":
        system, ticks_a_second = ctypes.windll.kernel32, ctypes.c_int64()
        system.QueryPerformanceFrequency(ctypes.byref(ticks_a_second))
        units = np.array([1 / ticks_a_second.value, 0.0])
        return Clock(_address(system.QueryPerformanceCounter), reading.ctypes.data, 0, reading, units)
    function = _address(ctypes.CDLL(None).clock_gettime)
    return Clock(function, time.CLOCK_MONOTONIC, reading.ctypes.data, reading, np.array([1.0, 1e-9]))


def _address(function: Any) -> int:
    return ctypes.cast(function, ctypes.c_void_p).value or 0


def now(clock: Clock) -> float:
    """In seconds, from an arbitrary start."""
    call_native(clock.function, clock.first_argument, clock.second_argument)
    seconds: float = clock.reading[0] * clock.units[0] + clock.reading[1] * clock.units[1]
    return seconds
