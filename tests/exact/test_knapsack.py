"""The knapsack's bounds and searches on bare numbers, against every combination of them."""

import itertools
import math
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.optimize import linprog

from redga.exact.budget import Deadline, OutOfTime
from redga.exact.knapsack import integer_program
from redga.exact.knapsack.core import core_of
from redga.exact.knapsack.multipliers import Knapsack, relax
from redga.exact.knapsack.proof import prove
from tests.exact.methods import METHODS, using
from tests.support import FYFFE


class Recorder:
    """A judge that accepts what is within the caps, but for the designs that it is told to turn down."""

    offset = 0.0

    def __init__(self, knapsack, turned_down=(), score=math.inf):
        self.knapsack, self.turned_down, self.score = knapsack, turned_down, score
        self.bounds = []

    def accepts(self, rows):
        assert (self.knapsack.owners[rows] == np.arange(len(self.knapsack.starts))).all()
        totals = self.knapsack.values[rows].sum(axis=0)
        if (totals[1:] > self.knapsack.caps).any() or tuple(rows) in self.turned_down:
            return False
        self.score = min(self.score, totals[0])
        return True

    def raise_bound(self, bound):
        self.bounds.append(bound)


def random_knapsack(seed):
    """Using more lowers the objective, on the whole. Some have whole numbers, negative ones or repeated groups."""
    rng = np.random.default_rng(seed)
    limits = rng.integers(0, 6)
    groups = [rng.random((rng.integers(1, 5), 1 + limits)) for _ in range(rng.integers(1, 9))]
    if rng.random() < 0.3:
        groups = groups[:2] * 3
    values = np.vstack(groups)
    values[:, 0] += 2 - values[:, 1:].sum(axis=1) * rng.choice([0, 1, 5])
    values -= rng.choice([0, 0, 0.5], 1 + limits)
    values = np.where(rng.random(1 + limits) < 0.4, np.round(values * 6), values)
    values *= rng.choice([1, 1, 1e-12, 0.1, 1e7], 1 + limits)
    owners = np.repeat(np.arange(len(groups)), list(map(len, groups)))
    knapsack = Knapsack(values, owners, np.zeros(limits))
    witness = values[knapsack.starts + rng.integers(knapsack.sizes), 1:]
    sizes = np.abs(witness).sum(axis=0)
    knapsack.caps = witness.sum(axis=0) + sizes * rng.choice([1e-12, 1e-12, 0.1003, -0.1003], limits)
    return knapsack


def feasible_designs(knapsack):
    """Best first, with their objectives."""
    designs = np.array(list(itertools.product(*np.split(np.arange(len(knapsack.owners)), knapsack.starts[1:]))))
    totals = knapsack.values[designs].sum(axis=1)
    feasible = np.flatnonzero((totals[:, 1:] <= knapsack.caps).all(axis=1))
    feasible = feasible[np.argsort(totals[feasible, 0])]
    return list(map(tuple, designs[feasible])), [*totals[feasible, 0], math.inf]


def assert_proves_the_optimum(seed):
    knapsack = random_knapsack(seed)
    designs, objectives = feasible_designs(knapsack)
    turned_down = designs[: 2 if seed % 4 == 0 else 0]
    optimum = objectives[len(turned_down)]
    # Sometimes there is a score to beat, which no design of this knapsack has.
    head_start = optimum + 1e-4 * abs(optimum) if seed % 3 == 0 else math.inf
    judge = Recorder(knapsack, turned_down, head_start)
    prove(knapsack, judge, Deadline())
    noise = 1e-11 * np.abs(knapsack.values[:, 0]).max()
    assert judge.score == pytest.approx(optimum, rel=0, abs=noise), seed
    assert all(bound <= optimum + noise for bound in judge.bounds), seed


@pytest.mark.parametrize("method", METHODS)
def test_every_method_proves_the_optimum_under_true_bounds(method):
    with using(method):
        for seed in range(60 if method == "integer program" else 200):
            assert_proves_the_optimum(seed)


def test_the_lagrangian_bound_is_that_of_the_linear_relaxation():
    for seed in range(60):
        knapsack = random_knapsack(seed)
        scales = np.abs(knapsack.values).max(axis=0) + 1e-300
        values = knapsack.values / scales
        members = np.eye(len(knapsack.starts))[knapsack.owners].T
        program = linprog(values[:, 0], values[:, 1:].T, knapsack.caps / scales[1:], members, np.ones(len(members)))
        bound = relax(knapsack, Deadline()).bound / scales[0]
        assert bound == pytest.approx(program.fun if program.success else math.inf, abs=1e-5), seed


def test_integer_programs_run_side_by_side_in_threads():
    with using("integer program"), ThreadPoolExecutor(4) as pool:
        list(pool.map(assert_proves_the_optimum, range(100, 124)))


def endless_integer_program(deadline):
    """A market-split problem, which no branch and bound ends in a test's time."""
    amounts = np.random.default_rng(1).integers(100, size=(60, 6)).astype(float)
    values = np.zeros((120, 13))
    values[1::2, 1:] = np.hstack([amounts, -amounts])
    knapsack = Knapsack(values, np.arange(120) // 2, values[:, 1:].sum(axis=0) / 2)
    knapsack.caps = np.trunc(knapsack.caps)
    core = core_of(knapsack, np.eye(13)[0], np.zeros(120), 0.0)
    integer_program.solve_core(core, 1.0, None, deadline)


def test_the_integer_program_keeps_the_time_limit():
    with pytest.raises(OutOfTime):
        endless_integer_program(Deadline(0.2))


@pytest.mark.skipif(sys.platform == "win32", reason="a process cannot send itself Ctrl-C there")
def test_ctrl_c_stops_the_integer_program_in_silence(capfd, monkeypatch):
    solvers = []
    run = integer_program._run

    def run_until_interrupted(solver, deadline):
        solvers.append(solver)
        threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
        run(solver, deadline)

    monkeypatch.setattr(integer_program, "_run", run_until_interrupted)
    with pytest.raises(KeyboardInterrupt):
        endless_integer_program(Deadline(60))
    assert solvers[0].getModelStatus().name == "kInterrupt"
    assert solvers[0].getOptions().threads == 1
    assert capfd.readouterr() == ("", "")


def test_the_callers_own_highs_keeps_its_threads():
    import highspy

    def own_program():
        solver = highspy.Highs()
        solver.silent()
        solver.setOptionValue("threads", 2)
        solver.addVar(0, 1)
        return solver.run()

    def around_a_proof():
        assert own_program() == highspy.HighsStatus.kOk
        with using("integer program"):
            for seed in range(10):
                assert_proves_the_optimum(seed)
        assert own_program() == highspy.HighsStatus.kOk
        highspy.Highs.resetGlobalScheduler(False)

    with ThreadPoolExecutor(1) as pool:
        pool.submit(around_a_proof).result()


def test_an_easy_proof_loads_no_compiler_and_no_highs():
    script = f"import sys, redga; redga.solve(redga.load_problem({str(FYFFE)!r})); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "redga.exact.knapsack.proof" in modules
    assert not {"numba", "llvmlite", "highspy"} & set(modules)
