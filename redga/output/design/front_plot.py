"""The trade-off front: reliability, or a life, against each quantity."""

import math
from collections.abc import Sequence
from itertools import accumulate

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from redga.exact.situations.fronts import merit_of
from redga.model.evaluation import Evaluation
from redga.model.problem import Problem
from redga.output.design.front_table import front_title
from redga.output.design.wording import in_own_unit, label
from redga.output.formats.figures import (
    BLUE,
    SKY,
    VERMILION,
    label_reliability,
    legend_below,
    new_figure,
    plots_unreliability,
    shortened,
    styled,
)
from redga.output.formats.render import grouped_text

_MOST_PANELS = 6
_MANY_POINTS = 300


@styled()
def front_figure(
    problem: Problem, points: Sequence[Evaluation], quantities: Sequence[str], optimum: Evaluation | None
) -> Figure:
    names = quantities[:_MOST_PANELS] or ("",)
    unreliabilities = [point.unreliability for point in points]
    merit = merit_of(problem)
    is_life = merit not in problem.measure
    shows_loss = not is_life and plots_unreliability(unreliabilities)

    def place(point: Evaluation, name: str) -> tuple[float, float]:
        chance = point.unreliability if shows_loss else point.reliability
        height = in_own_unit(problem, merit, point.resources[merit]) if is_life else chance
        return in_own_unit(problem, name, point.resources.get(name, 0.0)), height

    rows = math.ceil(len(names) / 2)
    figure = new_figure(0.8 + 3.2 * rows)
    for panel, name in enumerate(names, 1):
        axes = figure.add_subplot(rows, min(2, len(names)), panel)
        amounts, heights = zip(*sorted(place(point, name) for point in points), strict=True)
        size = 14 if len(points) < _MANY_POINTS else 4
        axes.scatter(amounts, heights, s=size, color=SKY, linewidths=0, label="non-dominated design")
        best = list(accumulate(heights, min if shows_loss else max))
        axes.step(
            amounts,
            best,
            where="post",
            color=BLUE,
            label=f"{'longest' if is_life else 'most reliable'} for that amount",
        )
        if optimum:
            goal = "longest" if problem.maximizes_life else "highest" if problem.maximizes else "least"
            legend = f"optimum: {goal} {shortened(problem.objective, 24)}"
            axes.plot(*place(optimum, name), "*", color=VERMILION, markersize=14, clip_on=False, label=legend)
        axes.xaxis.set_major_locator(MaxNLocator(5))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: grouped_text(value, 8)))
        axes.set_xlabel(shortened(label(problem, name), 50))
        if is_life:
            axes.set_ylabel(label(problem, merit))
        else:
            label_reliability(axes, unreliabilities, problem.measure)
    legend_below(figure, [axes])
    figure.suptitle(shortened(front_title(problem, points), 90))
    return figure
