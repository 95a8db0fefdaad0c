"""How the kernels are compiled.

A kernel is one loop and the small functions that it calls. numba would optimise and assemble each of those
apart, and again inside every caller. Here they all go into one library, which is optimised once. With
`references`, that cuts the first compile to a third. Both use numba's compiler classes, which is why
pyproject.toml bounds its version.

Kernels allocate nothing: Python hands them every buffer, so they can go without reference counting.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import numba
from numba import types
from numba.core import compiler
from numba.core.caching import FunctionCache
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, infer, infer_global
from numba.extending import lower_builtin

from redga.model import arithmetic

Function = TypeVar("Function", bound=Callable[..., Any])
Kernel = Callable[..., None]

# The loops are a few steps long. Vectorising or unswitching them adds compile time and no speed.
_TUNING = {"LOOP_VECTORIZE": False, "OPT": type(numba.config.OPT)(1)}


class _Library:
    """The functions of the kernel being compiled."""

    current: "_Library"

    def __init__(self) -> None:
        self.code = cpu_target.target_context.codegen().create_library("redga")
        self.compiled: dict[Any, Any] = {}

    def compile(self, function: Callable[..., Any], arguments: tuple[Any, ...], inlined: bool) -> Any:
        if (function, arguments) not in self.compiled:
            flags = compiler.Flags()
            flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
            flags.nrt, flags.error_model, flags.forceinline = False, "numpy", inlined
            self.compiled[function, arguments] = compiler.compile_extra(
                cpu_target.typing_context, cpu_target.target_context, function, arguments, None, flags, {}, self.code
            )
        return self.compiled[function, arguments]


def _register(function: Function, inlined: bool) -> Function:
    def signature(_: Any, arguments: tuple[Any, ...], keywords: Any) -> Any:
        return _Library.current.compile(function, tuple(map(types.unliteral, arguments)), inlined).signature

    def call(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        library = _Library.current
        if context.active_code_library is not library.code:
            context.add_linking_libs([library.code])
        descriptor = library.compile(function, signature.args, inlined).fndesc
        return context.call_internal(builder, descriptor, signature, values)

    template = infer(type(function.__name__, (AbstractTemplate,), {"key": function, "generic": signature}))
    infer_global(function, types.Function(template))
    lower_builtin(function, types.VarArg(types.Any))(call)
    return function


def inline(function: Function) -> Function:
    """Mark a small or hot part of a kernel. It stays callable as plain Python."""
    return _register(function, inlined=True)


def routine(function: Function) -> Function:
    """Mark a large part of a kernel, or one that seldom runs."""
    return _register(function, inlined=False)


for _small in (arithmetic.with_tolerance, arithmetic.is_better, arithmetic.accumulate, arithmetic.hazard_of):
    inline(_small)
for _large in (arithmetic.k_out_of_n, arithmetic.network, arithmetic.power, arithmetic.operate, arithmetic.run_steps):
    routine(_large)


@contextmanager
def _configured(cache_folder: Path | None) -> Iterator[None]:
    settings = {**_TUNING, "CACHE_DIR": str(cache_folder or "")}
    with global_compiler_lock:
        usual = {name: getattr(numba.config, name) for name in settings}
        vars(numba.config).update(settings)
        try:
            yield
        finally:
            vars(numba.config).update(usual)


def compile_kernel(loop: Kernel, signature: tuple[Any, ...], cache_folder: Path | None) -> Kernel:
    """Also saves the machine code in the folder, if given."""
    with _configured(cache_folder):
        _Library.current = _Library()
        # Without the GIL, a timer or a dying parent can still be heard during a long trial.
        jit = numba.njit(cache=cache_folder is not None, nogil=True, _nrt=False, error_model="numpy")
        kernel: Kernel = jit(loop).compile(signature)
    return kernel


def load_kernel(loop: Kernel, signature: tuple[Any, ...], cache_folder: Path) -> Kernel | None:
    """None if the folder has no machine code for this processor.

    numba's usual way first imports all that it can compile, which takes longer than a short run's trials.
    """
    with _configured(cache_folder):
        saved = FunctionCache(loop)._load_overload(signature, cpu_target.target_context)
    return saved.entry_point if saved else None
