"""An adapter for the differential evolution of scipy, which can choose reliabilities too. Needs `pip install scipy`.

redga run problems/rrap/series.yaml --plugin examples/scipy_de.py --set ga.algorithm=scipy_de
"""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import differential_evolution

import redga

# A row for each member: its counts, and then the reliabilities that the problem leaves open.
Members = NDArray[np.float64]

# Above any score, so that feasible designs rank first and the others by their violation, as in Deb's rules.
INFEASIBLE = 1e100


@redga.algorithm("scipy_de", version=1)
def scipy_de(
    task: redga.Task,
    rng: np.random.Generator,
    population: int = 60,
    strategy: str = "best1bin",
    recombination: float = 0.7,
) -> None:
    """It runs until its members all tie, or the task ends it."""
    chosen = np.flatnonzero(task.r_lower < task.r_upper)
    lower, upper = np.append(task.lower, task.r_lower[chosen]), np.append(task.upper, task.r_upper[chosen])
    differential_evolution(
        lambda by_variable: fitness(task, by_variable.T, chosen),
        np.column_stack([lower, upper]),
        integrality=np.arange(len(lower)) < len(task.upper),
        init=first_members(task, rng, rng.uniform(lower, upper, (population, len(lower)))),
        strategy=strategy,
        recombination=recombination,
        seed=rng,
        maxiter=10**9,
        tol=0,
        polish=False,
        vectorized=True,
        updating="deferred",
    )


def first_members(task: redga.Task, rng: np.random.Generator, members: Members) -> Members:
    """Uniform counts would hold far too many parts, so each subsystem starts with a few, all of one type."""
    size = len(members)
    members[:, : len(task.upper)] = rng.uniform(-0.5, 0.5, (size, len(task.upper)))
    for subsystem, (fewest, most) in enumerate(zip(task.n_min, task.n_max, strict=True)):
        types = rng.choice(np.flatnonzero(task.subsystem == subsystem), size)
        members[np.arange(size), types] += rng.integers(fewest, min(fewest + 3, most) + 1, size)
    return members


def fitness(task: redga.Task, members: Members, chosen: NDArray[np.intp]) -> NDArray[np.float64]:
    counts, reliabilities = members[:, : len(task.upper)], np.tile(task.r_lower, (len(members), 1))
    reliabilities[:, chosen] = members[:, len(task.upper) :]
    score, violation = task.evaluate(counts, reliabilities)
    return np.where(violation > 0, INFEASIBLE * (1 + violation), score)
