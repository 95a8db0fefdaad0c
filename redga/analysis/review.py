"""All that is said of one design, as numbers."""

from dataclasses import dataclass
from functools import cached_property

from redga.analysis.importance import Importance, importance_of
from redga.analysis.survival import Survival, survival_of
from redga.model.evaluation import Evaluation
from redga.model.problem import Problem


@dataclass(frozen=True)
class Review:
    """Each figure is worked out when it is first asked for."""

    problem: Problem
    design: Evaluation

    @cached_property
    def importance(self) -> Importance:
        return importance_of(self.problem, self.design)

    @cached_property
    def mttf(self) -> float | None:
        return self._survival.mean_life() if self._survival else None

    @cached_property
    def curve(self) -> list[tuple[float, float, float]]:
        """Times with their reliability and unreliability; empty where those are not defined."""
        return self._survival.curve(self.mttf) if self._survival else []

    @cached_property
    def _survival(self) -> Survival | None:
        return survival_of(self.problem, self.design)
