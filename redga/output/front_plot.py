"""The trade-off front: reliability against each resource."""

import math
from collections.abc import Sequence
from itertools import accumulate

from matplotlib.figure import Figure

from redga.model.evaluation import Evaluation
from redga.model.problem import Problem
from redga.output.figures import BLUE, SKY, label_reliability, new_figure, plots_unreliability, shortened, styled

_MOST_PANELS = 6


@styled()
def front_figure(problem: Problem, points: Sequence[Evaluation]) -> Figure:
    names = problem.quantities[:_MOST_PANELS] or ("",)
    rows, unreliabilities = math.ceil(len(names) / 2), [point.unreliability for point in points]
    nines = plots_unreliability(unreliabilities)
    heights = unreliabilities if nines else [point.reliability for point in points]
    figure = new_figure(0.6 + 3.2 * rows)
    for panel, name in enumerate(names, 1):
        axes = figure.add_subplot(rows, min(2, len(names)), panel)
        amounts, values = zip(
            *sorted(zip((point.resources.get(name, 0) for point in points), heights, strict=True)), strict=True
        )
        axes.scatter(
            amounts, values, s=14 if len(points) < 300 else 4, color=SKY, linewidths=0, label="non-dominated design"
        )
        best = list(accumulate(values, min if nines else max))
        axes.step(amounts, best, where="post", color=BLUE, label="most reliable for that amount")
        axes.set_xlabel(shortened(name, 50))
        label_reliability(axes, unreliabilities)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=2)
    figure.suptitle(f"{shortened(problem.name, 60)}: {len(points):,} non-dominated designs")
    return figure
