"""How trials improve as they spend evaluations and time."""

import itertools
from collections.abc import Iterator, Sequence
from statistics import median_low
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from redga.analysis.comparison import Targets, Variants
from redga.analysis.summary import CaseSummary
from redga.analysis.timelines import Clock, achieved_at, timelines

Floats = NDArray[np.float64]

_CURVE_POINTS = 160


class Curve(NamedTuple):
    """A figure of one variant's trials, up to the end of the longest. A trial that has ended keeps its last value."""

    spent: Floats
    values: Floats
    half_ended: float  # one of `spent`


class Band(NamedTuple):
    """NaN where that share of the trials has no feasible design yet."""

    median: Curve
    tenth_percentile: Floats
    ninetieth_percentile: Floats


def evaluation_grid(cases: Sequence[CaseSummary], points: int) -> Floats:
    """Whole numbers, even on a log scale, from the first feasible design to the end of the longest trial."""
    start = min((steps[0].evaluations for case in cases for _, steps in case.stored.histories()), default=1)
    end = max([start, *(max(case.evaluations, default=1) for case in cases)])
    return np.unique(np.rint(np.geomspace(start, end, points)))


def _best_so_far(case: CaseSummary, grid: Floats, as_loss: bool = False) -> Iterator[tuple[int, Floats]]:
    """For each trial that found a feasible design: its objective or its loss on the grid, NaN before the first."""
    for trial, steps in case.stored.histories():
        values = [case.loss(achieved_at(case.problem, step)) if as_loss else step.value for step in steps]
        steps_taken = np.searchsorted([step.evaluations for step in steps], grid, "right")
        yield trial, np.array([np.nan, *values])[steps_taken]


def gapless_histories(case: CaseSummary, grid: Floats) -> Iterator[tuple[int, Floats]]:
    """Each trial's best objective so far, on the grid.

    IOHanalyzer loses a whole run to one empty value. So until a trial has a feasible design, it gets a value
    that is worse than any real one: 0 when maximising, or twice the worst total that the trials recorded.
    """
    stand_in = 0.0
    if not case.problem.maximizes:
        worst = max((steps[0].value for _, steps in case.stored.histories()), default=None)
        if worst is None:
            return
        stand_in = worst + (abs(worst) or 1.0)
    found = dict(_best_so_far(case, grid))
    never = np.full(len(grid), np.nan)
    for trial in case.stored.trials():
        yield trial.number, np.nan_to_num(found.get(trial.number, never), nan=stand_in)


def _ends(cases: Sequence[CaseSummary], clock: Clock) -> list[float]:
    """What each trial had spent when it ended."""
    return [end for case in cases for end in (case.seconds if clock == "seconds" else case.evaluations)]


def _span(cases: Sequence[CaseSummary], clock: Clock, start: float) -> tuple[Floats, float]:
    """A grid that ends with the longest trial, and its point where half of the trials have ended."""
    ends = [max(start, end) for end in _ends(cases, clock)]
    half_ended = median_low(ends)
    grid = np.geomspace(start, max(ends), _CURVE_POINTS)
    return np.union1d(grid, [half_ended]), half_ended


def gap_band(cases: Sequence[CaseSummary], targets: Targets) -> Band:
    """How far the trials' loss is above their target's, in percent of it, against evaluations."""
    grid, half_ended = _span(cases, "evaluations", start=1)
    gaps = []
    for case, target in zip(cases, targets.designs, strict=True):
        if target:
            least = case.loss(target)
            gaps += [100 * (losses - least) / (abs(least) or 1) for _, losses in _best_so_far(case, grid, as_loss=True)]
            gaps += [np.full(len(grid), np.nan)] * (case.trials - case.feasible)
    # Trials with no design sort last.
    ordered = np.sort(np.maximum(gaps or [np.full(len(grid), np.nan)], 0), axis=0)
    low, median, high = (ordered[round(share * (len(ordered) - 1))] for share in (0.1, 0.5, 0.9))
    return Band(Curve(grid, median, half_ended), low, high)


def success_curves(variants: Variants, targets: Targets, clock: Clock) -> list[Curve]:
    """For each variant, the percentage of its trials that have reached their target. All start at one point."""
    hits = [sorted(_spent_on_successes(cases, targets, clock)) for cases in variants.values()]
    shortest_run = min(max(_ends(cases, clock)) for cases in variants.values())
    earliest = min([shortest_run / 5, *(own[0] for own in hits if own)])
    start = max(earliest / 2, 1e-6 if clock == "seconds" else 1)
    curves = []
    for cases, own in zip(variants.values(), hits, strict=True):
        grid, half_ended = _span(cases, clock, start)
        shares = 100 * np.searchsorted(own, grid, "right") / sum(case.trials for case in cases)
        curves.append(Curve(grid, shares, half_ended))
    return curves


def _spent_on_successes(cases: Sequence[CaseSummary], targets: Targets, clock: Clock) -> Iterator[float]:
    for case, target in zip(cases, targets.designs, strict=True):
        if target:
            hits = itertools.compress(timelines(case), case.reaching(target))
            yield from (timeline.spent(clock)[-1] if timeline.steps else timeline.end(clock) for timeline in hits)
