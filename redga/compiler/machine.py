"""The processor that kernels are compiled for, and loading their object code. Needs LLVM, but not numba."""

import ctypes
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from llvmlite import binding as llvm

ENTRY_POINT = "redga_kernel"
_SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p)
_MATH_FUNCTIONS = ("exp", "expm1", "fmod", "log", "log1p", "pow")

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


def load(object_code: bytes) -> Callable[[int], int]:
    """The kernel's entry point. It takes the address of the arguments' block, and returns 0 on success."""
    if sys.platform == "win32":
        # A process may hold several C runtimes, whose results differ in the last digit. Take Python's.
        runtime = ctypes.CDLL("ucrtbase")
        for name in _MATH_FUNCTIONS:
            llvm.add_symbol(name, ctypes.cast(runtime[name], ctypes.c_void_p).value)
    machine = target_machine()
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(f'target triple = "{machine.triple}"'), machine)
    engine.add_object_file(llvm.ObjectFileRef.from_data(object_code))
    engine.finalize_object()
    _engines.append(engine)
    return _SIGNATURE(engine.get_function_address(ENTRY_POINT))
