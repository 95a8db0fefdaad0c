"""Load curves, lives and Weibull spares: the time to a proof, beside SCIP."""

import gc
import math
import time
from collections.abc import Callable
from functools import _lru_cache_wrapper, partial
from statistics import median
from typing import Any

import numpy as np

import redga
from benchmarks import goals_problems
from benchmarks.measure import ROOT, SEED, timed
from benchmarks.spread import spread
from redga.exact.budget import Deadline, TooLarge
from redga.exact.situations.options import list_options
from redga.exact.situations.requirements import Requirements
from redga.exact.situations.work import Work
from redga.exact.solver import Solution, solve
from redga.model.problem import Problem

_SCIP_SECONDS = 5.0
_FLOORS = {"lev4": (0.9, 0.96, 0.99), "lev5": (0.975, 0.98, 0.99)}
# SCIP cannot take the exponential of more.
_MOST_HAZARD = 30.0


def _afresh(load: Callable[[], Problem]) -> tuple[float, Problem, Solution | None]:
    """The seconds to read and prove a problem, with nothing remembered. The solution is None if it was refused."""
    for cached in gc.get_objects():
        if isinstance(cached, _lru_cache_wrapper) and cached.__module__.startswith(("redga.model", "redga.exact")):
            cached.cache_clear()
    started, problem = time.perf_counter(), load()
    try:
        solution = solve(problem)
    except TooLarge:
        solution = None
    return time.perf_counter() - started, problem, solution


def _scip(problem: Problem, optimum: float) -> tuple[float, bool]:
    """Its seconds, and whether it proved the optimum. It gets the non-dominated options, and their time counts."""
    from pyscipopt import Model, exp, quicksum

    started = time.perf_counter()
    requirements, work = Requirements(problem), Work(Deadline())
    tables = [options.columns for options in list_options(requirements, work)]
    tables = [columns[work.best_rows(columns, requirements)] for columns in tables]
    listing_seconds, model = time.perf_counter() - started, Model()
    model.hideOutput()
    model.setParam("limits/time", _SCIP_SECONDS)
    model.setParam("nlp/disable", True)  # with its heuristics on the nonlinear program, it aborts on the larger cases
    picks = [[model.addVar(vtype="B") for _ in columns] for columns in tables]
    for group in picks:
        model.addCons(quicksum(group) == 1)
    columns, every = np.vstack(tables), [pick for group in picks for pick in group]

    def total(amounts: np.ndarray) -> Any:
        return quicksum(amount * pick for amount, pick in zip(amounts.tolist(), every, strict=True))

    terms = []
    for hazards, weight in zip(columns.T[requirements.first_situation :], requirements.situations.weights, strict=True):
        hazard = model.addVar()
        model.addCons(hazard == total(np.minimum(hazards, _MOST_HAZARD)))
        terms.append(weight * exp(-hazard))
    value = model.addVar()
    model.addCons(value <= quicksum(terms))
    for name, limit in problem.limits.items():
        slot = requirements.plain.ledger.slot_of.get(name)
        model.addCons(value >= limit if slot is None else total(columns[:, slot]) <= limit)
    if problem.maximizes:
        model.setObjective(value, "maximize")
    else:
        model.setObjective(total(columns[:, requirements.plain.objective_slot]))
    seconds, _ = timed(model.optimize)
    agrees = model.getStatus() == "optimal" and math.isclose(model.getObjVal(), optimum, rel_tol=1e-5)
    return listing_seconds + seconds, agrees


def _report(title: str, loads: list[Callable[[], Problem]], with_scip: bool = False) -> None:
    runs = list(map(_afresh, loads))
    proven = [(seconds, problem, solution.bound) for seconds, problem, solution in runs if solution and solution.bound]
    print(f"{title}: {len(proven)} of {len(runs)} proven; seconds {spread([run[0] for run in runs])}", flush=True)
    if with_scip:
        theirs = [_scip(problem, optimum) for _, problem, optimum in proven]
        ratio = median(seconds / ours[0] for (seconds, _), ours in zip(theirs, proven, strict=True))
        outcome = f"{sum(agrees for _, agrees in theirs)} proven within {_SCIP_SECONDS:g} s"
        at_least = "" if all(agrees for _, agrees in theirs) else "at least "
        print(f"  SCIP: {outcome}; seconds {spread(seconds for seconds, _ in theirs)}; ratio {at_least}{ratio:.3g}")


def _shipped(path: str, mixing: bool = True, **limits: float) -> Callable[[], Problem]:
    def load() -> Problem:
        problem = redga.load_problem(ROOT / "problems" / path).with_limits(limits)
        return problem if mixing else problem.without_mixing()

    return load


def _generated(recipe: Callable[[int], dict[str, Any]], count: int) -> list[Callable[[], Problem]]:
    return [partial(redga.load_problem, recipe(SEED + number)) for number in range(count)]


def load_curves() -> None:
    _afresh(_shipped("load_curves/lev4.yaml"))  # so that no import is timed
    cases = [(name, floor, mixing) for name, floors in _FLOORS.items() for floor in floors for mixing in (True, False)]
    loads = [_shipped(f"load_curves/{name}.yaml", mixing, availability=floor) for name, floor, mixing in cases]
    _report("the twelve cases", loads, with_scip=True)
    for size, count in ((30, 3), (100, 3)):
        for title, least_cost in (("least cost", True), ("best availability", False)):
            loads = _generated(partial(goals_problems.load_curve, size, least_cost=least_cost), count)
            _report(f"{size} subsystems, four levels, {title}", loads, with_scip=size == 30)


def lives() -> None:
    _afresh(_shipped("lives/fyffe_mttf.yaml"))
    for goal in ("mttf", "life", "uncertain"):
        loads = [_shipped(f"lives/fyffe_{goal}.yaml", weight=weight) for weight in (159, 175, 191)]
        _report(f"Fyffe, {goal}", loads, with_scip=goal == "mttf")
    bridge = [["1", "2"], ["3", "4"], ["1", "5", "4"], ["3", "5", "2"]]
    kinds: dict[str, Callable[[int], dict[str, Any]]] = {
        "mttf, 30 exponential subsystems": partial(goals_problems.lives, 30),
        "mttf, 30 Weibull subsystems": partial(goals_problems.lives, 30, wearing=True),
        "mttf, 8 subsystems with Weibull spares": partial(goals_problems.lives, 8, wearing=True, redundancy="standby"),
        "mttf, a bridge": partial(goals_problems.lives, 5, paths=bridge),
        "life, 100 Weibull subsystems": partial(goals_problems.lives, 100, goal="life", wearing=True),
    }
    for title, recipe in kinds.items():
        _report(title, _generated(recipe, 3))


def weibull_spares() -> None:
    def spares(shape: float, lifetimes: float, n_max: int) -> Callable[[], Problem]:
        subsystem = {"redundancy": "standby", "components": [{"weibull": {"scale": 1000, "shape": shape}, "cost": 1}]}
        data = {"minimize": "cost", "limits": {"reliability": 0.9}, "mission_time": 1000 * lifetimes, "n_max": n_max}
        return partial(redga.load_problem, data | {"subsystems": [subsystem]})

    _afresh(spares(2, 1, 4))
    for n_max in (12, 20, 100):
        loads = [spares(shape, share * n_max, n_max) for shape in (0.5, 1.5, 3, 8, 20) for share in (0.05, 0.25, 0.6)]
        _report(f"shapes 0.5 to 20, missions of up to {0.6 * n_max:g} lifetimes, n_max {n_max}", loads)


SECTIONS = {"goals-load": load_curves, "goals-lives": lives, "goals-spares": weibull_spares}
