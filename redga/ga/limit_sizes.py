"""The natural size of each quantity, so that no search depends on the user's units."""

import numpy as np

from redga.ga.arrays import Floats
from redga.ga.scoring import Scoring
from redga.model.evaluation import evaluate_subsystem, system_slots
from redga.model.ledger import HAZARD
from redga.model.problem import Problem

# Keeps a floor of reliability 1 from dividing by zero, or its squared violation from overflowing.
_SMALLEST_HAZARD = 1e-60


def typical_sizes(problem: Problem) -> list[float]:
    """Each ledger slot's mean size, over designs that fill every subsystem with k + 1 like parts."""
    samples = []
    for choice in range(3):
        design = []
        for subsystem in problem.subsystems:
            counts = [0] * len(subsystem.components)
            counts[choice * (len(counts) - 1) // 2] = min(subsystem.k + 1, subsystem.n_max)
            design.append(tuple(counts))
        values = [evaluate_subsystem(problem, *pair) for pair in zip(problem.subsystems, design, strict=True)]
        samples.append(system_slots(problem, values, tuple(design)))
    return [float(size) or 1.0 for size in np.abs(np.nan_to_num(samples)).mean(axis=0)]


def limit_sizes(scoring: Scoring, typical: list[float]) -> Floats:
    """Each limit's own size; for a limit near zero, a share of what its quantity typically is."""
    floors = [_SMALLEST_HAZARD if slot == HAZARD else typical[slot] / 10 for slot in scoring.limited]
    return np.maximum(np.abs(scoring.ceilings), floors)
