"""Random problems of the families with further goals, as the keys of problem files."""

import math
import random
from typing import Any

from redga.files.problem.reader import problem_from_dict
from redga.model.evaluation import evaluate_design

Keys = dict[str, Any]

_FORMULAS = {"cost": "sum(price * (1 + exp(n / 4) / n))", "weight": "sum(mass * exp(n / 4))", "volume": "sum(size * n)"}
_BRIDGE = [["1", "2"], ["3", "4"], ["1", "4", "5"], ["2", "3", "5"]]
_TRAINS = {"parallel": [{"series": ["1", "2"]}, {"series": ["3", {"parallel": ["4", "5"]}]}]}
RRAP_KINDS = ("series", "bridge", "trains", "least cost", "k above 1", "fixed parts too", "bumpy")


def rrap(kind: str, subsystems: int, seed: int) -> Keys:
    """After the classic benchmarks. A network has five subsystems, and any further ones follow it in series."""
    rng = random.Random(seed)
    listed = [_tuned_subsystem(kind, rng) for _ in range(subsystems)]
    limits = {"cost": rng.uniform(30, 70), "weight": rng.uniform(36, 55), "volume": rng.uniform(18, 34)}
    limits = {name: round(subsystems * each) for name, each in limits.items()}
    keys: Keys = {"maximize": "reliability", "n_max": 8, "formulas": _FORMULAS, "limits": limits, "subsystems": listed}
    if kind in ("bridge", "trains"):
        network = {"paths": _BRIDGE} if kind == "bridge" else _TRAINS
        rest = [str(number) for number in range(6, subsystems + 1)]
        keys["structure"] = {"series": [network, *rest]} if rest else network
    if kind == "least cost":
        del keys["maximize"], limits["cost"]
        keys["minimize"], limits["reliability"] = "cost", round(1 - rng.uniform(0.001, 0.01) * subsystems, 4)
    return keys


def _tuned_subsystem(kind: str, rng: random.Random) -> Keys:
    scale = rng.uniform(0.3, 5) * 1e-5
    price = f"{scale:.3g} * (-1000 / log(r)) ^ 1.5"
    if kind == "bumpy":  # a dear step, as where a better process is needed
        price += f" * (1 + 0.6 / (1 + exp(-150 * (r - {rng.uniform(0.72, 0.9):.3f}))))"
    part = {"reliability": {"min": 0.5, "max": 0.999999}, "price": price}
    parts = [part | {"mass": rng.randint(5, 10), "size": rng.randint(1, 5)}]
    if kind == "fixed parts too":
        reliability = round(rng.uniform(0.75, 0.9), 2)
        price_there = round(scale * (-1000 / math.log(reliability)) ** 1.5 * rng.uniform(0.7, 1.2), 2)
        parts.append({"reliability": reliability, "price": price_there, "mass": rng.randint(5, 10), "size": 3})
    return {"k": rng.choice([1, 2]) if kind == "k above 1" else 1, "components": parts}


def load_curve(subsystems: int, seed: int) -> Keys:
    """The least cost of meeting four levels of load, with economies of scale."""
    rng = random.Random(seed)
    listed = []
    for _ in range(subsystems):
        scale, parts = rng.uniform(0.3, 3), []
        for capacity in sorted(rng.sample([20, 25, 30, 40, 50, 60, 80, 100, 120, 150], 5)):
            cost = round(scale * (capacity / 50) ** 0.8 * rng.uniform(0.85, 1.15), 3)
            parts.append({"availability": round(rng.uniform(0.94, 0.99), 3), "cost": cost, "capacity": capacity})
        listed.append({"components": parts})
    demand = {"levels": [100, 80, 50, 20], "durations": [rng.randint(5, 50) for _ in range(4)]}
    floor = round(1 - rng.choice([0.002, 0.005, 0.015]) * subsystems, 3)
    return {"minimize": "cost", "limits": {"availability": floor}, "demand": demand, "n_max": 8, "subsystems": listed}


def life(goal: str, subsystems: int, seed: int, least_cost: bool = False) -> Keys:
    """Parts that wear out, or that have constant rates and spares. The limits are those of a known design."""
    rng = random.Random(seed)
    listed = [_ageing_subsystem(rng) for _ in range(subsystems)]
    keys: Keys = {"maximize": goal, "n_max": 6, "subsystems": listed} | ({"life_at": 0.9} if goal == "life" else {})
    problem = problem_from_dict(keys | {"limits": {"cost": 1e9}})
    kinds = [rng.randrange(3) for _ in listed]
    witness = evaluate_design(problem, tuple(tuple(3 * (part == kind) for part in range(3)) for kind in kinds))
    limits = {name: int(total) for name, total in witness.resources.items()}
    if least_cost:
        del keys["maximize"], limits["cost"]
        return keys | {"minimize": "cost", "limits": limits}
    del limits[goal]
    return keys | {"limits": limits}


def _ageing_subsystem(rng: random.Random) -> Keys:
    has_spares, parts = rng.random() < 0.3, []
    for _ in range(3):
        scale = round(rng.uniform(800, 4000))
        lifetime = {"mtbf": scale} if has_spares else {"weibull": {"scale": scale, "shape": rng.choice([1, 1.5, 2.5])}}
        parts.append(lifetime | {"cost": round(scale / 400 * rng.uniform(0.7, 1.3)), "weight": rng.randint(3, 9)})
    return {"components": parts} | ({"redundancy": "either", "switch": 0.97} if has_spares else {})
