"""How a kernel's arguments lie in memory.

numba passes a tuple as all of its scalars, seven or more for each array. With thirty arrays in play, that makes
every call slow to compile and to run. So the arguments are laid out once in a block of 64-bit words, and a named
tuple is passed as an address in that block. To the kernel's code it still reads as the tuple.
"""

import ctypes
import struct
from collections.abc import Iterable
from functools import cache
from typing import Any, Literal, NamedTuple, TypeVar, cast, get_type_hints

import numpy as np

Class = TypeVar("Class", bound=type)

WORD_BYTES = 8
_C_TYPES = {bool: ctypes.c_bool, int: ctypes.c_int64, float: ctypes.c_double}


class Field(NamedTuple):
    name: str
    offset: int  # in bytes
    layout: "Layout"


class Layout(NamedTuple):
    """A number is one word. An array is its address, then its shape. Variables are their address."""

    kind: Literal["number", "array", "tuple", "variables"]
    name: str  # of the numpy dtype, or of the class
    dimensions: int = 0
    fields: tuple[Field, ...] = ()
    with_rare: bool = False  # for the arguments as a whole: whether they lead to calls of `rare` functions


def variables(declared: Class) -> Class:
    """Turn a class of annotated bools, ints and floats into one whose instances a kernel may change.

    They start at zero.
    """
    fields = [(name, _C_TYPES[kind]) for name, kind in get_type_hints(declared).items()]
    namespace = {"_fields_": fields, "__doc__": declared.__doc__, "__module__": declared.__module__}
    return cast(Class, type(declared.__name__, (ctypes.Structure,), namespace))


def lay_out(arguments: tuple[object, ...]) -> tuple[Layout, list[int]]:
    """The arguments' layout, as one tuple, and the words of their block."""
    words: list[int] = []
    named = [(str(position), argument) for position, argument in enumerate(arguments)]
    return Layout("tuple", "arguments", fields=_append_fields(words, named)), words


def _append_fields(words: list[int], named: Iterable[tuple[str, object]]) -> tuple[Field, ...]:
    start = len(words)
    return tuple(Field(name, WORD_BYTES * (len(words) - start), _append(words, value)) for name, value in named)


def _append(words: list[int], value: object) -> Layout:
    if isinstance(value, np.ndarray) and value.flags.c_contiguous:
        words += [value.ctypes.data, *value.shape]
        return _array_layout(value.dtype, value.ndim)
    if isinstance(value, tuple) and hasattr(value, "_asdict"):
        return Layout("tuple", type(value).__name__, fields=_append_fields(words, value._asdict().items()))
    if isinstance(value, ctypes.Structure):
        words.append(ctypes.addressof(value))
        return _variables_layout(type(value))
    if isinstance(value, bool | np.bool_):
        return _append_number(words, struct.pack("?7x", value), "bool")
    if isinstance(value, int | np.integer):
        return _append_number(words, struct.pack("q", value), "int64")
    if isinstance(value, float):
        return _append_number(words, struct.pack("d", value), "float64")
    raise TypeError(f"a kernel cannot take this {type(value).__name__}; an array must be C-contiguous")


def _append_number(words: list[int], word: bytes, dtype: str) -> Layout:
    words += struct.unpack("Q", word)
    return Layout("number", dtype)


@cache  # a dtype's name is slow to get, and a proof binds its kernels many times
def _array_layout(dtype: np.dtype[Any], dimensions: int) -> Layout:
    return Layout("array", dtype.name, dimensions)


@cache
def _variables_layout(structure: type[ctypes.Structure]) -> Layout:
    fields = [
        Field(name, getattr(structure, name).offset, Layout("number", np.dtype(c_type).name))
        for name, c_type, *_ in structure._fields_
    ]
    return Layout("variables", structure.__name__, fields=tuple(fields))
