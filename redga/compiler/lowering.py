"""Shorter ways from numba's typed code to LLVM's, for what kernels do most.

Compile time goes with the number of instructions written. To index an array or step through a range, numba
writes dozens, which LLVM then folds to these few.
"""

from collections.abc import Sequence

from llvmlite import ir
from numba import types
from numba.core import cgutils, lowering, typed_passes
from numba.core import ir as numba_ir
from numba.core.compiler_machinery import register_pass
from numba.core.typing.templates import Signature

from redga.compiler.references import WORD, array_value, struct_value


def _index_types(array: types.Type, index: types.Type) -> Sequence[types.Integer]:
    """Empty unless this picks an item or a row of a C-contiguous array, by whole numbers."""
    kinds = list(index) if isinstance(index, types.BaseTuple) else [index]
    is_plain = isinstance(array, types.Array) and array.layout == "C"
    is_plain = is_plain and isinstance(array.dtype, types.Number | types.Boolean)
    return kinds if is_plain and all(isinstance(kind, types.Integer) for kind in kinds) else []


class _Lower(lowering.Lower):  # type: ignore[misc]
    def lower_getitem(
        self, result: types.Type, expression: object, array: numba_ir.Var, index: numba_ir.Var, signature: Signature
    ) -> ir.Value:
        kind = self.typeof(array.name)
        used = len(_index_types(kind, self.typeof(index.name)))
        if not used:
            return super().lower_getitem(result, expression, array, index, signature)
        pointer = self._pointer(array, index)
        if used < kind.ndim:
            value = self._row(array, pointer, used)
        else:
            value = self.context.unpack_value(self.builder, kind.dtype, pointer)
        return self.context.cast(self.builder, value, signature.return_type, result)

    def lower_setitem(self, array: numba_ir.Var, index: numba_ir.Var, item: numba_ir.Var, signature: Signature) -> None:
        kind = self.typeof(array.name)
        used = len(_index_types(kind, self.typeof(index.name)))
        if not used or used < kind.ndim:
            super().lower_setitem(array, index, item, signature)
            return
        value = self.context.cast(self.builder, self.loadvar(item.name), self.typeof(item.name), kind.dtype)
        self.context.pack_value(self.builder, kind.dtype, value, self._pointer(array, index))

    def lower_expr(self, result: types.Type, expression: numba_ir.Expr) -> ir.Value:
        if self._is_unit_range(expression):
            return self._range(result, expression.args)
        if expression.op == "getiter" and self._is(expression.value, types.RangeType):
            definitions = self.func_ir._definitions[expression.value.name]
            if all(map(self._is_unit_range, definitions)):
                return self._counter(result, expression.value)
        if expression.op == "iternext" and self._is(expression.value, types.RangeIteratorType):
            return self._next(result, expression.value)
        return super().lower_expr(result, expression)

    def _is(self, variable: numba_ir.Var, kind: type) -> bool:
        return isinstance(self.typeof(variable.name), kind)

    def _is_unit_range(self, expression: object) -> bool:
        """Whether it calls `range` without a step."""
        if not isinstance(expression, numba_ir.Expr) or expression.op != "call" or expression.vararg:
            return False
        return getattr(self.typeof(expression.func.name), "typing_key", None) is range and len(expression.args) < 3

    def _range(self, kind: types.RangeType, arguments: Sequence[numba_ir.Var]) -> ir.Value:
        """With a step of 1."""
        *start, stop = (self._cast_var(argument, kind.dtype) for argument in arguments)
        members = {"start": start[0] if start else stop.type(0), "stop": stop, "step": stop.type(1)}
        return struct_value(self.context, self.builder, kind, members)

    def _counter(self, kind: types.RangeIteratorType, span: numba_ir.Var) -> ir.Value:
        """The iterator of a range with a step of 1."""
        start, stop = self._member(span, "start"), self._member(span, "stop")
        members = {
            "iter": cgutils.alloca_once_value(self.builder, start),
            "stop": stop,
            "step": stop.type(1),
            "count": cgutils.alloca_once_value(self.builder, self.builder.sub(stop, start)),
        }
        return struct_value(self.context, self.builder, kind, members)

    def _next(self, kind: types.Pair, counter: numba_ir.Var) -> ir.Value:
        """A range's next value, and whether it has one. The counts may run past the end, since the loop then stops."""
        builder, next_value, remaining = self.builder, self._member(counter, "iter"), self._member(counter, "count")
        value, count = builder.load(next_value), builder.load(remaining)
        builder.store(builder.add(value, self._member(counter, "step"), flags=["nsw"]), next_value)
        builder.store(builder.sub(count, count.type(1), flags=["nsw"]), remaining)
        members = {"first": value, "second": builder.icmp_signed(">", count, count.type(0))}
        return struct_value(self.context, builder, kind, members)

    def _member(self, struct: numba_ir.Var, name: str, *axis: int) -> ir.Value:
        position = self.context.data_model_manager[self.typeof(struct.name)].get_field_position(name)
        return self.builder.extract_value(self.loadvar(struct.name), [position, *axis])

    def _pointer(self, array: numba_ir.Var, index: numba_ir.Var) -> ir.Value:
        """To the item, or to the first item of the row."""
        builder, kind, index_type = self.builder, self.typeof(array.name), self.typeof(index.name)
        given, kinds = self.loadvar(index.name), _index_types(kind, index_type)
        offset = None
        for axis in range(kind.ndim):
            extent = self._member(array, "shape", axis)
            offset = offset and builder.mul(offset, extent, flags=["nsw"])
            if axis < len(kinds):
                place = builder.extract_value(given, axis) if isinstance(index_type, types.BaseTuple) else given
                place = self._from_start(place, kinds[axis], extent)
                offset = builder.add(offset, place, flags=["nsw"]) if offset else place
        return builder.gep(self._member(array, "data"), [offset], inbounds=True)

    def _from_start(self, place: ir.Value, kind: types.Integer, extent: ir.Value) -> ir.Value:
        """A negative index counts from the end."""
        builder = self.builder
        if not kind.signed:
            return builder.zext(place, WORD)
        place = builder.sext(place, WORD)
        return builder.select(builder.icmp_signed("<", place, WORD(0)), builder.add(place, extent), place)

    def _row(self, array: numba_ir.Var, pointer: ir.Value, used: int) -> ir.Value:
        kind = self.typeof(array.name)
        shape = [self._member(array, "shape", axis) for axis in range(used, kind.ndim)]
        return array_value(self.context, self.builder, kind.copy(ndim=len(shape)), pointer, shape)


@register_pass(mutates_CFG=True, analysis_only=False)
class KernelLowering(typed_passes.NativeLowering):  # type: ignore[misc]
    _name = "redga_lowering"
    lowering_class = _Lower
