"""Passing named tuples of arrays to kernels by reference.

numba passes a tuple as all of its scalars, seven or more for each array. With thirty arrays in play,
that makes every call slow to compile and to run. So a tuple is laid out once in a block of words, and
kernels get the block's address. To their code it still reads as the tuple.
"""

from typing import Any, NamedTuple

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import NativeValue, infer_getattr, lower_getattr_generic, models, register_model, unbox

_WORD = ir.IntType(64)


class Field(NamedTuple):
    offset: int
    type: Any


class ReferenceType(types.Type):  # type: ignore[misc]
    def __init__(self, value: Any) -> None:
        self.fields: dict[str, Field] = {}
        offset = 0
        for name, item in value._asdict().items():
            self.fields[name] = Field(offset, ReferenceType(item) if isinstance(item, tuple) else numba.typeof(item))
            offset += len(_words(item))
        super().__init__(type(value).__name__)

    @property
    def key(self) -> Any:
        return self.name, tuple(self.fields.items())


class Reference:
    """Keeps the tuple and its block alive for as long as a kernel may use them."""

    def __init__(self, value: tuple[Any, ...]) -> None:
        self.value = value
        self.block = np.array(_words(value), np.uint64)
        self.address = self.block.ctypes.data


def _words(item: Any) -> list[int]:
    if isinstance(item, np.ndarray):
        assert item.flags.c_contiguous
        return [item.ctypes.data, *item.shape]
    if isinstance(item, tuple):
        return [word for part in item for word in _words(part)]
    return [int(np.float64(item).view(np.uint64))] if isinstance(item, float) else [int(item)]


def _model(manager: Any, reference: ReferenceType) -> Any:
    return models.PrimitiveModel(manager, reference, _WORD.as_pointer())


def _unbox(reference: ReferenceType, value: Any, context: Any) -> Any:
    address = context.pyapi.object_getattr_string(value, "address")
    pointer = context.pyapi.long_as_voidptr(address)
    context.pyapi.decref(address)
    return NativeValue(context.builder.bitcast(pointer, _WORD.as_pointer()))


class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = ReferenceType

    def generic_resolve(self, reference: ReferenceType, name: str) -> Any:
        return reference.fields[name].type if name in reference.fields else None


def _read_field(context: Any, builder: Any, reference: ReferenceType, block: Any, name: str) -> Any:
    offset, kind = reference.fields[name]

    def word(index: int, machine_type: Any) -> Any:
        place = builder.bitcast(builder.gep(block, [_WORD(offset + index)], inbounds=True), machine_type.as_pointer())
        value = builder.load(place)
        # No kernel writes to the block, which lets LLVM move these loads out of loops.
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value

    if isinstance(kind, ReferenceType):
        return builder.gep(block, [_WORD(offset)], inbounds=True)
    if not isinstance(kind, types.Array):
        return (
            builder.trunc(word(0, _WORD), ir.IntType(1))
            if kind == types.boolean
            else word(0, context.get_value_type(kind))
        )
    item = context.get_data_type(kind.dtype)
    shape = [word(1 + axis, _WORD) for axis in range(kind.ndim)]
    strides = [_WORD(context.get_abi_sizeof(item))]
    for extent in shape[:0:-1]:
        strides.insert(0, builder.mul(strides[0], extent))
    array = context.make_array(kind)(context, builder)
    context.populate_array(
        array, data=word(0, item.as_pointer()), shape=shape, strides=strides, itemsize=strides[-1], meminfo=None
    )
    return array._getvalue()


register_model(ReferenceType)(_model)
unbox(ReferenceType)(_unbox)
infer_getattr(_Fields)
lower_getattr_generic(ReferenceType)(_read_field)
