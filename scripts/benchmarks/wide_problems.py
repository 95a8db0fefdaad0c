"""Random problems with catalogs of a real size, one function for each kind. Each returns the keys of a problem file."""

import math
import random
from typing import Any

Keys = dict[str, Any]

_SIZES = (40, 60, 80, 100, 125, 160, 200, 250, 320, 400, 500, 630, 800)


def catalog(seed: int, subsystems: int = 10, candidates: int = 100, k_max: int = 1, limits: int = 2) -> Keys:
    """Better parts cost more, on the whole. The limits allow about three and a half spare parts in each subsystem."""
    rng = random.Random(seed)
    names = ("weight", "volume", "power")[: limits - 1]
    listed = [
        {"k": rng.randint(1, k_max), "components": [_part(rng, names) for _ in range(candidates)]}
        for _ in range(subsystems)
    ]
    parts = sum(subsystem["k"] + 2.5 for subsystem in listed)
    most = {"cost": round(31 * parts), **{name: round(rng.uniform(10, 12) * parts) for name in names}}
    return {"maximize": "reliability", "n_max": 12, "limits": most, "subsystems": listed}


def _part(rng: random.Random, names: tuple[str, ...]) -> Keys:
    reliability = round(rng.uniform(0.8, 0.995), 4)
    cost = round(11 * (1 - reliability) ** -0.35 * rng.uniform(0.7, 1.3))
    return {"reliability": reliability, "cost": cost, **{name: rng.randint(3, 30) for name in names}}


def part_count(seed: int, subsystems: int = 6, candidates: int = 40) -> Keys:
    keys = catalog(seed, subsystems, candidates)
    return {**keys, "formulas": {"parts": "sum(n)"}, "limits": {**keys["limits"], "parts": round(3.3 * subsystems)}}


def loss_product(seed: int, subsystems: int = 6, candidates: int = 6) -> Keys:
    listed = catalog(seed, subsystems, candidates)["subsystems"]
    formulas = {"loss": "cost * (1 + 30 * unreliability)"}
    return {"minimize": "loss", "n_max": 6, "formulas": formulas, "subsystems": listed}


def generator_sizes(seed: int, sizes: int = 6, subsystems: int = 1) -> Keys:
    rng = random.Random(seed)

    def generator(capacity: int) -> Keys:
        cost = round(22 * capacity**0.87 * rng.uniform(0.9, 1.1))
        return {"reliability": round(rng.uniform(0.93, 0.98), 3), "capacity": capacity, "cost": cost}

    listed = [
        {"demand": 100 * rng.randint(12, 20), "components": list(map(generator, sorted(rng.sample(_SIZES, sizes))))}
        for _ in range(subsystems)
    ]
    return {"minimize": "cost", "limits": {"reliability": 0.9995}, "n_max": 30, "subsystems": listed}


def most_of_many(seed: int, types: int = 5, k: int = 80, n_max: int = 100, subsystems: int = 1) -> Keys:
    """The prices make every type about as good a buy."""
    rng = random.Random(seed)

    def part() -> Keys:
        reliability = round(rng.uniform(0.9, 0.995), 3)
        return {"reliability": reliability, "cost": round(100 + 260 * (reliability - 0.9) + rng.uniform(-1.5, 1.5))}

    listed = [{"k": k, "components": [part() for _ in range(types)]} for _ in range(subsystems)]
    return {"minimize": "cost", "limits": {"reliability": 0.99999}, "n_max": n_max, "subsystems": listed}


def worn_spares(seed: int) -> Keys:
    """Cold spares that wear out sharply, over two to four lifetimes."""
    rng = random.Random(seed)
    part = {"weibull": {"scale": 1000, "shape": round(rng.uniform(4, 12), 1)}, "cost": 1}
    listed = [{"redundancy": "standby", "components": [part]}]
    keys = {"minimize": "cost", "limits": {"unreliability": 1e-5}, "n_max": 20, "subsystems": listed}
    return {**keys, "mission_time": rng.randint(2000, 4000)}


def all_as_good(seed: int) -> Keys:
    """Each price is in exact proportion to the part's strength, so the best filling is the answer to a subset sum."""
    rng = random.Random(seed)
    strengths = [[rng.uniform(1, 3) for _ in range(100)] for _ in range(10)]
    listed = [{"components": [{"reliability": -math.expm1(-s), "cost": 10 * s} for s in own]} for own in strengths]
    return {"maximize": "reliability", "n_max": 20, "limits": {"cost": 1000}, "subsystems": listed}


def curved_term(seed: int) -> Keys:
    """No price can be put on a part, since what it adds depends on the others in its subsystem."""
    keys = catalog(seed, limits=3)
    return {**keys, "formulas": {"strain": "sum(weight ** 2)"}, "limits": {**keys["limits"], "strain": 12_000}}
