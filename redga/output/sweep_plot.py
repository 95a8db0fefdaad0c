"""An experiment's results from case to case, against the optimum, the baseline and published values."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from redga.analysis.summary import CaseSummary, limit_names, mean_of
from redga.experiment.store.reader import Achieved
from redga.model.problem import complement
from redga.output.figures import (
    BLUE,
    GREEN,
    INK,
    VERMILION,
    label_reliability,
    new_figure,
    plots_unreliability,
    shortened,
    styled,
)

_MOST_LABELS = 16


class _Level(NamedTuple):
    objective: float = math.nan
    loss: float = math.nan


def _achieved(case: CaseSummary, design: Achieved | None) -> _Level:
    return _Level(design.objective(case.problem), case.loss(design)) if design else _Level()


def _published(case: CaseSummary, key: str) -> _Level:
    if key not in case.stored.published:
        return _Level()
    value = float(case.stored.published[key])
    return _Level(value, complement(value) if case.problem.maximizes_reliability else value)


def _levels(case: CaseSummary) -> dict[str, _Level]:
    mean, loss = mean_of(case.objectives), mean_of(case.losses)
    return {
        "optimum": _achieved(case, case.optimum),
        "baseline": _published(case, "baseline")
        if "baseline" in case.stored.published
        else _achieved(case, case.no_mixing),
        "published": _published(case, "max" if case.problem.maximizes_reliability else "min"),
        "best": _achieved(case, case.best),
        "worst": _achieved(case, case.worst),
        "mean": _Level() if mean is None or loss is None else _Level(mean, loss),
    }


@styled()
def sweep_figure(cases: Sequence[CaseSummary]) -> Figure:
    """The lower panel magnifies the differences, which the upper one's scale can hide."""
    levels, problem = list(map(_levels, cases)), cases[0].problem
    losses = [level.loss for case in levels for level in case.values()]
    nines = problem.maximizes_reliability and plots_unreliability(losses)
    has_gaps = any(case.gap is not None and math.isfinite(case.gap) for case in cases)
    figure = new_figure(6.2 if has_gaps else 4.0)
    panels = figure.subplots(1 + has_gaps, sharex=True, squeeze=False)[:, 0]
    positions, joined = _across(panels[-1], cases)

    def heights(name: str) -> list[float]:
        return [case[name].loss if nines else case[name].objective for case in levels]

    def gaps(name: str) -> list[float]:
        return [
            100 * (case[name].loss - case["optimum"].loss) / (abs(case["optimum"].loss) or math.nan) for case in levels
        ]

    for axes, values in zip(panels, (heights, gaps), strict=False):
        _draw(axes, positions, values, joined, cases)
    if problem.maximizes_reliability:
        label_reliability(panels[0], losses)
    else:
        panels[0].set_ylabel(shortened(problem.objective, 30))
    if has_gaps:
        panels[1].set_ylabel(f"{_loss_name(cases[0])} above\nthe optimum's (%)")
    if panels[0].get_legend_handles_labels()[0]:
        figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    panels[0].set_title(shortened(cases[0].stored.experiment, 80))
    return figure


def _loss_name(case: CaseSummary) -> str:
    return shortened(case.loss_name, 24)


def _across(axes: Axes, cases: Sequence[CaseSummary]) -> tuple[list[float], bool]:
    """The swept limit if there is just one, and otherwise the cases in order."""
    values = {name: [case.problem.limits.get(name, math.nan) for case in cases] for name in limit_names(cases)}
    varying = [name for name in values if len(set(values[name])) > 1]
    if len(varying) == 1 and varying[0] != "reliability" and len(set(values[varying[0]])) == len(cases):
        steps = np.diff(values[varying[0]])
        if (steps > 0).all() or (steps < 0).all():
            axes.set_xlabel(f"{shortened(varying[0], 60)} limit")
            return values[varying[0]], True
    shown = range(0, len(cases), math.ceil(len(cases) / _MOST_LABELS))
    labels = [shortened(cases[index].stored.name, 28) for index in shown]
    tilted = sum(map(len, labels)) > 70
    axes.set_xticks(shown, labels, rotation=30 * tilted, ha="right" if tilted else "center")
    axes.set(xlabel="case", xlim=(-0.5, len(cases) - 0.5))
    return list(map(float, range(len(cases)))), False


def _draw(
    axes: Axes, positions: list[float], values: Callable[[str], list[float]], joined: bool, cases: Sequence[CaseSummary]
) -> None:
    def series(name: str, label: str, **style: object) -> None:
        if not np.isnan(values(name)).all():
            axes.plot(positions, values(name), label=label, **{"linestyle": "none", "markersize": 5, **style})  # type: ignore[arg-type]

    sources = {case.baseline_source for case in cases} - {None}
    baseline = f"baseline: {shortened(sources.pop() or '', 48)}" if len(sources) == 1 else "baseline"
    line = {"linestyle": "-", "linewidth": 1} if joined else {"marker": "_", "markersize": 22}
    series("optimum", "proven optimum", color=INK, **line)
    series("baseline", baseline, color=VERMILION, marker="x")
    series("published", "published best", color=GREEN, marker="^", markerfacecolor="none")
    if any(case.best for case in cases):
        axes.vlines(
            positions, values("worst"), values("best"), color=BLUE, alpha=0.25, linewidth=4, label="range of our trials"
        )
    series("mean", "our mean", color=BLUE, marker="_", markersize=8)
    series("best", "our best", color=BLUE, marker="o", markersize=4)
