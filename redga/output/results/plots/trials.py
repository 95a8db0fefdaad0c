"""The chart of an experiment with one case: what each trial reached, and how soon."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from redga.analysis.outcomes import RankedTrial, ranked_trials
from redga.analysis.summary import CaseSummary
from redga.output.formats.figures import BLUE, GREEN, GREY, INK, VERMILION, legend_below, new_figure, shortened, styled
from redga.output.results.plots.objective_axis import ObjectiveAxis, baseline_label

_MOST_TRIALS = 60


@styled()
def trials_figure(case: CaseSummary) -> Figure:
    trials = ranked_trials(case, _MOST_TRIALS)
    figure = new_figure(4.0)
    results, effort = figure.subplots(1, 2, sharex=True)
    _draw_results(results, case, trials)
    _draw_effort(effort, trials)
    for axes in (results, effort):
        axes.set_xlabel("trials, from best to worst")
        axes.xaxis.set_major_locator(MaxNLocator(nbins=6, integer=True, min_n_ticks=1))
    figure.suptitle(shortened(f"{case.stored.experiment}: {case.stored.name}", 80))
    legend_below(figure, [results, effort])
    return figure


def _draw_results(axes: Axes, case: CaseSummary, trials: Sequence[RankedTrial]) -> None:
    objective = ObjectiveAxis([case])
    references = (
        (case.levels.optimum, "proven optimum", INK, "solid"),
        (case.levels.baseline if case.has_baseline else None, baseline_label([case]), VERMILION, "dashed"),
        (case.levels.published_best, "published best", GREEN, "dotted"),
    )
    for level, label, colour, style in references:
        if level:
            axes.axhline(objective.height(level), color=colour, linestyle=style, linewidth=1, label=label)
    heights = [objective.height(trial.level) for trial in trials]
    axes.plot([trial.rank for trial in trials], heights, "o", color=BLUE, markersize=4, label="a trial's best design")
    axes.margins(y=0.1)
    objective.label(axes)
    counts = [f"{case.feasible:,} of {case.trials:,} feasible"]
    if case.optimal is not None:
        counts.append(f"{case.optimal:,} optimal")
    axes.set_title(f"Result: {', '.join(counts)}", fontsize="medium")


def _draw_effort(axes: Axes, trials: Sequence[RankedTrial]) -> None:
    ranks = [trial.rank for trial in trials]
    width = 0.7 * ranks[-1] / len(ranks)
    in_all = [trial.evaluations for trial in trials]
    to_best = [trial.evaluations_to_best for trial in trials]
    axes.bar(ranks, in_all, width, color=GREY, alpha=0.3, label="evaluations in all")
    axes.bar(ranks, to_best, width, color=BLUE, label="evaluations to its best")
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes.set_ylabel("evaluations")
    axes.set_title("Effort", fontsize="medium")
