"""The charts of one design's page. Each is narrow enough to be read on a phone, and two stand side by side."""

from collections.abc import Mapping, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from redga.analysis.design.review import Review
from redga.analysis.design.sensitivity import LimitChange
from redga.analysis.design.trade_off import TradeOff
from redga.model.arithmetic import complement
from redga.model.evaluation import Evaluation
from redga.model.measure import HOURS_PER_YEAR, LIFE
from redga.model.problem import Problem
from redga.output.design.wording import in_own_unit, label, percent_text
from redga.output.formats.figures import BLUE, GREY, INK, SKY, VERMILION, new_figure, shortened, styled
from redga.output.formats.render import grouped_text, nines_text
from redga.output.reading.units import time_scale, time_text

_WIDTH, _HEIGHT = 4.9, 2.9
_MANY_POINTS = 60
_LONGEST_LABEL = 34


def _new_axes() -> tuple[Figure, Axes]:
    figure = new_figure(_HEIGHT, _WIDTH)
    axes = figure.add_subplot()
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(5, steps=(1, 2, 2.5, 5, 10)))
        axis.set_major_formatter(FuncFormatter(_tick_text))
    return figure, axes


def _tick_text(value: float, _: object = None) -> str:
    return grouped_text(value, 8)


def _percent_tick(share: float, _: object = None) -> str:
    return f"{100 * share:.6g}%"


def _reliability_tick(fails: float, _: object = None) -> str:
    return nines_text(fails, 1) if 0 < fails < 1e-9 else f"{100 * (1 - fails):.12g}%"


def _legend(figure: Figure) -> None:
    figure.legend(
        loc="outside lower center",
        ncols=3,
        fontsize=9,
        handlelength=1.3,
        columnspacing=1.0,
        handletextpad=0.4,
        borderpad=0,
    )


@styled()
def trade_off_figure(
    trade_off: TradeOff, named: Mapping[str, Evaluation], own: Evaluation, marked: Sequence[Evaluation]
) -> tuple[Figure, list[tuple[float, float]]]:
    """With the place of each design that is `marked`, as shares of the figure from its lower left."""
    problem, (price, merit) = own.problem, trade_off.axes
    figure, axes = _new_axes()

    def place(design: Evaluation) -> tuple[float, float]:
        is_chance = merit in problem.measure
        height = design.unreliability if is_chance else in_own_unit(problem, merit, design.resources[merit])
        return design.resources[price], height

    prices, heights = zip(*map(place, trade_off.points), strict=True)
    if trade_off.is_whole:  # or else a line would show what is not known
        axes.step(prices, heights, where="post", color=BLUE, linewidth=1.3)
    if len(prices) <= _MANY_POINTS:
        axes.plot(prices, heights, "o", color=BLUE, markersize=3.5 if trade_off.is_whole else 5)
    other_shapes = iter("s^")
    for name, design in named.items():
        shape, colour = ("o", VERMILION) if design is own else (next(other_shapes), INK)
        axes.plot(*place(design), shape, color=colour, markersize=7 if design is own else 6, label=name, zorder=3)
    _draw_limits(axes, problem, price, merit)
    axes.set_xlabel(shortened(label(problem, price), _LONGEST_LABEL))
    if merit in problem.measure:
        _reliability_axis(axes, [place(design)[1] for design in marked])
    axes.set_ylabel(label(problem, merit).replace("_per_", " a "))
    _legend(figure)
    figure.draw_without_rendering()
    figure.set_layout_engine("none")  # so that the places stay as they are measured here
    to_shares = axes.transData + figure.transFigure.inverted()
    return figure, [(x, y) for x, y in to_shares.transform(list(map(place, marked))).tolist()]


def _draw_limits(axes: Axes, problem: Problem, price: str, merit: str) -> None:
    levels = [in_own_unit(problem, merit, problem.limits[merit])] if merit in problem.limits else []
    if merit in problem.measure:
        levels = [*map(complement, levels), *filter(None, [problem.limits.get(problem.measure.fails)])]
    lines = [axes.axhline(level, color=GREY, linestyle="--", linewidth=1) for level in levels]
    if price in problem.limits:
        lines.append(axes.axvline(problem.limits[price], color=GREY, linestyle="--", linewidth=1))
    if lines:
        lines[0].set_label("limit")


def _reliability_axis(axes: Axes, fails: Sequence[float]) -> None:
    """The axis holds the unreliability, so that each nine can take the same room, and is labelled with the rest."""
    if min(fails) > 0 and max(fails) > 8 * min(fails):
        axes.set_yscale("log")
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if max(fails) < 150 * min(fails) else (1,), numticks=8))
        axes.yaxis.set_minor_locator(NullLocator())
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: _reliability_tick(value) if 0 <= value <= 1 else ""))
    axes.invert_yaxis()


@styled()
def survival_figures(review: Review) -> dict[str, Figure]:
    """By what each shows. The mission has a chart of its own, since over a whole life it may be a sliver."""
    problem, design, mission = review.problem, review.design, review.problem.mission_time or 0.0
    size, unit = time_scale(problem)
    times, works, fails = zip(*((time / size, *chances) for time, *chances in review.curve), strict=True)

    def rounded(time: float) -> str:
        return time_text(problem, size * float(f"{time / size:.3g}"))

    figure, life = _new_axes()
    life.plot(times, works, color=BLUE)
    life.set(title="Over the system's life", ylabel="reliability", ylim=(0, 1.03), xlim=(0, times[-1]))
    if review.mttf:
        life.axvline(review.mttf / size, color=GREY, linestyle="--", label=f"MTTF, {rounded(review.mttf)}")
    if LIFE in problem.goals:
        lasts = design.resources[LIFE]
        life.plot(lasts / size, problem.life_at or 0.0, "s", color=INK, label=f"life, {rounded(lasts)}")
    figures = {"Reliability over the system's life": figure}
    if problem.reading.mission_is_given:
        life.plot(mission / size, design.reliability, "o", color=VERMILION, clip_on=False, label="end of the mission")
        figures["Chance of failure during the mission"], during = _new_axes()
        within = sum(time <= mission / size for time in times)
        during.plot(times[:within], fails[:within], color=BLUE)
        at_end = (
            f"reliability {percent_text(design.reliability, design.unreliability)} at {time_text(problem, mission)}"
        )
        during.plot(mission / size, design.unreliability, "o", color=VERMILION, clip_on=False, label=at_end)
        during.set(title="During the mission", ylabel="chance of failure", ylim=(0, None), xlim=(0, mission / size))
    for figure in figures.values():
        figure.axes[0].set_xlabel(f"time ({time_text(problem, 2 * size).removeprefix('2 ')})" if unit else "time")
        figure.axes[0].yaxis.set_major_formatter(FuncFormatter(_percent_tick))
        _legend(figure)
    return figures


def _outcome(design: Evaluation) -> float:
    """The objective as a chart shows it: downtime, a chance of failure, or a quantity in the user's unit."""
    problem = design.problem
    if problem.maximizes_reliability:
        return design.unreliability * (HOURS_PER_YEAR if problem.repaired else 1)
    return in_own_unit(problem, problem.objective, design.resources[problem.objective])


@styled()
def limit_figure(best: Evaluation, changes: Sequence[LimitChange]) -> Figure:
    """Bars from the optimum as given. A line between them would show values that no design has."""
    problem, base = best.problem, _outcome(best)
    is_chance = problem.maximizes_reliability and not problem.repaired
    figure, axes = _new_axes()
    for place, (_, change, _, solution) in enumerate(changes):
        if solution.best is None:
            text = "none is\nfeasible" if solution.status == "infeasible" else "none\nfound"
            axes.annotate(text, (place, base), (0, 4), textcoords="offset points", ha="center", color=GREY)
            continue
        value, is_proven = _outcome(solution.best), solution.status == "optimal"
        axes.bar(place, value - base, 0.55, base, color=SKY if change > 0 else VERMILION, alpha=1 if is_proven else 0.4)
        text = f"{100 * value:.3g}%" if is_chance else grouped_text(value, 3 if problem.maximizes_reliability else 5)
        offset = (0, 8 if value >= base else -8)
        text += "?" * (not is_proven)
        axes.annotate(text, (place, value), offset, textcoords="offset points", ha="center", va="center", size=9)
    axes.axhline(base, color=INK, linewidth=0.8)
    ticks = [_change_tick(change.change) for change in changes]
    axes.set(xticks=range(len(changes)), xticklabels=ticks, xlim=(-0.6, len(changes) - 0.4))
    axes.set_title(f"The limit on {shortened(changes[0].name, 24)}")
    if problem.maximizes_reliability:
        axes.set_ylabel("downtime (hours a year)" if problem.repaired else "chance of failure")
    else:
        axes.set_ylabel(shortened(label(problem, problem.objective), 24))
    axes.yaxis.set_major_formatter(FuncFormatter(_percent_tick if is_chance else _tick_text))
    axes.use_sticky_edges = False
    axes.margins(y=0.2)
    axes.grid(False, axis="x")
    return figure


def _change_tick(change: float) -> str:
    return f"{abs(change):.0%}\n{'looser' if change > 0 else 'tighter'}" if change else "as\ngiven"
