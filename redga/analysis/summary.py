"""The figures of each stored case."""

import math
import operator
from array import array
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from pathlib import Path

from redga.analysis.levels import Level, Levels, falls_short, level_at, percent_above
from redga.analysis.statistics import Share, mean_of
from redga.experiment.case import Case
from redga.experiment.store.layout import case_folder
from redga.experiment.store.reader import Achieved, StoredCase, Trial, find_cases, read_case
from redga.ga.settings import Work
from redga.model.arithmetic import complement, hazard_of, is_better, with_tolerance
from redga.model.design import parse_design
from redga.model.errors import InputError
from redga.model.evaluation import Evaluation, evaluate_design
from redga.model.problem import Problem

NO_MIXING = "no-mixing optimum"


@dataclass
class CaseSummary:
    """Trials are kept as columns of numbers, so a large batch takes little memory."""

    stored: StoredCase
    best: Achieved | None = None
    worst: Achieved | None = None
    # By trial. An infeasible one has an infinite score.
    numbers: "array[int]" = field(default_factory=lambda: array("q"))
    scores: "array[float]" = field(default_factory=lambda: array("d"))
    evaluations: "array[float]" = field(default_factory=lambda: array("d"))
    evaluations_to_best: "array[float]" = field(default_factory=lambda: array("d"))
    seconds: "array[float]" = field(default_factory=lambda: array("d"))
    # By feasible trial.
    objectives: "array[float]" = field(default_factory=lambda: array("d"))
    generations: "array[float]" = field(default_factory=lambda: array("d"))
    failed: int = 0

    @property
    def problem(self) -> Problem:
        return self.stored.problem

    @property
    def trials(self) -> int:
        return len(self.scores)

    @property
    def highest_trial(self) -> int:
        return self.numbers[-1] if self.numbers else 0

    @property
    def planned(self) -> int:
        return max(self.stored.planned, self.highest_trial)

    @property
    def is_complete(self) -> bool:
        return self.trials >= self.planned

    @property
    def feasible(self) -> int:
        return len(self.objectives)

    @property
    def optimum(self) -> Achieved | None:
        return self.stored.proofs[0].proven

    @property
    def no_mixing(self) -> Achieved | None:
        return self.stored.proofs[1].proven

    @property
    def refutes_proof(self) -> bool:
        """Whether a trial did what the stored proof calls impossible, as it can where a release had a fault."""
        if self.best is None or self.optimum is None:
            return self.best is not None and self.stored.proofs[0].status == "infeasible"
        return falls_short(self.problem, self.optimum.score(self.problem), self.best.score(self.problem))

    @property
    def has_baseline(self) -> bool:
        """One worth showing: where nothing may mix, the optimum without mixing is just the optimum."""
        may_mix = any(subsystem.may_mix(self.problem.mixing) for subsystem in self.problem.subsystems)
        return may_mix or "baseline" in self.stored.published

    @property
    def loss_name(self) -> str:
        return self.problem.measure.fails if self.problem.maximizes_reliability else self.problem.objective

    def loss(self, design: Achieved) -> float:
        """What gaps and MPI are measured in: unreliability, the minimised total, or minus the life."""
        return design.unreliability if self.problem.maximizes_reliability else design.score(self.problem)

    def evaluate(self, design: Achieved) -> Evaluation:
        """A stored design in full, subsystem by subsystem."""
        return evaluate_design(self.problem, parse_design(self.problem, design.design))

    def level(self, design: Achieved | None) -> Level | None:
        return Level(design.objective(self.problem), self.loss(design)) if design else None

    def score_of(self, level: Level) -> float:
        """Lower is better. It keeps the digits of a reliability both near 0 and near 1."""
        return hazard_of(*level) if self.problem.maximizes_reliability else level.loss

    def published_level(self, key: str) -> Level | None:
        if key not in self.stored.published:
            return None
        value = float(self.stored.published[key])
        if self.problem.maximizes_reliability:
            return Level(value, complement(value))
        return Level(value, -value if self.problem.maximizes_life else value)

    @cached_property
    def levels(self) -> Levels:
        """The baseline is the published one if the config names one, or else the optimum without mixing."""
        objective, loss = mean_of(self.objectives), mean_of(self.losses)
        return Levels(
            best=self.level(self.best),
            mean=None if objective is None or loss is None else Level(objective, loss),
            worst=self.level(self.worst),
            optimum=self.level(self.optimum),
            baseline=self.published_level("baseline") or self.level(self.no_mixing),
            published_best=self.published_level("max" if self.problem.maximizes else "min"),
        )

    @cached_property
    def losses(self) -> "array[float]":
        return array("d", (level_at(self.problem, score).loss for score in self.scores if math.isfinite(score)))

    @cached_property
    def ranked_scores(self) -> Sequence[float]:
        """For ranks and tests, where all the trials that count as optimal must tie."""
        if not (self.problem.is_tuned and self.optimum):
            return self.scores
        least = self.optimum.score(self.problem)
        return [score if falls_short(self.problem, score, least) else least for score in self.scores]

    def reaching(self, target: Achieved) -> list[bool]:
        score = target.score(self.problem)
        return [not falls_short(self.problem, found, score) for found in self.scores]

    @cached_property
    def optimal(self) -> int | None:
        return sum(self.reaching(self.optimum)) if self.optimum else None

    @property
    def optimal_share(self) -> Share | None:
        return None if self.optimal is None else Share(self.optimal, self.trials)

    @property
    def feasible_share(self) -> Share:
        return Share(self.feasible, self.trials)

    @property
    def mean_generation(self) -> float | None:
        return mean_of(self.generations)

    @property
    def mean_evaluations(self) -> float | None:
        return mean_of(self.evaluations)

    @cached_property
    def std(self) -> float | None:
        if self.feasible < 2:
            return None
        if self.best and self.worst and not is_better(self.best.score(self.problem), self.worst.score(self.problem)):
            return 0.0
        # Of reliability and unreliability, the smaller holds the digits.
        values = self.losses if abs(self.losses[0]) < abs(self.objectives[0]) else self.objectives
        mean = mean_of(values) or 0.0
        return math.sqrt(math.fsum((value - mean) ** 2 for value in values) / (len(values) - 1))

    @property
    def gap(self) -> float | None:
        """The feasible trials' mean loss above the optimum's, in percent of it."""
        mean, optimum = self.levels.mean, self.levels.optimum
        return max(0.0, percent_above(mean.loss, optimum.loss)) if mean and optimum else None

    @property
    def trial_gaps(self) -> list[float]:
        """Each trial's own, in no order. That of an infeasible trial is infinite. Without an optimum there are none."""
        if (optimum := self.levels.optimum) is None:
            return []
        gaps = [max(0.0, percent_above(loss, optimum.loss)) for loss in self.losses]
        return gaps + [math.inf] * (self.trials - self.feasible)

    @cached_property
    def work(self) -> Work | None:
        """The trials' evaluations in all, by kind. Before format 3, only the memetic GA's are unknown."""
        totals = Work(0, 0, 0)
        for number, effort in self.stored.efforts():
            if number <= self.highest_trial:
                totals = Work(*map(operator.add, totals, effort.work))
        if any(totals):
            return totals
        return None if self.stored.algorithm == "memetic" else Work(int(sum(self.evaluations)), 0, 0)

    @property
    def baseline_source(self) -> str | None:
        published = self.stored.published
        if "baseline" in published:
            return str(published.get("baseline_source") or published["source"])
        return NO_MIXING if self.no_mixing else None

    @property
    def limits_broken_by_baseline(self) -> list[str]:
        totals, limits = self.stored.published.get("baseline_totals", {}), self.problem.limits
        return [name for name in totals if name in limits and float(totals[name]) > with_tolerance(limits[name])]

    @property
    def mpi(self) -> float | None:
        return self._improvement(self.levels.baseline)

    @property
    def mpi_no_mixing(self) -> float | None:
        return self._improvement(self.level(self.no_mixing))

    def _improvement(self, baseline: Level | None) -> float | None:
        """The share of the baseline's loss that the best trial removes, in percent."""
        if self.best is None or baseline is None or not baseline.loss:
            return None
        return -percent_above(self.loss(self.best), baseline.loss) or 0.0  # never -0.0

    @cached_property
    def search_space(self) -> Decimal:
        return Decimal(self.problem.search_space_size())

    @property
    def effort_ratio(self) -> Decimal | None:
        """The mean evaluations up to the final best, in percent of the search space, unless that is a continuum."""
        mean = mean_of(array("d", filter(math.isfinite, self.evaluations_to_best)))
        return None if mean is None or self.problem.is_tuned else 100 * Decimal(mean) / self.search_space


def summarize_trials(stored: StoredCase, trials: Iterable[Trial]) -> CaseSummary:
    """With only the figures that these trials' own rows give."""
    summary = CaseSummary(stored)
    least, most = math.inf, -math.inf
    for trial in trials:
        score = trial.best.score(stored.problem) if trial.best else math.inf
        summary.numbers.append(trial.number)
        summary.scores.append(score)
        summary.evaluations.append(trial.evaluations)
        summary.seconds.append(trial.seconds)
        if trial.best:
            summary.objectives.append(trial.best.objective(stored.problem))
            summary.generations.append(trial.generation or 0)
            if score < least:
                summary.best, least = trial.best, score
            if score > most:
                summary.worst, most = trial.best, score
    return summary


def summarize_case(stored: StoredCase) -> CaseSummary:
    failures = set(stored.failures)
    summary = summarize_trials(stored, stored.trials())
    numbers = summary.numbers
    summary.evaluations_to_best = array("d", [math.nan]) * len(numbers)
    for number, step in stored.last_steps():
        if (row := bisect_left(numbers, number)) < len(numbers) and numbers[row] == number:
            summary.evaluations_to_best[row] = step.evaluations
    summary.failed = len(failures.difference(map(str, numbers)))
    _ = stored.proofs, summary.work  # read now, so that damage is found with the rest
    return summary


def summarize_folder(root: Path) -> tuple[list[CaseSummary], list[str]]:
    """Every readable case below `root`, and a message for each damaged one."""
    cases, damage = find_cases(root)
    summaries = []
    for case in cases:
        try:
            summaries.append(summarize_case(case))
        except InputError as error:
            damage.append(str(error))
    return summaries, damage


def summarize_run(root: Path, cases: Iterable[Case]) -> list[CaseSummary]:
    """Just these cases, whatever else the folder holds."""
    return [summarize_case(stored) for case in cases if (stored := read_case(case_folder(root, case)))]
