"""How trials approach the optimum as evaluations are spent."""

from collections.abc import Mapping, Sequence
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from redga.analysis.convergence import Array, best_so_far, evaluation_grid
from redga.analysis.summary import CaseSummary, best_known
from redga.experiment.store.reader import Achieved
from redga.output.figures import PALETTE, log_axis, new_figure, shortened, styled

# One line for each: an experiment's cases, by label.
Groups = Mapping[str, Sequence[CaseSummary]]

_POINTS = 120


def _targets(groups: Groups) -> tuple[dict[str, Achieved | None], str]:
    cases = [case for group in groups.values() for case in group]
    namesakes: dict[str, list[CaseSummary]] = {}
    for case in cases:
        namesakes.setdefault(case.stored.name, []).append(case)
    proven = all(case.optimum for case in cases if case.best)
    return {name: best_known(same) for name, same in namesakes.items()}, "optimum" if proven else "best found"


def _axes(groups: Groups) -> tuple[Figure, Axes, Array]:
    figure = new_figure()
    axes = figure.add_subplot(xlabel="evaluations")
    log_axis(axes, "x")
    return figure, axes, evaluation_grid([case for group in groups.values() for case in group], 10, _POINTS)


def _legend(axes: Axes, groups: Groups, place: str) -> None:
    if len(groups) > 1:
        # The space keeps matplotlib from hiding a name that starts with an underscore.
        axes.legend(axes.lines, [f" {shortened(label, 40)}" for label in groups], loc=place)  # type: ignore[call-overload]


@styled()
def convergence_figure(groups: Groups) -> Figure:
    (figure, axes, grid), (targets, target_name) = _axes(groups), _targets(groups)
    for colour, cases in zip(cycle(PALETTE), groups.values()):
        gaps = []
        for case in cases:
            if target := targets[case.stored.name]:
                least = case.loss(target)
                gaps += [
                    100 * (losses - least) / (abs(least) or 1) for _, losses in best_so_far(case, grid, as_loss=True)
                ]
                gaps += [np.full(len(grid), np.nan)] * (case.trials - case.feasible)
        ordered = np.sort(
            np.maximum(gaps or [np.full(len(grid), np.nan)], 0), axis=0
        )  # trials with no design sort last
        low, median, high = (ordered[round(share * (len(ordered) - 1))] for share in (0.1, 0.5, 0.9))
        axes.step(grid, median, where="post", color=colour)
        # Where more than a tenth of the trials have no design yet, the band has no upper edge.
        ceiling = np.nanmax([*high, *median, *low, 0.0])
        axes.fill_between(
            grid, low, np.where(np.isnan(high), ceiling, high), step="post", color=colour, alpha=0.2, linewidth=0
        )
    axes.set_yscale("symlog", linthresh=0.1, linscale=0.8)
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.set_ylim(-0.02, max(1.0, axes.get_ylim()[1]))
    axes.set_xlim(right=grid[-1] * 1.1)
    loss_name = shortened(next(iter(groups.values()))[0].loss_name, 24)
    axes.set_ylabel(f"{loss_name} above\nthe {target_name} (%)")
    axes.set_title("Convergence: the median trial, in a band from the 10th to the 90th percentile")
    _legend(axes, groups, "upper right")
    return figure


@styled()
def success_figure(groups: Groups) -> Figure:
    (figure, axes, grid), (targets, target_name) = _axes(groups), _targets(groups)
    for colour, cases in zip(cycle(PALETTE), groups.values()):
        hits: list[float] = []
        for case in cases:
            if target := targets[case.stored.name]:
                hits += [
                    count for count, hit in zip(case.evaluations_to_best, case.reaching(target), strict=True) if hit
                ]
        shares = 100 * np.searchsorted(np.sort(hits), grid, "right") / max(1, sum(case.trials for case in cases))
        axes.step(grid, shares, where="post", color=colour)
    axes.set(ylim=(-2, 102), ylabel="share of trials (%)", title=f"Trials at the {target_name}")
    _legend(axes, groups, "upper left")
    return figure
