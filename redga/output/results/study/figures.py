"""A study's figures. They are drawn for one column of a journal, and tell the variants apart without colour."""

import math
from collections.abc import Iterator
from itertools import cycle
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from redga.analysis.comparison import SIGNIFICANCE, Variants, targets_of
from redga.analysis.study.contest import Contest
from redga.analysis.study.study import Study
from redga.analysis.study.targets import GAPS, TARGETS, Reached, targets_reached
from redga.analysis.timelines import Clock
from redga.output.formats.figures import GREY, INK, PALETTE, shortened, styled
from redga.output.results.plots.progress import clock_label
from redga.output.results.study.prose import basis, counted
from redga.output.results.study.tables import label

_LONGEST_NAME = 22
_DASHES = ("solid", (0, (4, 1.5)), (0, (1, 1.2)), (0, (5, 1.3, 1, 1.3)))
_MARKERS = "os^DvP*"
_MARKS_A_CURVE = 5
_VISIBLE_SHARE = 0.01
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


class Size(NamedTuple):
    width: float  # in inches
    font: float  # in points

    @property
    def line(self) -> float:
        """The height of a line of text, in inches."""
        return 1.5 * self.font / 72


COLUMN, SCREEN = Size(3.3, 8), Size(6.5, 10)


class Captioned(NamedTuple):
    name: str
    figure: Figure
    caption: str


def study_figures(study: Study, size: Size = COLUMN) -> Iterator[Captioned]:
    for contest in study.contests:
        caption = (
            f"Mean ranks over {counted(len(contest.runs), 'case')}, {basis(study, contest)}; 1 is best. A thick bar "
            f"joins variants that Wilcoxon's test with Holm's correction does not tell apart at {SIGNIFICANCE}. "
            "CD is Nemenyi's critical difference, for scale."
        )
        yield Captioned(label(study, contest, "critical-difference"), ranks_figure(contest, size), caption)
    variants = study.comparison.variants
    if not any(case.best for case in study.cases):
        return
    clocks: list[Clock] = ["seconds", "evaluations"] if study.comparison.kinds_differ else ["evaluations", "seconds"]
    for clock in clocks:
        caption = (
            f"The share of targets reached against {clock}, over all cases and trials. Each case has {TARGETS} "
            f"targets: gaps from {GAPS[-1]:g}% down to {GAPS[0]:g}%, five to a decade, and the "
            f"{targets_of(variants).name} itself. A cross marks the median end of a variant's trials."
        )
        yield Captioned(f"targets-{clock}", targets_figure(variants, clock, size), caption)


@styled()
def ranks_figure(contest: Contest, size: Size) -> Figure:
    """A critical-difference diagram. Each variant has a row of its own, so that long names fit a narrow column."""
    ranks, cliques = contest.mean_ranks, contest.cliques
    first_row = 1.0 + 0.55 * len(cliques)
    top, bottom = -2.9, first_row + len(ranks) - 0.4
    with matplotlib.rc_context({"font.size": size.font}):
        figure = Figure(figsize=(size.width, size.line * (bottom - top) + 0.1), layout="constrained")
        axes = figure.add_subplot(xlim=(1, len(ranks)), ylim=(bottom, top))
        axes.set_axis_off()
        _draw_scale(axes, len(ranks), contest.critical_difference)
        for row, name in enumerate(sorted(ranks, key=ranks.__getitem__)):
            height = first_row + row
            axes.plot([ranks[name], ranks[name], 1], [0, height, height], color=GREY, linewidth=0.8, clip_on=False)
            axes.plot(ranks[name], 0, "o", color=INK, markersize=3, clip_on=False)
            text = f"{shortened(name, _LONGEST_NAME)}  {ranks[name]:.2f}"
            axes.annotate(text, (1, height), (-5, 0), textcoords="offset points", ha="right", va="center")
        for row, clique in enumerate(cliques):
            ends = [ranks[clique[0]], ranks[clique[-1]]]
            axes.plot(ends, [0.6 + 0.55 * row] * 2, "s-", color=INK, linewidth=3, markersize=2, clip_on=False)
    return figure


def _draw_scale(axes: Axes, variants: int, critical_difference: float) -> None:
    """The axis of ranks, with the critical difference above it."""
    line: dict[str, Any] = {"color": INK, "linewidth": 0.8, "clip_on": False}
    axes.plot([1, variants], [0, 0], **line)
    for rank in range(1, variants + 1, math.ceil(variants / 12)):
        axes.plot([rank, rank], [0, -0.3], **line)
        axes.text(rank, -0.4, str(rank), ha="center", va="bottom")
    axes.annotate("mean rank", (1, -0.4), (-9, 0), textcoords="offset points", ha="right", va="bottom")
    end = 1 + critical_difference
    axes.plot([1, min(end, variants)], [-2.1, -2.1], marker="|", markevery=[0, 1] if end <= variants else [0], **line)
    if end > variants:  # too few cases for any difference to be significant
        axes.plot(variants, -2.1, marker=">", markersize=4, **line)
    axes.annotate(
        f"CD  {critical_difference:.2f}", (1, -2.1), (-5, 0), textcoords="offset points", ha="right", va="center"
    )


@styled()
def targets_figure(variants: Variants, clock: Clock, size: Size) -> Figure:
    curves = targets_reached(variants, clock)
    names = [f" {shortened(name, _LONGEST_NAME)}" for name in curves]  # matplotlib hides one that starts with _
    columns = max(1, min(4, int(size.width * 72 / (size.font * (0.62 * max(map(len, names)) + 5)))))
    end = 1.6 * max(float(curve.spent[-1]) for curve in curves.values())
    start = min(end / 101, *(_take_off(curve) / 3 for curve in curves.values()))  # two decades or more
    with matplotlib.rc_context({"font.size": size.font}):
        height = 0.9 + 0.42 * size.width + size.line * math.ceil(len(names) / columns)
        figure = Figure(figsize=(size.width, height), layout="constrained")
        axes = figure.add_subplot(
            xlabel=clock_label(variants, clock), ylabel="share of targets reached", ylim=(-0.02, 1.02)
        )
        _decades(axes, start, end)
        looks = zip(names, curves.values(), cycle(PALETTE), cycle(_DASHES), cycle(_MARKERS))
        for index, (name, curve, colour, dashes, marker) in enumerate(looks):
            marks = _marked_points(curve, start, end, (index + 0.5) / len(names))
            style: dict[str, Any] = {
                "linestyle": dashes,
                "marker": marker,
                "markevery": marks,
                "markersize": 4,
                "markerfacecolor": "white",
            }
            axes.plot(curve.spent, curve.shares, color=colour, linewidth=1.3, label=name, **style)
            share = curve.shares[np.searchsorted(curve.spent, curve.median_budget)]
            axes.plot(curve.median_budget, share, "x", color=colour, markersize=7, markeredgewidth=1.3, clip_on=False)
        figure.legend(loc="outside lower center", ncols=columns, handlelength=3, handletextpad=0.2, columnspacing=1)
    return figure


def _take_off(curve: Reached) -> float:
    """Where it has risen enough to be seen, or else its end."""
    return float(curve.spent[np.searchsorted(curve.shares[:-1], _VISIBLE_SHARE)])


def _marked_points(curve: Reached, start: float, end: float, shift: float) -> list[int]:
    """Evenly spread along the axis, and shifted for each curve, so that curves which coincide can all be seen."""
    places = start * (end / start) ** ((np.arange(_MARKS_A_CURVE) + shift) / _MARKS_A_CURVE)
    return [int(index) for index in np.searchsorted(curve.spent, places) if index < len(curve.spent) - 1]


def _decades(axes: Axes, start: float, end: float) -> None:
    """Powers of ten, written without the mathematical text that is switched off."""
    axes.set(xscale="log", xlim=(start, end))
    axes.xaxis.set_major_locator(LogLocator(numticks=10))
    axes.xaxis.set_major_formatter(
        FuncFormatter(lambda value, _: "10" + str(round(math.log10(value))).translate(_SUPERSCRIPTS))
    )
    axes.xaxis.set_minor_formatter(NullFormatter())
