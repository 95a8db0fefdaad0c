"""A case: one problem under one set of limits and settings, and the seeds of its trials."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from redga.experiment.plugins.registry import UserAlgorithm
from redga.ga.settings import Settings
from redga.model.problem import Problem


@dataclass(frozen=True)
class Case:
    experiment: str
    name: str
    problem: Problem
    settings: Settings
    seed: int
    trials: int
    position: tuple[float, ...]  # orders the cases in tables
    exact_time_limit: float | None  # None skips the proofs
    published: Mapping[str, Any] | None = None
    comparison: Mapping[str, Any] | None = None  # its name, and this variant's name and position
    problem_label: str = ""  # which of the experiment's problems this is, if it has several
    suite: str = ""  # the one that the problem is from
    user_algorithm: UserAlgorithm | None = None
    options: Mapping[str, Any] = field(default_factory=dict)  # the user's algorithm's

    @property
    def label(self) -> str:
        return f"{self.experiment}/{self.name}"

    def trial_seed(self, trial: int) -> int:
        """48 bits, which spreadsheets and JSON readers keep exactly."""
        digest = hashlib.sha256(f"{self.seed}\n{self.name}\n{trial}".encode()).digest()
        return int.from_bytes(digest[:6], "big")
