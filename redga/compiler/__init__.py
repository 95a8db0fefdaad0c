"""Compiles plain Python functions to machine code, with numba. Knows nothing of reliability.

    @variables
    class Sum:
        total: float

    def add_up(values: NDArray[np.float64], result: Sum) -> None:
        for value in values:
            result.total += value

    run = compiled(add_up, values, Sum(), title="the adder")
    run()

A *kernel* is such a function together with the plain functions that it calls, which need no mark. It keeps to
the Python that numba compiles, passes arguments by position, and allocates nothing: it is handed every buffer.

- `compiled` binds a kernel to its arguments.
- `inline` marks a small function on a hot path.
- `rare` marks a function that few problems need, so that the others do not wait for it to compile.
- `variables` makes a class of numbers that a kernel may change.
- `redga.compiler.vectors` has a few steps that become vector instructions.

With NUMBA_DISABLE_JIT=1, kernels run as the plain Python that they are.
"""

from redga.compiler.kernel import compiled
from redga.compiler.layout import variables
from redga.compiler.sources import inline, rare

__all__ = ["compiled", "inline", "rare", "variables"]
