"""`solve` always answers: within a time limit, at Ctrl-C, and with progress on a terminal."""

import json
import math
import os
import re
import signal
import subprocess
import sys

import pytest
from hypothesis import given, settings

import redga
from redga.exact.budget import TooLarge
from redga.exact.incumbent import Incumbent
from redga.exact.methods import relaxations
from redga.exact.solver import solve
from redga.exact.subsystems import fillings
from redga.files.problem.generator import Recipe, generate
from tests import oracle
from tests.exact.strategies import any_problem, quietly_read
from tests.published import FYFFE_OPTIMA
from tests.support import FYFFE, invoke, write_yaml

on_a_terminal = pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")


def not_separable():
    """Too large to enumerate, and its formula's limit is reached."""
    data = generate(Recipe(30, 4, seed=1))
    for number, part in enumerate(part for subsystem in data["subsystems"] for part in subsystem["components"]):
        part["cost"] += math.sin(number)
    limit = data["limits"]["cost"] + data["limits"]["weight"] ** 2 / 1e4
    return {**data, "formulas": {"burden": "cost + weight ** 2 / 1e4"}, "limits": {"burden": limit}}


def endless():
    """A vote among many unlike subsystems, which branch and bound does not finish."""
    data = generate(Recipe(30, 4, seed=2, k_max=1, n_max=5))
    return {**data, "structure": {"k": 28, "of": [str(number) for number in range(1, 31)]}}


def test_the_shortest_limit_still_gives_a_design_a_bound_and_the_gap():
    data = json.loads(invoke("solve", FYFFE, "--limit", "weight=175", "--time-limit", 1e-9, "--format", "json").stdout)
    assert (data["status"], data["feasible"]) == ("time_limit", True)
    assert 0.975 < data["reliability"] <= FYFFE_OPTIMA[175][0] + 1e-10 < data["bound"] < 0.977
    assert data["gap"] == pytest.approx(1 - (1 - data["bound"]) / data["unreliability"])


def test_a_formula_that_is_not_linear_is_proven_where_its_front_is_refused(tmp_path):
    path = write_yaml(tmp_path / "p.yaml", **not_separable())
    assert "optimal design (proven)" in invoke("solve", path).stdout
    refusal = invoke("front", path, status=2)
    assert "`redga run`" in refusal.stderr and not refusal.stdout


def test_a_formula_that_limits_nothing_does_not_stand_in_the_way_of_a_proof():
    data = {**not_separable(), "limits": generate(Recipe(30, 4, seed=1))["limits"]}
    without = redga.solve(redga.load_problem({**data, "formulas": {}}))
    solution = redga.solve(redga.load_problem(data))
    assert (solution.status, solution.best.design) == ("optimal", without.best.design)


@settings(max_examples=150)
@given(any_problem)
def test_relaxations_never_pass_the_optimum(data):
    problem = quietly_read(data)
    optimum = oracle.optimum(data)
    for has_few_fillings in (True, False):
        incumbent = Incumbent(problem)
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(fillings, "_FEW", math.inf if has_few_fillings else 0)
            patch.setattr(relaxations, "_GRADES", (1, 2, math.inf))
            relaxations.bound(incumbent, 60)
        if optimum is not None:
            bound = -math.expm1(-incumbent.bound) if problem.maximizes_reliability else incumbent.bound
            if incumbent.is_proven:
                assert oracle.objective(data, incumbent.best) == pytest.approx(optimum, rel=1e-11, abs=1e-14)
            else:
                assert bound <= optimum + 1e-11 * abs(optimum) + 1e-14


@pytest.mark.slow
def test_an_impatient_proof_gives_up_on_a_search_that_would_not_end():
    with pytest.raises(TooLarge):
        solve(redga.load_problem(endless()), patient=False)


def wide_with_crews():
    """Its law needs every filling worked out, and they are too many for the GA as well."""
    parts = [{"mtbf": 1000 + 37 * number, "mttr": 40, "cost": 10 + number} for number in range(40)]
    subsystems = [{"components": parts}] * 2
    return {"maximize": "availability", "crews": 1, "limits": {"cost": 100}, "subsystems": subsystems}


def test_a_refusal_comes_with_a_design_and_a_bound(tmp_path):
    path = write_yaml(tmp_path / "p.yaml", **wide_with_crews())
    refusal = invoke("solve", path, "--format", "json", status=2)
    data = json.loads(refusal.stdout)
    unmixed = redga.solve(redga.load_problem(path), no_mixing=True).best
    assert (data["status"], data["design"]) == ("too_large", unmixed.design)
    assert data["availability"] < data["bound"] < 1
    assert "too large to prove" in refusal.stderr


def read_until(terminal, pattern):
    screen = ""
    while not re.search(pattern, screen):
        screen += os.read(terminal, 4096).decode()
    return screen


@on_a_terminal
@pytest.mark.slow
def test_a_terminal_shows_progress_and_ctrl_c_prints_the_best_so_far(tmp_path):
    import pty

    terminal, device = pty.openpty()
    command = [sys.executable, "-m", "redga", "solve", write_yaml(tmp_path / "p.yaml", **endless()), "--format", "json"]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=device)
    os.close(device)
    try:
        read_until(terminal, r"\d+ s, best [\d.]+, bound [\d.]+, gap [\d.e-]+% in unreliability")
        process.send_signal(signal.SIGINT)
        data = json.loads(process.communicate(timeout=60)[0])
    finally:
        process.kill()
        os.close(terminal)
    assert (process.returncode, data["status"], data["feasible"]) == (130, "interrupted", True)
    assert data["reliability"] <= data["bound"]


@on_a_terminal
def test_a_terminal_gets_a_selection_of_a_long_front():
    import pty

    terminal, device = pty.openpty()
    command = [sys.executable, "-m", "redga", "front", FYFFE, "--over", "cost"]
    with subprocess.Popen(command, stdout=device, env={**os.environ, "COLUMNS": "80"}):
        os.close(device)
        lines = read_until(terminal, r"front\.csv").splitlines()
    os.close(terminal)
    assert len(lines) < 50 and max(map(len, lines)) <= 80
    assert "20 of the 87" in " ".join(lines)
