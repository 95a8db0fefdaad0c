"""The state of a proof: the best design so far, and the bound that no design can beat."""

import math

from redga.model.design import Design
from redga.model.evaluation import Evaluation, evaluate_design
from redga.model.problem import Problem


class Incumbent:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.best: Evaluation | None = None
        self.bound = 0.0 if problem.objective not in problem.formulas else -math.inf

    @property
    def score(self) -> float:
        return self.best.score if self.best else math.inf

    def offer(self, design: Design) -> bool:
        """Keep the design if it is better. Returns whether the model's own arithmetic finds it feasible."""
        evaluation = evaluate_design(self.problem, design)
        if evaluation.feasible and evaluation.score < self.score:
            self.best = evaluation
        return evaluation.feasible
