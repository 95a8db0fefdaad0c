"""The compiler and its cache, on kernels small enough to compile in a moment."""

import os
import subprocess
import sys
from typing import NamedTuple

import numpy as np
import pytest

from redga.compiler import compiled, rare, variables, vectors
from tests.support import ROOT


@variables
class Tally:
    seen: bool
    count: int
    total: float


class Weights(NamedTuple):
    table: np.ndarray
    offset: int
    tally: Tally


def weighed(weights, row):
    return weights.table[row, 1] + weights.offset


def add_up(weights, rows, scale, doubled):
    for row in rows:
        weights.tally.total += weighed(weights, row) * scale * (2 if doubled else 1)
        weights.tally.count += 1
        weights.tally.seen = True


@pytest.mark.parametrize("disabled", ["0", "1"])
def test_a_kernel_takes_numbers_arrays_tuples_and_variables(disabled, monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", disabled)
    weights = Weights(np.array([[0.0, 5.0], [0.0, 7.0]]), -3, Tally())
    run = compiled(add_up, weights, np.array([1, 1, 0], np.uint8), 0.5, True, title="the adder")
    run()
    run()
    assert (weights.tally.seen, weights.tally.count, weights.tally.total) == (True, 6, 20.0)


def test_an_array_with_gaps_is_refused():
    with pytest.raises(TypeError, match="C-contiguous"):
        compiled(add_up, np.zeros(4)[::2], title="the adder")


def index_and_loop(cube, flags, places, results):
    for case in range(len(places)):
        place = places[case]
        plane = cube[place]
        results[case, 0] = cube[place, -1, place] + plane[1][place] + len(plane) + plane.shape[1]
        flags[place] = not flags[place]
        for value in range(place, 2):
            results[case, 1] += value + 10
        for value in range(7, place, -2):
            if value < 2:
                break
            results[case, 2] += value
        for value in range(place):
            results[case, 3] = value + 0.5
        for value in plane[0, 1:]:
            results[case, -1] += value


def test_indexing_and_ranges_compile_to_what_python_does():
    cube, places = np.arange(60, dtype=np.int16).reshape(3, 4, 5), np.array([0, 2, -1, -3, 1], np.int8)
    ours, plain = ((np.zeros(3, bool), places, np.zeros((5, 5), np.int64)) for _ in range(2))
    compiled(index_and_loop, cube, *ours, title="the loops")()
    index_and_loop(cube, *plain)
    assert [array.tolist() for array in ours] == [array.tolist() for array in plain]


def use_vectors(keys, genes, table, rows, integers, totals):
    for case in range(len(integers)):
        integers[case, 0] = vectors.count_smaller(keys, case, keys[case + 1])
        integers[case, 1] = vectors.differing_columns(genes, rows[case], rows[case + 1], 8 * (case % 2))
        integers[case, 2] = vectors.trailing_zeros(keys[case] << case)
        integers[case, 3] = vectors.float_bits(table[case, 0])
    vectors.sum_rows(table, rows, 4, totals)


def test_each_intrinsic_agrees_with_its_plain_twin():
    rng = np.random.default_rng(1)
    inputs = (
        rng.integers(-50, 50, 60) * 2 + 1,
        rng.integers(0, 3, (30, 16), np.uint32),
        rng.normal(size=(30, 8)),
        rng.integers(0, 30, 31, np.uint32),
    )
    ours, plain = ((np.zeros((30, 4), np.int64), np.ones(8)) for _ in range(2))
    compiled(use_vectors, *inputs, *ours, title="the vectors")()
    use_vectors(*inputs, *plain)
    assert [array.tolist() for array in ours] == [array.tolist() for array in plain]


SCRIPT = """
import sys
import numpy as np
from redga.compiler import compiled
from kernels import parts

def kernel(result):
    result[0] = parts.scaled(2.0)

def main():
    result = np.zeros(1)
    compiled(kernel, result, title="the sample")()
    print(result[0], "numba" in sys.modules)
"""
PARTS = """
FACTOR = 3.0

def scaled(value):
    return FACTOR * value

def unused():
    return 1
"""


@pytest.mark.slow
def test_the_cache_compiles_once_and_follows_only_what_the_kernel_uses(tmp_path):
    package, cache = tmp_path / "kernels", tmp_path / "cache"
    package.mkdir()
    (package / "script.py").write_text(SCRIPT)
    (package / "parts.py").write_text(PARTS)
    env = {**os.environ, "NUMBA_CACHE_DIR": str(cache), "PYTHONPATH": str(ROOT), "PYTHONDONTWRITEBYTECODE": "1"}

    def run(processes=1, **extra):
        """The result, and how many of the processes compiled it."""
        command = [sys.executable, "-c", "from kernels.script import main; main()"]
        options = {"cwd": tmp_path, "env": env | extra, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        started = [subprocess.Popen(command, text=True, **options) for _ in range(processes)]
        outputs = [process.communicate(timeout=120) for process in started]
        for printed, said in outputs:  # numba is imported only to compile
            assert said == ("compiling the sample; this happens once\n" if "True" in printed else "")
        (result,) = {float(printed.split()[0]) for printed, _ in outputs}
        return result, sum(bool(said) for _, said in outputs)

    assert run(processes=3) == (6.0, 1)
    (native,) = cache.rglob("*.kernel")
    # An LLVM that is older than this processor calls it generic too, so the features are spelled another way.
    elsewhere = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ","}
    assert run(**elsewhere) == (6.0, 1)
    assert run() == run(**elsewhere) == (6.0, 0)

    native.write_bytes(native.read_bytes()[:-10])
    assert run() == (6.0, 1)

    (package / "parts.py").write_text("# a comment\n" + PARTS.replace("return 1", "return 2"))
    assert run() == (6.0, 0)
    (package / "parts.py").write_text(PARTS.replace("3.0", "4.0"))
    assert run() == (8.0, 1)


@rare
def double_first(values):
    values[0] *= 2


def double_if_positive(values):
    if values[0] > 0:
        double_first(values)


def test_a_rare_function_is_compiled_only_on_request():
    values = np.zeros(1)
    without = compiled(double_if_positive, values, title="a test")
    without()
    values[0] = 1
    with pytest.raises(RuntimeError):
        without()
    compiled(double_if_positive, values, title="a test", with_rare=True)()
    assert values[0] == 2
