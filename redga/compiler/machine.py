"""The processor that kernels are compiled for, and loading their object code. Needs LLVM, but not numba."""

import ctypes
import errno
import os
import sys
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import NamedTuple

from llvmlite import binding as llvm

from redga.compiler.symbols import imported_symbols

ENTRY_POINT = "redga_kernel"
_SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p)

# An engine owns the memory that its code runs in.
_engines: list[llvm.ExecutionEngine] = []


class Processor(NamedTuple):
    triple: str
    name: str
    features: str


def processor() -> Processor:
    """This one, unless NUMBA_CPU_NAME or NUMBA_CPU_FEATURES names another."""
    name = os.environ.get("NUMBA_CPU_NAME") or llvm.get_host_cpu_name()
    features = ""
    if name != "generic":
        with suppress(RuntimeError):  # LLVM cannot tell on every system
            features = llvm.get_host_cpu_features().flatten()
    return Processor(llvm.get_process_triple(), name, os.environ.get("NUMBA_CPU_FEATURES", features))


def target_machine() -> llvm.TargetMachine:
    """Set up as numba sets up its own."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    triple, name, features = processor()
    target = llvm.Target.from_triple(triple)
    relocation = {"x86": "static", "ppc": "pic"}.get(target.name[:3], "default")
    return target.create_target_machine(name, features, opt=1, reloc=relocation, codemodel="jitdefault", jit=True)


def load(object_code: bytes, title: str) -> Callable[[int], int]:
    """The kernel's entry point. It takes the address of the arguments' block, and returns 0 on success."""
    machine = target_machine()
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(f'target triple = "{machine.triple}"'), machine)
    imported = imported_symbols(object_code)
    if sys.platform == "win32":
        # A process may hold several C runtimes, whose results differ in the last digit. Take Python's.
        _take_from(ctypes.CDLL("ucrtbase"), imported)
    # LLVM would leave a null address for these, or end the process.
    if missing := [name for name in imported if not llvm.address_of_symbol(name)]:
        cause = f"needs {', '.join(missing)}, which this system's C library lacks"
        raise OSError(errno.ENOEXEC, f"{cause}; set NUMBA_DISABLE_JIT=1 to run it as plain Python", title)
    engine.add_object_file(llvm.ObjectFileRef.from_data(object_code))
    engine.finalize_object()
    _engines.append(engine)
    return _SIGNATURE(engine.get_function_address(ENTRY_POINT))


def _take_from(library: ctypes.CDLL, names: Iterable[str]) -> None:
    for name in names:
        with suppress(AttributeError):
            llvm.add_symbol(name, ctypes.cast(library[name], ctypes.c_void_p).value)
