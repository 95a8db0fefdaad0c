"""Peers for wide catalogs, each with the most compact formulation that we know. They take the keys of a problem file.

Each returns the best objective that it found, a reliability or a least total, and whether it proved that in the time.
"""

import math
import time
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from benchmarks.wide_problems import Keys

if TYPE_CHECKING:
    from pyscipopt import Model

# Chances of failure are counted in this unit, which lifts them above SCIP's absolute tolerances.
_UNIT = 1e-6
_GAP = 1e-6


class Answer(NamedTuple):
    objective: float
    is_proven: bool


def _counts_and_failure(model: "Model", subsystem: Keys, n_max: int) -> tuple[list[Any], Any]:
    """For k up to 3. The chance that too few work is the chance that all fail, times a polynomial in the odds."""
    from pyscipopt import exp, quicksum

    works = np.array([part["reliability"] for part in subsystem["components"]])
    counts = [model.addVar(vtype="I", ub=n_max) for _ in works]
    model.addCons(subsystem["k"] <= (quicksum(counts) <= n_max))
    strength, odds, squares, failure = (model.addVar() for _ in range(4))
    sums = (strength, -np.log1p(-works)), (odds, works / (1 - works)), (squares, (works / (1 - works)) ** 2)
    for total, each in sums[: subsystem["k"]]:
        model.addCons(total == _total(each.tolist(), counts))
    ways = sum([1, odds, (odds * odds - squares) / 2][: subsystem["k"]])
    model.addCons(failure >= ways * exp(-strength - math.log(_UNIT)))
    return counts, failure


def _total(amounts: list[float], counts: list[Any]) -> Any:
    from pyscipopt import quicksum

    return quicksum(amount * count for amount, count in zip(amounts, counts, strict=True))


def scip(keys: Keys, seconds: float) -> Answer:
    """A whole count for each part, for the most reliability or for the least `cost * (1 + 30 * unreliability)`.

    The sum of the subsystems' unreliabilities stands in for the system's, which makes the model easier.
    """
    from pyscipopt import Model, quicksum

    model = Model()
    model.hideOutput()
    model.setParams({"limits/time": seconds, "limits/gap": _GAP})
    built = [_counts_and_failure(model, subsystem, keys["n_max"]) for subsystem in keys["subsystems"]]
    counts = [count for own, _ in built for count in own]
    parts = [{**part, "parts": 1} for subsystem in keys["subsystems"] for part in subsystem["components"]]
    for name, cap in keys.get("limits", {}).items():
        model.addCons(_total([part[name] for part in parts], counts) <= cap)
    objective, failure, cost = model.addVar(obj=1.0), model.addVar(), model.addVar()
    model.addCons(failure == quicksum(own for _, own in built))
    model.addCons(cost == _total([part["cost"] for part in parts], counts))
    model.addCons(objective >= (cost * (1 + 30 * _UNIT * failure) if "minimize" in keys else failure))
    model.optimize()
    least = model.getObjVal() if model.getNSols() else math.inf
    is_proven = model.getStatus() in ("optimal", "gaplimit")
    return Answer(least if "minimize" in keys else math.exp(-least * _UNIT), is_proven)


class _DepthFirst:
    def __init__(self, keys: Keys, seconds: float) -> None:
        (subsystem,) = keys["subsystems"]
        parts = [(part.get("capacity", 1), part["reliability"], part["cost"]) for part in subsystem["components"]]
        demand = subsystem.get("demand") or subsystem["k"]
        step = math.gcd(demand, *(capacity for capacity, _, _ in parts))
        self.parts = sorted(((capacity // step, works, cost) for capacity, works, cost in parts), reverse=True)
        self.demand = demand // step
        self.least_rates = np.minimum.accumulate([cost / size for size, _, cost in self.parts[::-1]])[::-1].tolist()
        self.most_failure = 1 - keys["limits"]["reliability"]
        self.end = time.monotonic() + seconds
        self.best = math.inf

    def extend(self, first: int, chances: np.ndarray, cost: float, supply: int, room: int) -> None:
        """`chances` is by the supply, where that falls short."""
        if time.monotonic() > self.end:
            raise TimeoutError
        for place in range(first, len(self.parts)):
            capacity, works, price = self.parts[place]
            if cost + price + max(self.demand - supply - capacity, 0) * self.least_rates[place] >= self.best:
                continue
            grown = chances * (1 - works)
            grown[capacity:] += chances[: max(self.demand - capacity, 0)] * works
            if supply + capacity >= self.demand and grown.sum() <= self.most_failure:
                self.best = cost + price
            elif room > 1:
                self.extend(place, grown, cost + price, supply + capacity, room - 1)


def depth_first(keys: Keys, seconds: float) -> Answer:
    """For the least cost of one subsystem, whose chance of failure no solver's model can state compactly.

    It adds the largest and most reliable parts first. It turns back where the cost, with that of the missing capacity
    at the best rate, reaches the best so far.
    """
    search = _DepthFirst(keys, seconds)
    with suppress(TimeoutError):
        search.extend(0, np.eye(search.demand)[0], 0.0, 0, keys["n_max"])
        return Answer(search.best, True)
    return Answer(search.best, False)
