"""What other budgets would buy: the proven front of a design's price against its merit, or else a few points of it."""

import heapq
import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import NamedTuple

from redga.exact.budget import Deadline, OutOfTime
from redga.exact.front import front
from redga.exact.incumbent import Incumbent
from redga.exact.solver import prove
from redga.model.arithmetic import is_better
from redga.model.errors import InputError
from redga.model.evaluation import Evaluation, Evaluator
from redga.model.measure import LIVES
from redga.model.problem import Problem

USUAL_SECONDS = 16.0
# The front is followed up to this many times the design's price, and down to this share of its reliability.
_DEAREST, _LEAST_RELIABLE = 2.0, 0.5
# Shares of the design's price, in the order in which they are tried.
_BUDGETS = (1.0, 1.1, 0.9, 1.25, 0.8, 1.05, 0.95, 1.5, 0.65)
_QUICK = 0.03  # as a share of the time
_TINY = 1e-30


class Axes(NamedTuple):
    price: str  # a resource or a formula
    merit: str  # the reliability or the availability, or else one of the problem's goals


@dataclass(frozen=True)
class TradeOff:
    """Every limit holds, but those on the price and the merit.

    Each point is proven: no design that costs no more has a better merit. The points are evaluated in the problem
    itself, so one that is beyond either of those two limits is infeasible.
    """

    axes: Axes
    points: list[Evaluation]  # the cheapest first
    is_whole: bool  # whether these are all the points of the front, from the first up to the price `reach`
    reach: float  # no design that costs up to this much is better than the last point
    unsettled: list[float] = field(default_factory=list)  # budgets whose proofs did not end
    too_small: float | None = None  # the largest budget that is proven to buy no design


def axes_of(design: Evaluation) -> Axes | None:
    """None if the problem has nothing to trade."""
    problem = design.problem
    prices = [*problem.resources, *problem.formulas]
    if problem.objective not in prices:
        return Axes(_likeliest_price(design, prices), problem.objective) if prices else None
    # A formula that already weighs the cost against the reliability is no budget.
    is_weighed = problem.objective in problem.formulas and problem.ledger.formulas_use_hazard and "cost" in prices
    has_floor = not problem.limits.keys().isdisjoint(problem.measure)
    merit = problem.goals[0] if problem.goals and not has_floor else problem.measure.works
    return Axes("cost" if is_weighed else problem.objective, merit)


def _likeliest_price(design: Evaluation, prices: Sequence[str]) -> str:
    """Money if there is any, and else the tightest limit."""
    limits = design.problem.limits
    limited = [name for name in prices if name in limits]
    tightest_first = sorted(limited, key=lambda name: design.slack[name] / (abs(limits[name]) or 1.0))
    money = [name for name in [*design.problem.paid, "cost", "price"] if name in prices]
    return next(chain((name for name in money if name in limited), money, tightest_first, prices))


def loss_of(design: Evaluation, merit: str) -> float:
    """The merit as something of which less is better."""
    if merit in design.measure:
        return design.hazard
    value = design.resources[merit]
    return value if merit not in LIVES else 1 / value if value else math.inf


def trade_off_of(design: Evaluation, seconds: float = USUAL_SECONDS) -> TradeOff | None:
    """None if there is nothing to trade. The front gets at most half of the time, and the budgets the rest."""
    problem, axes = design.problem, axes_of(design)
    if axes is None or not math.isfinite(price := design.resources[axes.price]):
        return None
    freed = {axes.price, *(problem.measure if axes.merit in problem.measure else [axes.merit])}
    limits = {name: limit for name, limit in problem.limits.items() if name not in freed}
    free = replace(problem, objective=axes.merit, limits=limits)
    scale = price if price > 0 else problem.limits.get(axes.price, 0.0)
    deadline = Deadline(seconds, patient=False)
    # A front of lives takes a proof for each point, so it is tried only where the budgets were quick.
    few = _at_budgets(design, free, axes, scale, deadline) if free.maximizes_life and scale > 0 else None
    if _has_front(free) and (few is None or deadline.remaining > (1 - _QUICK) * seconds):
        with suppress(InputError):  # too large, or out of time
            near = _near(design, free, axes, scale)
            points = front(near, [axes.price], Deadline(seconds / 2, patient=False))
            return TradeOff(axes, _in_problem(problem, points), True, near.limits.get(axes.price, math.inf))
    return few or (_at_budgets(design, free, axes, scale, deadline) if scale > 0 else None)


def _has_front(problem: Problem) -> bool:
    return problem.maximizes and not problem.is_tuned


def _near(design: Evaluation, free: Problem, axes: Axes, scale: float) -> Problem:
    """Neither of these limits hides a design that could beat one within them."""
    limits = {}
    if free.maximizes_reliability and not free.installed:
        limits[free.measure.works] = _LEAST_RELIABLE * design.reliability
    if scale > 0:
        limits[axes.price] = max(_DEAREST * scale, design.problem.limits.get(axes.price, 0.0))
    return free.with_limits(limits)


def _in_problem(problem: Problem, points: Sequence[Evaluation]) -> list[Evaluation]:
    evaluator = Evaluator(problem)
    return [evaluator.evaluate(point.counts) for point in points]


def _at_budgets(design: Evaluation, free: Problem, axes: Axes, scale: float, deadline: Deadline) -> TradeOff:
    proven: list[Evaluation] = []
    unsettled, too_small, reach = [], [], 0.0
    for number, share in enumerate(_BUDGETS):
        budget = scale if share == 1 else float(f"{share * scale:.3g}")
        incumbent = Incumbent(free.with_limits({axes.price: budget}))
        for known in (design, *proven):
            incumbent.offer(known.counts)
        # An even share would leave all unproven where each takes a little longer than that.
        seconds = deadline.remaining / min(3, len(_BUDGETS) - number)
        with suppress(OutOfTime, InputError):
            if seconds:
                prove(incumbent, Deadline(seconds, patient=False))
        if not incumbent.is_proven:
            unsettled.append(budget)
        elif incumbent.best:
            proven.append(incumbent.best)
            reach = max(reach, budget)
        else:
            too_small.append(budget)
    points = _in_problem(design.problem, _rising(proven, axes))
    return TradeOff(axes, points, False, reach, sorted(unsettled), max(too_small, default=None))


def _rising(points: Sequence[Evaluation], axes: Axes) -> list[Evaluation]:
    """Without those that are no better than a cheaper one."""
    kept: list[Evaluation] = []
    for point in sorted(points, key=lambda point: (point.resources[axes.price], point.score)):
        if not kept or is_better(point.score, kept[-1].score):
            kept.append(point)
    return kept


def main_steps(points: Sequence[Evaluation], axes: Axes, most: int) -> list[Evaluation]:
    """At most so many of a front's points, with both ends.

    Each in turn is the one that adds most to the area under the steps so far, with the loss on a logarithmic scale.
    So they are the points just after the largest rises, and a long flat stretch gets none.
    """
    if len(points) <= most:
        return list(points)
    prices = [point.resources[axes.price] for point in points]
    heights = [-math.log(min(max(loss_of(point, axes.merit), _TINY), 1 / _TINY)) for point in points]
    gaps: list[tuple[float, int, int, int]] = []

    def add_gap(left: int, right: int) -> None:
        between = range(left + 1, right)
        if areas := [((heights[left] - heights[at]) * (prices[right] - prices[at]), at) for at in between]:
            heapq.heappush(gaps, (*min(areas), left, right))

    kept = [0, len(points) - 1]
    add_gap(*kept)
    while len(kept) < most:
        _, place, left, right = heapq.heappop(gaps)
        kept.append(place)
        add_gap(left, place)
        add_gap(place, right)
    return [points[place] for place in sorted(kept)]
