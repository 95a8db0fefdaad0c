"""Proofs where the reliabilities are chosen too: the six benchmarks beside SCIP, and larger random problems."""

import math
import time
from collections.abc import Iterator
from statistics import median

from benchmarks.measure import ROOT, SEED
from benchmarks.quality_problems import RRAP_KINDS, Keys, rrap
from benchmarks.spread import spread
from redga.exact.solver import Solution, solve
from redga.files.problem.reader import problem_from_dict, read_problem
from redga.model.problem import Problem

BENCHMARKS = ("series", "series_parallel", "bridge", "overspeed", "pharmaceutical", "large20")
REPEATS = 5
# SCIP gets this many times redga's median, which is enough to show whether it is a hundred times as slow.
PATIENCE = 110


def _timed_proof(problem: Problem) -> tuple[float, Solution]:
    started = time.process_time()
    solution = solve(problem)
    assert solution.status == "optimal" and solution.gap <= 1e-6
    return time.process_time() - started, solution


def _scip(problem: Problem, optimum: float, seconds: float) -> tuple[float, float]:
    """CPU seconds, and the gap reached. The goal is scaled by the known optimum, to make its tolerances relative."""
    from pyscipopt import Model, exp, log, quicksum

    model = Model()
    model.hideOutput()
    fails, cost, weight, volume = [], 0, 0, 0
    for subsystem in problem.subsystems:
        (part,) = subsystem.components
        amounts = dict(zip(problem.resources, part.amounts, strict=True))
        r = model.addVar(lb=part.tuning.low, ub=part.tuning.high)
        n = model.addVar(vtype="I", lb=1, ub=subsystem.n_max)
        # In every benchmark the price is a constant times (-log r) ^ -1.5.
        constant = amounts["price"] * (-math.log(part.reliability)) ** 1.5
        price = model.addVar(lb=0, ub=problem.limits["cost"])
        model.addCons(price >= constant * (-log(r)) ** -1.5)
        cost += price * (n + exp(n / 4))
        weight += amounts["mass"] * n * exp(n / 4)
        volume += amounts["size"] * n * n
        fails.append(exp(n * log(1 - r)))
    for name, total in (("cost", cost), ("weight", weight), ("volume", volume)):
        model.addCons(total <= problem.limits[name])
    if problem.diagram is None:
        loss = quicksum(-log(1 - fail) for fail in fails)
    else:
        down = [1.0, 0.0]
        for subsystem, if_failed, if_working in problem.diagram.tolist():
            down.append(fails[subsystem] * down[if_failed] + (1 - fails[subsystem]) * down[if_working])
        loss = down[-1]
    goal = model.addVar(lb=0)
    model.addCons(goal >= loss * (1 / optimum))
    model.setObjective(goal)
    model.setParams({"limits/gap": 1e-6, "limits/time": seconds})
    started = time.process_time()
    model.optimize()
    gap = 1 - model.getDualbound() / model.getPrimalbound() if model.getNSols() else 1.0
    return time.process_time() - started, gap


def benchmarks() -> None:
    for name in BENCHMARKS:
        problem = read_problem(ROOT / "problems" / "rrap" / f"{name}.yaml")
        _, solution = _timed_proof(problem)
        ours = [_timed_proof(problem)[0] for _ in range(REPEATS)]
        theirs, gap = _scip(problem, solution.best.unreliability, PATIENCE * median(ours))
        outcome = "proven" if gap <= 1e-6 else f"stopped at a gap of {gap:.2g}"
        print(
            f"{name}: unreliability {solution.best.unreliability:.8g}, gap {solution.gap:.1g}; redga {spread(ours)} s;"
            f" SCIP {theirs:.1f} s, {theirs / median(ours):.0f} times as long, {outcome}",
            flush=True,
        )


def _families(seed: int) -> Iterator[tuple[str, Keys]]:
    for kind in RRAP_KINDS:
        yield kind, rrap(kind, 50, seed)
    for kinds in (1, 5):
        keys = rrap("series", 50, seed)
        listed = keys["subsystems"][:kinds]
        # The limits suit the mean subsystem, so they are scaled to suit these.
        for limit, amount, mean in (("weight", "mass", 7.5), ("volume", "size", 3)):
            keys["limits"][limit] *= sum(each["components"][0][amount] for each in listed) / kinds / mean
        yield f"series of {kinds} repeated", keys | {"subsystems": listed * (50 // kinds)}


def fifty_subsystems() -> None:
    seconds: dict[str, list[float]] = {}
    for seed in range(SEED, SEED + REPEATS):
        for family, keys in _families(seed):
            seconds.setdefault(family, []).append(_timed_proof(problem_from_dict(keys))[0])
    for family, own in seconds.items():
        print(f"50 subsystems, {family}: {spread(own)} s over {len(own)} problems")


SECTIONS = {"rrap": benchmarks, "rrap-large": fifty_subsystems}
