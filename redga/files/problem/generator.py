"""Random k-out-of-n problems, in the manner of the paper's Example 2."""

import math
import random
from dataclasses import dataclass
from decimal import ROUND_FLOOR, Decimal
from typing import Any

from redga.files.problem.reader import stored_problem
from redga.model.errors import InputError
from redga.model.evaluation import Evaluation, evaluate_design
from redga.model.measure import WITHOUT_REPAIR
from redga.model.problem import Problem

MAX_COMPONENTS = 60_000
_FIRST_NAMES = ("cost", "weight", "volume", "power")


@dataclass(frozen=True)
class Recipe:
    subsystems: int
    choices: int
    seed: int
    k_min: int = 1
    k_max: int = 3
    n_max: int = 8
    resources: int = 2
    objective: str = WITHOUT_REPAIR.works
    tightness: float = 0.5


def generate(recipe: Recipe) -> dict[str, Any]:
    """The keys of a problem file. Its limits are those of a known design, so it is always feasible."""
    if not recipe.k_min <= recipe.k_max <= recipe.n_max:
        raise InputError(f"k runs from {recipe.k_min} to {recipe.k_max}, which must lie within n_max = {recipe.n_max}")
    if recipe.subsystems * recipe.choices * (recipe.resources + 2) > 4 * MAX_COMPONENTS:
        raise InputError(f"too large: the limit is {MAX_COMPONENTS:,} components with two resources, or the like")
    # Python promises the stream of random(), and of nothing else in the module, across versions.
    rng = random.Random(recipe.seed)
    names = [*_FIRST_NAMES, *(f"resource{number}" for number in range(5, recipe.resources + 1))][: recipe.resources]
    subsystems = [_subsystem(recipe, names, rng) for _ in range(recipe.subsystems)]
    goal = {"maximize": WITHOUT_REPAIR.works} if recipe.objective == WITHOUT_REPAIR.works else {"minimize": "cost"}
    witness = _witness(stored_problem({**goal, "n_max": recipe.n_max, "subsystems": subsystems}), recipe, rng)
    limits: dict[str, float] = {name: int(total) for name, total in witness.resources.items()}
    if "minimize" in goal:
        del limits["cost"]
        limits[WITHOUT_REPAIR.works] = _floor_below(witness)
    name = f"random_{recipe.subsystems}x{recipe.choices}_seed{recipe.seed}"
    return {"name": name, **goal, "limits": limits, "n_max": recipe.n_max, "subsystems": subsystems}


def _subsystem(recipe: Recipe, names: list[str], rng: random.Random) -> dict[str, Any]:
    k = recipe.k_min + int(rng.random() * (recipe.k_max - recipe.k_min + 1))
    components = []
    for grade in sorted((rng.random() for _ in range(recipe.choices)), reverse=True):
        amounts = {name: round(30 + 70 * rng.random()) for name in names}
        amounts["cost"] = round((30 + 100 * grade**2) * (0.8 + 0.4 * rng.random()))
        components.append({"reliability": round(0.65 + 0.34 * grade, 3), **amounts})
    return {"k": k, "components": components}


def _witness(problem: Problem, recipe: Recipe, rng: random.Random) -> Evaluation:
    """A design of one random component for each subsystem: k of it when tight, n_max when loose."""
    design = []
    for subsystem in problem.subsystems:
        counts = [0] * recipe.choices
        spares = math.floor((1 - recipe.tightness) * (subsystem.n_max - subsystem.k) + rng.random())
        counts[int(rng.random() * recipe.choices)] = subsystem.k + spares
        design.append(tuple(counts))
    return evaluate_design(problem, tuple(design))


def _floor_below(witness: Evaluation) -> float:
    """A short decimal, a little under the witness's reliability."""
    smaller = max(min(witness.reliability, witness.unreliability), 1e-300)
    decimals = 2 - math.floor(math.log10(smaller))
    if witness.reliability < 0.5:
        return float(f"{math.floor(witness.reliability * 0.999 * 10.0**decimals)}e-{decimals}")
    exact = 1 - Decimal(max(witness.unreliability * 1.001, 1e-15))
    return float(exact.quantize(Decimal(10) ** -min(decimals, 15), ROUND_FLOOR))
