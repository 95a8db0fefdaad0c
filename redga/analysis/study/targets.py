"""The share of targets that a variant has reached as it spends its budget: COCO's empirical distribution of runtimes.

See Hansen et al., "COCO: a platform for comparing continuous optimizers in a black-box setting", 2021.
"""

from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

import numpy as np

from redga.analysis.comparison import Variants, targets_of
from redga.analysis.convergence import Floats
from redga.analysis.levels import falls_short, percent_above
from redga.analysis.summary import CaseSummary
from redga.analysis.timelines import Clock, achieved_at, timelines
from redga.experiment.store.reader import Achieved

# Gaps in percent, five to a decade. The last target is the optimum itself.
GAPS = np.geomspace(0.01, 100, 21)
TARGETS = len(GAPS) + 1

# From a microsecond to more evaluations than a budget can have, fifty points to a decade.
_GRID = 10 ** (np.arange(-300, 801) / 50)
_ROUNDING = 1 + 1e-9


class Reached(NamedTuple):
    """A curve of steps, which ends with the variant's longest trial. Every case has the same weight."""

    spent: Floats
    shares: Floats
    median_budget: float


def targets_reached(variants: Variants, clock: Clock) -> dict[str, Reached]:
    """Over the cases where a feasible design is known."""
    designs = targets_of(variants).designs
    return {name: _reached(cases, designs, clock) for name, cases in variants.items()}


def _reached(cases: Sequence[CaseSummary], designs: Sequence[Achieved | None], clock: Clock) -> Reached:
    gains = [_gains(case, best, clock) for case, best in zip(cases, designs, strict=True) if best]
    shares = np.cumsum(np.mean(gains or [np.zeros(len(_GRID) + 1)], axis=0))
    ends = [end for case in cases for end in (case.seconds if clock == "seconds" else case.evaluations)]
    last = int(np.searchsorted(_GRID, max(ends)))
    return Reached(np.append(_GRID[:last], max(ends)), np.append(shares[:last], shares[-1]), median(ends))


def _gains(case: CaseSummary, best: Achieved, clock: Clock) -> Floats:
    """The share of the case's targets that its trials first reach by each point of the grid, or after the last."""
    gains = np.zeros(len(_GRID) + 1)
    for timeline in timelines(case):
        met = [_targets_met(case, achieved_at(case.problem, step), best) for step in timeline.steps]
        np.add.at(gains, np.searchsorted(_GRID * _ROUNDING, timeline.spent(clock)), np.diff([0, *met]))
    return gains / (TARGETS * case.trials)


def _targets_met(case: CaseSummary, design: Achieved, best: Achieved) -> int:
    if not falls_short(case.problem, design.score(case.problem), best.score(case.problem)):
        return TARGETS
    return len(GAPS) - int(GAPS.searchsorted(percent_above(case.loss(design), case.loss(best)) / _ROUNDING))
