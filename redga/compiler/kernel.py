"""Binding a kernel to its arguments. numba is imported only when there is something to compile."""

import os
from collections.abc import Callable
from functools import cache, partial

import numpy as np

from redga.compiler.layout import Layout, lay_out


def compiled(
    kernel: Callable[..., None], *arguments: object, title: str, with_rare: bool = False
) -> Callable[[], None]:
    """`kernel(*arguments)` as machine code, to be called any number of times. It releases the GIL.

    An argument is a bool, an int, a float, a C-contiguous array, an instance of a `variables` class, or a named
    tuple of these. Arrays and variables are shared with the caller, and carry the results.

    The code is compiled once for each set of argument types, and kept between runs. `title`, such as
    "the paper GA", names it in the line that says so on stderr. Without `with_rare`, the functions that are marked
    `rare` are left out, and calling one is an error.
    """
    if _is_jit_disabled():
        return partial(_interpret, kernel, arguments)
    layout, words = lay_out(arguments)
    return _Call(_entry_point(kernel, layout._replace(with_rare=with_rare), title), arguments, words)


def _is_jit_disabled() -> bool:
    """As numba reads it: any whole number but 0. A word, such as false, leaves compiling on."""
    try:
        return int(os.environ.get("NUMBA_DISABLE_JIT", "0")) != 0
    except ValueError:
        return False


def _interpret(kernel: Callable[..., None], arguments: tuple[object, ...]) -> None:
    with np.errstate(all="ignore"):  # machine code wraps and overflows in silence
        kernel(*arguments)


@cache
def _entry_point(kernel: Callable[..., None], layout: Layout, title: str) -> Callable[[int], int]:
    from redga.compiler.cache import object_code
    from redga.compiler.machine import load

    return load(object_code(kernel, layout, title), title)


class _Call:
    def __init__(self, entry_point: Callable[[int], int], arguments: tuple[object, ...], words: list[int]) -> None:
        self.entry_point = entry_point
        self.arguments = arguments  # the block points into these, so they must live as long
        self.block = np.array(words, np.uint64)
        self.address = self.block.ctypes.data

    def __call__(self) -> None:
        if self.entry_point(self.address):
            raise RuntimeError("a kernel raised an exception; set NUMBA_DISABLE_JIT=1 to see it")
