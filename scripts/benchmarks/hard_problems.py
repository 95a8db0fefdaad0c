"""Random plants and many-limit problems. Their amounts are fractional, so few designs tie."""

import random
from collections.abc import Iterator
from typing import Any

_RESOURCES = ("cost", "weight", "volume", "power", "heat")
_CHOICES = 4


def series(subsystems: int, limits: int, seed: int) -> dict[str, Any]:
    """The keys of a problem file. Each limit allows about two and a half average parts for every subsystem."""
    rng = random.Random(seed)
    names = _RESOURCES[:limits]
    listed = [_subsystem(f"s{index}", names, rng) for index in range(subsystems)]
    totals = {name: sum(part[name] for subsystem in listed for part in subsystem["components"]) for name in names}
    most = {name: round(rng.uniform(2.3, 2.7) * total / _CHOICES) for name, total in totals.items()}
    return {"maximize": "reliability", "n_max": 6, "limits": most, "subsystems": listed}


def plant(subsystems: int, limits: int, seed: int) -> dict[str, Any]:
    """About half of the subsystems are in parallel trains, voting groups and bridges."""
    data = series(subsystems, limits, seed)
    rng = random.Random(seed)
    unplaced = iter(subsystem["name"] for subsystem in data["subsystems"])
    blocks, left = [], subsystems
    while left:
        kind = rng.choice(["pair", "trains", "vote", "bridge"]) if not blocks or rng.random() < 0.2 else "lone"
        length = {"trains": rng.randint(2, 4), "vote": rng.randint(1, 2)}.get(kind, 1)
        size = {"lone": 1, "pair": 2, "trains": 2, "vote": 3, "bridge": 5}[kind] * length
        if size <= left:
            blocks.append(_block(kind, length, unplaced))
            left -= size
    return {**data, "structure": {"series": blocks}}


def _block(kind: str, length: int, names: Iterator[str]) -> object:
    def trains(count: int) -> list[object]:
        return [{"series": [next(names) for _ in range(length)]} for _ in range(count)]

    if kind == "lone":
        return next(names)
    if kind == "bridge":
        a, b, c, d, tie = (next(names) for _ in range(5))
        return {"paths": [[a, b], [c, d], [a, tie, d], [c, tie, b]]}
    return {"k": 2, "of": trains(3)} if kind == "vote" else {"parallel": trains(2)}


def _subsystem(name: str, resources: tuple[str, ...], rng: random.Random) -> dict[str, Any]:
    price = rng.uniform(50, 1500)
    sizes = {resource: rng.uniform(2, 40) for resource in resources[1:]}
    components = []
    for _ in range(_CHOICES):
        reliability = round(rng.uniform(0.85, 0.995), 3)
        cost = round(price * (0.15 / (1 - reliability)) ** 0.3 * rng.uniform(0.8, 1.2), 2)
        amounts = {resource: round(size * rng.uniform(0.6, 1.4), 1) for resource, size in sizes.items()}
        components.append({"reliability": reliability, "cost": cost, **amounts})
    return {"name": name, "k": rng.choice([1, 1, 1, 2]), "components": components}
