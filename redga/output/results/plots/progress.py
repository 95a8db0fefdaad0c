"""How trials approach the optimum as evaluations, or seconds, are spent."""

import math
from itertools import cycle
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from redga.analysis.comparison import Variants, targets_of
from redga.analysis.convergence import Band, Curve, gap_band, success_curves
from redga.analysis.groups import shortfall_name
from redga.analysis.timelines import Clock
from redga.output.formats.figures import GREY, PALETTE, legend_of, log_axis, new_figure, shortened, styled

_MOST_DECADES = 8


class _Look(NamedTuple):
    colour: str
    marker: str


def _looks(variants: Variants) -> list[_Look]:
    # Six colours and seven markers, so that a pair repeats only after 42 variants.
    return [_Look(colour, marker) for _, colour, marker in zip(variants, cycle(PALETTE), cycle("osD^vPX"))]


@styled()
def convergence_figure(variants: Variants) -> Figure:
    targets = targets_of(variants)
    figure, axes = _figure(variants, "evaluations")
    for cases, look in zip(variants.values(), _looks(variants), strict=True):
        band = gap_band(cases, targets)
        _draw_curve(axes, band.median, look)
        _draw_band(axes, band, look)
    log_axis(axes, "x", axes.get_xlim())
    _gap_scale(axes)
    shortfall = shortfall_name(case for cases in variants.values() for case in cases)
    axes.set_ylabel(f"{shortened(shortfall, 30)}\nthe {targets.name} (%)")
    axes.set_title("Convergence: the median trial, in a band from the 10th to the 90th percentile")
    return figure


@styled()
def success_figure(variants: Variants, clock: Clock = "evaluations") -> Figure:
    targets = targets_of(variants)
    figure, axes = _figure(variants, clock)
    for curve, look in zip(success_curves(variants, targets, clock), _looks(variants), strict=True):
        _draw_curve(axes, curve, look)
    log_axis(axes, "x", axes.get_xlim())
    axes.set(ylim=(-3, 103), ylabel="share of trials (%)", title=f"Trials at the {targets.name}, against {clock}")
    return figure


def _figure(variants: Variants, clock: Clock) -> tuple[Figure, Axes]:
    """With its legend."""
    entries = []
    if len(variants) > 1:
        for name, look in zip(variants, _looks(variants), strict=True):
            # The space keeps matplotlib from hiding a name that starts with an underscore.
            entries.append(Line2D([], [], color=look.colour, marker=look.marker, label=f" {shortened(name, 32)}"))
    entries.append(Line2D([], [], color=GREY, linestyle="dotted", label="half of the trials have ended"))
    entries.append(Line2D([], [], color=GREY, linestyle="none", marker="o", label="the last has ended"))
    figure = new_figure(3.7 + 0.1 * len(entries))
    legend_of(figure, entries)
    axes = figure.add_subplot(xlabel=clock_label(variants, clock))
    axes.set_xscale("log")
    return figure, axes


def clock_label(variants: Variants, clock: Clock) -> str:
    is_known = clock == "evaluations" or all(case.stored.has_times for cases in variants.values() for case in cases)
    return clock if is_known else "seconds, taking each trial's pace to be even"


def _gap_scale(axes: Axes) -> None:
    """Logarithmic from 0.1% up, and linear from there down to 0."""
    decades = math.ceil(math.log10(max(1.0, axes.dataLim.y1)))
    stride = 1 + decades // _MOST_DECADES
    axes.set_yscale("symlog", linthresh=0.1, linscale=0.8 * stride)
    ticks = [0, *(10.0**power for power in range(-1, decades + 1, stride))]
    axes.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.set_ylim(-0.02, max(1.0, 1.5 * axes.dataLim.y1))


def _draw_curve(axes: Axes, curve: Curve, look: _Look) -> None:
    early, late = curve.spent <= curve.half_ended, curve.spent >= curve.half_ended
    axes.step(curve.spent[early], curve.values[early], where="post", color=look.colour)
    axes.step(curve.spent[late], curve.values[late], where="post", color=look.colour, linestyle="dotted")
    axes.plot(curve.spent[-1], curve.values[-1], color=look.colour, marker=look.marker, markersize=5)


def _draw_band(axes: Axes, band: Band, look: _Look) -> None:
    low, high = band.tenth_percentile, band.ninetieth_percentile
    # Where more than a tenth of the trials have no design yet, the band has no upper edge.
    ceiling = np.nanmax([*high, *band.median.values, *low, 0.0])
    top = np.where(np.isnan(high), ceiling, high)
    axes.fill_between(band.median.spent, low, top, step="post", color=look.colour, alpha=0.2, linewidth=0)
