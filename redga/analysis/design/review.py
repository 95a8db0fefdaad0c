"""All that is said of one design, as numbers."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from redga.analysis.design.importance import Importance, importance_of
from redga.model.evaluation import Evaluation
from redga.model.goals.load import Service, service_of
from redga.model.goals.survival import Survival
from redga.model.measure import MTTF
from redga.model.problem import Problem

if TYPE_CHECKING:
    from redga.analysis.design.uncertainty import Uncertainty


@dataclass(frozen=True)
class Review:
    """Each figure is worked out when it is first asked for."""

    problem: Problem
    design: Evaluation
    time_limit: float | None = None  # for the one figure that needs a proof of its own: the nominal optimum

    @cached_property
    def importance(self) -> Importance:
        return importance_of(self.problem, self.design)

    @cached_property
    def service(self) -> Service | None:
        return service_of(self.problem, self.design.counts)

    @cached_property
    def uncertainty(self) -> "Uncertainty | None":
        if not any(part.error_factor > 1 for part in self.problem.parts_in()):
            return None
        from redga.analysis.design.uncertainty import USUAL_SECONDS, uncertainty_of

        return uncertainty_of(self.problem, self.design.counts, self.time_limit or USUAL_SECONDS)

    @cached_property
    def mttf(self) -> float | None:
        if MTTF in self.problem.goals:
            return self.design.resources[MTTF]
        return self._survival.mean_life() if self._survival else None

    @cached_property
    def curve(self) -> list[tuple[float, float, float]]:
        """Times with their reliability and unreliability; empty where those are not defined."""
        return self._survival.curve(self.mttf) if self._survival else []

    @cached_property
    def _survival(self) -> Survival | None:
        """None in the steady state, under a load curve, or if a chosen part has only a reliability."""
        problem, design = self.problem, self.design.counts
        if problem.repaired or problem.load_curve or not problem.mission_time:
            return None
        if any(part.lifetime is None for part in problem.parts_in(design)):
            return None
        return Survival(problem.subsystems, problem.diagram, design)
