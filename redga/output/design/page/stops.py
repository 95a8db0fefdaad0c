"""The designs at which the page's slider stops, and what each is called."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

from redga.analysis.design.review import Review
from redga.analysis.design.trade_off import TradeOff, axes_of, loss_of, main_steps
from redga.exact.solver import Solution
from redga.model.arithmetic import is_better
from redga.model.evaluation import Evaluation, evaluate_design
from redga.model.filling import identity_of
from redga.model.problem import Problem

# These keep the page small: each stop, and each distinct filling of a subsystem, is written out once.
_MOST_STOPS, _FEWEST_STOPS = 120, 12
_MOST_FILLINGS = 320

INSTALLED = "the installed design"

Value = TypeVar("Value")


@dataclass(frozen=True)
class Stop:
    design: Evaluation
    name: str = ""  # of the page's own design, the installed one or the optimum
    is_on_front: bool = False


@dataclass(frozen=True)
class Stops:
    """The cheapest first. The page is about the one at `start`."""

    every: list[Stop]
    start: int
    trade_off: TradeOff | None
    installed: Evaluation | None

    def __iter__(self) -> Iterator[Stop]:
        return iter(self.every)

    @property
    def own(self) -> Stop:
        return self.every[self.start]

    @property
    def problem(self) -> Problem:
        return self.own.design.problem

    @cached_property
    def price(self) -> str | None:
        """The quantity in which the page counts what a design costs."""
        axes = axes_of(self.own.design)
        return axes.price if axes else None

    def differs(self, design: Evaluation, index: int) -> bool:
        """Whether it fills that subsystem otherwise than the page's own design."""
        return identity_of(design.counts[index]) != identity_of(self.own.design.counts[index])

    def by_filling(self, index: int, make: Callable[[Evaluation], Value]) -> list[Value]:
        """For each stop, what is made of a design that fills that subsystem as it does."""
        keys = [identity_of(stop.design.counts[index]) for stop in self]
        made = {key: make(stop.design) for key, stop in dict(zip(keys, self, strict=True)).items()}
        return [made[key] for key in keys]


def stops_of(review: Review, optimum: Solution, trade_off: TradeOff | None) -> Stops:
    problem, design = review.problem, review.design
    installed = evaluate_design(problem, problem.installed) if problem.installed else None
    named = {design.design: Stop(design, _own_name(design, optimum, installed))}
    if trade_off and installed:
        named.setdefault(installed.design, Stop(installed, INSTALLED))
    if trade_off and optimum.best and optimum.status == "optimal" and is_better(optimum.best.score, design.score):
        named.setdefault(optimum.best.design, Stop(optimum.best, "the optimal design"))
    every = _along_the_front(list(named.values()), trade_off) if trade_off else list(named.values())
    start = next(place for place, stop in enumerate(every) if stop.design is design)
    return Stops(every, start, trade_off, installed)


def _own_name(design: Evaluation, optimum: Solution, installed: Evaluation | None) -> str:
    if optimum.best is design:  # it comes from `solve`
        return "the recommended design" if optimum.status == "optimal" else "the best design found"
    return INSTALLED if installed and installed.design == design.design else "the design under review"


def _along_the_front(named: Sequence[Stop], trade_off: TradeOff) -> list[Stop]:
    """A named design stands for a point of the front that it ties with."""
    price, merit = trade_off.axes

    def place(design: Evaluation) -> tuple[float, float]:
        return design.resources[price], loss_of(design, merit)

    def ties(stop: Stop, point: Evaluation) -> bool:
        pairs = zip(place(stop.design), place(point), strict=True)
        return not any(is_better(min(pair), max(pair)) for pair in pairs) or _is_retuned(stop.design, point, price)

    stops = [replace(stop, is_on_front=any(ties(stop, point) for point in trade_off.points)) for stop in named]
    points = _few_enough(trade_off)
    stops += [Stop(point, is_on_front=True) for point in points if not any(ties(stop, point) for stop in named)]
    return sorted(stops, key=lambda stop: (place(stop.design)[0], -place(stop.design)[1]))


def _is_retuned(design: Evaluation, point: Evaluation, price: str) -> bool:
    """Where reliabilities are chosen, two proofs of one optimum differ in their last digits."""
    if not design.problem.is_tuned or design.counts != point.counts:
        return False
    pairs = ((design.resources[price], point.resources[price]), (design.hazard, point.hazard))
    return all(abs(one - other) <= 1e-5 * abs(one) for one, other in pairs)


def _few_enough(trade_off: TradeOff) -> list[Evaluation]:
    most = _MOST_STOPS
    while True:
        steps = main_steps(trade_off.points, trade_off.axes, most)
        fillings = {(index, identity_of(counts)) for step in steps for index, counts in enumerate(step.counts)}
        if len(fillings) <= _MOST_FILLINGS or most <= _FEWEST_STOPS:
            return steps
        most = most * 3 // 4
