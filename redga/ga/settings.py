"""What a search can be told, and what it returns."""

from dataclasses import dataclass
from typing import NamedTuple

from redga.model.design import Design

# Raise an algorithm's version whenever a seed would give it another result: stored trials depend on it.
ALGORITHM_VERSIONS = {"paper": 1, "memetic": 3}


@dataclass(frozen=True)
class Settings:
    algorithm: str = "memetic"
    population: int = 40
    children: int = 18
    mutations: int = 22
    mutation_rate: float = 0.05
    generations: int = 1200
    severity: float = 1.0
    max_evaluations: int | None = None
    stagnation: int | None = None
    time_limit: float | None = None
    start: tuple[Design, ...] = ()  # the first members; each keeps to its subsystems' rules, but may break limits


class Improvement(NamedTuple):
    """A new best feasible design. `score` is that of `Problem.objective_slot`."""

    generation: int
    evaluations: int
    score: float


class Outcome(NamedTuple):
    design: Design | None  # the best feasible one seen
    history: list[Improvement]
    evaluations: int
    seconds: float
