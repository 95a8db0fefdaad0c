"""What uncertain failure rates mean for one design, and the same problem without them."""

from dataclasses import replace
from itertools import islice
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from redga.model import arithmetic
from redga.model.chances import spares_of, subsystem_chances
from redga.model.filling import Design, Split, Tuned
from redga.model.goals.survival import as_built
from redga.model.laws.batch import hazards_of, probabilities_at
from redga.model.laws.chain import Array
from redga.model.laws.combine import add_copies
from redga.model.laws.demand import next_levels
from redga.model.laws.uncertainty import copies_at, hazards_at, parts_at
from redga.model.problem import Problem
from redga.model.subsystem import Subsystem

_DRAWS = 40_000
_SEED = 0
# A hazard is worked out at these normal deviates of the rate, and its logarithm is interpolated between them.
_DEVIATES = np.linspace(-4.5, 4.5, 91)
_CELLS_AT_ONCE = 10_000_000
_TINY = 1e-300


class Interval(NamedTuple):
    """The 5th and the 95th percentile of a design's reliability. They come from draws, and are good to about 2%."""

    low: float
    high: float
    low_fails: float  # the unreliability that goes with `low`
    high_fails: float


def is_uncertain(problem: Problem) -> bool:
    return any(part.error_factor > 1 for part in problem.parts_in())


def nominal_problem(problem: Problem) -> Problem:
    """With every failure rate at its median."""
    subsystems = [
        replace(subsystem, components=tuple(replace(part, error_factor=1.0) for part in subsystem.components))
        for subsystem in problem.subsystems
    ]
    return replace(problem, subsystems=tuple(subsystems))


def interval_of(problem: Problem, design: Design) -> Interval | None:
    """None if every rate is known. The draws are the same each time."""
    if not is_uncertain(problem):
        return None
    generator = np.random.default_rng(_SEED)
    strata = np.array([NormalDist().inv_cdf((place + 0.5) / _DRAWS) for place in range(_DRAWS)])
    loads = problem.situations.points if problem.load_curve else [0.0]
    by_subsystem = []
    for subsystem, counts in zip(problem.subsystems, design, strict=True):
        deviates = [generator.permutation(strata) for count in counts if count]
        if isinstance(counts, Tuned):
            subsystem = subsystem.at_reliabilities(counts.reliabilities)
        by_subsystem.append([_drawn_hazards(subsystem.at_load(load), counts, deviates) for load in loads])
    by_load = np.array([probabilities_at(_of_system(problem, hazards)) for hazards in zip(*by_subsystem, strict=True)])
    works, fails = np.tensordot(problem.situations.weights if problem.load_curve else [1.0], by_load, axes=1)
    (low, high), (low_fails, high_fails) = np.quantile(works, [0.05, 0.95]), np.quantile(fails, [0.95, 0.05])
    return Interval(float(low), float(high), float(low_fails), float(high_fails))


def _of_system(problem: Problem, hazards: tuple[Array, ...]) -> Array:
    if problem.diagram is None:
        return np.asarray(sum(hazards))
    nodes = problem.diagram.tolist()
    pieces = []
    for piece in np.array_split(np.array(hazards), 1 + len(nodes) * _DRAWS // _CELLS_AT_ONCE, axis=1):
        up, down = [0.0] * (len(nodes) + 2), [0.0] * (len(nodes) + 2)
        pieces.append(hazards_of(*map(np.asarray, arithmetic.network(nodes, *probabilities_at(piece), up, down))))
    return np.concatenate(pieces)


def _drawn_hazards(subsystem: Subsystem, counts: tuple[int, ...], deviates: list[Array]) -> Array:
    """`deviates` has the draws of each part that is used."""
    built, used = as_built(subsystem, counts)
    if not any(part.error_factor > 1 for part in built.components):
        return np.full(_DRAWS, arithmetic.hazard_of(*subsystem_chances(subsystem, counts)))
    if spares_of(subsystem, counts):
        assert isinstance(used, Split)
        parts = parts_at(_DEVIATES, built.components[0], built)
        known = [replace(built, components=(replace(part, error_factor=1.0),)) for part in parts]
        return _interpolated([arithmetic.hazard_of(*subsystem_chances(each, used)) for each in known], deviates[0])
    ladders = next_levels(built)
    chances = np.zeros((len(ladders[0]), _DRAWS))
    chances[0] = 1.0
    for part, count, ladder, drawn in zip(built.components, used, ladders, deviates, strict=True):
        hazards = _interpolated(hazards_at(_DEVIATES, part, built).tolist(), drawn)
        working = next(islice(copies_at(hazards, built.common_cause, count), count, None))
        grown = np.empty_like(chances)
        add_copies(chances, working, count, ladder, len(ladder) - 1, grown)
        chances = grown
    return hazards_of(chances[-1], chances[:-1].sum(axis=0))


def _interpolated(hazards: list[float], deviates: Array) -> Array:
    return np.asarray(np.exp(np.interp(deviates, _DEVIATES, np.log(np.maximum(hazards, _TINY)))))
