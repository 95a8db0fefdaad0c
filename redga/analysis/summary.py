"""The figures of each stored case."""

import math
from array import array
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from itertools import groupby
from pathlib import Path
from typing import Any

from redga.experiment.case import Case
from redga.experiment.store.layout import case_folder
from redga.experiment.store.reader import Achieved, StoredCase, find_cases, read_case
from redga.model.arithmetic import is_better
from redga.model.errors import InputError
from redga.model.evaluation import probabilities_of
from redga.model.problem import UNRELIABILITY, Problem, complement

NO_MIXING = "no-mixing optimum"
PUBLISHED_FIGURES = ("optimum", "max", "mean", "min", "std", "mpi", "mean_generation", "optimal", "feasible")


def mean_of(values: Sequence[float]) -> float | None:
    # Measured from the first, so that equal values have exactly that mean.
    return values[0] + math.fsum(value - values[0] for value in values) / len(values) if values else None


@dataclass
class CaseSummary:
    """Trials are kept as columns of numbers, so a large batch takes little memory."""

    stored: StoredCase
    highest_trial: int = 0
    best: Achieved | None = None
    worst: Achieved | None = None
    # By trial. An infeasible one has an infinite score.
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
    def planned(self) -> int:
        return max(self.stored.planned, self.highest_trial)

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
    def loss_name(self) -> str:
        return UNRELIABILITY if self.problem.maximizes_reliability else self.problem.objective

    def loss(self, design: Achieved) -> float:
        """What gaps and MPI are measured in: unreliability, or the minimised total."""
        return design.unreliability if self.problem.maximizes_reliability else design.objective(self.problem)

    @cached_property
    def losses(self) -> "array[float]":
        scores = filter(math.isfinite, self.scores)
        return array("d", (probabilities_of(s)[1] for s in scores) if self.problem.maximizes_reliability else scores)

    def reaching(self, target: Achieved) -> list[bool]:
        score = target.score(self.problem)
        return [not is_better(score, found) for found in self.scores]

    @cached_property
    def optimal(self) -> int | None:
        return sum(self.reaching(self.optimum)) if self.optimum else None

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
        """The mean loss above the optimum's, in percent of it."""
        mean = mean_of(self.losses)
        if self.optimum is None or mean is None:
            return None
        least = self.loss(self.optimum)
        if not is_better(least, mean):
            return 0.0
        return 100 * (mean - least) / abs(least) if least else math.inf

    @property
    def baseline(self) -> float | None:
        """The published baseline if the config names one, or else the optimum without mixing."""
        if "baseline" in self.stored.published:
            return float(self.stored.published["baseline"])
        return self.no_mixing.objective(self.problem) if self.no_mixing else None

    @property
    def baseline_source(self) -> str | None:
        published = self.stored.published
        if "baseline" in published:
            return str(published.get("baseline_source") or published["source"])
        return NO_MIXING if self.no_mixing else None

    @property
    def mpi(self) -> float | None:
        if "baseline" not in self.stored.published or self.baseline is None:
            return self.mpi_no_mixing
        return self._improvement(complement(self.baseline) if self.problem.maximizes_reliability else self.baseline)

    @property
    def mpi_no_mixing(self) -> float | None:
        return self._improvement(self.loss(self.no_mixing)) if self.no_mixing else None

    def _improvement(self, baseline_loss: float) -> float | None:
        """The share of the baseline's loss that the best trial removes, in percent."""
        if self.best is None or not baseline_loss:
            return None
        loss = self.loss(self.best)
        ties = not is_better(loss, baseline_loss) and not is_better(baseline_loss, loss)
        return 0.0 if ties else 100 * (baseline_loss - loss) / abs(baseline_loss)

    @cached_property
    def search_space(self) -> Decimal:
        return Decimal(self.problem.search_space_size())

    @property
    def effort_ratio(self) -> Decimal | None:
        """The mean evaluations up to the final best, in percent of the search space."""
        mean = mean_of(array("d", filter(math.isfinite, self.evaluations_to_best)))
        return None if mean is None else 100 * Decimal(mean) / self.search_space

    def record(self) -> dict[str, Any]:
        """The row of `summarize --format csv`, limits aside."""
        problem = self.problem
        return {
            "trials": self.trials,
            "feasible": self.feasible,
            "max": max(self.objectives, default=None),
            "mean": mean_of(self.objectives),
            "min": min(self.objectives, default=None),
            "std": self.std,
            "optimum": self.optimum.objective(problem) if self.optimum else None,
            "optimal": self.optimal,
            "baseline": self.baseline,
            "mpi": self.mpi,
            "mean_generation": mean_of(self.generations),
            "objective": problem.objective,
            "planned": self.planned,
            "failed": self.failed,
            "gap": self.gap,
            "mean_unreliability": mean_of(self.losses) if problem.maximizes_reliability else None,
            "baseline_source": self.baseline_source,
            "optimum_no_mixing": self.no_mixing.objective(problem) if self.no_mixing else None,
            "mpi_no_mixing": self.mpi_no_mixing,
            "mean_evaluations": mean_of(self.evaluations),
            "search_space": f"{self.search_space:.6e}",
            "effort_ratio": None if self.effort_ratio is None else f"{self.effort_ratio:.6e}",
            "best_design": self.best.design if self.best else None,
        }


def summarize_case(stored: StoredCase) -> CaseSummary:
    summary, failures = CaseSummary(stored), set(stored.failures)
    least, most, numbers = math.inf, -math.inf, array("q")
    for trial in stored.trials():
        score = trial.best.score(stored.problem) if trial.best else math.inf
        numbers.append(trial.number)
        summary.scores.append(score)
        summary.evaluations.append(trial.evaluations)
        summary.seconds.append(trial.seconds)
        failures.discard(str(trial.number))
        if trial.best:
            summary.objectives.append(trial.best.objective(stored.problem))
            summary.generations.append(trial.generation or 0)
            if score < least:
                summary.best, least = trial.best, score
            if score > most:
                summary.worst, most = trial.best, score
    summary.evaluations_to_best = array("d", [math.nan]) * len(numbers)
    for number, step in stored.last_steps():
        if (row := bisect_left(numbers, number)) < len(numbers) and numbers[row] == number:
            summary.evaluations_to_best[row] = step.evaluations
    summary.highest_trial, summary.failed = max(numbers, default=0), len(failures)
    _ = stored.proofs  # read now, so that damage is found with the rest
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


def best_known(cases: Sequence[CaseSummary]) -> Achieved | None:
    """For runs of one problem: its proven optimum, or else the best design that any of them found."""
    designs = [design for case in cases for design in (case.optimum, case.best) if design]
    return min(designs, key=lambda design: design.score(cases[0].problem), default=None)


def by_experiment(summaries: Iterable[CaseSummary]) -> list[list[CaseSummary]]:
    """Runs of cases that can share a table."""
    groups = groupby(summaries, lambda case: (case.stored.experiment, case.problem.objective, case.problem.quantities))
    return [list(group) for _, group in groups]


def limit_names(summaries: Iterable[CaseSummary]) -> list[str]:
    return list(dict.fromkeys(name for summary in summaries for name in summary.problem.limits))


def summary_records(summaries: Sequence[CaseSummary]) -> list[dict[str, Any]]:
    """One flat row for each case, all with the same keys."""
    limits = limit_names(summaries)
    published = dict.fromkeys(key for case in summaries for key in case.stored.published if key in PUBLISHED_FIGURES)
    return [
        {
            "experiment": case.stored.experiment,
            "case": case.stored.name,
            **{f"limit_{name}": case.problem.limits.get(name) for name in limits},
            **case.record(),
            **{f"published_{key}": _as_number(case.stored.published.get(key)) for key in published},
        }
        for case in summaries
    ]


def _as_number(printed: str | None) -> float | str | None:
    try:
        return None if printed is None else float(printed)
    except ValueError:
        return printed
