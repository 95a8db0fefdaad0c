"""The state of a proof: the best designs so far, and the bound that no design can beat."""

import math
from operator import attrgetter

from redga.model.arithmetic import is_better
from redga.model.evaluation import Evaluation, Evaluator
from redga.model.filling import Design, identity_of
from redga.model.problem import Problem


def is_same(one: Evaluation, other: Evaluation) -> bool:
    """Two splits of one filling are two designs. Two choices of reliabilities for the same counts are one."""
    if one.counts != other.counts:
        return False
    return one.problem.is_tuned or list(map(identity_of, one.counts)) == list(map(identity_of, other.counts))


class Incumbent:
    """Keeps the `wanted` best designs that it is offered. The model's own arithmetic judges each."""

    def __init__(self, problem: Problem, wanted: int = 1, evaluator: Evaluator | None = None) -> None:
        self.problem = problem
        self.wanted = wanted
        self.evaluator = evaluator or Evaluator(problem)
        self.ranking: list[Evaluation] = []  # best first
        self.is_finished = False
        self.bound = self.trivial_bound = -math.inf if problem.objective in problem.formulas else 0.0

    @property
    def best(self) -> Evaluation | None:
        return self.ranking[0] if self.ranking else None

    @property
    def score(self) -> float:
        """The score that a design must beat to be kept."""
        return self.ranking[-1].score if len(self.ranking) == self.wanted else math.inf

    @property
    def has_bound(self) -> bool:
        return self.bound > self.trivial_bound

    @property
    def is_proven(self) -> bool:
        if self.is_finished or self.bound == math.inf:
            return True
        return self.score < math.inf and not is_better(self.bound, self.score)

    def finish(self) -> None:
        """The proof has ended. Where reliabilities are chosen it ends at a small gap, and the bound stays."""
        self.is_finished = True
        if not self.problem.is_tuned or self.score == math.inf:
            self.bound = math.inf

    def raise_bound(self, bound: float) -> None:
        """No design that is yet to be kept scores below this."""
        self.bound = max(self.bound, float(bound))

    def offer(self, design: Design) -> bool:
        """Returns whether it is feasible and, from now on, no worse design is wanted."""
        evaluation = self.evaluator.evaluate(design)
        if not evaluation.feasible:
            return False
        twin = next((kept for kept in self.ranking if is_same(kept, evaluation)), None)
        if evaluation.score < (self.score if twin is None else twin.score):
            others = [kept for kept in self.ranking if kept is not twin]
            # One assignment, so that Ctrl-C finds the ranking whole.
            self.ranking = sorted([*others, evaluation], key=attrgetter("score"))[: self.wanted]
        return evaluation.score >= self.score
