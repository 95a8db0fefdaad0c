"""Where compiled kernels are kept between runs: never beside the code, which may be read-only.

Each is one file, named by its fingerprint, so kernels for other processors or of other versions lie side by side.
"""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

import llvmlite

from redga.compiler.layout import Layout
from redga.compiler.machine import processor
from redga.compiler.sources import fingerprint

_CHECKSUM_BYTES = hashlib.sha256().digest_size


def object_code(kernel: Callable[..., None], layout: Layout, title: str) -> bytes:
    """From the cache, or else compiled and saved there."""
    versions = version("numba"), llvmlite.__version__, sys.implementation.cache_tag  # importing numba would be slow
    circumstances = f"{layout} {processor()} {versions}"
    name = f"{kernel.__name__}-{fingerprint(kernel, circumstances)}.kernel"
    for folder in _cache_folders():
        with suppress(OSError):
            return _read(folder / name) or _compile_into(folder / name, kernel, layout, title)
    return _compile(kernel, layout, f"{title}; no cache folder is writable, so set NUMBA_CACHE_DIR to keep it")


def _read(path: Path) -> bytes | None:
    """None if the file is missing or damaged: running damaged code would crash the process."""
    try:
        content = path.read_bytes()
    except OSError:
        return None
    checksum, code = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
    return code if hashlib.sha256(code).digest() == checksum else None


def _compile_into(path: Path, kernel: Callable[..., None], layout: Layout, title: str) -> bytes:
    from filelock import FileLock

    path.parent.mkdir(parents=True, exist_ok=True)
    # One process compiles; the others wait, then read what it saved.
    with FileLock(path.with_suffix(".lock")):
        if saved := _read(path):
            return saved
        code = _compile(kernel, layout, f"{title}; this happens once")
        with suppress(OSError):  # a full disk is no reason to lose the run
            path.write_bytes(hashlib.sha256(code).digest() + code)
        return code


def _compile(kernel: Callable[..., None], layout: Layout, announcement: str) -> bytes:
    print(f"compiling {announcement}", file=sys.stderr, flush=True)
    from redga.compiler.pipeline import compile_kernel

    return compile_kernel(kernel, layout)


def _cache_folders() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen) / "redga"
    from platformdirs import user_cache_path

    # For a user with no home folder, platformdirs raises an error, or in older versions gives a path from "~".
    with suppress(RuntimeError, OSError):
        if (usual := user_cache_path("redga", appauthor=False)).is_absolute():
            yield usual
    if hasattr(os, "getuid"):
        # The cache holds code, so a shared temporary folder serves only if this user owns it.
        with suppress(OSError):
            private = Path(tempfile.gettempdir()) / f"redga-{os.getuid()}"
            private.mkdir(mode=0o700, exist_ok=True)
            if private.lstat().st_uid == os.getuid():
                yield private
