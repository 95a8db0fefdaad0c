"""The functions and constants that a kernel is made of, found by following the names in its code."""

import hashlib
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import TypeVar

import numpy as np

Function = TypeVar("Function", bound=Callable[..., object])

INLINED: set[Callable[..., object]] = set()
RARE: set[Callable[..., object]] = set()


def inline(function: Function) -> Function:
    """Have the function's body copied into each kernel function that calls it."""
    INLINED.add(function)
    return function


def rare(function: Function) -> Function:
    """Mark a function that returns nothing, and that most problems never call. It is compiled only on request."""
    RARE.add(function)
    return function


def functions_of(kernel: Callable[..., None]) -> list[FunctionType]:
    """The kernel and all that it calls, directly or not, in redga or in the kernel's own package."""
    assert isinstance(kernel, FunctionType)
    packages = {_package(__name__), _package(kernel.__module__)}
    found = [kernel]
    for function in found:
        for _, value in _globals_used(function):
            if isinstance(value, FunctionType) and _package(value.__module__) in packages and value not in found:
                found.append(value)
    return found


def fingerprint(kernel: Callable[..., None], circumstances: str) -> str:
    """Changes with the kernel's code, its constants or this package, and with no other edit."""
    digest = hashlib.sha256(circumstances.encode() + _compiler_source())
    for function in functions_of(kernel):
        values = [(name, _described(value)) for name, value in _globals_used(function)]
        integers = [name for name, kind in function.__annotations__.items() if kind is int]
        marks = function in INLINED, function in RARE
        digest.update(repr((_described(function.__code__), marks, integers, values)).encode())
    return digest.hexdigest()[:20]


@cache
def _compiler_source() -> bytes:
    return b"".join(source.read_bytes() for source in sorted(Path(__file__).parent.glob("*.py")))


def _package(module: str) -> str:
    return module.partition(".")[0]


def _globals_used(function: FunctionType) -> Iterator[tuple[str, object]]:
    """Both `name` and `module.name`."""
    names = function.__code__.co_names
    for name in names:
        value = function.__globals__.get(name)
        if isinstance(value, ModuleType):
            if _package(value.__name__) in (_package(__name__), _package(function.__module__)):
                yield from ((member, vars(value)[member]) for member in names if member in vars(value))
        elif value is not None:
            yield name, value


def _described(value: object) -> object:
    """The same in every process, and wherever the file lies."""
    if isinstance(value, CodeType):
        return value.co_code, value.co_names, value.co_varnames, [_described(item) for item in value.co_consts]
    if isinstance(value, FunctionType):
        return value.__module__, value.__qualname__
    if isinstance(value, np.ndarray):
        return value.dtype.name, value.tolist()
    return repr(value)
