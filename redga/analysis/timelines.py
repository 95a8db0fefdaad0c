"""Each trial's improvements against both of its clocks, and what the trials had reached at a given budget."""

import math
from bisect import bisect_right
from collections.abc import Iterator
from typing import Generic, Literal, NamedTuple, TypeVar

from redga.analysis.summary import CaseSummary, summarize_trials
from redga.experiment.store.reader import Achieved, Step, Trial
from redga.model.problem import Problem

Clock = Literal["evaluations", "seconds"]
Item = TypeVar("Item")


class Timeline(NamedTuple):
    trial: Trial
    steps: list[Step]
    seconds: list[float]  # of each step

    def spent(self, clock: Clock) -> list[float]:
        """At each step."""
        return self.seconds if clock == "seconds" else [step.evaluations for step in self.steps]

    def end(self, clock: Clock) -> float:
        return self.trial.seconds if clock == "seconds" else self.trial.evaluations


def timelines(case: CaseSummary) -> Iterator[Timeline]:
    """Formats 1 and 2 hold no times of improvements, so there a trial's seconds are shared among its evaluations."""
    histories, efforts = _Following(case.stored.histories()), _Following(case.stored.efforts())
    for trial in case.stored.trials():
        if trial.number > case.highest_trial:  # a run under way has added it since
            return
        steps, effort = histories.of(trial.number) or [], efforts.of(trial.number)
        if effort and len(effort.improvement_seconds) == len(steps):
            yield Timeline(trial, steps, effort.improvement_seconds)
        else:
            yield Timeline(trial, steps, [trial.seconds * step.evaluations / trial.evaluations for step in steps])


def achieved_at(problem: Problem, step: Step) -> Achieved:
    """A history keeps only the objective."""
    if step.unreliability is not None:
        return Achieved(step.value, step.unreliability, {}, "")
    return Achieved(math.nan, math.nan, {problem.objective: step.value}, "")


def cut_short(case: CaseSummary, clock: Clock, budget: float) -> CaseSummary:
    """As if each trial had been stopped on spending this much. Its designs are not known, only their objectives."""
    return summarize_trials(case.stored, (_stopped(case.problem, line, clock, budget) for line in timelines(case)))


def _stopped(problem: Problem, timeline: Timeline, clock: Clock, budget: float) -> Trial:
    """What it had spent on its other clock lies between the steps before and after."""
    trial, steps = timeline.trial, timeline.steps
    if timeline.end(clock) <= budget:
        return trial
    taken = bisect_right(timeline.spent(clock), budget)
    other: Clock = "evaluations" if clock == "seconds" else "seconds"
    (before, after), (least, most) = (
        [0, *timeline.spent(own), timeline.end(own)][taken : taken + 2] for own in (clock, other)
    )
    spent = {clock: budget, other: least + (most - least) * (budget - before) / (after - before)}
    best = achieved_at(problem, steps[taken - 1]) if taken else None
    return trial._replace(best=best, evaluations=round(spent["evaluations"]), seconds=spent["seconds"])


class _Following(Generic[Item]):
    """Looks up rising trial numbers in a file that is read once, and may lack some."""

    def __init__(self, items: Iterator[tuple[int, Item]]) -> None:
        self.items = items
        self.next = next(items, None)

    def of(self, trial: int) -> Item | None:
        while self.next and self.next[0] < trial:
            self.next = next(self.items, None)
        return self.next[1] if self.next and self.next[0] == trial else None
