"""The vertical axis that the charts of one problem's results share."""

import math
from collections.abc import Sequence

from matplotlib.axes import Axes

from redga.analysis.levels import Level
from redga.analysis.summary import CaseSummary
from redga.output.formats.figures import label_reliability, plots_unreliability, shortened
from redga.output.results.case_cells import with_unit


class ObjectiveAxis:
    """It shows the objective, or its complement where a reliability has too many nines."""

    def __init__(self, cases: Sequence[CaseSummary]) -> None:
        self.problem = cases[0].problem
        self.losses = [level.loss for case in cases for level in case.levels if level]
        self.shows_loss = self.problem.maximizes_reliability and plots_unreliability(self.losses)

    def height(self, level: Level | None) -> float:
        if level is None:
            return math.nan
        return level.loss if self.shows_loss else level.objective

    def label(self, axes: Axes) -> None:
        if self.problem.maximizes_reliability:
            label_reliability(axes, self.losses, self.problem.measure)
        else:
            axes.set_ylabel(shortened(with_unit(self.problem, self.problem.objective), 36))


def baseline_label(cases: Sequence[CaseSummary]) -> str:
    sources = {case.baseline_source for case in cases if case.baseline_source}
    return f"baseline: {shortened(sources.pop(), 48)}" if len(sources) == 1 else "baseline"
