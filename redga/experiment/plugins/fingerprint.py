"""A digest of an algorithm's source, by which its stored trials are told from those of an edited one.

A module's function stands for its whole file. One from a script or a notebook stands for the definitions and
values that it uses, since the rest of a script changes between runs: it holds the call that runs the experiment.
"""

import dis
import hashlib
import inspect
import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import fields, is_dataclass
from functools import partial
from pathlib import Path
from types import CodeType, FunctionType, MethodType, ModuleType

from redga.experiment.plugins.sources import LIBRARY_FOLDERS, digest_of, read_sources


def module_digest(function: object) -> str | None:
    """None unless the function is defined at the top of a module that can be imported."""
    if "<" in getattr(function, "__qualname__", "<") or isinstance(function, MethodType):
        return None
    return _files_digest(function.__module__)


def definitions_digest(function: object) -> str:
    return hashlib.sha256(repr(list(_describe(function, {}))).encode()).hexdigest()[:16]


def _files_digest(module: str) -> str | None:
    path = Path(getattr(sys.modules.get(module), "__file__", None) or "")
    if module == "__main__" or path.suffix != ".py" or not path.is_file():
        return None
    return digest_of(read_sources(path, module))


def _is_library(module: str) -> bool:
    path = Path(getattr(sys.modules.get(module), "__file__", None) or "")
    package = module.partition(".")[0]
    return package == "redga" or package in sys.stdlib_module_names or not LIBRARY_FOLDERS.isdisjoint(path.parts)


def _describe(value: object, seen: dict[int, object]) -> Iterator[str]:
    """Texts that change when the value does, and are the same in every process."""
    if value is None or isinstance(value, int | float | complex | str | bytes | range | Path):
        yield repr(value)
        return
    if id(value) in seen:
        return
    seen[id(value)] = value  # held, so that its id is not used again
    if isinstance(value, ModuleType):
        yield value.__name__ if _is_library(value.__name__) else str(_files_digest(value.__name__))
    elif isinstance(value, set | frozenset):
        yield from sorted(repr(list(_describe(member, {}))) for member in value)
    elif isinstance(value, FunctionType | type) and _is_library(value.__module__ or ""):
        yield value.__qualname__
    elif hasattr(type(value), "__array__"):  # numpy's and pandas'
        import numpy as np

        yield repr(np.asarray(value).tolist())
    else:
        for part in _parts_of(value):
            yield from _describe(part, seen)


def _parts_of(value: object) -> list[object]:
    if isinstance(value, Mapping):
        return list(value.items())
    if isinstance(value, list | tuple):
        return [len(value), *value]
    if isinstance(value, FunctionType):
        return _parts_of_function(value)
    if isinstance(value, partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, property):
        return [value.fget, value.fset]
    if isinstance(value, type):
        members = {
            name: member for name, member in vars(value).items() if not name.startswith("__") or callable(member)
        }
        return [value.__bases__, members]
    if hasattr(value, "__wrapped__"):  # cached, compiled or a static method
        return [value.__wrapped__]
    if is_dataclass(value):
        return [type(value), [getattr(value, field.name) for field in fields(value)]]
    if type(value).__module__.partition(".")[0] in sys.stdlib_module_names:
        return [re.sub(r" at 0x\w+", "", repr(value))]
    return [type(value), getattr(value, "__dict__", None)]


def _parts_of_function(function: FunctionType) -> list[object]:
    enclosed = []
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # a variable that is not yet set
            enclosed.append(cell.cell_contents)
    bound = [enclosed, function.__defaults__, function.__kwdefaults__]
    if digest := module_digest(function):
        return [function.__qualname__, digest, *bound]
    instructions = list(_instructions(function.__code__))
    names = sorted({step.argval for step in instructions if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")})
    used = {name: function.__globals__[name] for name in names if name in function.__globals__}
    try:
        text: object = inspect.getsource(function.__code__)
    except OSError:  # typed at a prompt
        text = [(step.opname, step.argval) for step in instructions]
    return [text, used, *bound]


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    """With those of the functions defined inside it."""
    for step in dis.get_instructions(code):
        if isinstance(step.argval, CodeType):
            yield from _instructions(step.argval)
        else:
            yield step
