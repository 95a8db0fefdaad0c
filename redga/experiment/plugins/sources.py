"""The text of a user's module and of the modules beside it that it imports, and running them from that text.

Workers run a plugin from the text that the run began with. So they need no access to its files, and an edit
made meanwhile cannot reach the trials.
"""

import ast
import hashlib
import linecache
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from redga.files.disk.reading import read_bytes
from redga.model.errors import InputError

LIBRARY_FOLDERS = frozenset({"site-packages", "dist-packages"})


class Source(NamedTuple):
    module: str
    path: str
    text: str

    @property
    def is_package(self) -> bool:
        return Path(self.path).name == "__init__.py"


def read_sources(path: Path, module: str) -> tuple[Source, ...]:
    """The module's own text, then that of every module of the user's which it imports, directly or not."""
    found = {module: _read(path, module)}
    depth = module.count(".") + found[module].is_package
    root, own_package = path.absolute().parents[depth], module.partition(".")[0]
    unread = [found[module]]
    while unread:
        for name in _imported_names(unread.pop()):
            if name in found or not (file := _file_of(name, root)) or file == path.absolute():
                continue
            package = name.partition(".")[0]
            if package == own_package or _is_users(package, root):
                found[name] = _read(file, name)
                unread.append(found[name])
    return tuple(found.values())


def digest_of(sources: Sequence[Source]) -> str:
    """The same wherever the files lie, and whatever ends their lines."""
    return hashlib.sha256(repr(sorted(source.text for source in sources)).encode()).hexdigest()[:16]


def _read(path: Path, module: str) -> Source:
    try:
        return Source(module, str(path.absolute()), decode_source(read_bytes(path)))
    except (SyntaxError, UnicodeError):
        raise InputError(f"{path}: not Python source in UTF-8") from None


def _imported_names(source: Source) -> Iterator[str]:
    """Every dotted name that an import statement may load, inside functions too."""
    try:
        tree = ast.parse(source.text)
    except (SyntaxError, ValueError):
        return  # importing it reports the fault
    package = source.module.split(".")[: None if source.is_package else -1]
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names = [alias.name.split(".") for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            anchor = package[: len(package) + 1 - node.level] if node.level else []
            base = anchor + (node.module.split(".") if node.module else [])
            names = [[*base, alias.name] for alias in node.names]
        else:
            continue
        for parts in names:
            yield from (".".join(parts[:length]) for length in range(1, len(parts) + 1))


def _file_of(name: str, root: Path) -> Path | None:
    place = root.joinpath(*name.split("."))
    return next((file for file in (place / "__init__.py", place.with_suffix(".py")) if file.is_file()), None)


def _is_users(package: str, root: Path) -> bool:
    """Not if it is a library, or only has the name of one."""
    if package == "redga" or package in sys.stdlib_module_names or root.name in LIBRARY_FOLDERS:
        return False
    elsewhere = [folder for folder in sys.path if Path(folder).name in LIBRARY_FOLDERS]
    return PathFinder.find_spec(package, elsewhere) is None


class _Importer(MetaPathFinder, Loader):
    def __init__(self, sources: Sequence[Source]) -> None:
        self.sources = {source.module: source for source in sources}
        # A folder without __init__.py is a package too.
        self.names = {name.rsplit(".", cut)[0] for name in self.sources for cut in range(name.count(".") + 1)}

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name not in self.names:
            return None
        return ModuleSpec(name, self, is_package=name not in self.sources or self.sources[name].is_package)

    def exec_module(self, module: ModuleType) -> None:
        if source := self.sources.get(module.__name__):
            module.__file__ = source.path
            # Without a time of change, tracebacks take their lines from here and not from the disk.
            linecache.cache[source.path] = (len(source.text), None, source.text.splitlines(True), source.path)
            exec(compile(source.text, source.path, "exec", dont_inherit=True), vars(module))


def serve_imports(sources: Sequence[Source]) -> None:
    """From now on these modules are imported from their text, afresh."""
    importer = _Importer(sources)
    sys.meta_path.insert(0, importer)
    for name in importer.names:
        sys.modules.pop(name, None)


@contextmanager
def serving_imports(sources: Sequence[Source]) -> Iterator[None]:
    """The same for a while, in a process that is the caller's."""
    names = _Importer(sources).names
    displaced = {name: sys.modules[name] for name in names if name in sys.modules}
    serve_imports(sources)
    importer = sys.meta_path[0]
    try:
        yield
    finally:
        sys.meta_path.remove(importer)
        for name in names:
            sys.modules.pop(name, None)
        sys.modules.update(displaced)
        for source in sources:
            linecache.cache.pop(source.path, None)
