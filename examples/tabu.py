"""A tabu search, as an example of an algorithm of your own.

redga run problems/fyffe.yaml --plugin examples/tabu.py --set ga.algorithm=tabu
"""

import numpy as np
from numpy.typing import NDArray

import redga


@redga.algorithm("tabu", version=1)
def tabu_search(task: redga.Task, rng: np.random.Generator, tenure: int = 7) -> None:
    """Take the best move that is not tabu. A part that was added or removed stays so for about `tenure` steps."""
    moves = all_moves(task)
    design = smallest_design(task, rng)
    free_at = np.zeros(len(design))  # the step from which each column may change again
    penalty, step = 1.0, 0
    while task.remaining:
        step += 1
        neighbours = design + moves
        sizes = neighbours @ (task.subsystem[:, None] == np.arange(len(task.n_max)))
        in_range = ((neighbours >= task.lower) & (neighbours <= task.upper)).all(axis=1)
        in_range &= (sizes <= task.n_max).all(axis=1)
        is_tabu = (moves[:, free_at > step] != 0).any(axis=1)
        neighbours = rng.permutation(neighbours[in_range & ~is_tabu] if (in_range & ~is_tabu).any() else [design])

        score, violation = task.evaluate(neighbours)
        best = np.argmin(score + penalty * np.abs(score).min() * violation)
        free_at[neighbours[best] != design] = step + rng.integers(1, 2 * tenure + 1)
        design = neighbours[best]
        # The penalty swings, so that the search keeps crossing the edge of the feasible region.
        penalty = np.clip(penalty * (1.2 if violation[best] else 1 / 1.2), 1e-3, 1e3)


def all_moves(task: redga.Task) -> NDArray[np.int64]:
    """Add a part, remove one, or exchange one for another in the same subsystem."""
    one = np.eye(len(task.upper), dtype=np.int64)
    added, removed = np.nonzero(task.subsystem[:, None] == task.subsystem)
    exchanges = (one[added] - one[removed])[added != removed]
    return np.concatenate([one, -one, exchanges])


def smallest_design(task: redga.Task, rng: np.random.Generator) -> NDArray[np.int64]:
    """The installed parts, if any, and copies of one random part to make up each subsystem's fewest."""
    design = task.lower.copy()
    for subsystem, fewest in enumerate(task.n_min):
        columns = np.flatnonzero(task.subsystem == subsystem)
        design[rng.choice(columns)] += max(0, fewest - design[columns].sum())
    return np.minimum(design, task.upper)
