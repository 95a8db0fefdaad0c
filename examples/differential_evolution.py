"""A differential evolution (Storn & Price, 1997), as an example of an algorithm that works on real numbers.

redga run problems/fyffe.yaml --plugin examples/differential_evolution.py --set ga.algorithm=de
"""

import numpy as np
from numpy.typing import NDArray

import redga

Members = NDArray[np.float64]


@redga.algorithm("de", version=1)
def differential_evolution(
    task: redga.Task, rng: np.random.Generator, population: int = 40, weight: float = 0.5, crossover: float = 0.2
) -> None:
    """DE/rand/1/bin, with Deb's rules for constraints: a lower violation wins, and then a lower score.

    A member has a real number for each count, which is rounded to give its design. Where the problem leaves the
    reliabilities of some parts open, it also has one for each of those.
    """
    lower, upper = bounds(task)
    members = first_members(task, rng, population, lower, upper)
    score, violation = evaluate(task, members)
    while task.remaining:
        base, one, other = members[three_others(rng, population)]
        mutants = base + weight * (one - other)
        # A step past a bound goes halfway there.
        mutants = np.where(mutants < lower, (members + lower) / 2, mutants)
        mutants = np.where(mutants > upper, (members + upper) / 2, mutants)
        crossed = rng.random(members.shape) < crossover
        crossed[np.arange(population), rng.integers(len(lower), size=population)] = True
        children = np.where(crossed, mutants, members)

        new_score, new_violation = evaluate(task, children)
        wins = (new_violation < violation) | ((new_violation == violation) & (new_score <= score))
        members[wins], score[wins], violation[wins] = children[wins], new_score[wins], new_violation[wins]


def open_columns(task: redga.Task) -> NDArray[np.intp]:
    """Those whose reliability is for the search to choose."""
    return np.flatnonzero(task.r_lower < task.r_upper)


def bounds(task: redga.Task) -> tuple[Members, Members]:
    """Of the counts, each of which gets an interval of the same length, and then of the open reliabilities."""
    chosen = open_columns(task)
    return np.append(task.lower - 0.5, task.r_lower[chosen]), np.append(task.upper + 0.5, task.r_upper[chosen])


def first_members(task: redga.Task, rng: np.random.Generator, size: int, lower: Members, upper: Members) -> Members:
    """Uniform counts would hold far too many parts, so each subsystem starts with a few, all of one type."""
    members = rng.uniform(lower, upper, (size, len(lower)))
    members[:, : len(task.upper)] = rng.uniform(-0.5, 0.5, (size, len(task.upper)))
    for subsystem, (fewest, most) in enumerate(zip(task.n_min, task.n_max, strict=True)):
        types = rng.choice(np.flatnonzero(task.subsystem == subsystem), size)
        members[np.arange(size), types] += rng.integers(fewest, min(fewest + 2, most) + 1, size)
    return np.clip(members, lower, upper)


def three_others(rng: np.random.Generator, size: int) -> NDArray[np.intp]:
    """For each member, three that differ from it and from each other."""
    return (np.arange(size) + 1 + np.argsort(rng.random((size - 1, size)), axis=0)[:3]) % size


def evaluate(task: redga.Task, members: Members) -> redga.Scores:
    columns, chosen = len(task.upper), open_columns(task)
    counts = np.clip(np.rint(members[:, :columns]), task.lower, task.upper).astype(int)
    if not len(chosen):
        return task.evaluate(counts)
    reliabilities = np.tile(task.r_lower, (len(members), 1))
    reliabilities[:, chosen] = members[:, columns:]
    return task.evaluate(counts, reliabilities)
