"""A bound for a problem whose proof is slow or out of reach, from ordinary problems that each have one situation."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import accumulate, pairwise
from operator import mul

from redga.exact.budget import Deadline, OutOfTime, TooLarge
from redga.exact.incumbent import Incumbent
from redga.exact.methods import nonlinear, relaxations, separable
from redga.exact.situations.requirements import hazard_at_life, without_situations
from redga.model.arithmetic import hazard_of, probabilities_of
from redga.model.measure import LIFE
from redga.model.problem import Problem

# Far beyond rounding, which could otherwise pass for a proof.
_MARGIN = 1e-9
_SHARE_OF_EACH_PROOF = 0.125
_FIRST_REACH = 0.004


def in_one_situation(problem: Problem, point: float, floor: float | None = None) -> Problem:
    """The ordinary problem at that time or level, with this floor on its reliability and no other.

    If a formula uses the reliability, all the formulas go. A goal that goes leaves the reliability in its place.
    """
    plain = without_situations(problem)
    dropped = {*problem.measure, *(plain.formulas if plain.ledger.formulas_use_hazard else ())}
    limits = {name: limit for name, limit in plain.limits.items() if name not in dropped}
    return replace(
        plain,
        subsystems=tuple(sub.at_load(point) if problem.load_curve else sub.at_time(point) for sub in plain.subsystems),
        objective=problem.measure.works if plain.objective in dropped else plain.objective,
        limits=limits | ({problem.measure.works: floor} if floor else {}),
        formulas={name: text for name, text in plain.formulas.items() if name not in dropped},
    )


def prove_ordinary(incumbent: Incumbent, deadline: Deadline) -> None:
    (separable if separable.accepts(incumbent.problem) else nonlinear).prove(incumbent, deadline)
    incumbent.finish()


def bound(incumbent: Incumbent, seconds: float) -> None:
    problem = incumbent.problem
    if problem.maximizes_life and problem.objective == LIFE:
        least = 1 / _most_life(incumbent, seconds)
    elif problem.maximizes_life or (problem.load_curve and problem.maximizes_reliability):
        works, fails = _best_in_each_situation(incumbent, seconds)
        least = 1 / (works + 1e-100) if problem.maximizes_life else hazard_of(works, fails)
    else:
        easier = [each for each in _with_one_floor(problem) if each.objective == problem.objective]
        least = max((_least_score(each, seconds / len(easier), incumbent) for each in easier), default=-math.inf)
    incumbent.raise_bound(min(least - _MARGIN * abs(least) if math.isfinite(least) else least, incumbent.score))


def _least_score(problem: Problem, seconds: float, incumbent: Incumbent) -> float:
    """No design of this ordinary problem has a lower one. The best that is found may suit the incumbent too."""
    ordinary = Incumbent(problem)
    with suppress(OutOfTime, TooLarge):
        prove_ordinary(ordinary, Deadline(watcher=_until_bounded(ordinary, seconds), patient=False))
    if not ordinary.has_bound:
        relaxations.bound(ordinary, seconds)
    if ordinary.best:
        incumbent.offer(ordinary.best.counts)
    return min(ordinary.bound, ordinary.score)


def _until_bounded(incumbent: Incumbent, seconds: float) -> Callable[[], None]:
    """A proof that has no bound when its time is up gets longer, since it would otherwise have been in vain."""
    soon, late = Deadline(seconds), Deadline(4 * seconds)
    return lambda: (soon if incumbent.has_bound else late).check()


def _comparable(problem: Problem) -> tuple[float, ...]:
    """The situations that an ordinary problem can stand for.

    There every subsystem must meet the demand, and in a network a design can do well without that.
    """
    points = problem.situations.points
    return points[:1] if problem.load_curve and not problem.is_series else points


def _best_in_each_situation(incumbent: Incumbent, seconds: float) -> tuple[float, float]:
    """The weighted sums of the best chances of working and of failing. Each holds in the harder situations too."""
    problem, deadline = incumbent.problem, Deadline(seconds)
    points, weights = _comparable(problem), problem.situations.weights
    hazards = {-1: 0.0, len(points): math.inf}

    def doubt(gap: tuple[int, int]) -> float:
        return (math.exp(-hazards[gap[0]]) - math.exp(-hazards[gap[1]])) * sum(weights[gap[0] + 1 : gap[1]])

    while deadline.remaining and doubt(widest := max(pairwise(sorted(hazards)), key=doubt)) > 0:
        place = sum(widest) // 2
        ordinary = replace(in_one_situation(problem, points[place]), objective=problem.measure.works)
        hazards[place] = _least_score(ordinary, _SHARE_OF_EACH_PROOF * seconds, incumbent)
    del hazards[len(points)]
    least = accumulate((hazards.get(place, 0.0) for place in range(len(weights))), max)
    works, fails = zip(*map(probabilities_of, least), strict=True)
    return math.fsum(map(mul, weights, works)), math.fsum(map(mul, weights, fails))


def _most_life(incumbent: Incumbent, seconds: float) -> float:
    """Ever later times are tried until no design lasts so long, and then the interval is halved."""
    problem, deadline = incumbent.problem, Deadline(seconds)
    early = 0.0 if incumbent.score < math.inf else problem.mission_time or 1.0
    late, reach = 1 / incumbent.bound if incumbent.has_bound else math.inf, _FIRST_REACH
    while reach < 1 / _MARGIN:
        early = max(early, 1 / incumbent.score)
        if late <= early * (1 + _FIRST_REACH) or (late < math.inf and not deadline.remaining):
            break
        time = min(early * (1 + reach), math.sqrt(early * late))
        hazard = _least_score(in_one_situation(problem, time), _SHARE_OF_EACH_PROOF * seconds, incumbent)
        if hazard > hazard_at_life(problem) * (1 + _MARGIN):
            late = time
        elif hazard or deadline.remaining:
            early, reach = time, 4 * reach
        else:
            break
    return late


def _with_one_floor(problem: Problem) -> Iterator[Problem]:
    """Easier problems, for a goal that is not a sum over the situations."""
    works, fails = problem.measure
    floor = max(problem.limits.get(works, 0.0), 1 - problem.limits.get(fails, 1.0))
    if problem.load_curve:
        for place, level in enumerate(_comparable(problem)):
            # A design that fails at one level fails at all those above it.
            needed = 1 - (1 - floor) / sum(problem.situations.weights[place:]) - _MARGIN
            if needed > 0 or not place:
                yield in_one_situation(problem, level, max(needed, 0.0))
        return
    yield in_one_situation(problem, problem.mission_time or 1.0, max(floor - _MARGIN, 0.0))
    if LIFE in problem.goals and problem.limits.get(LIFE) and not problem.maximizes_reliability:
        yield in_one_situation(problem, problem.limits[LIFE], problem.life_at)
