"""How the kernels are compiled and cached.

Kernels allocate nothing: Python hands them every buffer. That lets them go without numba's reference
counting, which would otherwise cost more than the arithmetic.
"""

import hashlib
import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from filelock import FileLock
from numba.extending import register_jitable
from platformdirs import user_cache_path

from redga.model import arithmetic

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def inline(function: Function) -> Function:
    """A small or hot piece of a kernel."""
    return cast(Function, register_jitable(forceinline=True, **_OPTIONS)(function))


def routine(function: Function) -> Function:
    """A large piece of a kernel, or one that seldom runs."""
    # Said outright, because numba would otherwise inherit the caller's choice.
    return cast(Function, register_jitable(forceinline=False, **_OPTIONS)(function))


for _small in (arithmetic.with_tolerance, arithmetic.is_better, arithmetic.accumulate, arithmetic.hazard_of):
    inline(_small)
for _large in (arithmetic.k_out_of_n, arithmetic.network, arithmetic.power, arithmetic.operate, arithmetic.run_steps):
    routine(_large)

_kernels: dict[Callable[..., None], Callable[..., None]] = {}


def compiled(loop: Callable[..., None], arguments: tuple[Any, ...]) -> Callable[[], None]:
    """`loop` as machine code, ready to run on these named tuples. No problem changes their types."""
    if loop not in _kernels:
        _kernels[loop] = _load_or_compile(loop, tuple(map(numba.typeof, arguments)))
    return partial(_kernels[loop], *arguments)


def _load_or_compile(loop: Callable[..., None], signature: tuple[Any, ...]) -> Callable[..., None]:
    for root in _cache_roots():
        folder = root / f"{loop.__name__}-{_fingerprint()}"
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            # One process compiles; the others wait, then load what it saved.
            with FileLock(folder / "lock"):
                if not (folder / "ready").exists():
                    kernel = _compile(loop, signature, folder)
                    (folder / "ready").touch()
                    return kernel
            try:
                return _dispatcher(loop, signature, folder)
            except Exception:  # a damaged cache fails in many ways, all mended by compiling again
                shutil.rmtree(folder)
                return _load_or_compile(loop, signature)
    return _compile(loop, signature, None)


def _compile(loop: Callable[..., None], signature: tuple[Any, ...], folder: Path | None) -> Callable[..., None]:
    kept = "this happens once" if folder else "no cache folder is writable, so set NUMBA_CACHE_DIR to keep it"
    print(f"compiling the {loop.__name__.removesuffix('_loop')} GA; {kept}", file=sys.stderr, flush=True)
    return _dispatcher(loop, signature, folder)


def _dispatcher(loop: Callable[..., None], signature: tuple[Any, ...], folder: Path | None) -> Callable[..., None]:
    usual = numba.config.CACHE_DIR, numba.config.LOOP_VECTORIZE
    # The kernels' loops are a few steps long, so vectorising them only adds overhead and compile time.
    numba.config.CACHE_DIR, numba.config.LOOP_VECTORIZE = str(folder or ""), False
    try:
        # Without the GIL, a timer or a dying parent can still be heard during a long trial.
        dispatcher = numba.njit(cache=folder is not None, nogil=True, **_OPTIONS)(loop)
        return cast(Callable[..., None], dispatcher.compile(signature))
    finally:
        numba.config.CACHE_DIR, numba.config.LOOP_VECTORIZE = usual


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
    here = Path(__file__).parent
    digest = hashlib.sha256(f"{here} {numba.__version__} {sys.version}".encode())
    for source in sorted([*here.rglob("*.py"), *Path(arithmetic.__file__).parent.glob("*.py")]):
        digest.update(f"{source.stat().st_mtime}".encode() + source.read_bytes())
    return digest.hexdigest()[:16]
