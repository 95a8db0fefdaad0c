"""An experiment's results from case to case, against the optimum, the baseline and published values.

No slanted line joins two cases, since no design has the values along it. Over a swept limit the optimum is drawn as
steps: a design that meets one limit meets every looser one, so each optimum holds until the next is known.
"""

import math
from collections.abc import Callable, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from redga.analysis.groups import shortfall_name
from redga.analysis.levels import Level, Levels
from redga.analysis.outcomes import gap_between, share_at_best_known, swept_limit
from redga.analysis.summary import CaseSummary
from redga.output.formats.figures import BLUE, GREEN, INK, SKY, VERMILION, legend_below, new_figure, shortened, styled
from redga.output.results.case_cells import with_unit
from redga.output.results.plots.objective_axis import ObjectiveAxis, baseline_label

_MOST_LABELS = 24
_LONGEST_LABEL = 40
_AXIS_CHARACTERS = 80
_INCHES_A_CHARACTER = 0.07

# Where to draw one of a case's levels; NaN to leave it out.
Height = Callable[[Levels, Level | None], float]


@styled()
def sweep_figure(cases: Sequence[CaseSummary]) -> Figure:
    """For cases of one problem. The lower panel magnifies the differences, which the upper one's scale can hide."""
    has_gaps = any(map(_has_gaps, cases))
    figure = new_figure(6.2 if has_gaps else 4.0)
    panels = list(figure.subplots(1 + has_gaps, sharex=True, squeeze=False)[:, 0])
    limits = _along_swept_limit(panels[-1], cases)
    positions = limits or _along_case_names(figure, panels[-1], cases)
    objective = ObjectiveAxis(cases)

    def draw(axes: Axes, height: Height) -> None:
        _draw_optima(axes, positions, _heights(cases, height, "optimum"), as_steps=limits is not None)
        _draw_references(axes, positions, cases, height)
        _draw_trials(axes, positions, cases, height)

    draw(panels[0], lambda _, level: objective.height(level))
    objective.label(panels[0])
    panels[0].set_title(shortened(cases[0].stored.experiment, 80))
    if has_gaps:
        draw(panels[1], lambda levels, level: gap_between(level, levels.optimum))
        _label_gaps(panels[1], shortfall_name(cases), "optimum")
    legend_below(figure, panels[:1])
    return figure


@styled()
def problems_figure(cases: Sequence[CaseSummary]) -> Figure:
    """For cases of several problems, whose objectives share no scale: the success rate, above the gaps."""
    figure = new_figure(6.2)
    shares, gaps = figure.subplots(2, sharex=True)
    positions = _along_case_names(figure, gaps, cases)
    for is_proven, colour, label in (
        (True, BLUE, "at the proven optimum"),
        (False, SKY, "at the best found; unproven"),
    ):
        places = [place for place, case in enumerate(cases) if case.best and bool(case.optimum) == is_proven]
        if places:
            heights = [100 * share_at_best_known(cases[place]).rate for place in places]
            shares.bar(places, heights, width=0.6, color=colour, label=label)
    shares.set(ylim=(0, 102), ylabel="share of trials (%)", title=shortened(cases[0].stored.experiment, 80))
    _draw_trials(gaps, positions, cases, lambda levels, level: gap_between(level, levels.optimum or levels.best))
    target = "optimum" if all(case.optimum for case in cases if case.best) else "best known"
    _label_gaps(gaps, shortfall_name(cases), target)
    legend_below(figure, [shares, gaps])
    return figure


def _has_gaps(case: CaseSummary) -> bool:
    """Whether anything that is drawn differs from the optimum."""
    return any(abs(gap_between(level, case.levels.optimum)) > 0 for level in case.levels)


def _label_gaps(axes: Axes, shortfall: str, target: str) -> None:
    axes.set_ylabel(f"{shortened(shortfall, 30)}\nthe {target} (%)")
    low, high = axes.get_ylim()
    if low < 0 < high and -low == high:  # every gap is 0, which belongs at the foot of the panel
        axes.set_ylim(-0.05, 1)


def _along_swept_limit(axes: Axes, cases: Sequence[CaseSummary]) -> list[float] | None:
    name = swept_limit(cases)
    if name is None or name in cases[0].problem.measure:  # limits such as 0.99 and 0.999 would bunch up
        return None
    limits = [case.problem.limits[name] for case in cases]
    axes.set_xlabel(with_unit(cases[0].problem, name, f"{shortened(name, 60)} limit"))
    axes.xaxis.set_major_locator(MaxNLocator(steps=[1, 2, 5, 10], integer=all(limit % 1 == 0 for limit in limits)))
    return limits


def _along_case_names(figure: Figure, axes: Axes, cases: Sequence[CaseSummary]) -> list[float]:
    title, names = _grid_labels([case.stored.name for case in cases])
    shown = range(0, len(cases), math.ceil(len(cases) / _MOST_LABELS))
    labels = [names[index] for index in shown]
    if len(labels) * max(len(line) for label in labels for line in label.split("\n")) <= _AXIS_CHARACTERS:
        axes.set_xticks(shown, labels)
    else:
        labels = [_without_middle(label.replace("\n", ", ")) for label in labels]
        axes.set_xticks(shown, labels, rotation=90)
        figure.set_figheight(figure.get_figheight() + _INCHES_A_CHARACTER * max(map(len, labels)))
    axes.set(xlabel=shortened(title, _AXIS_CHARACTERS), xlim=(-0.5, len(cases) - 0.5))
    return list(map(float, range(len(cases))))


def _grid_labels(names: list[str]) -> tuple[str, list[str]]:
    """The axis's title and each case's label. Of names like `a=1,b=2`, the keys go to the title."""
    rows = [[part.partition("=") for part in name.split(",")] for name in names]
    keys = {tuple(key if equals else "case" for key, equals, _ in row) for row in rows}
    if len(keys) > 1 or not all("=" in name for name in names):
        return "case", names
    return ", ".join(keys.pop()), ["\n".join(value or key for key, _, value in row) for row in rows]


def _without_middle(label: str) -> str:
    """Long names tend to differ at their ends."""
    half = _LONGEST_LABEL // 2
    return label if len(label) <= _LONGEST_LABEL else f"{label[:half]}…{label[1 - half :]}"


def _heights(cases: Sequence[CaseSummary], height: Height, name: str) -> list[float]:
    """Of one field of each case's levels."""
    return [height(case.levels, getattr(case.levels, name)) for case in cases]


def _shows(heights: Sequence[float]) -> bool:
    return not all(map(math.isnan, heights))


def _draw_optima(axes: Axes, positions: Sequence[float], optima: Sequence[float], as_steps: bool) -> None:
    if not _shows(optima):
        return
    label = "proven optimum, held to the next limit" if as_steps else "proven optimum"
    if as_steps:
        limits, heights = zip(*sorted(zip(positions, optima, strict=True)), strict=True)
        # The marks show an optimum whose neighbours have none, and so no step.
        axes.step(limits, heights, where="post", linewidth=1, marker="_", markersize=5, color=INK, label=label)
    else:
        axes.plot(positions, optima, "_", markersize=min(22, max(5, 400 / len(optima))), color=INK, label=label)


def _draw_references(axes: Axes, positions: Sequence[float], cases: Sequence[CaseSummary], height: Height) -> None:
    if any(case.has_baseline for case in cases) and _shows(baselines := _heights(cases, height, "baseline")):
        axes.plot(positions, baselines, "x", color=VERMILION, markersize=5, label=baseline_label(cases))
    if _shows(published := _heights(cases, height, "published_best")):
        axes.plot(positions, published, "^", color=GREEN, markersize=5, fillstyle="none", label="published best")


def _draw_trials(axes: Axes, positions: Sequence[float], cases: Sequence[CaseSummary], height: Height) -> None:
    best, mean, worst = (_heights(cases, height, name) for name in ("best", "mean", "worst"))
    if _shows(best):
        axes.vlines(positions, worst, best, color=BLUE, alpha=0.25, linewidth=4, label="range of our trials")
        axes.plot(positions, mean, "D", color=BLUE, markersize=4, fillstyle="none", label="our mean")
        axes.plot(positions, best, "o", color=BLUE, markersize=3.5, label="our best")
