"""What a search can be told, and what it returns."""

from dataclasses import dataclass
from typing import NamedTuple

from redga.model.errors import InputError
from redga.model.filling import Design
from redga.model.problem import Problem

# Raise an algorithm's version whenever a seed would give it another result: stored trials depend on it.
ALGORITHM_VERSIONS = {"paper": 1, "memetic": 4}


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
    spend_budget: bool = False  # then only max_evaluations and time_limit end a trial


def require_support(problem: Problem, algorithm: str) -> None:
    if algorithm == "paper" and problem.is_tuned:
        raise InputError("the paper GA has no gene for a range of reliability; use the algorithm 'memetic'")


class Improvement(NamedTuple):
    """A new best feasible design. `score` is that of `Problem.objective_slot`."""

    generation: int
    evaluations: int
    score: float


class Work(NamedTuple):
    """A trial's evaluations by kind. The last two are far cheaper than the first."""

    whole_designs: int
    delta_evaluations: int  # of a design with one subsystem changed
    bounds: int  # on what a partial design can still achieve


class Outcome(NamedTuple):
    design: Design | None  # the best feasible one seen
    history: list[Improvement]
    work: Work
    seconds: float
    improvement_seconds: list[float]  # for each step of the history

    @property
    def evaluations(self) -> int:
        return sum(self.work)
