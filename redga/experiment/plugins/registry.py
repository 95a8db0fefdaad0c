"""The algorithms that users have registered, and each in a form that can be sent to a worker."""

import importlib
import os
import pickle
import threading
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple, TypeVar

from redga.experiment.plugins.fingerprint import definitions_digest, module_digest
from redga.experiment.plugins.sources import Source, digest_of, read_sources, serve_imports, serving_imports
from redga.ga.settings import ALGORITHM_VERSIONS
from redga.model.errors import InputError, suggestion

ENTRY_POINTS = "redga.algorithms"

Search = Callable[..., object]
Decorated = TypeVar("Decorated", bound=Search)

_PACKAGE = str(Path(__file__).parents[2])


class _Registration(NamedTuple):
    name: str
    version: int | str
    function: Search
    digest: str | None  # of its module as it was imported


_registrations: list[_Registration] = []
_loading = threading.RLock()


def algorithm(name: str, version: int | str = 1) -> Callable[[Decorated], Decorated]:
    """Register the decorated function as a search that a config can name in `ga.algorithm`.

    The function is called once for each trial, as `function(task, rng, **options)`: a `redga.Task`, a numpy
    Generator seeded for the trial, and the config's `ga.options`. What it returns is ignored. The trial's
    result is the best feasible design that it passed to `task.evaluate`.

    Args:
        name: Any but that of a built-in algorithm.
        version: Stored with the trials. A batch is extended only by the same version and the same source, so
            raise it when something else changes the results, such as a data file or a library.

    Raises:
        InputError: If the name is taken, or the name or version is of the wrong type.
    """
    if not isinstance(name, str) or not name or name != name.strip() or not name.isprintable():
        raise InputError('an algorithm needs a name, as in @redga.algorithm("my_search", version=1)')
    if name in ALGORITHM_VERSIONS:
        raise InputError(f"{name!r} is a built-in algorithm; give yours another name")
    if not isinstance(version, int | str):
        raise InputError(f"the version of {name!r} must be a whole number or text, not {version!r}")

    def register(function: Decorated) -> Decorated:
        _registrations.append(_Registration(name, version, function, module_digest(function)))
        return function

    return register


@dataclass(frozen=True)
class UserAlgorithm:
    name: str
    version: int | str
    digest: str
    code: tuple[Source, ...] | bytes = field(repr=False)  # a plugin's text, or the pickled function

    def load(self) -> Search:
        """The function, in a worker."""
        with _loading:
            return _load(self)


class Found(NamedTuple):
    algorithm: UserAlgorithm
    function: Search


class Registry:
    """What one run may name: its plugins' algorithms, then those of this process, then installed ones."""

    def __init__(self, plugins: Sequence[Path] = ()) -> None:
        self.found: dict[str, Found] = {}
        self.modules: dict[str, Source] = {}
        for path in {path.absolute(): path for path in plugins}.values():
            self._add_plugin(path)

    def find(self, name: str) -> Found:
        if name not in self.found:
            if name not in _registered():
                _load_entry_points(name)
            if name not in _registered():
                known = [*ALGORITHM_VERSIONS, *self.found, *_registered()]
                hint = suggestion(name, known) if len(known) > len(ALGORITHM_VERSIONS) else ""
                cause = "must be 'paper' or 'memetic', or one of your own from --plugin FILE or an installed package"
                raise InputError(f"unknown algorithm {name!r}: {cause}{hint}")
            self.found[name] = _pickled(_registered()[name])
        return self.found[name]

    def _add_plugin(self, path: Path) -> None:
        sources = read_sources(path, f"_redga_plugin_{len(self.modules)}")
        for source in sources:
            if self.modules.setdefault(source.module, source).text != source.text:
                raise InputError(f"{path}: another plugin imports a different module named {source.module!r}")
        with _loading, serving_imports(sources), _importing(str(path)):
            registrations = _run_plugin(sources)
        if not registrations:
            raise InputError(f'{path}: registers no algorithm; put @redga.algorithm("name") above the function')
        digest = digest_of(sources)
        for name, version, function, _ in registrations:
            if name in self.found:
                raise InputError(f"{path}: two algorithms have the name {name!r}")
            self.found[name] = Found(UserAlgorithm(name, version, digest, sources), function)


def _registered() -> Mapping[str, _Registration]:
    """The latest of each name, since a notebook's cell may be run again."""
    return {registration.name: registration for registration in _registrations}


def _run_plugin(sources: Sequence[Source]) -> list[_Registration]:
    """Its registrations are kept from later runs in this process, which may not name the plugin."""
    earlier = len(_registrations)
    try:
        importlib.import_module(sources[0].module)
        return _registrations[earlier:]
    finally:
        del _registrations[earlier:]


def _load_entry_points(name: str) -> None:
    """The one of this name, or else all, since one module may register several algorithms."""
    from importlib.metadata import entry_points

    installed = entry_points(group=ENTRY_POINTS)
    if name not in installed.names:
        for entry in installed:
            with suppress(Exception):  # a broken package that is not the one asked for
                entry.load()
        return
    entries = {entry.value: entry for entry in installed.select(name=name)}
    if len(entries) > 1:
        raise InputError(f"several installed packages have an algorithm {name!r}: {', '.join(entries)}")
    origin = f"the entry point {installed[name].value}"
    with _importing(origin):
        installed[name].load()
    if name not in _registered():
        raise InputError(f"{origin} does not register {name!r}; put @redga.algorithm({name!r}) above the function")


def _pickled(registration: _Registration) -> Found:
    """A module's function is pickled by name, and any other with its code."""
    import cloudpickle

    name, version, function, digest = registration
    try:
        code = cloudpickle.dumps(function)
    except Exception as error:
        raise InputError(f"{name!r} cannot be sent to the workers ({error}); make it a plugin file") from None
    return Found(UserAlgorithm(name, version, digest or definitions_digest(function), code), function)


@lru_cache(maxsize=1)
def _load(wanted: UserAlgorithm) -> Search:
    with _importing(f"the algorithm {wanted.name!r}, on a worker"):
        if not isinstance(wanted.code, bytes):
            serve_imports(wanted.code)
            return {found.name: found.function for found in _run_plugin(wanted.code)}[wanted.name]
        function: Search = pickle.loads(wanted.code)
    if any(found.function is function and found.digest not in (None, wanted.digest) for found in _registrations):
        raise InputError(f"a worker has other source for {wanted.name!r}; install the same, and restart it")
    return function


@contextmanager
def _importing(origin: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None
    except (Exception, SystemExit) as error:
        raise InputError(f"{origin}: cannot be loaded:\n{users_traceback(error)}") from None


def users_traceback(error: BaseException) -> str:
    """As Python prints it, without the frames of redga and of the import system."""
    report = traceback.TracebackException.from_exception(error)
    machinery = (_PACKAGE + os.sep, "<frozen importlib", str(Path(importlib.__file__).parent))
    report.stack[:] = [frame for frame in report.stack if not frame.filename.startswith(machinery)]
    return "".join(report.format()).rstrip()
