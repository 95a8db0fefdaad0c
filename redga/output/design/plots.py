"""The charts of one design's page."""

import math

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, PercentFormatter

from redga.analysis.review import Review
from redga.analysis.sensitivity import Sensitivity
from redga.model.evaluation import Evaluation
from redga.model.problem import Problem
from redga.output.design.sensitivity_tables import changes_by_limit
from redga.output.design.tables import mttf_text, share_text
from redga.output.formats.figures import BLUE, GREY, INK, SKY, VERMILION, legend_below, new_figure, shortened, styled
from redga.output.formats.render import amount_text, reliability_text
from redga.output.reading.tables import time_text, with_unit

MOST_BARS = 20
_MOST_PANELS = 6
_LONGEST_LABEL = 34
_BAR_PITCH = 0.24


@styled()
def importance_figure(review: Review) -> Figure:
    problem, importance = review.problem, review.importance
    order = sorted(range(len(importance.shares)), key=lambda index: -importance.shares[index])[:MOST_BARS]
    figure = new_figure(0.7 + _BAR_PITCH * len(order))
    axes = figure.add_subplot()
    shares = [importance.shares[index] for index in order]
    colours = [VERMILION if index == importance.most_critical else BLUE for index in order]
    axes.bar_label(axes.barh(range(len(order)), shares, color=colours), list(map(share_text, shares)), padding=3)
    _name_bars(axes, [problem.subsystems[index].name for index in order])
    axes.set_xlim(0, 1.12 * (shares[0] or 1.0))
    axes.xaxis.set_major_formatter(PercentFormatter(1.0))
    axes.set_xlabel(f"share of the system's {problem.measure.fails} that would go if the subsystem were perfect")
    return figure


def _name_bars(axes: Axes, names: list[str]) -> None:
    axes.set_yticks(range(len(names)), [shortened(name, _LONGEST_LABEL) for name in names])
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.grid(False, axis="y")


@styled()
def survival_figure(review: Review) -> Figure:
    """The mission has a panel of its own, since over a whole life it may be a sliver."""
    problem, design, mission = review.problem, review.design, review.problem.mission_time or 0.0
    figure = new_figure(3.2)
    life, during = figure.subplots(1, 2)
    times, reliabilities, unreliabilities = zip(*review.curve, strict=True)
    life.plot(times, reliabilities, color=BLUE)
    at_end = reliability_text(design.reliability, design.unreliability)
    label = f"end of the mission, {time_text(problem, mission)}: {at_end}"
    life.plot(mission, design.reliability, "o", color=VERMILION, clip_on=False, label=label)
    if review.mttf:
        life.axvline(review.mttf, color=GREY, linestyle="--", label=f"MTTF, {mttf_text(review)}")
    life.set(title="Over the system's life", ylabel="reliability", ylim=(0, 1.03), xlim=(0, times[-1]))

    within = sum(time <= mission for time in times)
    during.plot(times[:within], unreliabilities[:within], color=BLUE)
    during.plot(mission, design.unreliability, "o", color=VERMILION, clip_on=False)
    during.set(title="During the mission", ylabel="unreliability", ylim=(0, None), xlim=(0, mission))
    during.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:.3g}"))
    for axes in (life, during):
        axes.set_xlabel(f"time ({unit})" if (unit := problem.reading.time_unit) else "time")
        axes.xaxis.set_major_locator(MaxNLocator(5))
        axes.xaxis.set_major_formatter(FuncFormatter(_tick_text))
    legend_below(figure, [life])
    return figure


def _tick_text(value: float, _: object = None) -> str:
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e7 else f"{value:.4g}"


@styled()
def limits_figure(problem: Problem, sensitivity: Sensitivity) -> Figure:
    """Bars from the optimum as given. A line between them would show values that no design has."""
    limits = list(changes_by_limit(problem, sensitivity).items())[:_MOST_PANELS]
    across = min(len(limits), 2)
    down = math.ceil(len(limits) / across)
    figure = new_figure(0.3 + 2.5 * down)
    base = _loss(problem, sensitivity.optimum.best)
    first = None
    for panel, (name, changes) in enumerate(limits, 1):
        axes = figure.add_subplot(down, across, panel, sharey=first)
        first = first or axes
        for place, change in enumerate(changes):
            solution = change.solution
            if solution.best is None:
                text = "none is\nfeasible" if solution.status == "infeasible" else "none\nfound"
                axes.annotate(text, (place, base), (0, 4), textcoords="offset points", ha="center", color=GREY)
                continue
            loss, is_proven = _loss(problem, solution.best), solution.status == "optimal"
            axes.bar(
                place, loss - base, 0.55, base, color=VERMILION if loss > base else SKY, alpha=1 if is_proven else 0.4
            )
            text = (f"{loss:.3g}" if problem.maximizes_reliability else amount_text(loss, 6)) + "?" * (not is_proven)
            side = 1 if loss >= base else -1
            axes.annotate(text, (place, loss), (0, 8 * side), textcoords="offset points", ha="center", va="center")
        axes.axhline(base, color=INK, linewidth=0.8)
        ticks = [f"{change.change:+.0%}" if change.change else "as given" for change in changes]
        axes.set(xticks=range(len(changes)), xticklabels=ticks, xlim=(-0.6, len(changes) - 0.4))
        axes.set_xlabel(f"tighter  \u2190  {shortened(with_unit(problem, name), 22)} limit  \u2192  looser")
        goal = problem.measure.fails if problem.maximizes_reliability else with_unit(problem, problem.objective)
        axes.set_ylabel(f"least {shortened(goal, 22)}")
        axes.yaxis.set_major_formatter(FuncFormatter(_tick_text))
        axes.use_sticky_edges = False
        axes.margins(y=0.18)
        axes.grid(False, axis="x")
    return figure


def _loss(problem: Problem, design: Evaluation | None) -> float:
    if design is None:
        return math.nan
    return design.unreliability if problem.maximizes_reliability else design.score


@styled()
def rates_figure(review: Review, sensitivity: Sensitivity) -> Figure:
    """A tornado chart of the parts whose rates matter most."""
    problem, base = review.problem, review.design.unreliability
    results: dict[tuple[int, int], dict[float, float]] = {}
    for change in sensitivity.rates:
        results.setdefault((change.subsystem, change.component), {})[change.factor] = change.result.unreliability
    order = sorted(results, key=lambda part: min(results[part].values()) - max(results[part].values()))[:MOST_BARS]
    figure = new_figure(1.1 + _BAR_PITCH * len(order))
    axes = figure.add_subplot()
    for factor, colour, label in ((0.5, SKY, "failure rate halved"), (2.0, VERMILION, "failure rate doubled")):
        moves = [results[part].get(factor, base) - base for part in order]
        axes.barh(range(len(order)), moves, left=base, color=colour, label=label)
    axes.axvline(base, color=INK, linewidth=0.8)
    for name in problem.measure:
        if name in problem.limits:
            axes.axvline(base + review.design.slack[name], color=INK, linestyle="--", label=f"{name} limit")
    subsystems = problem.subsystems
    _name_bars(axes, [f"{subsystems[index].name}: {subsystems[index].components[part].name}" for index, part in order])
    axes.use_sticky_edges = False
    axes.set_xlabel(f"the design's {problem.measure.fails}")
    axes.xaxis.set_major_locator(MaxNLocator(6))
    axes.xaxis.set_major_formatter(FuncFormatter(_tick_text))
    legend_below(figure, [axes])
    return figure
