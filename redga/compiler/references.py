"""Named tuples and variables as numba types that are passed by address. `layout` says where their fields lie."""

from typing import NamedTuple

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.datamodel import DataModelManager
from numba.core.typing.templates import AttributeTemplate, Signature
from numba.extending import infer_getattr, lower_getattr_generic, lower_setattr_generic, models, register_model
from numba.np.numpy_support import as_dtype

from redga.compiler.layout import WORD_BYTES, Layout

WORD = ir.IntType(64)
ADDRESS = ir.IntType(8).as_pointer()


class TypedField(NamedTuple):
    offset: int
    type: types.Type


class ReferenceType(types.Type):  # type: ignore[misc]
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.mutable = layout.kind == "variables"
        self.fields = {field.name: TypedField(field.offset, _numba_type(field.layout)) for field in layout.fields}
        self._key = repr(layout)  # numba hashes types all the time, and a string remembers its hash
        super().__init__(layout.name)

    @property
    def key(self) -> str:
        return self._key


def _numba_type(layout: Layout) -> types.Type:
    if layout.kind in ("tuple", "variables"):
        return ReferenceType(layout)
    number = numba.from_dtype(np.dtype(layout.name))
    return types.Array(number, layout.dimensions, "C") if layout.kind == "array" else number


def _model(manager: DataModelManager, reference: ReferenceType) -> models.PrimitiveModel:
    return models.PrimitiveModel(manager, reference, ADDRESS)


class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = ReferenceType

    def generic_resolve(self, reference: ReferenceType, name: str) -> types.Type | None:
        return reference.fields[name].type if name in reference.fields else None


def _pointer(builder: ir.IRBuilder, address: ir.Value, offset: int, pointee: ir.Type) -> ir.Value:
    return builder.bitcast(builder.gep(address, [WORD(offset)], inbounds=True), pointee.as_pointer())


def read_field(
    context: BaseContext, builder: ir.IRBuilder, reference: ReferenceType, address: ir.Value, name: str
) -> ir.Value:
    offset, kind = reference.fields[name]

    def load(word: int, machine_type: ir.Type) -> ir.Value:
        value = builder.load(_pointer(builder, address, offset + WORD_BYTES * word, machine_type))
        if not reference.mutable:  # which lets LLVM move the load out of loops
            value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value

    if isinstance(kind, ReferenceType):
        return load(0, ADDRESS) if kind.mutable else builder.gep(address, [WORD(offset)], inbounds=True)
    if isinstance(kind, types.Array):
        data = load(0, context.get_data_type(kind.dtype).as_pointer())
        return array_value(context, builder, kind, data, [load(1 + axis, WORD) for axis in range(kind.ndim)])
    return context.data_model_manager[kind].from_data(builder, load(0, context.get_data_type(kind)))


def array_value(
    context: BaseContext, builder: ir.IRBuilder, kind: types.Array, data: ir.Value, shape: list[ir.Value]
) -> ir.Value:
    """numba's value for a C-contiguous array that nothing owns."""
    strides, items = [WORD(as_dtype(kind.dtype).itemsize)], shape[0]
    for extent in shape[:0:-1]:
        strides.insert(0, builder.mul(strides[0], extent))
        items = builder.mul(items, extent)
    members = {
        "nitems": items,
        "itemsize": strides[-1],
        "data": data,
        "shape": cgutils.pack_array(builder, shape),
        "strides": cgutils.pack_array(builder, strides),
    }
    return struct_value(context, builder, kind, members)


def struct_value(
    context: BaseContext, builder: ir.IRBuilder, kind: types.Type, members: dict[str, ir.Value]
) -> ir.Value:
    """Members that are not given are zero."""
    model = context.data_model_manager[kind]
    struct = model.get_value_type()(None)
    for name, member in members.items():
        struct = builder.insert_value(struct, member, model.get_field_position(name))
    return struct


def _write_field(
    context: BaseContext, builder: ir.IRBuilder, signature: Signature, values: list[ir.Value], name: str
) -> None:
    (reference, given_type), (address, given) = signature.args, values
    if not reference.mutable:
        raise TypeError(f"a kernel cannot assign to {reference.name}.{name}, which is a field of a tuple")
    offset, kind = reference.fields[name]
    value = context.cast(builder, given, given_type, kind)
    context.pack_value(builder, kind, value, _pointer(builder, address, offset, context.get_data_type(kind)))


register_model(ReferenceType)(_model)
infer_getattr(_Fields)
lower_getattr_generic(ReferenceType)(read_field)
lower_setattr_generic(ReferenceType)(_write_field)
