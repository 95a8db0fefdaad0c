"""Faults around a kernel: its settings, its cache, its symbols, and other users of numba in the process."""

import ctypes
import ctypes.util
import math
import os
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import numba
import numpy as np
import pytest
from llvmlite import binding as llvm

from redga.compiler import cache, compiled, machine, vectors
from redga.compiler.layout import lay_out
from redga.compiler.symbols import imported_symbols

LAYOUT, _ = lay_out((np.zeros(1),))


def doubled(value):
    return 2.0 * value


def double(values):
    values[0] = doubled(values[0]) + vectors.trailing_zeros(1)


def overrun(values):
    if values[0]:
        raise ValueError


def allocate(values):
    values[0] = np.zeros(3)[0]


def call_numba(values):
    values[0] = math.gamma(values[0])


class Fixed(NamedTuple):
    value: float


def assign_to_a_tuple(fixed):
    fixed.value = 1.0


def pass_by_name(values):
    values[0] = doubled(value=1.0)


def use_math(values):
    values[0] = math.log10(values[0]) + math.expm1(values[0])


@pytest.mark.parametrize("setting", ["false", "true", "", "00", " 0", "1", " 2 "])
@pytest.mark.filterwarnings("ignore:Environment variable", "ignore:environ ")
def test_disabling_the_jit_is_read_as_numba_reads_it(setting, monkeypatch):
    try:
        with monkeypatch.context() as patch:
            patch.setenv("NUMBA_DISABLE_JIT", setting)
            run = compiled(overrun, np.ones(1), title="the failure")
            numba.config.reload_config()
            expected = ValueError if numba.config.DISABLE_JIT else RuntimeError  # machine code cannot say which
    finally:
        numba.config.reload_config()
    with pytest.raises(expected):
        run()


@pytest.fixture
def compiles(monkeypatch, capsys):
    """Asks the cache for a kernel, and returns what it said."""
    monkeypatch.setattr("redga.compiler.pipeline.compile_kernel", lambda *_: b"code")

    def ask():
        assert cache.object_code(double, LAYOUT, "it") == b"code"
        return capsys.readouterr().err

    return ask


def test_another_numba_compiles_afresh(compiles, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    assert compiles() and not compiles()
    monkeypatch.setattr(cache, "version", {"numba": "0.0.1"}.get)
    assert compiles()


@pytest.fixture
def homeless(tmp_path, monkeypatch):
    pwd = pytest.importorskip("pwd")
    for name in ("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(pwd, "getpwuid", {}.__getitem__)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.chdir(tmp_path)


def test_without_a_home_the_cache_is_a_private_temporary_folder(homeless, compiles, tmp_path):
    assert compiles() and not compiles()
    (folder,) = tmp_path.iterdir()
    assert folder.name.startswith("redga-") and folder.stat().st_mode & 0o077 == 0


def test_without_any_folder_a_kernel_is_compiled_each_time(homeless, compiles, tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "file"))
    assert "no cache folder is writable" in compiles() and compiles()


def test_a_temporary_folder_of_another_user_is_not_trusted(homeless, compiles, monkeypatch):
    monkeypatch.setattr(os, "getuid", lambda: 987_654)
    assert "no cache folder is writable" in compiles()


def test_a_full_disk_costs_only_the_cache(compiles, tmp_path, monkeypatch):
    def full(*_):
        raise OSError("No space left on device")

    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(Path, "write_bytes", full)
    assert compiles().count("compiling") == 1


@pytest.mark.parametrize("helper", [doubled, vectors.trailing_zeros])
def test_a_users_njit_function_cannot_call_a_kernels_helper(helper):
    from redga.compiler.pipeline import compile_kernel

    compile_kernel(double, LAYOUT)
    with pytest.raises(numba.TypingError, match="part of a redga kernel"):
        numba.njit(lambda value: helper(value))(4)
    own_copy = numba.njit(doubled)
    assert numba.njit(lambda value: own_copy(value))(4) == 8


@pytest.mark.parametrize(
    ("kernel", "cause"), [(allocate, "zeros"), (call_numba, "runtime"), (pass_by_name, "by position")]
)
def test_a_kernel_that_breaks_the_rules_is_refused(kernel, cause):
    with pytest.raises(Exception, match=cause):
        compiled(kernel, np.zeros(1), title="the mistake")


def test_a_kernel_cannot_assign_to_a_tuple():
    with pytest.raises(Exception, match=r"cannot assign to Fixed\.value"):
        compiled(assign_to_a_tuple, Fixed(0.0), title="the mistake")


def calling(name, target_machine):
    """Object code that calls this function, and fmod too, though it never names that."""
    module = llvm.parse_assembly(f"""
        declare double @{name}(double)
        define double @{machine.ENTRY_POINT}(double %x) {{
            %y = call double @{name}(double %x)
            %z = frem double %x, %y
            ret double %z
        }}""")
    return target_machine.emit_object(module)


@pytest.mark.parametrize(
    "triple",
    [
        "x86_64-linux-gnu",
        "aarch64-linux-gnu",
        "x86_64-pc-windows-msvc-elf",
        "x86_64-apple-darwin",
        "arm64-apple-darwin",
    ],
)
def test_imports_are_found_in_each_systems_object_code(triple):
    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    try:
        target = llvm.Target.from_triple(triple)
    except RuntimeError:
        pytest.skip("this build of LLVM cannot write that code")
    assert imported_symbols(calling("log10", target.create_target_machine(jit=True))) == ["fmod", "log10"]


def test_a_missing_symbol_is_named_in_place_of_a_crash():
    with pytest.raises(OSError, match="needs no_such_function, which") as raised:
        machine.load(calling("no_such_function", machine.target_machine()), "the sample")
    assert raised.value.filename == "the sample"


def test_windows_takes_every_function_that_a_kernel_needs_from_pythons_runtime(monkeypatch):
    code = cache.object_code(use_math, LAYOUT, "the logarithm")
    runtime, taken = ctypes.CDLL("ucrtbase" if sys.platform == "win32" else ctypes.util.find_library("m")), []
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        patch.setattr(ctypes, "CDLL", {"ucrtbase": runtime}.get)
        patch.setattr(llvm, "add_symbol", lambda name, address: taken.append(name))
        machine.load(code, "the logarithm")
    assert taken == ["expm1", "log10"]
