"""From a kernel's Python to object code.

numba would optimise and assemble each function apart, and again inside every caller. Here it only infers types
and writes LLVM's intermediate code. All of that goes into one module, which is optimised once. This uses numba's
compiler classes, which is why pyproject.toml bounds its version.
"""

import gc
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from types import FunctionType

from llvmlite import binding as llvm
from llvmlite import ir
from numba import types
from numba.core import cgutils, compiler, typed_passes, untyped_passes
from numba.core.base import BaseContext
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_lock import global_compiler_lock
from numba.core.compiler_machinery import PassManager
from numba.core.errors import TypingError
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, Signature, infer, infer_global
from numba.extending import lower_builtin

from redga.compiler.intrinsics import INTRINSICS
from redga.compiler.layout import Layout
from redga.compiler.lowering import KernelLowering
from redga.compiler.machine import ENTRY_POINT, target_machine
from redga.compiler.references import ADDRESS, ReferenceType, read_field
from redga.compiler.sources import INLINED, RARE, functions_of

# numba's other passes serve closures, `with`, array expressions, parallel loops and reference counts.
_PASSES = (
    untyped_passes.TranslateByteCode,
    untyped_passes.FixupArgs,
    untyped_passes.GenericRewrites,
    untyped_passes.ReconstructSSA,
    typed_passes.NopythonTypeInference,
    typed_passes.PreLowerStripPhis,
    KernelLowering,
    typed_passes.NoPythonBackend,
)
# A cached kernel is loaded without numba, so it may call only the C library.
_RUNTIME_PREFIXES = ("numba_", "NRT_", "Py", "_Py")


class _Pipeline(compiler.CompilerBase):  # type: ignore[misc]
    def define_pipelines(self) -> list[PassManager]:
        manager = PassManager("kernel")
        for step in _PASSES:
            manager.add_pass(step)
        manager.finalize()
        return [manager]


class _Library(JITCodeLibrary):  # type: ignore[misc]
    """The functions of the kernel being compiled."""

    current: "_Library | None" = None

    def __init__(self, with_rare: bool) -> None:
        super().__init__(cpu_target.target_context.codegen(), "kernel")
        self.left_out = set() if with_rare else RARE
        self.results: dict[tuple[FunctionType, tuple[types.Type, ...]], compiler.CompileResult] = {}

    def add_llvm_module(self, module: llvm.ModuleRef) -> None:
        self._final_module.link_in(module)

    def compile(self, function: FunctionType, arguments: tuple[types.Type, ...]) -> compiler.CompileResult:
        if (function, arguments) not in self.results:
            flags = compiler.Flags()
            flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
            flags.nrt = False
            flags.error_model = "numpy"
            flags.forceinline = function in INLINED
            pipeline = _Pipeline(cpu_target.typing_context, cpu_target.target_context, self, arguments, None, flags, {})
            self.results[function, arguments] = pipeline.compile_extra(function)
        return self.results[function, arguments]

    def linked(self) -> llvm.ModuleRef:
        """The module, with numba's own functions that it calls."""
        for library in dict.fromkeys(self._linking_libraries):
            self._final_module.link_in(library._get_module_for_linking(), preserve=True)
        return self._final_module


def compile_kernel(kernel: Callable[..., None], layout: Layout) -> bytes:
    """Object code that defines ENTRY_POINT."""
    with global_compiler_lock, _without_collection(), _remembering_call_types():
        return _assemble(_translate(kernel, layout))


@contextmanager
def _without_collection() -> Iterator[None]:
    """numba makes millions of objects, and next to no garbage."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


@contextmanager
def _remembering_call_types() -> Iterator[None]:
    """numba would search all its overloads again for every `+` and index. The lock keeps this from other users."""
    search = types.Function.get_call_type
    known: dict[tuple[object, ...], Signature] = {}

    def remembered(
        function: types.Function, context: object, arguments: Sequence[types.Type], keywords: Mapping[str, object]
    ) -> Signature:
        if keywords:
            return search(function, context, arguments, keywords)
        key = (function, *arguments)
        if key not in known:
            known[key] = search(function, context, arguments, keywords)
        return known[key]

    types.Function.get_call_type = remembered
    try:
        yield
    finally:
        del types.Function.get_call_type  # it is inherited


def _translate(kernel: Callable[..., None], layout: Layout) -> llvm.ModuleRef:
    functions = functions_of(kernel)
    for function in functions:
        _declare(function)
    block = ReferenceType(layout)
    library = _Library.current = _Library(layout.with_rare)
    try:
        result = library.compile(functions[0], tuple(field.type for field in block.fields.values()))
    finally:
        _Library.current = None
    library.add_ir_module(_entry_point(result, block))
    return library.linked()


@cache
def _declare(function: FunctionType) -> None:
    """Teach numba to call a plain function, by compiling it into the current library or as an intrinsic."""
    intrinsic = INTRINSICS.get(function)

    def open_library() -> _Library:
        # numba remembers the declaration for the whole process, but only a kernel is linked with the function's code.
        if _Library.current is None:
            raise TypingError(f"{function.__name__} is part of a redga kernel, and numba.njit code cannot call it")
        return _Library.current

    def signature(_: AbstractTemplate, arguments: Sequence[types.Type], keywords: Mapping[str, object]) -> Signature:
        library = open_library()
        if keywords:
            raise TypeError(f"a kernel must pass the arguments of {function.__name__} by position")
        if intrinsic:
            return intrinsic.signature(*arguments)
        if function in library.left_out:
            return types.none(*arguments)
        return library.compile(function, _parameter_types(function, arguments)).signature

    def call(context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: Sequence[ir.Value]) -> ir.Value:
        if function in open_library().left_out:
            with builder.if_then(cgutils.true_bit):
                context.call_conv.return_exc(builder)
            return context.get_dummy_value()
        descriptor = open_library().compile(function, signature.args).fndesc
        return context.call_internal(builder, descriptor, signature, values)

    template = infer(type(function.__name__, (AbstractTemplate,), {"key": function, "generic": signature}))
    infer_global(function, types.Function(template))
    lower_builtin(function, types.VarArg(types.Any))(intrinsic.generate if intrinsic else call)


def _parameter_types(function: FunctionType, arguments: Sequence[types.Type]) -> tuple[types.Type, ...]:
    """A parameter declared `int` takes any narrower integer as 64 bits, so that one copy serves every caller."""
    kinds = [types.unliteral(argument) for argument in arguments]
    for position, name in enumerate(function.__code__.co_varnames[: len(kinds)]):
        is_narrow = isinstance(kinds[position], types.Integer) and kinds[position].bitwidth < 64
        if is_narrow and function.__annotations__.get(name) is int and function not in INLINED:
            kinds[position] = types.int64
    return tuple(kinds)


def _entry_point(kernel: compiler.CompileResult, block: ReferenceType) -> ir.Module:
    """A C function that reads the arguments from their block, calls the kernel, and returns whether it raised."""
    context = kernel.target_context
    module = context.create_module(ENTRY_POINT)
    function = ir.Function(module, ir.FunctionType(ir.IntType(32), [ADDRESS]), ENTRY_POINT)
    builder = ir.IRBuilder(function.append_basic_block())
    arguments = [read_field(context, builder, block, function.args[0], name) for name in block.fields]
    status, _ = context.call_internal_no_propagate(builder, kernel.fndesc, kernel.signature, arguments)
    builder.ret(builder.zext(status.is_error, ir.IntType(32)))
    return module


def _assemble(module: llvm.ModuleRef) -> bytes:
    # What is internal can be dropped once it is inlined, and need not keep numba's calling convention.
    for symbol in (*module.functions, *module.global_variables):
        if not symbol.is_declaration and symbol.name != ENTRY_POINT:
            symbol.linkage = "internal"
    machine = target_machine()
    # The loops are a few steps long. Vectorising or unswitching them adds compile time and no speed.
    tuning = llvm.create_pipeline_tuning_options(speed_level=1)
    tuning.loop_vectorization = tuning.loop_unrolling = False
    passes = llvm.create_pass_builder(machine, tuning)
    passes.getModulePassManager().run(module, passes)
    for function in module.functions:
        if function.is_declaration and function.name.startswith(_RUNTIME_PREFIXES):
            raise TypeError(f"a kernel cannot use numba's runtime, and this one calls {function.name}")
    return bytes(machine.emit_object(module))
