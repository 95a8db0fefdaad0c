"""Generated problems with a load curve, and with lives."""

import random
from typing import Any


def load_curve(subsystems: int, seed: int, least_cost: bool = True) -> dict[str, Any]:
    """Parts like those of the shipped plants, under four levels. A larger part costs less for each unit of supply."""
    rng = random.Random(seed)

    def parts() -> list[dict[str, Any]]:
        price = rng.uniform(0.2, 3)
        drawn = [(rng.choice([20, 25, 30, 40, 50, 60, 75, 80, 100, 120]), rng.uniform(0.94, 0.995)) for _ in range(5)]
        return [
            {
                "availability": round(availability, 3),
                "capacity": capacity,
                "cost": round(
                    price * (capacity / 100) ** 0.8 * (0.03 / (1 - availability)) ** 0.2 * rng.uniform(0.85, 1.15), 3
                ),
            }
            for capacity, availability in drawn
        ]

    data: dict[str, Any] = {
        "demand": {"levels": [100, 80, 50, 20], "durations": [rng.randint(5, 45) for _ in range(4)]},
        "n_max": 8,
        "subsystems": [{"components": parts()} for _ in range(subsystems)],
    }
    if least_cost:
        return data | {"minimize": "cost", "limits": {"availability": rng.choice([0.7, 0.9, 0.96, 0.99])}}
    lean = sum(min(100 * part["cost"] / part["capacity"] for part in sub["components"]) for sub in data["subsystems"])
    return data | {"maximize": "availability", "limits": {"cost": round(lean * rng.uniform(1.1, 2.2), 2)}}


def lives(subsystems: int, seed: int, goal: str = "mttf", wearing: bool = False, **keys: Any) -> dict[str, Any]:
    """Parts like Fyffe's, under limits on cost and weight that allow about three in each subsystem."""
    rng = random.Random(seed)

    def part() -> dict[str, Any]:
        life = round(rng.uniform(500, 5000))
        weibull = {"weibull": {"scale": life, "shape": rng.choice([0.8, 1.5, 2, 3])}}
        amounts = {"cost": max(1, round(life / 1000 * rng.uniform(0.6, 1.4))), "weight": rng.randint(3, 9)}
        return (weibull if wearing else {"mtbf": life}) | amounts

    return {
        "maximize": goal,
        **({"life_at": 0.9} if goal == "life" else {}),
        "limits": {"cost": 8 * subsystems, "weight": 14 * subsystems},
        "n_max": 6,
        "subsystems": [{"components": [part() for _ in range(4)]} for _ in range(subsystems)],
        **keys,
    }
