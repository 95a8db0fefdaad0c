"""Where compiled kernels are kept between runs: never beside the code, which may be read-only."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

import numba
from filelock import FileLock
from llvmlite.binding import get_host_cpu_name
from platformdirs import user_cache_path

from redga.compiler.jit import Kernel, compile_kernel, load_kernel
from redga.compiler.references import Reference, ReferenceType


def compiled(loop: Kernel, arguments: tuple[Any, ...]) -> Callable[[], None]:
    """`loop` as machine code, ready to run on these named tuples. No problem changes their types."""
    return partial(_kernel(loop, tuple(map(ReferenceType, arguments))), *map(Reference, arguments))


@cache
def _kernel(loop: Kernel, signature: tuple[Any, ...]) -> Kernel:
    for root in _cache_roots():
        with suppress(OSError):
            return _cached_in(root / f"{loop.__name__}-{_fingerprint()}", loop, signature)
    _announce(loop, "no cache folder is writable, so set NUMBA_CACHE_DIR to keep it")
    return compile_kernel(loop, signature, None)


def _cached_in(folder: Path, loop: Kernel, signature: tuple[Any, ...]) -> Kernel:
    if kernel := _loaded(folder, loop, signature):
        return kernel
    folder.mkdir(parents=True, exist_ok=True)
    # One process compiles; the others wait, then load what it saved.
    with FileLock(folder / "lock"):
        if kernel := _loaded(folder, loop, signature):
            return kernel
        for index in folder.glob("*/*.nbi"):
            index.unlink()
        _announce(loop, "this happens once")
        return compile_kernel(loop, signature, folder)


def _loaded(folder: Path, loop: Kernel, signature: tuple[Any, ...]) -> Kernel | None:
    # numba would fall back on the package's own folder if this one were missing or read-only.
    if not os.access(folder, os.W_OK):
        return None
    try:
        return load_kernel(loop, signature, folder)
    except Exception:  # a damaged cache fails in many ways, all mended by compiling again
        return None


def _announce(loop: Kernel, remark: str) -> None:
    print(f"compiling the {loop.__name__.removesuffix('_loop')} GA; {remark}", file=sys.stderr, flush=True)


def _cache_roots() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen) / "redga"
    yield user_cache_path("redga", appauthor=False)
    if hasattr(os, "getuid"):
        # The cache holds code, so a shared temporary folder serves only if this user owns it.
        with suppress(OSError):
            private = Path(tempfile.gettempdir()) / f"redga-{os.getuid()}"
            private.mkdir(mode=0o700, exist_ok=True)
            if private.lstat().st_uid == os.getuid():
                yield private


@cache
def _fingerprint() -> str:
    """numba notices an edit only in the cached function's own file, so the folder's name covers the rest."""
    package = Path(__file__).parent.parent
    digest = hashlib.sha256(f"{package} {numba.__version__} {sys.version} {get_host_cpu_name()}".encode())
    for source in sorted([*package.glob("compiler/*.py"), *package.glob("ga/**/*.py"), *package.glob("model/*.py")]):
        digest.update(f"{source.stat().st_mtime}".encode() + source.read_bytes())
    return digest.hexdigest()[:16]
