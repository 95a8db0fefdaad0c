"""Proofs of maintained plants, with crews, planned downtime and a limit on outages."""

import random
import time
from collections.abc import Callable
from statistics import median
from typing import Any

from benchmarks.measure import SEED
from redga.exact.solver import solve
from redga.files.problem.reader import problem_from_dict
from redga.model import listing
from redga.model.evaluation import Evaluation

Keys = dict[str, Any]

_SEEDS = 8
_SECONDS = 60


def plant(seed: int, subsystems: int = 30, candidates: int = 5, n_max: int = 8) -> Keys:
    """Parts that are more available cost more, on the whole. The budget is for one or two spares in each subsystem."""
    rng = random.Random(seed)

    def subsystem() -> Keys:
        parts = [_part(rng) for _ in range(candidates)]
        return {"k": rng.choice([1, 1, 2]), "crews": rng.choice([1, 1, 2]), "components": parts}

    listed = [subsystem() for _ in range(subsystems)]
    budget = round(sum(23 * (keys["k"] + 1.2) for keys in listed))
    return {"maximize": "availability", "n_max": n_max, "limits": {"cost": budget}, "subsystems": listed}


def _part(rng: random.Random) -> Keys:
    mtbf, mttr = round(2000 * 25 ** rng.random()), round(4 * 40 ** rng.random())
    cost = round(6 * (mtbf / mttr) ** 0.25 * rng.uniform(0.75, 1.25), 1)
    return {"mtbf": mtbf, "mttr": mttr, "planned_downtime": rng.choice([8, 24, 48, 96, 168]), "cost": cost}


def with_trains(keys: Keys) -> Keys:
    """The last twelve subsystems become three blocks, each of two trains in parallel."""
    names = [str(number) for number in range(1, len(keys["subsystems"]) + 1)]
    trains = [{"series": names[start : start + 2]} for start in range(len(names) - 12, len(names), 2)]
    blocks = [{"parallel": trains[start : start + 2]} for start in range(0, len(trains), 2)]
    return {**keys, "structure": {"series": [*names[:-12], *blocks]}}


def without_upkeep(keys: Keys) -> Keys:
    """With a crew for every unit, and no planned downtime."""
    listed = [
        {"k": subsystem["k"], "components": [{**part, "planned_downtime": 0} for part in subsystem["components"]]}
        for subsystem in keys["subsystems"]
    ]
    return {**keys, "subsystems": listed}


def _proven(keys: Keys) -> tuple[float, Evaluation]:
    """CPU seconds, which include reading the keys and working out the laws, and the optimum."""
    listing._listing.cache_clear()
    started = time.process_time()
    solution = solve(problem_from_dict(keys), _SECONDS)
    assert solution.status == "optimal" and solution.best, solution.status
    return time.process_time() - started, solution.best


def seconds_by_goal(keys: Keys) -> dict[str, float]:
    """The limit on outages is halfway from the fewest to those of the most available design, so that it binds."""
    plain, _ = _proven(without_upkeep(keys))
    unlimited, most_available = _proven(keys)
    fewest, steadiest = _proven({**keys, "maximize": None, "minimize": "outages_per_year"})
    assert most_available.outages_per_year and steadiest.outages_per_year
    limit = (most_available.outages_per_year + steadiest.outages_per_year) / 2
    limited, _ = _proven({**keys, "limits": {**keys["limits"], "outages_per_year": limit}})
    return {
        "without crews or planned downtime": plain,
        "with both": unlimited,
        "with both, and a limit on outages": limited,
        "with both, for the fewest outages": fewest,
    }


def maintained_plants(seed: int = SEED) -> None:
    seconds_by_goal(plant(seed - 1))  # compiles
    kinds: dict[str, Callable[[int], Keys]] = {
        "30 subsystems of 5 candidates": plant,
        "the same, with three blocks of parallel trains": lambda seed: with_trains(plant(seed)),
        "100 subsystems of 5 candidates": lambda seed: plant(seed, subsystems=100),
    }
    for title, keys_of in kinds.items():
        runs = [seconds_by_goal(keys_of(seed + number)) for number in range(_SEEDS)]
        print(f"{title}; n_max 8, {_SEEDS} seeds:")
        plain = median(next(iter(run.values())) for run in runs)
        for goal in runs[0]:
            seconds = [run[goal] for run in runs]
            spread = f"{median(seconds):.2f} s ({min(seconds):.2f} to {max(seconds):.2f})"
            print(f"  {goal}: {spread}, {median(seconds) / plain:.1f} times the first", flush=True)


SECTIONS = {"maintained": maintained_plants}
